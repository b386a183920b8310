"""One engine for every parametric law of mortality: Poisson maximum likelihood within bounds.

Deaths are Poisson(exposure * hazard) (Brillinger 1986). Many independent fits advance together,
one to a row, by Newton's method with Levenberg-Marquardt damping and an active set for the bounds.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.sorting import starts_run
from mortalis.methods.numerics.special import gammaln, xlogy

MAX_ITERATIONS = 80
_BLOCK = 12_000  # cells whose working arrays fit the processor's cache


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

    @cached_property
    def _layout(self) -> tuple[int, Ints]:
        """How many leading cells have one node, and where each later cell's nodes start."""
        starts = starts_run(self.cell).nonzero()[0]
        plain = int(np.sum(self.cell == np.arange(len(self.cell)))) - 1
        return plain, starts[plain:] - plain

    def mean(self, values: Floats, weights: Floats) -> Floats:
        """Values at the nodes, on the last axis, as those of the cells."""
        plain, starts = self._layout
        wide = np.add.reduceat(values[..., plain:] * weights[..., plain:], starts, axis=-1)
        return np.concatenate([values[..., :plain], wide], axis=-1) if plain else wide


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
        averaging, weights = self.averaging, self.averaging.weights[fits]
        nodes = self.hazard(theta, averaging.covariates[fits])
        return Expansion(
            averaging.mean(nodes.rate, weights),
            averaging.mean(nodes.jacobian, weights[:, None]),
            lambda by_cell: nodes.curvature(by_cell.take(averaging.cell, axis=1) * weights),
        )

    def saturated(self) -> Floats:
        """The log-likelihood of a perfect fit, its constant included."""
        return self._saturated

    @cached_property
    def _saturated(self) -> Floats:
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

    def __getitem__(self, fits: slice) -> "Maximum":
        return Maximum(**{name: values[fits] for name, values in vars(self).items()})

    def or_better(self, other: "Maximum") -> "Maximum":
        """Fit by fit, `other` where it is clearly the higher maximum."""
        is_better = other.deviance < self.deviance - 1e-7
        chosen = {name: values.copy() for name, values in vars(self).items()}
        for name, values in vars(other).items():
            chosen[name][is_better] = values[is_better]
        return Maximum(**chosen)


@np.errstate(all="ignore")
def maximise(likelihood: Likelihood, start: Floats, lower: Floats, upper: Floats) -> Maximum:
    """Climbs from `start` to a maximum within the bounds. Equal bounds hold a parameter fixed.

    `start` may hold several rounds of the fits, one after the other, which then climb together.
    """
    # Arrays have the climbs on their last axis here, where NumPy is quickest.
    lower, upper = (np.broadcast_to(bound, start.shape).T.copy() for bound in (lower, upper))
    theta = np.clip(start.T, lower, upper, order="C")
    fits = np.arange(len(start)) % len(likelihood.deaths)
    ended = theta, *_evaluate(likelihood, theta, fits)
    converged = np.zeros(len(start), dtype=bool)

    live = np.flatnonzero(np.isfinite(ended[1]))
    theta, deviance, derivatives, lower, upper = (v.take(live, -1) for v in (*ended, lower, upper))
    tolerance = 1e-9 + 1e-14 * likelihood.deaths.sum(axis=1)[fits[live]]  # above the rounding
    damping = np.zeros(len(live))

    def record(which: Ints | slice) -> None:
        for result, values in zip(ended, (theta, deviance, derivatives), strict=True):
            result[..., live[which]] = values[..., which]

    for _ in range(MAX_ITERATIONS):
        step = _step(derivatives, damping, theta <= lower, theta >= upper)
        trial = _advance(theta, step, lower, upper)
        is_done = ((derivatives[0] * step).sum(axis=0) < tolerance) & (damping < 1e-3)
        if (has_ended := is_done | (damping >= 1e8)).any():
            converged[live], theta = is_done, np.where(is_done, trial, theta)
            record(has_ended.nonzero()[0])
            going = (~has_ended).nonzero()[0]
            live, theta, deviance, derivatives, lower, upper, tolerance, damping, trial = (
                v.take(going, -1)
                for v in (
                    live,
                    theta,
                    deviance,
                    derivatives,
                    lower,
                    upper,
                    tolerance,
                    damping,
                    trial,
                )
            )
        if not live.size:
            break

        found = trial, *_evaluate(likelihood, trial, fits[live])
        is_uphill = found[1] <= deviance + tolerance
        theta, deviance, derivatives = (
            new if is_uphill.all() else np.where(is_uphill, new, old)
            for new, old in zip(found, (theta, deviance, derivatives), strict=True)
        )
        damping = np.where(is_uphill, damping / 5, np.maximum(damping * 6, 1e-4))
    record(slice(None))

    theta, deviance, derivatives = ended
    deviance[np.isnan(deviance)] = np.inf
    observed, expected = np.split(derivatives[1:].transpose(2, 0, 1), 2, axis=1)
    return Maximum(theta.T, deviance, converged, derivatives[0].T, observed, expected)


