"""Aging fits as they are published: each with a verdict, its intervals and its aging rates.

The forms are those of Ribeiro (2015), chapters 3 and 4.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.aging import aging_rates, hazards, laws
from mortalis.methods.aging.laws import MAX_B, MIN_DEATHS
from mortalis.methods.aging.likelihood import Likelihood
from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.life_tables.reliability import Z_95
from mortalis.methods.numerics.special import chdtrc

Form = Literal["closed", "cohort_survival", "period_survival", "shared_frailty"]

MIN_SHARE_WITH_SURVIVAL = 0.95
MAX_B_MARGIN = 0.05  # half the width of the 95% interval
MAX_MISFIT = 0.15  # typical relative error of the fitted rates, beyond chance
# Beyond these, the intervals of b and of deceleration miss the results from single ages.
MAX_OPEN_SHARE = ((85, 90, 95), (0.25, 0.4, 1.0))  # of the deaths fitted, by the open group's age
MIN_CLOSED_END = 90  # where data with no open group must reach


@dataclass(frozen=True)
class Estimates:
    """One law's fits. Numbers are NaN where the status says that there is no fit."""

    a: Floats
    a_se: Floats
    b: Floats
    b_se: Floats
    gamma: Floats
    gamma_se: Floats
    c: Floats
    c_se: Floats
    b_lower_95: Floats
    b_upper_95: Floats
    boundary: Texts
    log_likelihood: Floats
    deviance: Floats
    status: Texts
    reason: Texts
    is_reliable: Flags

    @property
    def parameters(self) -> Floats:
        return np.stack([self.a, self.b, self.gamma, self.c], axis=1)


@dataclass(frozen=True)
class Shape:
    """What the closed form says of deceleration. Ages are in years from birth."""

    deceleration_age: Floats
    deceleration_age_lower_95: Floats
    deceleration_age_upper_95: Floats
    rate_at_80: Floats
    slowing_at_90: Floats


@dataclass(frozen=True)
class Comparison:
    """Akaike's criterion, and for a nested law its likelihood-ratio test against the full one."""

    aic: Floats
    p_value: Floats


def ages_fitted(data: Likelihood) -> Ints:
    return np.count_nonzero(data.exposure, axis=1)


def worth_fitting(data: Likelihood, all_deaths: Floats) -> Likelihood:
    """Empties the fits that `judge` will refuse in any case: they would be the slowest by far."""
    deaths = data.deaths.sum(axis=1)
    is_worth = deaths >= np.maximum(MIN_DEATHS, MIN_SHARE_WITH_SURVIVAL * all_deaths)
    return replace(
        data, deaths=data.deaths * is_worth[:, None], exposure=data.exposure * is_worth[:, None]
    )


def widened(fit: laws.LawFit, parameters: int, data: Likelihood) -> Floats:
    """The covariance, scaled up where the counts stray further from the law than chance allows."""
    spare = np.maximum(ages_fitted(data) - parameters, 1)
    return fit.covariance * np.maximum(fit.deviance / spare, 1)[:, None, None]


@np.errstate(all="ignore")
def ends_early(age: Floats, width: Floats, deaths: Floats) -> verdict.Check:
    """Which all-cause schedules (fit, cell) say too little of old age to tell how aging slows."""
    if np.isnan(width[-1]):
        share = deaths[:, -1] / np.nansum(deaths, axis=1)
        most = np.interp(age[-1], *MAX_OPEN_SHARE)
        return (
            "ends_early",
            share > most,
            f"Over {most:.0%} of the deaths are in the open group {age[-1]:.0f}+, so the "
            "data cannot identify deceleration; the laws without gamma in aging_laws still hold.",
        )
    end = age[-1] + width[-1]
    reason = f"The data stop at age {end:.0f}, so they cannot identify deceleration."
    return "ends_early", np.full(len(deaths), end < MIN_CLOSED_END), reason


