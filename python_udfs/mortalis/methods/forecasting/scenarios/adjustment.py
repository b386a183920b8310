"""Lays a scenario over a model's projections: each rate and its paths get one factor."""

from collections.abc import Iterator

import numpy as np

from mortalis.errors import suggest
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Key, Surface
from mortalis.methods.forecasting.interface import Outcomes, Paths, Projection, grouped
from mortalis.methods.forecasting.scenarios.added_years import with_years
from mortalis.methods.forecasting.scenarios.definition import OLDEST_AGE, Change, Scenario
from mortalis.methods.verdict import Withheld

_LEAST_FACTOR = 1e-6  # a cause that is wiped out keeps a rate that has a logarithm
_HALVINGS = 10  # after which a passing change is gone


def adjusted(scenario: Scenario, outcomes: Outcomes) -> Outcomes:
    """The `outcomes` of the scenario's model, as they are under the scenario.

    A change in one cause moves all causes by that cause's share, so that the other causes stay as
    they were. A change in all causes reaches each cause when the pipeline makes them add up.
    """
    result = dict(outcomes)
    for keys in grouped(outcomes, "cause_scheme", "cause"):
        family = {key: found for key in keys if isinstance(found := outcomes[key], Projection)}
        if not family:
            continue
        try:
            years = _years_of(scenario, int(family[_wholes(family)[0]].surface.future[0]))
            family = {key: with_years(projection, years) for key, projection in family.items()}
            factors = _factors(scenario, family)
        except Withheld as failure:
            result |= dict.fromkeys(family, failure)
            continue
        for key, factor in factors.items():
            result[key] = _scaled(family[key], factor, _notes(scenario, family[key].surface))
    return result


def _wholes(family: dict[Key, Projection]) -> list[Key]:
    """The series that a change in all causes is made to."""
    return [key for key in family if not key.is_cause] or list(family)


def _factors(scenario: Scenario, family: dict[Key, Projection]) -> dict[Key, Floats]:
    """As [age, year], for all causes and each cause of one sex and subgroup."""
    factors = {key: np.ones_like(projection.rates) for key, projection in family.items()}
    wholes = _wholes(family)
    surface = family[wholes[0]].surface
    if scenario.long_term_rate is not None:
        for key in wholes:
            factors[key] = _toward(scenario.long_term_rate, scenario, family[key])
    for change in scenario.changes:
        named = wholes if change.cause == "all" else [k for k in family if k.cause == change.cause]
        if not named:
            causes = sorted({key.cause for key in family if key.is_cause})
            advice = suggest(change.cause, causes) if causes else "It has no forecast by cause."
            raise Withheld("no_such_cause", f"The series has no cause {change.cause!r}. {advice}")
        if (whole := named[0].all_causes) in family and named[0].is_cause:
            rates = {
                key: _on_grid_of(
                    surface, family[key].surface, _corrected(family[key]) * factors[key]
                )
                for key in family
                if key.cause_scheme == named[0].cause_scheme
            }
            share = rates[named[0]] / sum(rates.values())
            factors[whole] *= 1 + share * (_of_change(change, surface, surface) - 1)
        for key in named:
            factors[key] *= _of_change(change, family[key].surface, surface)
    return factors


def _corrected(projection: Projection) -> Floats:
    return projection.rates * (1 if projection.correction is None else projection.correction)


def _toward(long_term_rate: float, scenario: Scenario, projection: Projection) -> Floats:
    """The factor under which each year's improvement moves evenly to the long-term rate."""
    surface = projection.surface
    rate = np.full((len(surface.ages), 1), long_term_rate)
    if scenario.taper_ages is not None:
        rate[:, 0] *= np.interp(surface.midpoints, scenario.taper_ages, (1, 0))
    ahead = surface.future - surface.future[0]
    yearly = np.minimum(np.arange(1, ahead[-1] + 2) / scenario.years_to_reach, 1)
    gaps = np.diff(ahead)  # far years are forecast sparsely
    weight = np.diff(np.cumsum(yearly)[ahead]) / gaps
    extra = weight * (gaps * np.log1p(-rate) - np.diff(np.log(projection.rates)))
    return np.exp(np.cumsum(np.pad(extra, ((0, 0), (1, 0))), axis=1))


def _period(change: Change, first_year: int) -> tuple[int, int]:
    """The first year that is changed, and that of the full change."""
    start = change.from_year or first_year
    if change.by_year is not None and change.by_year < first_year:
        raise Withheld(
            "year_passed",
            f"A change is to be reached by {change.by_year}, but the forecast starts in "
            f"{first_year}. Give a later by_year.",
        )
    return start, change.by_year or start


def _years_of(scenario: Scenario, first_year: int) -> Ints:
    """The years in which a change is coming or going."""
    years = [np.empty(0, int)]
    for change in scenario.changes:
        start, end = _period(change, first_year)
        years.append(np.arange(start - 1, end + int(_HALVINGS * (change.half_life or 0)) + 2))
    return np.concatenate(years)


def _of_change(change: Change, surface: Surface, whole: Surface) -> Floats:
    """The factor on `surface`, whose all causes are `whole`."""
    (start, end), years = _period(change, int(whole.future[0])), surface.future
    reached = np.clip((years - start + 1) / (end - start + 1), 0, 1)
    reached *= 0.5 ** (np.maximum(years - end, 0) / (change.half_life or np.inf))
    factor = 1 + change.change * np.outer(_covered(change, surface, whole), reached)
    return np.maximum(factor, _LEAST_FACTOR)


def _covered(change: Change, surface: Surface, whole: Surface) -> Floats:
    """Each interval's share that is at the change's ages; for an open one, of its deaths."""
    ends = np.array([[change.first_age], [change.last_age + 1]]) - surface.ages
    passed = np.clip(ends / surface.widths, 0, 1)
    if np.isnan(surface.last_width) or surface.tail is not None:
        is_old = whole.ages >= min(surface.ages[-1], whole.ages[-1])
        hazard = (whole.deaths[is_old].sum() + 1) / (whole.exposure[is_old].sum() + 1)
        passed[:, -1] = -np.expm1(-hazard * ends[:, -1].clip(min=0))
        passed[1, -1] = 1 if change.last_age >= OLDEST_AGE else passed[1, -1]
    return passed[1] - passed[0]


def _notes(scenario: Scenario, surface: Surface) -> Iterator[str]:
    """Where the data do not let a change be made just as it was written."""
    top, first_year = surface.ages[-1], surface.future[0]
    for change in scenario.changes:
        if change.from_year and change.from_year < first_year:
            yield f"A change from {change.from_year} is already under way in {first_year}."
        if change.first_age > top or top <= change.last_age < OLDEST_AGE:
            yield f"Ages from {top} move together, and take only their share of a change."


def _on_grid_of(target: Surface, source: Surface, values: Floats) -> Floats:
    """Each cell takes the value of the interval that holds its age, in the nearest year."""
    ages = (np.searchsorted(source.ages, target.ages, side="right") - 1).clip(min=0)
    years = np.searchsorted(source.future, target.future).clip(max=len(source.future) - 1)
    return values[np.ix_(ages, years)]


def _scaled(projection: Projection, factor: Floats, notes: Iterator[str]) -> Projection:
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
        notes=(*projection.notes, *notes),
    )
