"""Is a subgroup best forecast alone, with the others, or by the whole population's forecast?

The test is that of Kallestrup-Lamb and Rosenskjold, on life expectancy at the first age.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Unfit
from mortalis.methods.forecasting.interface import ForecastSettings

_MODELS = {"own": "lee_carter", "li_lee": "li_lee", "ensemble": "ensemble"}


@dataclass(frozen=True)
class Errors:
    """Errors in life expectancy, forecast minus observed, over the `years` after the origin."""

    years: int
    mean_squared_error: float
    bias: float


def compared(
    series: Mapping[Key, Counts], origin: int, settings: ForecastSettings
) -> Iterator[tuple[Key, str, Errors | Unfit]]:
    """Each subgroup's errors under each approach, for one population's all-cause series."""
    settings = replace(settings, coherent_over="subgroup")
    subgroups = [key for key in sorted(series) if key.subgroup != "all"]
    for approach, model in _MODELS.items():
        outcomes = dict(backtest.trials(model, series, origin, settings))
        for key in subgroups:
            yield key, approach, _errors(outcomes[key], outcomes[key])
    wholes = {key: counts for key, counts in series.items() if key.subgroup == "all"}
    borrowed = dict(backtest.trials(_MODELS["own"], wholes, origin, settings))
    absent = Unfit("no_whole", "There is no series of the whole population.")
    for key in subgroups:
        whole = borrowed.get(key._replace(subgroup="all"), absent)
        yield key, "whole_population", _errors(whole, outcomes[key])


def _errors(source: backtest.Trial | Unfit, target: backtest.Trial | Unfit) -> Errors | Unfit:
    """The errors of `source`'s forecast as one of what `target` observed."""
    if isinstance(source, Unfit):
        return source
    if isinstance(target, Unfit):
        return target
    schedule = source.forecast.schedule
    is_age = schedule.ages == target.forecast.schedule.ages[0]
    _, forecast, observed = np.intersect1d(
        schedule.years, target.observed.years, return_indices=True
    )
    errors = (
        source.forecast.life_expectancy[is_age][:, forecast]
        - backtest.observed_life_expectancy(target)[observed]
    )
    errors = errors[np.isfinite(errors)]
    if not len(errors):
        return Unfit("no_outcome", "No year after the origin has a life expectancy to compare.")
    return Errors(len(errors), np.mean(errors**2), np.mean(errors))
