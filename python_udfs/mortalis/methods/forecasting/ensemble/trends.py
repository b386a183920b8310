"""The ensemble's members: estimates of the yearly change in each age's log rate."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.forecasting.ensemble.panel import Panel, WorkingRates, bell

MEMBERS = ("recent", "long", "group_recent", "group_long", "typical")

_HALF_LIVES = (5, 25)  # of a year's weight in the recent and in the long trend
_LACK_OF_FIT = 0.03  # how far even a large population's log rates stray from a line
_SLOPE_FLOOR = 0.004  # no single age's slope counts as more precise than this
_SMOOTHING = ((25, 0.012), (6, 0.008))  # width in age, and spread of true slopes at that width
_STEEPEST = 0.12


@dataclass(frozen=True)
class Trends:
    """Slopes as (member, series, year, age), each from the years up to its own.

    A slope is `from_data + from_prior * typical`: thin data leave more to the typical slope.
    """

    from_data: Floats
    from_prior: Floats

    def slopes(self, typical: Floats | float) -> Floats:
        return np.clip(self.from_data + self.from_prior * typical, -_STEEPEST, _STEEPEST)


def estimate(panel: Panel, rates: WorkingRates, is_part: Flags, first: int = 0) -> Trends:
    """Discounted regressions on year, of each series and of those marked `is_part` together.

    They are given for the years from index `first` on.
    """
    own = _regression(panel.years, rates, first)
    pooled = own[:, :, is_part].sum(axis=2, keepdims=True)
    # The group stands as a further series, so that all are smoothed at once.
    smoothed = np.array(_smoothed(panel.distances, *np.concatenate([own, pooled], axis=2)))
    members = np.empty((2, len(MEMBERS), *own.shape[2:]))
    members[:, :2], members[:, 2:4] = smoothed[:, :, :-1], smoothed[:, :, -1:]
    members[0, -1], members[1, -1] = 0, 1
    return Trends(*members)


def _regression(years: Floats, rates: WorkingRates, first: int) -> Floats:
    """The weighted sums of squares of year, and of its products with the log rate.

    They are (2, half-life, series, year, age).
    """
    ago = years[first:, None] - years
    discount = ((ago >= 0) * 0.5 ** (np.abs(ago) / np.array(_HALF_LIVES)[:, None, None]))[:, None]
    weight = 1 / (rates.variance + _LACK_OF_FIT**2)
    time = (years - years[-1])[:, None]
    timed = weight * time
    total_time = discount @ timed
    mean_time = total_time / (discount @ weight)
    squares = discount @ (timed * time) - mean_time * total_time
    products = discount @ (timed * rates.log_rate) - mean_time * (
        discount @ (weight * rates.log_rate)
    )
    return np.array([np.maximum(squares, 1e-6), products])


def _smoothed(distances: Floats, squares: Floats, products: Floats) -> tuple[Floats, Floats]:
    """Shrinks slopes toward a broad age shape, and that toward the prior, by their precision."""
    slope = (products / squares).reshape(-1, len(distances))
    precision = 1 / (1 / squares.reshape(slope.shape) + _SLOPE_FLOOR**2)
    from_data, from_prior = np.zeros_like(slope), np.ones_like(slope)
    for width, spread in _SMOOTHING:
        kernel = bell(distances, width)
        total = precision @ kernel + 1 / spread**2
        from_data += (precision * (slope - from_data)) @ kernel / total
        from_prior -= (precision * from_prior) @ kernel / total
    return from_data.reshape(squares.shape), from_prior.reshape(squares.shape)
