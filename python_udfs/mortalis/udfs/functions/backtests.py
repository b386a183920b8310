"""Forecasts from past years, set against what happened: scores, subgroups and excess deaths."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.arrays import Ints
from mortalis.methods.forecasting.evaluation import backtest as scoring
from mortalis.methods.forecasting.evaluation import scores, subgroup_backtest
from mortalis.methods.forecasting.inputs.preparation import Prepared
from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import ForecastSettings, failure_of, require
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.projection.paths import BOUNDS
from mortalis.methods.forecasting.shock_years import excess
from mortalis.methods.numerics.sorting import distinct
from mortalis.methods.screening import Screening
from mortalis.methods.verdict import Verdict, Verdicts, Withheld
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.functions.forecast import COUNTS, SERIES_INPUT, SERIES_ORDER, series_of
from mortalis.udfs.registry import SERIES, columns, udf
from mortalis.udfs.regrouping import is_among

BASELINE = "random_walk"

_RUN = columns(**dict.fromkeys(SERIES, str), model=str, origin=int)
_ALL_CAUSE_KEY = columns(population=str, sex=str, subgroup=str)
_STATUS = columns(Verdicts)


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(ForecastSettings):
    models: list[str] = field(default_factory=lambda: ["ensemble", "lee_carter"])
    origins: list[int] | None = None
    horizon: int = 10
    paths: int = 300

    def __post_init__(self) -> None:
        require("backtest_horizon", self.horizon, 1, 200)
        super().__post_init__()
        for origin in self.origins or ():
            require("backtest_origins", origin, self.first_year or 1, 9999)
        for name in self.models:
            configured(name, self)


@udf(
    required=COUNTS,
    optional=SERIES_INPUT | columns(cause_doubt=str),
    returns={
        "backtest_scores": _RUN | columns(scores.Scores, horizon=int, interval_kind=str) | _STATUS,
        "backtest_coverage": _RUN | columns(scores.Coverage) | _STATUS,
        "backtest_runs": _RUN | _STATUS,
    },
    keys=(),
    var_prefix="backtest_",
    chunk_rows=20_000,
    order=SERIES_ORDER,
)
def backtest(batch: Batch, options: BacktestOptions) -> Iterator[Rows]:
    """Scores `models` and random_walk on the `horizon` years after each of `origins`.

    An origin is the last year that a forecast sees. Without `origins` the test is light: from one
    and two horizons before the last year, and causes from one origin and not by subgroup. Series
    are told apart as in `forecast`. backtest_runs says why a run has no scores, and
    backtest_coverage has the intervals at 80%, 95% and any further `levels`.
    """
    models = dict.fromkeys([*options.models, BASELINE])
    for group, data in batch.groups():
        ill_defined = _ill_defined(data)
        for series in _blocks(series_of(data), options.coherent_over == "population"):
            doubts = scoring.screenings(series)
            prepared: Prepared = {}
            for model in models:
                for origin, chosen in _plan(series, model, options, doubts).items():
                    trials = scoring.trials(model, chosen, origin, options, doubts, prepared)
                    for key, trial in trials:
                        run = key._asdict() | {"model": model, "origin": origin}
                        doubt = _of_causes(ill_defined, key, origin, options.horizon)
                        yield from _results(group, run, trial, doubt)


def _plan(
    series: Mapping[Key, Counts],
    model: str,
    options: BacktestOptions,
    doubts: Mapping[Key, Screening],
) -> dict[int | None, Mapping[Key, Counts]]:
    """The series to forecast from each origin; under None, those too short to have one."""
    if options.origins is not None:
        return dict.fromkeys(sorted(options.origins), series)

    findings = (found for own in doubts.values() for found in own.findings)
    unfinished = [found.year for found in findings if found.status == "unfinished"]

    def origins(part: Mapping[Key, Counts]) -> Sequence[int | None]:
        years = _years(part, options)
        return scoring.default_origins(years[~np.isin(years, unfinished)], options.horizon) or (
            None,
        )

    wholes = _all_causes(series)
    causes = {key: counts for key, counts in series.items() if key.is_cause}
    if causes and configured(model, options)[0].family in ("cause", "multinomial"):
        return {origins(causes)[-1]: series}
    plan: dict[int | None, Mapping[Key, Counts]] = dict.fromkeys(origins(wholes), wholes)
    if causes := {key: counts for key, counts in causes.items() if key.subgroup == "all"}:
        latest = origins(causes)[-1]
        plan[latest] = {**causes, **(wholes if latest else plan.get(None, {}))}
    return plan


def _ill_defined(data: Arrays) -> dict[tuple[Key, int | None], Verdict]:
    """The doubts about causes, by all-cause series and year."""
    at = np.flatnonzero(~is_among(data["cause_doubt"], None, ""))
    found = set(
        zip(*(data[name][at] for name in ("cause_doubt", "year", *_ALL_CAUSE_KEY)), strict=True)
    )
    return {
        (
            Key(*(own or usual for own, usual in zip(labels, Key(), strict=False))),
            int(year),
        ): Verdict("ill_defined", reason)
        for reason, year, *labels in sorted(found, key=str)
    }


def _of_causes(
    doubts: Mapping[tuple[Key, int | None], Verdict], key: Key, origin: int | None, horizon: int
) -> Verdict:
    """The first doubt about the causes of a backtest's origin, or of a year that it scores."""
    years = range(origin, origin + horizon + 1) if origin and key.is_cause and doubts else ()
    found = (doubts.get((key.all_causes, year)) for year in years)
    return next(filter(None, found), verdict.OK)


