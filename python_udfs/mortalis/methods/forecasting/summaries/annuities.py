"""Cohort life expectancy and annuities, along the diagonals of observed and forecast rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from mortalis.methods import open_age
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.forecasting.projection.paths import (
    around,
    far_quantile,
    mixed,
    quantiles,
    surviving,
)
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.forecasting.summaries.result import Forecast

Timing = Literal["advance", "arrears"]

_SOLVENCY_LEVEL = 0.995
_PENSION_AGES = np.arange(50, 95, 5)


@dataclass(frozen=True)
class Cohorts:
    """One row for those aged `age` at the start of `year`. Bounds are as in `paths.BOUNDS`.

    `share_beyond_horizon` of them outlive the years whose rates are published.
    """

    age: Ints
    year: Ints
    life_expectancy: Floats
    life_expectancy_bounds: Floats
    annuity: Floats
    annuity_bounds: Floats
    annuity_995: Floats
    share_beyond_horizon: Floats


@dataclass(frozen=True)
class _Annuity:
    """1 a year, in equal payments at the `times` within each year."""

    discount: float
    times: Floats

    @cached_property
    def certain(self) -> float:
        """The value of a year's payments to one who lives through it."""
        return float(np.mean(self.discount**self.times))

    @cached_property
    def forgone(self) -> float:
        """How much of that is lost, on average, by one who dies in the year."""
        return float(np.mean(self.discount**self.times * self.times))

    @cached_property
    def offsets(self) -> Floats:
        """What life expectancy and the annuity are raised by, so that each steps back as g + d p v.

        With deaths even over the year, e = (1 + p) / 2 + p e', and each payment at time t is made
        with probability 1 - t (1 - p). So g is `gains`, and d is 1 or the discount.
        """
        return np.array([0.5, self.forgone / self.discount])

    @cached_property
    def gains(self) -> Floats:
        return np.array([0.5, self.certain - self.forgone]) + self.offsets

    def at_open_age(self, rates: NDArray[Any]) -> NDArray[Any]:
        """Life expectancy and annuity under a constant hazard for ever, with their `offsets`."""
        kept = self.discount * np.exp(-rates)
        first_year = sum(kept ** float(time) for time in self.times) / len(self.times)
        values = np.stack([1 / rates, first_year / np.maximum(1 - kept, 1e-3)])
        return values + self.offsets.astype(rates.dtype)[:, None, None]


def cohorts(
    forecast: Forecast, interest_rate: float, payments: int = 1, timing: Timing = "advance"
) -> Cohorts:
    """Every age in the first year forecast; in other years the first age and 50, 55, ... 90.

    Each age of a closed group takes the group's rate, and a low open group is spread along its
    curve. After the last year projected, rates stay as they are. Both values grow with those a
    year on, so quantiles pass through the observed years.
    """
    annuity = _Annuity(
        1 / (1 + interest_rate), (np.arange(payments) + (timing == "arrears")) / payments
    )
    schedule, horizon = forecast.lifetime or forecast.schedule, len(forecast.schedule.years)
    past_years, past = _observed(schedule)
    ages, group, rates = _by_single_age(
        schedule, schedule.for_cohorts(np.hstack([past, schedule.rates]))
    )
    is_open, first = np.isnan(schedule.last_width), len(past_years)
    is_listed = np.isin(ages, _PENSION_AGES) | (ages == ages[0])
    is_published = ages < min(schedule.edges[-1], schedule.ages[-1] + 1 if is_open else np.inf)

    count = horizon + len(ages) - 1  # years, until the last cohort reaches the last age
    between = _interpolation(schedule.years, count)
    met = np.hstack([rates[:, :first], np.exp(np.log(rates[:, first:]) @ between.T)])
    scale = rates[:, first:] / schedule.rates[group]
    single = _SingleAges(forecast.lifetime_paths, schedule.years - schedule.years[0], group, scale)
    at_start, listed = _on_paths(single, annuity, between if is_open else None, is_listed, horizon)
    tails = list(_tails(at_start[:, :, None]))
    for at, own in zip(np.flatnonzero(is_listed), _tails(listed), strict=True):
        tails[at] = own
    results, shares = _with_past(met, tails, annuity, is_open, first, horizon)

    is_row = is_listed[:, None] | (np.arange(first + horizon) == first)
    age, year = np.nonzero(is_row & is_published[:, None])
    expectancy, value = results[age, :, :, year].swapaxes(0, 1) - annuity.offsets[:, None, None]
    value_bounds = around(value[:, 0], value[:, 1:5])
    return Cohorts(
        ages[age],
        np.append(past_years, forecast.schedule.years)[year],
        expectancy[:, 0],
        around(expectancy[:, 0], expectancy[:, 1:5]),
        value[:, 0],
        value_bounds,
        np.maximum(value[:, 5], value_bounds[:, -1]),
        shares[age, year],
    )


