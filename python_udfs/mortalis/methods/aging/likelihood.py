"""One engine for every parametric law of mortality: Poisson maximum likelihood within bounds.

Deaths are Poisson(exposure * hazard) (Brillinger 1986). Many independent fits advance together,
one to a row, by Newton's method with Levenberg-Marquardt damping and an active set for the bounds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.special import gammaln, xlogy

MAX_ITERATIONS = 80


@dataclass(frozen=True)
class Expansion:
    """A hazard and its derivatives by the parameters."""

    rate: Floats  # (fit, cell)
    jacobian: Floats  # (fit, parameter, cell)
    curvature: Callable[[Floats], Floats]  # sums the cells' Hessians with the given weights


# Takes parameters (fit, parameter) and covariates (fit, covariate, cell).
Hazard = Callable[[Floats, Floats], Expansion]


@dataclass(frozen=True)
class Averaging:
    """The nodes over which a hazard is averaged to give each cell's rate."""

    covariates: Floats  # (fit, covariate, node)
    weights: Floats  # (fit, node), summing to 1 in each cell
    cell: Ints  # (node,), ascending


@dataclass(frozen=True)
class Likelihood:
    """Counts (fit, cell) under a hazard. A cell without exposure has no deaths and no weight.

    A cell's rate is the hazard at its `covariates`, unless there is an `averaging`.
    """

    hazard: Hazard
    covariates: Floats
    deaths: Floats
    exposure: Floats
    averaging: Averaging | None = None

    def expand(self, theta: Floats, fits: slice | Ints = slice(None)) -> Expansion:
        """The rates of the cells of `fits`, and their derivatives."""
        if self.averaging is None:
            return self.hazard(theta, self.covariates[fits])
        weights, cell = self.averaging.weights[fits], self.averaging.cell
        starts = np.flatnonzero(np.diff(cell, prepend=-1))
        nodes = self.hazard(theta, self.averaging.covariates[fits])
        return Expansion(
            np.add.reduceat(nodes.rate * weights, starts, axis=1),
            np.add.reduceat(nodes.jacobian * weights[:, None], starts, axis=2),
            lambda by_cell: nodes.curvature(by_cell[:, cell] * weights),
        )

    def saturated(self) -> Floats:
        """The log-likelihood of a perfect fit, its constant included."""
        deaths = self.deaths
        return (xlogy(deaths, deaths) - deaths - gammaln(deaths + 1)).sum(axis=1)


@dataclass(frozen=True)
class Maximum:
    """Where each fit ended."""

    parameters: Floats  # (fit, parameter)
    deviance: Floats
    converged: Flags
    score: Floats  # (fit, parameter)
    observed: Floats  # information (fit, parameter, parameter)
    expected: Floats

    def or_better(self, other: "Maximum") -> "Maximum":
        """Fit by fit, `other` where it is clearly the higher maximum."""
        is_better = other.deviance < self.deviance - 1e-7
        chosen = {name: values.copy() for name, values in vars(self).items()}
        for name, values in vars(other).items():
            chosen[name][is_better] = values[is_better]
        return Maximum(**chosen)


@np.errstate(all="ignore")
def maximise(likelihood: Likelihood, start: Floats, lower: Floats, upper: Floats) -> Maximum:
    """Climbs from `start` to a maximum within the bounds. Equal bounds hold a parameter fixed."""
    lower, upper = np.broadcast_to(lower, start.shape), np.broadcast_to(upper, start.shape)
    theta = np.clip(start, lower, upper)
    deviance, score, observed, expected = _evaluate(likelihood, theta, slice(None))
    tolerance = 1e-9 + 1e-14 * likelihood.deaths.sum(axis=1)  # above the deviance's rounding
    damping = np.zeros(len(theta))
    converged = np.zeros(len(theta), dtype=bool)
    live = np.flatnonzero(np.isfinite(deviance))

    for _ in range(MAX_ITERATIONS):
        here, low, high = theta[live], lower[live], upper[live]
        sides = (here <= low, here >= high)
        step = _step(score[live], observed[live], expected[live], damping[live], *sides)
        trial = _advance(here, step, low, high)

        is_done = ((score[live] * step).sum(axis=1) < tolerance[live]) & (damping[live] < 1e-3)
        converged[live[is_done]] = True
        theta[live[is_done]] = trial[is_done]
        goes_on = ~is_done & (damping[live] < 1e8)
        live, trial = live[goes_on], trial[goes_on]
        if not live.size:
            break

        found = _evaluate(likelihood, trial, live)
        is_uphill = found[0] <= deviance[live] + tolerance[live]
        moved = live[is_uphill]
        for kept, new in zip(
            (theta, deviance, score, observed, expected), (trial, *found), strict=True
        ):
            kept[moved] = new[is_uphill]
        damping[live] = np.where(is_uphill, damping[live] / 5, np.maximum(damping[live] * 6, 1e-4))

    deviance[np.isnan(deviance)] = np.inf
    return Maximum(theta, deviance, converged, score, observed, expected)


