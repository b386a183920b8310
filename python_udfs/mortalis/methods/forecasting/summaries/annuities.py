"""Cohort life expectancy and annuities, along the diagonals of observed and forecast rates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from mortalis.methods import open_age
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.forecasting.projection.paths import around, far_quantile, quantiles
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

    def year_back(self, rates: NDArray[Any], following: NDArray[Any]) -> None:
        """Life expectancy and annuity at an age, in place of those `following` at the next.

        With p = (2 - m) / (2 + m) and deaths even over the year, e = (1 + p) / 2 + p e', and each
        payment at time t is made with probability 1 - t (1 - p).
        """
        lived = 2 + (rates if rates.max() <= 2 else rates.clip(0, 2))
        np.divide(2, lived, out=lived)
        surviving = lived + lived
        surviving -= 1
        following *= surviving
        following[0] += lived
        following[1] *= self.discount
        following[1] += self.certain - self.forgone
        if self.forgone:
            following[1] += self.forgone * surviving

    def at_open_age(self, rates: NDArray[Any]) -> NDArray[Any]:
        """The same two under a constant hazard for ever."""
        kept = self.discount * np.exp(-rates)
        first_year = sum(kept ** float(time) for time in self.times) / len(self.times)
        return np.stack([1 / rates, first_year / np.maximum(1 - kept, 1e-3)])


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

    shown = np.where(is_listed, horizon, 1)
    between = _interpolation(schedule.years, horizon + len(ages) - 1)
    met = np.hstack([rates[:, :first], np.exp(np.log(rates[:, first:]) @ between.T)])
    scale = rates[:, first:] / schedule.rates[group]
    drawn = _on_paths(forecast.lifetime_paths, group, scale, between, annuity, is_open, shown)
    far = far_quantile(drawn[1], _SOLVENCY_LEVEL)
    tails = np.split(np.dstack([quantiles(drawn), [far, far]]), np.cumsum(shown)[:-1], axis=1)

    # A row for each cohort, from the oldest in the first year observed to the youngest in the last
    # year of the horizon. At each age, the cohorts that reach it in those years or later.
    count, years = met.shape[1], first + horizon
    values, beyond = np.zeros((2, count, 6)), np.ones(count)  # the central value, then the tails
    beyond[: years - 1] = 0  # they pass the last age before the horizon
    results, shares = np.zeros((2, len(ages), years, 6)), np.zeros((len(ages), years))
    for start, at in enumerate(reversed(range(len(ages)))):
        own, inside = met[at, : count - start, None], slice(start, start + years)
        if is_open and not start:
            values[:] = annuity.at_open_age(own)
            beyond[inside] = np.exp(-met[at, :years] * np.arange(years, 0, -1))
        else:
            annuity.year_back(own, values[:, start:])
            beyond[inside] *= np.maximum(4 / (2 + met[at, :years]) - 1, 0)
        values[:, start + first : start + first + shown[at], 1:] = tails[at]
        results[:, at], shares[at] = values[:, inside], beyond[inside]

    is_row = is_listed[:, None] | (np.arange(first + horizon) == first)
    age, year = np.nonzero(is_row & is_published[:, None])
    expectancy, value = results[:, age, year]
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


def _on_paths(
    paths: Paths,
    group: Ints,
    scale: Floats,
    between: Floats,
    annuity: _Annuity,
    is_open: bool,
    shown: Ints,
) -> Paths:
    """Life expectancy and annuity as [2, row, path], for each age's first `shown` years in turn.

    A single age's rates are `scale` times the `paths` of its `group`. The logs of the sparse years
    past the horizon are interpolated by `between`.
    """
    horizon, ends = len(between) - len(group) + 1, np.cumsum(shown)
    later = np.ascontiguousarray(between[horizon:, horizon - 1 :], np.float32)
    values = np.zeros((2, len(between), paths.shape[-1]), np.float32)
    rates, found = np.empty_like(values[0]), np.empty((2, ends[-1], paths.shape[-1]), np.float32)
    for start, at in enumerate(reversed(range(len(group)))):
        own, past_horizon = paths[group[at]], rates[horizon : horizon + at]
        if (scale[at] != 1).any():
            own = own * scale[at, :, None].astype(np.float32)
        rates[:horizon] = own[:horizon]
        np.matmul(later[:at], np.log(own[horizon - 1 :]), out=past_horizon)
        np.exp(past_horizon, out=past_horizon)
        if is_open and not start:
            values[:] = annuity.at_open_age(rates)
        else:
            annuity.year_back(rates[: horizon + at], values[:, start:])
        found[:, ends[at] - shown[at] : ends[at]] = values[:, start : start + shown[at]]
    return found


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
    every = years[0] + np.arange(count)
    return np.transpose([np.interp(every, years, unit) for unit in np.eye(len(years))])


def _observed(schedule: Schedule) -> tuple[Ints, Floats]:
    """Rates on the published ages in each year before the forecast, interpolated across gaps."""
    surface = schedule.projection.surface
    rates, years = surface.known_rates, np.arange(surface.years[0], surface.future[0])
    if len(years) != len(surface.years):
        rates = np.array([np.interp(years, surface.years, by_year) for by_year in rates])
    return years, schedule.of_observed(rates)
