"""Tuned random-walk Metropolis (Černín, section 6.1).

Given the indices, the parameters of different ages are independent, and given those, the years
are. So a whole set of loadings, or an index, is proposed at once, and each of its elements is
accepted on its own. That mixes as a walk in one dimension does, at the cost of a walk in one block.

The priors' scales, mean loadings and drifts stay at their estimates. After each sweep the
components are brought back to their usual scale and level, which changes no probability.
"""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.forecasting.multinomial import priors
from mortalis.methods.forecasting.multinomial.chains import STRETCH, Stretch
from mortalis.methods.forecasting.multinomial.estimation import Estimate
from mortalis.methods.forecasting.multinomial.newton import normalised

TARGET_ACCEPTANCE = 0.44  # the best for a walk in one dimension (Gelman, Roberts and Gilks, 1996)
TUNING_ROUNDS, SWEEPS_IN_ROUND = 10, 30
_COLOURS = 3  # years this far apart are independent under an ARIMA(1,1,0) prior


def stretches(estimate: Estimate, random: np.random.Generator, chains: int) -> Iterator[Stretch]:
    """Chains that start apart, at draws from the inverse Hessian, and tune every step size."""
    walk = _Walk(estimate, random, chains)
    for tuning_round in range(TUNING_ROUNDS):
        rates = np.mean([walk.sweep() for _ in range(SWEEPS_IN_ROUND)], axis=(0, 1))
        walk.step_sizes *= np.exp(2 * (rates - TARGET_ACCEPTANCE) / np.sqrt(1 + tuning_round))
    while True:
        theta, acceptance = np.empty((chains, STRETCH, estimate.design.size)), 0.0
        for iteration in range(STRETCH):
            acceptance += walk.sweep().mean() / STRETCH
            theta[:, iteration] = walk.theta
        yield Stretch(theta, acceptance)


class _Walk:
    """The chains' parameters, with the odds (chain, member, cause, age, year) that they imply."""

    def __init__(self, estimate: Estimate, random: np.random.Generator, chains: int) -> None:
        design, counts, scales = estimate.design, estimate.counts, estimate.objective.scales
        self.design, self.counts, self.scales, self.random = design, counts, scales, random
        noise = random.standard_normal((chains, design.size))
        self.theta = estimate.theta + estimate.root.colour(noise)
        self.odds = counts.odds(design.log_odds(*design.split(self.theta)))
        self.total = 1 + self.odds.sum(axis=2)

        alpha, loadings, indices = design.split(estimate.theta)
        steps = priors.Steps.between(counts.years)
        innovations = steps.change - scales.rho[:, None, None] * (steps.previous @ steps.change)
        self.index_precision = innovations.swapaxes(1, 2) @ innovations
        self.index_precision /= scales.index[:, None, None] ** 2
        drift = design.has_drift * (indices[:, -1] - indices[:, 0]) / np.ptp(counts.years)
        self.trend = np.outer(drift, counts.years - counts.years[0])
        self.mean_loading = loadings.mean(axis=1, keepdims=True)
        precision = design.join(
            np.ones_like(alpha) / scales.alpha[..., None] ** 2,
            np.ones_like(loadings) / scales.loading[:, None] ** 2,
            self.index_precision.diagonal(axis1=1, axis2=2),
        )
        self.step_sizes = 2.4 / np.sqrt(estimate.objective.hessians(estimate.theta)[1] + precision)

    def sweep(self) -> Flags:
        """Proposes a move of every parameter, and says which were accepted."""
        design, shape = self.design, self.theta.shape
        before = self.theta.copy()
        alpha, loadings, indices = design.split(self.theta)
        moves = design.split(self.step_sizes * self.random.standard_normal(shape))
        bars = design.split(-self.random.standard_exponential(shape))
        for cause in range(design.causes):
            move, now = moves[0][:, :, cause], alpha[:, :, cause]
            cost = move * (now + move / 2) / self.scales.alpha[:, cause, None] ** 2
            trial = _Trial(self, slice(cause, cause + 1), move[..., None])
            is_taken = trial.gain(move, over=-1) > bars[0][:, :, cause] + cost
            alpha[:, :, cause] += move * is_taken
            trial.take(is_taken[..., None])
        for slots, acts_on in zip(design.slots.T, design.acts_on, strict=True):
            first, last = np.flatnonzero(acts_on)[[0, -1]]
            causes, own = slice(first, last + 1), np.unique(slots)

            move, gap = moves[1][:, own], loadings[:, own] - self.mean_loading[own]
            cost = move * (gap + move / 2) / self.scales.loading[own, None] ** 2
            trial = _Trial(self, causes, move[..., None] * indices[:, own, None])
            is_taken = trial.gain(move, over=-1) > bars[1][:, own] + cost
            loadings[:, own] += move * is_taken
            trial.take(is_taken[..., None])

            move = moves[2][:, own]
            trial = _Trial(self, causes, loadings[:, own, :, None] * move[:, :, None])
            margin = trial.gain(move, over=-2) - bars[2][:, own]
            gap = indices[:, own] - self.trend[own]
            is_taken = _accept_years(self.index_precision[own], gap, move, margin)
            indices[:, own] += move * is_taken
            trial.take(is_taken[:, :, None])
        has_moved = self.theta != before
        self.theta = normalised(design, self.counts, self.theta)
        return has_moved


class _Trial:
    """A change (chain, member, age, year) in the log odds of some causes."""

    def __init__(self, walk: _Walk, causes: slice, change: Floats) -> None:
        self.walk, self.causes, self.change = walk, causes, change
        self.growth = np.expm1(change.clip(max=30))
        self.added = walk.odds[:, :, causes].sum(axis=2) * self.growth

    def gain(self, move: Floats, over: int) -> Floats:
        """The gain in log-likelihood from each element of `move`, which members may share."""
        counts = self.walk.counts
        cells = counts.deaths[:, self.causes].sum(axis=1) * self.change
        cells = cells - counts.at_risk[:, 0] * np.log1p(self.added / self.walk.total)
        gain = cells.sum(axis=over)
        return gain if gain.shape == move.shape else gain.sum(axis=1, keepdims=True)

    def take(self, is_taken: Flags) -> None:
        self.walk.odds[:, :, self.causes] *= (1 + self.growth * is_taken)[:, :, None]
        self.walk.total += self.added * is_taken


def _accept_years(precision: Floats, gap: Floats, move: Floats, margin: Floats) -> Flags:
    """Which years' moves gain more than they cost in the prior, deciding a third at a time."""
    is_taken = np.zeros(move.shape, dtype=bool)
    margin = margin - precision.diagonal(axis1=1, axis2=2) * move**2 / 2
    for colour in range(_COLOURS):
        years = slice(colour, None, _COLOURS)
        pull = (precision[:, years] @ (gap + move * is_taken)[..., None])[..., 0]
        is_taken[..., years] = margin[..., years] > move[..., years] * pull
    return is_taken
