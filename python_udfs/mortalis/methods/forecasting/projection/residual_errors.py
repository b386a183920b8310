"""The errors that a model's indices leave out: of the jump-off, and of each age's own course."""

import functools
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
    yearly = _yearly_variance(surface, residuals, poisson)
    if starts_as_observed:
        start = poisson[:, -1] + _mean_by_age(surface, _squared_change(residuals, poisson, 1))
    else:
        recent = np.s_[:, -_JUMP_OFF_YEARS:]
        start = _mean_by_age(surface, residuals[recent] ** 2 - poisson[recent])
    steps = surface.steps
    later = yearly[:, None] * (steps + steps**2 / (surface.years[-1] - surface.years[0]))
    if (smoothed := surface.smoothed) is not None:
        share = smoothed.share[:, -1]
        start += share * smoothed.level_variance
        later += (share * smoothed.slope_variance)[:, None] * steps**2
    return np.sqrt(start), np.sqrt(later)


def step_variances(surface: Surface, residuals: Floats, poisson: Floats) -> tuple[Floats, Floats]:
    """The variance of a year's change in the residuals, less noise: over ten years, and one."""
    passing = _mean_by_age(surface, _squared_change(residuals, poisson, 1))
    return _yearly_variance(surface, residuals, poisson), passing


