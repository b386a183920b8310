"""The finished forecast of one series. Its summaries are computed when first asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods import verdict
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.interface import ForecastSettings, Paths
from mortalis.methods.forecasting.projection.paths import (
    LEVELS,
    NORMAL_LIMITS,
    PoissonNoise,
    around,
)
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.forecasting.summaries.path_quantiles import path_quantiles
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.methods.numerics.special import ndtri
from mortalis.methods.remembering import remembered
from mortalis.methods.verdict import Verdict

_RUNAWAY = 2.0  # times the rate of all causes
_DEATHS_FOR_A_PACE = 1000  # with fewer, chance alone moves a rate by over 4% from year to year
_YEARS_TO_SMOOTH_BOUNDS = 8
_YEARS_FOR_EACH_POWER = 20  # of the curve through the bounds, beyond a cubic


@dataclass(frozen=True)
class Forecast:
    """A reconciled `schedule` of central rates, with bounds in the order of `paths.BOUNDS`.

    `doubts` are those about its central rates. `lifetime` is the schedule carried on past the
    horizon, if that was asked for.
    """

    schedule: Schedule
    settings: ForecastSettings
    all_cause_rates: Floats
    reconciled_paths: Paths | None = None
    doubts: Verdict = verdict.OK
    lifetime: Schedule | None = None
    _expectancy_bounds: dict[int, Floats] = field(default_factory=dict, repr=False)
    _known_quantiles: dict[int, tuple[Floats, Floats]] = field(default_factory=dict, repr=False)

    @cached_property
    def judgement(self) -> Verdict:
        """Every doubt about the forecast and its bounds."""
        surface = self.schedule.projection.surface
        if surface.key.is_cause:
            return self.doubts
        lower, *_, upper = self.life_expectancy_bounds(1)[0].T
        ahead = surface.steps[: len(lower)]
        wide = verdict.of_bounds(self.life_expectancy[0], lower, upper, surface.ages[0], ahead)
        return verdict.combined(self.doubts, wide)

    @property
    def verdict(self) -> tuple[str, str | None]:
        """The status, and a reason that lists every doubt and every treatment of the data."""
        projection, doubts = self.schedule.projection, self.judgement.reason or ""
        notes = (n for n in projection.notes + projection.surface.notes if n not in doubts)
        return self.judgement.status, " ".join(dict.fromkeys([doubts, *notes])).strip() or None

    @property
    def interval_kind(self) -> str:
        """As asked, but rates that came without counts have no Poisson noise to add."""
        kind = self.settings.intervals
        has_noise = self.schedule.projection.surface.has_counts
        return "underlying" if kind == "observed" and not has_noise else kind

    @cached_property
    def has_run_away(self) -> Flags:
        """Where a cause's own trend, before it was levelled off, is far above all causes."""
        schedule = self.schedule
        is_far = schedule.unreconciled > _RUNAWAY * self.all_cause_rates
        is_levelled = schedule.projection.correction is not None
        return is_far & is_levelled

    @property
    def own_rates(self) -> Floats:
        """The model's rates before limits and sums; NaN where they have run away."""
        rates = self.schedule.unreconciled
        if not self.schedule.projection.surface.key.is_cause:
            return rates
        return np.where(self.has_run_away, np.nan, rates.clip(min=verdict.LEAST_CAUSE_RATE))

    @property
    def improvement(self) -> Floats:
        """The fall in each rate since the year before, as a share of that year's.

        It is NaN where it would tell no pace: in the step from observed rates to forecast ones,
        and in a cause's years that follow few observed deaths from all causes.
        """
        schedule = self.schedule
        found = np.full_like(schedule.rates, np.nan)
        found[:, 1:] = 1 - schedule.rates[:, 1:] / schedule.rates[:, :-1]
        if schedule.known_total is not None:
            early = schedule.known_total.shape[1]
            found[:, early : early + 1] = np.nan
            is_few = self.all_cause_rates[:, 0] * schedule.exposure < _DEATHS_FOR_A_PACE
            found[is_few, :early] = np.nan
        return found

    @property
    def death_probability(self) -> Floats:
        """The chance of dying of this cause within a year: its share of 1 - exp(-m)."""
        return -np.expm1(-self.all_cause_rates) * self.schedule.rates / self.all_cause_rates

    @cached_property
    def lifetime_paths(self) -> Paths:
        """Paths of the true rates, in the years of `lifetime`."""
        return (self.lifetime or self.schedule).simulate()

    @cached_property
    def paths(self) -> Paths:
        """Paths of the true rates, in the years of the schedule's `path_columns`."""
        if self.reconciled_paths is not None:
            return self.reconciled_paths
        return self.lifetime_paths[:, : len(self.schedule.path_columns)]

    @property
    def interval_paths(self) -> Paths:
        """The paths behind the intervals: for `observed`, with Poisson noise."""
        noise = self._noise()
        return noise.at_all_ages() if noise else self.paths

    @cached_property
    def rate_bounds(self) -> Floats:
        """Bounds as [age, year, 4]. A bound of no deaths is put at half a death, to have a log."""
        return self._at_levels(self._rate_bounds, LEVELS)

    def rate_bounds_at(self, level: float) -> Floats:
        """The lower and upper bound as [age, year, 2], at 80, 95 or one of the settings' levels."""
        return self._at_levels(self._rate_bounds, _ends(level))

    @cached_property
    def life_expectancy(self) -> Floats:
        """Period life expectancy at the central rates, as [age, year]."""
        return self.schedule.life_table(self.settings.convention).ex.T

    def life_expectancy_bounds(self, count: int | None = None) -> Floats:
        """Bounds at the first `count` ages, or at all, as [age, year, 4]."""
        return self._at_levels(self._life_bounds(count), LEVELS)

    def life_expectancy_bounds_at(self, level: float, count: int | None = None) -> Floats:
        """The same as [age, year, 2], at 80, 95 or one of the settings' levels."""
        return self._at_levels(self._life_bounds(count), _ends(level))

    def _at_levels(self, bounds: Floats, levels: Sequence[float]) -> Floats:
        """`bounds`, which are at all levels, at some of them."""
        if levels == self._levels:
            return bounds
        places = [self._levels.index(level) for level in levels]
        return bounds.transpose(2, 0, 1).take(places, axis=0).transpose(1, 2, 0)

    @cached_property
    def _levels(self) -> tuple[float, ...]:
        further = (end for level in self.settings.levels for end in _ends(level))
        return tuple(sorted({*LEVELS, *further}))

    def _noise(self) -> PoissonNoise | None:
        if self.interval_kind != "observed":
            return None
        random = self.settings.random(self.schedule.projection.surface.key, "poisson")
        return PoissonNoise(random, self.paths, np.maximum(self.schedule.exposure, 1))

    def _quantiles(self, count: int = 0) -> tuple[Floats, Floats]:
        """Of rates, and of life expectancy at the first `count` ages or more.

        One pass gives both, so it takes the ages that are usually asked for next: all in a
        published forecast, whose `lifetime` is longer, and the first in a backtest.
        """
        if count > max(self._known_quantiles, default=-1):
            schedule = self.schedule
            if not schedule.projection.surface.key.is_cause:
                is_published = (self.lifetime or schedule) is not schedule
                count = max(count, len(schedule.ages) if is_published else 1)
            self._known_quantiles[count] = path_quantiles(
                self.paths, self._noise(), schedule, self.settings.convention, self._levels, count
            )
        return self._known_quantiles[max(self._known_quantiles)]

    @cached_property
    def _rate_bounds(self) -> Floats:
        rates, kept = self.schedule.rates, self.schedule.path_columns
        if self._limits is not None:
            return around(rates, self._limits)
        bounds = self._quantiles()[0].transpose(2, 0, 1)
        if self.interval_kind != "observed":
            bounds = _smoothed(bounds, rates, kept)
        else:
            one_death = 1 / np.maximum(self.schedule.exposure, 1)[:, None]
            least = np.minimum(one_death, rates) / 2
            # A cause's step from no deaths to one would bend the whole curve.
            padding = one_death * self.schedule.projection.surface.key.is_cause
            bounds = _smoothed(np.maximum(bounds, least[:, kept]) + padding, rates + padding, kept)
            bounds = np.maximum(bounds - padding, least)
        np.minimum(bounds, verdict.highest_rate(self.schedule.ages)[:, None], out=bounds)
        return around(rates, bounds.transpose(1, 2, 0))

    def _life_bounds(self, count: int | None) -> Floats:
        count, known = count or len(self.schedule.ages), self._expectancy_bounds
        if count > max(known, default=0):
            central = self.life_expectancy[:count]
            if self._limits is not None and self.schedule.projection.has_one_index:
                bounds = self._expectancy(self._limits, count)
                pairs = np.stack([bounds, bounds[..., ::-1]])
                bounds = np.where(np.less(self._levels, 0.5), pairs.min(axis=0), pairs.max(axis=0))
            else:
                bounds = self._quantiles(count)[1][:count].transpose(2, 0, 1)
                bounds = _smoothed(bounds, central, self.schedule.path_columns).transpose(1, 2, 0)
            known[count] = around(central, bounds)
        return known[max(known)][:count]

    @cached_property
    def _limits(self) -> Floats | None:
        """Exact bounds, which are normal on the log scale, at each of the levels."""
        is_replaced = self.reconciled_paths is not None and self.settings.intervals != "classic"
        limits = None if is_replaced else self.schedule.limits
        if limits is None or self._levels == LEVELS:
            return limits
        z, central = ndtri(self._levels), self.schedule.rates[..., None]
        nearest = np.abs(z[:, None] - NORMAL_LIMITS).argmin(axis=1)
        return central * (limits[..., nearest] / central) ** (z / NORMAL_LIMITS[nearest])

    def _expectancy(self, rates: NDArray[Any], count: int) -> NDArray[Any]:
        schedule = self.schedule
        expectancy = life_expectancy(
            np.moveaxis(schedule.for_life_table(rates), 0, -1),
            schedule.ages,
            schedule.projection.surface.key.sex,
            self.settings.convention,
            at=schedule.ages[:count].astype(float).tolist(),
            last_width=schedule.last_width,
        )
        return np.moveaxis(expectancy, -1, 0)


