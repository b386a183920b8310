"""Is a subgroup best forecast alone, with the others, or by the whole population's forecast?

The test is that of Kallestrup-Lamb and Rosenskjold, on life expectancy at the first age.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.preparation import Prepared
from mortalis.methods.forecasting.inputs.surface import Counts, Key, NominalCounts
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.models import configured
from mortalis.methods.numerics.sorting import median
from mortalis.methods.screening import Screening, miscounted
from mortalis.methods.verdict import Verdict, Withheld

# Their Lee-Carter is refitted to life expectancy, and they smooth the counts before any fit.
_THEIR_MODELS = {"own": "lee_miller", "li_lee": "li_lee"}
_MODELS = _THEIR_MODELS | {"ensemble": "ensemble"}
_FEWEST_DEATHS = 30


@dataclass(frozen=True)
class Errors:
    """Errors in life expectancy, forecast minus observed, over the `years` after the origin."""

    years: int
    mean_squared_error: float
    bias: float
    status: str = "ok"
    reason: str | None = None
    is_reliable: bool = True


def compared(
    series: Mapping[Key, Counts], origin: int, settings: ForecastSettings
) -> Iterator[tuple[Key, str, Errors | Withheld]]:
    """Each subgroup's errors under each approach, for one population's all-cause series.

    The whole population has rows too, under each approach but Li-Lee's.
    """
    settings = replace(settings, coherent_over="subgroup")
    prepared: Prepared = {}
    doubts = backtest.screenings(series)
    wholes = {key: counts for key, counts in series.items() if key.subgroup == "all"}
    subgroups = {key: counts for key, counts in series.items() if key.subgroup != "all"}

    def tried(approach: str, part: Mapping[Key, Counts]) -> dict[Key, backtest.Trial | Withheld]:
        model, options = configured(_MODELS[approach], settings)
        if approach in _THEIR_MODELS and "smooth_first" not in settings.options.get(model.name, {}):
            options = replace(options, smooth_first=True)
        return dict(backtest.trials((model, options), part, origin, settings, doubts, prepared))

    # Forecast beside its subgroups, the whole population would be their mean.
    own = tried("own", subgroups) | tried("own", wholes)
    for key, counts in subgroups.items():
        whole_key = key._replace(subgroup="all")
        if whole_key in own and (fault := _fault(key, counts, doubts[key], origin)):
            own[whole_key] = Withheld(fault.status, f"In subgroup {key.subgroup}: {fault.reason}")
    outcomes = {
        "own": own,
        "li_lee": tried("li_lee", subgroups),
        "ensemble": tried("ensemble", series),
    }
    absent = Withheld("no_whole", "There is no series of the whole population.")
    for key in sorted(series):
        for approach, found in outcomes.items():
            if key in found:
                yield key, approach, _errors(found[key], found[key])
        whole = own.get(key._replace(subgroup="all"), absent)
        target = outcomes["ensemble"][key] if isinstance(own[key], Withheld) else own[key]
        yield key, "whole_population", _errors(whole, target)


def _fault(key: Key, counts: Counts, screened: Screening, origin: int) -> Verdict | None:
    """Why a subgroup's counts spoil those of the whole population, if they do."""
    level = miscounted(screened, key.sex).of_year(origin)
    found = verdict.combined(screened.of_year(origin), level)
    is_faulty = found.status in ("bad_counts", "implausible")
    return found if is_faulty and not isinstance(counts, NominalCounts) else None


def _errors(
    source: backtest.Trial | Withheld, target: backtest.Trial | Withheld
) -> Errors | Withheld:
    """The errors of `source`'s forecast as one of what `target` observed."""
    if isinstance(source, Withheld):
        return source
    if isinstance(target, Withheld):
        return target
    schedule = source.forecast.schedule
    is_age = schedule.ages == target.forecast.schedule.ages[0]
    forecast, observed = np.nonzero(schedule.years[:, None] == target.observed.years)
    errors = (
        source.forecast.life_expectancy[is_age][:, forecast]
        - target.first_life_expectancy[observed]
    )
    errors = errors[np.isfinite(errors)]
    if not len(errors):
        return Withheld("no_outcome", "No year after the origin has a life expectancy to compare.")
    doubts = [source.forecast.doubts.inherited("The forecast")]
    if target.observed.has_counts and median(target.observed.deaths.sum(axis=0)) < _FEWEST_DEATHS:
        doubts.append(
            Verdict(
                "unreliable",
                f"A year has under {_FEWEST_DEATHS} deaths, so the error is mostly chance.",
            )
        )
    return Errors(
        len(errors), np.mean(errors**2), np.mean(errors), **verdict.combined(*doubts).columns
    )
