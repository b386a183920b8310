"""Splits a population's series into the groups that are forecast together, without shock years."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mortalis.methods.forecasting.ensemble.combination import History, history
from mortalis.methods.forecasting.ensemble.panel import Panel
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Key, Surface, Unfit
from mortalis.methods.forecasting.interface import Block
from mortalis.methods.forecasting.projection import reconciliation


def groups(
    block: Block, shock_years: Sequence[int]
) -> tuple[list[list[Surface]], dict[Key, Unfit]]:
    """Sexes and subgroups with the same cause, ages and last year; and causes with no trend."""
    alike, failures = defaultdict(list), {}
    for key, surface in sorted(block.items()):
        calm = _without(surface, shock_years)
        try:
            calm = with_trend(calm)
        except Unfit as failure:
            if failure.status != "few_deaths":  # those borrow their trend from the group
                failures[key] = failure
                continue
        grid = calm.ages.tobytes(), calm.years[-1]
        alike[key.population, key.cause_scheme, key.cause, grid].append(calm)
    return list(alike.values()), failures


def history_of(group: Sequence[Surface]) -> History:
    keys = {surface.key for surface in group}
    return history(
        Panel.of(group), np.array([not reconciliation.parts(s.key, keys) for s in group])
    )


def _without(surface: Surface, shock_years: Sequence[int]) -> Surface:
    is_shock = np.isin(surface.years, shock_years)
    if not is_shock.any():
        return surface
    listed = ", ".join(map(str, surface.years[is_shock]))
    if (~is_shock).sum() < FEWEST_YEARS:
        return surface.noting(f"Shock years were kept, as too few others remain: {listed}.")
    return surface.in_years(~is_shock).noting(f"Years treated as passing shocks: {listed}.")
