"""The finished forecast of one series. Its summaries are computed when first asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.top_ages import OLD_AGE
from mortalis.methods.forecasting.interface import ForecastSettings, Paths
from mortalis.methods.forecasting.projection.paths import (
    NORMAL_LIMITS,
    around,
    quantiles,
    with_poisson_noise,
)
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.life_tables.life_table import life_expectancy

_CREDIBLE_FALL = 3.0  # years of life expectancy, over the whole forecast
_SMOOTHED_BELOW_DEATHS = 100


@dataclass(frozen=True)
class Forecast:
    """A reconciled `schedule` of central rates, with bounds in the order of `paths.BOUNDS`."""

    schedule: Schedule
    settings: ForecastSettings
    all_cause_rates: Floats
    reconciled_paths: Paths | None = None

    @property
    def verdict(self) -> tuple[str, str | None]:
        """The status, and a reason that lists every doubt and every treatment of the data."""
        projection = self.schedule.projection
        status, notes = projection.status, projection.notes + projection.surface.notes
        if status == "ok" and not projection.surface.key.is_cause:
            fall = self.life_expectancy[0, 0] - self.life_expectancy[0, -1]
            if fall > _CREDIBLE_FALL:
                doubt = f"Life expectancy falls by {fall:.1f} years; try other years or ages."
                status, notes = "implausible", (doubt, *notes)
        return status, " ".join(dict.fromkeys(notes)) or None

    @property
    def death_probability(self) -> Floats:
        """The chance of dying of this cause within a year: its share of 1 - exp(-m)."""
        return -np.expm1(-self.all_cause_rates) * self.schedule.rates / self.all_cause_rates

    @cached_property
    def paths(self) -> Paths:
        """Paths of the true rates, in the years of the schedule's `path_columns`."""
        return self.schedule.simulate() if self.reconciled_paths is None else self.reconciled_paths

    @cached_property
    def interval_paths(self) -> Paths:
        """The paths behind the intervals: for `observed`, with Poisson noise."""
        if self.settings.intervals != "observed":
            return self.paths
        random = self.settings.random(self.schedule.projection.surface.key, "poisson")
        return with_poisson_noise(random, self.paths, self.schedule.exposure.clip(min=1))

    @cached_property
    def rate_bounds(self) -> Floats:
        """Bounds as [age, year, 4]. A bound of no deaths is put at half a death, to have a log."""
        rates, bounds = self.schedule.rates, self._limits
        if bounds is not None:
            return around(rates, bounds)
        bounds = quantiles(self.interval_paths)
        kept, count = self.schedule.path_columns, rates.shape[1]
        if self.settings.intervals == "observed":
            least = np.minimum(0.5 / self.schedule.exposure.clip(min=1)[:, None], rates / 2)
            bounds = np.maximum(bounds, least[:, kept, None])
        if len(kept) < count:
            weights = [np.interp(np.arange(count), kept, unit) for unit in np.eye(len(kept))]
            reach = np.log(bounds / rates[:, kept, None])
            bounds = rates[..., None] * np.exp(np.transpose(weights) @ reach)
        return around(rates, bounds)

    @cached_property
    def life_expectancy(self) -> Floats:
        """Period life expectancy at the central rates, as [age, year]."""
        return self._expectancy(self.schedule.rates, len(self.schedule.ages))

    def life_expectancy_bounds(self, count: int | None = None) -> Floats:
        """Bounds at the first `count` ages, or at all, as [age, year, 4]."""
        count = count or len(self.schedule.ages)
        if self._limits is not None and self.schedule.projection.has_one_index:
            ends = self._expectancy(self._limits, count)
            pairs = np.stack([ends, ends[..., ::-1]])
            return np.where(NORMAL_LIMITS < 0, pairs.min(axis=0), pairs.max(axis=0))
        return quantiles(self._expectancy(self.life_table_paths, count))

    @property
    def life_table_paths(self) -> Paths:
        """`interval_paths`, but without noise at the old ages that a life table would smooth."""
        schedule = self.schedule
        is_smoothed = schedule.rates[:, 0] * schedule.exposure < _SMOOTHED_BELOW_DEATHS
        is_smoothed[:-1] &= schedule.ages[:-1] >= OLD_AGE
        return np.where(is_smoothed[:, None, None], self.paths, self.interval_paths)

    @cached_property
    def _limits(self) -> Floats | None:
        is_replaced = self.reconciled_paths is not None and self.settings.intervals != "classic"
        return None if is_replaced else self.schedule.limits

    def _expectancy(self, rates: NDArray[Any], count: int) -> NDArray[Any]:
        schedule = self.schedule
        expectancy = life_expectancy(
            np.moveaxis(rates, 0, -1),
            schedule.ages,
            schedule.projection.surface.key.sex,
            self.settings.convention,
            at=schedule.ages[:count].astype(float).tolist(),
            last_width=schedule.last_width,
        )
        return np.moveaxis(expectancy, -1, 0)
