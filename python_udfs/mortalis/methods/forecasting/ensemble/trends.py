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
    own = [_regression(panel.years, rates, half_life, first) for half_life in _HALF_LIVES]
    pooled = [sums[:, is_part].sum(axis=1, keepdims=True) for sums in own]
    members = [_smoothed(panel.distances, *sums) for sums in own + pooled]
    members.append((np.zeros(1), np.ones(1)))
    from_data, from_prior = zip(*members, strict=True)
    return Trends(
        np.stack(np.broadcast_arrays(*from_data)), np.stack(np.broadcast_arrays(*from_prior))
    )


def _regression(years: Floats, rates: WorkingRates, half_life: float, first: int) -> Floats:
    """The weighted sums of squares of year, and of its products with the log rate."""
    discount = np.tril(0.5 ** (np.abs(years[:, None] - years) / half_life))[first:]
    weight = 1 / (rates.variance + _LACK_OF_FIT**2)
    time = (years - years[-1])[:, None]
    mean_time = discount @ (weight * time) / (discount @ weight)
    squares, products = (
        discount @ (weight * time * values) - mean_time * (discount @ (weight * values))
        for values in (time, rates.log_rate)
    )
    return np.stack([np.maximum(squares, 1e-6), products])


def _smoothed(distances: Floats, squares: Floats, products: Floats) -> tuple[Floats, Floats]:
    """Shrinks slopes toward a broad age shape, and that toward the prior, by their precision."""
    slope = products / squares
    precision = 1 / (1 / squares + _SLOPE_FLOOR**2)
    from_data, from_prior = np.zeros_like(slope), np.ones_like(slope)
    for width, spread in _SMOOTHING:
        kernel = bell(distances, width)
        total = precision @ kernel + 1 / spread**2
        from_data += (precision * (slope - from_data)) @ kernel / total
        from_prior -= (precision * from_prior) @ kernel / total
    return from_data, from_prior
