"""A low open age group, which a model fits as the ages inside it.

Fitted as one age, a group such as 85+ would improve at one pace for ever, though its members grow
older as it does. So it is spread up to age 100 before the fit, and `Surface.as_published` folds the
forecast back.
"""

from dataclasses import replace

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.life_tables import old_age
from mortalis.methods.remembering import remembered

TOP_AGE = 100
_GROUP_WIDTH = 5
_spread = remembered(open_age.spread)  # every model, and its backtest's outcomes, spread the same


def spread(surface: Surface, pool_from: int | None = None, grows: bool = True) -> Surface:
    """`surface` with its open group, or all ages from `pool_from`, laid along a curve.

    It is returned as it is if that group is closed, or too high to need this. Unless the group
    `grows`, it is taken to be a life table's, whose life expectancy is 1/m.
    """
    pooled = surface.on_ages(surface.ages[surface.ages <= (pool_from or np.inf)])
    if not open_age.applies(pooled.ages, pooled.last_width):
        return surface
    first, last = int(pooled.ages[-1]), int(surface.ages[-1])
    ages = np.union1d(surface.ages, _ages_inside(surface))
    found = _curves(pooled, max(last, open_age.TOP_AGE), grows)
    deaths, exposure = (
        np.vstack([own[:-1], np.add.reduceat(np.nan_to_num(new.T), ages[ages >= first] - first)])
        for own, new in ((pooled.deaths, found.deaths), (pooled.exposure, found.exposure))
    )
    few = f"Ages from {first} have few deaths and were pooled. " * (first < last)
    return replace(
        surface,
        ages=ages,
        deaths=deaths,
        exposure=exposure,
        spread_from=first,
        folded_from=last if last < ages[-1] else None,
        closing=_closing(found, last) if last < ages[-1] else 1.0,
    ).noting(f"{few}The group {first}+ was spread over ages along a curve for the fit.")


def slowing(surface: Surface, grows: bool = True) -> Floats | None:
    """The factor, in each year forecast, on an open group's rate that was projected as one age.

    It is the change that straight trends of the ages inside give, over that of the group's own.
    """
    inside = surface if surface.tail else spread(surface, grows=grows)
    if inside.folded_from is None or not surface.deaths[-1].all():
        return None
    time, steps = surface.years - surface.years[-1], np.append(0, surface.steps)

    def straight(log_rates: Floats) -> Floats:
        slope, level = np.polyfit(time, log_rates.T, 1)
        return np.exp(level[:, None] + np.outer(slope, steps))

    ratio = inside.as_published(straight(inside.log_rates))[-1] / straight(surface.log_rates)[-1]
    return np.asarray(ratio[1:] / ratio[0])


def closing(surface: Surface, grows: bool = True) -> float:
    """How many times its crude rate a life table's rate for the open group is, in the last year."""
    if not open_age.applies(surface.ages, surface.last_width):
        return 1.0
    return _closing(_curves(surface, open_age.TOP_AGE, grows), surface.ages[-1])


def _closing(found: open_age.Spread, age: int) -> float:
    if not found.is_sound.any():
        return 1.0
    at = np.flatnonzero(found.is_sound)[-1], found.age >= age
    lived, crude = found.person_years[at], found.deaths[at].sum() / found.exposure[at].sum()
    return float(np.average(found.rates[at], weights=lived) / crude)


def closed_rates(surface: Surface) -> Floats:
    """Observed rates for a life table: a low open group's is raised for the group's growth."""
    rates = surface.rates
    if open_age.applies(surface.ages, surface.last_width):
        found = _curves(surface, open_age.TOP_AGE)
        whole = np.where(found.is_sound, 1 / (found.expectancy * rates[-1]), 1)
        rates[-1] *= old_age.applied_closing(whole, surface.ages[-1])
    return rates


def _ages_inside(surface: Surface) -> Ints:
    """Single ages if the data have them, else five-year groups."""
    last = int(surface.ages[-1])
    if last > open_age.OLDEST_OPEN_AGE:
        return surface.ages
    ages = np.arange(last, TOP_AGE + 1)
    return ages if last - surface.ages[-2] == 1 else ages[ages % _GROUP_WIDTH == 0]


def _curves(surface: Surface, top_age: int, grows: bool = True) -> open_age.Spread:
    growth = open_age.growth_rates(surface.years, surface.deaths[-1], surface.exposure[-1])
    if grows and surface.has_counts:
        return _spread(surface.deaths.T, surface.exposure.T, surface.ages, growth, top_age)
    found = open_age.spread_rates(surface.rates.T, surface.ages, top_age)
    shares = np.where(found.is_sound[:, None], found.exposure, found.age == found.age[0])
    exposure = shares * (surface.exposure[-1] / shares.sum(axis=1))[:, None]
    return replace(found, deaths=exposure * np.nan_to_num(found.rates), exposure=exposure)
