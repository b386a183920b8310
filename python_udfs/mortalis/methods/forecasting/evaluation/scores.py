"""How well a forecast's centre and intervals met what then happened."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.forecasting.evaluation.trial import Trial

AGE_BANDS = {"0": 0, "1-19": 1, "20-39": 20, "40-64": 40, "65+": 65}
_ROUNDING = 1e-9
_ALPHAS = np.array([0.2, 0.05])[:, None, None]
_BAND_LIMITS = {"all": (0, np.inf)} | dict(
    zip(AGE_BANDS, itertools.pairwise([*AGE_BANDS.values(), np.inf]), strict=True)
)


@dataclass(frozen=True)
class Scores:
    """Means over the `cells` of an age band in one year. An error is forecast minus observed."""

    measure: str
    age_band: Texts
    year: Ints
    cells: Ints
    mean_absolute_error: Floats
    mean_squared_error: Floats
    bias: Floats
    coverage_80: Floats
    coverage_95: Floats
    width_95: Floats
    interval_score_80: Floats
    interval_score: Floats


@dataclass(frozen=True)
class Coverage:
    """Means over all `cells` of a forecast, for its intervals at each `level` in percent."""

    measure: str
    level: Floats
    cells: int
    coverage: Floats
    width: Floats
    interval_score: Floats


def scores(trial: Trial) -> list[Scores]:
    """Those of rates and, for all causes, of life expectancy."""
    if trial.observed.key.is_cause:
        return [rate_scores(trial)]
    return [rate_scores(trial), life_expectancy_scores(trial)]


def rate_scores(trial: Trial, bands: Mapping[str, tuple[float, float]] = _BAND_LIMITS) -> Scores:
    """Scores of log rates, by the band (first age, end) in which an interval starts.

    A cell with no deaths has no logarithm and is left out.
    """
    schedule, columns = trial.forecast.schedule, trial.columns
    ages, (first, end) = schedule.ages, np.array(list(bands.values())).T[..., None]
    return _scores(
        "log_rate",
        list(bands),
        (ages >= first) & (ages < end),
        trial.observed.years,
        trial.log_rates,
        np.log(schedule.rates[:, columns]),
        np.log(_by_level(trial.forecast.rate_bounds, columns)),
    )


def life_expectancy_scores(trial: Trial, age: int | None = None) -> Scores:
    """Scores of life expectancy at `age`, or at the first age forecast."""
    forecast, columns = trial.forecast, trial.columns
    at = int(np.searchsorted(forecast.schedule.ages, age or 0))
    return _scores(
        "life_expectancy",
        ["all" if age is None else f"{age}+"],
        np.ones((1, 1), bool),
        trial.observed.years,
        observed_life_expectancy(trial, age)[None],
        forecast.life_expectancy[at : at + 1, columns],
        _by_level(forecast.life_expectancy_bounds(at + 1)[at:], columns),
    )


def observed_life_expectancy(trial: Trial, age: int | None = None) -> Floats:
    return trial.first_life_expectancy if age is None else trial.life_expectancy(age)


def coverages(trial: Trial) -> Iterator[Coverage]:
    """At 80%, 95% and the settings' further levels, for each measure that has an outcome."""
    forecast, columns = trial.forecast, trial.columns
    levels = np.array(sorted({80, 95, *forecast.settings.levels}), float)
    bounds = np.log([_by_level(forecast.rate_bounds_at(level), columns) for level in levels])
    measures = {"log_rate": (trial.log_rates, bounds)}
    if not trial.observed.key.is_cause:
        ends = [_by_level(forecast.life_expectancy_bounds_at(n, 1), columns) for n in levels]
        measures["life_expectancy"] = trial.first_life_expectancy, np.array(ends)
    for measure, (observed, bounds) in measures.items():
        if len(scored := np.isfinite(observed).ravel().nonzero()[0]):
            outcomes = observed.take(scored)
            lower, upper = bounds.reshape(len(levels), 2, -1).take(scored, axis=2).swapaxes(0, 1)
            is_inside = _is_inside(lower, upper, outcomes)
            score = interval_score(lower, upper, outcomes, 1 - levels[:, None] / 100)
            means = np.array([is_inside, upper - lower, score]).sum(axis=-1) / len(scored)
            yield Coverage(measure, levels, len(scored), *means)


def interval_score(lower: Floats, upper: Floats, observed: Floats, alpha: Floats | float) -> Floats:
    """The width, plus 2 / alpha times the distance outside (Gneiting and Raftery 2007)."""
    outside = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    return upper - lower + 2 / alpha * outside


def _scores(
    measure: str,
    bands: list[str],
    is_in_band: Flags,
    years: Ints,
    observed: Floats,
    central: Floats,
    bounds: Floats,
) -> Scores:
    """`bounds` are [4, age, year], and `is_in_band` is [band, age]."""
    lower, upper, error = bounds[1::-1], bounds[2:], central - observed  # at 80%, then at 95%
    is_scored, in_band = np.isfinite(observed), is_in_band.astype(float)
    cells = in_band @ is_scored
    by_cell: list[Floats | Flags] = [
        np.array([np.abs(error), error**2, error]),
        _is_inside(lower, upper, observed),
        upper[1:] - lower[1:],
        interval_score(lower, upper, observed, _ALPHAS),
    ]
    means = in_band @ np.where(is_scored, np.concatenate(by_cell), 0) / np.maximum(cells, 1)
    return Scores(measure, np.array(bands, object)[:, None], years, cells.astype(int), *means)


def _is_inside(lower: Floats, upper: Floats, observed: Floats) -> Flags:
    """An outcome on a bound is inside. With a death or two that happens, up to rounding."""
    return (lower <= observed + _ROUNDING) & (observed - _ROUNDING <= upper)


def _by_level(bounds: Floats, columns: Ints) -> Floats:
    """Bounds as [age, year, level] in the years at `columns`, with the levels first."""
    return bounds.transpose(2, 0, 1).take(columns, axis=2)
