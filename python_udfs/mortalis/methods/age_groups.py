"""The widths of age groups that were given by their first age alone."""

from collections.abc import Sequence

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.sorting import starts_run

# A top age from here is open, by the width of the group below: a closed one would look the same.
_ALWAYS_OPEN = {1: 100, 5: 85, 10: 75}
_USUALLY_OPEN = 85
_OLD_AGE = 75
_FEWEST_TO_TELL = 100  # person-years or deaths, for a count to be more than noise
# How far an open group stands above the line through those below it.
_SINGLE_EXCESS = 1.25
_GROUP_EXCESS = 1.15
_JOINT_EXCESS = {False: 1.6, True: 1.25}  # in counts and twice in rates; by whether it is from 80
_WIDER_GROUP = 1.4  # exposure over that of the group before, which shows that a group is wider
_STEADY_EXPOSURE_END = 70


def is_open_top(
    top: float, width: float, counts: Sequence[float], rates: Sequence[float] = ()
) -> bool:
    """Whether a top age written with no + holds everyone older too.

    `width` is that of the group below. `counts` are the exposures, or else the deaths, of the top
    group and of the three of that width below it, with 0 where there is none. A closed group
    continues their decline, and an open one stands above it. So do its death `rates`, which tell
    more of age groups, since large and small cohorts do not move them.
    """
    if (
        width > max(_ALWAYS_OPEN)
        or top >= _ALWAYS_OPEN[1 if width == 1 else 5 if width < 10 else 10]
    ):
        return True
    at_top, first, second, third = counts
    rise = rates[0] * rates[2] / rates[1] ** 2 if len(rates) and all(rates[:3]) else None
    if not (first and second):
        if top >= _USUALLY_OPEN or rise is None:
            return top >= _USUALLY_OPEN or (width > 1 and bool(first))  # uneven groups end open
        return rise > (_SINGLE_EXCESS if width == 1 else _GROUP_EXCESS)
    change = first / second
    if width == 1:
        is_thin = top >= _USUALLY_OPEN and first < _FEWEST_TO_TELL
        return at_top > first * change * (1 if is_thin else _SINGLE_EXCESS)
    if change >= 1 and top >= _OLD_AGE:
        return True  # old groups that do not shrink are no real population, and tell nothing
    if third:
        change *= min(1, change / (second / third))
    excess = at_top / (first * change)
    return excess > _GROUP_EXCESS if rise is None else excess * rise**2 > _JOINT_EXCESS[top >= 80]


def age_widths(
    age: Floats,
    given: Floats,
    schedule: Ints,
    series: Ints,
    exposure: Floats,
    deaths: Floats,
    rate: Floats,
) -> Floats:
    """The `given` widths, else the distances to the next age; NaN marks an open group.

    Rows are sorted by `schedule`, then age. In a schedule with no widths at all, `is_open_top`
    judges the top age, once for all the schedules of a `series`, and an age before a gap keeps the
    width of its neighbours, so that the gap shows.
    """
    if not len(age) or np.isfinite(given).all():
        return given
    starts = starts_run(schedule).nonzero()[0]
    ends = np.append(starts[1:], len(age)) - 1
    steps = np.diff(age, append=np.nan)
    steps[ends] = np.nan
    is_bare = ~np.logical_or.reduceat(np.isfinite(given), starts)
    if is_bare.any():
        before = _shifted(steps, 1)
        if (is_jump := is_bare.repeat(ends + 1 - starts) & (steps > before)).any():
            steps = np.where(is_jump & _precedes_gap(age, steps, exposure), before, steps)
        tops = ends[is_bare & (before[ends] > 0)]
        closed = tops[~_are_open(tops, age, before, schedule, series, (exposure, deaths, rate))]
        steps[closed] = before[closed]
    return np.where(np.isnan(given), steps, given)


def _are_open(
    tops: Ints,
    age: Floats,
    width: Floats,
    schedule: Ints,
    series: Ints,
    evidence: tuple[Floats, Floats, Floats],
) -> Flags:
    if (age[tops] >= max(_ALWAYS_OPEN.values())).all():
        return np.ones(len(tops), bool)
    rows = np.maximum(tops[:, None] - np.arange(4), 0)
    is_even = (schedule[rows] == schedule[tops, None]) & (
        age[rows] == age[tops, None] - np.arange(4) * width[tops, None]
    )
    cases, case = np.unique(
        np.column_stack([series[tops], age[tops], width[tops]]), axis=0, return_inverse=True
    )
    sums = np.zeros((len(cases), len(evidence), 4))
    values = np.stack([np.where(is_even, np.nan_to_num(v[rows]), 0) for v in evidence], axis=1)
    np.add.at(sums, case.ravel(), values)
    is_open = []
    for (_, top, step), (exposure, deaths, rate) in zip(cases, sums, strict=True):
        if (deaths[:3] >= _FEWEST_TO_TELL).all() and exposure[:3].all():
            rate = deaths[:3] / exposure[:3]
        counts = exposure if exposure.any() else deaths
        is_uneven = not (counts[2] or rate[2])  # too few even groups to show a decline
        is_open.append(is_uneven or is_open_top(top, step, list(counts), list(rate)))
    return np.array(is_open, bool)[case.ravel()]


def _precedes_gap(age: Floats, steps: Floats, exposure: Floats) -> Flags:
    """Where an even run of ages jumps, and the exposure is not that of a wider group."""
    before = _shifted(steps, 1)
    growth = exposure / np.where(_shifted(exposure, 1) > 0, _shifted(exposure, 1), np.nan)
    resumes = (before == _shifted(steps, -1)) & ~(growth > _WIDER_GROUP)
    stays_small = (before == _shifted(steps, 2)) & (growth < _WIDER_GROUP)
    return (steps > before) & (resumes | (stays_small & (age < _STEADY_EXPOSURE_END)))


def _shifted(values: Floats, by: int) -> Floats:
    """Each row's value from `by` rows earlier; NaN beyond the ends."""
    edge = np.full(abs(by), np.nan)
    padded = np.concatenate([edge, values, edge])
    return padded[abs(by) - by :][: len(values)]
