"""Carries indices into the future (Černín, chapter 7).

An index's yearly changes are AR(1) around a drift, or independent, as its term says. Each path has
its own drift, rho and innovation variance, drawn from their errors. Its innovations are random
mixtures of the past years' innovations, which gives them their correlation across indices.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.multinomial.design import Design
from mortalis.methods.forecasting.multinomial.priors import LARGEST_RHO, Steps


@dataclass(frozen=True)
class Chosen:
    """Time series of the user's choice for some `components`, fitted to their `indices`.

    `changes` since the last year are (component, year ahead), and `deviations()` from those have
    a last axis of paths.
    """

    components: Ints
    indices: Floats
    changes: Floats
    deviations: Callable[[], NDArray[Any]]

    def scales(self, indices: Floats) -> Floats:
        """(history, component, 1): how many times its own each history's index is."""
        own = self.indices - self.indices.mean(axis=-1, keepdims=True)
        along = np.sum(indices[:, self.components] * own, axis=-1, keepdims=True)
        return along / np.sum(own**2, axis=-1, keepdims=True).clip(min=1e-300)


@dataclass(frozen=True)
class Dynamics:
    """The time series of some histories of the indices. Arrays are (history, component).

    `innovations` has a last axis of years, scaled so that its products sum to the covariance.
    `drift_error` is in units of the innovations. After a gap, `last_change` is the drift.
    The `chosen` time series, on each history's `scales`, replace those of their components.
    """

    drift: Floats
    drift_error: Floats
    rho: Floats
    rho_error: Floats
    last_change: Floats
    innovations: Floats
    chosen: Chosen | None = None
    scales: Floats | float = 1.0

    @classmethod
    def of(
        cls, design: Design, years: Ints, indices: Floats, chosen: Chosen | None = None
    ) -> "Dynamics":
        """By least squares, from `indices` as (history, component, year)."""
        steps, span = Steps.between(years), np.ptp(years)
        drift = design.has_drift * (indices[..., -1] - indices[..., 0]) / span
        surprises = indices @ steps.change.T - drift[..., None] * steps.spans
        lagged = surprises @ steps.previous.T
        # The uniform prior of rho, whose variance is 1/3, counts where the history is short.
        noise = np.mean(surprises**2, axis=-1) + 1e-18
        information = np.sum(lagged**2, axis=-1) / noise + 3
        has_memory = design.has_memory & steps.previous.any()
        rho = has_memory * np.sum(surprises * lagged, axis=-1) / noise / information
        rho = rho.clip(-LARGEST_RHO, LARGEST_RHO)
        innovations = (surprises - rho[..., None] * lagged) / np.sqrt(len(years) - 2)
        return cls(
            drift=drift,
            drift_error=design.has_drift / (np.sqrt(span) * (1 - rho)),
            rho=rho,
            rho_error=has_memory / np.sqrt(information),
            last_change=indices[..., -1] - indices[..., -2] if steps.spans[-1] == 1 else drift,
            innovations=innovations,
            chosen=chosen,
            scales=1.0 if chosen is None else chosen.scales(indices),
        )

    @property
    def sigma(self) -> Floats:
        return np.linalg.norm(self.innovations, axis=-1)

    def expected(self, horizon: int) -> Floats:
        """(history, component, year ahead): the change since the last year, without innovations."""
        changes = self._walk(np.zeros((*self.drift.shape, horizon)))
        if self.chosen is not None:
            changes[:, self.chosen.components] = self.scales * self.chosen.changes
        return changes

    def simulate(self, random: np.random.Generator, paths: int, horizon: int) -> Floats:
        """(path, component, year ahead). There is one history for each path, or one for all."""
        count = self.innovations.shape[-1]
        width = np.sqrt((count - 1) / random.chisquare(count - 1, (paths, 1, 1)))
        shocks = self.innovations @ (width * random.standard_normal((paths, count, horizon + 1)))
        rho = self.rho + self.rho_error * random.standard_normal(shocks.shape[:2])
        drawn = replace(
            self,
            drift=self.drift + self.drift_error * shocks[..., 0],
            rho=rho.clip(-LARGEST_RHO, LARGEST_RHO),
        )
        changes = drawn._walk(shocks[..., 1:])
        if self.chosen is not None:
            own = self.chosen.changes + np.moveaxis(self.chosen.deviations(), -1, 0)
            changes[:, self.chosen.components] = self.scales * own
        return changes

    def _walk(self, shocks: Floats) -> Floats:
        changes, surprise = np.empty_like(shocks), self.last_change - self.drift
        for year in range(shocks.shape[-1]):
            surprise = self.rho * surprise + shocks[..., year]
            changes[..., year] = self.drift + surprise
        return np.cumsum(changes, axis=-1)
