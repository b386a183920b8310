"""The distribution of ages at death in a life table: its centre and its spread.

Tables are (table, age) arrays.
"""

import functools
from dataclasses import dataclass

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables.life_table import (
    RADIX,
    Convention,
    LifeTable,
    at_next_age,
    life_table,
    widths,
)
from mortalis.methods.numerics.sorting import as_index
from mortalis.methods.numerics.special import expit, logit

_LAST_AGE = 120
_FEW_SURVIVE = 105  # an open interval from this age holds too few deaths to move any measure
_END_OF_CHILDHOOD = 5
_STEEPEST = 0.5  # slope of the logit of the hazard in an open interval
_SMOOTHING_REACH = 9  # years of age on each side


@dataclass(frozen=True)
class Lifespans:
    """Ages and years; entropy and Gini are of the life that remains at the table's first age."""

    lower_quartile_age: Floats
    median_age: Floats
    upper_quartile_age: Floats
    modal_age: Floats
    smoothed_modal_age: Floats
    lifespan_disparity: Floats
    entropy: Floats
    gini: Floats


@np.errstate(all="ignore")
def lifespans(table: LifeTable, age: Floats, width: Floats) -> Lifespans:
    """The measures of each table, by single ages. A partial one has only the quantiles it reaches.

    Disparity is e-dagger, the mean life lost at death (Vaupel and Canudas-Romo 2003); entropy is
    that over e (Keyfitz 1977); Gini is 1 - integral of l^2 / (e l0^2) (Hanada 1983).
    """
    is_open = np.isnan(width[-1])
    if (width > 1).any() or (is_open and age[-1] < _FEW_SURVIVE):
        table, age = single_ages(table, age, width)
    survivors = table.lx / RADIX
    remaining = survivors * (1 - table.qx)
    lower, median, upper = (_quantile(survivors, remaining, age, p) for p in (0.75, 0.5, 0.25))
    if not is_open:
        return Lifespans(lower, median, upper, *np.full((5, len(median)), np.nan))

    disparity = np.vecdot(table.dx / RADIX, life_lost(table, np.append(np.diff(age), np.nan)))
    squared = table.ax * survivors**2 + (1 - table.ax) * remaining**2
    squared[:, -1] = survivors[:, -1] ** 2 * table.ex[:, -1] / 2
    expectancy = table.ex[:, 0]
    gini = 1 - squared.sum(axis=1) / expectancy
    modes = _mode(table.dx[:, :-1], age[:-1]), _smoothed_mode(table.dx[:, :-1], age[:-1])
    return Lifespans(lower, median, upper, *modes, disparity, disparity / expectancy, gini)


def life_lost(table: LifeTable, width: Floats) -> Floats:
    """The remaining life expectancy of those who die in each interval, linear between its ends."""
    following = at_next_age(table.ex)
    return np.where(np.isnan(width), table.ex, table.ex + table.ax / width * (following - table.ex))


@np.errstate(all="ignore")
def open_life_lost(table: LifeTable, age: Floats) -> Floats:
    """The same for the open interval, under a hazard that rises with age inside it."""
    spread = open_age.spread_rates(table.mx, age)
    inside = life_table(spread.rates, spread.age, "total", Convention("none"))
    return np.vecdot(inside.dx / RADIX, life_lost(inside, widths(spread.age)))


@np.errstate(all="ignore")
def single_ages(table: LifeTable, age: Floats, width: Floats) -> tuple[LifeTable, Floats]:
    """The tables by single ages, and those ages, with the survivors at each given age kept.

    Within groups the cumulative hazard follows a cubic spline. Within an open interval the hazard
    follows the logistic curve that leaves the interval's life expectancy as it is.
    """
    is_open = np.isnan(width[-1])
    closed = len(age) - is_open
    edges = np.append(age[:closed], age[-1] + np.nan_to_num(width[-1]))
    hazard = -np.log1p(-table.qx[:, :closed])
    tail = _tail(table, age, width) if is_open else np.empty((len(hazard), 0))
    if (width > 1).any():
        hazard = _split(hazard, edges, tail[:, :5])
    hazard = np.concatenate([hazard, tail], axis=1)

    years = age[0] + np.arange(hazard.shape[1])
    is_kept = np.isin(years, age[width == 1])
    kept, added, single = as_index(is_kept), as_index(~is_kept), as_index(width == 1)
    mx, ax = np.full((2, *hazard.shape), np.nan)
    mx[:, added] = 2 * np.tanh(hazard[:, added] / 2)
    mx[:, kept], ax[:, kept] = table.mx[:, single], table.ax[:, single]
    last_width = np.nan if is_open else 1
    return life_table(mx, years, "total", Convention("none"), last_width=last_width, ax=ax), years