@np.errstate(all="ignore")
def judge(
    fit: laws.LawFit,
    parameters: int,
    data: Likelihood,
    all_deaths: Floats,
    inherited: Sequence[verdict.Check] = (),
) -> Estimates:
    """A fit with its status. `all_deaths` also counts the cells whose survival is unknown.

    `inherited` are the doubts about the data, which fits with estimates take on.
    """
    ages, deaths = ages_fitted(data), data.deaths.sum(axis=1)
    b, margin = fit.estimates[:, 1], Z_95 * np.sqrt(widened(fit, parameters, data)[:, 1, 1])
    spare = ages - parameters
    failures = {
        ("no_survival", "Survival since the start age needs years or ages that the data lack."): (
            deaths < MIN_SHARE_WITH_SURVIVAL * all_deaths
        ),
        ("too_few_ages", f"The law needs {parameters + 1} age groups from the start age."): (
            spare < 1
        ),
        ("too_few_deaths", f"There are fewer than {MIN_DEATHS} deaths from the start age."): (
            deaths < MIN_DEATHS
        ),
        ("no_aging", "The rates do not rise with age."): b <= laws.LOWER[1],
        ("unidentified", "The likelihood has no clear peak; see the simpler laws."): (
            ~fit.converged | fit.on_bound[:, :2].any(axis=1) | np.isnan(margin)
        ),
    }
    doubts = {
        ("imprecise", f"The 95% interval of b is wider than {2 * MAX_B_MARGIN}."): (
            margin > MAX_B_MARGIN
        ),
        ("implausible", f"b is above {MAX_B}, too steep for a rate of aging."): b > MAX_B,
        ("poor_fit", f"The law misses the observed rates by more than {MAX_MISFIT:.0%}."): (
            (fit.deviance - spare > MAX_MISFIT**2 * deaths) & (chdtrc(spare, fit.deviance) < 0.001)
        ),
    }
    # The first failure explains the later ones, so it is the only one told.
    has_failed = np.any([*failures.values()], axis=0)
    status, reason = np.array(list(failures), dtype=object)[np.argmax([*failures.values()], 0)].T
    checks = [*((name, where, text) for (name, text), where in doubts.items()), *inherited]
    verdicts = verdict.judged(
        [(status, has_failed, reason)]
        + [(name, np.asarray(where) & ~has_failed, text) for name, where, text in checks]
    )
    kept = np.where(has_failed, np.nan, 1.0)

    numbers = np.full((len(b), 4, 2), np.nan)
    numbers[:, : fit.estimates.shape[1]] = np.stack([fit.estimates, fit.std_errors], axis=2)
    a, a_se, b, b_se, gamma, gamma_se, c, c_se = numbers.reshape(-1, 8).T * kept
    return Estimates(
        *(a, a_se, b, b_se, gamma, gamma_se, c, c_se),
        b_lower_95=b - margin,
        b_upper_95=b + margin,
        boundary=_boundary(fit.on_bound & (kept == 1)[:, None]),
        log_likelihood=fit.log_likelihood * kept,
        deviance=np.maximum(fit.deviance, 0) * kept,
        **vars(verdicts),
    )


def shape(found: Estimates, covariance: Floats, data: Likelihood, origin: float) -> Shape:
    """The age of deceleration, and two summaries of the curve.

    There is an age only where the aging rate can be told to rise before it and to fall after it,
    within the ages that have deaths. Chance alone gives a third of Gompertz schedules a peak.
    """
    oldest = np.max(data.covariates[:, 0], axis=1, where=data.deaths > 0, initial=0)
    peak = aging_rates.deceleration(found.parameters, covariance, oldest)
    unless_open = np.where(np.isnan(peak.lower + peak.upper), np.nan, 0)
    ages = np.array([80.0, 90.0])
    x = np.where(ages >= origin, ages - origin, np.nan)
    senescent = aging_rates.senescent_rate(found.parameters, x)
    return Shape(
        deceleration_age=origin + peak.peak + unless_open,
        deceleration_age_lower_95=origin + peak.lower + unless_open,
        deceleration_age_upper_95=origin + peak.upper + unless_open,
        rate_at_80=senescent[:, 0] + found.c,
        slowing_at_90=found.gamma * senescent[:, 1],
    )


