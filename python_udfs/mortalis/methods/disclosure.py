"""Pools ages so that no cell of a table holds fewer deaths than a threshold."""

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints

_THIN_SHARE = 0.25  # of the median schedule's deaths
_ENOUGH_CELLS = 20


def pool_ages(deaths: Floats, fewest: float) -> tuple[Ints, Flags]:
    """For each age, the first age of its band; and for each schedule, whether it may be published.

    `deaths` is (schedule, age), NaN where a schedule has no interval that starts at that age. All
    schedules get the same bands, so that they still add up. A thin schedule would leave the others
    a few wide bands, so it has no say, and is withheld unless it fits.
    """
    totals = np.nansum(deaths, axis=1)
    usual = np.median(totals[totals >= fewest]) if (totals >= fewest).any() else 0
    has_say = totals >= np.clip(_THIN_SHARE * usual, fewest, _ENOUGH_CELLS * fewest)

    starts = _starts(deaths[has_say], fewest)
    band = starts[np.searchsorted(starts, np.arange(deaths.shape[1]), side="right") - 1]
    return band, np.asarray(_is_safe(deaths, starts, fewest).all(axis=1))


def _starts(deaths: Floats, fewest: float) -> Ints:
    """Closes each band as soon as it is large enough, from the oldest age down."""
    starts, end = [], deaths.shape[1]
    for start in range(end - 1, 0, -1):
        if _is_safe(deaths[:, start:end], np.array([0]), fewest).all():
            starts.append(start)
            end = start
    while starts and not _is_safe(deaths[:, : starts[-1]], np.array([0]), fewest).all():
        starts.pop()  # what is left at the youngest ages joins the band above
    return np.array([0, *reversed(starts)])


def _is_safe(deaths: Floats, starts: Ints, fewest: float) -> Flags:
    is_used = np.logical_or.reduceat(np.isfinite(deaths), starts, axis=1)
    return ~is_used | (np.add.reduceat(np.nan_to_num(deaths), starts, axis=1) >= fewest)
