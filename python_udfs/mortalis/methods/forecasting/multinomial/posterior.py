"""The posterior under the thesis's priors, as JAX functions of nearly standard normal coordinates.

Three maps lead from the sampler's coordinates to the parameters:

1. The root of the inverse Hessian at the mode, which suffices where the posterior is normal.
2. Each index widens and shifts with its prior's scale and rho, in the directions that the prior
   rules and the data do not. This removes the funnel of a hierarchical prior.
3. Loadings do likewise, and also widen as their index shrinks. This straightens the ridge along
   which a loading times an index stays the same.

The likelihood is computed as a difference from the mode, which single precision holds to about
0.001 although the log-likelihood itself runs into millions.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial import priors
from mortalis.methods.forecasting.multinomial.estimation import Estimate
from mortalis.methods.numerics.linear_algebra import eigh, null_space

Array = Any  # of JAX, traced or not


class Point(NamedTuple):
    """Moves of the parameters from the mode, the hyperparameters, and the maps' log Jacobian."""

    alpha: Array
    loadings: Array
    indices: Array
    log_alpha_scale: Array
    log_loading_scale: Array
    log_index_scale: Array
    rho: Array
    log_jacobian: Array


@dataclass(frozen=True)
class _Directions:
    """For each component's loadings or index: directions that prior and data leave uncorrelated.

    Given everything else, each has a precision of 1 at the mode, and `prior_share` of that is the
    prior's. The prior's `pull` there balances the data's.
    """

    basis: Floats
    coordinates: Floats
    prior_share: Floats
    pull: Floats

    @classmethod
    def of(cls, mode: Floats, prior: Floats, data: Floats, constraints: Floats) -> "_Directions":
        """Those that keep the constraints, from the prior's precision and the data's diagonal."""
        whole = prior + data[:, None] * np.eye(data.shape[1])
        free = np.array([null_space(row[None]) for row in constraints])
        pairs = zip(*(free.swapaxes(1, 2) @ part @ free for part in (prior, whole)), strict=True)
        shares, vectors = map(np.array, zip(*(eigh(*pair) for pair in pairs), strict=True))
        basis = free @ vectors
        pull = np.einsum("cid,cij,cj->cd", basis, prior, mode)
        return cls(basis, basis.swapaxes(1, 2) @ whole, shares.clip(1e-9, 1), pull)

    def carry(self, move: Array, data_factor: Array, prior_factor: Array) -> tuple[Array, Array]:
        """`move` if the two precisions grow by these factors, and the log Jacobian."""
        precision = (1 - self.prior_share) * data_factor + self.prior_share * prior_factor
        shift = self.pull * (data_factor - prior_factor) / precision
        shift += _times(self.coordinates, move) * (1 / jnp.sqrt(precision) - 1)
        return move + _times(self.basis, shift), -jnp.sum(jnp.log(precision)) / 2


