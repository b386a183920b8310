"""Two-dimensional Poisson P-splines (Currie, Durban and Eilers 2004; Camarda 2012).

Deaths are Poisson(exposure * e^eta), and eta is a tensor product of cubic B-splines over year and
age. The fit minimises the deviance plus lambda times the squared second differences of the
coefficients along each axis. The lambdas minimise deviance / dispersion + k ED, where ED is the
effective dimension and k is ln(cells) for BIC and 2 for AIC.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables.reliability import Z_95
from mortalis.methods.numerics.special import gammaincinv, xlogy
from mortalis.methods.numerics.tensor_splines import TensorSplines

Criterion = Literal["bic", "aic"]

LOG_LAMBDA_RANGE = (-4.0, 8.0)  # powers of ten
FIRST_LAMBDAS = (10.0, 100.0)
# BIC flattens a surface with fewer deaths a cell, so its error is judged at this lambda at most.
THIN_DEATHS, THIN_LAMBDA = 50, 100.0
MAX_STEPS = 60
MAX_ROUNDS = 8


@dataclass(frozen=True)
class SmoothRates:
    """Rates (year, age) and their pointwise 95% interval."""

    death_rate: Floats
    lower_95: Floats
    upper_95: Floats


@dataclass(frozen=True)
class SmoothingFit:
    """The penalties, and how the surface fits. The criteria here ignore overdispersion."""

    lambda_age: float
    lambda_year: float
    effective_dimension: float
    deviance: float
    dispersion: float
    bic: float
    aic: float
    cells: int


@dataclass(frozen=True)
class _State:
    lambdas: Floats
    coefficients: Floats
    bends: Floats  # the lambdas times these are the penalty's pull on the coefficients
    fitted: Floats
    deviance: float


@np.errstate(all="ignore")
def smooth(
    model: TensorSplines,
    deaths: Floats,
    exposure: Floats,
    lambdas: tuple[float | None, float | None] = (None, None),
    criterion: Criterion = "bic",
    overdispersion: bool = True,
) -> tuple[SmoothRates, SmoothingFit]:
    """Smooths counts (year, age). Of the `lambdas` for age and year, those not given are chosen.

    A cell with a missing value or no exposure has no weight. Raises LinAlgError if the fit fails.
    """
    problem = _Problem(model, deaths, exposure, overdispersion)
    first = [
        own if own is not None else usual for own, usual in zip(lambdas, FIRST_LAMBDAS, strict=True)
    ]
    state = problem.converge(problem.start(np.array(first)), tolerance=1.0)
    penalised = (model.ages.penalty.any(), model.years.penalty.any())
    axes = [axis for axis in (0, 1) if lambdas[axis] is None and penalised[axis]]
    cost = np.log(problem.cells) if criterion == "bic" else 2.0
    state = _choose_lambdas(problem, state, axes, cost)
    state = problem.converge(state, tolerance=1e-7)

    information = problem.derivatives(state)[1]
    covariance = model.covariance(model.penalised(information, state.lambdas))
    dimension = float(np.vdot(covariance, information))
    dispersion = problem.dispersion(state, dimension)
    lighter = state.lambdas.copy()
    lighter[axes] /= max(cost / 2, 1) ** 1.5  # the power that gives 95% in simulations
    if criterion == "bic" and problem.deaths.sum() < THIN_DEATHS * problem.cells:
        lighter[axes] = np.minimum(lighter[axes], THIN_LAMBDA)
    error = _log_error(problem, state, lighter, dispersion)
    rate = np.exp(model.surface(state.coefficients))
    return with_interval(rate, error, problem.deaths, problem.exposure), SmoothingFit(
        lambda_age=state.lambdas[0] if penalised[0] else np.nan,
        lambda_year=state.lambdas[1] if penalised[1] else np.nan,
        effective_dimension=dimension,
        deviance=state.deviance,
        dispersion=dispersion,
        bic=state.deviance + np.log(problem.cells) * dimension,
        aic=state.deviance + 2 * dimension,
        cells=problem.cells,
    )


class _Problem:
    """The penalised likelihood of one surface."""

    def __init__(
        self, model: TensorSplines, deaths: Floats, exposure: Floats, overdispersion: bool
    ) -> None:
        usable = (exposure > 0) & (deaths >= 0)
        self.model, self.overdispersion = model, overdispersion
        self.deaths, self.exposure = np.where(usable, deaths, 0), np.where(usable, exposure, 0)
        self.cells = int(usable.sum())
        self._rates = np.where(usable, deaths / exposure, 0)
        self._saturated = np.sum(xlogy(self.deaths, self._rates) - self.deaths)
        self._derived: tuple[_State, Floats, Floats] | None = None

    def at(self, lambdas: Floats, coefficients: Floats) -> _State:
        log_rate = self.model.surface(coefficients)
        fitted = np.minimum(log_rate, 50)
        np.exp(fitted, out=fitted)
        fitted *= self.exposure
        deviance = 2 * (self._saturated - np.vdot(self.deaths, log_rate) + fitted.sum())
        return _State(
            lambdas, coefficients, self.model.bends(coefficients), fitted, float(deviance)
        )

    def start(self, lambdas: Floats) -> _State:
        """Penalised least squares on log rates, each drawn a little to its age's mean."""
        mean = (self.deaths.sum(axis=0) + 0.01) / (self.exposure.sum(axis=0) + 1e-9)
        weights = np.where(self.exposure > 0, (self.deaths + self.exposure * mean) / 2, 0)
        right = self.model.project(xlogy(weights, (self._rates + mean) / 2))
        matrix = self.model.penalised(self.model.information(weights), lambdas)
        return self.at(lambdas, self.model.solve(matrix, right)[0])

    def derivatives(self, state: _State) -> tuple[Floats, Floats]:
        """The score, and B'WB. The latest are kept, since several trials start from one state."""
        if self._derived is None or self._derived[0] is not state:
            score = self.model.project(self.deaths - state.fitted)
            self._derived = state, score, self.model.information(state.fitted)
        return self._derived[1:]

    def step(self, state: _State, lambdas: Floats) -> tuple[_State, float]:
        """A Newton step under `lambdas`, and the gain that it promised."""
        gradient, information = self._system(state, lambdas)
        change, _ = self.model.solve(self.model.penalised(information, lambdas), gradient)
        return self._downhill(state, lambdas, change), float(np.vdot(gradient, change))

    def trial(self, state: _State, lambdas: Floats) -> tuple[_State, float]:
        """One step from `state` towards the fit under other `lambdas`, and its dimension."""
        gradient, information = self._system(state, lambdas)
        change, dimension = self.model.solve_with_dimension(information, lambdas, gradient)
        return self._downhill(state, lambdas, change), dimension

    def _system(self, state: _State, lambdas: Floats) -> tuple[Floats, Floats]:
        """The gradient of the penalised likelihood, and B'WB."""
        score, information = self.derivatives(state)
        return score - lambdas.dot(state.bends).reshape(score.shape), information

    def _downhill(self, state: _State, lambdas: Floats, change: Floats) -> _State:
        """The state after `change`, which is halved until the penalised deviance falls."""
        for _ in range(30):
            trial = self.at(lambdas, state.coefficients + change)
            added = lambdas.dot(state.bends + trial.bends).dot(change.ravel())
            if trial.deviance + added <= state.deviance + 1e-6 - 1e-13 * self._saturated:
                return trial
            change /= 2
        raise np.linalg.LinAlgError("no step lowers the penalised deviance")

    def converge(self, state: _State, tolerance: float) -> _State:
        """Newton steps, which also end on a slow slide of rates to zero where nobody dies."""
        before = np.inf
        for _ in range(MAX_STEPS):
            state, gain = self.step(state, state.lambdas)
            if gain < tolerance or before / 5 < gain < 1e-3:
                return state
            before = gain
        raise np.linalg.LinAlgError("the fit does not converge")

    def dispersion(self, state: _State, dimension: float) -> float:
        """Pearson's estimate, at least 1, from the cells that expect a death or more."""
        ample = state.fitted >= 1
        freedom = ample.sum() * (1 - dimension / self.cells)
        if not self.overdispersion or freedom < 3:
            return 1.0
        fitted = state.fitted[ample]
        return max(float(np.sum((self.deaths[ample] - fitted) ** 2 / fitted) / freedom), 1.0)


