"""Projects any model of the form ln m(x, t) = a(x) + sum of b(x) k(t)."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.fitting.goodness_of_fit import poisson_statistics
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Surface
from mortalis.methods.forecasting.interface import (
    ForecastSettings,
    Index,
    Options,
    Parameter,
    Paths,
    Projection,
    require,
)
from mortalis.methods.forecasting.projection import paths, residual_errors
from mortalis.methods.forecasting.time_series import arima, index_trends
from mortalis.methods.forecasting.time_series.index_trends import Trend
from mortalis.methods.numerics.linear_algebra import dsyevr
from mortalis.methods.numerics.sorting import median

_LEAST_NET_LOADING = 0.05
_RECENT_YEARS = 3


@dataclass(frozen=True, kw_only=True)
class IndexOptions(Options):
    """`drift_years` is the window of the time series. An `arima_order` replaces the search.

    With `drift_error` off, classic intervals leave the drift's error out; the others never do.
    """

    jump_off: Literal["fitted", "observed"] = "fitted"
    drift_years: int | None = None
    drift_error: bool = True
    index_model: Literal["random_walk", "arima", "damped_trend"] = "random_walk"
    arima_order: arima.Order | None = None
    unit_root_test: arima.UnitRootTest = "adf"

    def __post_init__(self) -> None:
        super().__post_init__()
        require("drift_years", self.drift_years, FEWEST_YEARS, 9999)
        for part, value, most in zip("pdq", self.arima_order or (), (4, 2, 4), strict=False):
            require(f"{part} of arima_order", value, 0, most)

    @property
    def is_random_walk(self) -> bool:
        return self.index_model == "random_walk" and self.arima_order is None


@dataclass(frozen=True)
class Term:
    """One product b(x) k(t), published under `names`, with the trend of k.

    Terms of one `stream` have correlated innovations, and the same draws in every series that has
    them. The default stream is the series' own.
    """

    loading: Floats
    index: Floats
    trend: Trend
    names: tuple[str, str] = ("bx", "kt")
    stream: object = None

    def parameters(self, ages: Ints, years: Ints) -> list[Parameter]:
        loading, index = self.names
        return [
            Parameter(loading, self.loading, age=ages),
            Parameter(index, self.index, year=years),
            *trend_parameters(self.trend, index),
        ]


def term_names(number: int) -> tuple[str, str]:
    """bx and kt for the first term (number 0), then bx2 and kt2, and so on."""
    return (f"bx{number + 1}", f"kt{number + 1}") if number else ("bx", "kt")


def trend_parameters(trend: Trend, index: str) -> list[Parameter]:
    """`drift`, `sigma` and so on for kt; for another index, its name leads theirs."""
    prefix = "" if index == "kt" else f"{index}_"
    return [
        Parameter(prefix + name, estimate, std_error=error)
        for name, (estimate, error) in trend.parameters.items()
    ]


def components(centred: Floats, rank: int = 1) -> tuple[Floats, Floats]:
    """The leading loadings, of unit length and with a positive sum, and their indices, as rows.

    Loadings that sum to nothing, as a composition's do, take the sign under which the index falls.
    """
    if rank == 1 and 0 < np.vdot(centred, centred) < np.inf:
        # One eigenvector takes a fraction of the time of a whole decomposition.
        count = centred.shape[1]
        loadings = (centred @ dsyevr(centred.T @ centred, range="I", il=count, iu=count)[1]).T
        loadings /= np.sqrt(np.vdot(loadings, loadings))
        indices = loadings @ centred
    else:
        left, values, right = np.linalg.svd(centred, full_matrices=False)
        loadings, indices = left[:, :rank].T, values[:rank, None] * right[:rank]
    totals, falls = loadings.sum(axis=1), indices[:, 0] - indices[:, -1]
    signs = np.where(np.where(np.abs(totals) > 1e-9, totals, falls) < 0, -1, 1)[:, None]
    return signs * loadings, signs * indices


def summing_to_one(loading: Floats, index: Floats) -> tuple[Floats, Floats]:
    """The same product with loadings that sum to 1; of unit length where they nearly cancel."""
    total = loading.sum()
    if abs(total) <= _LEAST_NET_LOADING * np.abs(loading).sum():
        total = np.linalg.norm(loading) or 1.0
    return loading / total, index * total


def trend_of(index: Floats, surface: Surface, options: IndexOptions) -> Trend:
    """The time series that `options` ask for; a random walk if there are too few years for it."""
    years = surface.years
    if options.drift_years is not None:
        count = max(np.sum(years > years[-1] - options.drift_years), FEWEST_YEARS)
        index, years = index[-count:], years[-count:]
    if options.is_random_walk or len(years) < arima.FEWEST_YEARS:
        return index_trends.random_walk(index, years, surface.future)
    if options.index_model == "damped_trend" and surface.is_mostly_smoothed:
        return index_trends.damped_drift(index, years, surface.future)
    if options.index_model == "damped_trend":
        return index_trends.damped_trend(index, years, surface.future)
    if options.arima_order is not None:
        return arima.fit(index, years, options.arima_order).trend(surface.future)
    d = arima.differences_needed(index, years, options.unit_root_test)
    return arima.select(index, years, d).trend(surface.future)


def deviations(
    trends: Sequence[Trend], stream: object, options: IndexOptions, settings: ForecastSettings
) -> Paths:
    """Simulated departures from the trends' means, as [trend, year, path]."""
    return paths.mirrored(_half_deviations(trends, stream, options, settings), settings.paths)


