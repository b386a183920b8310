"""The forecast UDF: every model's results, from one call."""

import dataclasses
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
from scipy.special import stdtrit

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.fitting.goodness_of_fit import deviance_residuals
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Unfit
from mortalis.methods.forecasting.interface import ForecastSettings, Projection, Statistics, require
from mortalis.methods.forecasting.models import catalogue, configured
from mortalis.methods.forecasting.projection.paths import BOUNDS, around
from mortalis.methods.forecasting.summaries.annuities import cohorts
from mortalis.methods.forecasting.summaries.cause_shares import CauseShares, cause_shares
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import SERIES, Columns, NoOptions, columns, udf

Table = tuple[str, dict[str, Any]]

COUNTS = columns(year=int, age=int, deaths=float, exposure=float)
SERIES_INPUT = columns(age_width=int, **dict.fromkeys(SERIES, str))


def _bounds(prefix: str = "") -> Columns:
    return {prefix + name: "double" for name in ("lower_80", "upper_80", "lower_95", "upper_95")}


_TABLES = {
    "forecast_fits": columns(first_year=int, last_year=int, first_age=int, last_age=int)
    | columns(Statistics)
    | columns(aic=float, bic=float, options=str, status=str, reason=str),
    "forecast_parameters": columns(parameter=str, age=int, year=int, estimate=float)
    | columns(std_error=float, lower_95=float, upper_95=float),
    "forecast_rates": columns(year=int, age=int, age_width=int, death_rate=float)
    | _bounds()
    | columns(interval_kind=str, death_probability=float, unreconciled_rate=float)
    | columns(improvement_rate=float, exposure=float),
    "forecast_life_expectancy": columns(year=int, age=int, life_expectancy=float)
    | _bounds()
    | columns(interval_kind=str),
    "forecast_residuals": columns(year=int, age=int, fitted_rate=float, residual=float),
    "forecast_cohorts": columns(year=int, age=int, birth_year=int, cohort_life_expectancy=float)
    | _bounds()
    | columns(interest_rate=float, annuity=float)
    | _bounds("annuity_")
    | columns(annuity_995=float, interval_kind=str, share_beyond_horizon=float),
    "forecast_cause_shares": columns(CauseShares),
    "forecast_paths": columns(path=int, year=int, age=int, death_rate=float),
} | {name: columns(kind) for model in catalogue().values() for name, kind in model.tables.items()}


@dataclass(frozen=True, kw_only=True)
class ForecastOptions(ForecastSettings):
    models: list[str] = field(default_factory=lambda: ["ensemble", "lee_carter"])
    interest_rate: float = 0.02
    saved_paths: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        require("interest_rate", self.interest_rate, -0.05, 1)
        require("forecast_saved_paths", self.saved_paths, 0, self.paths)
        for name in (*self.models, *self.options):
            model, _ = configured(name, self)
            if model.check is not None and name in self.models:
                model.check(self)


@udf(
    required=COUNTS,
    optional=SERIES_INPUT,
    returns={
        name: columns(**dict.fromkeys(SERIES, str), model=str) | kinds
        for name, kinds in _TABLES.items()
    },
    keys=(),
    var_prefix="forecast_",
    chunk_rows=20_000,
)
def forecast(batch: Batch, options: ForecastOptions) -> Iterator[Rows]:
    """Forecasts each series of a table with each of `models`; see dim_model for their names.

    The columns population, sex, subgroup, cause_scheme and cause tell series apart. Causes are
    scaled to sum to the series with no cause, and a roll-up (sex total, subgroup all) is the mean
    of its members. `options` holds each model's own, as in {lee_carter: {jump_off: 'observed'}}.
    Without age_width, an interval ends where the next begins and the last is open.
    """
    for group, data in batch.groups():
        series = series_of(data)
        for name in dict.fromkeys(options.models):
            chosen = json.dumps(dataclasses.asdict(configured(name, options)[1]))
            for key, outcome in pipeline.forecast(name, series, options):
                for table, values in _tables(outcome, options, chosen):
                    yield rows(group, key._asdict(), values, model=name, table=table)


