"""Cubic B-splines on equal segments, and their difference penalty (Eilers and Marx 1996)."""

import numpy as np

from mortalis.methods.arrays import Floats

DEGREE = 3


def basis(x: Floats, segments: int) -> Floats:
    """The `segments + 3` splines at `x`, as (point, spline).

    The range of `x` is widened by 1% at each end before it is cut, as in Camarda (2012).
    """
    span = np.ptp(x) or 1.0
    position = (x - x.min() + 0.01 * span) / (1.02 * span) * segments
    distance = np.abs(position[:, None] - np.arange(-1, segments + 2))
    return (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6


def penalty(size: int, order: int = 2) -> Floats:
    """D'D, where D takes the differences of that `order` of `size` coefficients."""
    differences = np.diff(np.eye(size), order, axis=0)
    return differences.T @ differences
