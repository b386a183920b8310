"""The parametric bootstrap (Černín, section 4.3.2): refits of deaths simulated from the fit."""

from dataclasses import replace

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial.draws import Diagnostics, Draws, progress
from mortalis.methods.forecasting.multinomial.estimation import Estimate
from mortalis.methods.forecasting.multinomial.likelihood import Counts

MOST_FAILURES = 0.01  # share of the refits
_SLOPE_TOLERANCE = 1e-2  # in standard errors


def sample(estimate: Estimate, random: np.random.Generator, count: int, label: str) -> Draws:
    """`count` refits. Priors count as data, so they are resampled too."""
    objective, counts = estimate.objective, estimate.counts
    q = counts.probabilities(estimate.log_odds)
    sizes, directions = np.linalg.eigh(objective.precisions)
    roots = directions * np.sqrt(sizes.clip(min=0))[:, None]
    alpha_roots = 1 / np.repeat(objective.scales.alpha.ravel(), estimate.design.ages)
    pull = objective.penalty(estimate.theta)[1]
    refits, failures = np.empty((count, estimate.design.size)), 0
    for done in range(count):
        alpha_noise = alpha_roots * random.standard_normal(len(alpha_roots))
        tilt = pull + np.append(alpha_noise, roots @ random.standard_normal((*sizes.shape, 1)))
        refits[done], is_converged = _refit(estimate, simulate(counts, q, random), tilt)
        failures += not is_converged
        if (done + 1) % 100 == 0:
            progress.info("%s: bootstrap, %d of %d refits", label, done + 1, count)
    fault = f"{failures} of {count} bootstrap refits did not converge."
    return Draws(
        refits, Diagnostics(count, fault=fault if failures > MOST_FAILURES * count else None)
    )


def simulate(counts: Counts, q: Floats, random: np.random.Generator) -> Counts:
    """Multinomial deaths with the probabilities `q`. Those at risk are rounded to whole people."""
    at_risk = np.rint(counts.at_risk)
    outcomes = np.concatenate([q, 1 - q.sum(axis=1, keepdims=True)], axis=1).clip(min=0)
    drawn = random.multinomial(at_risk[:, 0].astype(int), np.moveaxis(outcomes, 1, -1))
    deaths = np.ascontiguousarray(np.moveaxis(drawn, -1, 1)[:, :-1], dtype=float)
    return replace(counts, deaths=deaths, at_risk=at_risk)


def _refit(estimate: Estimate, counts: Counts, tilt: Floats) -> tuple[Floats, bool]:
    """Quasi-Newton steps in coordinates whitened by the fit's Hessian, which is never rebuilt."""
    from scipy.optimize import minimize

    objective, root = replace(estimate.objective, counts=counts), estimate.root

    def value_and_gradient(noise: Floats) -> tuple[float, Floats]:
        move = root.colour(noise)
        theta = estimate.theta + move
        gradient = root.whiten_gradient(objective.gradient(theta) - tilt)
        return objective.value(theta) - float(tilt @ move), gradient

    options = {"gtol": _SLOPE_TOLERANCE, "ftol": 0, "maxiter": 500}
    start = np.zeros_like(tilt)
    result = minimize(value_and_gradient, start, jac=True, method="L-BFGS-B", options=options)
    return estimate.theta + root.colour(result.x), np.abs(result.jac).max() <= _SLOPE_TOLERANCE