def _tail(table: LifeTable, age: Floats, width: Floats) -> Floats:
    """Yearly hazards in the open interval; constant if no rising curve gives its expectancy."""
    target = table.ex[:, -1:]
    flat = np.repeat(1 / target, max(_LAST_AGE - int(age[-1]), 5), axis=1)
    if len(age) == 1:
        return flat
    level = logit(np.clip(table.mx[:, -2:-1], 1e-6, 0.99))
    distance = width[-2] / 2 + 0.5 + np.arange(flat.shape[1])
    slope, span = np.zeros_like(target), _STEEPEST
    for _ in range(16):  # bisection
        span /= 2
        hazard = expit(level + (slope + span) * distance)
        too_long = 0.5 + np.exp(-hazard.cumsum(axis=1)).sum(axis=1, keepdims=True) > target
        slope += span * too_long
    return np.where((slope > 0) & (slope + span < _STEEPEST), hazard, flat)


def _split(hazard: Floats, edges: Floats, tail: Floats) -> Floats:
    """Each group's hazard shared among its ages; equally in childhood, where no spline follows."""
    years = np.arange(edges[0], edges[-1])
    group = np.searchsorted(edges, years, side="right") - 1
    shape = np.ones((len(hazard), len(years)))
    first = int(np.searchsorted(edges, _END_OF_CHILDHOOD))
    knots, steps = edges[first:], hazard[:, first:]
    if tail.size:
        knots = np.append(knots, edges[-1] + tail.shape[1])
        steps = np.column_stack([steps, tail.sum(axis=1)])
    if len(knots) > 2:
        adult = group >= first
        at = np.append(years[adult], edges[-1])
        basis = _spline(knots, np.tri(len(knots), len(knots) - 1, -1), at)
        shape[:, adult] = steps @ np.diff(basis, axis=0).T
    shape = np.maximum(shape, 1e-12)
    totals = np.add.reduceat(shape, (edges[:-1] - edges[0]).astype(int), axis=1)
    return shape * (hazard / totals)[:, group]


def _spline(knots: Floats, values: Floats, at: Floats) -> Floats:
    """The not-a-knot cubic spline through each column of `values`. SciPy's is slow to import."""
    step, inner = np.diff(knots), np.arange(1, len(knots) - 1)
    system, bends = np.zeros((len(knots), len(knots))), np.zeros(values.shape)
    for side, weight in enumerate((step[:-1], 2 * (step[:-1] + step[1:]), step[1:]), start=-1):
        system[inner, inner + side] = weight
    if len(knots) == 3:  # one parabola
        system[0, :2] = system[-1, 1:] = 1, -1
    else:
        system[0, :3] = step[1], -step[:2].sum(), step[0]
        system[-1, -3:] = step[-1], -step[-2:].sum(), step[-2]
    bends[1:-1] = 6 * np.diff(np.diff(values, axis=0) / step[:, None], axis=0)
    curvature = np.linalg.solve(system, bends)
    left = np.clip(np.searchsorted(knots, at, side="right") - 1, 0, len(step) - 1)
    width = step[left, None]
    u = (at - knots[left])[:, None] / width
    bend = ((1 - u) ** 3 - (1 - u)) * curvature[left] + (u**3 - u) * curvature[left + 1]
    return (1 - u) * values[left] + u * values[left + 1] + width**2 / 6 * bend


def _quantile(survivors: Floats, remaining: Floats, age: Floats, share: float) -> Floats:
    """The age at which `share` are still alive, linear in l."""
    index = np.argmax(remaining <= share, axis=1)
    start, end = (values[np.arange(len(index)), index] for values in (survivors, remaining))
    return np.where(end <= share, age[index] + (start - share) / (start - end), np.nan)


def _mode(dx: Floats, age: Floats) -> Floats:
    """The highest peak of d above age 5, placed within its year by Kannisto's (2001) formula."""
    if len(age) < 3:
        return np.full(len(dx), np.nan)
    rise, fall = dx[:, 1:-1] - dx[:, :-2], dx[:, 1:-1] - dx[:, 2:]
    is_peak = (rise > 0) & (fall >= 0) & (age[1:-1] > _END_OF_CHILDHOOD)
    peak = np.arange(len(dx)), np.argmax(np.where(is_peak, dx[:, 1:-1], -1), axis=1)
    mode = age[1:-1][peak[1]] + rise[peak] / (rise[peak] + fall[peak])
    return np.where(is_peak[peak], mode, np.nan)


def _smoothed_mode(dx: Floats, age: Floats) -> Floats:
    """The mode of d after local cubics have smoothed it, which hardly moves a true peak."""
    dx, age = dx[:, age > _END_OF_CHILDHOOD], age[age > _END_OF_CHILDHOOD]
    if len(age) < 3:
        return np.full(len(dx), np.nan)
    return _mode(dx @ _local_cubics(len(age)).T, age)


@functools.cache
def _local_cubics(count: int) -> Floats:
    """The weights that give each age's value on a cubic fitted to the ages within its reach."""
    distance = (np.arange(count) - np.arange(count)[:, None]) / (_SMOOTHING_REACH + 1)
    root_weight = np.sqrt(np.maximum(1 - distance**2, 0))
    design = root_weight[..., None] * distance[..., None] ** np.arange(4)
    return np.asarray(np.linalg.pinv(design)[:, 0] * root_weight, float)
