"""Splits a population's series into the groups that are forecast together."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.ensemble.bands import Banded, banded
from mortalis.methods.forecasting.ensemble.combination import History, history
from mortalis.methods.forecasting.ensemble.panel import Panel
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Key, Surface, among
from mortalis.methods.forecasting.interface import Block
from mortalis.methods.forecasting.projection import reconciliation
from mortalis.methods.verdict import Withheld


def groups(
    block: Block, shock_years: Sequence[int]
) -> tuple[list[list[Surface]], dict[Key, Withheld]]:
    """Sexes and subgroups with the same cause, ages and last year; and causes with no trend."""
    alike, failures = defaultdict(list), {}
    for key, surface in sorted(block.items()):
        try:
            surface = _with_trend(surface, shock_years)
        except Withheld as failure:
            failures[key] = failure
            continue
        grid = surface.ages.tobytes(), surface.years[-1]
        alike[key.population, key.cause_scheme, key.cause, grid].append(surface)
    return list(alike.values()), failures


def banded_history(
    group: Sequence[Surface], shock_years: Sequence[int] = ()
) -> tuple[Banded, History]:
    """The group in bands of age, and the history of those."""
    keys = [surface.key for surface in group]
    panel = Panel.of(group)
    is_shock = _is_shock(panel.years, shock_years)
    bands = banded(panel, is_shock)
    is_part = np.array([not reconciliation.parts(key, keys) for key in keys])
    sexes = np.array([key.sex for key in keys])
    peers = (sexes[:, None] == sexes) * panel.exposure.sum(axis=(1, 2))
    return bands, history(bands.panel, is_part, is_shock, peers / peers.sum(axis=1, keepdims=True))


def history_of(group: Sequence[Surface]) -> History:
    return banded_history(group)[1]


def _is_shock(years: Floats | Ints, shock_years: Sequence[int]) -> Flags:
    """No year is one if too few ordinary years would remain to give a trend."""
    is_shock = among(years, shock_years)
    return is_shock & ((~is_shock).sum() >= FEWEST_YEARS)


def _with_trend(surface: Surface, shock_years: Sequence[int]) -> Surface:
    """A cause is judged by its ordinary years, so that one which came with a shock fades too."""
    is_shock = _is_shock(surface.years, shock_years)
    try:
        calm = with_trend(surface.in_years(~is_shock)) if surface.key.is_cause else surface
    except Withheld as failure:
        if failure.status != "few_deaths":  # those borrow their trend from the group
            raise
    else:
        is_kept = among(surface.years, calm.years) | is_shock & (surface.years > calm.years[0])
        surface = surface.in_years(is_kept).noting(*calm.notes[len(surface.notes) :])
    listed = ", ".join(map(str, surface.years[among(surface.years, shock_years)]))
    if not listed:
        return surface
    if not is_shock.any():
        return surface.noting(f"Shock years count as ordinary, as too few others remain: {listed}.")
    return surface.noting(f"Years treated as passing shocks: {listed}.")
