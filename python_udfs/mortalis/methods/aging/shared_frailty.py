"""Causes that share one frailty variance: a_i e^(b_i x) s(x)^gamma + c_i (Ribeiro 2015, eq. 3.6).

Given gamma the causes are independent, so the joint maximum is a search along gamma alone, with
each cause's three parameters profiled out by the engine.
"""

from dataclasses import replace

import numpy as np

from mortalis.methods.aging.laws import LOWER, UPPER, LawFit, climb_nested_laws, summarise
from mortalis.methods.aging.likelihood import Likelihood, Maximum, covariance, maximise
from mortalis.methods.arrays import Floats, Ints

GAMMA = 2
MAX_ROUNDS = 60


@np.errstate(all="ignore")
def fit_shared_frailty(data: Likelihood, pool: Ints) -> LawFit:
    """Fits of the hazard `survivorship`; rows with one number in `pool` share their gamma."""
    separate = climb_nested_laws(data)
    low, high = np.zeros(len(pool)), np.full(len(pool), np.inf)
    gamma, found = low.copy(), separate["makeham"]

    def pooled(values: Floats) -> Floats:
        sound = np.where(found.converged, np.nan_to_num(values), 0)
        return np.bincount(pool, sound).astype(float)[pool]

    for _ in range(MAX_ROUNDS):
        score = pooled(found.score[:, GAMMA])
        curvature = pooled(_profile_information(found, found.observed))
        step = score / np.where(
            curvature > 0, curvature, pooled(_profile_information(found, found.expected))
        )
        low, high = np.where(score > 0, gamma, low), np.where(score > 0, high, gamma)
        is_done = ~(score * step > 1e-8) | (high - low < 1e-9)
        if is_done.all():
            break
        newton = gamma + np.minimum(step, gamma + 0.5)  # a leap would lose the warm starts
        is_inside = (low < newton) & (newton < high)
        gamma = np.where(is_done, gamma, np.where(is_inside, newton, (low + high) / 2))
        found = _at_gamma(data, found.parameters, gamma).or_better(
            _at_gamma(data, separate["gamma_gompertz_makeham"].parameters, gamma)
        )

    def joint(information: Floats) -> Floats:
        """Adds what the other causes know of gamma: the inverse is then the joint one's block."""
        own = np.where(found.converged, _profile_information(found, information), 0)
        total = information.copy()
        total[:, GAMMA, GAMMA] += pooled(own) - own
        return total

    together = replace(
        found,
        converged=found.converged & is_done,
        observed=joint(found.observed),
        expected=joint(found.expected),
    )
    return summarise(data, together, np.ones(4, dtype=bool))


def _at_gamma(data: Likelihood, start: Floats, gamma: Floats) -> Maximum:
    is_gamma = np.arange(4) == GAMMA
    lower, upper = (np.where(is_gamma, gamma[:, None], bound) for bound in (LOWER, UPPER))
    return maximise(data, start, lower, upper)


def _profile_information(found: Maximum, information: Floats) -> Floats:
    """The information on gamma that is left once the cause's own parameters are estimated."""
    own = (found.parameters > LOWER) & (found.parameters < UPPER) & (np.arange(4) != GAMMA)
    cross = information[:, GAMMA]
    explained = np.einsum("ni,nij,nj->n", cross, covariance(information, own), cross)
    return cross[:, GAMMA] - explained
