"""Gamma-Gompertz-Makeham fits, the laws nested in them, and aging rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any, Literal

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.aging import survivorship
from mortalis.methods.aging.fits import Comparison, Estimates, Form, Shape
from mortalis.methods.aging.schedules import Schedules
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics.sorting import sort_order, starts_run
from mortalis.methods.screening import Screening
from mortalis.methods.verdict import Verdict, Verdicts
from mortalis.udfs import cause_years
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.doubted_counts import KNOWN, doubted
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.regrouping import is_among

_KEY = columns(cause_scheme=str, cause=str, year=int)
_FIT_KEY = _KEY | columns(form=str, start_age=int)
_GROWTH = "exp(b * (age - start_age))"
_CLOSED = f"a * {_GROWTH} / (1 + gamma * a / b * ({_GROWTH} - 1)) + c"
_SURVIVAL = f"a * {_GROWTH} * survival ^ gamma + c"
_REPEATED_AGES = Verdict(
    "repeated_ages",
    "Ages repeat within a year and cause. Add the column that tells them apart to keys.",
)
_NO_AGES = Verdict("too_few_ages", "No age group begins at or after the start age.")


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
    optional=columns(_KEY, KNOWN, age_width=int, cause_doubt=str),
    returns={
        "aging_fits": columns(
            _FIT_KEY,
            Estimates,
            Shape,
            columns(ages_fitted=int, deaths=float, evaluate_at=str, formula=str),
            columns(empirical_deceleration_age=float),
        ),
        "aging_rates": columns(
            _KEY,
            columns(age=int, empirical_lar=float, model_lar=float, form=str, evaluated_at=float),
            columns(death_rate=float, fitted_rate=float, survival=float, fit_status=str),
            Verdicts,
        ),
        "aging_laws": columns(_FIT_KEY, columns(law=str), Estimates, Comparison),
    },
    keys=("population", "sex", "subgroup"),
    var_prefix="aging_",
    chunk_rows=60_000,
    order=("cause_scheme", "year", "cause", "age"),
)
def aging(batch: Batch, options: AgingOptions) -> Iterator[Rows]:
    """Fits the gamma-Gompertz-Makeham law from `start_age`, for each year and cause in the rows.

    `aging_fits` has the estimates and the age of deceleration, `aging_rates` the observed and
    fitted life-table aging rates, and `aging_laws` the simpler laws with their tests. The law is
    averaged over each age group, unless `evaluate_at` is `start`. Pass all of a series' causes
    together: their sum says how old the members of each group are, and gives the cohorts' survival.
    Where `has_counts` is false the counts are only weights, and no sampling error is given.
    """
    split = cause_years.split(batch)
    cells = split.batch.columns
    _close_nominal_tops(cells)
    _screen(split, options.start_age)
    cells["middle"] = survivorship.middles(
        cells["age"], cells["age_width"], cells["all_cause_rate"]
    )
    cells["point"] = cells["middle" if options.evaluate_at == "middle" else "age"]
    forms = sorted(dict.fromkeys(options.forms), key=lambda form: form != "closed")
    if {"cohort_survival", "shared_frailty"}.intersection(forms):
        cells["cohort"] = _cohort_log_survival(split, options.start_age)

    for members, whole in split.batch.rectangles("age", "age_width"):
        series, age = split.series[members][:, None], whole["age"][0]
        key: dict[str, Any] = {name: whole[name][:, :1] for name in _KEY}
        key["start_age"] = min(age[age >= options.start_age], default=options.start_age)
        if np.any(np.diff(age) == 0) or age[-1] < options.start_age:
            fault = _REPEATED_AGES if np.any(np.diff(age) == 0) else _NO_AGES
            for form in forms:
                yield rows(series, key, fault.columns, form=form, table="aging_fits")
            continue
        schedules = Schedules(whole, options.start_age, options.evaluate_at == "middle")
        for form in forms:
            found = schedules.fit(form)
            labels = {
                "evaluate_at": options.evaluate_at,
                "formula": _CLOSED if form == "closed" else _SURVIVAL,
            }
            yield rows(series, key, labels, _upright(found.fits), form=form, table="aging_fits")
            for law, values in found.laws.items():
                yield rows(series, key, _upright(values), form=form, law=law, table="aging_laws")
            if form == forms[0]:
                yield rows(
                    series,
                    {name: key[name] for name in _KEY},
                    found.rates,
                    form=form,
                    where=schedules.data["exposure"] > 0,
                    table="aging_rates",
                )


def _upright(values: dict[str, Any]) -> dict[str, Any]:
    """One row for each fit."""
    return {name: np.reshape(value, (-1, 1)) for name, value in values.items()}


def _close_nominal_tops(cells: Arrays) -> None:
    """Single ages with one exposure throughout are a table of rates, whose last is one age too."""
    width, exposure = cells["age_width"], cells["exposure"]
    is_flat = (exposure[2:] == exposure[1:-1]) & (exposure[2:] == exposure[:-2])
    width[2:][np.isnan(width[2:]) & (width[1:-1] == 1) & is_flat & (exposure[2:] > 0)] = 1


def _screen(split: cause_years.CauseYears, start_age: int) -> None:
    """Adds the `status` and `reason` of each row's year, and blanks doubtful age groups.

    A fit can spare one single age; with more in doubt it is doubted too.
    A series is screened once, on the sum of its first scheme's causes, or on all causes if given.
    """
    cells, series = split.batch.columns, split.series[split.batch.group]
    cells["status"] = np.array(["ok"], object).repeat(len(series))
    cells["reason"] = np.full(len(series), None, object)
    year = np.nan_to_num(cells["year"])
    for own in np.split(np.arange(len(series)), np.flatnonzero(np.diff(series)) + 1):
        age, width = cells["age"][own], cells["age_width"][own]
        is_all = is_among(cells["cause"][own], "all")
        if not is_all.any():
            is_all = is_among(cells["cause_scheme"][own], *cells["cause_scheme"][own[:1]])
        chosen = own[_one_for_each_cell(year[own], age, np.flatnonzero(is_all))]
        one = {name: values[chosen] for name, values in cells.items()}
        found = doubted(one, one["all_cause_rate"] * one["exposure"])
        is_fitted = [finding.age_end > start_age for finding in found.findings]
        for doubted_year in {finding.year for finding in compress(found.findings, is_fitted)}:
            in_year = own[year[own] == doubted_year]
            spans = [
                finding.age_end - finding.first_age
                for finding in compress(found.findings, is_fitted)
                if finding.year == doubted_year
            ]
            judged = found.of_year(doubted_year, start_age)
            cells["status"][in_year] = judged.status if sum(spans) > 1 else "ok"
            cells["reason"][in_year] = judged.reason
        if lone := tuple(f for f in found.findings if np.isfinite(f.age_end)):
            blanked = own[Screening(lone).doubts(year[own], age, width)]
            for name in ("deaths", "rate", "all_cause_rate"):
                cells[name][blanked] = np.nan


def _one_for_each_cell(year: Floats, age: Floats, among: Ints) -> Ints:
    among = among[sort_order(year[among], age[among])]
    return among[starts_run(year[among], age[among])]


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
