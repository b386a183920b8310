"""Years that a smooth surface cannot follow: wars, epidemics, and steps at a change of coding.

Left in, such a year would be spread over its neighbours and so misdated. It is found beforehand,
kept out of the surface, and given a curve of its own (after Kirkby and Currie 2010).
"""

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics import banded, splines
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

    `basis` holds cubic B-splines. The penalty is on first differences, so that a heavy one leaves a
    single ratio. BIC chooses it.
    """
    size = basis.shape[1]
    penalty = _LAMBDAS[:, None, None] * splines.penalty(size, 1) + 1e-6 * np.eye(size)
    # The systems of all the lambdas are solved as one, end to end in a band.
    terms = banded.gram_terms(basis, splines.DEGREE).reshape(len(basis), -1)
    differences = banded.gram_terms(np.diff(np.eye(size), axis=0), splines.DEGREE).sum(axis=0)
    penalty_band = _LAMBDAS[:, None, None] * differences
    penalty_band[..., 0] += 1e-6
    level = np.log((deaths.sum() + 0.5) / (expected.sum() + 1e-9))
    coefficients = np.full((len(_LAMBDAS), size), level)
    for _ in range(_NEWTON_STEPS):
        fitted = expected * np.exp(coefficients @ basis.T)
        band = (fitted @ terms).reshape(penalty_band.shape) + penalty_band
        score = (deaths - fitted) @ basis - (penalty @ coefficients[..., None])[..., 0]
        step = banded.solve(band.reshape(score.size, -1), score.ravel())[0].reshape(score.shape)
        longest = np.abs(step).max(axis=1, keepdims=True)
        coefficients += step / np.maximum(longest, 1)
        if longest.max() < 1e-9:
            break
    information = basis.T @ (fitted[..., None] * basis)
    covariance = np.linalg.inv(information + penalty)
    deviance = 2 * (fitted - xlogy(deaths, fitted)).sum(axis=1)
    dimension = (covariance * information).sum(axis=(1, 2))
    best = np.argmin(deviance + np.log(len(deaths)) * dimension)
    return basis @ coefficients[best], np.sqrt(np.vecdot(basis @ covariance[best], basis))
