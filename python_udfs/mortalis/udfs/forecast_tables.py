"""The tables that a forecast is published in, and the rules that their rows must keep."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.fitting.goodness_of_fit import deviance_residuals
from mortalis.methods.forecasting.interface import Bounds, Parameter, Projection, Statistics
from mortalis.methods.forecasting.models import catalogue
from mortalis.methods.forecasting.projection.paths import BOUNDS, around
from mortalis.methods.forecasting.summaries.annuities import Timing, cohorts
from mortalis.methods.forecasting.summaries.cause_shares import CauseShares, cause_shares
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.numerics.special import stdtrit
from mortalis.methods.verdict import Verdict, Verdicts, Withheld
from mortalis.udfs.registry import Columns, columns

Table = tuple[str, dict[str, Any]]

_WIDEST_COHORT_BOUND = 25.0  # years from a cohort's life expectancy to a 95% bound


def _bounds(prefix: str = "") -> Columns:
    return {prefix + name: "double" for name in ("lower_80", "upper_80", "lower_95", "upper_95")}


_CHARTED = {
    "forecast_rates": columns(year=int, age=int, age_width=int, death_rate=float)
    | _bounds()
    | columns(interval_kind=str, death_probability=float, unreconciled_rate=float)
    | columns(improvement_rate=float, exposure=float),
    "forecast_life_expectancy": columns(year=int, age=int, life_expectancy=float)
    | _bounds()
    | columns(interval_kind=str),
    "forecast_cohorts": columns(year=int, age=int, birth_year=int, cohort_life_expectancy=float)
    | _bounds()
    | columns(interest_rate=float, annuity=float)
    | _bounds("annuity_")
    | columns(annuity_995=float, interval_kind=str, share_beyond_horizon=float)
    | columns(payments_per_year=int, payment_timing=str),
    "forecast_cause_shares": columns(CauseShares),
    "forecast_bounds": columns(Bounds),
    "forecast_indices": columns(index_name=str, year=int, kind=str, estimate=float) | _bounds(),
    "forecast_parameters": columns(parameter=str, age=int, year=int, estimate=float)
    | columns(std_error=float, lower_95=float, upper_95=float),
    "forecast_residuals": columns(year=int, age=int, fitted_rate=float, residual=float),
    "forecast_paths": columns(path=int, year=int, age=int, death_rate=float),
}
TABLES = (
    {
        "forecast_fits": columns(first_year=int, last_year=int, first_age=int, last_age=int)
        | columns(Statistics)
        | columns(aic=float, bic=float, options=str)
        | columns(Verdicts)
        | columns(age_end=int)
    }
    | {name: kinds | columns(Verdicts) for name, kinds in _CHARTED.items()}
    | {name: columns(kind) for model in catalogue().values() for name, kind in model.tables.items()}
)
# The estimate of each table whose bounds must be finite and in order.
_BOUNDED = {
    "forecast_rates": "death_rate",
    "forecast_life_expectancy": "life_expectancy",
    "forecast_cohorts": "cohort_life_expectancy",
}


@dataclass(frozen=True, kw_only=True)
class Summaries:
    """The settings that shape the published tables, and no forecast."""

    interest_rate: float = 0.02
    annuity_payments: int = 1
    annuity_timing: Timing = "advance"
    saved_paths: int = 0


def tables_of(forecast: Forecast, inherited: Verdict, asked: Summaries) -> list[Table]:
    """Every table's rows for one series, each with the forecast's doubts and those `inherited`.

    It raises Withheld if a published figure would be infinite or outside its own bounds.
    """
    projection = forecast.schedule.projection
    # Summaries come first: the verdict then finds the bounds that it needs already computed.
    tables = (*_estimates(forecast), *_summaries(forecast, asked))
    inherited = verdict.combined(inherited, _of_old_ages(forecast))
    doubts = verdict.combined(forecast.judgement, inherited)
    notes = Verdict("ok", None if projection.surface.has_counts else verdict.RATES_ONLY)
    whole = verdict.combined(Verdict(*forecast.verdict), inherited, notes)
    found: list[Table] = [("forecast_fits", _fit(projection) | whole.columns)]
    for name, values in tables:
        if name in _BOUNDED:
            _check(name, values)
        if name == "forecast_cohorts":
            values |= verdict.combined(doubts, _of_cohorts(values, forecast)).columns
        elif name in _CHARTED:
            values |= doubts.columns
        found.append((name, values))
    return found


def _check(name: str, values: Mapping[str, Any]) -> None:
    ordered = np.array([values[column] for column in (*BOUNDS[:2], _BOUNDED[name], *BOUNDS[2:])])
    if not ((ordered[1:] >= ordered[:-1]).all() and 0 <= ordered.min() <= ordered.max() < np.inf):
        raise Withheld("impossible", f"Some figures of {name} are not finite, or not in order.")


def _of_old_ages(forecast: Forecast) -> Verdict:
    """The forecast's own verdict sees the bounds of life expectancy at the first age only."""
    schedule = forecast.schedule
    if schedule.projection.surface.key.is_cause:
        return verdict.OK
    upper, ahead = forecast.life_expectancy_bounds()[..., -1], np.arange(len(schedule.years)) + 1
    is_beyond = upper > verdict.longest_life(schedule.ages[:, None], 2 * ahead)
    if not is_beyond[1:].any():
        return verdict.OK
    row = 1 + np.flatnonzero(is_beyond[1:].any(axis=1))[0]
    return Verdict(
        "imprecise",
        f"The upper 95% bound of life expectancy at age {schedule.ages[row]} reaches "
        f"{upper[row].max():.1f} years.",
    )


