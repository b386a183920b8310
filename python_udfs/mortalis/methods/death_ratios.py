"""Exact intervals for observed deaths over expected deaths."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import betaincinv, gammaincinv


@dataclass(frozen=True)
class DeathRatio:
    ratio: Floats
    lower_95: Floats
    upper_95: Floats


@np.errstate(all="ignore")
def ratio_of(deaths: Floats, expected: Floats, expected_variance: Floats) -> DeathRatio:
    """Garwood's (1936) interval where the expected deaths are exact, with a variance of 0.

    Otherwise they count as the Poisson number that has their relative error, and the interval is
    Clopper and Pearson's for the ratio of two counts (Silcocks 1994).
    """
    count = expected**2 / expected_variance

    def bound(shape: Floats, other_shape: Floats, tail: float) -> Floats:
        share = betaincinv(shape, other_shape, tail)
        exact = gammaincinv(shape, tail)
        return np.where(expected_variance > 0, count * share / (1 - share), exact) / expected

    lower = np.where(deaths > 0, bound(deaths, count + 1, 0.025), 0 / expected)
    return DeathRatio(deaths / expected, lower, bound(deaths + 1, count, 0.975))
