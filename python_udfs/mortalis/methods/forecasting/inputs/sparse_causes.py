"""Causes that appear, vanish or are too rare to have a trend."""

import numpy as np

from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Surface, Unfit

_TELLING_DEATHS = 10  # where a year usually has this many deaths, one with none is no accident
_YEARS_SINCE_APPEARING = 10


def with_trend(surface: Surface) -> Surface:
    """The years in which a cause can be given a trend; raises Unfit if there are too few."""
    yearly = surface.deaths.sum(axis=0)
    seen = np.flatnonzero(yearly)
    if not surface.key.is_cause or len(seen) == len(yearly):
        return surface
    if len(seen) and yearly[seen].mean() >= _TELLING_DEATHS:
        first, last = surface.years[seen[[0, -1]]]
        if last < surface.years[-1]:
            raise Unfit("vanished", f"The cause has no deaths after {last}.")
        if len(seen) < (_YEARS_SINCE_APPEARING if seen[0] else FEWEST_YEARS):
            raise Unfit("appeared", f"The cause has deaths in only {len(seen)} years from {first}.")
        return surface.in_years(yearly > 0).noting(
            f"Years in which the cause has no deaths were left out: {len(yearly) - len(seen)}."
        )
    if len(seen) < max(FEWEST_YEARS, len(yearly) / 2):
        raise Unfit("few_deaths", f"The cause has deaths in {len(seen)} of {len(yearly)} years.")
    return surface
