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


def is_closed(years: Floats, deaths: Floats, exposure: Floats, fewest: float) -> bool:
    """Whether one year's survivors are the next year's people, to within a small count.

    The arrays are (year, age). Where ages are single, people may join at the first age and leave
    after the last, as they do in a register.
    """
    is_next = np.diff(years) == 1
    survivors, people = (exposure - deaths / 2)[:-1][is_next], (exposure + deaths / 2)[1:][is_next]
    if not people.any():
        return False
    all_ages = survivors.sum(axis=1) - people.sum(axis=1)
    cohorts = survivors[:, :-1].sum(axis=1) - people[:, 1:].sum(axis=1)
    misses = (all_ages, cohorts) if deaths.shape[1] > 1 else (all_ages,)
    return any(np.median(np.abs(miss)) < fewest for miss in misses)


def with_following_years(is_safe: Flags, deaths: Floats, fewest: float) -> Flags:
    """Which years of a closed series may be published, given those that are safe by themselves.

    The years on each side of a withheld one show how many died in between. So the years after it
    are withheld too, until that total leaves room for any small count.
    """
    is_shown, hidden, joined, needs_more = is_safe.copy(), 0.0, 0, False
    for year, own in enumerate(deaths):
        if is_safe[year] and not needs_more:
            hidden, joined = 0.0, 0
            continue
        is_shown[year] = False
        hidden, joined = hidden + own, joined + int(is_safe[year])
        needs_more = not joined or hidden < (joined + 1) * fewest - 1
    return is_shown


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
