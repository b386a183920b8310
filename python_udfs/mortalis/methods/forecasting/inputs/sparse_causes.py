"""Causes that appear, vanish, change all at once, or are too rare to have a trend."""

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Surface, among
from mortalis.methods.verdict import Withheld

_TELLING_DEATHS = 10  # where a year usually has this many deaths, one with none is no accident
_YEARS_SINCE_APPEARING = 10
# A cause whose deaths change so many times over from one year to the next, to or from so many, has
# become another cause: a new disease, or a new code.
_BREAK_RATIO, _BREAK_DEATHS = 5, 50


def with_trend(surface: Surface) -> Surface:
    """The years in which a cause can be given a trend; raises Withheld if there are too few."""
    if not surface.key.is_cause:
        return surface
    yearly = surface.deaths.sum(axis=0)
    seen = yearly.nonzero()[0]
    if len(seen) and yearly.sum() / len(seen) >= _TELLING_DEATHS:
        return _since_last_break(surface, seen)
    if len(seen) < max(FEWEST_YEARS, len(yearly) / 2):
        raise Withheld("few_deaths", f"The cause has deaths in {len(seen)} of {len(yearly)} years.")
    return surface


def _since_last_break(surface: Surface, seen: Ints) -> Surface:
    years = surface.years
    if seen[-1] < len(years) - 1:
        raise Withheld("vanished", f"The cause has no deaths after {years[seen[-1]]}.")
    if start := _last_break(surface.deaths.sum(axis=0)[seen], surface.exposure.sum(axis=0)[seen]):
        seen = seen[start:]
        change = f"The cause's deaths change more than {_BREAK_RATIO}-fold in {years[seen[0]]}"
        if len(seen) < _YEARS_SINCE_APPEARING:
            raise Withheld("appeared", f"{change}, too lately for a trend.")
        surface = surface.noting(f"{change}, so the fit starts then.")
    elif len(seen) == len(years):
        return surface
    elif len(seen) < (_YEARS_SINCE_APPEARING if seen[0] else FEWEST_YEARS):
        reason = f"The cause has deaths in only {len(seen)} years from {years[seen[0]]}."
        raise Withheld("appeared", reason)
    else:
        absent = len(years) - len(seen)
        surface = surface.noting(f"Years in which the cause has no deaths were left out: {absent}.")
    return surface.in_years(among(years, years[seen]))


def _last_break(deaths: Floats, exposure: Floats) -> int:
    """The place of the first year after the last break in these yearly counts; 0 if none."""
    logs = np.log(deaths / exposure)
    is_sudden = np.abs(logs[1:] - logs[:-1]) > np.log(_BREAK_RATIO)
    if not is_sudden.any():
        return 0
    is_break = is_sudden & (np.maximum(deaths[1:], deaths[:-1]) >= _BREAK_DEATHS)
    return int(np.flatnonzero(np.append(True, is_break))[-1])
