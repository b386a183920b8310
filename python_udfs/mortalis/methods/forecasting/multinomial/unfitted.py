"""Rates of the cells that a fit leaves out: age 0, and causes that hardly occur above it.

Each follows its own log-linear trend, by Poisson regression with the slope shrunk toward zero.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints

_SLOPE_SD = 0.03  # of the slope's normal prior, a year
_TRACE_OF_DEATHS = 0.01  # keeps the rate of an age with no deaths positive
_STEPS = 12


@dataclass(frozen=True)
class Trend:
    """The rate in the last year, and the yearly change of its logarithm."""

    rate: Floats
    slope: Floats
    slope_error: Floats

    def at(self, steps: Ints) -> Floats:
        """The rates so many years after the last, on a new last axis."""
        return self.rate[..., None] * np.exp(self.slope[..., None] * steps)


def fit(deaths: Floats, exposure: Floats, years: Ints) -> Trend:
    """Newton steps on the likelihood of the slope alone. Years are the last axis."""
    time, total = years - years[-1], deaths.sum(axis=-1)
    slope = np.zeros(total.shape)
    for _ in range(_STEPS):
        weights = (exposure + 1e-9) * np.exp(slope[..., None] * time)
        weight = weights.sum(axis=-1)
        mean = weights @ time / weight
        information = total * (weights @ time**2 / weight - mean**2) + _SLOPE_SD**-2
        score = deaths @ time - total * mean - slope / _SLOPE_SD**2
        trend = Trend((total + _TRACE_OF_DEATHS) / weight.clip(min=1), slope, information**-0.5)
        slope = slope + np.clip(score / information, -_SLOPE_SD, _SLOPE_SD)
    return trend