def _yearly_variance(surface: Surface, residuals: Floats, poisson: Floats) -> Floats:
    years = surface.years
    lag = min(int(years.searchsorted(years[0] + _LONGEST_LAG)), len(years) // 2)
    changes = _squared_change(residuals, poisson, lag)
    yearly = _mean_by_age(surface, changes / (years[lag:] - years[:-lag]))
    if surface.smoothed is not None:
        yearly += surface.smoothed.share.sum(axis=1) * (_HIDDEN_STEP**2 / len(years))
    return yearly


def _squared_change(residuals: Floats, poisson: Floats, lag: int) -> Floats:
    return (residuals[:, lag:] - residuals[:, :-lag]) ** 2 - poisson[:, lag:] - poisson[:, :-lag]


def _residuals(surface: Surface, fitted: Floats) -> tuple[Floats, Floats]:
    """Log rates less the fitted ones, NaN where there is none, and their Poisson variances."""
    poisson = 1 / np.maximum(surface.deaths, 1)
    if surface.smoothed is not None:
        return surface.log_rates - fitted, poisson * (1 - surface.smoothed.share) ** 2
    return np.log(np.where(surface.deaths > 0, surface.rates, np.nan)) - fitted, poisson


def _mean_by_age(surface: Surface, values: Floats) -> Floats:
    """Over the years and the neighbouring ages, and never negative."""
    is_known = np.isfinite(values)
    by_age = np.array([np.where(is_known, values, 0), is_known]).sum(axis=2)
    sums, counts = by_age @ _nearness(surface.midpoints)
    return np.maximum(sums / np.maximum(counts, 1), 0)


@remembered
def _nearness(ages: Floats) -> Floats:
    return np.exp(-((np.subtract.outer(ages, ages) / _SMOOTHING_AGES) ** 2) / 2)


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
        if settings.intervals == "classic":
            return paths.as_rates(log_rates)
        sizes, reaches = _misfit(surface, fitted, starts_as_observed)
        errors = _errors_beside(log_rates, surface, settings, "misfit", reaches)
        for ages in paths.blocks(log_rates):
            log_rates[ages] += sizes[ages] @ errors[ages]
            paths.as_rates(log_rates[ages])
        return log_rates

    return simulate


def linear_simulator(
    surface: Surface,
    fitted: Floats,
    central: Floats,
    draw: Callable[[], tuple[Floats, Paths]] | None,
    starts_as_observed: bool,
    settings: ForecastSettings,
) -> Callable[..., Paths]:
    """The same in half the time, for log rates that are `central` plus a sum of products.

    `draw` gives the loadings as [age, term], and their indices' moves as [term, year, pair].
    The simulator takes the positions of some years, if not all are needed.
    """
    pairs = paths.pairs_among(settings.paths)

    def simulate(positions: Ints | slice = slice(None)) -> Paths:
        loadings, moves = draw() if draw else (None, np.empty((0, 0, 0), np.float32))
        if loadings is not None:
            moves = moves[:, positions].copy()
        if loadings is not None and settings.intervals == "classic":
            return paths.paired_rates(
                central[:, positions], lambda at: paths.mixed(loadings[at], moves), settings.paths
            )
        sizes, reaches = _misfit(surface, fitted, starts_as_observed, positions)
        errors = _errors(surface, settings, "misfit", reaches)
        if loadings is not None and not surface.key.is_cause:
            # These few rows have the main directions of the summary of the log rates.
            few = np.asarray(np.linalg.qr(_band_means(len(loadings)) @ loadings, mode="r"))
            summary = paths.mixed(few, moves[:, ::_YEARS_APART]).reshape(-1, pairs)
            errors = paths.uncorrelated_with(errors, summary, pairs)

        def deviations(ages: slice) -> Paths:
            found = sizes[ages] @ errors[ages]
            if loadings is not None:
                found += paths.mixed(loadings[ages], moves)
            return found

        return paths.paired_rates(central[:, positions], deviations, settings.paths)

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
    errors = _errors_beside(log_rates, surface, settings, name, [reach])
    log_rates += size.astype(np.float32)[..., None] * errors


def _misfit(
    surface: Surface,
    fitted: Floats,
    starts_as_observed: bool,
    positions: Ints | slice = slice(None),
) -> tuple[Paths, tuple[float, float]]:
    """The sizes of the two errors of `spread` as [age, year, 2], and their reaches in age."""
    start, later = spread(surface, fitted, starts_as_observed)
    later = later[:, positions]
    sizes = np.empty((*later.shape, 2), np.float32)
    sizes[..., 0], sizes[..., 1] = start[:, None], later
    kind = "observed" if starts_as_observed else "fitted"
    reach = _CORRELATED_AT_START[kind if surface.smoothed is None else "smoothed"]
    return sizes, (reach, _CORRELATED_AGES)


def _errors(
    surface: Surface, settings: ForecastSettings, name: str, reaches: Sequence[float]
) -> Paths:
    """Standard normal errors as [age, reach, pair], correlated over each of `reaches` in age.

    A chance correlation would unsettle a far quantile. So they are drawn together, and the callers
    keep those of all causes independent of the model's own paths.
    """
    count, pairs = len(surface.ages), paths.pairs_among(settings.paths)
    draws = paths.half_normals(settings.random(surface.key, name), len(reaches), count, pairs)
    errors = np.empty((count, len(reaches), pairs), np.float32)
    for at, reach in enumerate(reaches):
        np.matmul(paths.age_mixing(surface.midpoints, reach), draws[at], out=errors[:, at])
    return errors


def _errors_beside(
    log_rates: Paths,
    surface: Surface,
    settings: ForecastSettings,
    name: str,
    reaches: Sequence[float],
) -> Paths:
    """`_errors` for all paths of `log_rates`."""
    errors = paths.mirrored(_errors(surface, settings, name, reaches), settings.paths)
    if surface.key.is_cause:
        return errors
    summary = paths.mixed(_band_means(len(log_rates)), log_rates[:, ::_YEARS_APART])
    summary = summary.reshape(-1, settings.paths)
    summary -= summary.mean(axis=1, keepdims=True)
    return paths.uncorrelated_with(errors, summary, paths.pairs_among(settings.paths))


@functools.cache
def _band_means(ages: int) -> Floats:
    """The matrix that averages over each of a few bands of age."""
    bands = np.array_split(np.eye(ages), min(_AGE_BANDS, ages))
    return np.array([band.mean(axis=0) for band in bands])
