"""Fills in the far years of a projection, so that a change past the horizon is not stepped over."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Ints
from mortalis.methods.forecasting.interface import Paths, Projection


def with_years(projection: Projection, wanted: Ints) -> Projection:
    """With the `wanted` years that it skips. Log rates are interpolated, as for cohorts."""
    own = projection.surface.future
    years = np.union1d(own, wanted[(wanted > own[0]) & (wanted < own[-1])])
    if len(years) == len(own):
        return projection
    before = np.searchsorted(own, years, side="right") - 1
    after = np.minimum(before + 1, len(own) - 1)
    share = (years - own[before]) / np.maximum(own[after] - own[before], 1)

    def filled(values: NDArray[Any]) -> NDArray[Any]:
        power = share.astype(values.dtype).reshape(-1, *[1] * (values.ndim - 2))
        return values[:, before] ** (1 - power) * values[:, after] ** power

    def simulate() -> Paths:
        return filled(projection.simulate())

    def simulate_years(positions: Ints) -> Paths:
        if projection.simulate_years is None or share[positions].any():
            return simulate().take(positions, axis=1)
        return projection.simulate_years(before[positions])

    return replace(
        projection,
        surface=replace(projection.surface, future=years),
        rates=filled(projection.rates),
        simulate=simulate,
        simulate_years=simulate_years,
        limits=None if projection.limits is None else filled(projection.limits),
        correction=None if projection.correction is None else filled(projection.correction),
    )
