"""Applies a model's choice of years and ages to the series of a block."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.forecasting.inputs import open_group, top_ages
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Surface, Unfit, tabulate
from mortalis.methods.forecasting.interface import ForecastSettings, Model, Options

SHORTEST_HISTORY = 5  # with fewer years, one odd year sets the trend


def prepare(
    series: Mapping[Key, Counts], model: Model, options: Options, settings: ForecastSettings
) -> tuple[dict[Key, Surface], dict[Key, Unfit]]:
    """The surfaces to fit, and the series that have none."""
    surfaces, failures = {}, {}
    for key, counts in sorted(series.items()):
        try:
            surfaces[key] = _chosen(key, counts, options, settings, model.lead_years)
        except Unfit as failure:
            failures[key] = failure
    for key, surface in surfaces.items():
        shared = np.intersect1d(surface.edges, surfaces.get(key.all_causes, surface).edges)
        if 1 < len(shared) < len(surface.edges):
            surfaces[key] = surface.between(shared).noting("Put on the ages of all causes.")
    # A cause's top ages are treated as those of all causes are.
    whole = {key: key.all_causes if key.all_causes in surfaces else key for key in surfaces}
    curves = {key: top_ages.recent_curve(surfaces[key]) for key in set(whole.values())}
    thin = {
        key: top_ages.thin_from(surfaces[key]) if options.pool_thin_ages else None for key in curves
    }
    if model.is_joint:
        thin = dict.fromkeys(thin, min(filter(None, thin.values()), default=None))
    block = {
        key: _with_exposure(_with_top(surface, curves[whole[key]], thin[whole[key]], options))
        for key, surface in surfaces.items()
    }
    return block, failures


def _with_top(
    surface: Surface, curve: top_ages.Curve, thin_from: int | None, options: Options
) -> Surface:
    """With its oldest ages as they are fitted: spread along a curve, pooled or left out."""
    if options.spreads and not surface.key.is_cause:
        spread = open_group.spread(surface, thin_from)
        is_fitted = surface.ages[-1] <= open_age.OLDEST_OPEN_AGE or options.last_age is None
        if spread is not surface and is_fitted:
            curve = top_ages.recent_curve(spread)
            closed = top_ages.closed(spread, curve, open_group.TOP_AGE, options.last_age)
            return closed if options.last_age else replace(closed, notes=spread.notes)
    return top_ages.closed(surface, curve, thin_from, options.last_age)


def _with_exposure(surface: Surface) -> Surface:
    """Without the deaths in cells that have no exposure even after pooling."""
    if not (stray := surface.deaths[~surface.is_observed].sum()):
        return surface
    surface = replace(surface, deaths=surface.deaths * surface.is_observed)
    return surface.noting(f"Deaths in cells with no exposure were left out: {stray:g}.")


def _chosen(
    key: Key, counts: Counts, options: Options, settings: ForecastSettings, lead: int
) -> Surface:
    last_year = min(filter(None, (options.last_year, settings.last_year)), default=None)
    first_year = max(filter(None, (options.first_year, settings.first_year)), default=None)
    surface = tabulate(key, counts, first_year and first_year - lead, last_year, settings.horizon)

    is_excluded = np.isin(surface.years, options.excluded_years)
    if is_excluded.any():
        listed = ", ".join(map(str, surface.years[is_excluded]))
        surface = surface.in_years(~is_excluded).noting(f"Years given no weight: {listed}.")
    if len(surface.years) < SHORTEST_HISTORY:
        raise Unfit(
            "too_short",
            f"A forecast needs {SHORTEST_HISTORY} years; there are {len(surface.years)}.",
        )
    if absent := np.ptp(surface.years) + 1 - len(surface.years):
        surface = surface.noting(
            f"Steps are weighted by their length, as {absent} years are absent."
        )

    is_start = surface.ages >= (options.first_age or 0)
    if options.open_age is not None:
        is_start &= surface.ages <= options.open_age
    if not is_start.any() or surface.ages[is_start][0] > (options.last_age or np.inf):
        raise Unfit("no_ages", "The series has none of the ages that this model is set to fit.")
    surface = surface.on_ages(surface.ages[is_start])
    if not key.is_cause and not surface.deaths.any():
        raise Unfit("no_deaths", "There are no deaths in the years and ages fitted.")
    return surface
