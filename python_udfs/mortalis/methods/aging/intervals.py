"""Where people are within wide age intervals, so that a law can be averaged over each.

A group's death rate is the mean of the hazard over the ages of its members. Their numbers fall
with age as the all-cause law says. In the open group they also fall, or rise, with the sizes of
the cohorts, at the pace that gives back the group's exposure (Horiuchi and Coale 1982).
"""

import functools
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss

from mortalis.methods.aging import hazards, laws
from mortalis.methods.aging.likelihood import Averaging, maximise
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.sorting import starts_run

_NODES_PER_FIVE_YEARS = 3
_OPEN_NODES = 10
_OLDEST_AGE = 118  # where the open group is taken to end, if that leaves it _SHORTEST_OPEN years
_SHORTEST_OPEN = 12
_ANCHOR_YEARS = 10  # of closed ages, whose exposure the open group's is set against
_GROWTH_RANGE = (-0.05, 1.0)  # a year; the top end lets exposure alone place a single cause
_USUAL_SLOPE = 0.1  # of log mortality
_ROUNDS = 3

_gauss_legendre = functools.cache(leggauss)


@dataclass(frozen=True)
class Intervals:
    """Ages that stand for each interval. x counts years from the first age."""

    x: Floats  # (node,)
    cell: Ints  # (node,): the interval that each node lies in
    weights: Floats  # (fit, node), summing to 1 in each interval
    law: Floats  # (fit, parameter): a, b, gamma and c of all causes

    def averaging(self, *covariates: Floats) -> Averaging | None:
        """For a hazard of x and of `covariates` at the nodes. None if all ages are single."""
        if len(self.x) == self.cell[-1] + 1:
            return None
        x = np.broadcast_to(self.x, self.weights.shape)
        return Averaging(np.stack([x, *np.nan_to_num(covariates)], 1), self.weights, self.cell)

    def mean(self, values: Floats) -> Floats:
        """Values at the nodes, averaged over each interval."""
        starts = starts_run(self.cell).nonzero()[0]
        return np.add.reduceat(self.weights * values, starts, axis=1)

    @property
    def typical_x(self) -> Floats:
        """(fit, cell): where a hazard of the usual slope equals its mean over the interval."""
        first = starts_run(self.cell).nonzero()[0]
        beyond = self.x - self.x[first][self.cell]
        return self.x[first] + np.log(self.mean(np.exp(_USUAL_SLOPE * beyond))) / _USUAL_SLOPE

    def cumulative_hazard(self, x: Floats) -> Floats:
        """That of all causes, from the first age."""
        a, b, gamma, c = self.law.T[:, :, None]
        gompertz = a / b * np.expm1(b * x)
        gamma = np.maximum(gamma, 1e-12)
        return np.log1p(gamma * gompertz) / gamma + c * x

    def of(self, fits: Ints) -> "Intervals":
        return replace(self, weights=self.weights[fits], law=self.law[fits])


@np.errstate(all="ignore")
def place(age: Floats, width: Floats, deaths: Floats, exposure: Floats) -> Intervals:
    """The intervals of all-cause counts (fit, cell). `width` is NaN for the open one.

    The law and the weights depend on each other, so each is found from the other in turn.
    """
    x, cell, years = _nodes(age, width)
    start = age - age[0]
    data = laws.counts(hazards.closed, deaths, exposure, start + np.nan_to_num(width / 2, nan=5))
    theta = np.nan_to_num(laws.log_linear_start(data), nan=0, neginf=laws.LOWER[0], posinf=0)
    is_worth = (data.deaths.sum(axis=1) >= laws.MIN_DEATHS) & (len(age) > 4)
    data = replace(data, deaths=data.deaths * is_worth[:, None])
    data = replace(data, exposure=data.exposure * is_worth[:, None])
    is_anchor = ~np.isnan(width) & (age + width > age[-1] - _ANCHOR_YEARS)

    def weighted(theta: Floats) -> Intervals:
        found = Intervals(x, cell, np.ones((len(theta), len(x))), laws.natural(theta))
        log_alive = np.log(years) - np.minimum(found.cumulative_hazard(x), 500)
        if np.isnan(width[-1]) and is_anchor.any():
            is_open, beyond = cell == cell[-1], x - start[-1]
            ratio = exposure[:, -1] / exposure[:, is_anchor].sum(axis=1)
            growth = _growth(log_alive, beyond, is_open, is_anchor[cell], ratio)
            log_alive = log_alive - growth * beyond * is_open
        alive = np.exp(log_alive)
        return replace(found, weights=alive / found.mean(alive)[:, cell])

    found = weighted(theta)
    for _ in range(_ROUNDS if len(x) > len(age) and is_worth.any() else 0):
        fit = maximise(replace(data, averaging=found.averaging()), theta, laws.LOWER, laws.UPPER)
        is_sound = is_worth & fit.converged & (fit.parameters[:, 1] < laws.MAX_B)
        theta = np.where(is_sound[:, None], fit.parameters, theta)
        found = weighted(theta)
    return found


def _nodes(age: Floats, width: Floats) -> tuple[Floats, Ints, Floats]:
    """Gauss-Legendre nodes: their x, their interval and the years that each stands for.

    A single age has one, at its middle.
    """
    span = np.where(np.isnan(width), np.maximum(_OLDEST_AGE - age, _SHORTEST_OPEN), width)
    count = np.minimum(np.ceil(span / 5) * _NODES_PER_FIVE_YEARS, _OPEN_NODES)
    count = np.where(span <= 1, 1, count).astype(int)
    place, weight = np.concatenate([_gauss_legendre(size) for size in count.tolist()], axis=1)
    cell = np.repeat(np.arange(len(age)), count)
    return (age - age[0])[cell] + span[cell] * (place + 1) / 2, cell, span[cell] * weight / 2


def _growth(
    log_alive: Floats, beyond: Floats, is_open: Flags, is_anchor: Flags, ratio: Floats
) -> Floats:
    """(fit, 1): the growth at which the open group is `ratio` times the size of the anchor ages."""
    nodes = is_anchor | is_open
    log_alive, beyond = log_alive.compress(nodes, axis=1), beyond[nodes]
    parts, growth = [0, is_anchor.sum()], np.zeros((len(ratio), 1))
    for _ in range(8):  # Newton's method, on a nearly straight line
        alive = np.exp(log_alive - growth * beyond)
        size = np.add.reduceat(alive, parts, axis=1)
        age = np.add.reduceat(alive * beyond, parts, axis=1) / size
        step = np.log(size[:, 1] / size[:, 0] / ratio) / (age[:, 1] - age[:, 0])
        growth = (growth + np.where(np.isfinite(step), step, 0)[:, None]).clip(*_GROWTH_RANGE)
    return growth
