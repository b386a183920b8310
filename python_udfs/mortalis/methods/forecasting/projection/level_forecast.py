"""A level forecast for a cause that its model cannot fit, so that the causes still sum to all."""

from dataclasses import replace

import numpy as np

from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Outcomes,
    Paths,
    Projection,
    grouped,
)
from mortalis.methods.forecasting.projection import paths, residual_errors
from mortalis.methods.verdict import LEAST_CAUSE_RATE, Withheld

_RECENT_YEARS = 10
_YEARLY_CHANGE = 0.1  # standard deviation of a year's change in the log rate


def held_causes(outcomes: Outcomes, block: Block, settings: ForecastSettings) -> Outcomes:
    """Stand-ins for the failed causes of each scheme in which another cause has a forecast."""
    held: Outcomes = {}
    for keys in grouped(outcomes, "cause"):
        fitted = [found.surface for k in keys if isinstance(found := outcomes[k], Projection)]
        for key in keys:
            if fitted and isinstance(failure := outcomes[key], Withheld):
                surface = block[key].between(fitted[0].edges)
                years = np.concatenate([other.years for other in fitted])
                surface = surface.in_years(np.isin(surface.years, years))
                surface = replace(surface, tail=fitted[0].tail)
                held[key] = _held(replace(surface, future=fitted[0].future), failure, settings)
    return held


def _held(surface: Surface, failure: Withheld, settings: ForecastSettings) -> Projection:
    count = 1 if failure.status in ("appeared", "vanished") else _RECENT_YEARS
    deaths = surface.deaths[:, -count:].sum(axis=1)
    level = deaths / surface.exposure[:, -count:].sum(axis=1).clip(min=1)
    steps = surface.future - surface.future[0] + 1
    rates = np.outer(level.clip(min=LEAST_CAUSE_RATE), np.ones(len(steps)))

    def simulate() -> Paths:
        log_rates = np.repeat(np.log(rates, dtype=np.float32)[..., None], settings.paths, axis=2)
        size = np.sqrt(1 / (deaths[:, None] + 1) + _YEARLY_CHANGE**2 * steps)
        residual_errors.add(log_rates, size, surface, settings, "held")
        return paths.as_rates(log_rates)

    period = "last year" if count == 1 else f"last {count} years"
    notes = (failure.reason, f"Its rates are held at those of the {period}, then reconciled.")
    return Projection(surface=surface, rates=rates, simulate=simulate, status="held", notes=notes)
