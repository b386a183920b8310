"""Runs Markov chains until their fitted probabilities have converged, or a limit is reached."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial import convergence
from mortalis.methods.forecasting.multinomial.draws import Diagnostics, Draws, progress
from mortalis.methods.forecasting.multinomial.estimation import Estimate
from mortalis.methods.forecasting.multinomial.likelihood import from_odds

LARGEST_R_HAT = 1.01
FEWEST_EFFECTIVE = 400
MOST_DIVERGENT = 0.01  # share of the draws
STRETCH = 50  # iterations
KEPT = 1000  # draws of each chain; a longer chain is thinned to these
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Stretch:
    """The next `STRETCH` iterations of every chain: `theta` is (chain, iteration, parameter)."""

    theta: Floats
    acceptance: float
    divergences: int | None = None


def run(estimate: Estimate, stretches: Iterator[Stretch], most: int, label: str) -> Draws:
    """Doubles the length of the chains, and their thinning, up to `most` iterations each."""
    kept: list[Floats] = []
    acceptances, divergences, done, thinning = [], 0, 0, 1
    while True:
        stretch = next(stretches)
        kept.append(stretch.theta[:, -done % thinning :: thinning].copy())
        acceptances.append(stretch.acceptance)
        divergences += stretch.divergences or 0
        done += STRETCH
        if done % (KEPT * thinning // 4) == 0:
            progress.info("%s: %d draws in each chain", label, done)
        if done < min(most, KEPT * thinning):
            continue
        theta = np.concatenate(kept, axis=1)
        mixing = _worst(estimate, theta)
        worst, fewest = np.nanmax(mixing[..., 0]), np.nanmin(mixing[..., 1:])
        state = f"R-hat is {worst:.3f} and the least effective size {fewest:.0f}"
        progress.info("%s: %s", label, state)
        has_mixed = worst < LARGEST_R_HAT and fewest > FEWEST_EFFECTIVE
        if has_mixed or done >= most:
            break
        kept, thinning = [theta[:, ::2]], 2 * thinning

    chains = len(theta)
    divergent = None if stretch.divergences is None else divergences
    fault = None
    if not has_mixed:
        fault = (
            f"After {done} draws in each chain, {state}; they should be under {LARGEST_R_HAT} and "
            f"over {FEWEST_EFFECTIVE}. Raise the option draws, or choose another uncertainty."
        )
    elif divergences > MOST_DIVERGENT * chains * done:
        fault = f"{divergent} of {chains * done} transitions diverged, so tails may be missed."
    acceptance = float(np.mean(acceptances))
    diagnostics = Diagnostics(chains * done, chains, mixing, divergent, acceptance, fault)
    return Draws(theta.reshape(-1, theta.shape[-1]), diagnostics)


def _worst(estimate: Estimate, theta: Floats) -> Floats:
    """(member, cause, 3): the largest R-hat and least effective sizes of fitted probabilities."""
    design, counts = estimate.design, estimate.counts
    alpha, loadings, indices = design.split(theta)
    figures = np.full((3, *counts.deaths.shape), np.nan)
    stride = max(1, _CELLS_AT_ONCE // (theta[..., 0].size * design.causes * design.years))
    for member, slots in enumerate(design.slots):
        for first in range(0, design.ages, stride):
            ages = slice(first, first + stride)
            log_odds = design.products(loadings[..., ages], indices, slots)
            odds = np.exp(log_odds + alpha[..., member, :, ages, None]) * counts.in_use[member]
            is_used = counts.observed[member, :, ages]
            q = np.moveaxis(from_odds(odds), (0, 1), (-2, -1))[is_used].astype(np.float32)
            if len(q):
                figures[:, member, :, ages][:, is_used] = convergence.diagnose(q)
    r_hat, bulk, tail = figures.reshape(3, design.members, design.causes, -1)
    return np.dstack(
        [np.fmax.reduce(r_hat, -1), np.fmin.reduce(bulk, -1), np.fmin.reduce(tail, -1)]
    )
