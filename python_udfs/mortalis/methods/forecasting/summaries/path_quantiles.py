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
    surviving,
)
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.life_tables.life_table import Convention, childhood, step_back

_SMOOTHED_BELOW_DEATHS = 100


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
            table.go_back(ages, observed)
        rates.prepend(observed)
    found = rates.values()
    return found, table.quantiles.values() - 0.5 if table else found[:0]


class _LifeTable:
    """Life expectancy in every year and path, carried from the oldest age to the youngest.

    It is held with half a year added, since a single age's step back is then 1 + p e.
    """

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
        is_plain = (widths == 1) & (convention.within_interval != "constant_hazard")
        is_plain[[*lived, -1]] = False
        self._paths, self._is_smoothed, self._is_plain = paths, is_smoothed, is_plain
        self._widths, self._within = widths.tolist(), convention.within_interval
        self._closing, self._count = schedule.closing, count
        self._following = np.full_like(paths[0], 0.5)
        self.quantiles = Quantiles(levels, paths.shape[-1])

    def go_back(self, ages: slice, rates: Paths) -> None:
        """Through the `rates` observed at a block of `ages`."""
        paths, is_smoothed = self._paths[ages], self._is_smoothed[ages]
        if is_smoothed.any():
            rates = rates.copy()
            rates[is_smoothed] = paths[is_smoothed]
        is_plain = self._is_plain[ages]
        if is_plain.any():
            is_plain, values = is_plain & (rates.max(axis=(1, 2)) < 2), surviving(rates)
        else:
            values = np.empty_like(rates)
        following = self._following
        for row in reversed(range(len(rates))):
            own, at = values[row], ages.start + row
            if is_plain[row]:
                own *= following
                own += 1
            else:
                np.add(self._step_back(following - 0.5, rates[row], at), 0.5, out=own)
            following = own
        self._following = following.copy()
        if ages.start < self._count:
            self.quantiles.prepend(values[: self._count - ages.start])

    def _step_back(self, following: Paths, rates: Paths, at: int) -> Paths:
        if at == len(self._paths) - 1:
            # With no deaths in the last group, its members would live for ever.
            rates = np.where(rates > 0, rates, self._paths[at])
            rates *= np.float32(self._closing)
        return step_back(following, rates, self._widths[at], self._lived.get(at), self._within)