@dataclass(frozen=True)
class _SingleAges:
    """Paths of single ages' rates: `scale` times the `paths` of their `group`.

    The paths are those of the years `ahead`: 0, 1, 2 and so on, and sparse past the horizon.
    """

    paths: Paths
    ahead: Ints
    group: Ints
    scale: Floats

    def backwards(self, horizon: int) -> Iterator[tuple[int, Paths]]:
        """Each year from the last, with the rates at the ages that the horizon's cohorts have then.

        Between sparse years a rate changes by a steady factor, and after the last it stays.
        """
        end = horizon + len(self.group) - 1
        known = self.ahead.tolist()
        for column in reversed(range(np.searchsorted(self.ahead, end))):
            year, following = known[column], known[column + 1 : column + 2]
            youngest = max(year + 1 - horizon, 0)
            rates, stop = self._rates(column, youngest), min([end, *following])
            if stop > year + 1:
                later = self._rates(column + len(following), youngest).copy()
                gap, change = following[0] - year if following else stop - year, rates / later
                np.log(change, out=change)
                change /= gap
                if stop < year + gap:
                    later *= np.exp(change * (year + gap - stop))
                factor = np.exp(change, out=change)
                for step in reversed(range(1, stop - year)):
                    later *= factor
                    yield year + step, later[step:]
            yield year, rates

    @cached_property
    def highest(self) -> Floats:
        """No rate at an age is above this."""
        return self.paths.max(axis=(1, 2))[self.group] * self.scale.max(axis=1)

    @cached_property
    def _is_plain(self) -> bool:
        return len(self.group) == len(self.paths) and bool((self.scale == 1).all())

    def _rates(self, column: int, youngest: int) -> Paths:
        if self._is_plain:
            return self.paths[youngest:, column]
        rates = self.paths[self.group[youngest:], column]
        rates *= self.scale[youngest:, column, None].astype(np.float32)
        return rates


def _on_paths(
    single: _SingleAges, annuity: _Annuity, between: Floats | None, is_listed: Flags, horizon: int
) -> tuple[Paths, Paths]:
    """Life expectancy and annuity, with their offsets, on each path.

    They are [2, age, path] in the first year, and [2, listed age, year, path] in the horizon.
    If the last age is open, `between` takes its log rates from the years of the paths to all.
    """
    ages, count = len(is_listed), single.paths.shape[-1]
    # A row for each cohort, from the youngest. A year's cohorts at its ages are a run of rows.
    values = np.empty((2, horizon + ages - 1, count), np.float32)
    closed = ages - (between is not None)
    if between is None:
        values[:] = annuity.offsets[:, None, None]
    else:
        oldest = single.paths[single.group[-1]] * single.scale[-1, :, None].astype(np.float32)
        values[:] = annuity.at_open_age(np.exp(mixed(between[::-1], np.log(oldest))))
    rows = np.flatnonzero(is_listed)
    listed = np.empty((2, len(rows), horizon, count), np.float32)
    gains, discount = annuity.gains.astype(np.float32), np.float32(annuity.discount)
    first_high = int(np.argmin(np.append(single.highest <= 2, False)))  # where p may be negative
    for year, rates in single.backwards(horizon):
        youngest, end = ages - len(rates), horizon + ages - 1 - year
        alive = values[:, end - len(rates) : end]
        chance = surviving(rates[: closed - youngest])
        if len(high := chance[max(first_high - youngest, 0) :]):
            high *= high > 0
        expectancy, value = alive[0, : len(chance)], alive[1, : len(chance)]
        expectancy *= chance
        expectancy += gains[0]
        chance *= discount
        value *= chance
        value += gains[1]
        if year < horizon:
            listed[:, :, year] = alive[:, rows]
    return values[:, horizon - 1 :], listed


