"""Gathers the groups that a coherent model fits together."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import Key, Surface, aligned
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Outcomes,
    Project,
    Projection,
    attempt,
    grouped,
    members,
)
from mortalis.methods.verdict import Withheld

_YEARS_BEHIND = 5


def joined(
    fit: Callable[[Sequence[Surface], Any, ForecastSettings], Iterable[Projection]],
) -> Project:
    """The `project` of a model that fits, on one grid, the series that `coherent_over` joins.

    A series that ends over five years before the latest is left out, not to hold the others back.
    """

    def together(
        group: list[Surface], options: Any, settings: ForecastSettings
    ) -> Iterable[Projection]:
        over = settings.coherent_over
        names = [getattr(key, over) for key in members([s.key for s in group], over)]
        note = f"Joined: {', '.join(names)}." if names[1:] else f"There is no other {over} to join."
        surfaces = [options.smoothed(surface.noting(note)) for surface in aligned(group)]
        return fit(surfaces, options, settings)

    def project(block: Block, options: Any, settings: ForecastSettings) -> Outcomes:
        outcomes: Outcomes = {}
        for keys in grouped(block, settings.coherent_over):
            latest = max(block[key].years[-1] for key in keys)
            group: dict[Key, Surface] = {}
            for key in keys:
                try:
                    group[key] = _current(block[key], latest)
                except Withheld as failure:
                    outcomes[key] = failure
            if group:
                outcomes |= attempt(group, together, list(group.values()), options, settings)
        return outcomes

    return project


def _current(surface: Surface, latest: int) -> Surface:
    if surface.years[-1] < latest - _YEARS_BEHIND:
        raise Withheld(
            "ended",
            f"The series ends in {surface.years[-1]} and others of its group in {latest}. "
            "Set forecast_last_year to fit them together.",
        )
    return with_trend(surface)
