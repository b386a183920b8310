"""The jump-off: today's true log rates, as a level that lasts and an overlay that fades."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.forecasting.ensemble.panel import Panel, WorkingRates, bell
from mortalis.methods.remembering import remembered

SHOCK_HALF_LIFE = 1.0  # years, as in the CMI's model of 2024

# Standard deviations of a year's change in log rates.
_STEP = 0.035  # lasting
_PASSING = 0.015  # for one year, such as a hard winter
_SHOCK_OVERLAY, _SHOCK_STEP = 0.1, 0.025  # fading and lasting, added in a shock year
_BREAK = 4.0  # standard deviations beyond which a change is taken for a break in the series
_NOISIEST_BREAK = 0.2  # the variance of a log rate from five deaths; fewer show no break


@dataclass(frozen=True)
class Levels:
    """Values as (series, year, age), each from the years up to its own.

    The true log rate is the lasting `log_rate` plus the `overlay`; `variance` is that of their sum.
    `last_covariance` is over the last year's lasting levels and then, after a shock, its overlays.
    """

    log_rate: Floats
    variance: Floats
    last_covariance: Floats
    overlay: Floats


def filtered(
    panel: Panel, rates: WorkingRates, drift: Floats, first: int, is_shock: Flags | None = None
) -> Levels:
    """A Kalman filter (Kalman 1960) from the year at index `first` on, as `drift` is.

    The lasting level is a random walk with the given drift and steps correlated over age. So a
    large population's level follows its last year, and a small one's averages many cells. The
    overlay halves each year. A shock year's surprise goes mostly to the overlay, and what has not
    faded when it should have passes to the lasting level.
    """
    count = len(panel.ages)
    alike, step, passing, start = _covariances(panel.distances)
    noises = rates.variance[:, first:].swapaxes(0, 1)
    of_noise = passing + noises[..., None] * np.eye(count)
    # A squared error beyond this, and beyond as many times the level's variance, is a break.
    usual = np.where(noises < _NOISIEST_BREAK, _BREAK**2 * (noises + passing[0, 0]), np.inf)

    # The first shock adds the overlay to the state, which doubles its length.
    lasting, fading = slice(count), slice(count, None)
    state = rates.smooth[:, first].copy()
    covariance = np.tile(start, (len(state), 1, 1))
    states = np.zeros((len(state), len(panel.years) - first, 2 * count))
    variances, years = np.zeros_like(states[..., lasting]), panel.years[first:].tolist()
    for at, year in enumerate(years):
        if at:
            gap = year - years[at - 1]
            if state.shape[1] > count:
                left = np.repeat([1, 0.5 ** (gap / SHOCK_HALF_LIFE)], count)
                state *= left
                covariance *= left[:, None] * left
            state[:, lasting] += gap * drift[:, at - 1]
            covariance[:, lasting, lasting] += gap * step
        in_shock = is_shock is not None and is_shock[first + at]
        if in_shock:
            if state.shape[1] == count:
                state = np.pad(state, ((0, 0), (0, count)))
                covariance = np.pad(covariance, ((0, 0), (0, count), (0, count)))
            covariance[:, lasting, lasting] += _SHOCK_STEP**2 * alike
            covariance[:, fading, fading] += _SHOCK_OVERLAY**2 * alike

        error = rates.log_rate[:, first + at] - _summed(state, count)
        surprise = error * error - _BREAK**2 * _variance(covariance, count) - usual[at]
        if surprise.max() > 0:
            _diagonal(covariance)[:, fading if in_shock else lasting] += np.maximum(surprise, 0)
        with_error = _summed(covariance, count).swapaxes(1, 2)
        gain = np.linalg.inv(_summed(with_error, count) + of_noise[at]) @ with_error
        state += (error[:, None] @ gain)[:, 0]
        covariance -= with_error.swapaxes(1, 2) @ gain
        states[:, at, : state.shape[1]] = state
        variances[:, at] = _variance(covariance, count)
    return Levels(states[..., lasting], variances, covariance, states[..., fading])


@remembered
def _covariances(distance: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Between ages: of a unit change, a lasting step, a passing one, and the first level."""
    identity, alike = np.eye(len(distance)), 0.4 + 0.6 * np.exp(-distance / 12)
    return (
        alike,
        _STEP**2 * alike + 0.004**2 * identity,
        _PASSING**2 * np.exp(-distance / 40) + 0.005**2 * identity,
        0.3**2 * bell(distance, 8) + 0.1**2 * bell(distance, 2) + 0.05**2 * identity,
    )


def _summed(values: Floats, count: int) -> Floats:
    """The lasting part plus any overlay, along the last axis."""
    return values if values.shape[-1] == count else values[..., :count] + values[..., count:]


def _variance(covariance: Floats, count: int) -> Floats:
    """Of the lasting level plus any overlay, at each age."""
    if covariance.shape[1] == count:
        return covariance.diagonal(0, 1, 2)
    return np.einsum("siaja->sa", covariance.reshape(-1, 2, count, 2, count))


def _diagonal(matrices: Floats) -> Floats:
    """A view that can be written to."""
    return np.einsum("sii->si", matrices)
