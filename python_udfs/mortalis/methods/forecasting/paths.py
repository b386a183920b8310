"""Draws for simulated paths, and their quantiles. Paths are on the last axis, in float32."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from mortalis.methods.arrays import Floats, Ints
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


def with_poisson_noise(random: np.random.Generator, paths: Paths, exposure: Floats) -> Paths:
    """The rates that would be observed at `exposure`, one for each age, if `paths` were true.

    Deaths are the rounded Cornish-Fisher quantile mu + z sqrt(mu) + (z^2 - 1) / 6, which is many
    times quicker than a Poisson draw; where few are expected they are found exactly. A path keeps
    its z in all years: each year's distribution is right, and bounds do not jitter between years.
    """
    count = paths.shape[-1]
    levels = np.tile((np.arange(count, dtype=np.float32) + 0.5) / count, (len(paths), 1))
    levels = random.permuted(levels, axis=1)
    z = ndtri(levels)
    noisy = paths * exposure.astype(np.float32)[:, None, None]
    is_few = noisy[..., :16].mean(axis=-1).min(axis=-1) < _FEW_DEATHS
    for at, expected in enumerate(noisy):
        counts = np.rint(expected + z[at] * np.sqrt(expected) + (z[at] ** 2 - 1) / 6)
        if is_few[at]:
            counts += (expected < _FEW_DEATHS) * (_small_counts(expected, levels[at]) - counts)
        np.maximum(counts, 0, out=expected)
    noisy /= exposure.astype(np.float32)[:, None, None]
    return noisy


def _small_counts(expected: Paths, levels: Paths) -> Paths:
    """Poisson quantiles at `levels`, exact up to five deaths."""
    mass = np.exp(-expected)
    left, counts = levels - mass, np.zeros(expected.shape, np.int8)
    for count in range(1, 6):
        counts += left > 0
        mass *= expected
        left -= mass / math.factorial(count)
    return counts.astype(np.float32)


def quantiles(paths: NDArray[Any], levels: Sequence[float] = LEVELS) -> Floats:
    """Quantiles over the last axis, on the last axis. One sort is quicker than NumPy's search."""
    ordered = np.sort(paths, axis=-1)
    below, above, weight = _positions(tuple(levels), ordered.shape[-1])
    low = ordered.take(below, axis=-1).astype(float)
    return low + weight * (ordered.take(above, axis=-1) - low)


@functools.cache
def _positions(levels: tuple[float, ...], count: int) -> tuple[Ints, Ints, Floats]:
    position = np.clip(np.multiply(levels, count) - 0.5, 0, count - 1)
    return position.astype(int), np.ceil(position).astype(int), position % 1


def around(central: Floats, bounds: Floats) -> Floats:
    """`bounds` in order, widened where needed to hold the central forecast."""
    middle, bounds = central[..., None], np.sort(bounds)
    return np.concatenate([bounds[..., :2].clip(max=middle), bounds[..., 2:].clip(min=middle)], -1)
