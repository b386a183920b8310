"""Causes of death in a life table: multiple decrement, and the table with a cause deleted.

Tables are (table, age) arrays; causes add an axis between the two. Formulas follow Chiang (1968),
as given by Preston, Heuveline and Guillot (2001, chapter 4).
"""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables.life_table import LifeTable

_POOLED_FROM = 85
_FEWEST_AT_TOP = 30
_TREND_YEARS = 10  # of closed ages, from which a share's change with age is read
_LEVEL_FROM = 100
_SHARE_SLOPES = (-0.08, 0.08)  # in the log of a share, per year of age
_FITTING_ROUNDS = 6


@dataclass(frozen=True)
class Decrements:
    """A cause's part in each interval. `lx` counts those alive who will die of it."""

    death_share: Floats
    qx: Floats
    dx: Floats
    lx: Floats


def pool_thin_top(deaths: Floats, age: Floats) -> Floats:
    """`deaths` with those of the top ages, from 85 on, moved down until one age holds 30.

    A handful of deaths may all be of one cause, whose deletion would then leave people immortal.
    """
    from_top = np.cumsum(deaths[..., ::-1], axis=-1)[..., ::-1]
    groups = np.arange(len(age))
    lowest = min(int(np.searchsorted(age, _POOLED_FROM)), len(age) - 1)
    top = np.where(from_top.sum(axis=1) >= _FEWEST_AT_TOP, groups, 0).max(axis=1).clip(lowest)
    top = top[:, None, None]
    return np.where(groups < top, deaths, from_top * (groups == top))


@np.errstate(all="ignore")
def cause_shares(deaths: Floats, cause_age: Floats, age: Floats) -> Floats:
    """Each cause's share of `deaths` (table, cause, cause_age), at each of the ages `age`.

    A group with no deaths, which a smoothed table may still give some, takes the shares of the
    nearest younger one that has any.
    """
    has_deaths = deaths.sum(axis=1) > 0
    source = np.maximum.accumulate(has_deaths * np.arange(len(cause_age)), axis=1)
    source = np.maximum(source, has_deaths.argmax(axis=1)[:, None])
    within = np.maximum(np.searchsorted(cause_age, age, side="right") - 1, 0)
    deaths = np.take_along_axis(deaths, source[:, None, within], axis=-1)
    return deaths / deaths.sum(axis=1, keepdims=True)


def multiple_decrement(table: LifeTable, shares: Floats) -> Decrements:
    """The table's deaths by cause: d_i = d D_i / D."""
    dx = table.dx[:, None] * shares
    lx = np.cumsum(dx[..., ::-1], axis=-1)[..., ::-1]
    return Decrements(shares, table.qx[:, None] * shares, dx, lx)


@np.errstate(all="ignore")
def deleted_expectancy(
    table: LifeTable, width: Floats, shares: Floats, open_years: Floats | None = None
) -> Floats:
    """Life expectancy at the first age without each cause, as (table, cause).

    With R the share of the other causes, p becomes p^R and an entrant lives n - R q (n - a) years
    of a closed interval. In the open one it is `open_years`, or else the e / R of a constant
    hazard. That is infinite if no other cause is left in it.
    """
    others = np.clip(1 - shares, 0, 1)
    qx, ax = table.qx[:, None], table.ax[:, None]
    lived = np.where(
        np.isnan(width), table.ex[:, None] / others, width - others * qx * (width - ax)
    )
    if open_years is not None:
        lived[..., -1] = open_years
    survivors = np.cumprod((1 - qx[..., :-1]) ** others[..., :-1], axis=-1)
    return lived[..., 0] + np.vecdot(survivors, lived[..., 1:])


@np.errstate(all="ignore")
def deleted_open_years(
    table: LifeTable, age: Floats, shares: Floats, growth: Floats | float = np.nan
) -> Floats:
    """Life expectancy at the open age without each cause, under a hazard that rises with age.

    `growth` is the yearly growth of each table's open group, where it is known.
    """
    spread = open_age.spread_rates(table.mx, age)
    others = np.clip(1 - _shares_inside(table, age, shares, spread, growth), 0, 1)
    qx = (spread.rates / (1 + np.minimum(spread.rates, 2) / 2))[:, None]
    lived = 1 - others * qx / 2
    lived[..., -1] = 1 / (spread.rates[:, -1:] * others[..., -1])
    survivors = np.cumprod(np.maximum(1 - qx[..., :-1], 0) ** others[..., :-1], axis=-1)
    years = lived[..., 0] + np.vecdot(survivors, lived[..., 1:])
    return np.where(
        shares[..., -1] < 1, years * (table.ex[:, -1] / spread.expectancy)[:, None], np.inf
    )


@np.errstate(all="ignore")
def with_growth_corrected(table: LifeTable, age: Floats, growth: Floats) -> LifeTable:
    """Tables that end in 1/m, with the m and e that the open group's `growth` implies, if known.

    A gain magnifies the small bias of 1/m, so gains are read off these.
    """
    steady = np.nan_to_num(growth)[:, None]
    exposure = table.person_years * np.exp(-steady * (age + table.ax - age[-1]))
    spread = open_age.spread(table.mx * exposure, exposure, age, growth)
    is_known = np.isfinite(growth) & spread.is_sound
    change = np.where(is_known, spread.expectancy - table.ex[:, -1], 0)
    ex = table.ex + change[:, None] * table.lx[:, -1:] / table.lx
    return replace(table, mx=np.column_stack([table.mx[:, :-1], 1 / ex[:, -1]]), ex=ex)


def _shares_inside(
    table: LifeTable, age: Floats, shares: Floats, spread: open_age.Spread, growth: Floats | float
) -> Floats:
    """Each cause's share at each single age of the open group, keeping its share of the whole.

    A share goes on changing as it does from the last closed ages to the open group: cancer's
    falls, and that of heart disease rises. The change levels off, as the hazard does. The
    share of the whole is that of the deaths observed, which in a growing group are younger than the
    life table's.
    """
    closed = slice(max(np.searchsorted(age, age[-1] - _TREND_YEARS, side="right") - 1, 0), -1)
    weights = table.dx[:, closed] / table.dx[:, closed].sum(axis=1, keepdims=True)
    before = np.vecdot(shares[..., closed], weights[:, None])
    steady = np.nan_to_num(np.reshape(growth, (-1, 1))).clip(*open_age.GROWTH_RANGE)
    deaths = spread.deaths * np.exp(-steady * (spread.age - age[-1]))
    deaths /= deaths.sum(axis=1, keepdims=True)
    position = np.minimum(spread.age + 0.5, _LEVEL_FROM)
    distance = deaths @ position - np.vecdot(weights, age[closed] + table.ax[:, closed])
    whole = shares[..., -1]
    slope = np.nan_to_num(np.log(whole / before) / distance[:, None]).clip(*_SHARE_SLOPES)
    inside = np.exp(slope[..., None] * (position - age[-1]))
    for _ in range(_FITTING_ROUNDS):
        inside *= np.nan_to_num(whole / np.vecdot(inside, deaths[:, None]))[..., None]
        inside /= inside.sum(axis=1, keepdims=True)
    return inside
