"""Period life tables from deaths and exposures, with their sampling error.

Counts are (table, age) arrays on one grid of ages. The default is the Human Mortality Database's
Methods Protocol, version 6.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.life_tables import old_age, wide_groups
from mortalis.methods.life_tables.life_table import (
    Convention,
    LifeTable,
    at_next_age,
    infant_years_lived,
    is_outside_interval,
    life_table,
    widths,
)

EXTENDABLE_END = 90  # data that stop before this age give a partial expectancy


@dataclass(frozen=True)
class Protocol(Convention):
    """A convention, and whether Kannisto's law smooths, extends and spreads the oldest ages."""

    old_age_smoothing: Literal["kannisto", "none"] = "kannisto"


@dataclass(frozen=True)
class PeriodTables:
    """Tables on the grid `age`, which has one more interval than the counts if it was extended.

    A table whose rates have a gap, or whose open interval has no deaths to pool, is NaN.
    """

    age: Floats
    width: Floats
    deaths: Floats
    exposure: Floats
    table: LifeTable
    ex_se: Floats
    rates: old_age.Rates
    is_extended: bool
    is_spread: Flags  # for each table: its open rate allows for the growth of the open group
    has_bad_ax: Flags
    sex: Texts

    @property
    def last_age(self) -> float:
        """The age at which partial tables stop; NaN for whole ones."""
        return self.age[-1] + self.width[-1]

    @property
    def is_built(self) -> Flags:
        return np.isfinite(self.table.ex[:, 0])

    @property
    def is_possible(self) -> Flags:
        """Whether each table is a survival curve: finite, and never rising or running out."""
        table = self.table
        is_finite = np.isfinite(table.mx + table.ax + table.person_years_above + table.ex)
        is_sound = is_finite & (table.qx >= 0) & (table.qx <= 1) & (table.lx > 0)
        return np.asarray(is_sound.all(axis=1))


@np.errstate(all="ignore")
def period_tables(
    deaths: Floats,
    exposure: Floats,
    age: Floats,
    sex: Texts,
    protocol: Protocol,
    *,
    last_width: float = np.nan,
    family: Ints | None = None,
    ax: Floats | None = None,
    open_growth: Floats | None = None,
) -> PeriodTables:
    """One table for each row of counts.

    Rows of one `family` are the sexes of one population and year: they share the age from which
    rates are smoothed, and their total's table is built from the female and male ones. Where the
    yearly `open_growth` of a low open group is known, its rate is corrected for that growth.
    """
    family = np.arange(len(deaths)) if family is None else family
    ax = np.full(deaths.shape, np.nan) if ax is None else ax.copy()
    smooths = protocol.old_age_smoothing == "kannisto"
    end = age[-1] + last_width
    is_extended = bool(smooths and end >= EXTENDABLE_END and old_age.can_fit(np.append(age, end)))
    if is_extended:
        age, last_width = np.append(age, end), np.nan
        deaths, exposure = (np.pad(counts, ((0, 0), (0, 1))) for counts in (deaths, exposure))
        ax = np.pad(ax, ((0, 0), (0, 1)), constant_values=np.nan)
    width = widths(age, last_width)
    has_bad_ax = np.asarray(is_outside_interval(ax, width).any(axis=1))

    total, female, male = _sexes(sex, family, exposure)
    if smooths and np.isnan(last_width) and old_age.can_fit(age):
        rates = old_age.smoothed_rates(deaths, exposure, age, family)
        rates = _with_both_sexes(rates, exposure, age, total, female, male)
    else:
        rates = old_age.observed_rates(deaths, exposure, age, np.isnan(last_width))
    is_spread = np.zeros(len(deaths), bool)
    is_low = open_age.applies(age, last_width) and age[-1] < old_age.USUAL_OPEN_AGE
    if smooths and is_low and open_growth is not None:
        rates, is_spread = _with_open_rates(rates, deaths, exposure, age, open_growth)
    if age[0] == 0 and width[0] == 1 and protocol.within_interval != "demography":
        a0 = infant_years_lived(rates.mx[:, 0], sex, protocol.infant_rule)
        a0 = np.where((ax[:, 0] >= 0) & (ax[:, 0] <= 1), ax[:, 0], a0)
        share = deaths[female, 0] / (deaths[female, 0] + deaths[male, 0])
        weighted = share * a0[female] + (1 - share) * a0[male]
        ax[total, 0] = np.where(np.isnan(ax[total, 0]), weighted, ax[total, 0])
    is_borrowed = rates.is_fitted
    if smooths and protocol.within_interval == "hmd" and (width > wide_groups.WIDEST_PLAIN).any():
        mx, lived = wide_groups.rates_and_ax(rates.mx, exposure, age, width)
        is_wide = np.isfinite(mx) & np.isnan(ax) & ~is_borrowed
        rates = replace(rates, mx=np.where(is_wide, mx, rates.mx), is_fitted=is_borrowed | is_wide)
        ax = np.where(is_wide, lived, ax)

    table = life_table(rates.mx, age, sex, protocol, last_width=last_width, ax=ax)
    ex_se = standard_errors(table, width, _informing_exposure(table, exposure, is_borrowed))
    return PeriodTables(
        age, width, deaths, exposure, table, ex_se, rates, is_extended, is_spread, has_bad_ax, sex
    )