@np.errstate(all="ignore")
def covariance(information: Floats, free: Flags) -> Floats:
    """The inverse information of the `free` parameters: 0 for the rest, NaN if it is singular."""
    return _solve(information, free[:, :, None] * np.eye(free.shape[1]), free)


def _evaluate(
    likelihood: Likelihood, theta: Floats, fits: slice | Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    """Deviance, score, and observed and expected information."""
    deaths, exposure = likelihood.deaths[fits], likelihood.exposure[fits]
    hazard = likelihood.expand(theta, fits)
    rate, jacobian = hazard.rate, hazard.jacobian
    fitted = exposure * rate
    log_ratio = np.log(np.where(deaths > 0, deaths / fitted, 1))
    residual = deaths / rate - exposure
    transposed = jacobian.swapaxes(1, 2)
    return (
        2 * (deaths * log_ratio + (fitted - deaths)).sum(axis=1),
        (jacobian @ residual[:, :, None])[:, :, 0],
        jacobian * (deaths / rate**2)[:, None] @ transposed - hazard.curvature(residual),
        jacobian * (exposure / rate)[:, None] @ transposed,
    )


def _step(
    score: Floats,
    observed: Floats,
    expected: Floats,
    damping: Floats,
    at_lower: Flags,
    at_upper: Flags,
) -> Floats:
    """A Newton step, or a scoring step where the likelihood is not concave, that stays feasible."""
    ridge = (damping[:, None, None] + 1e-11) * expected * np.eye(score.shape[1])
    free = ~(at_lower & (score <= 0) | at_upper & (score >= 0))
    step = np.empty_like(score)
    fits = np.arange(len(score))
    while fits.size:
        pull = (score * free)[:, :, None]
        step[fits] = _solve((observed + ridge)[fits], pull[fits], free[fits])[:, :, 0]
        bent = fits[np.isnan(step[fits, 0])]
        if bent.size:
            step[bent] = _solve((expected + ridge)[bent], pull[bent], free[bent])[:, :, 0]
        blocked = free & (at_lower & (step < 0) | at_upper & (step > 0))
        free &= ~blocked
        fits = np.flatnonzero(blocked.any(axis=1))
    return step


def _advance(theta: Floats, step: Floats, lower: Floats, upper: Floats) -> Floats:
    """Follows `step` as far as the first bound, and lands on that bound exactly."""
    bound = np.where(step < 0, lower, upper)
    reach = np.where(step == 0, np.inf, (bound - theta) / step)
    length = np.minimum(reach.min(axis=1, keepdims=True), 1)
    return np.where(reach <= length, bound, theta + length * step)


def _solve(matrices: Floats, right: Floats, free: Flags) -> Floats:
    """Solves symmetric systems in their `free` rows; NaN where one is not positive definite.

    This is Gauss-Jordan elimination across the batch, since LAPACK's stops at the first failure.
    """
    size = free.shape[1]
    reduced = np.where(free[:, :, None] & free[:, None, :], matrices, np.eye(size))
    work = np.concatenate([reduced, right], axis=2).transpose(1, 2, 0).copy()
    for k in range(size):
        pivot = work[k, k]
        row = work[k] / np.where(pivot > 1e-14 * np.abs(reduced[:, k, k]), pivot, np.nan)
        work -= work[:, k, None] * row
        work[k] = row
    return work[:, size:].transpose(2, 0, 1)
