"""The central forecast: the members' trend, cohorts, convergence, and a shock that fades.

Each is a change from the last year's lasting log rates, as (series, horizon, age), for the
horizons 1, 2, 3 and so on.
"""

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.ensemble.combination import Combination, History
from mortalis.methods.forecasting.ensemble.constants import (
    BAND_STARTS,
    SPREAD_KNOTS,
    Constants,
    curve,
)
from mortalis.methods.forecasting.ensemble.level import SHOCK_HALF_LIFE
from mortalis.methods.forecasting.ensemble.panel import Panel, bell

_HALF_LIFE = 20  # years, of a cohort's slope and of the pull toward the frontier
_COHORT_AGES = (30, 40)  # over which a change in slope comes to count as a cohort's
_COHORT_LAG = 8  # years: the recent slope at an age is that of people who are now this much older
_STEEPEST_COHORT = 0.005
_WIDEST_GAP = 0.6  # in log rates; a population further from the frontier gains no faster
_FRONTIER_MEMORY = 30  # years for which the frontier goes on at its last pace


def terms(
    past: History,
    combination: Combination,
    constants: Constants,
    horizons: Floats,
    shock_half_life: float = SHOCK_HALF_LIFE,
) -> dict[str, Floats]:
    """The parts of the forecast, by name."""
    pull = curve(past.panel.middle_ages, SPREAD_KNOTS, constants.convergence)
    return {
        "members": combination.change(horizons),
        "cohort": constants.cohort * carried_by_cohorts(past, combination, horizons),
        "convergence": -pull * summed_gap(past, combination, constants, horizons),
        "shock": past.levels.overlay[:, -1:] * 0.5 ** (horizons[:, None] / shock_half_life),
    }


def carried_by_cohorts(past: History, combination: Combination, horizons: Floats) -> Floats:
    """Where an age's slope has lately changed more than its neighbours', a cohort is passing.

    That change moves up with the cohort. A steady trend has none, however it varies by age.
    """
    ages, kernel = past.panel.middle_ages, bell(past.panel.distances, 20)
    recent, long = combination.slopes[:2, :, -1]
    unusual = (recent - long) - (recent - long) @ kernel / kernel.sum(axis=0)
    unusual = unusual.clip(-_STEEPEST_COHORT, _STEEPEST_COHORT)
    unusual *= np.interp(ages, _COHORT_AGES, (0, 1))
    source = ages - _COHORT_LAG - (horizons[:, None] - 1)
    slopes = np.array([np.interp(source, ages, own, left=0) for own in unusual])
    return np.cumsum(slopes * _fading(horizons), axis=1)


def summed_gap(
    past: History, combination: Combination, constants: Constants, horizons: Floats
) -> Floats:
    """The gap in log rates to the low-mortality countries, faded and summed over the years.

    Both sexes have one frontier, so men close in on women too. All subgroups of a sex take its
    gap, since social differences do not close as national ones do. A series whose own record has
    taken weight from the typical slope is that much less bound to other countries.
    """
    panel = past.panel
    gap = np.zeros_like(past.levels.log_rate[:, -1])
    if constants.frontier:
        kernel = bell(panel.distances, 4)[:-1]  # the open group's rate depends on who is in it
        gap = (past.peers @ past.levels.log_rate[:, -1] - _frontier(panel, constants))[:, :-1]
        gap = _WIDEST_GAP * np.tanh(gap @ kernel / (kernel.sum(axis=0) + 1e-9) / _WIDEST_GAP)
        gap *= np.minimum(past.peers @ combination.weights[-1] / constants.weights[-1], 1)[:, None]
    return gap[:, None] * np.cumsum(_fading(horizons), axis=0)


def _frontier(panel: Panel, constants: Constants) -> Floats:
    """The frontier's log rates at the panel's ages, in its last year."""
    years, table = np.array(constants.frontier_years), np.array(constants.frontier)
    year = np.clip(panel.years[-1], years[0], years[-1] + _FRONTIER_MEMORY)
    at = min(np.searchsorted(years, year, side="right"), len(years) - 1)
    share = (year - years[at - 1]) / (years[at] - years[at - 1])
    by_band = table[at - 1] + share * (table[at] - table[at - 1])
    ages = np.arange(panel.ages[-1] + 1)
    band = np.minimum(np.searchsorted(BAND_STARTS, ages, side="right"), len(by_band)) - 1
    starts = panel.ages.astype(int)
    summed = np.add.reduceat(np.exp(by_band[band]), starts)
    return np.log(summed / np.diff(starts, append=len(ages)))


def _fading(horizons: Floats) -> Floats:
    return 0.5 ** ((horizons[:, None] - 1) / _HALF_LIFE)
