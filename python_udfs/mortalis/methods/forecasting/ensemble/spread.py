"""How far the future may lie from the central forecast: variances, and paths that have them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.ensemble.combination import Combination, History
from mortalis.methods.forecasting.ensemble.constants import (
    SLOPE_KNOTS,
    SPREAD_KNOTS,
    Constants,
    curve,
)
from mortalis.methods.forecasting.ensemble.level import SHOCK_HALF_LIFE
from mortalis.methods.forecasting.ensemble.panel import bell
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.forecasting.projection import paths
from mortalis.methods.forecasting.time_series.index_trends import unit_walk
from mortalis.methods.remembering import remembered

_RECORD_HORIZONS = (1, 2, 3)
_RECORD_HALF_LIFE = 15
_USUAL_STEP = 0.025  # a cell is informative if its noise is small beside such steps
_SLOPE_MEMORY = 40  # years over which an error in the slope wears off
_FACTORS = 8
# Years over which an annuity's weight on a step fades, old to young.
_ANNUITY_TERMS = (2, 6, 18, 54)
# Standard deviations, as shares of a shock's overlay: of what lasts, and of a further wave.
_SHOCK_LASTS, _SHOCK_RETURNS = 0.3, 1.0
# A population that a pandemic has spared so far may still be reached, by a shock of this size.
PANDEMIC_YEARS, PANDEMIC_THREAT = (1918, 1919, 1957, 1968, 1969, 2020, 2021, 2022), 0.05
_LARGEST_SHOCK = 0.5  # in log rates; a war's overlay is larger, but does not return manyfold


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
    """Of the true log rate in calm times: jump-off + passing + h step + g(h)^2 (slope + era).

    Its arguments broadcast.
    """
    step, slope = step_and_slope_variance(own, ages, constants)
    era = curve(ages, SLOPE_KNOTS, constants.era_sd)
    lasting = horizon * step + slope_years(horizon) ** 2 * (slope + era**2)
    jump_off = constants.jump_off_scale**2 * own.jump_off_variance
    return (jump_off + constants.passing_sd**2 + lasting) * _scale(ages, constants) ** 2


def _scale(ages: Floats, constants: Constants) -> Floats:
    """Infants' rates also move with the rules for registering a live birth."""
    return np.where(ages == 0, constants.infant_scale, 1)


def age_correlation(distances: Floats, common_share: float, length: float) -> Floats:
    return common_share + (1 - common_share) * np.exp(-distances / length)


@dataclass(frozen=True)
class Errors:
    """The sizes of one series' errors by age, from which its paths are drawn.

    `jump_off_covariance` is as in `Levels`. `shock` is the size of the last year's overlay.
    """

    step_variance: Floats
    slope_variance: Floats
    jump_off_covariance: Floats
    factors: Floats
    constants: Constants
    era_sd: Floats
    shock: Floats
    first_age_scale: float

    def draw(
        self,
        horizons: Ints,
        shared: Paths,
        own: np.random.Generator,
        shock_half_life: float = SHOCK_HALF_LIFE,
        is_for_cohorts: bool = False,
        others: Sequence[Paths] = (),
    ) -> Paths:
        """Errors in log rates as [age, horizon, pair]. Related series have the same `shared`.

        For cohorts the draws are steadied, and with them the caller's `others`, in place.
        """
        pairs, correlation = shared.shape[-1], self.constants.series_correlation
        (era, shock), shared = shared[:2, -1], shared[-self.factors.shape[1] :, :-1]
        scores = paths.half_normals(own, *shared.shape)
        scores *= np.float32((1 - correlation) ** 0.5)
        scores += shared * np.float32(correlation**0.5)
        count = len(horizons)
        tilt, steps, passing = scores[:, :1], scores[:, 1 : count + 1], scores[:, count + 1 :]
        start = paths.half_normals(own, len(self.jump_off_covariance), pairs)
        if is_for_cohorts:
            era, shock = era.copy(), shock.copy()
            _steady([era, shock, start, tilt], steps, [passing, *others], horizons)
        sums, reach, fading = _courses(horizons, shock_half_life)
        whole = [reach * era, (_SHOCK_LASTS + _SHOCK_RETURNS * fading) * shock]
        scores = np.concatenate([sums @ steps, tilt * reach, passing, whole])
        loadings = [
            self.factors * np.sqrt(self.step_variance)[:, None],
            self.factors * np.sqrt(self.slope_variance)[:, None],
            self.factors * self.constants.passing_sd,
            self.era_sd[:, None],
            self.shock[:, None],
        ]
        errors = paths.mixed(np.concatenate(loadings, axis=1), scores)
        covariance = self.jump_off_covariance + 1e-10 * np.eye(len(self.jump_off_covariance))
        root = np.linalg.cholesky(covariance).astype(np.float32)
        start = (root @ start)[:, None]
        errors += start[: len(errors)]
        if len(start) > len(errors):
            errors += fading * start[len(errors) :]
        errors[0] *= np.float32(self.first_age_scale)
        return errors


