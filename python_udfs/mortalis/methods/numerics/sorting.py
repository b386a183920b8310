"""Sorting, numbering and medians, with short cuts for ages, years and rows that are in order."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Flags, Floats, Ints

_WIDEST_COUNTED = 10_000  # range of whole numbers that are quicker to count than to sort


def sort_order(*keys: NDArray[Any]) -> Ints | slice:
    """The index that sorts rows by `keys`, stably. For rows in order it is a slice: no copy."""
    is_tied = np.ones(len(keys[0][1:]), bool)
    for key in keys:
        if (is_tied & ~(key[1:] >= key[:-1])).any():
            return np.lexsort(keys[::-1])
        is_tied &= key[1:] == key[:-1]
    return slice(None)


def as_index(is_chosen: Flags) -> Flags | slice:
    """The index of the chosen rows. For one unbroken run it is a slice: no copy."""
    chosen = is_chosen.nonzero()[0]
    is_run = len(chosen) and chosen[-1] - chosen[0] == len(chosen) - 1
    return slice(chosen[0], chosen[-1] + 1) if is_run else is_chosen


def starts_run(*keys: NDArray[Any]) -> Flags:
    """Which rows differ from the one before in any of `keys`. The first does."""
    is_new = np.zeros(len(keys[0]), bool)
    is_new[:1] = True
    for key in keys:
        is_new[1:] |= key[1:] != key[:-1]
    return is_new


def numbered(*keys: NDArray[Any]) -> Ints:
    """The rank of each row's combination of `keys`."""
    order = sort_order(*keys)
    numbers = np.empty(len(keys[0]), np.int64)
    numbers[order] = starts_run(*(key[order] for key in keys)).cumsum() - 1
    return numbers


def distinct(values: Floats) -> tuple[Floats, Ints]:
    """The distinct values in order, and each value's place among them."""
    if len(values) and values.max() - (least := values.min()) < _WIDEST_COUNTED:
        steps = (values - least).astype(np.int64)
        if (steps + least == values).all():
            is_present = np.bincount(steps) > 0
            return is_present.nonzero()[0] + least, (is_present.cumsum() - 1)[steps]
    return np.unique(values, return_inverse=True)


def median(values: Floats) -> Floats:
    """Along a short last axis, where one sort is several times quicker than np.median."""
    ordered, count = np.sort(values), values.shape[-1]
    if not count:
        return np.full(values.shape[:-1], np.nan)
    middle = (ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2
    return np.where(np.isnan(ordered[..., -1]), np.nan, middle)
