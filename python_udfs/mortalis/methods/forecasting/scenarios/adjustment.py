"""Lays a scenario over a model's projections: each rate and its paths get one factor."""

import numpy as np

from mortalis.errors import suggest
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Key, Surface
from mortalis.methods.forecasting.interface import Outcomes, Paths, Projection, grouped
from mortalis.methods.forecasting.scenarios.definition import Change, Scenario
from mortalis.methods.verdict import Withheld

_LEAST_FACTOR = 1e-6  # a cause that is wiped out keeps a rate that has a logarithm


def adjusted(scenario: Scenario, outcomes: Outcomes) -> Outcomes:
    """The `outcomes` of the scenario's model, as they are under the scenario.

    A change in one cause moves all causes by that cause's share, so that the other causes stay as
    they were. A change in all causes reaches each cause when the pipeline makes them add up.
    """
    result = dict(outcomes)
    for keys in grouped(outcomes, "cause_scheme", "cause"):
        family = {key: found for key in keys if isinstance(found := outcomes[key], Projection)}
        try:
            factors = _factors(scenario, family) if family else {}
        except Withheld as failure:
            result |= dict.fromkeys(family, failure)
            continue
        result |= {key: _scaled(family[key], factor) for key, factor in factors.items()}
    return result


def _factors(scenario: Scenario, family: dict[Key, Projection]) -> dict[Key, Floats]:
    """As [age, year], for all causes and each cause of one sex and subgroup."""
    factors = {key: np.ones_like(projection.rates) for key, projection in family.items()}
    wholes = [key for key in family if not key.is_cause] or list(family)
    first_year = int(family[wholes[0]].surface.future[0])
    if scenario.long_term_rate is not None:
        for key in wholes:
            factors[key] = _toward(scenario.long_term_rate, scenario.years_to_reach, family[key])
    for change in scenario.changes:
        named = wholes if change.cause == "all" else [k for k in family if k.cause == change.cause]
        if not named:
            causes = sorted({key.cause for key in family if key.is_cause})
            advice = suggest(change.cause, causes) if causes else "It has no forecast by cause."
            raise Withheld("no_such_cause", f"The series has no cause {change.cause!r}. {advice}")
        if (whole := named[0].all_causes) in family and named[0].is_cause:
            surface = family[whole].surface
            rates = {
                key: _on_grid_of(
                    surface, family[key].surface, _corrected(family[key]) * factors[key]
                )
                for key in family
                if key.cause_scheme == named[0].cause_scheme
            }
            share = rates[named[0]] / sum(rates.values())
            factors[whole] *= 1 + share * (_of_change(change, surface, first_year) - 1)
        for key in named:
            factors[key] *= _of_change(change, family[key].surface, first_year)
    return factors


def _corrected(projection: Projection) -> Floats:
    return projection.rates * (1 if projection.correction is None else projection.correction)


def _toward(long_term_rate: float, years_to_reach: int, projection: Projection) -> Floats:
    """The factor under which each year's improvement moves evenly to the long-term rate."""
    ahead = projection.surface.future - projection.surface.future[0]
    yearly = np.minimum(np.arange(1, ahead[-1] + 2) / years_to_reach, 1)
    gaps = np.diff(ahead)  # far years are forecast sparsely
    weight = np.diff(np.cumsum(yearly)[ahead]) / gaps
    extra = weight * (gaps * np.log1p(-long_term_rate) - np.diff(np.log(projection.rates)))
    return np.exp(np.cumsum(np.pad(extra, ((0, 0), (1, 0))), axis=1))


def _of_change(change: Change, surface: Surface, first_year: int) -> Floats:
    """An interval that the change's ages cut gets the part of it that they cover."""
    start = change.from_year or min(first_year, change.by_year or first_year)
    end, years = change.by_year or start, surface.future
    reached = np.clip((years - start + 1) / (end - start + 1), 0, 1)
    reached *= 0.5 ** (np.maximum(years - end, 0) / (change.half_life or np.inf))
    widths = np.nan_to_num(surface.widths, nan=1.0)
    covered = np.minimum(surface.ages + widths, change.last_age + 1) - np.maximum(
        surface.ages, change.first_age
    )
    factor = 1 + change.change * np.outer(covered.clip(min=0) / widths, reached)
    return np.maximum(factor, _LEAST_FACTOR)


def _on_grid_of(target: Surface, source: Surface, values: Floats) -> Floats:
    """Each cell takes the value of the interval that holds its age, in the nearest year."""
    ages = (np.searchsorted(source.ages, target.ages, side="right") - 1).clip(min=0)
    years = np.searchsorted(source.future, target.future).clip(max=len(source.future) - 1)
    return values[np.ix_(ages, years)]


def _scaled(projection: Projection, factor: Floats) -> Projection:
    """What describes the fit stays with the model itself, and is not repeated."""

    def simulate(positions: Ints | None = None) -> Paths:
        if positions is None:
            paths = projection.simulate()
        elif projection.simulate_years is None:
            paths = projection.simulate().take(positions, axis=1)
        else:
            paths = projection.simulate_years(positions)
        paths *= factor.astype(np.float32)[:, slice(None) if positions is None else positions, None]
        return paths

    return Projection(
        surface=projection.surface,
        rates=projection.rates * factor,
        simulate=simulate,
        simulate_years=simulate,
        limits=None if projection.limits is None else projection.limits * factor[..., None],
        has_one_index=projection.has_one_index,
        correction=projection.correction,
        status=projection.status,
        notes=projection.notes,
    )
