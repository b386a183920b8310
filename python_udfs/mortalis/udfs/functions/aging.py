"""Gamma-Gompertz-Makeham fits, the laws nested in them, and aging rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods import hazards, laws, survivorship
from mortalis.methods.aging import (
    Estimates,
    Form,
    Shape,
    ages_fitted,
    curve,
    judge,
    shape,
    why_no_deceleration,
    worth_fitting,
)
from mortalis.methods.aging_rates import empirical_lar
from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.methods.hazard_fitting import Likelihood
from mortalis.methods.shared_frailty import fit_shared_frailty
from mortalis.udfs import cause_years
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import columns, udf

LEAD_IN = 10  # years before the start age that the empirical aging rate draws on
HEAVY_OPEN_GROUP = 0.25  # share of the deaths fitted
_KEY = columns(cause_scheme=str, cause=str, year=int)
_FIT_KEY = _KEY | columns(form=str, start_age=int)
_GROWTH = "exp(b * (age - start_age))"
_CLOSED = f"a * {_GROWTH} / (1 + gamma * a / b * ({_GROWTH} - 1)) + c"
_SURVIVAL = f"a * {_GROWTH} * survival ^ gamma + c"


@dataclass(frozen=True)
class AgingOptions:
    forms: tuple[Form, ...] = ("closed",)
    start_age: int = 65
    evaluate_at: Literal["middle", "start"] = "middle"

    def __post_init__(self) -> None:
        if not self.forms:
            raise MortalisError("The setting aging_forms is empty. Name a form, such as [closed].")
        if not 0 <= self.start_age <= 110:
            raise MortalisError(
                f"The setting aging_start_age cannot be {self.start_age}. Give an age of 0 to 110."
            )


@udf(
    required=columns(age=int, deaths=float, exposure=float),
    optional=columns(_KEY, age_width=int),
    returns={
        "aging_fits": columns(
            _FIT_KEY,
            Estimates,
            Shape,
            columns(ages_fitted=int, deaths=float, evaluate_at=str, formula=str),
        ),
        "aging_rates": columns(
            _KEY,
            columns(age=int, empirical_lar=float, model_lar=float, form=str, evaluated_at=float),
            columns(death_rate=float, fitted_rate=float, survival=float, fit_status=str),
        ),
        "aging_laws": columns(
            _FIT_KEY, columns(law=str), Estimates, columns(aic=float, p_value=float)
        ),
    },
    keys=("population", "sex", "subgroup"),
    var_prefix="aging_",
    chunk_rows=60_000,
)
def aging(batch: Batch, options: AgingOptions) -> Iterator[Rows]:
    """Fits the gamma-Gompertz-Makeham law from `start_age`, for each year and cause in the rows.

    `aging_fits` has the estimates and the age of deceleration, `aging_rates` the observed and
    fitted life-table aging rates, and `aging_laws` the simpler laws with their tests. Pass all of
    a series' causes together: their sum gives the mean age at death in the open interval, and the
    cohorts' survival.
    """
    split = cause_years.split(batch)
    cells = split.batch.columns
    cells["middle"] = survivorship.middles(
        cells["age"], cells["age_width"], cells["all_cause_rate"]
    )
    cells["point"] = cells["middle" if options.evaluate_at == "middle" else "age"]
    forms = sorted(
        set(options.forms), key=lambda form: (form != "closed", options.forms.index(form))
    )
    if {"cohort_survival", "shared_frailty"}.intersection(forms):
        cells["cohort"] = _cohort_log_survival(split, options.start_age)

    for members, data in split.batch.rectangles("age", "age_width"):
        key = {name: data[name][:, :1] for name in _KEY}
        series = split.series[members][:, None]
        for form in forms:
            yield from _fit(series, key, data, form, options, with_rates=form == forms[0])


def _fit(
    series: Ints, key: Arrays, whole: Arrays, form: Form, options: AgingOptions, with_rates: bool
) -> Iterator[Rows]:
    """The rows of one form, for schedules that have the same ages."""
    ages = whole["age"][0]
    is_fitted = ages >= options.start_age
    origin = ages[is_fitted][0] if is_fitted.any() else options.start_age
    label = {**key, "form": form, "start_age": origin}
    if fault := _fault(ages, options.start_age):
        yield rows(series, label, fault, table="aging_fits")
        return

    data = {name: values[:, is_fitted] for name, values in whole.items()}
    counts = _likelihood(data, form, origin)
    total = np.sum(data["deaths"], axis=1, where=(data["exposure"] > 0) & (data["deaths"] > 0))
    if form == "shared_frailty":
        full = fit_shared_frailty(worth_fitting(counts, total), data["pool"][:, 0])
    else:
        nested = laws.fit_nested_laws(worth_fitting(counts, total))
        full = nested[laws.FULL_LAW]
        for law in _laws(nested, counts, total):
            yield rows(series, label, _upright(law), table="aging_laws")

    found = judge(full, 4, counts, total)
    fit = vars(found) | {"ages_fitted": ages_fitted(counts), "deaths": counts.deaths.sum(axis=1)}
    notes = [found.reason, *np.where(np.isnan(found.b), None, _data_notes(data, counts))]
    if form == "closed":
        fit |= vars(shape(found, full.covariance, counts, origin))
        why = why_no_deceleration(found, fit["deceleration_age"])
        notes.append(np.where(found.status == "ok", why, None))
    fit["reason"] = [" ".join(filter(None, parts)) or None for parts in zip(*notes, strict=True)]
    formula = _CLOSED if form == "closed" else _SURVIVAL
    described = {"evaluate_at": options.evaluate_at, "formula": formula}
    yield rows(series, label, _upright(fit), described, table="aging_fits")

    if with_rates:
        fitted_rate, model_lar = curve(found, counts, data["age"] - origin)
        yield rows(
            series,
            key,
            age=data["age"],
            empirical_lar=_empirical(whole, options.start_age)[:, -is_fitted.sum() :],
            model_lar=model_lar,
            form=form,
            evaluated_at=data["point"],
            death_rate=data["deaths"] / data["exposure"],
            fitted_rate=fitted_rate,
            survival=None if form == "closed" else np.exp(counts.covariates[:, 1]),
            fit_status=found.status[:, None],
            where=data["exposure"] > 0,
            table="aging_rates",
        )


def _fault(ages: Floats, start_age: int) -> dict[str, str] | None:
    if np.any(np.diff(ages) == 0):
        reason = (
            "Ages repeat within a year and cause. Add the column that tells them apart to keys."
        )
        return {"status": "repeated_ages", "reason": reason}
    if ages[-1] < start_age:
        return {
            "status": "too_few_ages",
            "reason": "No age group begins at or after the start age.",
        }
    return None


def _likelihood(data: Arrays, form: Form, origin: float) -> Likelihood:
    deaths, exposure, x = data["deaths"], data["exposure"], data["point"] - origin
    if form == "closed":
        return laws.counts(hazards.closed, deaths, exposure, x)
    if form == "period_survival":
        rate = np.where((exposure > 0) & (deaths >= 0), deaths / exposure, np.nan)
        log_survival = survivorship.period_log_survival(data["age"], rate, data["point"])
    else:
        log_survival = data["cohort"]
    return laws.counts(hazards.survivorship, deaths, exposure, x, log_survival)


def _laws(
    nested: dict[str, laws.LawFit], counts: Likelihood, total: Floats
) -> Iterator[dict[str, Any]]:
    fits = dict(nested)
    if counts.hazard is hazards.closed:
        x = counts.covariates[:, 0]
        fits["kannisto"] = laws.fit_kannisto(x, counts.deaths, counts.exposure)
    can_test = ages_fitted(counts) > 4
    for law, fit in fits.items():
        size = int(laws.NESTED_LAWS[law].sum()) if law in nested else 2
        found = judge(fit, size, counts, total)
        result = vars(found) | {"law": law, "aic": 2 * size - 2 * found.log_likelihood}
        if law in nested and law != laws.FULL_LAW:
            is_tested = can_test & np.isfinite(found.deviance)
            result["p_value"] = np.where(is_tested, laws.p_value(nested, law), np.nan)
        yield result


def _data_notes(data: Arrays, counts: Likelihood) -> Texts:
    """Two notes a fit: on cells that could not be used, and on a heavy open group."""
    is_empty = (data["exposure"] == 0) & ~(data["deaths"] > 0)
    number = np.count_nonzero((counts.exposure == 0) & ~is_empty, axis=1)
    left_out = "Age groups left out for want of valid deaths, exposure or survival: {}."
    is_heavy = np.isnan(data["age_width"][:, -1]) & (
        counts.deaths[:, -1] > HEAVY_OPEN_GROUP * counts.deaths.sum(axis=1)
    )
    leaning = "The open age group holds many of the deaths, which biases gamma."
    return np.array(
        [[left_out.format(n) if n else None for n in number], np.where(is_heavy, leaning, None)],
        dtype=object,
    )


def _empirical(whole: Arrays, start_age: int) -> Floats:
    near = ~(whole["age"][0] + whole["age_width"][0] <= start_age - LEAD_IN)
    rate = np.where(whole["exposure"] > 0, whole["deaths"] / whole["exposure"], np.nan)
    return empirical_lar(rate[:, near], whole["age_width"][0, near], whole["middle"][:, near])


def _cohort_log_survival(split: cause_years.Schedules, start_age: int) -> Floats:
    cells = split.batch
    fitted_ages = np.where(cells["age"] >= start_age, cells["age"], np.inf)
    origin = np.minimum.reduceat(fitted_ages, cells.offsets[:-1])[cells.group]
    result = np.full(len(origin), np.nan)
    series = np.where(np.isfinite(fitted_ages + cells["year"]), split.series[cells.group], -1)
    for one in np.unique(series[series >= 0]):
        own = series == one
        names = ("year", "age", "age_width", "all_cause_rate", "point")
        year, age, width, rate, point = (cells[name][own] for name in names)
        result[own] = survivorship.cohort_log_survival(year, age, width, rate, point, origin[own])
    return result


def _upright(values: dict[str, Any]) -> dict[str, Any]:
    """One value for each fit, as a column."""
    return {name: np.reshape(value, (-1, 1)) for name, value in values.items()}
