"""What the ensemble's constants are learnt from: rolling forecasts, paces, and the frontier."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from forecast_cases import HORIZON, Case

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.ensemble import centre
from mortalis.methods.forecasting.ensemble.combination import Combination, History
from mortalis.methods.forecasting.ensemble.constants import SLOPE_KNOTS, Constants, curve
from mortalis.methods.forecasting.ensemble.group import banded_history, groups
from mortalis.methods.forecasting.ensemble.panel import Panel, working_rates
from mortalis.methods.forecasting.inputs.preparation import prepare
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import Block, ForecastSettings
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.shock_years import detection
from mortalis.methods.life_tables.life_table import life_expectancy

FEWEST_DEATHS = 5  # expected in a cell, for its log rate to be about normal
FRONTIER_SHARE = 1 / 3  # of the countries, those with the longest lives
FRONTIER_STEP, FRONTIER_WINDOW = 15, 5  # years between its schedules, and pooled in each
ERA = 15  # years
FIRST_YEAR = 1950


@dataclass(frozen=True)
class Run:
    """One group at one origin, in bands of age: what was known, and the counts that followed."""

    country: str
    is_cause: bool
    past: History
    future: Panel

    @cached_property
    def horizons(self) -> Floats:
        return self.future.years - self.past.panel.years[-1]

    @property
    def every_horizon(self) -> Floats:
        return np.arange(1, self.horizons[-1] + 1)

    @cached_property
    def outcome(self) -> Floats:
        """The changes in log rates from the jump-off; NaN where there were no deaths."""
        deaths = np.where(self.future.deaths > 0, self.future.deaths, np.nan)
        return np.log(deaths / self.future.exposure) - self.past.levels.log_rate[:, -1:]

    def change(self, combination: Combination, constants: Constants) -> Floats:
        """The forecast of `outcome`."""
        terms = centre.terms(self.past, combination, constants, self.every_horizon)
        return np.sum(list(terms.values()), axis=0)[:, self.horizons.astype(int) - 1]

    def noise(self, change: Floats) -> Floats:
        """Its Poisson variance, given the change forecast; NaN where deaths are too few."""
        deaths = np.exp(self.past.levels.log_rate[:, -1:] + change) * self.future.exposure
        deaths[deaths <= FEWEST_DEATHS] = np.nan
        return (1 + 1.5 / deaths) / deaths


@dataclass(frozen=True)
class Observed:
    """One group's counts in all years, in bands of age, and their working log rates."""

    country: str
    is_cause: bool
    is_national: bool
    panel: Panel
    log_rate: Floats
    variance: Floats


def runs_of(cases: Iterable[Case]) -> Iterator[Run]:
    for case in cases:
        later = _block(case, None, pool_thin_ages=False)
        for origin in case.origins:
            block = _block(case, origin)
            shock_years = detection.of_population(block, None)
            for group in _groups(case, block, shock_years):
                bands, past = banded_history(group, shock_years)
                surfaces = [later[surface.key] for surface in group]
                fine = Panel.of([surface.on_ages(group[0].ages) for surface in surfaces])
                fine = fine.during((fine.years > origin) & (fine.years <= origin + HORIZON))
                if len(fine.years):
                    future = replace(bands, fine=fine).panel
                    yield Run(case.country, group[0].key.is_cause, past, future)


def panels_of(cases: Iterable[Case]) -> Iterator[Observed]:
    for case in cases:
        for group in _groups(case, _block(case, None, pool_thin_ages=False), ()):
            panel = banded_history(group)[0].panel
            rates = working_rates(panel)
            kind = group[0].key.is_cause, case.panel == "countries"
            yield Observed(case.country, *kind, panel, rates.log_rate, rates.variance)


def _block(case: Case, last_year: int | None, **options: bool) -> Block:
    settings = ForecastSettings(last_year=last_year, options={"ensemble": options})
    return prepare(case.series, *configured("ensemble", settings), settings)[0]


def _groups(case: Case, block: Block, shock_years: Sequence[int]) -> list[list[Surface]]:
    return [g for g in groups(block, shock_years)[0] if g[0].key.is_cause == case.by_cause]


def hats(ages: Floats, knots: tuple[int, ...]) -> Floats:
    """The matrix [knot, age] that turns values at the knots into their curve."""
    return np.stack([curve(ages, knots, tuple(unit)) for unit in np.eye(len(knots))])


def typical_slope(panels: Iterable[Observed], first: int, last: int) -> tuple[float, ...]:
    """The curve through the groups' paces in those years. A penalty holds knots with no data."""
    paces = []
    for observed in panels:
        years, ages = observed.panel.years, observed.panel.middle_ages
        is_used = (years >= first) & (years <= last)
        if is_used.sum() < 10:
            continue
        weight = 1 / (observed.variance[:, is_used].mean(axis=1) + 0.05**2)
        time = years[is_used] - years[is_used].mean()
        slopes = time @ observed.log_rate[:, is_used] / (time @ time)
        precision = weight.mean(axis=0) * len(time) / len(ages)
        paces.append((ages, np.average(slopes, axis=0, weights=weight), precision))
    ages, slope, precision = np.concatenate(paces, axis=1)
    design = hats(ages, SLOPE_KNOTS)
    weighted = design * precision / precision.sum()
    steps = np.diff(np.eye(len(SLOPE_KNOTS)), axis=0)
    return tuple(np.linalg.solve(weighted @ design.T + 1e-3 * steps.T @ steps, weighted @ slope))


def era_sd(countries: Sequence[Observed], last_year: int) -> tuple[float, ...]:
    """How far a new era's typical slope lies from the mean of those seen.

    For n eras that is their spread times sqrt((n + 1) / (n - 1)). Overlapping ones steady it.
    """
    ends = range(last_year, FIRST_YEAR + ERA - 2, -5)
    slopes = [typical_slope(countries, end - ERA + 1, end) for end in ends]
    eras = (last_year - FIRST_YEAR + 1) / ERA
    return tuple(np.std(slopes, axis=0) * np.sqrt((eras + 1) / (eras - 1)))


def frontier(
    countries: Sequence[Observed], last_year: int
) -> tuple[tuple[float, ...], tuple[tuple[float, ...], ...]]:
    """Some years, and in each the mean log rates of the leading countries' women and men."""
    ends = range(last_year, FIRST_YEAR + FRONTIER_WINDOW, -FRONTIER_STEP)[::-1]
    schedules = []
    for end in ends:
        found = []
        for panel in (country.panel for country in countries):
            recent = panel.during((panel.years > end - FRONTIER_WINDOW) & (panel.years <= end))
            if len(recent.years):
                rates = recent.deaths.sum(axis=1) / recent.exposure.sum(axis=1)
                found.append((life_expectancy(rates, panel.ages).mean(), np.log(rates)))
        found.sort(key=lambda pair: -pair[0])
        leaders = [rates for _, rates in found[: round(FRONTIER_SHARE * len(found))]]
        schedules.append(tuple(np.mean(leaders, axis=(0, 1))))
    return tuple(end - FRONTIER_WINDOW // 2 for end in ends), tuple(schedules)
