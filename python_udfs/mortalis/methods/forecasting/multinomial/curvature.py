"""The Cholesky factor of a Hessian in which members meet only through shared parameters.

Each member's block is factored alone, and what remains is the Schur complement of the shared
block, so the cost grows in proportion to the number of members.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial.design import Design
from mortalis.methods.numerics.linear_algebra import cho_solve, cholesky, dtrtri, solve_triangular


@dataclass(frozen=True)
class Root:
    """A square root of the inverse Hessian, which turns white noise into parameter errors.

    `own` is (member, own parameter, own and shared noise); `shared` is square.
    """

    design: Design
    own: Floats
    shared: Floats

    def colour(self, noise: Floats) -> Floats:
        """Errors (draw, parameter) from standard normal `noise` of the same shape."""
        places, cut = self.design.places, self.design.own_size
        errors = np.empty_like(noise)
        for seen, own in zip(places, self.own, strict=True):
            errors[..., seen[:cut]] = noise[..., seen] @ own.T
        errors[..., places[0, cut:]] = noise[..., places[0, cut:]] @ self.shared.T
        return errors

    def whiten_gradient(self, gradient: Floats) -> Floats:
        """The gradient with respect to the noise: the transpose of `colour`."""
        places, cut = self.design.places, self.design.own_size
        whitened = np.zeros_like(gradient)
        for seen, own in zip(places, self.own, strict=True):
            whitened[seen] += gradient[seen[:cut]] @ own
        whitened[places[0, cut:]] += gradient[places[0, cut:]] @ self.shared
        return whitened

    def alpha_variances(self) -> Floats:
        """(member, cause, age)."""
        design = self.design
        rows = self.own[:, : design.causes * design.ages]
        return np.square(rows).sum(axis=-1).reshape(design.members, design.causes, design.ages)

    def covariances(self) -> Floats:
        """(component, age and year, age and year): the covariance of loadings and index."""
        design = self.design
        cut, width = design.causes * design.ages, design.ages + design.years
        blocks = [
            rows @ rows.T
            for matrix in (*self.own[:, cut:], self.shared)
            for rows in matrix.reshape(len(matrix) // width, width, matrix.shape[1])
        ]
        return np.array(blocks)


class Curvature:
    """The factor of the sum of members' `matrices`, plus `damping` on the diagonal.

    Raises LinAlgError if that sum is not positive definite.
    """

    def __init__(self, design: Design, matrices: list[Floats], damping: Floats) -> None:
        self.design = design
        cut = design.own_size
        self.own, self.links = [], []
        remainder = np.diag(damping[design.places[0, cut:]])
        for seen, matrix in zip(design.places, matrices, strict=True):
            block = matrix[:cut, :cut].copy()
            block[np.diag_indices(cut)] += damping[seen[:cut]]
            lower = cholesky(block.T, lower=True, overwrite_a=True, check_finite=False)
            link = _forward(lower, matrix[cut:, :cut].T)
            remainder += matrix[cut:, cut:] - link.T @ link
            self.own.append(lower)
            self.links.append(link)
        self.shared = cholesky(remainder, lower=True, check_finite=False)

    def solve(self, gradient: Floats) -> Floats:
        """The Newton step."""
        places, cut = self.design.places, self.design.own_size
        halves = [
            _forward(lower, gradient[seen[:cut]])
            for lower, seen in zip(self.own, places, strict=True)
        ]
        rest = gradient[places[0, cut:]] - sum(map(np.matmul, halves, self.links))
        step = np.empty_like(gradient)
        step[places[0, cut:]] = shared = cho_solve((self.shared, True), rest, check_finite=False)
        for seen, lower, link, half in zip(places, self.own, self.links, halves, strict=True):
            step[seen[:cut]] = _backward(lower, half - link @ shared)
        return step

    def root(self) -> Root:
        cut = self.design.own_size
        shared = _inverse(self.shared).T
        own = np.empty((self.design.members, cut, self.design.places.shape[1]))
        for rows, lower, link in zip(own, self.own, self.links, strict=True):
            rows[:, :cut] = _inverse(lower).T
            rows[:, cut:] = -rows[:, :cut] @ (link @ shared)
        return Root(self.design, own, shared)


def _inverse(lower: Floats) -> Floats:
    return dtrtri(lower, lower=True)[0] if lower.size else lower


def _forward(lower: Floats, right: Floats) -> Floats:
    return solve_triangular(lower, right, lower=True, check_finite=False)


def _backward(lower: Floats, right: Floats) -> Floats:
    return solve_triangular(lower, right, lower=True, trans="T", check_finite=False)
