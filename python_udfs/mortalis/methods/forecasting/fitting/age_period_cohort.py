"""Maximum likelihood for the age-period-cohort family (Villegas, Kaishev and Millossovich 2018).

The predictor is a(x) + sum of b(x) k(t) + g(t - x): the log rate of Poisson deaths, or the logit
of q for binomial deaths on the initial exposure E + D/2. Newton's method moves all parameters at
once, inside linear constraints, with Levenberg's damping where a step does not gain.
"""

import itertools
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.projection.indices import summing_to_one
from mortalis.methods.numerics.linear_algebra import dposv, dsyrk
from mortalis.methods.numerics.special import expit, gammaln, logit, xlogy

Link = Literal["log", "logit"]
Loading = Literal["free", "level", "slope", "falling_slope", "curvature"]

_MOST_ITERATIONS = 200
_TOLERANCE = 1e-7  # the gain in deviance that a further step may promise


@dataclass(frozen=True)
class Structure:
    """A member of the family. A free loading comes first, and sums to 1.

    With a(x), each k sums to 0. The sums of g(c) c^n are 0 for n < `cohort_constraints`; with
    none, there is no cohort term.
    """

    has_level: bool
    loadings: tuple[Loading, ...]
    cohort_constraints: int = 0
    link: Link = "log"


@dataclass(frozen=True)
class Estimates:
    """a by age, b as [term, age], k as [term, year], and g by cohort."""

    ax: Floats
    bx: Floats
    kt: Floats
    gc: Floats


class Likelihood:
    """The deviance of a structure on the cells `is_used`; every age and year must have one."""

    def __init__(
        self,
        structure: Structure,
        ages: Ints,
        years: Ints,
        deaths: Floats,
        exposure: Floats,
        is_used: Flags,
    ) -> None:
        self.structure, self.shape = structure, deaths.shape
        self.age, self.year = np.nonzero(is_used)
        self.deaths, self.at_risk = deaths[is_used], exposure[is_used]
        if structure.link == "logit":
            self.at_risk = np.maximum(self.at_risk + self.deaths / 2, self.deaths)
        self.cohorts, self.cohort = np.empty(0, int), np.empty(0, int)
        if structure.cohort_constraints:
            born = years[self.year] - ages[self.age]
            self.cohorts, self.cohort = np.unique(born, return_inverse=True)
        self.fixed = np.array([_loading(name, ages) for name in structure.loadings])
        self.is_bilinear = structure.loadings[0] == "free"
        sizes = [len(ages) * structure.has_level, len(ages) * self.is_bilinear]
        sizes += [self.fixed.shape[0] * len(years), len(self.cohorts)]
        self.starts = np.cumsum([0, *sizes])
        share = self.deaths / self.at_risk
        self.saturated = xlogy(self.deaths, share).sum() + (
            -self.deaths.sum()
            if structure.link == "log"
            else xlogy(self.at_risk - self.deaths, 1 - share).sum()
        )

    def estimates(self, theta: Floats, fixed: Floats | None = None) -> Estimates:
        """The parameter vector's parts. `fixed` replaces the loadings that are not estimated."""
        ax, free, kt, gc = (theta[start:stop] for start, stop in itertools.pairwise(self.starts))
        bx = (self.fixed if fixed is None else fixed).copy()
        if self.is_bilinear:
            bx[0] = free
        return Estimates(
            ax if len(ax) else np.zeros(self.shape[0]), bx, kt.reshape(len(bx), -1), gc
        )

    def deviance(self, theta: Floats) -> tuple[float, Floats]:
        """The deviance, and each cell's rate or probability."""
        parts = self.estimates(theta)
        predictor = (parts.ax[:, None] + parts.bx.T @ parts.kt)[self.age, self.year]
        if len(parts.gc):
            predictor += parts.gc[self.cohort]
        if self.structure.link == "log":
            mean = cumulant = np.exp(predictor)
        else:
            mean, cumulant = expit(predictor), np.logaddexp(0, predictor)
        return 2 * (self.saturated - self.deaths @ predictor + self.at_risk @ cumulant), mean

    def log_likelihood(self, deviance: float) -> float:
        """With its constant, which for the binomial is that of the rounded counts."""
        if self.structure.link == "log":
            constant = xlogy(self.deaths, self.at_risk) - gammaln(self.deaths + 1)
        else:
            n, d = np.rint(self.at_risk), np.rint(self.deaths)
            constant = gammaln(n + 1) - gammaln(d + 1) - gammaln(n - d + 1)
        return self.saturated - deviance / 2 + constant.sum()

    def derivatives(self, theta: Floats, mean: Floats, exact: bool) -> tuple[Floats, Floats]:
        """The score, and the information's lower triangle: observed if `exact`, else expected."""
        parts, size = self.estimates(theta), len(theta)
        residual, weight = self.deaths - self.at_risk * mean, self.at_risk * mean
        if self.structure.link == "logit":
            weight *= 1 - mean
        # For each kind of parameter in turn: which one a cell depends on, and the slope in it.
        kinds: list[tuple[Ints, Floats | float]] = [(self.age, 1.0)] * self.structure.has_level
        if self.is_bilinear:
            kinds.append((self.starts[1] + self.age, parts.kt[0, self.year]))
        kinds += [
            (self.starts[2] + term * self.shape[1] + self.year, loading[self.age])
            for term, loading in enumerate(parts.bx)
        ]
        if len(parts.gc):
            kinds.append((self.starts[3] + self.cohort, 1.0))
        score, diagonal, lower = np.zeros(size), np.zeros(size), np.zeros(size * size)
        for number, (at, slope) in enumerate(kinds):
            score += np.bincount(at, residual * slope, size)
            weighted = weight * slope
            diagonal += np.bincount(at, weighted * slope, size)
            for other, other_slope in kinds[:number]:
                np.add.at(lower, at * size + other, weighted * other_slope)
        information = lower.reshape(size, size)
        if self.is_bilinear and exact:
            information[self.starts[2] + self.year, self.starts[1] + self.age] -= residual
        np.fill_diagonal(information, diagonal)
        return score, information

    def constraints(self, along_loading: Floats) -> Floats:
        """Rows of unit length, to which every step is orthogonal."""
        pieces = []
        if self.structure.has_level:
            years = self.shape[1]
            pieces += [(self.starts[2] + n * years, np.ones(years)) for n in range(len(self.fixed))]
        if self.is_bilinear:
            pieces.append((self.starts[1], along_loading))
        for power in range(self.structure.cohort_constraints):
            pieces.append((self.starts[3], (self.cohorts - self.cohorts.mean()) ** power))
        rows = np.zeros((len(pieces), self.starts[-1]))
        for row, (start, values) in zip(rows, pieces, strict=True):
            row[start : start + len(values)] = values / np.linalg.norm(values)
        return rows

    def start(self) -> Floats:
        """Least squares on the empirical predictor, with no cohort effect."""
        share = (self.deaths + 0.5) / (self.at_risk + 1)
        crude, weight = np.zeros(self.shape), np.zeros(self.shape)
        crude[self.age, self.year] = np.log(share) if self.structure.link == "log" else logit(share)
        weight[self.age, self.year] = self.deaths + 0.5
        ax = np.average(crude, axis=1, weights=weight)
        centred = np.where(weight > 0, crude - ax[:, None], 0)
        if not self.is_bilinear:
            target = centred if self.structure.has_level else centred + ax[:, None]
            kt, bx = np.linalg.lstsq(self.fixed.T, target)[0], self.fixed
        else:
            kt = np.average(centred, axis=0, weights=weight)[None]
            bx = ((weight * centred) @ kt[0] / (weight @ kt[0] ** 2).clip(min=1e-300))[None]
        if not self.structure.has_level:
            return np.append(kt, np.zeros(len(self.cohorts)))
        middle = kt.mean(axis=1)
        free = bx[0] if self.is_bilinear else []
        return np.concatenate(
            [ax + middle @ bx, free, (kt - middle[:, None]).ravel(), np.zeros(len(self.cohorts))]
        )