def _choose_lambdas(problem: _Problem, state: _State, axes: list[int], cost: float) -> _State:
    """Searches along each axis in turn, in ever shorter strides, until a round gains nothing."""
    for round_ in range(MAX_ROUNDS):
        gain = 0.0
        for axis in axes:
            state, gained = _line_search(problem, state, axis, cost, 0.5 if round_ else 1.0)
            gain += gained
        if gain < 0.5:
            break
    return state


def _line_search(
    problem: _Problem, state: _State, axis: int, cost: float, stride: float
) -> tuple[_State, float]:
    """Strides downhill in log lambda, then tries the vertex of the parabola around the best."""
    state, dimension = problem.trial(state, state.lambdas)
    dispersion = problem.dispersion(state, dimension)
    origin = np.log10(state.lambdas[axis])
    states, scores = {0.0: state}, {0.0: state.deviance / dispersion + cost * dimension}

    def improves(place: float, best: float) -> bool:
        if not LOG_LAMBDA_RANGE[0] <= origin + place * stride <= LOG_LAMBDA_RANGE[1]:
            return False
        lambdas = state.lambdas.copy()
        lambdas[axis] = 10 ** (origin + place * stride)
        states[place], dimension = problem.trial(states[best], lambdas)
        scores[place] = states[place].deviance / dispersion + cost * dimension
        return scores[place] < scores[best] - 0.02

    best = 0.0
    for direction in (1, -1):
        while improves(best + direction, best):
            best += direction
        if best:
            break
    left, right = (scores.get(best + side, np.nan) - scores[best] for side in (-1, 1))
    if min(left, right) >= 0 and (left - right) ** 2 > 8 * 0.05 * (left + right):
        vertex = best + (left - right) / (2 * (left + right))
        best = vertex if improves(vertex, best) else best
    return states[best], scores[0.0] - scores[best]


