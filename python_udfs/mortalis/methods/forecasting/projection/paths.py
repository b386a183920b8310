"""Draws for simulated paths, and their quantiles. Paths are on the last axis, in float32."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainccinv, ndtri

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.interface import Paths

BOUNDS = ("lower_95", "lower_80", "upper_80", "upper_95")
LEVELS = (0.025, 0.1, 0.9, 0.975)
NORMAL_LIMITS = ndtri(LEVELS)
_LOG_RATE_RANGE = (-40.0, 5.0)
_FEW_DEATHS = 2.0
_EXACT_DEATHS = 5
_ORDERS = 140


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
    z, thresholds = _strata(paths.shape[-1])
    orders = _orders(paths.shape[-1])[random.permutation(_ORDERS)[np.arange(len(paths)) % _ORDERS]]
    at_risk = exposure.astype(np.float32)[:, None, None]
    noisy = paths * at_risk
    for expected, order in zip(noisy, orders, strict=True):
        if expected[:, :2].min() >= _FEW_DEATHS:
            expected[:] = _cornish_fisher(expected, z[order])
            continue
        passed = expected > thresholds.take(order, axis=1)[:, None]
        counts = passed.view(np.uint8).sum(axis=0, dtype=np.uint8)
        if passed[-1].any():
            counts = np.where(passed[-1], _cornish_fisher(expected, z[order]), counts)
        expected[:] = counts
    noisy /= at_risk
    return noisy


def _cornish_fisher(expected: Paths, z: Paths) -> Paths:
    return np.maximum(np.rint(expected + z * np.sqrt(expected) + (z * z - 1) / 6), 0)


@functools.lru_cache(maxsize=4)
def _strata(count: int) -> tuple[Paths, Paths]:
    """At `count` even levels: normal quantiles, and the means at which a Poisson one passes k."""
    levels = (np.arange(count) + 0.5) / count
    thresholds = gammainccinv(np.arange(1, _EXACT_DEATHS + 1)[:, None], levels)
    return ndtri(levels).astype(np.float32), thresholds.astype(np.float32)


@functools.lru_cache(maxsize=4)
def _orders(count: int) -> Ints:
    """Permutations of the paths, enough for each age to have its own."""
    return np.random.default_rng(0).permuted(np.tile(np.arange(count), (_ORDERS, 1)), axis=1)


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
