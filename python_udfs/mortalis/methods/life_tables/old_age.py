"""Death rates at the oldest ages, where counts run thin (HMD Methods Protocol, version 6).

Counts are (table, age) arrays on one grid of ages.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.aging import hazards, laws
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.life_tables.life_table import life_expectancy, widths
from mortalis.methods.numerics.special import expit
from mortalis.methods.open_age import YOUNGEST_OPEN_AGE

FIT_FROM = 80
_LATEST_START = 95
_THIN_DEATHS = 100  # fitted rates take over at the first age with no more deaths than this
_FEWEST_DEATHS = 10  # to fit the law, or to trust an open interval's own rate
_PLATEAU = 105  # from here the law is so flat that an open interval is like one more age
USUAL_OPEN_AGE = 85


@dataclass(frozen=True)
class Rates:
    """Rates to build tables on. `is_fitted` marks the cells that are not deaths / exposure."""

    mx: Floats
    is_fitted: Flags
    is_pooled: Flags  # for each table: its top ages share one rate
    fit_failed: Flags


def can_fit(age: Floats) -> bool:
    """Whether a grid whose last interval is open has three closed ones from age 80."""
    return bool(np.sum(age[:-1] >= FIT_FROM) >= 3)


def applied_closing(closing: Floats | float, open_age: float) -> Floats:
    """The factor by which a life table corrects its open rate for the group's growth.

    `closing` is the corrected rate over the crude one. From age 85 it is not applied: the bias is
    small there, and published tables end in 1/m. Observed tables and forecasts both ask here.
    """
    return np.where(open_age < USUAL_OPEN_AGE, closing, 1.0)


def is_spread_inside(age: Floats, last_width: float) -> bool:
    """Whether a grid's open interval starts early enough for the rise of its hazard to matter."""
    is_open = np.isnan(last_width) and len(age) > 1
    return bool(is_open and YOUNGEST_OPEN_AGE <= age[-1] < _PLATEAU)


def observed_rates(deaths: Floats, exposure: Floats, age: Floats, is_open: bool) -> Rates:
    """Deaths / exposure, with top ages pooled only as far as a finite table needs."""
    never = np.zeros(len(deaths), bool)
    pooled = age >= _pooling_age(deaths, exposure, age, is_open)[:, None]
    return Rates(_pool(deaths, exposure, pooled), pooled, pooled[:, -1], never)


def smoothed_rates(deaths: Floats, exposure: Floats, age: Floats, family: Ints) -> Rates:
    """Kannisto's rates from the age at which any table of a `family` (the sexes) runs thin.

    Where the fit fails, as when rates fall with age, the ages from there on are pooled instead.
    """
    thin = (age >= FIT_FROM) & ~(deaths > _THIN_DEATHS)
    start = np.full(family.max() + 1, float(_LATEST_START))
    np.minimum.at(start, family, np.where(thin, age, np.inf).min(axis=1))
    replaced = age >= start[family, None]
    if age[-1] < _PLATEAU:
        replaced[:, -1] = ~((deaths[:, -1] >= _FEWEST_DEATHS) & (exposure[:, -1] > 0))

    old = age >= FIT_FROM
    fitted, is_sound = _kannisto(deaths[:, old], exposure[:, old], age[old])
    failed = ~is_sound & replaced.any(axis=1)
    pooled = np.zeros(deaths.shape, bool)
    if failed.any():
        needed = _pooling_age(deaths[failed], exposure[failed], age, True)
        pool_from = np.minimum(np.where(replaced[failed], age, np.inf).min(axis=1), needed)
        pooled[failed] = age >= pool_from[:, None]
    mx = _pool(deaths, exposure, pooled)
    mx[:, old] = np.where(replaced[:, old] & is_sound[:, None], fitted, mx[:, old])
    return Rates(mx, replaced | pooled, failed, failed)


def both_sexes(
    female: Floats, male: Floats, female_exposure: Floats, male_exposure: Floats, age: Floats
) -> Floats:
    """The sexes' rates, weighted by a female share whose logit is quadratic from age 80."""
    usable = (female_exposure > 0) & (male_exposure > 0) & (age >= FIT_FROM)
    weight = np.where(usable, female_exposure + male_exposure, 0)
    logit = np.log(np.where(usable, female_exposure / male_exposure, 1))
    design = np.vander((age - _LATEST_START) / 10, 3)
    normal = (weight[:, None, :] * design.T) @ design
    coefficients = np.linalg.pinv(normal) @ ((weight * logit) @ design)[..., None]
    share = expit(coefficients[..., 0] @ design.T)
    return share * female + (1 - share) * male


def _kannisto(deaths: Floats, exposure: Floats, age: Floats) -> tuple[Floats, Flags]:
    """The law's rate in each interval, and whether each fit can be used."""
    width = widths(age, 1)
    if age[-1] < _PLATEAU:
        exposure = np.where(age < age[-1], exposure, 0)
    x = age - FIT_FROM + width / 2

    def law(x: Floats) -> Floats:
        return expit(fit.parameters[:, :1] + fit.parameters[:, 1:] * x)

    fit = laws.climb_kannisto(laws.counts(hazards.kannisto, deaths, exposure, x))
    if (width > 1).any():
        # In a wide group the person-years lean to its young end, by n^2 m / 12 to first order.
        x = x - (width**2 - 1) * np.nan_to_num(law(x)) / (12 + width**2 / 5)
        fit = laws.climb_kannisto(laws.counts(hazards.kannisto, deaths, exposure, x))
    rates = law(x)
    if age[-1] < _PLATEAU:
        beyond = age[-1] + np.arange(40)
        hazard = law(beyond - FIT_FROM + 0.5)
        rates[:, -1] = 1 / life_expectancy(hazard, beyond)
    enough = np.nansum(np.where(exposure > 0, deaths, 0), axis=1) >= _FEWEST_DEATHS
    is_inside = (fit.parameters > laws.LOWER[:2]) & (fit.parameters < laws.UPPER[:2])
    return rates, enough & fit.converged & is_inside.all(axis=1)


def _pooling_age(deaths: Floats, exposure: Floats, age: Floats, is_open: bool) -> Floats:
    """The age from which to pool so that every top age has a rate, and an open one a positive one.

    It is infinite where no pooling is needed.
    """
    known = (exposure > 0) & (deaths >= 0)
    is_top = (age >= FIT_FROM) | ~_here_or_above(known)
    is_before_gaps = np.cumsum(~known & is_top, axis=1) <= (~known & is_top)
    suffices = _here_or_above(known & ((deaths > 0) | (not is_open)))
    start = np.where(suffices & is_before_gaps, age, -np.inf).max(axis=1)
    return np.where((start == age[-1]) | np.isinf(start), np.inf, start)


def _pool(deaths: Floats, exposure: Floats, pooled: Flags) -> Floats:
    known = (exposure > 0) & (deaths >= 0)
    own = np.where(known, deaths / exposure, np.nan)
    if not pooled.any():
        return own
    counted = pooled & known
    rate = np.sum(deaths, axis=1, where=counted) / np.sum(exposure, axis=1, where=counted)
    return np.where(pooled, rate[:, None], own)


def _here_or_above(values: Flags) -> Flags:
    return np.logical_or.accumulate(values[:, ::-1], axis=1)[:, ::-1]
