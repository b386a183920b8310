"""Related series on one grid, and the log rates that stand in for their counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.forecasting.inputs.surface import Surface, widths_of
from mortalis.methods.numerics.linear_algebra import dpbsv
from mortalis.methods.remembering import remembered
from mortalis.methods.verdict import lowest_rate

_ROUGHNESS_PENALTY = 300.0
_PSEUDO_DEATHS = 3.0
_NO_INFORMATION = 1e6  # the variance of a log rate that was not observed


@dataclass(frozen=True)
class Panel:
    """Counts as (series, year, age). A missing cell has no deaths and no exposure."""

    years: Floats
    ages: Floats
    deaths: Floats
    exposure: Floats
    is_cause: bool = False

    @classmethod
    def of(cls, surfaces: Sequence[Surface]) -> "Panel":
        """From surfaces with the same ages, over the years that any of them has."""
        years = np.unique(np.concatenate([surface.years for surface in surfaces]))
        ages = surfaces[0].ages
        deaths, exposure = np.zeros((2, len(surfaces), len(years), len(ages)))
        for series, surface in enumerate(surfaces):
            at = series, np.searchsorted(years, surface.years)
            deaths[at], exposure[at] = surface.deaths.T, surface.exposure.T
        return cls(
            years.astype(float), ages.astype(float), deaths, exposure, surfaces[0].key.is_cause
        )

    def during(self, chosen: Flags) -> "Panel":
        return replace(
            self,
            years=self.years[chosen],
            deaths=self.deaths[:, chosen],
            exposure=self.exposure[:, chosen],
        )

    @cached_property
    def middle_ages(self) -> Floats:
        """The mean completed age in each interval; the last counts as five years wide."""
        return _middles(self.ages)

    @cached_property
    def positions(self) -> Floats:
        """Age on a scale that stretches childhood, where neighbours are least alike."""
        return _stretched(self.middle_ages)

    @cached_property
    def distances(self) -> Floats:
        return np.abs(self.positions[:, None] - self.positions)

    def roughness(self, weights: Floats | float = 1.0) -> Floats:
        return roughness(self.ages, weights)


def _middles(ages: Floats) -> Floats:
    return ages + (widths_of(ages, 5) - 1) / 2


def _stretched(ages: Floats) -> Floats:
    return ages + 5 * np.log1p(2 * ages)


@remembered
def roughness(ages: Floats, weights: Floats | float = 1.0) -> Floats:
    """The matrix of a curve's squared bends over a panel's positions, weighted at inner `ages`."""
    gaps = np.diff(_stretched(_middles(ages)))[:, None]
    bends = np.diff(np.diff(np.eye(len(ages)), axis=0) / gaps, axis=0) / np.sqrt(gaps[1:])
    return bends.T * weights @ bends


@dataclass(frozen=True)
class WorkingRates:
    """Nearly unbiased log rates, their sampling variances, and the smooth surface behind them."""

    log_rate: Floats
    variance: Floats
    smooth: Floats


def bell(distance: Floats, width: float) -> Floats:
    return np.exp(-0.5 * (distance / width) ** 2)


def working_rates(panel: Panel, is_shock: Flags | None = None) -> WorkingRates:
    """Log rates that are finite for any count, zero included.

    Around a smooth surface with expected deaths u, a cell's value is the smooth log rate plus
    ((u + c) / u) ln((D + c) / (u + c)) + 1 / (2 (u + c)), with variance 1 / u. That is ln(D / E)
    for large counts and the working response of Poisson regression for small ones. Shock years
    and ordinary years are smoothed apart.
    """
    is_alike = True if is_shock is None else is_shock[:, None] == is_shock
    totals = panel.deaths.sum(axis=1), panel.exposure.sum(axis=1)
    rate = np.exp(smooth_log_rates(panel, *totals))[:, None]
    for years, ages in ((6, 30), (3, 4)):
        over_years = bell(panel.years[:, None] - panel.years, years) * is_alike
        over_ages = bell(panel.distances, ages)
        observed = over_years @ panel.deaths @ over_ages
        expected = over_years @ (rate * panel.exposure) @ over_ages
        rate = rate * (observed + _PSEUDO_DEATHS) / (expected + _PSEUDO_DEATHS)

    expected = np.maximum(rate * panel.exposure, 1 / _NO_INFORMATION)
    padded = expected + _PSEUDO_DEATHS
    residual = np.log((panel.deaths + _PSEUDO_DEATHS) / padded) * padded / expected + 0.5 / padded
    smooth = np.log(rate)
    return WorkingRates(smooth + residual * (panel.exposure > 0), 1 / expected, smooth)


def smooth_log_rates(
    panel: Panel, deaths: Floats, exposure: Floats, stiffness: Floats | float = 1.0
) -> Floats:
    """Log rates from counts as (series, age), by a Poisson Whittaker smoother (Eilers 2003)."""
    # Half a death keeps a deathless age finite. A cause's goes to the ages at which people die, or
    # the halves of many rare causes would outnumber the deaths of the young.
    shares = exposure * (lowest_rate(panel.middle_ages) if panel.is_cause else 1)
    deaths = deaths + 0.5 * shares / shares.sum(axis=1, keepdims=True)
    penalty = _ROUGHNESS_PENALTY * panel.roughness(stiffness) + 1e-6 * np.eye(len(panel.ages))
    # A bend spans three ages, so the equations of all series make one narrow band.
    band = np.zeros((3, *deaths.shape))
    for lag in range(3):
        band[lag, :, : max(len(penalty) - lag, 0)] = penalty.diagonal(lag)

    log_rate = np.log((deaths + 0.1) / (exposure + 0.1))
    for _ in range(30):
        expected = exposure * np.exp(log_rate)
        score, information = deaths - expected - log_rate @ penalty, band.copy()
        information[0] += expected
        _, step, fault = dpbsv(information.reshape(3, -1), score.ravel(), 1)
        if fault:
            raise np.linalg.LinAlgError("the matrix is not positive definite")
        log_rate += step.clip(-2.0, 2.0).reshape(log_rate.shape)
        if np.abs(step).max() < 1e-3:
            break
    return log_rate
