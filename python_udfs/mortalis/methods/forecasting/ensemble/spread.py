"""How far the future may lie from the central forecast: variances, and paths that have them."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.ensemble.combination import Combination, History
from mortalis.methods.forecasting.ensemble.constants import SPREAD_KNOTS, Constants, curve
from mortalis.methods.forecasting.ensemble.panel import bell
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.forecasting.projection import paths

_RECORD_HORIZONS = (1, 2, 3)
_RECORD_HALF_LIFE = 15
_USUAL_STEP = 0.025  # a cell is informative if its noise is small beside such steps
_SLOPE_MEMORY = 40  # years over which an error in the slope wears off
_FACTORS = 8


@dataclass(frozen=True)
class Record:
    """What a series says of its own uncertainty, as (series, age)."""

    step_variance: Floats  # of past forecast errors per year ahead, beyond noise
    years: Floats  # how many noiseless years that estimate is worth
    disagreement: Floats
    jump_off_variance: Floats


def record(past: History, combination: Combination) -> Record:
    """Sums up the errors of the forecasts that each past year would have given."""
    years, levels = past.panel.years, past.levels
    slope = np.einsum("ms,msya->sya", combination.weights, combination.slopes)
    excess = weights = np.zeros_like(slope[:, -1])
    for lag in _RECORD_HORIZONS:
        start = np.arange(3, len(years) - lag)
        end = start + lag
        ahead = (years[end] - years[start])[:, None]
        error = past.log_rate[:, end] - levels.log_rate[:, start] - ahead * slope[:, start]
        noise = past.noise[:, end] + levels.variance[:, start]
        discount = 0.5 ** ((years[-1] - years[end, None]) / _RECORD_HALF_LIFE)
        weight = discount / (1 + noise / (ahead * _USUAL_STEP**2)) ** 2
        excess = excess + (weight * (error**2 - noise) / ahead).sum(axis=1)
        weights = weights + weight.sum(axis=1)
    kernel = bell(past.panel.distances, 10)
    return Record(
        step_variance=np.maximum(excess @ kernel, 0) / (weights @ kernel + 1e-12),
        years=weights @ kernel / kernel.sum(axis=0) / len(_RECORD_HORIZONS),
        disagreement=combination.disagreement,
        jump_off_variance=levels.variance[:, -1],
    )


def step_and_slope_variance(
    own: Record, ages: Floats, constants: Constants
) -> tuple[Floats, Floats]:
    """The first shrinks the record toward the default; the second grows with disagreement."""
    trust = own.years / (own.years + constants.prior_years)
    step = (
        trust * own.step_variance + (1 - trust) * curve(ages, SPREAD_KNOTS, constants.step_sd) ** 2
    )
    slope = curve(ages, SPREAD_KNOTS, constants.slope_sd) ** 2
    return step, slope + constants.disagreement * own.disagreement


def variance(own: Record, ages: Floats, horizon: Floats, constants: Constants) -> Floats:
    """Of the true log rate: jump-off + passing + h step + g(h)^2 slope. Arguments broadcast."""
    step, slope = step_and_slope_variance(own, ages, constants)
    lasting = horizon * step + _slope_years(horizon) ** 2 * slope
    jump_off = constants.jump_off_scale**2 * own.jump_off_variance
    return jump_off + constants.passing_sd**2 + lasting


def age_correlation(distances: Floats, common_share: float, length: float) -> Floats:
    return common_share + (1 - common_share) * np.exp(-distances / length)


@dataclass(frozen=True)
class Errors:
    """The sizes of one series' errors by age, from which its paths are drawn."""

    step_variance: Floats
    slope_variance: Floats
    jump_off_covariance: Floats
    factors: Floats
    constants: Constants

    def draw(self, horizons: Ints, shared: Paths, own: np.random.Generator) -> Paths:
        """Errors in log rates as [age, horizon, path]. Related series have the same `shared`."""
        count, correlation = shared.shape[-1], self.constants.series_correlation
        scores = standard_draws(own, len(horizons), count) * np.float32((1 - correlation) ** 0.5)
        scores += shared * np.float32(correlation**0.5)
        scores = scores[-self.factors.shape[1] :]
        tilt, steps, passing = np.split(scores, [1, len(horizons) + 1], axis=1)
        walk = np.cumsum(steps * _column(np.diff(horizons, prepend=0) ** 0.5), axis=1)
        scores = np.concatenate([walk, tilt * _column(_slope_years(horizons)), passing])
        sizes = (self.step_variance, self.slope_variance, np.array([self.constants.passing_sd**2]))
        loadings = np.hstack([self.factors * _column(size**0.5) for size in sizes])
        errors = np.tensordot(loadings.astype(np.float32), scores, axes=1)
        root = np.linalg.cholesky(self.jump_off_covariance).astype(np.float32)
        errors += (root @ paths.normals(own, len(root), count))[:, None]
        return errors


def standard_draws(random: np.random.Generator, years: int, count: int) -> Paths:
    """For each factor: one draw for the slope, and each year's lasting and passing ones."""
    return paths.normals(random, _FACTORS, 2 * years + 1, count)


def errors(past: History, own: Record, constants: Constants) -> list[Errors]:
    """The errors of each series of a panel."""
    factors = _factors(
        age_correlation(past.panel.distances, constants.common_share, constants.correlation_length)
    )
    steps, slopes = step_and_slope_variance(own, past.panel.middle_ages, constants)
    jump_offs = constants.jump_off_scale**2 * past.levels.last_covariance
    return [
        Errors(*sizes, factors, constants) for sizes in zip(steps, slopes, jump_offs, strict=True)
    ]


def _column(values: Floats) -> Paths:
    return values.astype(np.float32)[:, None]


def _slope_years(horizon: Floats | Ints) -> Floats:
    """g(h): about h at first, and growing as a random walk does in the long run."""
    return horizon / np.sqrt(1 + horizon / _SLOPE_MEMORY)


def _factors(correlation: Floats) -> Floats:
    """The leading principal components as [age, factor], rescaled to unit variance at each age."""
    values, vectors = np.linalg.eigh(correlation)
    factors = (vectors * np.sqrt(np.abs(values)) * np.copysign(1, vectors[0]))[:, -_FACTORS:]
    return factors / np.linalg.norm(factors, axis=1, keepdims=True)