@udf(
    required=columns(model=str),
    returns=columns(name=str, label=str, family=str, description=str),
    keys=(),
)
def forecast_catalogue(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Describes the forecasting models named in `model`; the name `all` lists every one."""
    for group, data in batch.groups():
        for name, model in catalogue().items():
            if {name, "all"} & set(data["model"]):
                yield rows(
                    group,
                    name=name,
                    label=model.label,
                    family=model.family,
                    description=model.description,
                )


def series_of(data: Arrays) -> dict[Key, Counts]:
    """A group's rows, sorted by year and age, as series. A NULL key takes its default."""
    labels = [
        pa.array(data[name], pa.string()).fill_null(default)
        for name, default in Key()._asdict().items()
    ]
    table = pa.table([*labels, np.arange(len(data["year"]))], names=[*SERIES, "row"])
    found = table.group_by(list(SERIES), use_threads=False).aggregate([("row", "list")])
    series = {}
    for *key, at in zip(*(found[name] for name in (*SERIES, "row_list")), strict=True):
        counts = {name: data[name][at.values.to_numpy()] for name in (*COUNTS, "age_width")}
        counts["age_width"] = _widths(counts["year"], counts["age"], counts["age_width"])
        series[Key(*(label.as_py() for label in key))] = Counts(**counts)
    return series


def _widths(year: Floats, age: Floats, given: Floats) -> Floats:
    to_next = np.where(np.diff(year, append=np.nan) == 0, np.diff(age, append=np.nan), np.nan)
    return np.where(given > 0, given, np.maximum(to_next, 1))


def _tables(outcome: Forecast | Unfit, options: ForecastOptions, chosen: str) -> Iterator[Table]:
    if isinstance(outcome, Unfit):
        yield "forecast_fits", {"options": chosen, **vars(outcome)}
        return
    schedule, projection = outcome.schedule, outcome.schedule.projection
    status, reason = outcome.verdict
    yield "forecast_fits", dict(_fit(projection), options=chosen, status=status, reason=reason)
    yield from _estimates(projection)
    yield from ((name, vars(table)) for name, table in projection.tables.items())

    cells = {"age": schedule.ages[:, None], "year": schedule.years}
    yield (
        "forecast_rates",
        dict(
            **cells,
            **_named(outcome.rate_bounds),
            age_width=schedule.widths[:, None],
            death_rate=schedule.rates,
            death_probability=outcome.death_probability,
            interval_kind=options.intervals,
            unreconciled_rate=schedule.unreconciled,
            improvement_rate=-np.expm1(np.diff(np.log(schedule.rates), prepend=np.nan)),
            exposure=schedule.exposure[:, None],
        ),
    )
    if projection.surface.key.is_cause:
        yield "forecast_cause_shares", vars(cause_shares(outcome))
        return
    yield (
        "forecast_life_expectancy",
        dict(
            **cells,
            **_named(around(outcome.life_expectancy, outcome.life_expectancy_bounds())),
            life_expectancy=outcome.life_expectancy,
            interval_kind=options.intervals,
        ),
    )
    yield "forecast_cohorts", _cohorts(outcome, options)
    saved = np.moveaxis(outcome.paths[..., : options.saved_paths], -1, 0)
    numbers = np.arange(1, len(saved) + 1)[:, None, None]
    yield "forecast_paths", dict(**cells, path=numbers, death_rate=saved)


def _fit(projection: Projection) -> dict[str, Any]:
    surface, fit = projection.surface, projection.statistics
    count = np.nan if fit.parameters is None else fit.parameters
    return dict(
        **vars(fit),
        first_year=surface.years[0],
        last_year=surface.years[-1],
        first_age=surface.ages[0],
        last_age=min(surface.ages[-1], surface.spread_from or surface.ages[-1]),
        aic=2 * count - 2 * fit.log_likelihood,
        bic=count * np.log(fit.cells or np.nan) - 2 * fit.log_likelihood,
    )


def _estimates(projection: Projection) -> Iterator[Table]:
    for parameter in projection.parameters:
        values = dict(vars(parameter))
        degrees = values.pop("degrees")
        if parameter.std_error is not None:
            reach = stdtrit(degrees, 0.975) * np.asarray(parameter.std_error)
            values |= {
                "lower_95": parameter.estimate - reach,
                "upper_95": parameter.estimate + reach,
            }
        yield "forecast_parameters", values
    if projection.fitted is not None:
        surface, fitted = projection.surface.as_observed(projection.fitted)
        residuals = projection.residuals
        if residuals is None:
            residuals = deviance_residuals(surface, fitted)
        age, year = used = np.nonzero(np.isfinite(residuals))
        yield (
            "forecast_residuals",
            {
                "age": surface.ages[age],
                "year": surface.years[year],
                "fitted_rate": fitted[used],
                "residual": residuals[used],
            },
        )


def _cohorts(outcome: Forecast, options: ForecastOptions) -> dict[str, Any]:
    values = cohorts(outcome, options.interest_rate)
    return dict(
        **_named(values.life_expectancy_bounds),
        **_named(values.annuity_bounds, "annuity_"),
        year=values.year,
        age=values.age,
        birth_year=values.year - values.age,
        cohort_life_expectancy=values.life_expectancy,
        interest_rate=options.interest_rate,
        annuity=values.annuity,
        annuity_995=values.annuity_995,
        interval_kind="classic" if options.intervals == "classic" else "underlying",
        share_beyond_horizon=values.share_beyond_horizon,
    )


def _named(bounds: Floats, prefix: str = "") -> dict[str, Floats]:
    return {prefix + name: bounds[..., at] for at, name in enumerate(BOUNDS)}
