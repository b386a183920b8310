"""ARIMA by exact Gaussian likelihood, and the differences that an index needs.

An index is some dozens of years long, so its likelihood is one small Cholesky factor: a narrow band
if no year is absent, and else a full one, which takes the gaps exactly. That is several times
quicker than statsmodels' state-space filter.
"""

import functools
import itertools
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.time_series.index_trends import Trend
from mortalis.methods.forecasting.time_series.unit_roots import AdfTerms as AdfTerms
from mortalis.methods.forecasting.time_series.unit_roots import adf, kpss
from mortalis.methods.forecasting.time_series.unit_roots import adf_with_lags as adf_with_lags
from mortalis.methods.numerics import least_squares
from mortalis.methods.numerics.linear_algebra import (
    dgesv,
    dpbtrf,
    dpotrf,
    dtbtrs,
    dtrtrs,
    solve_triangular,
)
from mortalis.methods.remembering import remembered

Order = tuple[int, int, int]
Terms = Sequence[float]
UnitRootTest = Literal["adf", "kpss"]

FEWEST_YEARS = 12
MOST_TERMS = 2  # p + q, in the search
_GREATEST_PARTIAL = 0.9999


@dataclass(frozen=True)
class Arima:
    """A fitted ARIMA. `constant` is the mean of the differenced series, if it has one.

    `sigma2` divides by the observations less the coefficients. MA terms carry a plus sign. The
    `residuals` are the past innovations.
    """

    index: Floats
    years: Ints
    order: Order
    ar: Floats
    ma: Floats
    constant: float | None
    sigma2: float
    log_likelihood: float
    bic: float
    residuals: Floats = field(default_factory=lambda: np.empty(0))

    def trend(self, future: Ints) -> Trend:
        """The normal distribution of the `future` years, given the past."""
        d, past = self.order[1], len(self.years) - self.order[1]
        differences, sums = _differencing(np.append(self.years, future), d)
        factor = _factor(self.ar.tolist(), self.ma.tolist(), sums)
        mean = (self.constant or 0) * sums.sum(axis=1)
        data = np.column_stack(
            [differences[:past, : past + d] @ self.index - mean[:past], sums[:past].sum(axis=1)]
        )
        white = solve_triangular(factor[:past, :past], data, lower=True)
        expected, absorbed = (factor[past:, :past] @ white).T
        known = differences[past:, : past + d] @ self.index
        integrate = np.linalg.inv(differences[past:, past + d :])
        sigma = math.sqrt(self.sigma2)
        error = 0.0 if self.constant is None else sigma / float(np.linalg.norm(white[:, 1]))
        parameters = {
            f"{kind}{lag}": (value, np.nan)
            for kind, values in (("ar", self.ar), ("ma", self.ma))
            for lag, value in enumerate(values, start=1)
        }
        if self.constant is not None:
            parameters["drift" if d else "mean"] = (self.constant, error)
        return Trend(
            "ARIMA({},{},{})".format(*self.order),
            integrate @ (mean[past:] + expected - known),
            sigma * integrate @ factor[past:, past:],
            error * integrate @ (sums[past:].sum(axis=1) - absorbed),
            white[:, 0],
            parameters | {"sigma": (sigma, np.nan)},
        )


def fit(index: Floats, years: Ints, order: Order, constant: bool | None = None) -> Arima:
    """The stationary and invertible maximum; by default with a constant unless d is 2."""
    p, d, q = order
    has_constant = d < 2 if constant is None else constant
    differences, sums = _differencing(years, d)
    data = np.column_stack([differences @ index, sums.sum(axis=1)])
    count, has_gaps = len(data), len(sums) < sums.shape[1]
    earlier = np.zeros((2, count, p))  # each year's last p values; none for the first p years
    for lag in range(1, p + 1):
        earlier[:, p:, lag - 1] = data[p - lag : count - lag].T

    def whitened(free: Floats) -> tuple[Floats, float, float]:
        ar, ma = _coefficients(free, p)
        if has_gaps:
            factor = _factor(ar, ma, sums)
            white, scales = dtrtrs(factor, data, lower=True)[0], factor.diagonal()
        else:
            band = _banded_factor(ar, ma, count)
            white, scales = dtbtrs(band, data - (earlier @ ar).T if p else data, "L")[0], band[0]
        values, ones = white[:, 0], white[:, 1]
        mean = values.dot(ones) / ones.dot(ones) if has_constant else 0.0
        return values - mean * ones, mean, np.add.reduce(np.log(scales)) / count

    def scaled(free: Floats) -> Floats:
        residuals, _, log_scale = whitened(free)
        return residuals * math.exp(log_scale)

    free = np.zeros(p + q)
    if p + q:
        # The likelihood often has further peaks: with nearly cancelling roots, or complex MA ones.
        starts = [free, np.repeat([1.0, 0.7], [p, q])] if p and q else [free]
        starts += [np.repeat([1.0, 0.7, -1.0, 0.0], [p, 1, 1, q - 2])] if q >= 2 else []
        ends = [least_squares.minimum(scaled, start) for start in starts]
        free = (
            min(ends, key=lambda end: float(np.square(scaled(end)).sum())) if ends[1:] else ends[0]
        )
    residuals, mean, log_scale = whitened(free)
    squares, terms = max(float(residuals @ residuals), 1e-300), p + q + has_constant
    likelihood = -count * ((math.log(2 * math.pi * squares / count) + 1) / 2 + log_scale)
    ar, ma = _coefficients(free, p)
    return Arima(
        index,
        years,
        order,
        np.array(ar),
        np.array(ma),
        mean if has_constant else None,
        squares / max(count - terms, 1),
        likelihood,
        bic=-2 * likelihood + (terms + 1) * math.log(count),
        residuals=residuals,
    )


