"""A tensor product of B-splines over years and ages, in array arithmetic (Currie et al. 2006).

No Kronecker design matrix is formed. B'WB is kept as one number for each pair of overlapping year
splines and each pair of overlapping age splines. It is banded, and block-tridiagonal in runs of
splines along the longer axis, which makes the band narrowest and the blocks smallest.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics import banded, splines
from mortalis.methods.numerics.block_tridiagonal import Factor

KNOT_SPACING = 5  # years
MAX_SEGMENTS = 60
# Log mortality turns sharply in childhood and adolescence, where deaths are too few to insist.
_YOUTH_STRETCH, _YOUTH_FADE = 2.0, 15.0  # knots are 3 times closer at birth; years to fade by 1/e
_YOUTH_SEGMENTS = 2  # added for the stretch
_YOUTH_PENALTY = ((20, 40), (-3.0, 0.0))  # ages, and powers of ten of the penalty's weight
_NUDGE = 1e-3  # of the weights, for a central difference
_LEAST_PIVOT = 1e-7  # of its entry in the matrix; below it, rounding would spoil that difference
_BLOCKED_BAND = 65  # from this half-width, LAPACK factors a band by blocks, a third quicker


@dataclass(frozen=True)
class Axis:
    """A basis (point, spline) and the second-difference penalty of its coefficients."""

    basis: Floats
    penalty: Floats

    @classmethod
    def along(cls, x: Floats, first_apart: bool = False) -> "Axis":
        """Splines with a knot every five years; `first_apart` frees the first point from the rest.

        A few points get one coefficient each.
        """
        if first_apart:
            return cls.along(x[1:]).after_free_point()
        is_short = len(x) <= 4 and np.ptp(x) == len(x) - 1
        basis = np.eye(len(x)) if is_short else splines.basis(x, _segments(x))
        return cls(basis, splines.penalty(basis.shape[1]))

    @classmethod
    def of_ages(cls, middles: Floats) -> "Axis":
        """Splines over age that free infants from the rest, and bend more readily below age 40."""
        if middles[0] == 0.5:
            return cls.of_ages(middles[1:]).after_free_point()
        if middles[0] >= _YOUTH_PENALTY[0][0] or len(middles) < 8:
            return cls.along(middles)
        stretched = middles - _YOUTH_STRETCH * _YOUTH_FADE * np.exp(-middles / _YOUTH_FADE)
        basis = splines.basis(stretched, _segments(middles) + _YOUTH_SEGMENTS)
        differences = np.diff(np.eye(basis.shape[1]), 2, axis=0)
        knots = np.linspace(stretched[0], stretched[-1], len(differences))
        weights = 10 ** np.interp(np.interp(knots, stretched, middles), *_YOUTH_PENALTY)
        return cls(basis, differences.T * weights @ differences)

    def after_free_point(self) -> "Axis":
        """With one more point before the others, which has its own coefficient and no penalty."""
        basis = np.pad(self.basis, (1, 0))
        basis[0, 0] = 1
        return Axis(basis, np.pad(self.penalty, (1, 0)))


class TensorSplines:
    """Surfaces are (year, age), and coefficients (year spline, age spline)."""

    def __init__(self, years: Axis, ages: Axis) -> None:
        self.years, self.ages = years, ages
        self.shape = count, height = years.basis.shape[1], ages.basis.shape[1]
        (k, m), (i, j) = _overlapping(count), _overlapping(height)
        self._year_products = years.basis[:, k] * years.basis[:, m]
        self._age_products = ages.basis[:, i] * ages.basis[:, j]
        by_age, by_year = (
            np.outer(k == m, ages.penalty[i, j]),
            np.outer(years.penalty[k, m], i == j),
        )
        self._penalties = np.array([by_age.ravel(), by_year.ravel()])
        self._diagonal = np.s_[:count, :height]  # the pairs of a spline with itself

        # Each coefficient's row in the matrix, whose last block is padded to the size of the rest.
        self._order: Literal["C", "F"] = "F" if height > count else "C"
        rows = np.arange(count * height).reshape(self.shape, order=self._order)
        longer = max(self.shape)
        size = min(self.shape) * (longer if longer <= 4 else splines.DEGREE)
        self._blocks = (-(-count * height // size), 2, size, size)
        # Two pairs of splines meet twice above the diagonal: as (k, i), (m, j) and (k, j), (m, i).
        meetings = [[rows[np.ix_(k, a)], rows[np.ix_(m, b)]] for a, b in ((i, j), (j, i))]
        row, column = np.min(meetings, axis=1), np.max(meetings, axis=1)
        self._places = np.ravel_multi_index(
            (row // size, column // size - row // size, row % size, column % size), self._blocks
        )
        reach = int((column - row).max())
        reach = max(reach, _BLOCKED_BAND) if reach > 0.8 * _BLOCKED_BAND else reach
        self._band = count * height, reach + 1
        self._band_places = [*np.ravel_multi_index((row, column - row), self._band).reshape(2, -1)]
        self._copies = np.outer(1 + (k != m), 1 + (i != j)) / 2  # of each meeting in the matrix

    def surface(self, coefficients: Floats) -> Floats:
        return self.years.basis.dot(coefficients).dot(self.ages.basis.T)

    def project(self, surface: Floats) -> Floats:
        """B' times a surface."""
        return self.years.basis.T.dot(surface).dot(self.ages.basis)

    def information(self, weights: Floats) -> Floats:
        """B'WB, by pairs of splines."""
        return self._year_products.T.dot(weights).dot(self._age_products)

    def bends(self, coefficients: Floats) -> Floats:
        """The penalty matrices of age and of year times the coefficients, as two flat rows."""
        by_age, by_year = coefficients.dot(self.ages.penalty), self.years.penalty.dot(coefficients)
        return np.array([by_age, by_year]).reshape(2, -1)

    def penalised(self, information: Floats, lambdas: Floats) -> Floats:
        """B'WB + P. A trace of ridge keeps it definite where there are no deaths to go by."""
        matrix = information + lambdas.dot(self._penalties).reshape(information.shape)
        matrix[self._diagonal] = matrix[self._diagonal] * (1 + 1e-13) + 1e-7
        return matrix

    def solve(self, matrix: Floats, right: Floats) -> tuple[Floats, Floats]:
        """The solution under a `penalised` matrix, and the diagonal of its Cholesky factor."""
        band = np.zeros(self._band)
        entries, values = band.ravel(), matrix.ravel()
        for places in self._band_places:
            entries[places] = values
        solution, root = banded.solve(band, right.ravel(self._order))
        return solution.reshape(self.shape, order=self._order), root

    def solve_with_dimension(
        self, information: Floats, lambdas: Floats, right: Floats
    ) -> tuple[Floats, float]:
        """The solution and the effective dimension, to six digits, as a rule with no inverse.

        The dimension is the slope of ln det(B'WB + P) in the log of the weights. So the system is
        solved with slightly heavier weights and with slightly lighter ones.
        """
        matrix, nudge = self.penalised(information, lambdas), _NUDGE * information
        one, high = self.solve(matrix + nudge, right)
        if (high * high / matrix[self._diagonal].ravel(self._order)).min() < _LEAST_PIVOT:
            return self.solve(matrix, right)[0], float(
                np.vdot(self.covariance(matrix), information)
            )
        other, low = self.solve(matrix - nudge, right)
        return (one + other) / 2, float(np.log(high / low).sum()) / math.atanh(_NUDGE)

    def covariance(self, matrix: Floats) -> Floats:
        """Its inverse by pairs of splines, whose dot product with B'WB is the trace of the hat."""
        blocks = np.zeros(self._blocks)
        for places in self._places:
            blocks.ravel()[places] = matrix
        padding = np.arange(self._band[0] - self._blocks[0] * self._blocks[-1], 0)
        blocks[-1, 0, padding, padding] = 1
        one, other = Factor.of(blocks).selected_inverse().take(self._places)
        return (one + other) * self._copies

    def variances(self, covariance: Floats) -> Floats:
        """The variance of the surface at each cell."""
        return self._year_products @ covariance @ self._age_products.T


def _segments(x: Floats) -> int:
    return max(min(int(np.ptp(x) + 1) // KNOT_SPACING, len(x) * 3 // 4, MAX_SEGMENTS), 1)


def _overlapping(size: int) -> tuple[Ints, ...]:
    """Each pair of splines that overlap, once. Those of a spline with itself come first."""
    apart, first = np.nonzero(np.arange(splines.DEGREE + 1)[:, None] + np.arange(size) < size)
    return first, first + apart
