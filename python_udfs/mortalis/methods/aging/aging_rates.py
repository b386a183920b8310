"""The life-table aging rate (LAR), d ln m / dx, and the age at which it peaks.

Estimates are (fit, parameter) arrays of a, b, gamma and c, and x is age less the origin.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables.reliability import Z_95

OLDEST_PEAK = 95


@dataclass(frozen=True)
class Deceleration:
    """The x at which the aging rate peaks, and its 95% interval. NaN where there is none."""

    peak: Floats
    lower: Floats
    upper: Floats


@np.errstate(all="ignore")
def empirical_lar(rate: Floats, width: Floats, middle: Floats) -> Floats:
    """The observed aging rate at the start of each interval, as (fit, cell).

    Single ages are smoothed as in Horiuchi and Coale (1990): a five-year moving average of m, its
    log difference, then weights (5 - |n|) / 25 for n = -4..4. Wider groups give the log ratio of
    neighbours over the distance between their middles.
    """
    if np.any(width > 1):
        return _log_difference(rate) / np.diff(middle, prepend=np.nan)
    averaged = _moving_average(np.where(np.isnan(width), np.nan, rate), np.full(5, 0.2))
    return _moving_average(_log_difference(averaged), (5 - np.abs(np.arange(-4, 5))) / 25)


def empirical_peak(age: Floats, lar: Floats) -> Floats:
    """The age of the highest observed aging rate (fit, cell); NaN if it is the first or the last.

    Ages above OLDEST_PEAK are too noisy to count (Ribeiro 2015).
    """
    is_known = np.isfinite(lar) & (age <= OLDEST_PEAK)
    peak = age[np.where(is_known, lar, -np.inf).argmax(axis=1)][:, None]
    is_inside = (is_known & (age < peak)).any(axis=1) & (is_known & (age > peak)).any(axis=1)
    return np.where(is_inside, peak[:, 0], np.nan)


def senescent_rate(estimates: Floats, x: Floats) -> Floats:
    """The closed form's hazard less c: a e^(bx) / (1 + (gamma a / b)(e^(bx) - 1))."""
    a, b, gamma, _ = estimates.T[:, :, None]
    return a * np.exp(b * x) / (1 + gamma * a / b * np.expm1(b * x))


def model_lar(estimates: Floats, senescent: Floats, selecting: Floats) -> Floats:
    """(1 - c / mu)(b - gamma h), where h, `selecting`, is the hazard that removes the frail.

    In the closed form h is mu - c (Vaupel and Zhang 2010); in the others it is -d ln s / dx.
    """
    _, b, gamma, c = estimates.T[:, :, None]
    return senescent / (senescent + c) * (b - gamma * selecting)


@np.errstate(all="ignore")
def deceleration(estimates: Floats, covariance: Floats, oldest: Floats) -> Deceleration:
    """The peak of the closed form's aging rate, where it lies between 0 and `oldest`.

    With s = -c + sqrt(c^2 + b c / gamma), x* = ln(s (b - gamma a) / (a (b - gamma s))) / b.
    The interval holds the ages at which a Wald test cannot tell the aging rate's slope from zero,
    after Fieller (1954). Where it reaches 0 or `oldest` it is open, and that bound is NaN.
    """
    a, b, gamma, c = estimates.T
    s = np.sqrt(c * c + b * c / gamma) - c
    peak = np.log(s * (b - gamma * a) / (a * (b - gamma * s))) / b
    peak = np.where((peak > 0) & (peak < oldest) & (b > gamma * a), peak, np.nan)

    fits = np.isfinite(peak)

    def bound(end: Floats) -> Floats:
        x = peak[:, None] + (end - peak)[:, None] * np.linspace(0, 1, 25) ** 2
        z = np.zeros(x.shape)
        z[fits] = np.abs(_slope_z(estimates[fits], covariance[fits], x[fits]))
        outside = np.argmax(z > Z_95, axis=1)
        pair = np.arange(len(x))[:, None], outside[:, None] + [-1, 0]
        (x0, x1), (z0, z1) = x[pair].T, z[pair].T
        return np.where(outside > 0, x0 + (x1 - x0) * (Z_95 - z0) / (z1 - z0), np.nan)

    return Deceleration(peak, bound(np.zeros_like(peak)), bound(oldest))


def _slope_z(estimates: Floats, covariance: Floats, x: Floats) -> Floats:
    """b c - gamma s (s + 2c), which has the sign of the LAR's slope, over its standard error."""
    a, b, gamma, c = estimates.T[:, :, None]
    s = senescent_rate(estimates, x)
    frailty = s / (a * np.exp(b * x))
    integral = np.expm1(b * x) / b
    by_log_s = -2 * gamma * s * (s + c)
    gradient = np.stack(
        [
            by_log_s * frailty / a,
            by_log_s * (x - gamma * (s * x - a * frailty * integral) / b) + c,
            by_log_s * -a * integral * frailty - s * (s + 2 * c),
            b - 2 * gamma * s,
        ],
        axis=1,
    )
    variance = (gradient * (covariance @ gradient)).sum(axis=1)
    return (b * c - gamma * s * (s + 2 * c)) / np.sqrt(variance)


def _log_difference(rate: Floats) -> Floats:
    return np.diff(np.log(np.where(rate > 0, rate, np.nan)), prepend=np.nan)


def _moving_average(values: Floats, weights: Floats) -> Floats:
    """Centred along the last axis; NaN where the window runs past either end."""
    half = len(weights) // 2
    padded = np.pad(values, [(0, 0), (half, half)], constant_values=np.nan)
    return sliding_window_view(padded, len(weights), axis=1) @ weights