@remembered
def _courses(horizons: Ints, shock_half_life: float) -> tuple[Paths, Paths, Paths]:
    """The matrix that sums steps; and as columns, a slope's years and what is left of a shock."""
    fading = 0.5 ** (horizons / shock_half_life)
    return unit_walk(horizons).astype(np.float32), _column(slope_years(horizons)), _column(fading)


def _steady(main: list[Paths], steps: Paths, minor: list[Paths], horizons: Ints) -> None:
    """Gives the draws that move annuities exactly their variance, for a steady far tail.

    Those are `main` and the slow movements of `steps`. The quick movements and the `minor` draws
    lose their chance correlation with them. All are changed in place.
    """
    pairs, slow = steps.shape[-1], _slow_movements(horizons)
    movements = slow.T @ steps
    parts = [*main, movements]
    rows = np.concatenate([part.reshape(-1, pairs) for part in parts])
    if (exact := paths.standardised(rows)) is rows:  # too few paths
        return
    steps -= slow @ movements
    directions = exact / np.float32(pairs**0.5)
    for draws in (steps, *minor):
        draws[:] = paths.orthogonal_to(draws, directions)
    for part in parts:
        count = part.size // pairs
        part[:], exact = exact[:count].reshape(part.shape), exact[count:]
    steps += slow @ movements


@remembered
def _slow_movements(horizons: Ints) -> Paths:
    """Orthonormal columns that span annuities' weights on the steps."""
    lengths = np.diff(horizons, prepend=0)[:, None]
    weights = lengths**0.5 * np.exp(-horizons[:, None] / _ANNUITY_TERMS)
    return np.linalg.qr(weights)[0].astype(np.float32)


def standard_draws(random: np.random.Generator, years: int, count: int) -> Paths:
    """For each factor: a draw for the slope, each year's lasting and passing ones, and a spare.

    The first two factors' spares are the error of the era and that of a shock's course. There are
    `count` of each, for the first paths of as many pairs.
    """
    return paths.half_normals(random, _FACTORS, 2 * years + 2, count)


def errors(
    past: History, own: Record, constants: Constants, least_shock: float = 0
) -> list[Errors]:
    """The errors of each series of a panel, with room for a shock of at least that size."""
    ages = past.panel.middle_ages
    factors = _factors(
        age_correlation(past.panel.distances, constants.common_share, constants.correlation_length)
    )
    steps, slopes = step_and_slope_variance(own, ages, constants)
    jump_offs = constants.jump_off_scale**2 * past.levels.last_covariance
    era = curve(ages, SLOPE_KNOTS, constants.era_sd)
    shocks = np.abs(past.levels.overlay[:, -1]).clip(least_shock, _LARGEST_SHOCK)
    return [
        Errors(step, slope, jump_off, factors, constants, era, shock, _scale(ages, constants)[0])
        for step, slope, jump_off, shock in zip(steps, slopes, jump_offs, shocks, strict=True)
    ]


def _column(values: Floats) -> Paths:
    return values.astype(np.float32)[:, None]


def slope_years(horizon: Floats | Ints) -> Floats:
    """g(h): about h at first, and growing as a random walk does in the long run."""
    return horizon / np.sqrt(1 + horizon / _SLOPE_MEMORY)


@remembered
def _factors(correlation: Floats) -> Floats:
    """The leading principal components as [age, factor], rescaled to unit variance at each age."""
    values, vectors = np.linalg.eigh(correlation)
    factors = (vectors * np.sqrt(np.abs(values)) * np.copysign(1, vectors[0]))[:, -_FACTORS:]
    return factors / np.linalg.norm(factors, axis=1, keepdims=True)
