"""The jump-off: today's true log rates, filtered over recent years and neighbouring ages."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.ensemble.panel import Panel, WorkingRates, bell

_STEP = 0.035  # standard deviation of a lasting yearly change
_PASSING = 0.015  # and of a passing one, such as a hard winter
_BREAK = 4.0  # standard deviations beyond which a change is taken for a break in the series


@dataclass(frozen=True)
class Levels:
    """Log rates and their variances as (series, year, age), each from the years up to its own."""

    log_rate: Floats
    variance: Floats
    last_covariance: Floats


def filtered(panel: Panel, rates: WorkingRates, drift: Floats, first: int) -> Levels:
    """A Kalman filter (Kalman 1960) from the year at index `first` on.

    The curve of log rates is a random walk with the given drift and steps correlated over age. So
    a large population's level follows its last year, and a small one's averages many cells.
    """
    distance, identity = panel.distances, np.eye(len(panel.ages))
    step = _STEP**2 * (0.4 + 0.6 * np.exp(-distance / 12)) + 0.004**2 * identity
    passing = _PASSING**2 * np.exp(-distance / 40) + 0.01**2 * identity
    start = 0.3**2 * bell(distance, 8) + 0.1**2 * bell(distance, 2) + 0.05**2 * identity

    level = rates.smooth[:, first]
    covariance = np.tile(start, (len(level), 1, 1))
    levels, variances = [], []
    for year in range(first, len(panel.years)):
        if year > first:
            gap = panel.years[year] - panel.years[year - 1]
            level = level + gap * drift[:, year - 1]
            covariance += gap * step
        noise = passing + rates.variance[:, year, :, None] * identity
        error = rates.log_rate[:, year] - level
        surprise = error**2 - _BREAK**2 * _diagonal(covariance + noise)
        covariance += (np.maximum(surprise, 0) * (rates.variance[:, year] < 0.2))[
            ..., None
        ] * identity
        gain = np.linalg.solve(covariance + noise, covariance)
        level = level + (error[:, None] @ gain)[:, 0]
        covariance = covariance - covariance @ gain
        levels.append(level)
        variances.append(_diagonal(covariance).copy())
    return Levels(np.stack(levels, axis=1), np.stack(variances, axis=1), covariance)


def _diagonal(matrices: Floats) -> Floats:
    return np.diagonal(matrices, axis1=1, axis2=2)