def _ends(level: float) -> tuple[float, float]:
    """The probabilities below the two bounds of an interval of `level` percent."""
    return round(0.5 - level / 200, 9), round(0.5 + level / 200, 9)


def _smoothed(bounds: Floats, central: Floats, kept: Ints) -> Floats:
    """`bounds` as [level, age, year] in the years `kept`, on a smooth course around `central`."""
    reach = np.log(bounds / central[:, kept]) @ _smoother(kept).T
    return np.multiply(np.exp(reach, out=reach), central, out=reach)


@remembered
def _smoother(kept: Ints) -> Floats:
    """The matrix that takes values in the years `kept` to a smooth curve through all years.

    Quantiles of a few hundred paths jitter, so they give way to a polynomial in the root of the
    years ahead. A few years are only joined by lines.
    """
    years = np.arange(kept[-1] + 1)
    if len(kept) < _YEARS_TO_SMOOTH_BOUNDS:
        return np.transpose([np.interp(years, kept, unit) for unit in np.eye(len(kept))])
    degree = min(3 + max(len(years) // _YEARS_FOR_EACH_POWER - 1, 0), 7)
    powers = np.polynomial.legendre.legvander(2 * np.sqrt((years + 1) / len(years)) - 1, degree)
    return powers @ np.linalg.pinv(powers[kept])
