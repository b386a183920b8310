"""Damped Newton steps on the exact Hessian (Levenberg and Marquardt)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial import likelihood, priors
from mortalis.methods.forecasting.multinomial.curvature import Curvature
from mortalis.methods.forecasting.multinomial.design import Design
from mortalis.methods.forecasting.multinomial.likelihood import Counts

STIFFNESS = 100.0  # of the constraints, relative to the information in the data
LEAST_DAMPING, FIRST_DAMPING, MOST_DAMPING = 1e-12, 1e-3, 1e8


def age_weights(design: Design, counts: Counts) -> Floats:
    """(component, age): the deaths on which a loading rests, and one more."""
    return design.gather(counts.deaths.sum(axis=-1)) + 1


def normalised(design: Design, counts: Counts, theta: Floats) -> Floats:
    """The same log odds, with indices of mean 0 and loadings of weighted root mean square 1."""
    alpha, loadings, indices = design.split(theta)
    level = indices.mean(axis=-1, keepdims=True)
    weights = age_weights(design, counts)
    size = np.sqrt(np.sum(weights * loadings**2, axis=-1) / weights.sum(axis=-1))[..., None]
    alpha = design.log_odds(alpha, loadings, level)[..., 0]
    return design.join(alpha, loadings / size, (indices - level) * size)


@dataclass(frozen=True)
class Objective:
    """Minus the log posterior, given the priors' scales.

    The likelihood is blind to each component's scale and level. Stiff penalties hold those two
    where they are at `anchor`, so that no solver or sampler needs to know of constraints.
    """

    design: Design
    counts: Counts
    scales: priors.Scales
    anchor: Floats

    @cached_property
    def constraints(self) -> Floats:
        """(component, 2, age and year): the penalty is half the square of these times a move."""
        design = self.design
        _, loadings, indices = design.split(self.anchor)
        weights = age_weights(design, self.counts)
        total = weights.sum(axis=1, keepdims=True)
        rows = np.zeros((design.components, 2, design.ages + design.years))
        reach = np.sqrt(1 + np.mean(indices**2, axis=1, keepdims=True))
        rows[:, 0, : design.ages] = weights * loadings / total * reach
        rows[:, 1, design.ages :] = 1 / design.years
        return rows * np.sqrt(STIFFNESS * total)[:, None]

    @cached_property
    def precisions(self) -> Floats:
        return priors.precisions(self.design, priors.Steps.between(self.counts.years), self.scales)

    def value(self, theta: Floats) -> float:
        log_odds = self.design.log_odds(*self.design.split(theta))
        return self.counts.deviance(log_odds) / 2 + self.penalty(theta)[0]

    def gradient(self, theta: Floats) -> Floats:
        excess = self.counts.deaths - self.counts.at_risk * self.probabilities(theta)
        return self.penalty(theta)[1] - likelihood.score(self.design, theta, excess)

    def hessians(self, theta: Floats) -> tuple[list[Floats], Floats]:
        """Each member's part of the Hessian, and the diagonal that the likelihood gives it."""
        design = self.design
        cut, width = design.causes * design.ages, design.ages + design.years
        blocks = self.precisions + self.constraints.swapaxes(1, 2) @ self.constraints
        blocks /= np.bincount(design.slots.ravel())[:, None, None]
        matrices, diagonal = [], np.zeros(design.size)
        for member, q in enumerate(self.probabilities(theta)):
            matrix = likelihood.information(design, self.counts, theta, member, q)
            diagonal[design.places[member]] += matrix.diagonal()
            matrix[np.diag_indices(cut)] += np.repeat(self.scales.alpha[member] ** -2, design.ages)
            for slot, component in enumerate(design.slots[member]):
                span = slice(cut + slot * width, cut + (slot + 1) * width)
                matrix[span, span] += blocks[component]
            matrices.append(matrix)
        return matrices, diagonal

    def probabilities(self, theta: Floats) -> Floats:
        return self.counts.probabilities(self.design.log_odds(*self.design.split(theta)))

    def penalty(self, theta: Floats) -> tuple[float, Floats]:
        """Minus the log prior, with the constraints, and its gradient."""
        alpha = self.design.split(theta)[0]
        components = theta[alpha.size :].reshape(self.design.components, -1, 1)
        strain = self.constraints @ (
            components - self.anchor[alpha.size :].reshape(components.shape)
        )
        pull = np.r_[
            (alpha / self.scales.alpha[..., None] ** 2).ravel(),
            (self.precisions @ components).ravel(),
        ]
        value = (pull @ theta + np.vdot(strain, strain)) / 2
        pull[alpha.size :] += (self.constraints.swapaxes(1, 2) @ strain).ravel()
        return float(value), pull


@dataclass(frozen=True)
class Step:
    """Where a step ended, what it gained, the factor that it used, and the damping to try next."""

    theta: Floats
    gain: float
    curvature: Curvature
    damping: float


def step(objective: Objective, theta: Floats, damping: float) -> Step:
    """One step from `theta`, with the damping raised until the objective does not rise."""
    matrices, diagonal = objective.hessians(theta)
    value, gradient = objective.value(theta), objective.gradient(theta)
    while True:
        try:
            curvature = Curvature(objective.design, matrices, damping * (diagonal + 1))
        except np.linalg.LinAlgError:
            if damping > MOST_DAMPING:
                raise
        else:
            move = -curvature.solve(gradient)
            move -= curvature.solve(_bend(objective, theta, move))
            gain = value - objective.value(theta + move)
            if gain >= 0:
                return Step(theta + move, gain, curvature, max(damping / 4, LEAST_DAMPING))
            if gain > -1e-7 or damping > MOST_DAMPING:  # nothing is left but rounding error
                return Step(theta, 0.0, curvature, damping)
        damping *= 5


def _bend(objective: Objective, theta: Floats, move: Floats) -> Floats:
    """The gradient that arises because loadings and indices move at once.

    Cancelling it lets a step follow a curved ridge: geodesic acceleration (Transtrum and Sethna).
    """
    design, counts = objective.design, objective.counts
    second_order = design.products(*design.split(move)[1:], design.slots)
    q = objective.probabilities(theta)
    change = counts.at_risk * q * (second_order - np.sum(q * second_order, axis=1, keepdims=True))
    return likelihood.score(design, theta, change)
