"""Pools estimates that carry standard errors, and tests whether they differ or follow a trend.

The variance between estimates is that of DerSimonian and Laird (1986), and intervals are t
intervals scaled by the residuals (Knapp and Hartung 2003). Arrays are (set, estimate).
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import chdtrc, stdtr, stdtrit


@dataclass(frozen=True)
class Pooled:
    """The mean, and Cochran's test that every estimate has the same true value."""

    mean: Floats
    mean_lower_95: Floats
    mean_upper_95: Floats
    between_sd: Floats
    q_statistic: Floats
    p_value: Floats


@dataclass(frozen=True)
class Trend:
    """The slope on x, and the two-sided test that it is zero."""

    slope: Floats
    slope_lower_95: Floats
    slope_upper_95: Floats
    slope_p_value: Floats


@dataclass(frozen=True)
class _Regression:
    coefficient: Floats
    std_error: Floats
    freedom: Floats
    between: Floats
    q: Floats

    def interval(self) -> tuple[Floats, Floats, Floats]:
        margin = stdtrit(self.freedom, 0.975) * self.std_error
        return self.coefficient, self.coefficient - margin, self.coefficient + margin


def pool(estimate: Floats, std_error: Floats | None) -> Pooled:
    """Without `std_error` the weights are equal, and there is no test."""
    fit = _regress(estimate, std_error, None, in_sequence=False)
    p_value = chdtrc(estimate.shape[1] - 1, fit.q)
    return Pooled(*fit.interval(), np.sqrt(fit.between), fit.q, p_value)


def trend(
    estimate: Floats, std_error: Floats | None, x: Floats, in_sequence: bool = False
) -> Trend:
    """Without `std_error` this is least squares."""
    fit = _regress(estimate, std_error, x, in_sequence)
    return Trend(*fit.interval(), 2 * stdtr(fit.freedom, -np.abs(fit.coefficient / fit.std_error)))


@np.errstate(all="ignore")
def _regress(
    y: Floats, std_error: Floats | None, x: Floats | None, in_sequence: bool
) -> _Regression:
    """The mean of `y`, or its slope on `x`.

    Estimates `in_sequence` count for fewer, by the lag-one correlation of their residuals
    (Santer et al. 2000).
    """
    size, terms = y.shape[1], 1 if x is None else 2
    freedom = size - terms if size > terms else np.nan
    weights = np.ones_like(y)
    between = q = np.full(len(y), np.nan)
    if std_error is not None:
        weights = std_error**-2.0
        *_, residuals, leverage = _weighted_fit(y, weights, x)
        q = np.vecdot(weights, residuals**2) + 0 * freedom
        between = np.maximum((q - freedom) / np.vecdot(weights, 1 - leverage), 0)
        weights = 1 / (std_error**2 + between[:, None])

    coefficient, variance, residuals, _ = _weighted_fit(y, weights, x)
    scaled = residuals * np.sqrt(weights)
    squares = np.vecdot(scaled, scaled)
    effective = np.full(len(y), float(size))
    if in_sequence:
        lagged = np.nan_to_num(np.vecdot(scaled[:, 1:], scaled[:, :-1]) / squares)
        lagged = np.clip(lagged + (2 + 4 * lagged) / size, 0, 1)  # a fitted line biases it down
        effective = np.maximum(size * (1 - lagged) / (1 + lagged), terms + 1)
    left = effective - terms + 0 * freedom
    scale = np.maximum(squares / left, 0 if std_error is None else 1)
    return _Regression(coefficient, np.sqrt(variance * scale), left, between, q)


def _weighted_fit(
    y: Floats, weights: Floats, x: Floats | None
) -> tuple[Floats, Floats, Floats, Floats]:
    """The last coefficient and its variance at unit scale, the residuals, and the leverages."""
    total = weights.sum(axis=1)
    mean = np.vecdot(weights, y) / total
    residuals, leverage = y - mean[:, None], weights / total[:, None]
    if x is None:
        return mean, 1 / total, residuals, leverage
    centred = x - (np.vecdot(weights, x) / total)[:, None]
    spread = np.vecdot(weights, centred**2)
    slope = np.vecdot(weights * centred, residuals) / spread
    leverage = leverage + weights * centred**2 / spread[:, None]
    return slope, 1 / spread, residuals - slope[:, None] * centred, leverage