def _log_error(problem: _Problem, state: _State, lighter: Floats, dispersion: float) -> Floats:
    """The posterior root mean square error of each log rate, under the `lighter` lambdas.

    Bayesian intervals allow for the bias of smoothing only at lambdas near AIC's (Nychka 1988).
    BIC smooths harder, so its error is judged by a fit that is about as light as AIC's would be.
    """
    model = problem.model
    covariance = model.covariance(model.penalised(problem.derivatives(state)[1], lighter))
    bias = model.surface(problem.step(state, lighter)[0].coefficients - state.coefficients)
    return np.sqrt(dispersion * np.maximum(model.variances(covariance), 0) + bias**2)


def with_interval(rate: Floats, log_error: Floats, deaths: Floats, exposure: Floats) -> SmoothRates:
    """Normal bounds for the log rate.

    Far from any death they grow without limit, so there the cell's exact Poisson bound caps them.
    """
    upper = rate * np.exp(Z_95 * np.minimum(log_error, 100))
    vague = log_error > 1
    if vague.any():
        exact = gammaincinv(deaths[vague] + 1, 0.975) / exposure[vague]
        cap = np.maximum(exact, rate[vague] * np.exp(Z_95))
        upper[vague] = np.where(log_error[vague] < 100, np.minimum(upper[vague], cap), cap)
    return SmoothRates(rate, rate * np.exp(-Z_95 * log_error), upper)