def _results(
    group: int, run: Mapping[str, Any], trial: scoring.Trial | Withheld, doubt: Verdict
) -> list[Rows]:
    """The rows of one forecast, or of why it has no scores."""
    try:
        if isinstance(trial, Withheld):
            raise trial
        with np.errstate(all="ignore"):
            judged = {**run, **verdict.combined(trial.judgement, doubt).columns}
            scored, covered = scores.scores(trial), list(scores.coverages(trial))
    except Exception as error:
        return [rows(group, run, failure_of(error).columns, table="backtest_runs")]
    return [
        rows(group, judged, table="backtest_runs"),
        *(rows(group, judged, found, table="backtest_coverage") for found in covered),
        *(
            rows(
                group,
                judged,
                found,
                horizon=found.year - run["origin"],
                interval_kind=trial.forecast.interval_kind,
                table="backtest_scores",
                where=found.cells > 0,
            )
            for found in scored
        ),
    ]


@dataclass(frozen=True, kw_only=True)
class SubgroupOptions(ForecastSettings):
    horizon: int = 8


@udf(
    required=COUNTS,
    optional=SERIES_INPUT,
    returns=_ALL_CAUSE_KEY | columns(subgroup_backtest.Errors, approach=str, origin=int),
    keys=(),
    var_prefix="subgroup_backtest_",
    chunk_rows=20_000,
    order=SERIES_ORDER,
)
def subgroup_backtests(batch: Batch, options: SubgroupOptions) -> Iterator[Rows]:
    """Holds out each subgroup's last `horizon` years, and compares forecasts of life expectancy.

    The approaches are its own Lee-Carter, Li-Lee over the subgroups, the ensemble, and the
    Lee-Carter forecast of the whole population, which is the subgroup `all`. As Kallestrup-Lamb and
    Rosenskjold do, Lee-Carter and Li-Lee are fitted to smoothed rates and to life expectancy.
    """
    for group, data in batch.groups():
        for series in _blocks(_all_causes(series_of(data))):
            years = _years({k: v for k, v in series.items() if k.subgroup != "all"}, options)
            if not len(years):
                continue
            origin = int(years[-1]) - options.horizon
            for key, approach, errors in subgroup_backtest.compared(series, origin, options):
                found = errors.columns if isinstance(errors, Withheld) else errors
                yield rows(group, _all_cause_key(key), found, approach=approach, origin=origin)


@udf(
    required=COUNTS,
    optional=SERIES_INPUT,
    returns=_ALL_CAUSE_KEY
    | columns(year=int, deaths=float, expected_deaths=float, **dict.fromkeys(BOUNDS, float))
    | _STATUS,
    keys=(),
    var_prefix="forecast_",
    chunk_rows=20_000,
    order=SERIES_ORDER,
)
def expected_deaths(batch: Batch, options: ForecastSettings) -> Iterator[Rows]:
    """Observed and expected deaths in each of `shock_years`, or in the shock years detected.

    Expected deaths and their bounds are the ensemble's, from the years before the shock.
    """
    for group, data in batch.groups():
        for series in _blocks(_all_causes(series_of(data))):
            for key, years, found in excess.in_shock_years(series, options):
                if isinstance(found, Withheld):
                    yield rows(group, _all_cause_key(key), found.columns, year=years)
                    continue
                yield rows(
                    group,
                    _all_cause_key(key),
                    dict(zip(BOUNDS, found.bounds.T, strict=True)),
                    _as_columns(found.verdicts),
                    year=years,
                    deaths=found.deaths,
                    expected_deaths=found.expected,
                )


def _as_columns(verdicts: Sequence[Verdict]) -> Verdicts:
    status, reason = np.array([(own.status, own.reason) for own in verdicts], object).T
    return Verdicts(status, reason, verdict.is_reliable(status))


def _blocks(series: Mapping[Key, Counts], is_joint: bool = False) -> Iterator[dict[Key, Counts]]:
    """Each population's series, or all together."""
    for _, keys in itertools.groupby(sorted(series), lambda key: is_joint or key.population):
        yield {key: series[key] for key in keys}


def _all_causes(series: Mapping[Key, Counts]) -> dict[Key, Counts]:
    return {key: counts for key, counts in series.items() if not key.is_cause}


def _all_cause_key(key: Key) -> dict[str, str]:
    return {name: getattr(key, name) for name in _ALL_CAUSE_KEY}


def _years(series: Mapping[Key, Counts], settings: ForecastSettings) -> Ints:
    """The years with any exposure, among those that the settings allow to be fitted."""
    exposed = (counts.year[counts.exposure > 0] for counts in series.values())
    years = distinct(np.concatenate([[], *exposed]))[0]
    first, last = settings.first_year or -np.inf, settings.last_year or np.inf
    return years[(years >= first) & (years <= last)].astype(int)
