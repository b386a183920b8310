"""The oldest ages, where a year may have no deaths or nobody alive.

They are fitted as one open group, or not at all under a `last_age`. Their forecasts keep a fixed
ratio to the last age fitted, that of a Kannisto curve through the last ten years.
"""

import functools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mortalis.methods.aging.laws import fit_kannisto, kannisto_rates
from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.surface import Surface, Tail
from mortalis.methods.life_tables import old_age
from mortalis.methods.life_tables.life_table import life_table
from mortalis.methods.life_tables.period_table import EXTENDABLE_END
from mortalis.methods.numerics.sorting import median
from mortalis.methods.remembering import remembered

Curve = Callable[[Floats], Floats]

OLD_AGE = 80
_FEWEST_DEATHS = 20
_USUAL_DEATHS = 100
_RECENT_YEARS = 10
_YEARS_BEYOND = 40
_fit_kannisto = remembered(fit_kannisto)  # every model closes the same counts


def thin_from(surface: Surface) -> int | None:
    """The age from which to pool; None if every cell from age 80 has deaths.

    It is the highest age, not under 80, with no empty old cell below it and 20 deaths above it
    in every year.
    """
    is_old = surface.ages >= OLD_AGE
    if not is_old.any() or np.minimum(surface.deaths[is_old], surface.exposure[is_old]).min() > 0:
        return None
    has_old = surface.is_observed[is_old].any(axis=0)
    is_observed = surface.is_observed[is_old][:, has_old]
    deaths = surface.deaths[is_old][:, has_old] * is_observed
    if deaths.size:
        # At an age that usually has many deaths, a missing cell is a gap, not a thin count.
        usual = median(deaths)[:, None]
        deaths = np.where(~is_observed & (usual >= _USUAL_DEATHS), usual, deaths)
    if deaths.size and deaths.min() > 0:
        return None
    is_empty = (deaths <= 0).any(axis=1)
    above = np.cumsum(deaths[::-1], axis=0)[::-1]
    is_sound = (above >= _FEWEST_DEATHS).all(axis=1) & (np.cumsum(is_empty) == is_empty)
    return int(surface.ages[is_old][max(is_sound.sum() - 1, 0) if deaths.size else 0])


def closed(
    surface: Surface, curve_at: Curve, pool_from: int | None, last_age: int | None
) -> Surface:
    """`surface` as it is fitted, with the tail that restores its top ages."""
    limit = min(
        np.inf if pool_from is None else pool_from, np.inf if last_age is None else last_age
    )
    top = int(np.searchsorted(surface.ages, limit, side="right")) - 1
    if last_age is not None and surface.ages[top] == pool_from:
        top -= 1
    if not 0 <= top < len(surface.ages) - 1:
        return surface
    curve = curve_at(surface.midpoints[top:])
    if last_age is None:
        fitted = surface.on_ages(surface.ages[: top + 1])
        weights = surface.exposure[top:, -_RECENT_YEARS:].sum(axis=1) + 1e-9
        ratio = curve * (weights.sum() / (curve @ weights))
        note = f"Ages from {surface.ages[top]} have few deaths and were fitted as one group."
    else:
        fitted = surface.below(surface.ages[top + 1])
        ratio = curve / curve[0]
        note = f"Ages above {surface.ages[top]} were not fitted and move with that age."
    tail = Tail(surface.ages[top:], surface.last_width, ratio, surface.latest_exposure[top:])
    return replace(fitted, tail=tail).noting(note)


def extended(surface: Surface, curve_at: Curve) -> Surface:
    """With an open interval after data that stop at a high closed age, as period tables have."""
    ages, last_width = surface.published_ages, (surface.tail or surface).last_width
    end = ages[-1] + last_width
    if not (end >= EXTENDABLE_END and old_age.can_fit(np.append(ages, end))):
        return surface
    tail = surface.tail or Tail(ages[-1:], last_width, np.ones(1), surface.latest_exposure[-1:])
    singles = np.arange(ages[-1], end + _YEARS_BEYOND)
    ratio, size = _open_over_last(curve_at(singles + 0.5), singles, int(last_width))
    tail = Tail(
        np.append(tail.ages, int(end)),
        np.nan,
        np.append(tail.ratio, tail.ratio[-1] * ratio),
        np.append(tail.exposure, tail.exposure[-1] * size),
    )
    note = f"The data stop at age {end:.0f}; older ages follow Kannisto's curve."
    return replace(surface, tail=tail).noting(note)


@remembered
def _open_over_last(rates: Floats, ages: Floats, last_width: int) -> tuple[float, float]:
    """In a life table of `rates`: the rate and the size of the ages past the first `last_width`.

    Both are relative to those first ages.
    """
    table, parts = life_table(rates, ages), [0, last_width]
    deaths, lived = (np.add.reduceat(column, parts) for column in (table.dx, table.person_years))
    size = lived[1] / lived[0]
    return deaths[1] / deaths[0] / size, size


def recent_curve(surface: Surface) -> Curve:
    """Recent rates at any ages: as observed below 80, and Kannisto's curve from there."""
    deaths = surface.deaths[:, -_RECENT_YEARS:].sum(axis=1)
    exposure = surface.exposure[:, -_RECENT_YEARS:].sum(axis=1)
    log_rates = np.log((deaths + 0.5) / np.maximum(exposure, 1))
    is_used = (surface.ages >= OLD_AGE) & (deaths > 0) & (exposure > 0)
    cells = surface.midpoints[is_used] - OLD_AGE, deaths[None, is_used], exposure[None, is_used]
    law = functools.cache(lambda: _fit_kannisto(*cells))

    def curve(ages: Floats) -> Floats:
        observed = np.exp(np.interp(ages, surface.midpoints, log_rates))
        if is_used.sum() < 2:
            return observed
        fitted = kannisto_rates(law(), ages - OLD_AGE)[0]
        return np.where((ages >= OLD_AGE) & (fitted > 0), fitted, observed)

    return remembered(curve)  # each cause asks for the same ages
