"""Finds faults that every year of a series may share, so that no year shows up another."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.sorting import median
from mortalis.methods.screening.findings import Finding
from mortalis.methods.screening.grid import (
    BAND,
    FEWEST_REFERENCE_YEARS,
    OLD_AGE,
    STANDARD_ERRORS,
    Grid,
    scarcest_rate,
)

# A closed top group that is called open.
_OLDEST_TOP = 85  # above it, the mistake adds only months to life expectancy
_FEWEST_BELOW_TOP = 300  # person-years a year
_WIDEST_BELOW_TOP = 5  # years; a wider group does not tell how many reach its end
_FASTEST_USUAL_GROWTH = 0.05  # a year, of an open group whose own cannot be measured
_MOST_UNEXPLAINED_EXITS = 0.35  # of the group, in as many years as the group below is wide
_USUAL_AGING, _STEEPEST_AGING = 0.11, 0.15  # in the log rate, per year of age

# Small counts written as 0.
_GAP_EVIDENCE = 40  # cells just above the smallest count, times the counts that never occur
_USUAL_OVER_SCARCEST = 4.0
_MOST_HIDDEN_YEARS = 0.3  # of life expectancy
_USUAL_LIFE = 80

# Deaths against the people who leave the old ages.
_BALANCE_AGE = 70
_FEWEST_DEATHS = 900  # which tell life expectancy to half a year
_LEAST_COMPLETE, _MOST_COMPLETE = 0.55, 4.0
_HIGHEST_USUAL_RATE = 0.3  # from that age on; twice that of the 18th century
_LEAST_CHANGE_IN_SHAPE = 0.02  # of the log share of the old; a model's exposure has less

_SPREAD_OF_AGE_AT_DEATH = 15.0  # years; over the root of the deaths, the error of life expectancy
_TELLING_SHARE_OF_YEARS = 1 / 3


def closed_top(grid: Grid) -> Iterator[Finding]:
    """An open group that loses far more people than die in it, at the rate of a closed one."""
    top = grid.edges[-2]
    if len(grid.edges) < 4 or np.isfinite(grid.edges[-1]) or not OLD_AGE <= top <= _OLDEST_TOP:
        return
    rows = (grid.exposure[:, -3:] > 0).all(axis=1) & (grid.exposure[:, -2] > _FEWEST_BELOW_TOP)
    deaths, exposure = grid.deaths[rows, -3:].sum(axis=0), grid.exposure[rows, -3:].sum(axis=0)
    widths = np.diff(grid.edges[-4:-1])
    width, rates = widths[1], deaths / exposure
    if width > _WIDEST_BELOW_TOP or not exposure[2] < exposure[1] < exposure[0] * width / widths[0]:
        return
    growth = np.nan_to_num(
        _growth(grid.years[rows], grid.exposure[rows, -1]), nan=_FASTEST_USUAL_GROWTH
    )
    entrants = exposure[1] * _leaving_share(rates[1], width, growth)
    exits = (entrants - deaths[2]) / exposure[2] - growth
    rise = np.log(rates[2] / rates[1]) + np.sqrt(np.sum(1 / deaths[1:]))  # plus a standard error
    if exits * width > _MOST_UNEXPLAINED_EXITS and rise < _STEEPEST_AGING * (width + 1):
        reason = (
            f"The open group {top:.0f}+ has too few people to hold everyone older: if it is "
            "closed, give its last age."
        )
        yield from (Finding("suspect_counts", year, reason, top) for year in grid.years[rows])


def _leaving_share(rate: float, width: float, growth: float) -> float:
    """The share of an old age group that passes its last age in a year."""
    ages = np.linspace(0, width, 21)
    hazard, people = np.exp(_USUAL_AGING * ages), np.ones(len(ages))
    for _ in range(2):
        hazard *= rate / np.average(hazard, weights=people)
        people = np.exp(-(hazard - hazard[0]) / _USUAL_AGING - growth * ages)
    return float(people[-1] / np.trapezoid(people, ages))


def hidden_counts(
    year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats
) -> Iterator[Finding]:
    """Counts that skip from 0 to several, where the zeros hide enough to lengthen life."""
    if not (is_zero := deaths == 0).any():
        return
    least = deaths[~is_zero].min(initial=np.inf)
    near = np.count_nonzero(~is_zero & (deaths <= 2 * least))
    if not (least > 2 and min(least - 1, BAND) * near >= _GAP_EVIDENCE):
        return
    hidden = np.minimum(least / 2 / exposure, _USUAL_OVER_SCARCEST * scarcest_rate(age))
    at_stake = np.minimum(end - age, BAND) * np.maximum(_USUAL_LIFE - age, 0)
    years = np.unique(year)
    if np.sum(hidden * at_stake, where=is_zero) > _MOST_HIDDEN_YEARS * len(years):
        reason = (
            f"Many cells have 0 deaths and none has 1 to {np.ceil(least) - 1:.0f}, so small counts "
            "seem to be rounded or written as 0: pool ages or years before that is done."
        )
        yield from (Finding("suspect_counts", one, reason) for one in years)


def beyond_record(grid: Grid, sex: str | None) -> Iterator[Finding]:
    """Years in which people outlive any known population; every year, if many do."""
    age, widths, rates = grid.edges[:-1], grid.widths, grid.rates
    if np.isfinite(widths[-1]) or age[-1] < _USUAL_LIFE:
        return
    survivors = np.ones(rates.shape)
    survivors[:, 1:] = np.exp(-(rates[:, :-1] * widths[:-1]).cumsum(axis=1))
    lived = survivors * np.where(rates > 0, -np.expm1(-rates * widths) / rates, widths + rates)
    expectancy = lived[:, ::-1].cumsum(axis=1)[:, ::-1] / survivors
    deaths = grid.deaths.sum(axis=1, keepdims=True)
    least = expectancy - 0.5 - STANDARD_ERRORS * _SPREAD_OF_AGE_AT_DEATH / np.sqrt(deaths)
    is_told = (deaths >= _FEWEST_DEATHS) & np.isfinite(least)
    is_beyond = (verdict.is_beyond_record(least, age, sex or "total") & is_told).any(axis=1)
    is_beyond |= is_beyond.mean() >= _TELLING_SHARE_OF_YEARS
    yield from (Finding("implausible", y, verdict.BEYOND_RECORD) for y in grid.years[is_beyond])


def falling_rates(grid: Grid) -> Iterator[Finding]:
    """Years with many deaths whose rates fall with age among the old."""
    is_dense = grid.deaths.sum(axis=1) >= _FEWEST_DEATHS
    for split, falls, reason in verdict.falling_rates(grid.deaths, grid.exposure, grid.edges[:-1]):
        yield from (
            Finding("falling_rates", y, reason, split) for y in grid.years[falls & is_dense]
        )


def unbalanced(grid: Grid) -> Iterator[Finding]:
    """Deaths of the old that are far from their arrivals less their growth (Hill 1987).

    People may leave a fund or a portfolio alive, so only a population with infants is judged.
    """
    age, widths = grid.edges[:-1], grid.widths
    at = int(np.searchsorted(age, _BALANCE_AGE))
    if age[0] > 0 or np.isfinite(widths[-1]) or at > len(age) - 2 or widths[at - 1] > 2 * BAND:
        return
    rows = (grid.exposure > 0).all(axis=1)
    deaths, people = (counts[rows, at:].sum(axis=1) for counts in (grid.deaths, grid.exposure))
    growth = _growth(grid.years[rows], people)
    if np.isnan(growth) or deaths.sum() < _FEWEST_DEATHS:
        return
    if np.ptp(np.log(people / grid.exposure[rows].sum(axis=1))) < _LEAST_CHANGE_IN_SHAPE:
        return
    arrivals = np.sqrt(np.prod((grid.exposure[rows] / widths)[:, at - 1 : at + 1], axis=1))
    rate, leaving = median(deaths / people), median(arrivals / people) - growth
    is_high = rate > _HIGHEST_USUAL_RATE and rate > _MOST_COMPLETE * leaving > 0
    if is_high or rate < _LEAST_COMPLETE * leaving:
        reason = (
            f"From age {age[at]:.0f}, deaths are {rate / leaving:.0%} of the people who leave the "
            "population: look for deaths that are not registered, or counts in another unit."
        )
        yield from (Finding("implausible", year, reason) for year in grid.years)


def _growth(years: Floats, people: Floats) -> float:
    """The usual yearly growth; NaN if the years are too few to tell."""
    if len(years) < FEWEST_REFERENCE_YEARS:
        return np.nan
    return float(median(np.diff(np.log(people)) / np.diff(years)))
