"""How each area's log death rates depart from a standard: a linear spline over age, by year.

This is TOPALS (de Beer 2012; Gonzaga and Schmertmann 2016) with a prior learnt from the areas. The
values at the knots vary between areas with a learnt mean and covariance, and with Student's heavy
tails, so that an extreme area is drawn in less. Over the years they drift as an autoregression
with a learnt persistence, so that an area also borrows from its own other years.
"""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.bounded_minimum import bounded_minimum
from mortalis.methods.small_areas.counts import Counts

_KNOTS = (0, 15, 30, 45, 60, 72, 83, 95)
_TAILS = 8  # Student's degrees of freedom
# Where areas are few, these stand in for them: log rates differ by a level and by a shape over age.
_USUAL_LEVEL_SD, _USUAL_SHAPE_SD, _SHAPE_SCALE = 0.2, 0.15, 25.0
_USUAL_WEIGHT = 3  # areas
_USUAL_DRIFT, _DRIFT_LOG_SD, _DRIFT_RANGE = 0.005, 1.5, (5e-4, 0.9)  # 1 - persistence, a year
_LEARNING_STEPS = 4


@dataclass(frozen=True)
class Prior:
    mean: Floats  # (knot,)
    covariance: Floats
    drift: float


@dataclass(frozen=True)
class Departures:
    """The posterior of the values at the knots, by Laplace's approximation."""

    mean: Floats  # (area, year, knot)
    covariance: Floats  # (area, year, knot, knot)
    scale: Floats  # (area,): its variance over the prior's


@dataclass(frozen=True)
class _Evidence:
    """The log-likelihood near the present estimates: h'x - x'Hx / 2, for each area and year."""

    h: Floats
    information: Floats


