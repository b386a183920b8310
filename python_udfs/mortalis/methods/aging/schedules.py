"""Fits many age schedules on one grid of ages, and gathers the columns that are published."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.aging import aging_rates, fits, hazards, intervals, laws, survivorship
from mortalis.methods.aging.fits import Estimates, Form
from mortalis.methods.aging.likelihood import Likelihood
from mortalis.methods.aging.shared_frailty import fit_shared_frailty
from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.numerics.sorting import as_index
from mortalis.methods.verdict import RATES_ONLY

LEAD_IN = 10  # years before the start age that the empirical aging rate draws on

_FROM_COUNTS = ("_se", "_95", "deaths", "log_likelihood", "deviance", "aic", "p_value")

Columns = dict[str, Any]


@dataclass(frozen=True)
class Results:
    """One form's columns: by fit, by fit for each law, and by fit and age."""

    fits: Columns
    laws: dict[str, Columns]
    rates: Columns


class Schedules:
    """Schedules as (fit, cell) arrays. `data` is their part from the start age on.

    The arrays are age, age_width, deaths, exposure, rate, all_cause_rate, cause, cause_doubt and
    has_counts; `pool`, which is equal for the causes of one year; the `status` and `reason` of that
    year's counts; `middle`, each interval's; and for the cohort forms `cohort`, the log survival
    up to the age `point`.
    """

    def __init__(self, whole: Columns, start_age: int, is_averaged: bool) -> None:
        fitted = as_index(whole["age"][0] >= start_age)
        self.data = data = {name: values[:, fitted] for name, values in whole.items()}
        age, width = data["age"][0], data["age_width"][0]
        self.origin = age[0]
        self.deaths = np.nansum(data["rate"] * data["exposure"], axis=1)

        all_deaths = data["all_cause_rate"] * data["exposure"]
        _, first, pool = np.unique(data["pool"][:, 0], return_index=True, return_inverse=True)
        placed = intervals.place(age, width, all_deaths[first], data["exposure"][first]).of(pool)
        self.intervals = placed if is_averaged else None
        self.x = placed.typical_x if is_averaged else data["age"] - self.origin
        self.ends_early = fits.ends_early(age, width, all_deaths)
        status, reason = data["status"][:, 0], data["reason"][:, 0]
        cause_doubt = data["cause_doubt"][:, 0].copy()
        cause_doubt[data["cause"][:, 0] == "all"] = None
        self.is_counted = (data["has_counts"] != 0).all(axis=1)
        self.doubts: list[verdict.Check] = [
            (status, reason.astype(bool), reason),
            ("ill_defined", cause_doubt.astype(bool), cause_doubt),
            ("ok", ~self.is_counted, RATES_ONLY),
        ]

        near = ~(whole["age"][0] + whole["age_width"][0] <= start_age - LEAD_IN)
        middle = whole["middle"].copy()
        middle[:, fitted] = self.origin + placed.typical_x
        self.empirical_lar = aging_rates.empirical_lar(
            whole["rate"][:, near], whole["age_width"][0, near], middle[:, near]
        )[:, -len(age) :]

    def fit(self, form: Form) -> Results:
        counts = self._likelihood(form)
        worthwhile = fits.worth_fitting(counts, self.deaths)
        compared = {}
        if form == "shared_frailty":
            full = fit_shared_frailty(worthwhile, self.data["pool"][:, 0])
        else:
            nested = laws.fit_nested_laws(worthwhile)
            full = nested[laws.FULL_LAW]
            compared = fits.compare_laws(nested, counts, self.deaths, self.doubts, self.ends_early)
        found = fits.judge(full, 4, counts, self.deaths, [*self.doubts, self.ends_early])
        return Results(
            self._counted(self._by_fit(form, found, fits.widened(full, 4, counts), counts)),
            {law: self._counted(vars(fit) | vars(test)) for law, (fit, test) in compared.items()},
            self._by_age(form, found, counts),
        )

    def _counted(self, values: Columns) -> Columns:
        """Without what only real counts can give, in the fits to rates alone."""
        return {
            name: np.where(self.is_counted, value, np.nan) if name.endswith(_FROM_COUNTS) else value
            for name, value in values.items()
        }

    def _likelihood(self, form: Form) -> Likelihood:
        data, placed = self.data, self.intervals
        given = (data["deaths"], data["exposure"], self.x)
        if form == "closed":
            averaging = placed.averaging() if placed else None
            return laws.counts(hazards.closed, *given, averaging=averaging)

        if form == "period_survival":
            log_s = survivorship.period_log_survival(data["age"], data["rate"], data["point"])
            share = np.nan_to_num(data["rate"] / data["all_cause_rate"])
        else:
            log_s, share = data["cohort"], np.ones_like(self.x)
        if not placed:
            return laws.counts(hazards.survivorship, *given, log_s)
        # Within an interval, survival follows the all-cause law from where it is known.
        at_origin = log_s + share * placed.cumulative_hazard(data["point"] - self.origin)
        at_nodes = at_origin[:, placed.cell]
        at_nodes -= share[:, placed.cell] * placed.cumulative_hazard(placed.x)
        at_x = at_origin - share * placed.cumulative_hazard(self.x)
        return laws.counts(hazards.survivorship, *given, at_x, averaging=placed.averaging(at_nodes))

    def _by_fit(
        self, form: Form, found: Estimates, covariance: Floats, counts: Likelihood
    ) -> Columns:
        values = vars(found) | {
            "ages_fitted": fits.ages_fitted(counts),
            "deaths": counts.deaths.sum(axis=1),
        }
        remarks = self._remarks(counts)
        if form == "closed":
            shape = fits.shape(found, covariance, counts, self.origin)
            observed = aging_rates.empirical_peak(self.data["age"][0], self.empirical_lar)
            has_peak = np.isfinite(shape.deceleration_age)
            values |= vars(shape)
            values["empirical_deceleration_age"] = np.where(has_peak, observed, np.nan)
            remarks |= fits.why_no_deceleration(found, shape.deceleration_age)
        return values | {"reason": fits.with_remarks(found, remarks)}

    def _remarks(self, counts: Likelihood) -> dict[str, Flags]:
        is_empty = (self.data["exposure"] == 0) & ~(self.data["deaths"] > 0)
        is_left_out = ((counts.exposure == 0) & ~is_empty).any(axis=1)
        return {"Age groups without valid deaths, exposure or survival were left out.": is_left_out}

    def _by_age(self, form: Form, found: Estimates, counts: Likelihood) -> Columns:
        fitted_rate, model_lar = fits.curve(found, counts, self.data["age"] - self.origin)
        return {
            "age": self.data["age"],
            "empirical_lar": self.empirical_lar,
            "model_lar": model_lar,
            "evaluated_at": self.origin + self.x,
            "death_rate": self.data["rate"],
            "fitted_rate": fitted_rate,
            "survival": None if form == "closed" else np.exp(counts.covariates[:, 1]),
            "fit_status": found.status[:, None],
            "status": found.status[:, None],
            "reason": found.reason[:, None],
            "is_reliable": found.is_reliable[:, None],
        }
