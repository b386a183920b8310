"""The errors that a model's indices leave out: of the jump-off, and of each age's own course."""

from collections.abc import Callable

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import ForecastSettings, Paths
from mortalis.methods.forecasting.projection import paths

_JUMP_OFF_YEARS = 3
_LONGEST_LAG = 10
_SMOOTHING_AGES = 3.0
_CORRELATED_AGES = 20.0  # years of age over which errors' correlation falls to 1/e
_CORRELATED_AT_START = {"observed": 0.5, "fitted": 4.0}


def spread(surface: Surface, fitted: Floats, starts_as_observed: bool) -> tuple[Floats, Floats]:
    """Standard deviations about the `fitted` log rates: of the jump-off, and of what follows.

    The variances are j and q (h + h^2 / n), from residuals net of their Poisson variance. q is the
    yearly variance of their change over ten years. j is their recent mean square, or, if the
    forecast starts from observed rates, the variance of one year's noise in those.
    """
    residuals = np.log(np.where(surface.deaths > 0, surface.rates, np.nan)) - fitted
    poisson = 1 / np.maximum(surface.deaths, 1)
    distance = np.subtract.outer(surface.midpoints, surface.midpoints) / _SMOOTHING_AGES
    kernel = np.exp(-(distance**2) / 2)

    def mean(values: Floats) -> Floats:
        counts = kernel @ np.isfinite(values).sum(axis=1)
        return (kernel @ np.nansum(values, axis=1) / counts.clip(min=1)).clip(min=0)

    def change(lag: int) -> Floats:
        return (
            (residuals[:, lag:] - residuals[:, :-lag]) ** 2 - poisson[:, lag:] - poisson[:, :-lag]
        )

    years, steps = surface.years, surface.steps
    lag = min(int(np.searchsorted(years, years[0] + _LONGEST_LAG)), len(years) // 2)
    yearly = mean(change(lag) / (years[lag:] - years[:-lag]))
    if starts_as_observed:
        start = poisson[:, -1] + mean(change(1))
    else:
        start = mean((residuals**2 - poisson)[:, -_JUMP_OFF_YEARS:])
    return np.sqrt(start), np.sqrt(np.outer(yearly, steps + steps**2 / np.ptp(years)))


def simulator(
    surface: Surface,
    fitted: Floats,
    draw: Callable[[], Paths],
    starts_as_observed: bool,
    settings: ForecastSettings,
) -> Callable[[], Paths]:
    """Simulates rates from `draw`'s log rates, with lack of fit unless intervals are classic."""

    def simulate() -> Paths:
        log_rates = draw()
        if settings.intervals != "classic":
            start, size = spread(surface, fitted, starts_as_observed)
            random = settings.random(surface.key, "jump_off")
            reach = _CORRELATED_AT_START["observed" if starts_as_observed else "fitted"]
            errors = paths.correlated_by_age(random, surface.midpoints, settings.paths, reach)
            log_rates += (start.astype(np.float32)[:, None] * errors)[:, None]
            add(log_rates, size, surface, settings, "misfit")
        return paths.as_rates(log_rates)

    return simulate


def add(
    log_rates: Paths, size: Floats, surface: Surface, settings: ForecastSettings, name: str
) -> None:
    """Adds errors of standard deviation `size`, alike in a path's years and neighbouring ages."""
    random = settings.random(surface.key, name)
    errors = paths.correlated_by_age(random, surface.midpoints, settings.paths, _CORRELATED_AGES)
    for by_year, scale, error in zip(log_rates, size.astype(np.float32), errors, strict=True):
        by_year += scale[:, None] * error