class Model:
    """The spline on one grid of ages and years."""

    def __init__(self, middles: Floats, years: Floats) -> None:
        inside = [k for k in _KNOTS if middles[0] + 5 < k < middles[-1] - 5]
        knots = np.array([middles[0], *inside, middles[-1]])
        self.basis = np.stack([np.interp(middles, knots, row) for row in np.eye(len(knots))], 1)
        self.gaps = np.diff(years)
        alike = np.exp(-np.abs(knots[:, None] - knots) / _SHAPE_SCALE)
        covariance = _USUAL_LEVEL_SD**2 + _USUAL_SHAPE_SD**2 * alike
        self.usual = Prior(np.zeros(len(knots)), covariance, _USUAL_DRIFT)

    def start(self, counts: Counts) -> Departures:
        size = self.basis.shape[1]
        shape = (*counts.shape[:2], size)
        return Departures(np.zeros(shape), np.zeros((*shape, size)), np.ones(counts.areas))

    def ratios(self, found: Departures) -> Floats:
        """Each area's rates over the standard's, as (area, year, age)."""
        return np.exp(found.mean @ self.basis.T)

    def step(self, counts: Counts, standard: Floats, found: Departures, prior: Prior) -> Departures:
        """One step of Fisher scoring towards the posterior mode."""
        evidence = self._evidence(counts, standard, found)
        return _damped(found, self._posterior(evidence, prior, found.scale)[0])

    def learn(
        self, counts: Counts, standard: Floats, found: Departures, prior: Prior, with_drift: bool
    ) -> tuple[Departures, Prior]:
        """The same, with a few steps of the prior towards the moments of the posteriors."""
        evidence, latest = self._evidence(counts, standard, found), found
        if with_drift and len(self.gaps):
            prior = replace(prior, drift=self._likeliest_drift(evidence, prior, found.scale))
        for _ in range(_LEARNING_STEPS):
            latest = self._posterior(evidence, prior, latest.scale)[0]
            weights = 1 / latest.scale
            mean = weights @ latest.mean.mean(axis=1) / (weights.sum() + _USUAL_WEIGHT)
            moments = np.tensordot(weights, _second_moments(latest, mean), 1)
            pooled = moments + _USUAL_WEIGHT * self.usual.covariance
            prior = Prior(mean, pooled / (len(weights) + _USUAL_WEIGHT), prior.drift)
        return _damped(found, latest), prior

    def _evidence(self, counts: Counts, standard: Floats, found: Departures) -> _Evidence:
        fitted = counts.exposure * (standard * self.ratios(found)).ravel()[counts.place]
        bands, tables = len(counts.deaths), counts.shape[0] * counts.shape[1]
        total = np.maximum(np.bincount(counts.band, fitted), 1e-200)
        by_knot = [np.bincount(counts.band, fitted * knot[counts.cell]) for knot in self.basis.T]
        slot = np.arange(bands) - np.searchsorted(counts.table, counts.table)
        design = np.zeros((tables, slot.max() + 1, self.basis.shape[1]))
        residuals = np.zeros((tables, slot.max() + 1, 1))
        design[counts.table, slot] = (by_knot / np.sqrt(total)).T
        residuals[counts.table, slot, 0] = (counts.deaths - total) / np.sqrt(total)
        information = (design.mT @ design).reshape(found.covariance.shape)
        score = (design.mT @ residuals).reshape(found.mean.shape)
        return _Evidence(score + _times(information, found.mean), information)

    def _posterior(
        self, evidence: _Evidence, prior: Prior, scale: Floats
    ) -> tuple[Departures, float]:
        """Each area's years form a block-tridiagonal system. Also gives the marginal likelihood."""
        persistence = (1 - prior.drift) ** self.gaps
        innovation = 1 / (1 - persistence**2)
        diagonal = np.append(1, innovation) + np.append(persistence**2 * innovation, 0)
        beside = persistence * innovation
        inverse = np.linalg.inv(prior.covariance)
        precision = inverse / scale[:, None, None]
        h = evidence.h - evidence.information @ prior.mean

        covariance, mean = np.empty_like(evidence.information), np.empty_like(h)
        gains = []
        block, pull = 0.0 * precision, 0.0 * h[:, 0]
        for year in range(h.shape[1]):
            covariance[:, year] = np.linalg.inv(
                block + evidence.information[:, year] + diagonal[year] * precision
            )
            mean[:, year] = _times(covariance[:, year], h[:, year] + pull)
            if year < len(beside):
                gains.append(beside[year] * covariance[:, year] @ precision)
                block = -beside[year] * precision @ gains[-1]
                pull = beside[year] * _times(precision, mean[:, year])
        log_volume = np.linalg.slogdet(covariance)[1].sum()
        log_volume += h[:, 0].size * np.log(innovation).sum()
        for year, gain in reversed(list(enumerate(gains))):
            mean[:, year] += _times(gain, mean[:, year + 1])
            covariance[:, year] += gain @ covariance[:, year + 1] @ gain.mT

        found = Departures(mean + prior.mean, covariance, scale)
        distance = (_second_moments(found, prior.mean) * inverse).sum(axis=(1, 2))
        found = replace(found, scale=(_TAILS + distance) / (_TAILS + len(inverse)))
        return found, float(np.vdot(h, mean) + log_volume) / 2

    def _likeliest_drift(self, evidence: _Evidence, prior: Prior, scale: Floats) -> float:
        def cost(log_drift: float) -> float:
            tried = replace(prior, drift=np.exp(log_drift))
            oddity = (log_drift - np.log(_USUAL_DRIFT)) / _DRIFT_LOG_SD
            return oddity**2 / 2 - self._posterior(evidence, tried, scale)[1]

        low, high = np.log(_DRIFT_RANGE)
        return float(np.exp(bounded_minimum(cost, low, high, tolerance=0.3)))


def _second_moments(found: Departures, centre: Floats) -> Floats:
    """(area, knot, knot), averaged over the years."""
    offset = found.mean - centre
    return offset.mT @ offset / offset.shape[1] + found.covariance.mean(axis=1)


def _damped(before: Departures, after: Departures) -> Departures:
    """No log rate moves by more than 1 in a step."""
    change = after.mean - before.mean
    longest = np.maximum(np.abs(change).max(axis=(1, 2), keepdims=True), 1)
    return replace(after, mean=before.mean + change / longest)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[..., None])[..., 0]