class Posterior:
    """A position holds a coordinate for each parameter, and then for each hyperparameter."""

    def __init__(self, estimate: Estimate) -> None:
        self.estimate, objective, design = estimate, estimate.objective, estimate.design
        self.steps = priors.Steps.between(estimate.counts.years)
        self.alpha, self.loadings, self.indices = design.split(estimate.theta)
        self.size = design.size + design.members * design.causes + 3 * design.components

        data = design.split(objective.hessians(estimate.theta)[1])
        ages, years = slice(design.ages), slice(design.ages, None)
        prior, constraints = objective.precisions, objective.constraints
        self.of_loadings = _Directions.of(
            self.loadings, prior[:, ages, ages], data[1], constraints[:, 0, ages]
        )
        self.of_indices = _Directions.of(
            self.indices, prior[:, years, years], data[2], constraints[:, 1, years]
        )
        # Each direction's squared innovations are a quadratic in rho, with these coefficients.
        surprises = self.steps.surprises(design) @ self.of_indices.basis
        lagged = self.steps.previous @ surprises
        products = (surprises**2, -2 * surprises * lagged, lagged**2)
        self.in_rho = [product.sum(axis=1) + 1e-12 for product in products]

    def point(self, position: Array) -> Point:
        design, root, scales = (
            self.estimate.design,
            self.estimate.root,
            self.estimate.objective.scales,
        )
        cut = design.own_size
        shared = design.places[0, cut:]
        parts = [
            jnp.dot(rows, position[seen])
            for rows, seen in zip(root.own, design.places, strict=True)
        ]
        parts.append(jnp.dot(root.shared, position[shared]))
        order = np.argsort(np.append(design.places[:, :cut], shared))
        move: Array = jnp.concatenate(parts)[order]
        alpha, loadings, indices = design.split(move)

        first = self.size - 3 * design.components
        of_alpha = position[design.size : first].reshape(scales.alpha.shape) / np.sqrt(
            2 * design.ages
        )
        of_loading, of_index, of_rho = position[first:].reshape(3, -1)
        of_loading /= np.sqrt(design.ages)
        of_index *= 1.5 / np.sqrt(design.years)
        rho = jnp.tanh(np.arctanh(scales.rho) + 1.5 * of_rho / np.sqrt(design.years))

        roughness = self._roughness(rho * design.has_memory) / self._roughness(scales.rho)
        indices, index_jacobian = self.of_indices.carry(
            indices, 1.0, roughness * jnp.exp(-2 * of_index)[:, None]
        )
        floor = scales.index**2  # for an index that is nil at the mode
        reach = (jnp.sum((self.indices + indices) ** 2, 1) + floor) / (
            np.sum(self.indices**2, 1) + floor
        )
        loadings, loading_jacobian = self.of_loadings.carry(
            loadings, reach[:, None], jnp.exp(-2 * of_loading)[:, None]
        )
        return Point(
            alpha,
            loadings,
            indices,
            np.log(scales.alpha) + of_alpha,
            np.log(scales.loading) + of_loading,
            np.log(scales.index) + of_index,
            rho,
            index_jacobian + loading_jacobian + jnp.sum(jnp.log1p(-(rho**2))),
        )

    def energy(self, position: Array) -> Array:
        """Minus the log density, up to a constant."""
        point = self.point(position)
        return self._misfit(point) + self._strain(point) + self._prior(point) - point.log_jacobian

    def _roughness(self, rho: Array) -> Array:
        constant, linear, square = self.in_rho
        return constant + rho[:, None] * (linear + rho[:, None] * square)

    def _misfit(self, point: Point) -> Array:
        design, counts = self.estimate.design, self.estimate.counts
        change: Array = design.log_odds(point.alpha, point.loadings, self.indices + point.indices)
        change += design.products(self.loadings, point.indices, design.slots)
        change = jnp.where(counts.observed, change, 0)
        q = counts.probabilities(self.estimate.log_odds)
        total_change = jnp.log1p(jnp.sum(q * jnp.expm1(change), axis=1))
        return jnp.sum(
            counts.at_risk[:, 0] * total_change - jnp.sum(counts.deaths * change, axis=1)
        )

    def _strain(self, point: Point) -> Array:
        objective = self.estimate.objective
        slack = np.hstack(objective.design.split(self.estimate.theta - objective.anchor)[1:])
        moves = slack + jnp.hstack([point.loadings, point.indices])
        return jnp.sum(_times(objective.constraints, moves) ** 2) / 2

    def _prior(self, point: Point) -> Array:
        """Rho is uniform on (-1, 1). A drift has a flat prior, and is integrated out."""
        design, steps = self.estimate.design, self.steps
        rho = (point.rho * design.has_memory)[:, None]
        changes = (self.indices + point.indices) @ steps.change.T
        innovations = changes - rho * (changes @ steps.previous.T)
        of_drift = steps.spans - rho * (steps.previous @ steps.spans)
        weight = jnp.sum(of_drift**2, axis=1)
        drift = design.has_drift * jnp.sum(innovations * of_drift, axis=1) / weight
        innovations -= drift[:, None] * of_drift
        loadings = self.loadings + point.loadings
        return (
            _normal(
                self.alpha + point.alpha,
                design.ages,
                point.log_alpha_scale,
                priors.ALPHA_HYPERPRIOR,
            )
            + _normal(
                loadings - loadings.mean(axis=1, keepdims=True),
                design.ages - 1,
                point.log_loading_scale,
            )
            + _normal(innovations, design.years - 1 - design.has_drift, point.log_index_scale)
            + jnp.sum(design.has_drift * jnp.log(weight)) / 2
        )


def _normal(
    values: Array, freedom: Array, log_scale: Array, hyperprior: float = priors.HYPERPRIOR
) -> Array:
    """The energy of normal `values` whose scale is half-normal, and is sampled as its logarithm."""
    variance = jnp.exp(2 * log_scale)
    squares = jnp.sum(values**2, axis=-1)
    return jnp.sum(
        squares / variance / 2 + (freedom - 1) * log_scale + variance / hyperprior**2 / 2
    )


def _times(matrices: Floats, vectors: Array) -> Array:
    return jnp.sum(matrices * vectors[:, None], axis=-1)
