"""The errors that a model's indices leave out: of the jump-off, and of each age's own course."""

from collections.abc import Callable, Sequence

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import ForecastSettings, Paths
from mortalis.methods.forecasting.projection import paths
from mortalis.methods.remembering import remembered

_JUMP_OFF_YEARS = 3
_LONGEST_LAG = 10
_SMOOTHING_AGES = 3.0
_CORRELATED_AGES = 20.0  # years of age over which errors' correlation falls to 1/e
_CORRELATED_AT_START = {"observed": 0.5, "fitted": 4.0, "smoothed": 20.0}
_AGE_BANDS, _YEARS_APART = 10, 6  # the summary of paths that new errors are kept independent of
_HIDDEN_STEP = 0.022  # standard deviation of the yearly change in a log rate that smoothing hides


def spread(surface: Surface, fitted: Floats, starts_as_observed: bool) -> tuple[Floats, Floats]:
    """Standard deviations about the `fitted` log rates: of the jump-off, and of what follows.

    The variances are j and q (h + h^2 / n), from residuals net of their Poisson variance. q is the
    yearly variance of their change over ten years. j is their recent mean square, or, if the
    forecast starts from observed rates, the variance of one year's noise in those. Where rates
    were smoothed, the smoother's errors of level and slope are added, and the steps that it hid.
    """
    residuals, poisson = _residuals(surface, fitted)
    yearly, passing = step_variances(surface, residuals, poisson)
    if starts_as_observed:
        start = poisson[:, -1] + passing
    else:
        start = _mean_by_age(surface, (residuals**2 - poisson)[:, -_JUMP_OFF_YEARS:])
    steps = surface.steps
    later = np.outer(yearly, steps + steps**2 / np.ptp(surface.years))
    if (smoothed := surface.smoothed) is not None:
        share = smoothed.share[:, -1]
        start += share * smoothed.level_variance
        later += np.outer(share * smoothed.slope_variance, steps**2)
    return np.sqrt(start), np.sqrt(later)


def step_variances(surface: Surface, residuals: Floats, poisson: Floats) -> tuple[Floats, Floats]:
    """The variance of a year's change in the residuals, less noise: over ten years, and one."""

    def change(lag: int) -> Floats:
        return (
            (residuals[:, lag:] - residuals[:, :-lag]) ** 2 - poisson[:, lag:] - poisson[:, :-lag]
        )

    years = surface.years
    lag = min(int(np.searchsorted(years, years[0] + _LONGEST_LAG)), len(years) // 2)
    yearly = _mean_by_age(surface, change(lag) / (years[lag:] - years[:-lag]))
    if surface.smoothed is not None:
        yearly += surface.smoothed.share.mean(axis=1) * _HIDDEN_STEP**2
    return yearly, _mean_by_age(surface, change(1))


def _residuals(surface: Surface, fitted: Floats) -> tuple[Floats, Floats]:
    """Log rates less the fitted ones, NaN where there is none, and their Poisson variances."""
    poisson = 1 / np.maximum(surface.deaths, 1)
    if surface.smoothed is not None:
        return surface.log_rates - fitted, poisson * (1 - surface.smoothed.share) ** 2
    return np.log(np.where(surface.deaths > 0, surface.rates, np.nan)) - fitted, poisson


def _mean_by_age(surface: Surface, values: Floats) -> Floats:
    """Over the years and the neighbouring ages, and never negative."""
    kernel = _nearness(surface.midpoints)
    counts = kernel @ np.isfinite(values).sum(axis=1)
    return (kernel @ np.nansum(values, axis=1) / counts.clip(min=1)).clip(min=0)


@remembered
def _nearness(ages: Floats) -> Floats:
    return np.exp(-((np.subtract.outer(ages, ages) / _SMOOTHING_AGES) ** 2) / 2)


def simulator(
    surface: Surface,
    fitted: Floats,
    draw: Callable[..., Paths],
    starts_as_observed: bool,
    settings: ForecastSettings,
) -> Callable[..., Paths]:
    """Simulates rates from `draw`'s log rates, with lack of fit unless intervals are classic.

    If `draw` takes the positions of some years, so does the simulator.
    """

    def simulate(positions: Ints | None = None) -> Paths:
        log_rates = draw() if positions is None else draw(positions)
        if settings.intervals == "classic":
            return paths.as_rates(log_rates)
        start, size = spread(surface, fitted, starts_as_observed)
        size = size if positions is None else size[:, positions]
        kind = "observed" if starts_as_observed else "fitted"
        reach = _CORRELATED_AT_START[kind if surface.smoothed is None else "smoothed"]
        sizes = np.stack([np.full(size.shape, start[:, None]), size], axis=-1, dtype=np.float32)
        errors = _errors(log_rates, surface, settings, "misfit", [reach, _CORRELATED_AGES])
        for ages in paths.blocks(log_rates):
            log_rates[ages] += sizes[ages] @ errors[ages]
            paths.as_rates(log_rates[ages])
        return log_rates

    return simulate


def add(
    log_rates: Paths,
    size: Floats,
    surface: Surface,
    settings: ForecastSettings,
    name: str,
    reach: float = _CORRELATED_AGES,
) -> None:
    """Adds errors of standard deviation `size`, alike in a path's years and neighbouring ages."""
    errors = _errors(log_rates, surface, settings, name, [reach])
    log_rates += size.astype(np.float32)[..., None] * errors


def _errors(
    log_rates: Paths,
    surface: Surface,
    settings: ForecastSettings,
    name: str,
    reaches: Sequence[float],
) -> Paths:
    """Standard normal errors as [age, reach, path], correlated over each of `reaches` in age.

    A chance correlation would unsettle a far quantile. So they are drawn together, and those of all
    causes are kept independent of `log_rates`.
    """
    random = settings.random(surface.key, name)
    draws = paths.normals(random, len(reaches) * len(log_rates), settings.paths)
    parts = zip(reaches, np.split(draws, len(reaches)), strict=True)
    errors = np.stack([paths.age_mixing(surface.midpoints, r) @ own for r, own in parts], axis=1)
    if surface.key.is_cause:
        return errors
    bands = np.array_split(log_rates[:, ::_YEARS_APART], min(_AGE_BANDS, len(log_rates)))
    summary = np.vstack([band.mean(axis=0) for band in bands])
    return paths.uncorrelated_with(errors.reshape(draws.shape), summary).reshape(errors.shape)
