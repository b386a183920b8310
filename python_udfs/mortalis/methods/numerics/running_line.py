"""A local trend that a few wild values cannot move."""

import numpy as np

from mortalis.methods.arrays import Floats

WINDOW = 15  # points, of which about six may be wild
FEWEST_POINTS = 7
_MAD_TO_SD = 1.4826


def running_line(x: Floats, y: Floats) -> Floats:
    """At each x, Siegel's (1982) repeated-median line through the nearest points."""
    size = min(WINDOW, len(x))
    first = np.clip(np.arange(len(x)) - size // 2, 0, len(x) - size)
    window = first[:, None] + np.arange(size)
    near_x, near_y = x[window] - x[:, None], y[window]
    others = (np.arange(size)[:, None] + np.arange(1, size)) % size
    slopes = (near_y[:, others] - near_y[:, :, None]) / (near_x[:, others] - near_x[:, :, None])
    return _median(near_y - _median(_median(slopes))[:, None] * near_x)


def _median(values: Floats) -> Floats:
    """Along a short last axis, where one sort is several times quicker than np.median."""
    ordered, count = np.sort(values), values.shape[-1]
    middle = (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2
    return np.where(np.isnan(ordered[..., -1]), np.nan, middle)


def robust_sd(residuals: Floats) -> float:
    """From the median of the larger residuals, since a median line passes through some points."""
    sizes = np.sort(np.abs(residuals))
    return float(_MAD_TO_SD * np.median(sizes[2 * -(-len(sizes) // WINDOW) :]))
