"""A forecast from a past year, and what then happened on its ages and years."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs import open_group, top_ages
from mortalis.methods.forecasting.inputs.surface import Surface, among
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.methods.verdict import Verdict

_OLDEST_YEARS = 10  # of age, whose observed level carries over to ages that the data lack


@dataclass(frozen=True)
class Trial:
    """A forecast, and the counts that were observed in its years."""

    forecast: Forecast
    observed: Surface

    @cached_property
    def columns(self) -> Ints:
        """Where the observed years are among those forecast."""
        return np.searchsorted(self.forecast.schedule.years, self.observed.years)

    @property
    def judgement(self) -> Verdict:
        """The doubts about the forecast, and how the outcomes were treated."""
        notes = Verdict("ok", " ".join(self.observed.notes) or None)
        return verdict.combined(self.forecast.judgement.inherited("The forecast"), notes)

    def on_forecast_ages(self) -> tuple[Floats, Floats]:
        """Deaths and exposure in the forecast's intervals; zero where the data do not give one."""
        return self._on_grid.deaths, self._on_grid.exposure

    @property
    def rates(self) -> Floats:
        """Observed rates in the forecast's intervals, as [age, year]."""
        return self._on_grid.rates

    @cached_property
    def log_rates(self) -> Floats:
        """Their logarithms; NaN in a cell with no deaths."""
        rates = self.rates
        return np.log(np.where(rates > 0, rates, np.nan))

    @cached_property
    def first_life_expectancy(self) -> Floats:
        return self.life_expectancy()

    def life_expectancy(self, age: int | None = None) -> Floats:
        """From unsmoothed rates, with thin top ages pooled; NaN in a year that lacks an age."""
        whole = self._with_last_interval()
        surface = whole.on_ages(whole.ages[whole.ages <= (top_ages.thin_from(whole) or np.inf)])
        fitted = self.forecast.schedule.projection.surface
        is_spread = fitted.spread_from is not None or len(surface.ages) < len(whole.ages)
        is_closed = is_spread and self.forecast.settings.smooths_old_ages
        rates = open_group.closed_rates(surface) if is_closed else surface.rates
        is_lived = surface.ages >= (age or 0)
        return life_expectancy(
            rates[is_lived].T,
            surface.ages[is_lived],
            surface.key.sex,
            self.forecast.settings.convention,
            last_width=surface.last_width,
        )

    @cached_property
    def _on_grid(self) -> Surface:
        schedule, observed = self.forecast.schedule, self.observed
        edges, own = schedule.edges, observed.edges
        if np.array_equal(edges, own):
            return observed
        is_edge = among(edges, own)
        is_given = is_edge[:-1] & is_edge[1:]
        is_inside = (observed.ages >= edges[:-1, None]) & (observed.ages < edges[1:, None])
        sums = (is_inside & is_given[:, None]).astype(float)
        return replace(
            observed,
            ages=schedule.ages,
            last_width=schedule.last_width,
            deaths=sums @ observed.deaths,
            exposure=sums @ observed.exposure,
        )

    def _with_last_interval(self) -> Surface:
        """Where the forecast goes on past the data's ages, it is scaled to the oldest observed."""
        grid, schedule = self._on_grid, self.forecast.schedule
        if self.observed.edges[-1] != grid.ages[-1]:
            return grid
        rates, is_old = schedule.rates[:, self.columns], grid.ages >= grid.ages[-1] - _OLDEST_YEARS
        level = (is_old @ grid.deaths + 1) / (is_old @ (rates * grid.exposure) + 1)
        deaths, exposure = grid.deaths.copy(), grid.exposure.copy()
        exposure[-1] = schedule.exposure[-1]
        deaths[-1] = exposure[-1] * rates[-1] * level
        return replace(grid, deaths=deaths, exposure=exposure)
