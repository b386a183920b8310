"""Forecasts from past origins, scored against what then happened."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.inputs import open_group, top_ages
from mortalis.methods.forecasting.inputs.preparation import SHORTEST_HISTORY
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Surface, Unfit, tabulate
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.life_tables.life_table import life_expectancy

AGE_BANDS = {"0": 0, "1-19": 1, "20-39": 20, "40-64": 40, "65+": 65}
_BAND_LIMITS = {"all": (0, np.inf)} | dict(
    zip(AGE_BANDS, itertools.pairwise([*AGE_BANDS.values(), np.inf]), strict=True)
)
_FAIR_HISTORY = 5  # years


@dataclass(frozen=True)
class Trial:
    """A forecast, and the counts that were observed in its years."""

    forecast: Forecast
    observed: Surface

    @property
    def columns(self) -> Ints:
        """Where the observed years are among those forecast."""
        return np.searchsorted(self.forecast.schedule.years, self.observed.years)

    def on_forecast_ages(self) -> tuple[Floats, Floats]:
        """Deaths and exposure in the forecast's intervals; zero where the data do not give one."""
        schedule, observed = self.forecast.schedule, self.observed
        edges, own = (
            np.append(grid.ages, np.nan_to_num(grid.ages[-1] + grid.last_width, nan=np.inf))
            for grid in (schedule, observed)
        )
        is_given = np.isin(edges[:-1], own) & np.isin(edges[1:], own)
        is_inside = (observed.ages >= edges[:-1, None]) & (observed.ages < edges[1:, None])
        sums = (is_inside & is_given[:, None]).astype(float)
        return sums @ observed.deaths, sums @ observed.exposure

    @cached_property
    def on_forecast_grid(self) -> Surface:
        """`observed`, with those counts."""
        schedule = self.forecast.schedule
        deaths, exposure = self.on_forecast_ages()
        grid = replace(self.observed, ages=schedule.ages, last_width=schedule.last_width)
        return replace(grid, deaths=deaths, exposure=exposure)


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


def default_origins(years: Ints, horizon: int) -> list[int]:
    """The years one and two horizons before the last, if five years lead up to them.

    Half a horizon stands in for a missing one. A series too short for that too takes its fifth
    year, or the last but one.
    """
    if len(years) <= SHORTEST_HISTORY:
        return []
    at = np.searchsorted(years, years[-1] - np.array([1, 2, 0.5]) * horizon, side="right") - 1
    at = at[at >= _FAIR_HISTORY - 1][:2]
    return np.unique(years[at if len(at) else min(_FAIR_HISTORY, len(years) - 1) - 1]).tolist()


def trials(
    model: str, series: Mapping[Key, Counts], origin: int | None, settings: ForecastSettings
) -> Iterator[tuple[Key, Trial | Unfit]]:
    """Each series' forecast from the years up to `origin`, beside the `horizon` years after it."""
    if origin is None or origin < (settings.first_year or origin):
        fault = Unfit("too_short", f"A backtest needs {SHORTEST_HISTORY} years and one to score.")
        yield from ((key, fault) for key in series)
        return
    for key, outcome in pipeline.forecast(model, series, replace(settings, last_year=origin)):
        yield key, outcome if isinstance(outcome, Unfit) else _trial(key, series, outcome, origin)


def _trial(
    key: Key, series: Mapping[Key, Counts], forecast: Forecast, origin: int
) -> Trial | Unfit:
    try:
        observed = tabulate(key, series[key], origin + 1, int(forecast.schedule.years[-1]))
    except Unfit:
        return Unfit("no_outcome", f"Nothing that was forecast from {origin} has been observed.")
    return Trial(forecast, observed)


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
    rates = open_group.closed_rates(trial.on_forecast_grid)
    ages = schedule.ages
    return _scores(
        "log_rate",
        {name: (ages >= first) & (ages < end) for name, (first, end) in bands.items()},
        trial.observed.years,
        np.log(np.where(rates > 0, rates, np.nan)),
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
    """From unsmoothed rates, with thin top ages pooled; NaN in a year that lacks an age."""
    surface = trial.on_forecast_grid
    surface = surface.on_ages(surface.ages[surface.ages <= (top_ages.thin_from(surface) or np.inf)])
    is_lived = surface.ages >= (age or 0)
    return life_expectancy(
        open_group.closed_rates(surface)[is_lived].T,
        surface.ages[is_lived],
        surface.key.sex,
        trial.forecast.settings.convention,
        last_width=surface.last_width,
    )


def interval_score(lower: Floats, upper: Floats, observed: Floats, alpha: float) -> Floats:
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
