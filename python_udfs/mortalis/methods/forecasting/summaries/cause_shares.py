"""A cause's share of forecast deaths, and its part in the forecast gain in life expectancy."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.summaries.result import Forecast
from mortalis.methods.life_tables.decomposition import by_cause
from mortalis.methods.life_tables.life_table import life_table
from mortalis.methods.remembering import remembered

_life_table = remembered(life_table)  # each cause asks for the same table of all causes


@dataclass(frozen=True)
class CauseShares:
    year: Ints
    share_of_deaths: Floats
    base_year: int
    life_expectancy_gain: Floats


def cause_shares(forecast: Forecast) -> CauseShares:
    """The share of life-table deaths, and Arriaga's part of the gain since the first year."""
    schedule = forecast.schedule
    total = schedule.for_life_table(forecast.all_cause_rates).T
    sex, convention = schedule.projection.surface.key.sex, forecast.settings.convention
    base, table = (
        _life_table(rates, schedule.ages, sex, convention, last_width=schedule.last_width)
        for rates in (total[:1], total)
    )
    shares = (schedule.rates / forecast.all_cause_rates).T
    gains = by_cause(base, table, schedule.widths, shares[:1, None], shares[:, None])
    return CauseShares(
        schedule.years,
        np.average(shares, axis=1, weights=table.dx),
        int(schedule.years[0]),
        gains.sum(axis=(1, 2)),
    )
