"""The quantiles of a forecast's paths, for rates and for life expectancy.

Paths are megabytes. So they are read once, a few ages at a time from the oldest, and each block
gets its noise, its step in the life table and its sort while it is in the processor's cache.
"""

from collections.abc import Sequence

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.top_ages import OLD_AGE
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.forecasting.projection.paths import (
    PoissonNoise,
    Quantiles,
    blocks,
    row_by_row,
)
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.life_tables.life_table import Convention, childhood, step_back

_SMOOTHED_BELOW_DEATHS = 100


@row_by_row()
@np.errstate(all="ignore")
def path_quantiles(
    paths: Paths,
    noise: PoissonNoise | None,
    schedule: Schedule,
    convention: Convention,
    levels: Sequence[float],
    count: int,
) -> tuple[Floats, Floats]:
    """Those of rates, and of life expectancy at the first `count` ages, as [age, year, level].

    Life tables take no `noise` at the old ages that they would smooth.
    """
    rates = Quantiles(levels, paths.shape[-1])
    table = _LifeTable(paths, noise, schedule, convention, levels, count) if count else None
    for ages in reversed(noise.blocks if noise else blocks(paths)):
        observed = noise.observed(ages) if noise else paths[ages].copy()
        if table:
            table.go_back(ages.start, observed)
        rates.prepend(observed)
    found = rates.values()
    return found, table.quantiles.values() if table else found[:0]


class _LifeTable:
    """Life expectancy in every year and path, carried from the oldest age to the youngest."""

    def __init__(
        self,
        paths: Paths,
        noise: PoissonNoise | None,
        schedule: Schedule,
        convention: Convention,
        levels: Sequence[float],
        count: int,
    ) -> None:
        is_smoothed = schedule.rates[:, 0] * schedule.exposure < _SMOOTHED_BELOW_DEATHS
        is_smoothed[:-1] &= schedule.ages[:-1] >= OLD_AGE
        first = noise.observed(slice(0, 1)) if noise and not is_smoothed[0] else paths
        sex, widths = schedule.projection.surface.key.sex, schedule.widths
        lived = childhood(
            first[0], schedule.ages.astype(float), widths, sex, convention.infant_rule
        )
        self._lived = {at: np.asarray(years, np.float32) for at, years in lived.items()}
        self._paths, self._is_smoothed, self._widths = paths, is_smoothed.tolist(), widths.tolist()
        self._closing, self._within = schedule.closing, convention.within_interval
        self._count, self._expectancy = count, np.zeros_like(paths[0])
        self.quantiles = Quantiles(levels, paths.shape[-1])

    def go_back(self, first: int, observed: Paths) -> None:
        """Through the `observed` rates, which begin at the age of index `first`."""
        kept = []
        for at in reversed(range(first, first + len(observed))):
            rates = self._paths[at] if self._is_smoothed[at] else observed[at - first]
            if at == len(self._paths) - 1:
                # With no deaths in the last group, its members would live for ever.
                rates = np.where(rates > 0, rates, self._paths[at]) * self._closing
            self._expectancy = step_back(
                self._expectancy, rates, self._widths[at], self._lived.get(at), self._within
            )
            if at < self._count:
                kept.append(self._expectancy)
        if kept:
            self.quantiles.prepend(np.array(kept[::-1]))
