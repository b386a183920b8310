"""Gamma-Gompertz-Makeham fits, the laws nested in them, and aging rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.aging import hazards, laws, survivorship
from mortalis.methods.aging.aging_rates import empirical_lar
from mortalis.methods.aging.fits import (
    Comparison,
    Estimates,
    Form,
    Shape,
    ages_fitted,
    compare_laws,
    curve,
    judge,
    shape,
    why_no_deceleration,
    with_remarks,
    worth_fitting,
)
from mortalis.methods.aging.likelihood import Likelihood
from mortalis.methods.aging.shared_frailty import fit_shared_frailty
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.udfs import cause_years
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import columns, udf

LEAD_IN = 10  # years before the start age that the empirical aging rate draws on
_KEY = columns(cause_scheme=str, cause=str, year=int)
_FIT_KEY = _KEY | columns(form=str, start_age=int)
_GROWTH = "exp(b * (age - start_age))"
_CLOSED = f"a * {_GROWTH} / (1 + gamma * a / b * ({_GROWTH} - 1)) + c"
_SURVIVAL = f"a * {_GROWTH} * survival ^ gamma + c"
_REPEATED_AGES = {
    "status": "repeated_ages",
    "reason": "Ages repeat within a year and cause. Add the column that tells them apart to keys.",
}
_NO_AGES = {"status": "too_few_ages", "reason": "No age group begins at or after the start age."}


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
        "aging_laws": columns(_FIT_KEY, columns(law=str), Estimates, Comparison),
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
    forms = sorted(dict.fromkeys(options.forms), key=lambda form: form != "closed")
    if {"cohort_survival", "shared_frailty"}.intersection(forms):
        cells["cohort"] = _cohort_log_survival(split, options.start_age)

    for members, whole in split.batch.rectangles("age", "age_width"):
        stack = _Stack(split.series[members][:, None], whole, options)
        for form in forms:
            yield from stack.results(form, with_rates=form == forms[0])


class _Stack:
    """Schedules with the same ages, as (fit, cell) arrays. `data` is their part that is fitted."""

    def __init__(self, series: Ints, whole: Arrays, options: AgingOptions) -> None:
        self.series, self.whole, self.options = series, whole, options
        self.key = {name: whole[name][:, :1] for name in _KEY}
        is_fitted = whole["age"][0] >= options.start_age
        self.data = {name: values[:, is_fitted] for name, values in whole.items()}
        self.origin = min(self.data["age"][0], default=options.start_age)
        self.deaths = np.nansum(self.data["rate"] * self.data["exposure"], axis=1)

    def results(self, form: Form, with_rates: bool) -> Iterator[Rows]:
        if np.any(np.diff(self.whole["age"][0]) == 0):
            yield self._rows("aging_fits", form, _REPEATED_AGES)
            return
        if not self.data["age"].size:
            yield self._rows("aging_fits", form, _NO_AGES)
            return

        counts = self._likelihood(form)
        if form == "shared_frailty":
            full = fit_shared_frailty(worth_fitting(counts, self.deaths), self.data["pool"][:, 0])
        else:
            nested = laws.fit_nested_laws(worth_fitting(counts, self.deaths))
            full = nested[laws.FULL_LAW]
            for law, (found, comparison) in compare_laws(nested, counts, self.deaths).items():
                yield self._rows("aging_laws", form, {"law": law} | vars(found) | vars(comparison))

        found = judge(full, 4, counts, self.deaths)
        yield self._fit_rows(form, found, full.covariance, counts)
        if with_rates:
            yield self._rate_rows(form, found, counts)

    def _likelihood(self, form: Form) -> Likelihood:
        data = self.data
        given = (data["deaths"], data["exposure"], data["point"] - self.origin)
        if form == "closed":
            return laws.counts(hazards.closed, *given)
        if form == "period_survival":
            log_survival = survivorship.period_log_survival(
                data["age"], data["rate"], data["point"]
            )
            return laws.counts(hazards.survivorship, *given, log_survival)
        return laws.counts(hazards.survivorship, *given, data["cohort"])

    def _rows(self, table: str, form: Form, values: dict[str, Any]) -> Rows:
        """One row for each fit."""
        upright = {name: np.reshape(value, (-1, 1)) for name, value in values.items()}
        return rows(self.series, self.key, upright, form=form, start_age=self.origin, table=table)

    def _fit_rows(
        self, form: Form, found: Estimates, covariance: Floats, counts: Likelihood
    ) -> Rows:
        values = vars(found) | {
            "ages_fitted": ages_fitted(counts),
            "deaths": counts.deaths.sum(axis=1),
            "evaluate_at": self.options.evaluate_at,
            "formula": _CLOSED if form == "closed" else _SURVIVAL,
        }
        remarks = self._remarks(counts)
        if form == "closed":
            values |= vars(shape(found, covariance, counts, self.origin))
            remarks |= why_no_deceleration(found, values["deceleration_age"])
        return self._rows("aging_fits", form, values | {"reason": with_remarks(found, remarks)})

    def _remarks(self, counts: Likelihood) -> dict[str, Flags]:
        """What a reader should know of the data, and the fits to which it applies."""
        data = self.data
        is_empty = (data["exposure"] == 0) & ~(data["deaths"] > 0)
        is_left_out = (counts.exposure == 0) & ~is_empty
        top = {name: values[:, -1] for name, values in data.items()}
        open_share = np.isnan(top["age_width"]) * counts.deaths[:, -1] / counts.deaths.sum(axis=1)
        is_capped = top["middle"] < top["age"] + 1 / top["all_cause_rate"]
        return {
            "Age groups without valid deaths, exposure or survival were left out.": np.any(
                is_left_out, axis=1
            ),
            "The open age group holds many of the deaths, which biases gamma.": open_share > 0.25,
            "The open age group's mean age at death was capped: its mortality is very low.": (
                is_capped & (open_share > 0.05)
            ),
        }

    def _rate_rows(self, form: Form, found: Estimates, counts: Likelihood) -> Rows:
        data, whole = self.data, self.whole
        near = ~(whole["age"][0] + whole["age_width"][0] <= self.options.start_age - LEAD_IN)
        observed = empirical_lar(
            whole["rate"][:, near], whole["age_width"][0, near], whole["middle"][:, near]
        )
        fitted_rate, model_lar = curve(found, counts, data["age"] - self.origin)
        return rows(
            self.series,
            self.key,
            age=data["age"],
            empirical_lar=observed[:, -data["age"].shape[1] :],
            model_lar=model_lar,
            form=form,
            evaluated_at=data["point"],
            death_rate=data["rate"],
            fitted_rate=fitted_rate,
            survival=None if form == "closed" else np.exp(counts.covariates[:, 1]),
            fit_status=found.status[:, None],
            where=data["exposure"] > 0,
            table="aging_rates",
        )


def _cohort_log_survival(split: cause_years.CauseYears, start_age: int) -> Floats:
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
