"""The maximum of the likelihood, and the mode of the posterior."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial import newton, priors
from mortalis.methods.forecasting.multinomial.curvature import Root
from mortalis.methods.forecasting.multinomial.design import Design, Term
from mortalis.methods.forecasting.multinomial.likelihood import Counts
from mortalis.methods.forecasting.multinomial.newton import Objective

MOST_STEPS = 300
MOST_ROUNDS = 60
TOLERANCE = 1e-4  # of a step's gain in log-likelihood, for every thousand cells
MOST_FOR_TWO_STARTS = 3000  # parameters
SCALE_TOLERANCE = 0.02  # of the relative change in the priors' scales
LARGEST_INDEX = 10.0  # in log odds; a term moves so far only where another cancels it
HELD_DRIFT = 0.1  # a year, in log odds: several times any cause's usual trend


@dataclass(frozen=True)
class Estimate:
    """The minimum of an objective."""

    objective: Objective
    theta: Floats
    steps: int
    is_converged: bool

    @property
    def design(self) -> Design:
        return self.objective.design

    @property
    def counts(self) -> Counts:
        return self.objective.counts

    @cached_property
    def log_odds(self) -> Floats:
        return self.design.log_odds(*self.design.split(self.theta))

    @property
    def deviance(self) -> float:
        return self.counts.deviance(self.log_odds)

    @property
    def has_run_away(self) -> bool:
        """Whether terms have grown out of all proportion while they cancel one another."""
        indices = self.design.split(newton.normalised(self.design, self.counts, self.theta))[2]
        return len(self.design.terms) > 1 and bool(np.abs(indices).max() > LARGEST_INDEX)

    @cached_property
    def root(self) -> Root:
        """The root of the inverse Hessian, damped only if it is not positive definite."""
        return newton.step(self.objective, self.theta, newton.LEAST_DAMPING).curvature.root()


def maximum_likelihood(design: Design, counts: Counts) -> Estimate:
    """The better of two starts, own terms first or shared ones; a large model tries one only."""
    orders = [design.terms]
    if len(design.terms) > 1 and design.size <= MOST_FOR_TWO_STARTS:
        orders.append(design.terms[::-1])
    starts = (_start(design, counts, order) for order in orders)
    scales = priors.Scales.vague(design)
    estimates = [
        _descend(Objective(design, counts, scales, start), follows=True) for start in starts
    ]
    return min(estimates, key=lambda estimate: estimate.deviance)


def posterior_mode(design: Design, counts: Counts) -> Estimate:
    """The mode under the thesis's priors, with their scales by empirical Bayes.

    Terms that grow without bound while they cancel one another have large innovations, and the
    priors penalise those. Newton steps alternate with EM steps for the scales. Straight
    trends escape that penalty, so a fit in which those run away is made again with drifts held.
    """
    free = _mode(design, counts, np.inf)
    return _mode(design, counts, HELD_DRIFT) if free.has_run_away else free


def _mode(design: Design, counts: Counts, drift: float) -> Estimate:
    theta = _start(design, counts, design.terms[::-1])
    steps = priors.Steps.between(counts.years)
    scales = replace(
        priors.Scales.constant(design, alpha=10.0, loading=1.0, index=0.05), drift=drift
    )
    damping = newton.FIRST_DAMPING
    for _ in range(MOST_ROUNDS):
        step = newton.step(Objective(design, counts, scales, theta), theta, damping)
        theta, damping = newton.normalised(design, counts, step.theta), step.damping
        before, scales = scales, priors.estimate_scales(design, steps, theta, step.curvature.root())
        scales = replace(scales, drift=drift)
        ratios = np.r_[scales.loading / before.loading, scales.index / before.index]
        if np.abs(np.log(ratios)).max() < SCALE_TOLERANCE:
            break
    return _descend(Objective(design, counts, scales, theta), follows=False)


def _descend(objective: Objective, follows: bool) -> Estimate:
    """Newton steps from the anchor. If it `follows`, loadings can turn as far as they like."""
    theta, damping, count = objective.anchor, newton.FIRST_DAMPING, 0
    is_converged = False
    while count < MOST_STEPS and not is_converged:
        step = newton.step(objective, theta, damping)
        theta, damping, count = step.theta, step.damping, count + 1
        is_converged = step.gain < TOLERANCE * (1 + objective.counts.deaths.size / 1000)
        if follows:
            theta = newton.normalised(objective.design, objective.counts, theta)
            objective = replace(objective, anchor=theta)
    return Estimate(objective, theta, count, is_converged)


def _start(design: Design, counts: Counts, order: Iterable[Term]) -> Floats:
    """Each term in turn, by SVD of what is left of the empirical log odds, weighted by age."""
    deaths = np.sum(counts.deaths, axis=-1, keepdims=True) + 0.5
    odds = deaths / (np.sum(counts.survivors * counts.in_use, axis=-1, keepdims=True) + 1)
    alpha = np.log(odds[..., 0])
    empirical = np.log((counts.deaths + 0.5) / (counts.survivors * odds + 0.5))
    weights = np.sqrt(design.gather(deaths))
    loadings = np.zeros((design.components, design.ages))
    indices = np.zeros((design.components, design.years))
    for term in order:
        rest = (empirical - design.products(loadings, indices, design.slots)) * counts.observed
        rest -= rest.mean(axis=-1, keepdims=True)
        left, sizes, right = np.linalg.svd(design.gather(deaths * rest) / weights, False)
        chosen = np.array([other == term for other in design.component_terms])
        loadings[chosen] = (left[..., 0] / weights[..., 0])[chosen]
        indices[chosen] = (sizes[:, :1] * right[:, 0])[chosen]
    alpha += np.mean(empirical * counts.observed, axis=-1)
    return newton.normalised(design, counts, design.join(alpha, loadings, indices))
