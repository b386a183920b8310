"""The verdict on a scenario's own rates. A jump or a fall is what was asked, and is no doubt."""

import numpy as np

from mortalis.methods import verdict
from mortalis.methods.forecasting.projection.reconciliation import Schedule
from mortalis.methods.life_tables.life_table import Convention, life_table
from mortalis.methods.verdict import Verdict


def of_levels(schedule: Schedule, convention: Convention) -> Verdict:
    """Whether the rates and life expectancies are humanly possible."""
    surface, ages = schedule.projection.surface, schedule.ages
    of_rates = verdict.of_rates(schedule.rates, ages[:, None], surface.key.is_cause)
    if surface.key.is_cause or not of_rates.is_reliable:
        return of_rates
    rates, width = schedule.for_life_table(schedule.rates).T, schedule.last_width
    expectancy = life_table(rates, ages, surface.key.sex, convention, last_width=width).ex.T
    ahead = surface.steps[: len(schedule.years)]
    is_beyond = verdict.is_impossible_life(expectancy, ages[:, None], ahead, not np.isnan(width))
    if not is_beyond.any():
        return verdict.OK
    row, column = np.argwhere(is_beyond)[0]
    return Verdict(
        "implausible",
        f"The scenario takes life expectancy at age {ages[row]} to {expectancy[row, column]:.1f} "
        "years, beyond what is humanly possible.",
    )
