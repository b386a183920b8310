"""Finds cells and bands of ages whose counts cannot be believed."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.numerics.special import pdtr, pdtrc
from mortalis.methods.screening.findings import Finding, place
from mortalis.methods.screening.grid import (
    BAND,
    CHANCE,
    FEWEST_REFERENCE_YEARS,
    OLD_AGE,
    OLDEST_JUDGED,
    Grid,
    scarcest_rate,
)
from mortalis.methods.verdict import highest_rate

# A cell against the same age in other years, and against the ages beside it.
_YEARS_EACH_SIDE = 5
_COLLAPSE_IN_TIME = 0.55  # of the second lowest rate in the years around
_FASTEST_PROGRESS = 0.15  # a year, in the log rate of one age, over years that are not given
_COLLAPSE_IN_AGE = 0.25  # of the lower of the rates at the ages beside it
_WIDEST_COMPARED = 10  # years; a war can fill a wider group, and its neighbours tell little
_SPIKE_IN_TIME = 3.0  # times the second highest rate in the years around
_SPIKE_IN_AGE = 2.5  # times the rise at the ages beside it
_OLD_SPIKE = 1.65  # both of those, in a band of old ages
_PAIR_SPIKE = 8.0  # two cells side by side, times the rise at the ages beside them
_SMALLEST_SPIKE = 30  # deaths
_PEAK_IN_AGE = 4.0  # times the higher of the rates in the bands beside it, in however many years
_CODES = (99, 999, 9999, 99_999, 999_999)  # that stand for a missing count
_LEAST_CEILING = highest_rate(np.arange(OLDEST_JUDGED)).min()  # a rate that any age may have
_FEWEST_ERRORS = 4.5  # on the scale of square roots; no smaller shortfall is as rare as CHANCE


def impossible_cells(
    year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats
) -> Iterator[Finding]:
    rows = (deaths > exposure * _LEAST_CEILING).nonzero()[0]
    first, last = age[rows], np.minimum(end[rows], age[rows] + 10)
    most = exposure[rows] * np.maximum(highest_rate(first), highest_rate(last))
    is_over = deaths[rows] > most
    rows = rows[is_over]
    rows = rows[list(map(_is_too_many, deaths[rows], np.maximum(most[is_over], 1)))]
    in_year = Counter(year[rows])
    for row in rows:
        reason = (
            f"{place(year[row], age[row], end[row])} has {deaths[row]:,.0f} deaths in "
            f"{exposure[row]:,.0f} person-years, which is impossible: look for a code for a "
            "missing count, or for exposure in thousands."
        )
        # A wrong unit shows first among the old, and is as wrong at the other ages.
        is_unit = in_year[year[row]] > 1 and OLD_AGE <= age[row] < OLDEST_JUDGED
        yield Finding("bad_counts", year[row], reason, *(() if is_unit else (age[row], end[row])))


def codes(year: Floats, age: Floats, end: Floats, deaths: Floats) -> Iterator[Finding]:
    """Counts such as 999, where they are far more frequent than the counts near them."""
    for code in _CODES:
        if len(rows := np.flatnonzero(deaths == code)) < 3:
            continue
        near = np.sum(np.abs(deaths - code) < code / 10) - len(rows)
        if _is_too_many(len(rows), 2 * (near + 1) / (code / 5)):
            for row in rows:
                reason = (
                    f"{place(year[row], age[row], end[row])} has {code} deaths, as do "
                    f"{len(rows) - 1} other cells: it looks like a code for a missing count."
                )
                yield Finding("suspect_counts", year[row], reason, age[row], end[row])


def spikes(grid: Grid) -> Iterator[Finding]:
    """Cells far above the same age in other years, while the ages beside them are not."""
    if grid.deaths.shape[1] < 3:
        return
    age = grid.edges[:-1]
    is_old_band = (age >= OLD_AGE) & (age < OLDEST_JUDGED) & (grid.widths >= BAND)
    in_time = np.where(is_old_band, _OLD_SPIKE, _SPIKE_IN_TIME)
    is_judged = (grid.deaths >= _SMALLEST_SPIKE) & (age <= OLDEST_JUDGED)
    is_judged &= (grid.widths <= _WIDEST_COMPARED) | (age >= OLD_AGE)
    if not (is_judged & (grid.rates > -in_time * _higher_of_nearest(-grid.rates))).any():
        return
    usual = np.maximum(_second_lowest_around(-grid.rates) * -grid.exposure, 1)
    rise = grid.deaths / usual
    padded = np.full((len(rise), len(age) + 2), np.nan)
    padded[:, 1:-1] = rise
    beside = np.fmax(padded[:, :-2], padded[:, 2:])
    is_spike = (rise > in_time) & (rise > np.where(is_old_band, _OLD_SPIKE, _SPIKE_IN_AGE) * beside)
    is_narrow = grid.widths <= BAND
    is_pair = np.minimum(rise[:, :-1], rise[:, 1:]) > _PAIR_SPIKE * np.fmax(
        np.fmax(padded[:, :-3], padded[:, 3:]), 1
    )
    is_spike[:, :-1] |= is_pair & is_narrow[:-1] & is_narrow[1:]
    for row, column in _places(is_spike & is_judged):
        if _is_too_many(grid.deaths[row, column], (1 + in_time[column]) / 2 * usual[row, column]):
            yield _cell(
                grid, row, column, f"{rise[row, column]:,.1f} times the rate of other years"
            )


def peaks(grid: Grid) -> Iterator[Finding]:
    """Bands far above the ages on both sides, which shows a fault that many years share."""
    rates = (np.sqrt(grid.deaths) + 1) ** 2 / grid.exposure  # plus two standard errors
    most = _PEAK_IN_AGE * np.maximum(rates[:, :-2], rates[:, 2:]) * grid.exposure[:, 1:-1]
    is_peak = grid.deaths[:, 1:-1] > np.maximum(most, _SMALLEST_SPIKE)
    for row, column in _places(is_peak & (grid.widths[1:-1] < _WIDEST_COMPARED)):
        yield _cell(grid, row, column + 1, "far more than the ages on both sides imply")


def deathless_ages(grid: Grid) -> Iterator[Finding]:
    """Bands with no death in any year, though even the lowest rates would bring many."""
    fewest = grid.exposure.sum(axis=0) * scarcest_rate(grid.edges[:-1])
    fewest[0] /= grid.widths[0] if grid.edges[0] == 0 else 1  # few of the group are infants
    is_deathless = ~grid.deaths.any(axis=0) & (fewest > -np.log(CHANCE)) & grid.deaths.any()
    for row, column in _places(is_deathless & (grid.exposure > 0)):
        yield _cell(grid, row, column, "as in every year: look for small counts written as 0")


def collapses(grid: Grid) -> Iterator[Finding]:
    """Cells far below the same age in other years, or far below the ages on both sides."""
    is_judged, root_deaths = grid.edges[:-1] <= OLDEST_JUDGED, np.sqrt(grid.deaths)

    def is_low(expected: Floats) -> Flags:
        is_short = is_judged & (grid.deaths < expected)
        if is_short.any():
            is_short &= np.sqrt(1.5 * expected) - root_deaths > _FEWEST_ERRORS / 2
        return is_short

    expected = _COLLAPSE_IN_AGE * _lower_rate_beside(grid, root_deaths) * grid.exposure
    if is_low(_COLLAPSE_IN_TIME * _higher_of_nearest(grid.rates) * grid.exposure).any():
        expected = np.fmax(expected, _COLLAPSE_IN_TIME * _usual_deaths(grid))
    for row, column in _places(is_low(expected)):
        # Chance is judged against a rate nearer the usual one than the threshold is.
        if pdtr(np.floor(grid.deaths[row, column]), 1.5 * expected[row, column]) < CHANCE:
            yield _cell(grid, row, column, "far fewer than the ages and years around it imply")


def _usual_deaths(grid: Grid) -> Floats:
    """At the second lowest rates around, less what the year's level and progress explain."""
    usual = _second_lowest_around(grid.rates) * grid.exposure
    is_compared = np.isfinite(usual)
    level = np.sum(grid.deaths, axis=1, where=is_compared) / np.sum(
        usual, axis=1, where=is_compared
    )
    progress = np.exp(-_FASTEST_PROGRESS * (np.diff(grid.years, prepend=grid.years[0] - 1) - 1))
    return usual * (np.minimum(level, 1) * progress)[:, None]


