"""Draws for simulated paths, and their quantiles. Paths are on the last axis, in float32."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.numerics.special import gammainccinv, ndtri
from mortalis.methods.remembering import remembered
from mortalis.methods.verdict import Z_95

BOUNDS = ("lower_95", "lower_80", "upper_80", "upper_95")
LEVELS = (0.025, 0.1, 0.9, 0.975)
_Z_80 = 1.2815515655446004
NORMAL_LIMITS = np.array([-Z_95, -_Z_80, _Z_80, Z_95])
_LOG_RATE_RANGE = (-40.0, 5.0)
_FEW_DEATHS = 2.0
_EXACT_DEATHS = 5
_ORDERS = 140
_MATCHED_PAIRS = (25, 1000)  # fewer are too few to look normal; more need no help
_MAIN_DIRECTIONS = 0.05  # as a share of the paths
_SIGNS = np.array([-1, 1], np.float32)
_BLOCK = 32_000  # values whose working arrays fit the processor's cache


def normals(random: np.random.Generator, *shape: int) -> Paths:
    """Standard normal draws in antithetic pairs along the last axis.

    Neighbouring rows, as many as there are pairs and counted from the last, have exactly unit
    variance and no correlation. Sums of them then have their true variance whatever the seed.
    """
    rows, pairs = math.prod(shape[:-1]), (shape[-1] + 1) // 2
    if _MATCHED_PAIRS[0] <= pairs <= _MATCHED_PAIRS[1]:
        basis, parts = _orthogonal_normals(pairs), [np.empty((0, pairs), np.float32)]
        for end in reversed(range(rows, 0, -pairs)):
            block = basis[random.permutation(pairs)[:end]].take(random.permutation(pairs), axis=1)
            block *= _SIGNS[random.integers(2, size=pairs)]
            parts.append(block)
        half = np.concatenate(parts).reshape(*shape[:-1], pairs)
    else:
        half = random.standard_normal((*shape[:-1], pairs), dtype=np.float32)
    return np.concatenate([half, -half], axis=-1)[..., : shape[-1]]


@functools.lru_cache(maxsize=4)
def _orthogonal_normals(count: int) -> Paths:
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((count, count)))[0]
    return (basis * np.sqrt(count)).astype(np.float32)


def standardised(draws: Paths) -> Paths:
    """Nearly independent standard normal `draws` as [row, path], made exactly so over the paths.

    They are returned as they are if the paths are too few for so many rows.
    """
    if 3 * len(draws) > draws.shape[-1]:
        return draws
    root = np.linalg.cholesky((draws @ draws.T).astype(float) / draws.shape[-1])
    return scipy.linalg.solve_triangular(root, draws, lower=True).astype(np.float32)


def uncorrelated_with(draws: Paths, others: Paths) -> Paths:
    """`draws`, less the chance correlation with the main directions of `others`, over paths.

    Both are [row, path], and each row keeps its variance.
    """
    if draws.shape[-1] < 2 * _MATCHED_PAIRS[0]:
        return draws
    centred = (others - others.mean(axis=1, keepdims=True)).astype(float)
    sizes, weights = np.linalg.eigh(centred @ centred.T)
    is_main = (sizes > 1e-6 * sizes[-1] + 1e-12) & (
        np.arange(len(sizes))[::-1] < _MAIN_DIRECTIONS * len(draws.T)
    )
    main = ((weights[:, is_main] / np.sqrt(sizes[is_main])).T @ centred).astype(np.float32)
    left = draws - draws @ main.T @ main
    return left * (np.linalg.norm(draws, axis=1) / np.linalg.norm(left, axis=1))[:, None]


def correlated_by_age(random: np.random.Generator, ages: Floats, count: int, reach: float) -> Paths:
    """Standard normal draws as [age, path], with correlation exp(-distance / reach)."""
    return age_mixing(ages, reach) @ normals(random, len(ages), count)


@remembered
def age_mixing(ages: Floats, reach: float) -> Paths:
    """The matrix that gives independent draws by age the correlation exp(-distance / reach)."""
    return np.linalg.cholesky(np.exp(-np.abs(ages[:, None] - ages) / reach)).astype(np.float32)


def mixed(weights: Floats, draws: Paths) -> Paths:
    """The sums of `draws` along their first axis, for each row of `weights`."""
    own, flat = weights.astype(np.float32), draws.reshape(len(draws), -1)
    # A matrix product with one term is many times slower than a plain one.
    sums = own * flat if len(flat) == 1 else own @ flat
    return sums.reshape(len(weights), *draws.shape[1:])


def blocks(paths: NDArray[Any]) -> list[slice]:
    """Runs of the first axis that fit the processor's cache, where many steps on them are quick."""
    step = max(_BLOCK * len(paths) // max(paths.size, 1), 1)
    return [slice(start, start + step) for start in range(0, len(paths) or 1, step)]


def as_rates(log_rates: NDArray[Any]) -> NDArray[Any]:
    """Rates in place of `log_rates`, within the range in which a life table stays finite."""
    return np.exp(np.clip(log_rates, *_LOG_RATE_RANGE, out=log_rates), out=log_rates)


def with_poisson_noise(random: np.random.Generator, paths: Paths, exposure: Floats) -> Paths:
    """The rates that would be observed at `exposure`, one for each age, if `paths` were true.

    Deaths are the rounded Cornish-Fisher quantile mu + z sqrt(mu) + (z^2 - 1) / 6, which is many
    times quicker than a Poisson draw; where few are expected they are found exactly. A path keeps
    its z in all years: each year's distribution is right, and bounds do not jitter between years.
    """
    orders = random.permutation(_ORDERS)[np.arange(len(paths)) % _ORDERS]
    z, thresholds = _strata(paths.shape[-1])
    at_risk = exposure.astype(np.float32)[:, None, None]
    is_few = (paths[..., :2] * at_risk).min(axis=(1, 2)) < _FEW_DEATHS
    noisy = np.empty(paths.shape, paths.dtype)
    changes = np.flatnonzero(is_few[1:] != is_few[:-1]) + 1
    starts = sorted({*(block.start for block in blocks(paths)), *changes.tolist()})
    for start, end in itertools.pairwise([*starts, len(paths)]):
        ages = slice(start, end)
        expected, deaths = paths[ages] * at_risk[ages], noisy[ages]
        if not is_few[start]:
            _cornish_fisher(expected, z[orders[ages]], deaths)
        else:
            passed = expected > thresholds[:, orders[ages]]
            counts = passed.view(np.uint8).sum(axis=0, dtype=np.uint8)
            if passed[-1].any():
                _cornish_fisher(expected, z[orders[ages]], deaths)
                deaths -= counts
                deaths *= passed[-1]
                deaths += counts
            else:
                deaths[:] = counts
        deaths /= at_risk[ages]
    return noisy


def _cornish_fisher(expected: Paths, z: Paths, deaths: Paths) -> None:
    """Fills `deaths`, step by step, so that no further array is made."""
    np.sqrt(expected, out=deaths)
    deaths *= z
    deaths += expected
    deaths += (z * z - 1) / 6
    np.rint(deaths, out=deaths)
    if deaths.min() < 0:
        deaths.clip(0, np.inf, out=deaths)


@functools.lru_cache(maxsize=4)
def _strata(count: int) -> tuple[Paths, Paths]:
    """At `count` even levels: normal quantiles, and the means at which a Poisson one passes k.

    They are [order, 1, path] and [k, order, 1, path], with an order of the paths for each age.
    """
    levels = (np.arange(count) + 0.5) / count
    thresholds = gammainccinv(np.arange(1, _EXACT_DEATHS + 1)[:, None], levels).astype(np.float32)
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(count), (_ORDERS, 1)), axis=1)
    return ndtri(levels).astype(np.float32)[orders[:, None]], thresholds.take(orders[:, None], 1)


