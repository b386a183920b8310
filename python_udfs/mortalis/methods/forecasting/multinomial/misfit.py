"""What the model leaves unexplained at each age: overdispersion, and the error in its jump-off.

Deaths are Poisson with mean expected * exp(level + shock). The level is a random walk with steps
of standard deviation s; shocks pass within the year, and have standard deviation tau. A
gamma-Poisson filter follows the level, also through years without deaths, for each pair on a grid
of s and tau. The pairs are then averaged by their posterior probability.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics.special import gammaln

_GRID = np.geomspace(0.003, 0.3, 8)
_TYPICAL = 0.02  # the median of the log-normal priors of s and tau, whose logs have variance 1
_FIRST_VARIANCE = 0.05  # of the level, before the first year
_NEIGHBOURS = 10.0  # years of age over which the evidence on s and tau is shared


@dataclass(frozen=True)
class Misfit:
    """The level in the last year, with variances; all are (cause, age)."""

    level: Floats
    level_variance: Floats
    step_variance: Floats
    shock_variance: Floats


def follow(deaths: Floats, expected: Floats, ages: Floats, years: Ints) -> Misfit:
    """The misfit of `expected` deaths (cause, age, year), which are zero in a missing cell."""
    s, tau = (axis.reshape(-1, 1, 1) for axis in np.meshgrid(_GRID, _GRID))
    level = np.zeros((len(s), *deaths.shape[:2]))
    variance, evidence = level + _FIRST_VARIANCE, np.zeros_like(level)
    for column, gap in enumerate(np.diff(years, prepend=years[0])):
        count, mean = deaths[..., column], expected[..., column] * np.exp(level)
        variance = variance + gap * s**2
        shape = 1 / (variance + tau**2)
        evidence += gammaln(shape + count) - gammaln(shape) + shape * np.log(shape) + count * level
        evidence -= (shape + count) * np.log(shape + mean)
        gain = variance * shape
        level = level + gain * np.log((shape + count) / (shape + mean))
        variance = variance - gain**2 * (1 / shape - 1 / (shape + count))

    sharing = np.exp(-(((ages[:, None] - ages) / _NEIGHBOURS) ** 2) / 2)
    log_weights = evidence @ sharing - (np.log(s / _TYPICAL) ** 2 + np.log(tau / _TYPICAL) ** 2) / 2
    weights = np.exp(log_weights - log_weights.max(axis=0))
    weights /= weights.sum(axis=0)

    def average(values: Floats) -> Floats:
        return np.sum(weights * values, axis=0)

    last = average(level)
    return Misfit(last, average(variance + (level - last) ** 2), average(s**2), average(tau**2))