def _of_cohorts(values: Mapping[str, Any], forecast: Forecast) -> Verdict:
    """Cohorts rest on years past the horizon too, which the forecast's own verdict does not see."""
    expectancy, lifetime = values["cohort_life_expectancy"], forecast.lifetime or forecast.schedule
    ahead = (values["year"] + expectancy - forecast.schedule.years[0]).clip(min=0)
    is_partial = not np.isnan(lifetime.last_width)
    if verdict.is_impossible_life(expectancy, values["age"], ahead, is_partial).any():
        return Verdict("implausible", "A cohort's life expectancy is beyond what is possible.")
    reach = np.maximum(expectancy - values["lower_95"], values["upper_95"] - expectancy)
    if reach.max() > _WIDEST_COHORT_BOUND:
        reason = f"A 95% bound is {reach.max():.0f} years from its cohort's life expectancy."
        return Verdict("imprecise", reason)
    return verdict.OK


def _fit(projection: Projection) -> dict[str, Any]:
    surface = projection.surface
    fit = projection.statistics
    if not surface.has_counts:
        fit = Statistics(parameters=fit.parameters, explained_variance=fit.explained_variance)
    count = np.nan if fit.parameters is None else fit.parameters
    return dict(
        **vars(fit),
        first_year=surface.years[0],
        last_year=surface.years[-1],
        first_age=surface.ages[0],
        last_age=min(surface.ages[-1], surface.spread_from or surface.ages[-1]),
        age_end=surface.edges[-1],
        aic=2 * count - 2 * fit.log_likelihood,
        bic=count * np.log(fit.cells or np.nan) - 2 * fit.log_likelihood,
    )


def _estimates(forecast: Forecast) -> Iterator[Table]:
    """What describes the fit: parameters, indices, residuals and the model's own tables."""
    projection, last_year = forecast.schedule.projection, forecast.schedule.years[-1]
    if projection.parameters:
        yield "forecast_parameters", _parameters(projection.parameters)
    for index in projection.indices:
        name, past = {"index_name": index.name}, {"year": index.years, "estimate": index.fitted}
        yield "forecast_indices", dict(**name, **past, kind="fitted")
        last = last_year - (projection.surface.ages[0] if index.name == "gc" else 0)
        future = {"year": index.future, "estimate": index.projected, "where": index.future <= last}
        bounds = _named(around(index.projected, index.bounds()))
        yield "forecast_indices", dict(**name, **future, **bounds, kind="forecast")
    for table, own in projection.tables.items():
        where = getattr(own, "year", 0) <= last_year
        if table == "forecast_bounds":  # around a cause's own rates
            where = where & ~forecast.has_run_away[: len(own.age), :, None]
        yield table, dict(vars(own), where=where)
    if projection.fitted is not None:
        surface, fitted = projection.surface.as_observed(projection.fitted)
        residuals = projection.residuals
        if residuals is None:
            residuals = deviance_residuals(surface, fitted)
        age, year = used = np.nonzero(np.isfinite(residuals))
        cells = {"age": surface.ages[age], "year": surface.years[year], "fitted_rate": fitted[used]}
        residual = residuals[used] if surface.has_counts else None
        yield "forecast_residuals", dict(cells, residual=residual)


