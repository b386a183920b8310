"""Cohort life expectancy and annuities, along the diagonals of observed and forecast rates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.projection.paths import LEVELS, around, quantiles
from mortalis.methods.forecasting.summaries.result import Forecast

_SOLVENCY_LEVEL = 0.995
_PENSION_AGES = np.arange(50, 95, 5)


@dataclass(frozen=True)
class Cohorts:
    """One row for those aged `age` at the start of `year`. Bounds are as in `paths.BOUNDS`.

    `share_beyond_horizon` of them outlive the forecast, and then meet its last year's rates.
    """

    age: Ints
    year: Ints
    life_expectancy: Floats
    life_expectancy_bounds: Floats
    annuity: Floats
    annuity_bounds: Floats
    annuity_995: Floats
    share_beyond_horizon: Floats


def cohorts(forecast: Forecast, interest_rate: float) -> Cohorts:
    """Every age in the first year forecast; in other years the first age and 50, 55, ... 90.

    With p = (2 - m) / (2 + m), e(x, t) = (1 + p) / 2 + p e(x + 1, t + 1), and an annuity of 1 a
    year in advance is a(x, t) = 1 + p a(x + 1, t + 1) / (1 + i). Each age of a group takes the
    group's rate. Both grow with next year's value, so quantiles pass through the observed years.
    """
    schedule = forecast.schedule
    is_open = np.isnan(schedule.last_width)
    ages = np.arange(
        schedule.ages[0], schedule.ages[-1] + (1 if is_open else int(schedule.last_width))
    )
    group = np.searchsorted(schedule.ages, ages, side="right") - 1
    is_listed = np.isin(ages, _PENSION_AGES) | (ages == ages[0])
    discount, levels = 1 / (1 + interest_rate), (*LEVELS, _SOLVENCY_LEVEL)

    past_years, past = _observed(forecast)
    first = len(past_years)
    years = np.append(past_years, schedule.years)
    # Life expectancy, annuity and survival beyond the horizon; central, then the quantiles.
    values = np.zeros((3, len(ages), len(years), 1 + len(levels)))
    later: Any = np.zeros((3, len(years), 1 + len(levels)))
    # Simulated values, with a row for each cohort, so that a step back in age moves nothing.
    horizon = len(schedule.years)
    by_cohort = np.zeros((2, len(ages) + horizon, forecast.paths.shape[2]), np.float32)
    for at in reversed(range(len(ages))):
        is_top = is_open and at == len(ages) - 1
        rates = np.append(past[group[at]], schedule.rates[group[at]])[:, None]
        following = np.concatenate([later[:, 1:], later[:, -1:]], axis=1)
        following[2, -1] = 1
        values[:, at] = _year_back(rates, following, discount, is_top)
        drawn = by_cohort[:, len(ages) - at :][:, :horizon]
        drawn[:, -1] = by_cohort[:, len(ages) - at + horizon - 2]
        _year_back(forecast.paths[group[at]], drawn, discount, is_top)
        count = horizon if is_listed[at] else 1
        values[:2, at, first : first + count, 1:] = quantiles(drawn[:, :count], levels)
        later = values[:, at].copy()

    age, year = np.nonzero(is_listed[:, None] | (np.arange(len(years)) == first))
    expectancy, annuity, beyond = values[:, age, year]
    annuity_bounds = around(annuity[:, 0], annuity[:, 1:5])
    return Cohorts(
        ages[age],
        years[year],
        expectancy[:, 0],
        around(expectancy[:, 0], expectancy[:, 1:5]),
        annuity[:, 0],
        annuity_bounds,
        np.maximum(annuity[:, 5], annuity_bounds[:, -1]),
        beyond[:, 0],
    )


def _year_back(
    rates: NDArray[Any], following: NDArray[Any], discount: float, is_open: bool
) -> NDArray[Any]:
    """The values at an age, in place of those `following` at the next age and year."""
    if is_open:
        following[0] = 1 / rates
        following[1] = 1 / np.maximum(1 - discount * np.exp(-rates), 1e-3)
        years_left = np.arange(len(rates), 0, -1)[:, None]
        following[2:] = np.exp(-rates * years_left)
        return following
    lived = 2 / (2 + np.minimum(rates, 2))
    following *= 2 * lived - 1
    following[0] += lived
    following[1] *= discount
    following[1] += 1
    return following


def _observed(forecast: Forecast) -> tuple[Ints, Floats]:
    """Rates on the published ages in each year before the forecast, interpolated across gaps."""
    surface = forecast.schedule.projection.surface
    rates = np.where(surface.is_observed, surface.rates, np.exp(surface.log_rates))
    rates[-1] = np.exp(surface.log_rates[-1])
    years = np.arange(surface.years[0], surface.future[0])
    if len(years) != len(surface.years):
        rates = np.array([np.interp(years, surface.years, by_year) for by_year in rates])
    return years, surface.as_published(rates)
