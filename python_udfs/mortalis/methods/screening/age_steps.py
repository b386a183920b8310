"""Finds bands of adult ages whose rates step to a new level, while the other ages' do not."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.sorting import median
from mortalis.methods.screening.findings import Finding, place
from mortalis.methods.screening.grid import BAND, OLD_AGE, STANDARD_ERRORS, Grid

_YOUNGEST = 35  # only older bands are judged: wars do move the rates of the young alone
# In log rates, beyond the steps of other ages: below and from the old age.
_SMALLEST_STEP, _SMALLEST_OLD_STEP = 0.4, 0.22
_YEARS_EACH_SIDE = 5  # whose median levels must differ too
_FEWEST_YEARS = 2  # at each level; one alone is a spike or a collapse
_LONGEST_GAP = 2  # years
_YEARLY_SWINGS = 6.0  # a step must also exceed this many of the band's usual yearly changes
_LONGEST_FAULT = 30  # years; a level that lasts longer is believed
_FEWEST_BANDS = 5
_OPEN_RISE = 1.35  # of the log rate into an open group, over its rise into the band below


def lasting_steps(grid: Grid) -> Iterator[Finding]:
    """The years on the wrong side of a step: that on which the band fits its neighbours worse."""
    first = int(np.searchsorted(grid.edges[:-1], _YOUNGEST))
    rows = (grid.deaths[:, first:] > 0).all(axis=1)
    age, end = grid.edges[first:-1], grid.edges[first + 1 :]
    if len(age) < _FEWEST_BANDS or rows.sum() < 2 * _FEWEST_YEARS:
        return
    years, deaths, logs = (
        grid.years[rows],
        grid.deaths[rows, first:],
        np.log(grid.rates[rows, first:]),
    )
    steps = np.diff(logs, axis=0)
    if not np.ptp(steps, axis=1).max() > _SMALLEST_OLD_STEP:
        return
    beside = np.hstack([steps[:, :1], steps, steps[:, -1:]])
    younger, older = beside[:, :-2], beside[:, 2:]
    middle = steps.clip(np.minimum(younger, older), np.maximum(younger, older))
    usual = np.where(age >= OLD_AGE, median(steps)[:, None], middle)
    own = steps - usual
    least = np.where(age >= OLD_AGE, _SMALLEST_OLD_STEP, _SMALLEST_STEP)
    noise = STANDARD_ERRORS * np.sqrt(1 / deaths[1:] + 1 / deaths[:-1])
    is_step = (np.abs(own) > np.maximum(least, noise)) & (np.diff(years) <= _LONGEST_GAP)[:, None]
    is_step &= (end - age <= 2 * BAND) | (age >= OLD_AGE)
    for column in np.flatnonzero(is_step.any(axis=0)).tolist():
        level = logs[:, column] - median(logs - median(logs.T))
        breaks = [
            at
            for at in (np.flatnonzero(is_step[:, column]) + 1).tolist()
            if _FEWEST_YEARS <= at <= len(years) - _FEWEST_YEARS
            and lasting_rise(*np.split(level * np.sign(own[at - 1, column]), [at]))
            > least[column] / 1.5
            and _stands_out(own[:, column], at - 1)
        ]
        if not breaks:
            continue
        scale = np.bincount(breaks, own[np.array(breaks) - 1, column], len(years)).cumsum()
        misfit = _misfit(logs, column, is_open=np.isinf(end[column]))
        levels, lengths = np.unique(scale, return_counts=True)
        believed = min(levels, key=lambda one: abs(np.median(misfit[scale == one])))
        if lengths.max() > _LONGEST_FAULT:
            believed = levels[lengths.argmax()]
        for row in np.flatnonzero(np.abs(scale - believed) > least[column] / 1.5):
            reason = (
                f"{place(years[row], age[column], end[column])} has "
                f"{np.exp(scale[row] - believed):.2g} times the rate of other years, by a sudden "
                "step that other ages do not take."
            )
            yield Finding("suspect_counts", years[row], reason, age[column], end[column])


def lasting_rise(before: Floats, after: Floats) -> float:
    """How far most of the next years' levels lie above most of the last years'."""
    low = np.quantile(after[:_YEARS_EACH_SIDE], 0.25, method="lower")
    return float(low - np.quantile(before[-_YEARS_EACH_SIDE:], 0.75, method="higher"))


def _stands_out(steps: Floats, at: int) -> bool:
    around = np.abs(steps[max(at - 2 * _YEARS_EACH_SIDE, 0) : at + 2 * _YEARS_EACH_SIDE + 1])
    return bool(abs(steps[at]) > _YEARLY_SWINGS * median(around))


def _misfit(logs: Floats, column: int, is_open: bool) -> Floats:
    """Each year's log rate in one band, less that on the line through two bands beside it."""
    if 0 < column < logs.shape[1] - 2:
        return logs[:, column] - (logs[:, column - 1] + logs[:, column + 1]) / 2
    near, far = logs.T[[1, 2] if column == 0 else [column - 1, column - 2]]
    return logs[:, column] - near - (near - far) * (_OPEN_RISE if is_open else 1)