def _parameters(parameters: Sequence[Parameter]) -> dict[str, Any]:
    """All of them, end to end."""
    names = "estimate", "age", "year", "std_error"
    shapes = [np.broadcast(*(getattr(p, name) for name in names)).shape for p in parameters]
    sizes = [math.prod(shape) for shape in shapes]
    values, start = np.full((len(names), sum(sizes)), np.nan), 0
    for parameter, shape, size in zip(parameters, shapes, sizes, strict=True):
        own = values[:, start : start + size].reshape(len(names), *shape)
        for at, name in enumerate(names):
            if (given := getattr(parameter, name)) is not None:
                own[at] = given
        start += size
    estimate, *_, error = values
    reach = error * stdtrit([p.degrees for p in parameters], 0.975).repeat(sizes)
    labels = np.array([p.parameter for p in parameters], object).repeat(sizes)
    found = dict(zip(names, values, strict=True))
    return found | {"parameter": labels, "lower_95": estimate - reach, "upper_95": estimate + reach}


def _summaries(forecast: Forecast, asked: Summaries) -> Iterator[Table]:
    schedule, levels = forecast.schedule, dict.fromkeys(forecast.settings.levels)
    surface = schedule.projection.surface
    cells = {"age": schedule.ages[:, None], "year": schedule.years}
    banded = dict(cells, interval_kind=forecast.interval_kind)

    def further(measure: str, estimate: Floats, level: float, bounds: Floats) -> Table:
        ends = {"lower": bounds[..., 0], "upper": bounds[..., 1], "level": level}
        return "forecast_bounds", dict(banded, **ends, measure=measure, estimate=estimate)

    yield (
        "forecast_rates",
        dict(
            banded,
            **_named(forecast.rate_bounds),
            age_width=schedule.widths[:, None],
            death_rate=schedule.rates,
            death_probability=forecast.death_probability,
            unreconciled_rate=forecast.own_rates,
            improvement_rate=forecast.improvement,
            exposure=schedule.exposure[:, None] if surface.has_counts else None,
        ),
    )
    for level in levels:
        yield further("death_rate", schedule.rates, level, forecast.rate_bounds_at(level))
    if surface.key.is_cause:
        yield "forecast_cause_shares", dict(vars(cause_shares(forecast)))
        return
    expectancy, bounds = forecast.life_expectancy, _named(forecast.life_expectancy_bounds())
    yield "forecast_life_expectancy", dict(banded, **bounds, life_expectancy=expectancy)
    for level in levels:
        ends = forecast.life_expectancy_bounds_at(level)
        yield further("life_expectancy", expectancy, level, ends)
    yield "forecast_cohorts", _cohorts(forecast, asked)
    if not asked.saved_paths:
        return
    saved = np.moveaxis(forecast.paths[..., : asked.saved_paths], -1, 0).copy()
    numbers = np.arange(1, len(saved) + 1)[:, None, None]
    yield "forecast_paths", dict(cells, path=numbers, death_rate=saved)


def _cohorts(forecast: Forecast, asked: Summaries) -> dict[str, Any]:
    values = cohorts(forecast, asked.interest_rate, asked.annuity_payments, asked.annuity_timing)
    return dict(
        **_named(values.life_expectancy_bounds),
        **_named(values.annuity_bounds, "annuity_"),
        year=values.year,
        age=values.age,
        birth_year=values.year - values.age,
        cohort_life_expectancy=values.life_expectancy,
        interest_rate=asked.interest_rate,
        annuity=values.annuity,
        annuity_995=values.annuity_995,
        interval_kind="classic" if forecast.interval_kind == "classic" else "underlying",
        share_beyond_horizon=values.share_beyond_horizon,
        payments_per_year=asked.annuity_payments,
        payment_timing=asked.annuity_timing,
    )


def _named(bounds: Floats, prefix: str = "") -> dict[str, Floats]:
    return {prefix + name: bounds[..., at] for at, name in enumerate(BOUNDS)}