@np.errstate(all="ignore")
def covariance(information: Floats, free: Flags) -> Floats:
    """The inverse information of the `free` parameters: 0 for the rest, NaN if it is singular."""
    is_free = free.T.copy()
    identity = np.eye(len(is_free))[..., None] * is_free
    return _solve(information.transpose(1, 2, 0), identity, is_free).transpose(2, 0, 1).copy()


def _evaluate(likelihood: Likelihood, theta: Floats, fits: Ints) -> tuple[Floats, Floats]:
    """The deviance, and its derivatives as (row, parameter, climb).

    Their rows are the score, then the observed information, then the expected information.
    """
    size = len(theta)
    deviance, derivatives = np.empty(len(fits)), np.empty((1 + 2 * size, size, len(fits)))
    nodes = (likelihood.averaging or likelihood).covariates.shape[-1]
    count = max(_BLOCK // max(nodes, 1), 1)
    for start in range(0, len(fits), count):
        block = slice(start, start + count)
        deaths, exposure = (
            v.take(fits[block], 0) for v in (likelihood.deaths, likelihood.exposure)
        )
        hazard = likelihood.expand(theta[:, block].T, fits[block])
        fitted, inverse = exposure * hazard.rate, 1 / hazard.rate
        log_ratio = np.log(np.where(deaths > 0, deaths / fitted, 1))
        deviance[block] = 2 * (deaths * log_ratio + (fitted - deaths)).sum(axis=1)

        jacobian, implied = hazard.jacobian.swapaxes(0, 1), deaths * inverse
        weighted = np.empty((1 + 2 * size, *deaths.shape))
        np.subtract(implied, exposure, out=weighted[0])
        np.multiply(jacobian, implied * inverse, out=weighted[1 : 1 + size])
        np.multiply(jacobian, exposure * inverse, out=weighted[1 + size :])
        derivatives[..., block] = (weighted.swapaxes(0, 1) @ hazard.jacobian.mT).transpose(1, 2, 0)
        derivatives[1 : 1 + size, :, block] -= hazard.curvature(weighted[0]).transpose(1, 2, 0)
    return deviance, derivatives


def _step(derivatives: Floats, damping: Floats, at_lower: Flags, at_upper: Flags) -> Floats:
    """A Newton step, or a scoring step where the likelihood is not concave, that stays feasible."""
    score = derivatives[0]
    information = derivatives[1:].reshape(2, len(score), *score.shape).copy()
    diagonals = np.einsum("kiin->kin", information)
    diagonals += (damping + 1e-11) * diagonals[1]
    free = ~(at_lower & (score <= 0) | at_upper & (score >= 0))
    return _feasible_step(information, score, free, at_lower, at_upper)


def _feasible_step(
    information: Floats, score: Floats, free: Flags, at_lower: Flags, at_upper: Flags
) -> Floats:
    """A parameter that the step would push beyond its bound is held, and the rest solved again."""
    pull = (score * free)[:, None]
    step = _solve(information[0], pull, free)[:, 0]
    if (bent := np.flatnonzero(np.isnan(step[0]))).size:
        expected = information[1].take(bent, -1)
        step[:, bent] = _solve(expected, pull.take(bent, -1), free.take(bent, -1))[:, 0]
    is_blocked = free & (at_lower & (step < 0) | at_upper & (step > 0))
    if (again := np.flatnonzero(is_blocked.any(axis=0))).size:
        given: list[Any] = [information, score, free & ~is_blocked, at_lower, at_upper]
        step[:, again] = _feasible_step(*(values.take(again, -1) for values in given))
    return step


def _advance(theta: Floats, step: Floats, lower: Floats, upper: Floats) -> Floats:
    """Follows `step` as far as the first bound, and lands on that bound exactly."""
    bound = np.where(step < 0, lower, upper)
    reach = np.where(step == 0, np.inf, (bound - theta) / step)
    length = reach.min(axis=0, initial=1)
    return np.where(reach <= length, bound, theta + length * step)


def _solve(matrices: Floats, right: Floats, free: Flags) -> Floats:
    """Solves symmetric systems in their `free` rows; NaN where one is not positive definite.

    This is Gauss-Jordan elimination across the last axis, as LAPACK's stops at the first failure.
    """
    size = len(free)
    work = np.empty((size, size + right.shape[1], free.shape[1]))
    work[:, :size], work[:, size:] = np.where(free[:, None] & free, matrices, 0), right
    pivots = np.einsum("iin->in", work[:, :size])
    pivots += ~free
    least = 1e-14 * np.abs(pivots)
    for k in range(size):
        row = work[k, k + 1 :] / pivots[k]
        work[:, k + 1 :] -= work[:, k, None] * row
        work[k, k + 1 :] = row
    return np.where((pivots > least).all(axis=0), work[:, size:], np.nan)
