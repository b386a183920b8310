"""Years that a smooth surface cannot follow: wars, epidemics, and steps at a change of coding.

Left in, such a year would be spread over its neighbours and so misdated. It is found beforehand,
kept out of the surface, and given a curve of its own (after Kirkby and Currie 2010).
"""

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics import splines
from mortalis.methods.numerics.running_line import FEWEST_POINTS, robust_sd, running_line
from mortalis.methods.numerics.sorting import median, starts_run
from mortalis.methods.numerics.special import xlogy

BAND_STARTS = (1, 15, 40, 65)  # ages; infants are a band of their own
_MIN_SHOCK = 0.06  # in log deaths
_STANDARD_ERRORS = 4.5
_MIN_EXPECTED = 5  # deaths a year in a band, below which its log ratio says nothing
_LAMBDAS = 10.0 ** np.arange(-1, 6)
_NEWTON_STEPS = 12


def band_starts(ages: Floats) -> Ints:
    """The first column of each broad band of `ages`."""
    return starts_run(np.searchsorted(BAND_STARTS, ages, side="right")).nonzero()[0]


@np.errstate(all="ignore")
def find(years: Floats, ages: Floats, deaths: Floats, exposure: Floats) -> Flags:
    """The years of counts (year, age) in which a broad band of ages leaves its local trend."""
    is_shock = np.zeros(len(years), dtype=bool)
    usual = np.nan_to_num(deaths.sum(axis=0) / exposure.sum(axis=0))
    observed, expected = (
        np.add.reduceat(counts, band_starts(ages), axis=1).T
        for counts in (deaths, exposure * usual)
    )
    for dead, due in zip(observed, expected, strict=True):
        known = np.flatnonzero(due > 0)
        if len(known) < FEWEST_POINTS or dead.sum() < _MIN_EXPECTED * FEWEST_POINTS:
            continue
        level = np.log((dead + 0.5) / due)[known]
        residual = level - running_line(years[known], level)
        on_trend = np.exp(level - residual) * due[known]
        # On the scale of square roots, chance has one size however few the deaths are.
        surprise = 2 * np.abs(np.sqrt(dead[known] + 0.5) - np.sqrt(on_trend))
        unexplained = np.sqrt(np.maximum(robust_sd(residual) ** 2 - median(1 / on_trend), 0))
        noise = np.sqrt(1 + on_trend * unexplained**2)
        is_shock[known] |= (surprise > _STANDARD_ERRORS * noise) & (np.abs(residual) > _MIN_SHOCK)
    return is_shock if is_shock.mean() < 0.5 else np.zeros_like(is_shock)


@np.errstate(all="ignore")
def own_curve(basis: Floats, deaths: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """One year's log ratio of deaths to `expected` as a smooth curve over age, and its error.

    The penalty is on first differences, so that a heavy one leaves a single ratio. BIC chooses it.
    """
    size = basis.shape[1]
    penalty = _LAMBDAS[:, None, None] * splines.penalty(size, 1) + 1e-6 * np.eye(size)
    level = np.log((deaths.sum() + 0.5) / (expected.sum() + 1e-9))
    coefficients = np.full((len(_LAMBDAS), size, 1), level)
    for _ in range(_NEWTON_STEPS):
        fitted = expected[:, None] * np.exp(basis @ coefficients)
        information = basis.T @ (fitted * basis)
        score = basis.T @ (deaths[:, None] - fitted) - penalty @ coefficients
        step = np.linalg.solve(information + penalty, score)
        coefficients += step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
        if np.abs(step).max() < 1e-9:
            break
    covariance = np.linalg.inv(information + penalty)
    deviance = 2 * (fitted[..., 0] - xlogy(deaths, fitted[..., 0])).sum(axis=1)
    dimension = (covariance * information).sum(axis=(1, 2))
    best = np.argmin(deviance + np.log(len(deaths)) * dimension)
    return basis @ coefficients[best, :, 0], np.sqrt(np.vecdot(basis @ covariance[best], basis))