@dataclass(frozen=True)
class Fit:
    """A maximum, or where the search stopped. `parameters` is net of the constraints."""

    likelihood: Likelihood
    theta: Floats
    deviance: float
    parameters: int
    iterations: int
    is_converged: bool

    @property
    def estimates(self) -> Estimates:
        return self.likelihood.estimates(self.theta)

    def std_errors(self) -> Estimates:
        """From the expected information under the constraints; NaN for a fixed loading."""
        model = self.likelihood
        _, information = model.derivatives(self.theta, model.deviance(self.theta)[1], exact=False)
        bx = self.estimates.bx[0]
        held = model.constraints(np.ones_like(bx) if np.isclose(bx.sum(), 1) else bx)
        covariance = _solve(information, held, np.eye(len(self.theta)), 1e-12)
        return model.estimates(np.sqrt(covariance.diagonal()), np.nan * model.fixed)


def maximise(likelihood: Likelihood) -> Fit:
    """The constrained maximum. A free loading keeps its length in the search, then sums to 1."""
    theta, damping, is_converged, iterations = likelihood.start(), 1e-12, False, 0
    deviance, mean = likelihood.deviance(theta)
    loading = slice(*likelihood.starts[1:3])
    while iterations < _MOST_ITERATIONS and not is_converged and damping < 1e6:
        iterations += 1
        score, information = likelihood.derivatives(theta, mean, exact=iterations > 1)
        held = likelihood.constraints(theta[loading])
        while damping < 1e6:
            step = _solve(information, held, score, damping)
            trial, trial_mean = likelihood.deviance(theta + step)
            is_converged = bool(abs(step @ score) < _TOLERANCE and damping < 1e-5)
            if trial <= deviance or is_converged:
                theta, deviance, mean = theta + step, trial, trial_mean
                damping = max(damping / 10, 1e-12)
                break
            damping = max(damping * 10, 1e-8)
        del information  # so that the next takes its memory, which is quicker than fresh pages
    if likelihood.is_bilinear:
        index = slice(loading.stop, loading.stop + likelihood.shape[1])
        theta[loading], theta[index] = summing_to_one(theta[loading], theta[index])
    return Fit(likelihood, theta, deviance, len(theta) - len(held), iterations, is_converged)


def _solve(information: Floats, held: Floats, right: Floats, damping: float) -> Floats:
    """The damped Newton step orthogonal to `held`; NaN if the curvature is not a maximum's."""
    diagonal = information.diagonal()
    stiff = held / np.sqrt(np.square(held) @ (1 / diagonal))[:, None]
    matrix = dsyrk(1.0, stiff.T, beta=1.0, c=information.T)  # the upper triangle of the sum
    np.fill_diagonal(matrix, matrix.diagonal() + damping * diagonal)
    _, solved, failed = dposv(matrix, np.column_stack([held.T, right]), overwrite_a=True)
    if failed:
        return np.full(right.shape, np.nan)
    across, free = solved[:, : len(held)], solved[:, len(held) :]
    return (free - across @ np.linalg.solve(held @ across, held @ free)).reshape(right.shape)


def _loading(name: Loading, ages: Ints) -> Floats:
    centred = ages - ages.mean()
    shapes = {"slope": centred, "falling_slope": -centred, "curvature": centred**2 - centred.var()}
    return shapes.get(name, np.ones(len(ages)))
