"""The life table's death rate in a wide age group, such as 0-64.

Deaths / exposure weighs the group's ages by the population, and a life table by its survivors. In a
growing population the first is lower, which adds up to a year to life expectancy. So each group is
cut into single ages: the rates take a usual shape, and the population departs from the survivors
as it does from one group to the next. Only the groups' own counts are used.
"""

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables.life_table import life_table, usual_tables

WIDEST_PLAIN = 10  # years; in a group no wider, deaths / exposure serves
_TOP_AGE = 110
_YEARS_IN_OPEN_GROUP = 6  # from its start to its people's mean age
_LOW_MORTALITY = 2  # the index of a usual table of today
_ROUNDS = 4


def rates_and_ax(mx: Floats, exposure: Floats, age: Floats, width: Floats) -> tuple[Floats, Floats]:
    """Both as (table, age). They are NaN outside the wide groups, and where counts are missing."""
    if len(age) < 2 or age[-1] >= _TOP_AGE or (age % 1).any():
        return np.full(mx.shape, np.nan), np.full(mx.shape, np.nan)
    ages = np.arange(age[0], np.fmin(age[-1] + width[-1], _TOP_AGE), dtype=int)
    starts, group = np.searchsorted(ages, age), np.searchsorted(age, ages, "right") - 1
    middles = age + np.nan_to_num(width / 2, nan=_YEARS_IN_OPEN_GROUP)
    between = np.stack([np.interp(ages + 0.5, middles, one) for one in np.eye(len(age))])

    def summed(values: Floats) -> Floats:
        return np.add.reduceat(values, starts, axis=1)

    shape = _shapes(mx[:, 0], age[0], width[0])[:, ages]
    people = _lived(shape)
    for _ in range(_ROUNDS):
        rates = shape * (mx * summed(people) / summed(people * shape))[:, group]
        lived = _lived(rates)
        people = lived * np.exp(np.log(exposure / summed(lived)) @ between)

    single = life_table(rates, ages, last_width=1)
    deaths, lived = summed(single.dx), summed(single.person_years)
    ax = (lived - width * (single.lx[:, starts] - deaths)) / deaths
    is_found = (width > WIDEST_PLAIN) & (ax > 0) & (ax < width)
    return np.where(is_found, deaths / lived, np.nan), np.where(is_found, ax, np.nan)


def _shapes(first_rate: Floats, first_age: float, first_width: float) -> Floats:
    """Rates by single age. The rate of a first group from birth says how many die young."""
    usual = usual_tables()
    level = np.full(len(first_rate), float(_LOW_MORTALITY))
    if first_age == 0:
        end = int(first_width)
        rates = usual.dx[:, :end].sum(axis=1) / usual.person_years[:, :end].sum(axis=1)
        level = np.interp(np.log(np.fmax(first_rate, 1e-12)), np.log(rates), np.arange(len(rates)))
    weights = np.maximum(1 - np.abs(level[:, None] - np.arange(len(usual.mx))), 0)
    hazard = np.exp(weights @ np.log(usual.mx))
    return hazard / (1 + hazard)


def _lived(rates: Floats) -> Floats:
    return np.exp(rates / 2 - np.cumsum(rates, axis=1))
