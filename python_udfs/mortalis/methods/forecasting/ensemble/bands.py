"""Age bands of five years, on which the ensemble works, and the way back to a series' own ages.

So single and grouped ages give the same forecast, and rates come out smooth over age.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.ensemble.constants import BAND_STARTS
from mortalis.methods.forecasting.ensemble.panel import Panel, roughness, smooth_log_rates
from mortalis.methods.remembering import remembered

_PATTERN_HALF_LIFE = 8  # of a year's weight in the pattern of ages within a band
_MOST_DEATHS = 3000  # beyond which an age's departure from its neighbours is a cohort's, and moves
_STIFFNESS = (3, 22, 35), (1, 3, 200)  # by age: only in youth does the curve truly bend fast


@dataclass(frozen=True)
class Banded:
    """A `fine` panel, and its recent `pattern` of log rates as (series, age).

    `pattern_variance` is that of an age's departure from the pattern, within its band.
    """

    fine: Panel
    starts: Ints  # where each band begins among the fine ages
    pattern: Floats
    pattern_variance: Floats

    @cached_property
    def band(self) -> Ints:
        return np.searchsorted(self.starts, np.arange(len(self.fine.ages)), side="right") - 1

    @cached_property
    def _mean_pattern(self) -> Floats:
        return self._mean(self.pattern)

    @cached_property
    def panel(self) -> Panel:
        """Counts by band. Exposure is weighted by the pattern, so a band's aging is no trend."""
        relative = np.exp(self.pattern - self._mean_pattern[:, self.band])[:, None]
        return replace(
            self.fine,
            ages=self.fine.ages[self.starts],
            deaths=np.add.reduceat(self.fine.deaths, self.starts, axis=-1),
            exposure=np.add.reduceat(self.fine.exposure * relative, self.starts, axis=-1),
        )

    @cached_property
    def spline(self) -> Floats:
        """The matrix [band, age] that gives the smoothest curve with each band's mean."""
        return _spline(self.fine.ages, self.band)

    def interpolated(self, values: Floats) -> Floats:
        """Values by band on the last axis, at the fine ages; never outside their range."""
        if len(self.starts) == len(self.fine.ages):
            return values
        bands = np.arange(len(self.starts))
        place = np.interp(self.fine.positions, self._mean(self.fine.positions), bands)
        return values @ np.maximum(1 - np.abs(bands[:, None] - place), 0)

    def log_rates(self, by_band: Floats) -> Floats:
        """The pattern, bent to the level of each band, as (series, age)."""
        return self.pattern + (by_band - self._mean_pattern) @ self.spline

    def _mean(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts, axis=-1) / np.bincount(self.band)


@remembered
def _spline(ages: Floats, band: Ints) -> Floats:
    count, is_in = len(ages), band == np.arange(band[-1] + 1)[:, None]
    if count == len(is_in):
        return np.eye(count)
    means = is_in / is_in.sum(axis=1, keepdims=True)
    # First differences keep the curve from swinging at the ends.
    steps = np.diff(np.eye(count), axis=0)
    steps[-1] = 0
    bends = roughness(ages, _but_last(np.ones(count - 2)))
    normal = means.T @ means + 1e-3 * (bends + 0.1 * steps.T @ steps)
    return np.asarray(np.linalg.solve(normal, means.T).T, float)


def banded(fine: Panel, is_shock: Flags) -> Banded:
    """The last age stays a band of its own, since it is mostly an open group."""
    is_start = np.diff(np.searchsorted(BAND_STARTS, fine.ages, side="right"), prepend=0) > 0
    is_start[-1] = True
    starts = np.flatnonzero(is_start)
    if is_start.all():
        nothing = np.zeros_like(fine.deaths[:, 0])
        return Banded(fine, starts, nothing, nothing)
    weight = 0.5 ** ((fine.years[-1] - fine.years) / _PATTERN_HALF_LIFE) * np.where(
        is_shock, 0.1, 1
    )
    deaths, exposure = weight @ fine.deaths, weight @ fine.exposure
    kept = 1 / (1 + deaths / _MOST_DEATHS)
    stiffness = _but_last(np.interp(fine.ages[1:-1], *_STIFFNESS))
    pattern = smooth_log_rates(fine, deaths * kept, exposure * kept, stiffness)
    is_alone = (np.diff(starts, append=len(is_start)) == 1)[np.cumsum(is_start) - 1]
    return Banded(fine, starts, pattern, np.where(is_alone, 0, 0.5 / (deaths * kept + 200)))


def _but_last(weights: Floats) -> Floats:
    """An open group's rate does not lie on the curve of the ages below it."""
    return np.append(weights[:-1], np.zeros_like(weights[-1:]))
