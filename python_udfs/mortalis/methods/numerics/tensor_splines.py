"""A tensor product of B-splines over years and ages, in array arithmetic (Currie et al. 2006).

No Kronecker design matrix is formed. B'WB is kept as one number for each pair of overlapping year
splines and each pair of overlapping age splines. It is block-tridiagonal in runs of splines along
the longer axis, which makes the blocks smallest.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics import splines
from mortalis.methods.numerics.block_tridiagonal import Factor

KNOT_SPACING = 5  # years
MAX_SEGMENTS = 60
# Log mortality turns sharply in childhood and adolescence, where deaths are too few to insist.
_YOUTH_STRETCH, _YOUTH_FADE = 2.0, 15.0  # knots are 3 times closer at birth; years to fade by 1/e
_YOUTH_SEGMENTS = 2  # added for the stretch
_YOUTH_PENALTY = ((20, 40), (-3.0, 0.0))  # ages, and powers of ten of the penalty's weight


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
        self._penalties = (
            np.outer(k == m, ages.penalty[i, j]),
            np.outer(years.penalty[k, m], i == j),
        )

        # Each coefficient's row in the matrix, whose last block is padded to the size of the rest.
        self._rows = np.arange(count * height).reshape(
            self.shape, order="F" if height > count else "C"
        )
        longer = max(self.shape)
        size = min(self.shape) * (longer if longer <= 4 else splines.DEGREE)
        self._blocks = (-(-count * height // size), 2, size, size)
        # Two pairs of splines meet twice above the diagonal: as (k, i), (m, j) and (k, j), (m, i).
        meetings = [
            [self._rows[np.ix_(k, a)], self._rows[np.ix_(m, b)]] for a, b in ((i, j), (j, i))
        ]
        row, column = np.moveaxis(np.sort(meetings, axis=1), 1, 0)
        self._places = np.ravel_multi_index(
            (row // size, column // size - row // size, row % size, column % size), self._blocks
        )
        self._copies = np.outer(1 + (k != m), 1 + (i != j)) / 2  # of each meeting in the matrix

    def surface(self, coefficients: Floats) -> Floats:
        return self.years.basis @ coefficients @ self.ages.basis.T

    def project(self, surface: Floats) -> Floats:
        """B' times a surface."""
        return self.years.basis.T @ surface @ self.ages.basis

    def information(self, weights: Floats) -> Floats:
        """B'WB, by pairs of splines."""
        return self._year_products.T @ weights @ self._age_products

    def pull(self, coefficients: Floats, lambdas: Floats) -> Floats:
        """The penalty matrix, with `lambdas` for age and year, times the coefficients."""
        return lambdas[0] * coefficients @ self.ages.penalty + lambdas[1] * (
            self.years.penalty @ coefficients
        )

    def factor(self, information: Floats, lambdas: Floats) -> Factor:
        """B'WB + P. A trace of ridge keeps it definite where there are no deaths to go by."""
        matrix = np.zeros(self._blocks)
        by_age, by_year = self._penalties
        matrix.ravel()[self._places] = information + lambdas[0] * by_age + lambdas[1] * by_year
        diagonal = np.einsum("bii->bi", matrix[:, 0])
        diagonal += 1e-7 + 1e-13 * diagonal
        return Factor.of(matrix)

    def solve(self, factor: Factor, right: Floats) -> Floats:
        padded = np.zeros((self._blocks[0], self._blocks[-1]))
        padded.ravel()[self._rows] = right
        return factor.solve(padded).take(self._rows)

    def covariance(self, factor: Factor) -> Floats:
        """(B'WB + P)^-1 by pairs of splines: its dot product with B'WB is the trace of the hat."""
        one, other = factor.selected_inverse().take(self._places)
        return (one + other) * self._copies

    def variances(self, covariance: Floats) -> Floats:
        """The variance of the surface at each cell."""
        return self._year_products @ covariance @ self._age_products.T


def _segments(x: Floats) -> int:
    return max(min(int(np.ptp(x) + 1) // KNOT_SPACING, len(x) * 3 // 4, MAX_SEGMENTS), 1)


def _overlapping(size: int) -> tuple[Ints, ...]:
    """Each pair of splines that overlap, once."""
    apart = np.arange(size) - np.arange(size)[:, None]
    return np.nonzero((apart >= 0) & (apart <= splines.DEGREE))
