"""The priors of Černín (section 6.2), which are normal once their scales are given.

    alpha ~ N(0, s_alpha^2), for each member and cause
    loading ~ N(the mean loading, s_loading^2), for each component
    change of index - drift = rho (previous change - drift) + N(0, s_index^2)

The thesis's loadings sum to 1, so that their mean is 1 / ages. That scale explodes when loadings
of both signs nearly cancel. Here their root mean square, weighted by deaths, is 1 instead, which
puts every index on the scale of the log odds.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.multinomial.curvature import Root
from mortalis.methods.forecasting.multinomial.design import Design

VAGUE = 100.0
ALPHA_HYPERPRIOR, HYPERPRIOR = 10.0, 1.0  # standard deviations of the scales' half-normal priors
LARGEST_RHO = 0.9


@dataclass(frozen=True)
class Scales:
    """The hyperparameters: `alpha` is (member, cause), the others are (component,).

    `drift` is the standard deviation of every drift, about zero; the thesis leaves them free.
    """

    alpha: Floats
    loading: Floats
    index: Floats
    rho: Floats
    drift: float = np.inf

    @classmethod
    def constant(cls, design: Design, alpha: float, loading: float, index: float) -> "Scales":
        ones = np.ones(design.components)
        by_cause = np.full((design.members, design.causes), alpha)
        return cls(by_cause, loading * ones, index * ones, 0 * ones)

    @classmethod
    def vague(cls, design: Design) -> "Scales":
        """So wide that they only keep an estimate finite where the likelihood has no maximum."""
        return cls.constant(design, VAGUE, VAGUE, VAGUE)


@dataclass(frozen=True)
class Steps:
    """Linear maps from an index to its changes, which allow for gaps between the years.

    `change` (step, year) divides each change by `spans`, the root of the years that it covers.
    `previous` (step, step) picks the step before, where both are of one year.
    """

    spans: Floats
    change: Floats
    previous: Floats

    @classmethod
    def between(cls, years: Ints) -> "Steps":
        gaps = np.diff(years)
        spans = np.sqrt(gaps)
        change = np.diff(np.eye(len(years)), axis=0) / spans[:, None]
        return cls(spans, change, np.diag(1.0 * (gaps[1:] == 1) * (gaps[:-1] == 1), k=-1))

    def surprises(self, design: Design) -> Floats:
        """(component, step, year): the map to changes less their mean, if there is a drift."""
        trend = np.outer(self.spans, self.spans @ self.change) / (self.spans @ self.spans)
        return self.change - design.has_drift[:, None, None] * trend

    def innovations(self, design: Design, rho: Floats) -> Floats:
        """(component, step, year): the map to the innovations of the time series."""
        surprises = self.surprises(design)
        return surprises - rho[:, None, None] * (self.previous @ surprises)


def precisions(design: Design, steps: Steps, scales: Scales) -> Floats:
    """(component, age and year, age and year): the prior precision of loadings and index."""
    ages = design.ages
    innovations = steps.innovations(design, scales.rho) / scales.index[:, None, None]
    blocks = np.zeros((design.components, ages + design.years, ages + design.years))
    blocks[:, :ages, :ages] = (np.eye(ages) - 1 / ages) / scales.loading[:, None, None] ** 2
    blocks[:, ages:, ages:] = innovations.swapaxes(1, 2) @ innovations
    drift = steps.spans @ steps.change / (steps.spans @ steps.spans) / scales.drift
    blocks[design.has_drift, ages:, ages:] += np.outer(drift, drift)
    return blocks


def estimate_scales(design: Design, steps: Steps, theta: Floats, root: Root) -> Scales:
    """One EM step: the scales that best explain the normal approximation to the posterior."""
    alpha, loadings, indices = design.split(theta)
    ages = design.ages
    covariance = root.covariances()
    centring = np.eye(ages) - 1 / ages
    spread = np.square(loadings @ centring).sum(axis=1)
    spread += np.einsum("cxy,xy->c", covariance[:, :ages, :ages], centring)

    moments = covariance[:, ages:, ages:] + indices[:, :, None] * indices[:, None]

    def expected_product(left: Floats, right: Floats) -> Floats:
        return np.sum((left @ moments) * right, axis=(1, 2))

    surprises = steps.surprises(design)
    lagged = steps.previous @ surprises
    rho = expected_product(surprises, lagged) / (expected_product(lagged, lagged) + 1e-12)
    rho = np.clip(rho, -LARGEST_RHO, LARGEST_RHO) * design.has_memory
    innovations = steps.innovations(design, rho)
    freedom = design.years - 1 - design.has_drift
    return Scales(
        alpha=np.sqrt(np.mean(alpha**2, axis=-1)).clip(min=1),
        loading=_likeliest_scale(spread, ages - 1),
        index=_likeliest_scale(expected_product(innovations, innovations), freedom),
        rho=rho,
    )


def _likeliest_scale(squares: Floats, freedom: Ints | int) -> Floats:
    """The s that maximises s^-freedom exp(-squares / 2 s^2) times its half-normal prior."""
    return np.sqrt(2 * squares / (freedom + np.sqrt(freedom**2 + 4 * squares / HYPERPRIOR**2)))
