"""A local trend that a few wild values cannot move."""

import functools

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics.sorting import median

WINDOW = 15  # points, of which about six may be wild
FEWEST_POINTS = 7
_MAD_TO_SD = 1.4826


def running_line(x: Floats, y: Floats) -> Floats:
    """At each x, Siegel's (1982) repeated-median line through the nearest points."""
    window, pairs = _windows(len(x))
    with np.errstate(invalid="ignore"):
        slopes = ((y - y[:, None]) / (x - x[:, None])).take(pairs)
    return median(y[window] - median(median(slopes))[:, None] * (x[window] - x[:, None]))


@functools.lru_cache(maxsize=8)
def _windows(count: int) -> tuple[Ints, Ints]:
    """Each point's nearest points, and the places of their pairs in a (count, count) array."""
    size = min(WINDOW, count)
    window = np.clip(np.arange(count) - size // 2, 0, count - size)[:, None] + np.arange(size)
    others = (np.arange(size)[:, None] + np.arange(1, size)) % size
    return window, np.ascontiguousarray(count * window[:, :, None] + window[:, others])


def robust_sd(residuals: Floats) -> float:
    """From the median of the larger residuals, since a median line passes through some points."""
    sizes = np.sort(np.abs(residuals))
    return float(_MAD_TO_SD * median(sizes[2 * -(-len(sizes) // WINDOW) :]))
