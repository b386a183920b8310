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
from mortalis.methods.numerics.sorting import distinct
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
        self._cells = np.flatnonzero(is_used)
        self.deaths, self.at_risk = deaths[is_used], exposure[is_used]
        if structure.link == "logit":
            self.at_risk = np.maximum(self.at_risk + self.deaths / 2, self.deaths)
        self.cohorts, self.cohort = np.empty(0, int), np.empty(0, int)
        if structure.cohort_constraints:
            born = years[self.year] - ages[self.age]
            cohorts, self.cohort = distinct(born.astype(float))
            self.cohorts = cohorts.astype(int)
        self.fixed = np.array([_loading(name, ages) for name in structure.loadings])
        self.is_bilinear = structure.loadings[0] == "free"
        sizes = [len(ages) * structure.has_level, len(ages) * self.is_bilinear]
        sizes += [self.fixed.shape[0] * len(years), len(self.cohorts)]
        self.starts = list(itertools.accumulate(sizes, initial=0))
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
        predictor = (parts.ax[:, None] + parts.bx.T @ parts.kt).take(self._cells)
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
        weight = self.at_risk * mean
        residual = self.deaths - weight
        if self.structure.link == "logit":
            weight *= 1 - mean
        ages, years = self.shape
        residuals, weights = np.zeros((2, ages, years))
        residuals.put(self._cells, residual)
        weights.put(self._cells, weight)
        # The slopes of the predictor in the parameters by age, as [kind, year], and in those by
        # year, as [kind, age].
        in_ages = [np.ones(years)] * self.structure.has_level + [parts.kt[0]] * self.is_bilinear
        by_age, by_year = np.reshape(in_ages, (-1, years)), parts.bx
        first, last = self.starts[2:4]
        score, information = np.empty(size), np.zeros((size, size))
        score[:first], score[first:last] = (
            (by_age @ residuals.T).ravel(),
            (by_year @ residuals).ravel(),
        )
        _diagonals(information[:first, :first], ages)[:] = by_age[:, None] * by_age @ weights.T
        _diagonals(information[first:last, first:last], years)[:] = (
            by_year[:, None] * by_year @ weights
        )
        across = information[first:last, :first].reshape(len(by_year), years, len(by_age), ages)
        np.multiply((by_year[:, None] * weights.T)[:, :, None], by_age.T[..., None], out=across)
        if self.is_bilinear and exact:
            across[0, :, -1] -= residuals.T
        if count := len(parts.gc):
            # A cohort meets each age, and each year, in one cell.
            score[last:] = np.bincount(self.cohort, residual, count)
            np.fill_diagonal(information[last:, last:], np.bincount(self.cohort, weight, count))
            rows, flat = (last + self.cohort) * size, information.ravel()
            for kind, slope in enumerate(by_age):
                flat[rows + (self.age + kind * ages)] = weight * slope[self.year]
            for kind, slope in enumerate(by_year):
                flat[rows + (self.year + (first + kind * years))] = weight * slope[self.age]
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
        ax = np.vecdot(crude, weight) / weight.sum(axis=1)
        centred = np.where(weight > 0, crude - ax[:, None], 0)
        if not self.is_bilinear:
            target = centred if self.structure.has_level else centred + ax[:, None]
            kt, bx = np.linalg.lstsq(self.fixed.T, target)[0], self.fixed
        else:
            kt = (np.vecdot(centred.T, weight.T) / weight.sum(axis=0))[None]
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
        if likelihood.is_bilinear or iterations == 1:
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


def _diagonals(matrix: Floats, size: int) -> Floats:
    """A view of the diagonal of each square block of that `size`, as [row, column, place]."""
    count = len(matrix) // size
    return np.einsum("iaja->ija", matrix.reshape(count, size, count, size))


def _solve(information: Floats, held: Floats, right: Floats, damping: float) -> Floats:
    """The damped Newton step orthogonal to `held`; NaN if the curvature is not a maximum's."""
    # LAPACK factors a lower triangle quicker than an upper one.
    diagonal, matrix = information.diagonal(), information.copy("F")
    if len(held):
        stiff = held / np.sqrt(np.square(held) @ (1 / diagonal))[:, None]
        dsyrk(1.0, stiff.T, beta=1.0, c=matrix, lower=True, overwrite_c=True)
    matrix.T.flat[:: len(matrix) + 1] += damping * diagonal
    _, solved, failed = dposv(
        matrix, np.column_stack([held.T, right]), lower=True, overwrite_a=True
    )
    if failed:
        return np.full(right.shape, np.nan)
    across, free = solved[:, : len(held)], solved[:, len(held) :]
    if len(held):
        free -= across @ np.linalg.solve(held @ across, held @ free)
    return free.reshape(right.shape)


def _loading(name: Loading, ages: Ints) -> Floats:
    centred = ages - ages.mean()
    shapes = {"slope": centred, "falling_slope": -centred, "curvature": centred**2 - centred.var()}
    return shapes.get(name, np.ones(len(ages)))