def compare_laws(
    nested: dict[str, laws.LawFit],
    data: Likelihood,
    all_deaths: Floats,
    inherited: Sequence[verdict.Check] = (),
    of_old_age: verdict.Check = ("ok", False, None),
) -> dict[str, tuple[Estimates, Comparison]]:
    """The nested laws beside the full one, and Kannisto's too where the form is closed.

    `of_old_age` is the check `ends_early`. It falls on the laws with gamma, and on every test.
    """
    fits = dict(nested)
    if data.hazard is hazards.closed:
        fits["kannisto"] = laws.fit_kannisto_to(data)
    results = {}
    for law, fit in fits.items():
        size = int(laws.NESTED_LAWS[law].sum()) if law in nested else 2
        has_gamma = law in nested and laws.NESTED_LAWS[law][2]
        untested = "ok", of_old_age[1], "No test: the data cannot identify deceleration."
        own = [of_old_age] if has_gamma else [untested] * (law in nested)
        found = judge(fit, size, data, all_deaths, [*inherited, *own])
        p_value = np.full(len(all_deaths), np.nan)
        if law in nested and law != laws.FULL_LAW:
            is_tested = (ages_fitted(data) > 4) & np.isfinite(found.deviance)
            is_tested &= ~np.asarray(of_old_age[1])
            p_value[is_tested] = laws.p_value(nested, law)[is_tested]
        results[law] = found, Comparison(2 * size - 2 * found.log_likelihood, p_value)
    return results


def why_no_deceleration(found: Estimates, age: Floats) -> dict[str, Flags]:
    """Each reason for having no age of deceleration, and the fits to which it applies."""
    gamma, c = found.gamma, found.c
    return {
        "No age of deceleration: gamma is 0, so the aging rate never falls.": gamma == 0,
        "No age of deceleration: c is 0, so the aging rate never rises.": (gamma > 0) & (c == 0),
        "No age of deceleration: no peak of the aging rate can be told from chance.": (
            (gamma > 0) & (c > 0) & np.isnan(age)
        ),
    }


def with_remarks(found: Estimates, remarks: dict[str, Flags]) -> Texts:
    """Each fit's reason, followed by the remarks that apply to it if it has estimates."""
    reasons = found.reason.copy()
    for remark, applies in remarks.items():
        fits = np.flatnonzero(applies & np.isfinite(found.b))
        reasons[fits] = [f"{reason} {remark}" if reason else remark for reason in reasons[fits]]
    return reasons


@np.errstate(all="ignore")
def curve(found: Estimates, data: Likelihood, starts: Floats) -> tuple[Floats, Floats]:
    """The fitted rate of each cell, and the model's aging rate at the x in `starts`."""
    x, parameters = data.covariates[:, 0], found.parameters
    a, b, gamma, c = parameters.T[:, :, None]
    if data.hazard is hazards.closed:
        theta = np.c_[np.log(a), b, gamma * a, c]
        senescent = selecting = aging_rates.senescent_rate(parameters, starts)
    else:
        log_s = np.where(data.exposure > 0, data.covariates[:, 1], np.nan)
        theta = np.c_[np.log(a), b, gamma, c]
        selecting = -np.diff(log_s, prepend=np.nan) / np.diff(x, prepend=np.nan)
        senescent = a * np.exp(b * starts + gamma * (log_s + selecting * (x - starts)))
    lar = aging_rates.model_lar(parameters, senescent, selecting)
    return np.where(data.exposure > 0, data.expand(theta).rate, np.nan), lar


def _boundary(on_bound: Flags) -> Texts:
    code = on_bound[:, 2:3].any(axis=1) + 2 * on_bound[:, 3:].any(axis=1)
    return np.array([None, "gamma", "c", "gamma, c"], dtype=object)[code]