def _higher_of_nearest(values: Floats) -> Floats:
    """Of the two nearest other years. It is a quick upper bound of `_second_lowest_around`."""
    higher = np.full(values.shape, np.inf)
    if len(values) >= 3:
        np.maximum(values[:-2], values[2:], out=higher[1:-1])
        higher[0], higher[-1] = values[1:3].max(axis=0), values[-3:-1].max(axis=0)
        higher[np.isnan(higher)] = np.inf
    return higher


def _second_lowest_around(values: Floats) -> Floats:
    """For each cell, among the nearest other years: the lowest of a few, and NaN of one."""
    if len(values) < 3:
        return np.full(values.shape, np.nan)
    span, year = min(2 * _YEARS_EACH_SIDE + 1, len(values)), np.arange(len(values))
    start = np.clip(year - _YEARS_EACH_SIDE, 0, len(values) - span)
    is_known = ~np.isnan(values)
    known = np.where(is_known, values, np.inf)
    lowest, second = np.full((2, *values.shape), np.inf)
    window = start + np.arange(span - 1)[:, None]
    for rows in window + (window >= year):  # each year but the cell's own
        other = known.take(rows, axis=0)
        np.minimum(second, np.maximum(lowest, other), out=second)
        np.minimum(lowest, other, out=lowest)
    if is_known.all():
        return second if span > FEWEST_REFERENCE_YEARS else lowest
    counted = np.vstack([np.zeros(values.shape[1], int), is_known.cumsum(axis=0)])
    count = counted[start + span] - counted[start] - is_known
    return np.where(count >= FEWEST_REFERENCE_YEARS, second, np.where(count > 1, lowest, np.nan))


