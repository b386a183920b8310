"""Draws for simulated paths, and their quantiles. Paths are on the last axis, in float32.

Paths come in antithetic pairs: the second half's draws are those of the first with the sign turned.
So a model that is linear in its draws works on the first half alone, and `paired_rates` ends it.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.numerics.linear_algebra import dtrtri
from mortalis.methods.numerics.order_statistics import order_statistics
from mortalis.methods.numerics.sorting import as_index
from mortalis.methods.numerics.special import gammainccinv, ndtri
from mortalis.methods.remembering import remembered
from mortalis.methods.verdict import Z_95

BOUNDS = ("lower_95", "lower_80", "upper_80", "upper_95")
LEVELS = (0.025, 0.1, 0.9, 0.975)
_Z_80 = 1.2815515655446004
NORMAL_LIMITS = np.array([-Z_95, -_Z_80, _Z_80, Z_95])
_LOG_RATE_RANGE = (-40.0, 5.0)
_FLOAT32_LOGS = 80.0  # the size of a logarithm whose number is well inside float32
_FEW_DEATHS = 2.0
_EXACT_DEATHS = 5
_ORDERS = 140
_MATCHED_PAIRS = (25, 1000)  # fewer are too few to look normal; more need no help
_MAIN_DIRECTIONS = 0.1  # as a share of the pairs
_SIGNS = np.array([-1, 1], np.float32)
_BLOCK = 128_000  # values whose working arrays fit the processor's cache


def pairs_among(count: int) -> int:
    return (count + 1) // 2


def normals(random: np.random.Generator, *shape: int) -> Paths:
    """Standard normal draws in antithetic pairs along the last axis."""
    return mirrored(half_normals(random, *shape[:-1], pairs_among(shape[-1])), shape[-1])


def half_normals(random: np.random.Generator, *shape: int) -> Paths:
    """Standard normal draws for the first path of each pair, along the last axis.

    Neighbouring rows, as many as there are pairs and counted from the last, have exactly unit
    variance and no correlation. Sums of them then have their true variance whatever the seed.
    """
    rows, pairs = math.prod(shape[:-1]), shape[-1]
    if not _MATCHED_PAIRS[0] <= pairs <= _MATCHED_PAIRS[1]:
        return random.standard_normal(shape, dtype=np.float32)
    basis, draws, start = _orthogonal_normals(pairs), np.empty((rows, pairs), np.float32), 0
    for end in range(rows % pairs or pairs, rows + 1, pairs):
        chosen = basis.take(random.permutation(pairs)[: end - start], axis=0)
        block = chosen.take(random.permutation(pairs), axis=1)
        np.multiply(block, _SIGNS[random.integers(2, size=pairs)], out=draws[start:end])
        start = end
    return draws.reshape(shape)


def mirrored(half: Paths, count: int) -> Paths:
    """`count` draws, from those of the first path of each pair."""
    return np.concatenate([half, -half], axis=-1)[..., :count]


def paired_rates(central: Floats, deviations: Callable[[slice], Paths], count: int) -> Paths:
    """`count` paths of rates as [age, year, path], around the log rates `central`.

    `deviations(ages)` are those of the first path of each pair at some ages, and are overwritten.
    """
    rates = np.empty((*central.shape, 2, pairs_among(count)), np.float32)
    level = np.exp(central.clip(-_FLOAT32_LOGS, _FLOAT32_LOGS)).astype(np.float32)[..., None]
    room = np.minimum(central - _LOG_RATE_RANGE[0], _LOG_RATE_RANGE[1] - central).min(axis=1)
    with np.errstate(over="ignore", divide="ignore"):
        for ages in blocks(rates[:, :, 0]):
            factors, own = deviations(ages), rates[ages]
            is_in_range = max(factors.max(), -factors.min()) < room[ages].min()
            np.exp(factors, out=factors)
            np.multiply(level[ages], factors, out=own[:, :, 0])
            np.divide(level[ages], factors, out=own[:, :, 1])
            if not is_in_range:
                own.clip(*map(math.exp, _LOG_RATE_RANGE), out=own)
    return rates.reshape(*central.shape, -1)[..., :count]


@functools.lru_cache(maxsize=4)
def _orthogonal_normals(count: int) -> Paths:
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((count, count)))[0]
    return (basis * np.sqrt(count)).astype(np.float32)


def standardised(draws: Paths) -> Paths:
    """Nearly independent standard normal `draws` as [row, pair], made exactly so over the pairs.

    They are returned as they are if the pairs are too few for so many rows.
    """
    if 3 * len(draws) > 2 * draws.shape[-1]:
        return draws
    root = np.linalg.cholesky((draws @ draws.T).astype(float) / draws.shape[-1])
    return dtrtri(root, lower=True)[0].astype(np.float32) @ draws


def uncorrelated_with(draws: Paths, others: NDArray[Any], pairs: int) -> Paths:
    """`draws`, less the chance correlation with the main directions of `others`.

    Both are [row, path] about zero, for all paths or for the first of each of the `pairs`.
    """
    if pairs < _MATCHED_PAIRS[0] or not len(others):
        return draws
    others = others.astype(float)
    sizes, weights = np.linalg.eigh(others @ others.T)
    is_main = (sizes > 1e-6 * sizes[-1] + 1e-12) & (
        np.arange(len(sizes))[::-1] < _MAIN_DIRECTIONS * pairs
    )
    main = (weights[:, is_main] / np.sqrt(sizes[is_main])).T @ others
    return orthogonal_to(draws, main.astype(np.float32))


def orthogonal_to(draws: Paths, directions: Paths) -> Paths:
    """`draws` without their parts along orthonormal `directions`. Each row keeps its variance."""
    rows = draws.reshape(-1, draws.shape[-1])
    left: Paths = np.matmul(rows @ directions.T, directions)
    np.subtract(rows, left, out=left)
    left *= np.sqrt(np.vecdot(rows, rows) / (np.vecdot(left, left) + 1e-18))[:, None]
    return left.reshape(draws.shape)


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


def surviving(rates: NDArray[Any]) -> NDArray[Any]:
    """The chance of living through a year in which deaths are even: p = (2 - m) / (2 + m).

    It is negative where a rate exceeds 2, which such a year cannot have.
    """
    chance = 2 + rates
    np.divide(4, chance, out=chance)
    chance -= 1
    return chance


def as_rates(log_rates: NDArray[Any]) -> NDArray[Any]:
    """Rates in place of `log_rates`, within the range in which a life table stays finite."""
    return np.exp(np.clip(log_rates, *_LOG_RATE_RANGE, out=log_rates), out=log_rates)


def with_poisson_noise(random: np.random.Generator, paths: Paths, exposure: Floats) -> Paths:
    """The rates that would be observed at `exposure`, one for each age, if `paths` were true."""
    return PoissonNoise(random, paths, exposure).at_all_ages()


class PoissonNoise:
    """Turns `paths` of true rates into observed ones, a few ages at a time.

    Deaths are the rounded Cornish-Fisher quantile mu + z sqrt(mu) + (z^2 - 1) / 6, which is many
    times quicker than a Poisson draw; where few are expected they are found exactly. A path keeps
    its z in all years: each year's distribution is right, and bounds do not jitter between years.
    """

    def __init__(self, random: np.random.Generator, paths: Paths, exposure: Floats) -> None:
        self._paths, self._at_risk = paths, exposure.astype(np.float32)[:, None, None]
        self._orders = random.permutation(_ORDERS)[np.arange(len(paths)) % _ORDERS]
        least = paths[..., :2].transpose(0, 2, 1).copy().min(axis=(1, 2))
        self._is_few = is_few = least * self._at_risk.ravel() < _FEW_DEATHS
        changes = np.flatnonzero(is_few[1:] != is_few[:-1]) + 1
        step = blocks(paths)[0].stop
        self.blocks = [
            slice(first, min(first + step, end))
            for start, end in itertools.pairwise([0, *changes.tolist(), len(paths)])
            for first in range(start, end, step)
        ]

    def at_all_ages(self) -> Paths:
        return np.concatenate([self.observed(ages) for ages in self.blocks])

    def observed(self, ages: slice) -> Paths:
        """The rates at the `ages` of one of the `blocks`, or at some of them, in a new array."""
        orders, at_risk = self._orders[ages], self._at_risk[ages]
        expected = self._paths[ages] * at_risk
        normal, thresholds = _strata(expected.shape[-1])
        if not self._is_few[ages.start]:
            deaths = _cornish_fisher(expected, *normal.take(orders, axis=1))
        else:
            passed = expected > thresholds.take(orders, axis=1)
            counts = np.add.reduce(passed.view(np.uint8), axis=0, dtype=np.uint8)
            is_many = passed[-1].any(axis=(1, 2))
            counts *= (~passed[-1]).view(np.uint8)
            deaths = counts.astype(np.float32)
            if is_many.any():
                at = as_index(is_many)
                many = _cornish_fisher(expected[at], *normal.take(orders[at], axis=1))
                many *= passed[-1, at]
                deaths[at] += many
        deaths /= at_risk
        return deaths


def _cornish_fisher(expected: Paths, z: Paths, skew: Paths) -> Paths:
    """Step by step, so that no further array is made."""
    deaths = np.sqrt(expected)
    deaths *= z
    deaths += expected
    deaths += skew
    if deaths.min() < 0:
        deaths.clip(np.float32(0), np.float32(np.inf), out=deaths)
    return np.rint(deaths, out=deaths)


@functools.lru_cache(maxsize=4)
def _strata(count: int) -> tuple[Paths, Paths]:
    """At `count` even levels: z and (z^2 - 1) / 6; and the means at which deaths pass k.

    They are [2, order, 1, path] and [k, order, 1, path], with an order of the paths for each age.
    """
    levels = (np.arange(count) + 0.5) / count
    thresholds = gammainccinv(np.arange(1, _EXACT_DEATHS + 1)[:, None], levels).astype(np.float32)
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(count), (_ORDERS, 1)), axis=1)
    z = ndtri(levels).astype(np.float32)
    normal = np.array([z, (z * z - 1) / 6])
    return normal.take(orders[:, None], 1), thresholds.take(orders[:, None], 1)


def quantiles(paths: NDArray[Any], levels: Sequence[float] = LEVELS) -> Floats:
    """Quantiles over the last axis, on the last axis."""
    rows, found = np.atleast_2d(paths), Quantiles(levels, paths.shape[-1])
    for block in reversed(blocks(rows)):
        found.prepend(rows[block].copy())
    return found.values().reshape(*paths.shape[:-1], len(levels))


class Quantiles:
    """Gathers quantiles at `levels` of `count` paths, block by block from the last."""

    def __init__(self, levels: Sequence[float], count: int) -> None:
        self._places, self._weight = _positions(tuple(levels), count)
        self._neighbours: list[NDArray[Any]] = []

    def prepend(self, paths: NDArray[Any]) -> None:
        """Reorders `paths` in place."""
        found = order_statistics(paths.reshape(-1, paths.shape[-1]), self._places)
        self._neighbours.append(found.reshape(*paths.shape[:-1], len(self._places)))

    def values(self) -> Floats:
        """With the levels on the last axis. Each level lies in one piece of memory."""
        ends = np.concatenate(self._neighbours[::-1])
        low, high = ends.reshape(-1, len(self._places)).T.astype(float, "C").reshape(2, -1)
        by_level = (high - low).reshape(len(self._weight), -1) * self._weight[:, None]
        by_level += low.reshape(by_level.shape)
        return by_level.T.reshape(*ends.shape[:-1], len(self._weight))


@functools.cache
def _positions(levels: tuple[float, ...], count: int) -> tuple[tuple[int, ...], Floats]:
    """The places below and then above each level in sorted paths, and how far between it is."""
    position = np.clip(np.multiply(levels, count) - 0.5, 0, count - 1)
    return (*map(math.floor, position), *map(math.ceil, position)), position % 1


def around(central: Floats, bounds: Floats) -> Floats:
    """`bounds` in order, widened where needed to hold the central forecast."""
    ordered, half = bounds.transpose(-1, *range(bounds.ndim - 1)).copy(), bounds.shape[-1] // 2
    if not (is_in_order := ordered[1:] >= ordered[:-1]).all():
        is_crossed = ~is_in_order.all(axis=0)
        ordered[:, is_crossed] = np.sort(ordered[:, is_crossed], axis=0)
    np.minimum(ordered[:half], central, out=ordered[:half])
    np.maximum(ordered[half:], central, out=ordered[half:])
    return ordered.transpose(*range(1, bounds.ndim), 0)


def far_quantile(paths: NDArray[Any], level: float) -> Floats:
    """A quantile too far out for the paths to show, from their spread and their bend.

    Half the difference within an antithetic pair is the part of the value that is linear in the
    draws, and so normal. The pair's mean, regressed on that part's square, gives the bend.
    """
    pairs = paths.shape[-1] // 2
    one, other = paths[..., :pairs], paths[..., -pairs:]
    squares, means = (one - other) / 2, (one + other) / 2
    squares *= squares
    variance, mean = (values.mean(axis=-1, keepdims=True) for values in (squares, means))
    # The means scatter more where the linear part is large, so those pairs count for less.
    weights = 1 / (squares + (variance + 1e-30))
    squares -= variance
    means -= mean
    weighted = weights * (squares - (np.vecdot(weights, squares) / weights.sum(-1))[..., None])
    bend = np.vecdot(weighted, means) / (np.vecdot(weighted, squares) + 1e-30)
    means -= bend[..., None] * squares
    spread, z = variance[..., 0].astype(float), ndtri(level)
    left = np.vecdot(means, means) / pairs
    return mean[..., 0] + z * np.sqrt(spread + left) + bend * spread * (z * z - 1)