def quantiles(paths: NDArray[Any], levels: Sequence[float] = LEVELS) -> Floats:
    """Quantiles over the last axis, on the last axis. One sort is quicker than NumPy's search."""
    places, weight = _positions(tuple(levels), paths.shape[-1])
    rows = np.atleast_2d(paths)
    ends = np.concatenate([np.sort(rows[block]).take(places, axis=-1) for block in blocks(rows)])
    ends = ends.reshape(*paths.shape[:-1], *places.shape)
    low = ends[..., 0, :].astype(float)
    return low + weight * (ends[..., 1, :] - low)


@functools.cache
def _positions(levels: tuple[float, ...], count: int) -> tuple[Ints, Floats]:
    position = np.clip(np.multiply(levels, count) - 0.5, 0, count - 1)
    return np.array([position, np.ceil(position)], int), position % 1


def around(central: Floats, bounds: Floats) -> Floats:
    """`bounds` in order, widened where needed to hold the central forecast."""
    ordered, half = np.sort(bounds), bounds.shape[-1] // 2
    np.minimum(ordered[..., :half], central[..., None], out=ordered[..., :half])
    np.maximum(ordered[..., half:], central[..., None], out=ordered[..., half:])
    return ordered


def far_quantile(paths: NDArray[Any], level: float) -> Floats:
    """A quantile too far out for the paths to show, from their spread and their bend.

    Half the difference within an antithetic pair is the part of the value that is linear in the
    draws, and so normal. The pair's mean, regressed on that part's square, gives the bend.
    """
    pairs = paths.shape[-1] // 2
    one, other = paths[..., :pairs].astype(float), paths[..., -pairs:]
    squares, means = ((one - other) / 2) ** 2, (one + other) / 2
    variance, mean = squares.mean(axis=-1), means.mean(axis=-1)
    squares -= variance[..., None]
    means -= mean[..., None]
    # The means scatter more where the linear part is large, so those pairs count for less.
    weights = 1 / (squares + 2 * variance[..., None]).clip(min=1e-30)
    weighted = weights * (squares - (np.vecdot(weights, squares) / weights.sum(-1))[..., None])
    bend = np.vecdot(weighted, means) / np.vecdot(weighted, squares).clip(min=1e-300)
    left = np.mean((means - bend[..., None] * squares) ** 2, axis=-1)
    z = ndtri(level)
    return mean + z * np.sqrt(variance + left) + bend * variance * (z * z - 1)
