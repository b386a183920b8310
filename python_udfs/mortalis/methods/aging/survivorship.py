"""The age that an interval's rate stands for, and survival up to that age.

Widths are NaN for the open interval. Rates are constant within an interval.
"""

import numpy as np

from mortalis.methods.arrays import Floats


@np.errstate(all="ignore")
def middles(age: Floats, width: Floats, all_cause_rate: Floats) -> Floats:
    """The middle of each closed interval, and the mean age at death, age + 1/m, in the open one.

    A few deaths can make 1/m anything, so it is held below what any real population shows:
    14 years at age 75, 7 at 95 and 2 from 110.
    """
    return age + np.where(np.isnan(width), np.fmin(1 / all_cause_rate, _longest(age)), width / 2)


def usual_middles(age: Floats, width: Floats) -> Floats:
    """As `middles`, with one mean age at death for all years and causes: 91 for 85 and over."""
    return age + np.where(np.isnan(width), 0.6 * _longest(age), width / 2)


def _longest(age: Floats) -> Floats:
    return np.maximum(110 - age, 0) / 3 + 2


def period_log_survival(age: Floats, rate: Floats, point: Floats) -> Floats:
    """ln s from the first age to each interval's `point`, at one year's rates (fit, cell)."""
    before = np.zeros_like(rate)
    before[:, 1:] = np.cumsum(rate[:, :-1] * np.diff(age), axis=1)
    return -(before + rate * (point - age))


def cohort_log_survival(
    year: Floats, age: Floats, width: Floats, rate: Floats, point: Floats, origin: Floats
) -> Floats:
    """ln s from `origin` to `point`, of the cohort that is aged `point` in `year`.

    The arguments are the cells of one population, which may cover a year and age more than once:
    the narrowest then gives the rate. The result is NaN where an earlier year is missing.
    """
    last = point.astype(int)
    years, row = np.unique(year, return_inverse=True)
    surface = np.full((len(years) + 1, last.max() + 1), np.nan)  # the extra row is a missing year
    span = np.where(np.isnan(width), surface.shape[1] - age, width).astype(int)
    for length in np.unique(span)[::-1]:
        cells = np.flatnonzero((span == length) & np.isfinite(rate))[:, None]
        ages = np.minimum(age[cells].astype(int) + np.arange(length), last.max())
        surface[row[cells], ages] = rate[cells]

    hazard = (point - last) * surface[row, last]
    for lag in range(1, int(np.max(last - origin, initial=0, where=origin <= last)) + 1):
        earlier = np.searchsorted(years, years - lag)
        earlier[years[earlier] != years - lag] = len(years)
        lived = last - lag >= origin
        hazard[lived] += surface[earlier[row[lived]], last[lived] - lag]
    return -hazard
