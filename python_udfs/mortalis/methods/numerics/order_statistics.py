"""The values at a few places near the ends of sorted rows, without sorting the rows whole.

NumPy sorts a short run within the processor's registers, over twice as quickly for each value as
a long one. So a row is sorted in short runs, and then only the ends of those runs together.
"""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LONGEST_RUN = 128
_SPARE_DEVIATIONS = 3.3  # by which a run may hold more than its share of a tail
_LARGEST_KEPT_SHARE = 0.3  # of a run, at each end; with more, one whole sort is as quick
_MOST_TIES = 0.6  # the chance that two values are equal, from which a whole sort is quicker


def order_statistics(rows: NDArray[Any], places: tuple[int, ...]) -> NDArray[Any]:
    """`np.sort(rows)[:, places]`. It reorders each row in place."""
    if rows.dtype == np.float32:
        # Floats with no sign are in the order of their bits, and integers sort quicker.
        found = order_statistics(rows.view(np.int32), (0, *places))
        if found[:, 0].min(initial=0) >= 0:
            return found[:, 1:].view(np.float32)
    elif rows.dtype == np.int32 and (selected := _from_ends(rows, places)) is not None:
        return selected
    rows.sort()
    return rows.take(places, axis=1)


def _from_ends(rows: NDArray[Any], places: tuple[int, ...]) -> NDArray[Any] | None:
    """None if a whole sort is as quick, or if a run holds more of a tail than its end has."""
    plan = _plan(rows.shape[1], places)
    if plan is None or np.count_nonzero(rows[:, 0] == rows[:, 1]) >= _MOST_TIES * len(rows):
        return None
    count, depth, kept, among_ends = plan
    runs = rows.reshape(len(rows), count, -1)
    runs.sort()
    ends = np.concatenate([runs[..., :kept], runs[..., -kept:]], axis=1)
    tails = ends.reshape(len(rows), 2, -1)
    tails.sort()
    if (runs[..., kept] < tails[:, :1, depth]).any():
        return None
    if (runs[..., -1 - kept] > tails[:, 1:, -1 - depth]).any():
        return None
    return tails.reshape(len(rows), -1).take(among_ends, axis=1)


@functools.lru_cache(maxsize=16)
def _plan(length: int, places: tuple[int, ...]) -> tuple[int, int, int, NDArray[Any]] | None:
    """The runs, the place furthest from an end, the values kept at a run's end, and new places."""
    count = math.ceil(length / _LONGEST_RUN)
    depth = max(min(place, length - 1 - place) for place in places)
    share = (depth + 1) / count
    kept = math.ceil(share + _SPARE_DEVIATIONS * math.sqrt(share))
    if count < 2 or length % count or kept > _LARGEST_KEPT_SHARE * length / count:
        return None
    left_out = length - 2 * count * kept
    return count, depth, kept, np.array([p if p <= depth else p - left_out for p in places])
