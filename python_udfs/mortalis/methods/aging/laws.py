"""Fits of the gamma-Gompertz-Makeham law, of the laws nested in it, and of Kannisto's.

Counts are (fit, cell) arrays. A cell with a missing value or no exposure has no weight.
"""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.aging import hazards
from mortalis.methods.aging.likelihood import (
    Averaging,
    Hazard,
    Likelihood,
    Maximum,
    covariance,
    maximise,
)
from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.numerics.special import chdtrc, expit

MIN_DEATHS = 30
MAX_B = 0.3  # the hazard would double in 2.3 years

FULL_LAW = "gamma_gompertz_makeham"
# Which of a, b, gamma and c each law estimates.
NESTED_LAWS = {
    "gompertz": np.array([True, True, False, False]),
    "makeham": np.array([True, True, False, True]),
    "gamma_gompertz": np.array([True, True, True, False]),
    FULL_LAW: np.array([True, True, True, True]),
}
# The bounds on ln a and b lie far outside human mortality; they end a search that runs away.
LOWER = np.array([-40.0, 1e-3, 0.0, 0.0])
UPPER = np.array([10.0, 1.0, np.inf, np.inf])


@dataclass(frozen=True)
class LawFit:
    """Estimates of a, b and, in the Gompertz family, gamma and c: one row for each fit."""

    estimates: Floats  # (fit, parameter)
    std_errors: Floats  # from the observed information; NaN for a parameter on a bound
    covariance: Floats  # inverse expected information, with the parameters on a bound set free
    on_bound: Flags  # (fit, parameter)
    log_likelihood: Floats
    deviance: Floats
    converged: Flags


def counts(
    hazard: Hazard,
    deaths: Floats,
    exposure: Floats,
    *covariates: Floats,
    averaging: Averaging | None = None,
) -> Likelihood:
    """The likelihood of those cells that have exposure and no missing value."""
    stacked = np.stack([np.broadcast_to(values, deaths.shape) for values in covariates], axis=1)
    usable = (exposure > 0) & (deaths >= 0) & np.isfinite(stacked).all(axis=1)
    return Likelihood(
        hazard,
        np.where(usable[:, None], stacked, 0.0),
        np.where(usable, deaths, 0.0),
        np.where(usable, exposure, 0.0),
        averaging,
    )


def fit_kannisto(x: Floats, deaths: Floats, exposure: Floats) -> LawFit:
    """Kannisto's law by Poisson likelihood. `x` is one row of ages from the origin, or one a fit.

    Where rates do not rise with age, b ends on its lower bound.
    """
    return fit_kannisto_to(counts(hazards.kannisto, deaths, exposure, x))


def fit_kannisto_to(data: Likelihood) -> LawFit:
    """Kannisto's law on the cells of `data`, whatever its own hazard is."""
    return summarise(data, climb_kannisto(data), np.array([True, True]))


def climb_kannisto(data: Likelihood) -> Maximum:
    """The maximum alone, in ln a and b."""
    data = replace(data, hazard=hazards.kannisto)
    return maximise(data, log_linear_start(data)[:, :2], LOWER[:2], UPPER[:2])


def kannisto_rates(fit: LawFit, x: Floats) -> Floats:
    """The fitted hazard a e^(bx) / (1 + a e^(bx)), as (fit, cell)."""
    return expit(np.log(fit.estimates[:, :1]) + fit.estimates[:, 1:] * x)


def fit_nested_laws(data: Likelihood) -> dict[str, LawFit]:
    """Each of `NESTED_LAWS`, under the hazard `closed` or `survivorship`."""
    found = climb_nested_laws(data)
    return {law: summarise(data, found[law], free) for law, free in NESTED_LAWS.items()}


def climb_nested_laws(data: Likelihood) -> dict[str, Maximum]:
    """The maximum of each of `NESTED_LAWS`.

    Each law starts from the maxima of those nested in it, so its likelihood is never below theirs.
    The full law also starts from a steep curve, since its likelihood can have a second peak there.
    """

    count = len(data.deaths)

    def climb(starts: dict[str, Floats]) -> list[Maximum]:
        upper = np.where([NESTED_LAWS[law] for law in starts], UPPER, 0).repeat(count, axis=0)
        found = maximise(data, np.concatenate([*starts.values()]), LOWER, upper)
        return [found[at * count : (at + 1) * count] for at in range(len(starts))]

    (gompertz,) = climb({"gompertz": log_linear_start(data)})
    start = gompertz.parameters
    makeham, gamma_gompertz, steep = climb(
        {"makeham": start, "gamma_gompertz": start, FULL_LAW: _steep_start(data, start)}
    )
    (full,) = climb({FULL_LAW: makeham.or_better(gamma_gompertz).parameters})
    maxima = gompertz, makeham, gamma_gompertz, full.or_better(steep)
    return dict(zip(NESTED_LAWS, maxima, strict=True))


