"""Finds cells and bands of ages whose counts cannot be believed."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Floats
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


def impossible_cells(
    year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats
) -> Iterator[Finding]:
    most = exposure * np.maximum(highest_rate(age), highest_rate(np.minimum(end, age + 10)))
    rows = [r for r in np.flatnonzero(deaths > most) if _is_too_many(deaths[r], max(most[r], 1))]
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
    usual = np.maximum(_second_lowest_around(-grid.rates) * -grid.exposure, 1)
    rise = grid.deaths / usual
    padded = np.pad(rise, ((0, 0), (1, 1)), constant_values=np.nan)
    beside = np.fmax(padded[:, :-2], padded[:, 2:])
    age = grid.edges[:-1]
    is_old_band = (age >= OLD_AGE) & (age < OLDEST_JUDGED) & (np.diff(grid.edges) >= BAND)
    in_time = np.where(is_old_band, _OLD_SPIKE, _SPIKE_IN_TIME)
    is_spike = (rise > in_time) & (rise > np.where(is_old_band, _OLD_SPIKE, _SPIKE_IN_AGE) * beside)
    is_narrow = np.diff(grid.edges) <= BAND
    is_pair = np.minimum(rise[:, :-1], rise[:, 1:]) > _PAIR_SPIKE * np.fmax(
        np.fmax(padded[:, :-3], padded[:, 3:]), 1
    )
    is_spike[:, :-1] |= is_pair & is_narrow[:-1] & is_narrow[1:]
    is_spike &= (grid.deaths >= _SMALLEST_SPIKE) & (grid.edges[:-1] <= OLDEST_JUDGED)
    is_spike &= (np.diff(grid.edges) <= _WIDEST_COMPARED) | (grid.edges[:-1] >= OLD_AGE)
    for row, column in np.argwhere(is_spike):
        if _is_too_many(grid.deaths[row, column], (1 + in_time[column]) / 2 * usual[row, column]):
            yield _cell(
                grid, row, column, f"{rise[row, column]:,.1f} times the rate of other years"
            )


def peaks(grid: Grid) -> Iterator[Finding]:
    """Bands far above the ages on both sides, which shows a fault that many years share."""
    rates = (np.sqrt(grid.deaths) + 1) ** 2 / grid.exposure  # plus two standard errors
    most = _PEAK_IN_AGE * np.maximum(rates[:, :-2], rates[:, 2:]) * grid.exposure[:, 1:-1]
    is_peak = grid.deaths[:, 1:-1] > np.maximum(most, _SMALLEST_SPIKE)
    for row, column in np.argwhere(is_peak & (np.diff(grid.edges)[1:-1] < _WIDEST_COMPARED)):
        yield _cell(grid, row, column + 1, "far more than the ages on both sides imply")


def deathless_ages(grid: Grid) -> Iterator[Finding]:
    """Bands with no death in any year, though even the lowest rates would bring many."""
    fewest = grid.exposure.sum(axis=0) * scarcest_rate(grid.edges[:-1])
    fewest[0] /= np.diff(grid.edges)[0] if grid.edges[0] == 0 else 1  # few of the group are infants
    is_deathless = ~grid.deaths.any(axis=0) & (fewest > -np.log(CHANCE)) & grid.deaths.any()
    for row, column in np.argwhere(is_deathless & (grid.exposure > 0)):
        yield _cell(grid, row, column, "as in every year: look for small counts written as 0")


def collapses(grid: Grid) -> Iterator[Finding]:
    """Cells far below the same age in other years, or far below the ages on both sides."""
    usual = _second_lowest_around(grid.rates) * grid.exposure
    is_compared = np.isfinite(usual)
    level = np.sum(grid.deaths, axis=1, where=is_compared) / np.sum(
        usual, axis=1, where=is_compared
    )
    progress = np.exp(-_FASTEST_PROGRESS * (np.diff(grid.years, prepend=grid.years[0] - 1) - 1))
    expected = np.fmax(
        _COLLAPSE_IN_TIME * usual * (np.minimum(level, 1) * progress)[:, None],
        _COLLAPSE_IN_AGE * _lower_rate_beside(grid) * grid.exposure,
    )
    is_low = (grid.deaths < expected) & (grid.edges[:-1] <= OLDEST_JUDGED)
    for row, column in np.argwhere(is_low):
        # Chance is judged against a rate nearer the usual one than the threshold is.
        if pdtr(np.floor(grid.deaths[row, column]), 1.5 * expected[row, column]) < CHANCE:
            yield _cell(grid, row, column, "far fewer than the ages and years around it imply")


def _second_lowest_around(values: Floats) -> Floats:
    """For each cell, among the nearest other years: the lowest of a few, and NaN of one."""
    if len(values) < 3:
        return np.full(values.shape, np.nan)
    span, year = min(2 * _YEARS_EACH_SIDE + 1, len(values)), np.arange(len(values))
    start = np.clip(year - _YEARS_EACH_SIDE, 0, len(values) - span)
    is_known = ~np.isnan(values)
    known = np.vstack([np.where(is_known, values, np.inf), np.full(values.shape[1], np.inf)])
    lowest, second = np.full((2, *values.shape), np.inf)
    for rows in start + np.arange(span)[:, None]:
        other = known[np.where(rows == year, -1, rows)]
        np.minimum(second, np.maximum(lowest, other), out=second)
        np.minimum(lowest, other, out=lowest)
    counted = np.vstack([np.zeros(values.shape[1], int), is_known.cumsum(axis=0)])
    count = counted[start + span] - counted[start] - is_known
    return np.where(count >= FEWEST_REFERENCE_YEARS, second, np.where(count > 1, lowest, np.nan))


def _lower_rate_beside(grid: Grid) -> Floats:
    """The lower of the nearest rates with deaths on each side, less two standard errors.

    Infants need only the older side, and the top group, from age 60, only the younger.
    """
    count = grid.deaths.shape[1]
    rates = np.full((len(grid.years), count + 2), np.nan)
    rates[:, 1:-1] = np.maximum(np.sqrt(grid.deaths) - 1, 0) ** 2 / grid.exposure
    has_deaths = np.ones(rates.shape, bool)
    has_deaths[:, 1:-1] = grid.deaths > 0
    position, row = np.arange(count + 2), np.arange(len(rates))[:, None]
    before = np.maximum.accumulate(position * has_deaths, axis=1)
    after = np.minimum.accumulate(np.where(has_deaths, position, count + 1)[:, ::-1], axis=1)
    younger, older = rates[row, before[:, :-2]], rates[row, after[:, -3::-1]]
    age, is_wide = grid.edges[:-1], np.diff(grid.edges) > _WIDEST_COMPARED
    lower = np.where(age >= OLD_AGE, np.fmin(younger, older), np.minimum(younger, older))
    lower = np.where((age >= OLD_AGE) & np.isnan(younger), np.nan, lower)
    lower = np.where((age == 0) & (grid.edges[1] <= BAND), older, lower)
    return np.where((age < OLD_AGE) & (is_wide | np.append(is_wide[1:], False)), np.nan, lower)


def _is_too_many(deaths: float, expected: float) -> bool:
    return bool(pdtrc(np.ceil(deaths) - 1, expected) < CHANCE)


def _cell(grid: Grid, row: int, column: int, comparison: str) -> Finding:
    year, age, end = grid.years[row], grid.edges[column], grid.edges[column + 1]
    reason = f"{place(year, age, end)} has {grid.deaths[row, column]:,.0f} deaths, {comparison}."
    return Finding("suspect_counts", year, reason, age, end)