def _lower_rate_beside(grid: Grid, root_deaths: Floats) -> Floats:
    """The lower of the nearest rates with deaths on each side, less two standard errors.

    Infants need only the older side, and the top group, from age 60, only the younger.
    """
    rates = np.full((len(grid.years), len(grid.widths) + 2), np.nan)
    rates[:, 1:-1] = np.maximum(root_deaths - 1, 0) ** 2 / grid.exposure
    younger, older = rates[:, :-2], rates[:, 2:]
    if not grid.deaths.all():
        has_deaths = np.ones(rates.shape, bool)
        has_deaths[:, 1:-1] = grid.deaths > 0
        known, passed = rates[has_deaths], has_deaths.cumsum().reshape(rates.shape)
        younger, older = known.take(passed[:, :-2] - 1), known.take(passed[:, 1:-1])
    age, is_wide = grid.edges[:-1], grid.widths > _WIDEST_COMPARED
    lower = np.minimum(younger, older)
    np.copyto(lower, younger, where=(age >= OLD_AGE) & np.isnan(older))
    if age[0] == 0 and grid.edges[1] <= BAND:
        lower[:, 0] = older[:, 0]
    is_wide[:-1] |= is_wide[1:]
    lower[:, (age < OLD_AGE) & is_wide] = np.nan
    return lower


def _is_too_many(deaths: float, expected: float) -> bool:
    count = math.ceil(min(deaths, 1e300))
    # The chance of just so many needs no SciPy, and settles most cases.
    if count * np.log(expected) - expected - math.lgamma(count + 1) > math.log(CHANCE):
        return False
    return bool(pdtrc(count - 1.0, expected) < CHANCE)


def _places(is_found: Flags) -> list[list[int]]:
    """The row and column of each cell that is found."""
    return np.argwhere(is_found).tolist() if is_found.any() else []


def _cell(grid: Grid, row: int, column: int, comparison: str) -> Finding:
    year, age, end = grid.years[row], grid.edges[column], grid.edges[column + 1]
    reason = f"{place(year, age, end)} has {grid.deaths[row, column]:,.0f} deaths, {comparison}."
    return Finding("suspect_counts", year, reason, age, end)
