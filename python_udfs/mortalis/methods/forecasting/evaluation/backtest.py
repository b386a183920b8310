"""Forecasts from past origins, scored against what then happened."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from mortalis.methods.arrays import Ints
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.evaluation.scores import (
    AGE_BANDS,
    Scores,
    interval_score,
    life_expectancy_scores,
    observed_life_expectancy,
    rate_scores,
    scores,
)
from mortalis.methods.forecasting.evaluation.trial import Trial
from mortalis.methods.forecasting.inputs.preparation import SHORTEST_HISTORY, Prepared, screened
from mortalis.methods.forecasting.inputs.surface import Counts, Key, tabulate
from mortalis.methods.forecasting.interface import ForecastSettings, Model, Options
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.screening import Screening
from mortalis.methods.verdict import Withheld

__all__ = [
    "AGE_BANDS",
    "Scores",
    "Trial",
    "default_origins",
    "interval_score",
    "life_expectancy_scores",
    "observed_life_expectancy",
    "rate_scores",
    "scores",
    "screenings",
    "trials",
]

_FAIR_HISTORY = 5  # years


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


def screenings(series: Mapping[Key, Counts]) -> dict[Key, Screening]:
    """The doubts about each all-cause series' counts, judged with all of its years."""
    return {key: screened(counts) for key, counts in series.items() if not key.is_cause}


def trials(
    model: str | tuple[Model, Options],
    series: Mapping[Key, Counts],
    origin: int | None,
    settings: ForecastSettings,
    doubts: Mapping[Key, Screening] | None = None,
    prepared: Prepared | None = None,
) -> Iterator[tuple[Key, Trial | Withheld]]:
    """Each series' forecast from the years up to `origin`, beside the `horizon` years after it.

    Counts in `doubts`, such as an unfinished year's, are no outcome.
    """
    if origin is None or origin < (settings.first_year or origin):
        fault = Withheld(
            "too_short", f"A backtest needs {SHORTEST_HISTORY} years and one to score."
        )
        yield from ((key, fault) for key in series)
        return
    seen = replace(settings, last_year=origin)
    for key, outcome in pipeline.forecast(model, series, seen, prepared=prepared):
        if isinstance(outcome, Withheld):
            yield key, outcome
        else:
            yield key, _trial(outcome, series[key], origin, (doubts or {}).get(key.all_causes))


def _trial(
    forecast: Forecast, counts: Counts, origin: int, doubts: Screening | None
) -> Trial | Withheld:
    key, last_year = forecast.schedule.projection.surface.key, int(forecast.schedule.years[-1])
    later = Screening(
        tuple(
            # Without its open group a year has no life expectancy.
            replace(found, first_age=0) if np.isinf(found.age_end) else found
            for found in (doubts.findings if doubts else ())
            if origin < found.year <= last_year
        )
    )
    if later.findings:
        is_doubted = later.doubts(counts.year, counts.age, counts.age_width)
        counts = replace(counts, deaths=np.where(is_doubted, np.nan, counts.deaths))
    try:
        return Trial(forecast, tabulate(key, counts, origin + 1, last_year).noting(*later.notes))
    except Withheld:
        nothing = f"Nothing that was forecast from {origin} has been observed."
        return Withheld("no_outcome", " ".join([nothing, *later.notes]))