def standard_errors(table: LifeTable, width: Floats, exposure: Floats) -> Floats:
    """The standard error of e at each age (Chiang 1984).

    A closed interval adds (n - a + e')^2 q^2 (1 - q) / D to the variance at its start, where e' is
    the next age's expectancy; the open one adds e^2 / D (Silcocks, Jenner and Reza 2001).
    """
    qx, ex = table.qx, table.ex
    q_per_death = width / (1 + (width - table.ax) * table.mx) / exposure
    variance = (width - table.ax + at_next_age(ex)) ** 2 * qx * (1 - qx) * q_per_death
    if np.isnan(width[-1]):
        variance[:, -1] = ex[:, -1] ** 3 / exposure[:, -1]
    by_age, carried = list(variance.T[::-1]), (1 - qx.T[-2::-1]) ** 2
    for own, older, share in zip(by_age[1:], by_age, carried, strict=False):
        own += share * older
    return np.sqrt(variance)


def _with_open_rates(
    rates: old_age.Rates, deaths: Floats, exposure: Floats, age: Floats, growth: Floats
) -> tuple[old_age.Rates, Flags]:
    """`rates` with the open ones corrected for their groups' growth, and which were."""
    chosen = np.isfinite(growth) & ~rates.is_fitted[:, -1] & (rates.mx[:, -1] > 0)
    if not chosen.any():
        return rates, chosen
    mx, is_fitted = rates.mx.copy(), rates.is_fitted.copy()
    spread = open_age.spread(deaths[chosen], exposure[chosen], age, growth[chosen])
    mx[chosen, -1], is_fitted[chosen, -1] = 1 / spread.expectancy, True
    return replace(rates, mx=mx, is_fitted=is_fitted), chosen


def _informing_exposure(table: LifeTable, exposure: Floats, is_fitted: Flags) -> Floats:
    """Exposure, with that of the fitted ages spread over them as the table's person-years are.

    Fitted rates borrow from each other, so an age with nobody in it is not infinitely uncertain.
    Where none of them has anybody, the age before them joins in.
    """
    are_empty = np.sum(is_fitted & (exposure > 0), axis=1, keepdims=True) == 0
    shared = is_fitted | (are_empty & at_next_age(is_fitted))
    scale = np.sum(exposure, axis=1, where=shared & (exposure > 0)) / np.sum(
        table.person_years, axis=1, where=shared
    )
    return np.where(shared, table.person_years * scale[:, None], exposure)


def _sexes(sex: Texts, family: Ints, exposure: Floats) -> tuple[Ints, Ints, Ints]:
    """The rows total, female and male of each family whose total is the sum of the other two."""
    row = np.full((3, family.max() + 1), -1)
    for index, name in enumerate(("total", "female", "male")):
        members = np.flatnonzero(sex == name)
        row[index, family[members]] = members
    total, female, male = row[:, (row >= 0).all(axis=0)]
    if not len(total):
        return total, female, male
    size = np.nansum(exposure, axis=1)
    adds_up = np.isclose(size[total], size[female] + size[male], rtol=0.01)
    return total[adds_up], female[adds_up], male[adds_up]


def _with_both_sexes(
    rates: old_age.Rates, exposure: Floats, age: Floats, total: Ints, female: Ints, male: Ints
) -> old_age.Rates:
    """`rates` with each total's fitted ages taken from its sexes' fits, if all three fits held."""
    held = ~(rates.fit_failed[total] | rates.fit_failed[female] | rates.fit_failed[male])
    if not held.any():
        return rates
    total, female, male = total[held], female[held], male[held]
    mx = rates.mx.copy()
    mixed = old_age.both_sexes(mx[female], mx[male], exposure[female], exposure[male], age)
    mx[total] = np.where(rates.is_fitted[total] & np.isfinite(mixed), mixed, mx[total])
    return replace(rates, mx=mx)