def _half_deviations(
    trends: Sequence[Trend], stream: object, options: IndexOptions, settings: ForecastSettings
) -> Paths:
    """Those of the first path of each pair.

    Innovations, and errors of drift, are correlated as the trends' residuals were.
    """
    shape = len(trends), len(trends[0].mean) + 1, paths.pairs_among(settings.paths)
    draws = paths.half_normals(settings.random(stream, "indices"), *shape)
    if len(trends) > 1 or not trends[0].residuals.any():
        count = min(len(trend.residuals) for trend in trends)
        residuals = np.array([trend.residuals[-count:] for trend in trends])
        residuals /= np.linalg.norm(residuals, axis=1, keepdims=True).clip(min=1e-300)
        mixing = np.linalg.cholesky(residuals @ residuals.T + 1e-10 * np.eye(len(trends)))
        draws = paths.mixed(mixing, draws)
    asked = [_as_asked(trend, options, settings) for trend in trends]
    factors = [np.concatenate([t.innovations, t.drift_error[:, None]], axis=1) for t in asked]
    return np.array(factors, np.float32) @ draws


def varied(
    central: Floats,
    terms: Sequence[Term],
    own: object,
    options: IndexOptions,
    settings: ForecastSettings,
) -> Paths:
    """Paths of the predictor about `central`. `own` names the stream of terms that have none."""
    loadings, moves = _moves(terms, own, options, settings)
    predictor = paths.mixed(loadings, paths.mirrored(moves, settings.paths))
    predictor += central[..., None].astype(np.float32)
    return predictor


def _moves(
    terms: Sequence[Term], own: object, options: IndexOptions, settings: ForecastSettings
) -> tuple[Floats, Paths]:
    """The loadings as [age, term], and the deviations of their indices as [term, year, pair]."""
    loadings, moves = [], []
    for stream in dict.fromkeys(term.stream for term in terms):
        alike = [term for term in terms if term.stream == stream]
        loadings += [term.loading for term in alike]
        moves.append(_half_deviations([t.trend for t in alike], stream or own, options, settings))
    return np.array(loadings).T, np.concatenate(moves)


def project(
    surface: Surface,
    level: Floats,
    terms: Sequence[Term],
    options: IndexOptions,
    settings: ForecastSettings,
    parameter_count: int | None = None,
) -> Projection:
    """The forecast of `level` a(x) and `terms`. Each term counts as ages + years - 2 parameters."""
    loadings = np.array([term.loading for term in terms]).T
    fitted = level[:, None] + loadings @ np.array([term.index for term in terms])
    central = level[:, None] + loadings @ np.array([term.trend.mean for term in terms])
    starts_as_observed = options.jump_off == "observed"
    if starts_as_observed:
        central += jump(surface, fitted, options)

    limits = None
    if settings.intervals == "classic" and len(terms) == 1:
        spread = loadings * _as_asked(terms[0].trend, options, settings).spread
        limits = paths.as_rates(central[..., None] + spread[..., None] * paths.NORMAL_LIMITS)

    draw = functools.partial(_moves, terms, surface.key, options, settings)
    simulate = residual_errors.linear_simulator(
        surface, fitted, central, draw, starts_as_observed, settings
    )
    ages, years = fitted.shape
    rates = paths.as_rates(fitted.copy())
    return Projection(
        surface=surface,
        rates=paths.as_rates(central.copy()),
        simulate=simulate,
        simulate_years=simulate if surface.key.is_cause else None,
        limits=limits,
        has_one_index=len(terms) == 1,
        fitted=rates,
        statistics=poisson_statistics(
            surface, rates, parameter_count or ages + len(terms) * (ages + years - 2)
        ),
        parameters=[
            Parameter("ax", level, age=surface.ages),
            *(p for term in terms for p in term.parameters(surface.ages, surface.years)),
        ],
        indices=projected(terms, surface, options, settings),
        start_gap=start_gap(surface, fitted, options),
        notes=trend_notes(terms, options),
    )


def projected(
    terms: Sequence[Term], surface: Surface, options: IndexOptions, settings: ForecastSettings
) -> list[Index]:
    """The index of each term, with the normal bounds of its time series."""
    return [
        as_index(
            term.names[1],
            surface.years,
            term.index,
            surface.future,
            _as_asked(term.trend, options, settings),
        )
        for term in terms
    ]


def as_index(name: str, years: Ints, fitted: Floats, future: Ints, trend: Trend) -> Index:
    def bounds() -> Floats:
        return trend.mean[:, None] + np.outer(trend.spread, paths.NORMAL_LIMITS)

    return Index(name, years, fitted, future, trend.mean, bounds)


def start_gap(surface: Surface, fitted: Floats, options: IndexOptions) -> Floats | None:
    """How far the recent observed log rates are above a fitted jump-off, by age."""
    if options.jump_off == "observed":
        return None
    return median(surface.log_rates[:, -_RECENT_YEARS:] - fitted[:, -_RECENT_YEARS:])


def jump(surface: Surface, fitted: Floats, options: IndexOptions) -> Floats:
    """What to add to log rates, as a column, so that they start where `options` ask."""
    return (surface.log_rates[:, -1:] - fitted[:, -1:]) * (options.jump_off == "observed")


def trend_notes(terms: Sequence[Term], options: IndexOptions) -> tuple[str, ...]:
    """Says which time series each index took, where that was not a foregone choice."""
    if options.is_random_walk:
        return ()
    return tuple(f"{term.names[1]} follows {term.trend.name}." for term in terms)


def _as_asked(trend: Trend, options: IndexOptions, settings: ForecastSettings) -> Trend:
    if options.drift_error or settings.intervals != "classic":
        return trend
    return replace(trend, drift_error=np.zeros_like(trend.drift_error))