@np.errstate(all="ignore")
def p_value(fits: dict[str, LawFit], law: str) -> Floats:
    """The likelihood-ratio test of a nested `law` against the full one.

    Gamma and c cannot be negative, so the statistic is a mixture of chi-squares with 0, 1 and 2
    degrees of freedom, weighted by the correlation of the two (Self and Liang 1987). The third part
    is there when both are tested, or when the one not tested cannot itself be told from zero.
    """
    null, full = fits[law], fits[FULL_LAW]
    statistic = null.deviance - full.deviance
    cov = full.covariance
    correlation = np.nan_to_num(cov[:, 2, 3] / np.sqrt(cov[:, 2, 2] * cov[:, 3, 3]), nan=1)
    angle = np.arcsin(np.clip(correlation, -1, 1)) / (2 * np.pi)
    is_near_bound = fits["gompertz"].deviance - null.deviance < 4
    both = 0.25 + angle if law == "gompertz" else is_near_bound * np.maximum(angle, 0)
    return np.where(statistic < 1e-7, 1, chdtrc(1, statistic) / 2 + both * chdtrc(2, statistic))


def natural(theta: Floats) -> Floats:
    """a, b, gamma and c from the parameters of the hazard `closed`."""
    log_a, b, g, c = theta.T
    return np.stack([np.exp(log_a), b, g / np.exp(log_a), c], axis=1)


@np.errstate(all="ignore")
def summarise(data: Likelihood, found: Maximum, estimated: Flags) -> LawFit:
    """A maximum on the scale of a, b, gamma and c."""
    theta = found.parameters
    size = theta.shape[1]
    on_bound = estimated & ((theta <= LOWER[:size]) | (theta >= UPPER[:size]))
    estimates, jacobian = theta.copy(), np.tile(np.eye(size), (len(theta), 1, 1))
    estimates[:, 0] = jacobian[:, 0, 0] = np.exp(theta[:, 0])
    if data.hazard is hazards.closed and size > 2:
        estimates[:, 2] /= estimates[:, 0]
        jacobian[:, 2, 0], jacobian[:, 2, 2] = -estimates[:, 2], 1 / estimates[:, 0]

    def rescaled(information: Floats, free: Flags) -> Floats:
        return jacobian @ covariance(information, free) @ jacobian.swapaxes(1, 2)

    free = estimated & ~on_bound
    variances = rescaled(found.observed, free).diagonal(axis1=1, axis2=2)
    return LawFit(
        estimates=estimates,
        std_errors=np.sqrt(np.where(free, variances, np.nan)),
        covariance=rescaled(found.expected, free | on_bound),
        on_bound=on_bound,
        log_likelihood=data.saturated() - found.deviance / 2,
        deviance=found.deviance,
        converged=found.converged,
    )


@np.errstate(all="ignore")
def log_linear_start(data: Likelihood) -> Floats:
    """Gompertz parameters from a regression of log rates on age, weighted by deaths."""
    x, deaths = data.covariates[:, 0], data.deaths
    centred = x - (np.vecdot(deaths, x) / deaths.sum(axis=1))[:, None]
    log_rate = np.log(np.where(deaths > 0, deaths / data.exposure, 1))
    slope = np.vecdot(deaths * centred, log_rate) / np.vecdot(deaths * centred, centred)
    b = np.clip(np.nan_to_num(slope, nan=0.1), 0.01, 0.3)
    log_a = np.log(deaths.sum(axis=1) / np.vecdot(data.exposure, np.exp(b[:, None] * x)))
    return np.stack([log_a, b, 0 * b, 0 * b], axis=1)


@np.errstate(all="ignore")
def _steep_start(data: Likelihood, gompertz: Floats) -> Floats:
    """A curve of twice the Gompertz slope, on a high floor, that levels off at the oldest ages."""
    log_a, b = gompertz[:, 0], gompertz[:, 1]
    x = data.covariates[:, 0]
    oldest = x.max(axis=1)
    if data.hazard is hazards.closed:
        frailty = b * np.exp(-b * oldest) / 3
    else:
        frailty = np.nan_to_num(b * oldest / -data.covariates[:, 1].min(axis=1) / 2, posinf=0)
    return np.stack([log_a - np.log(3), 2 * b, frailty, np.exp(log_a) * 2 / 3], axis=1)
