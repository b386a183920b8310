"""How well a forecast's centre and intervals met what then happened."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.forecasting.evaluation.trial import Trial

AGE_BANDS = {"0": 0, "1-19": 1, "20-39": 20, "40-64": 40, "65+": 65}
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
    ages = schedule.ages
    return _scores(
        "log_rate",
        {name: (ages >= first) & (ages < end) for name, (first, end) in bands.items()},
        trial.observed.years,
        _log_rates(trial),
        np.log(schedule.rates[:, columns]),
        np.log(trial.forecast.rate_bounds[:, columns]),
    )


def life_expectancy_scores(trial: Trial, age: int | None = None) -> Scores:
    """Scores of life expectancy at `age`, or at the first age forecast."""
    forecast, columns = trial.forecast, trial.columns
    at = int(np.searchsorted(forecast.schedule.ages, age or 0))
    return _scores(
        "life_expectancy",
        {"all" if age is None else f"{age}+": np.ones(1, bool)},
        trial.observed.years,
        observed_life_expectancy(trial, age)[None],
        forecast.life_expectancy[at : at + 1, columns],
        forecast.life_expectancy_bounds(at + 1)[at:, columns],
    )


def observed_life_expectancy(trial: Trial, age: int | None = None) -> Floats:
    return trial.first_life_expectancy if age is None else trial.life_expectancy(age)


def coverages(trial: Trial) -> Iterator[Coverage]:
    """At 80%, 95% and the settings' further levels, for each measure that has an outcome."""
    forecast, columns = trial.forecast, trial.columns
    levels = np.array(sorted({80, 95, *forecast.settings.levels}), float)
    bounds = np.log([forecast.rate_bounds_at(level)[:, columns] for level in levels])
    measures = {"log_rate": (_log_rates(trial), bounds)}
    if not trial.observed.key.is_cause:
        bounds = np.array([forecast.life_expectancy_bounds_at(n, 1)[0, columns] for n in levels])
        measures["life_expectancy"] = trial.first_life_expectancy, bounds
    for measure, (observed, bounds) in measures.items():
        if (is_scored := np.isfinite(observed)).any():
            outcomes, (lower, upper) = observed[is_scored], np.moveaxis(bounds[:, is_scored], -1, 0)
            is_inside = (lower <= outcomes) & (outcomes <= upper)
            score = interval_score(lower, upper, outcomes, 1 - levels[:, None] / 100)
            means = np.mean([is_inside, upper - lower, score], axis=-1)
            yield Coverage(measure, levels, len(outcomes), *means)


def interval_score(lower: Floats, upper: Floats, observed: Floats, alpha: Floats | float) -> Floats:
    """The width, plus 2 / alpha times the distance outside (Gneiting and Raftery 2007)."""
    outside = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    return upper - lower + 2 / alpha * outside


def _scores(
    measure: str,
    bands: Mapping[str, Flags],
    years: Ints,
    observed: Floats,
    central: Floats,
    bounds: Floats,
) -> Scores:
    lower_95, lower_80, upper_80, upper_95 = np.moveaxis(bounds, -1, 0)
    is_scored = np.isfinite(observed)
    in_band = np.array(list(bands.values()), float)
    cells = in_band @ is_scored

    def mean(values: Floats | Flags) -> Floats:
        return in_band @ np.where(is_scored, values, 0) / cells.clip(min=1)

    error = central - observed
    return Scores(
        measure=measure,
        age_band=np.array(list(bands), object)[:, None],
        year=years,
        cells=cells.astype(int),
        mean_absolute_error=mean(np.abs(error)),
        mean_squared_error=mean(error**2),
        bias=mean(error),
        coverage_80=mean((lower_80 <= observed) & (observed <= upper_80)),
        coverage_95=mean((lower_95 <= observed) & (observed <= upper_95)),
        width_95=mean(upper_95 - lower_95),
        interval_score_80=mean(interval_score(lower_80, upper_80, observed, 0.2)),
        interval_score=mean(interval_score(lower_95, upper_95, observed, 0.05)),
    )


def _log_rates(trial: Trial) -> Floats:
    return np.log(np.where(trial.rates > 0, trial.rates, np.nan))
