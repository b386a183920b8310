"""Draws for simulated paths, and their quantiles. Paths are on the last axis, in float32."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.model import Paths

BOUNDS = ("lower_95", "lower_80", "upper_80", "upper_95")
LEVELS = (0.025, 0.1, 0.9, 0.975)
NORMAL_LIMITS = ndtri(LEVELS)
_LOG_RATE_RANGE = (-40.0, 5.0)
_FEW_DEATHS = 1.0


def normals(random: np.random.Generator, *shape: int) -> Paths:
    """Standard normal draws in antithetic pairs along the last axis."""
    half = random.standard_normal((*shape[:-1], (shape[-1] + 1) // 2), dtype=np.float32)
    return np.concatenate([half, -half], axis=-1)[..., : shape[-1]]


def correlated_by_age(random: np.random.Generator, ages: Floats, count: int, reach: float) -> Paths:
    """Standard normal draws as [age, path], with correlation exp(-distance / reach)."""
    correlation = np.exp(-np.abs(ages[:, None] - ages) / reach)
    return np.linalg.cholesky(correlation).astype(np.float32) @ normals(random, len(ages), count)


def as_rates(log_rates: NDArray[Any]) -> NDArray[Any]:
    """Rates in place of `log_rates`, within the range in which a life table stays finite."""
    return np.exp(np.clip(log_rates, *_LOG_RATE_RANGE, out=log_rates), out=log_rates)


def add_poisson_noise(random: np.random.Generator, paths: Paths, exposure: Floats) -> None:
    """Turns true rates into those observed at `exposure`, one for each age, in place.

    Deaths are the rounded Cornish-Fisher quantile mu + z sqrt(mu) + (z^2 - 1) / 6, which is many
    times quicker to draw than a Poisson count; below one expected death they are drawn exactly.
    """
    for rates, at_risk in zip(paths, exposure.tolist(), strict=True):
        expected = rates * at_risk
        if expected.mean() < _FEW_DEATHS:
            deaths = _small_counts(random, expected)
        else:
            z = normals(random, *rates.shape)
            deaths = np.rint(expected + z * (np.sqrt(expected) + z / 6) - 1 / 6).clip(min=0)
        np.divide(deaths, at_risk, out=rates)


def _small_counts(random: np.random.Generator, expected: Paths) -> Paths:
    """Poisson counts by inversion, for all cells at once while most remain undecided."""
    left = random.random(expected.shape, dtype=np.float32)
    mass, counts = np.exp(-expected), np.zeros_like(expected)
    for count in range(1, 9):
        left -= mass
        counts += left > 0
        mass *= expected / count
    is_large = expected > 2 * _FEW_DEATHS
    counts[is_large] = random.poisson(expected[is_large])
    return counts


def quantiles(paths: NDArray[Any], levels: Sequence[float] = LEVELS) -> Floats:
    """Quantiles over the last axis, on the last axis. One sort is quicker than NumPy's search."""
    ordered = np.sort(paths, axis=-1)
    position = np.clip(np.multiply(levels, ordered.shape[-1]) - 0.5, 0, ordered.shape[-1] - 1)
    below = position.astype(int)
    low = ordered[..., below].astype(float)
    return low + (position - below) * (ordered[..., np.ceil(position).astype(int)] - low)


def around(central: Floats, bounds: Floats) -> Floats:
    """`bounds`, widened where needed to hold the central forecast."""
    middle = central[..., None]
    return np.concatenate([bounds[..., :2].clip(max=middle), bounds[..., 2:].clip(min=middle)], -1)