def candidates(
    index: Floats, years: Ints, d: int, most_terms: int = MOST_TERMS, constant: bool | None = None
) -> list[Arima]:
    """Each ARIMA(p, d, q) with p + q <= `most_terms`."""
    pairs = itertools.product(range(most_terms + 1), repeat=2)
    return [fit(index, years, (p, d, q), constant) for p, q in pairs if p + q <= most_terms]


def select(
    index: Floats, years: Ints, d: int, most_terms: int = MOST_TERMS, constant: bool | None = None
) -> Arima:
    """The one of the `candidates` with the least BIC."""
    return min(candidates(index, years, d, most_terms, constant), key=lambda model: model.bic)


def differences_needed(index: Floats, years: Ints, test: UnitRootTest = "adf") -> int:
    """How many differences, up to two, make the index stationary by `test` at 5%."""
    values = evenly_spaced(index, years)
    for d in range(2):
        series = np.diff(values, d)
        if is_constant(series, values):
            return d
        if (adf(series)[1] < 0.05) if test == "adf" else (kpss(series)[1] > 0.05):
            return d
    return 2


def evenly_spaced(index: Floats, years: Ints) -> Floats:
    """The index, interpolated where its years are unevenly spaced."""
    grid = np.arange(years[0], years[-1] + 1, np.gcd.reduce(np.diff(years)))
    return np.interp(grid, years, index)


def is_constant(differences: Floats, values: Floats) -> bool:
    """Whether the `differences` of `values` vary by no more than rounding."""
    return bool(np.ptp(differences) <= 1e-9 * np.abs(values).max())


@remembered
def _differencing(years: Ints, d: int) -> tuple[Floats, Floats]:
    """The d-th divided differences at `years`, and those as sums of the yearly d-th differences."""
    differences = np.eye(len(years))
    for order in range(1, d + 1):
        differences = (
            order * np.diff(differences, axis=0) / (years[order:] - years[:-order])[:, None]
        )
    span = years[-1] - years[0] + 1
    levels = np.linalg.matrix_power(np.tri(span), d)[years - years[0], d:]
    return differences, differences @ levels


def _factor(ar: Terms, ma: Terms, sums: Floats) -> Floats:
    """The Cholesky factor of the covariance of `sums` of an ARMA with unit innovations."""
    size = sums.shape[1]
    covariance = autocovariances(ar, ma, size).take(_lags(size))
    if len(sums) < size:
        covariance = sums @ covariance @ sums.T
    return dpotrf(covariance.T, lower=True, overwrite_a=True)[0]


def _banded_factor(ar: Terms, ma: Terms, count: int) -> Floats:
    """The same as a band, for the first p values and then the MA part alone (Ansley 1979)."""
    p, width = len(ar), max(len(ar) - 1, len(ma)) + 1
    band = np.empty((count, width))
    band[:] = _with_moving_average((), ma, width)
    if p:
        crossed = _with_moving_average(ar, ma, max(p, len(ma)) + 1)
        own = _first_autocovariances(ar, crossed).tolist()
        for year in range(min(p, count)):
            band[year] = own[: p - year] + crossed[p - year : width]
    return dpbtrf(band.T, 1, width, 1)[0]  # lower, and in place


def autocovariances(ar: Floats | Terms, ma: Floats | Terms, count: int) -> Floats:
    """An ARMA's first `count`, at unit innovations (Brockwell and Davis 1991, section 3.3).

    They solve g(k) - sum of ar(j) g(|k - j|) = sum of ma(j) psi(j - k), for each lag k.
    """
    ar, first = list(ar), max(len(ar), len(ma)) + 1
    right = np.zeros(max(count, first))
    right[:first] = _first_autocovariances(ar, _with_moving_average(ar, list(ma), first))
    # Past the first lags, each follows from those before it.
    band = np.ones((len(ar) + 1, len(right)), order="F")
    for lag, value in enumerate(ar, start=1):
        band[lag], band[lag, : first - lag] = -value, 0
    return dtbtrs(band, right, "L")[0][:count]


def _with_moving_average(ar: Terms, ma: Terms, count: int) -> list[float]:
    """The covariance of an ARMA with its MA part 0, 1, ... years later: those right sides."""
    theta, psi = [1.0, *ma], [1.0]
    for value in ma:
        psi.append(value + sum(map(operator.mul, ar, reversed(psi))))
    return [sum(map(operator.mul, theta[lag:], psi)) for lag in range(count)]


def _first_autocovariances(ar: Terms, right: Terms) -> Floats:
    system = [[0.0] * len(right) for _ in right]
    for k, row in enumerate(system):
        row[k] = 1.0
        for lag, value in enumerate(ar, start=1):
            row[abs(k - lag)] -= value
    return dgesv(system, right)[2]


@functools.lru_cache(maxsize=8)
def _lags(size: int) -> Ints:
    return np.abs(np.subtract.outer(np.arange(size), np.arange(size)))


def _coefficients(free: Floats, p: int) -> tuple[list[float], list[float]]:
    """The AR and MA terms, from the first `p` of `free` and from the rest."""
    values = free.tolist()
    return _stationary(values[:p]), [-term for term in _stationary(values[p:])]


def _stationary(free: Terms) -> list[float]:
    """The AR coefficients whose partial autocorrelations are tanh(`free`) (Jones 1980)."""
    terms: list[float] = []
    for value in free:
        partial = _GREATEST_PARTIAL * math.tanh(value)
        terms = [term - partial * terms[-1 - lag] for lag, term in enumerate(terms)] + [partial]
    return terms