def _tails(drawn: Paths) -> Floats:
    """From [2, age, year, path]: bounds and the annuity's far quantile, as [age, 2, 5, year]."""
    far = far_quantile(drawn[1], _SOLVENCY_LEVEL)[..., None]
    return np.concatenate([quantiles(drawn), [far, far]], axis=-1).transpose(1, 0, 3, 2)


def _with_past(
    met: Floats, tails: list[Floats], annuity: _Annuity, is_open: bool, first: int, horizon: int
) -> tuple[Floats, Floats]:
    """Values as [age, 2, 6, year], central and then `tails`; and the shares beyond the horizon.

    `met` are the central rates as [age, year], and the forecast begins in the year at `first`.
    """
    # A column for each cohort, from the oldest in the first year observed to the youngest in the
    # last year of the horizon. At each age, the cohorts that reach it in those years or later.
    (ages, count), years, chance = met.shape, first + horizon, surviving(met).clip(min=0)
    factors = chance[:, None, None] * np.array([1, annuity.discount])[:, None, None]
    values, beyond = np.zeros((2, 6, count)) + annuity.offsets[:, None, None], np.ones(count)
    beyond[: years - 1] = 0  # they pass the last age before the horizon
    results, shares = np.empty((ages, 2, 6, years)), np.empty((ages, years))
    gains = annuity.gains[:, None, None]
    for start, at in enumerate(reversed(range(ages))):
        alive, outliving = values[..., start:], beyond[start : start + years]
        if is_open and not start:
            values[:] = annuity.at_open_age(met[at, None])
            outliving[:] = np.exp(-met[at, :years] * np.arange(years, 0, -1))
        else:
            alive *= factors[at, ..., : count - start]
            alive += gains
            outliving *= chance[at, :years]
        alive[:, 1:, first : first + tails[at].shape[-1]] = tails[at]
        results[at], shares[at] = alive[..., :years], outliving
    return results, shares


def _by_single_age(schedule: Schedule, rates: Floats) -> tuple[Ints, Ints, Floats]:
    """Single ages, the interval of `schedule` that holds each, and their `rates`."""
    top = schedule.ages[-1]
    ages = np.arange(schedule.ages[0], top + int(np.nan_to_num(schedule.last_width, nan=1)))
    single = rates[np.searchsorted(schedule.ages, ages, side="right") - 1]
    if open_age.applies(schedule.ages, schedule.last_width):
        spread = open_age.spread_rates(rates.T, schedule.ages)
        ages, single = np.append(ages[:-1], spread.age), np.vstack([single[:-1], spread.rates.T])
    return ages, np.searchsorted(schedule.ages, ages, side="right") - 1, single


def _interpolation(years: Ints, count: int) -> Floats:
    """The matrix that takes values in `years` to the first `count` years from their first."""
    position = np.interp(years[0] + np.arange(count), years, np.arange(len(years)))
    return np.maximum(1 - np.abs(position[:, None] - np.arange(len(years))), 0)


def _observed(schedule: Schedule) -> tuple[Ints, Floats]:
    """Rates on the published ages in each year before the forecast, interpolated across gaps."""
    surface = schedule.projection.surface
    rates, years = surface.known_rates, np.arange(surface.years[0], surface.future[0])
    if len(years) != len(surface.years):
        rates = np.array([np.interp(years, surface.years, by_year) for by_year in rates])
    return years, schedule.of_observed(rates)
