"""Cohort life tables, read along the diagonals of period rates."""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods import open_age
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.life_tables.life_table import Convention, LifeTable, life_table

OPEN_AGE = 110
_ALMOST_EXTINCT = 100
_OLDEST_ENTRY = 90


@dataclass(frozen=True)
class CohortTables:
    """Tables by single ages, of which only the cells in `is_shown` count.

    A cohort reaches the lowest age in the surface's year number `start`. One that did so before
    the first year has a negative `start`, and enters at the `first_age` that it then has.
    """

    table: LifeTable
    start: Ints
    first_age: Ints
    followed_to_age: Ints
    is_whole: Flags
    is_shown: Flags


def period_surface(year: Ints, age: Floats, width: Floats, mx: Floats) -> Floats:
    """Rows sorted by year and age as (year, single age), each group's rate at all of its ages.

    It runs from the first year and the lowest age to `OPEN_AGE`, and is NaN where no row applies.
    An open group is spread over its ages.
    """
    years, ages = np.ogrid[year[0] : year[-1] + 1, int(age.min()) : OPEN_AGE + 1]
    row = np.searchsorted(year * 1000 + age, years * 1000 + ages, side="right") - 1
    applies = (year[row] == years) & (age[row] <= ages) & ~(age[row] + width[row] <= ages)
    surface = np.where(applies, mx[row], np.nan)
    top = np.where(applies[:, -1] & np.isnan(width[row[:, -1]]), age[row[:, -1]], np.nan)
    for start in np.unique(top[top > age.min()]):
        grid = np.arange(ages[0, 0], start + 1)
        chosen = (top == start) & (surface[:, -1] > 0)
        if open_age.YOUNGEST_OPEN_AGE <= start < OPEN_AGE:
            spread = open_age.spread_rates(surface[chosen, : len(grid)], grid, OPEN_AGE)
            surface[chosen, len(grid) - 1 :] = spread.rates
    return surface


def cohort_rates(mx: Floats, first_age: int = 0) -> Floats:
    """From rates by (..., year, single age), those of the cohort that turns `first_age` each year.

    A cohort spends each age in two calendar years, so its rate is the mean of the two, but for age
    0, where most deaths fall in the year of birth. It is NaN past the last year.
    """
    years, ages = mx.shape[-2:]
    padded = np.concatenate([mx, np.full((*mx.shape[:-2], ages, ages), np.nan)], axis=-2)
    age = np.arange(ages)
    year = np.arange(years)[:, None] + age
    earlier = np.where(first_age + age == 0, 0.7, 0.5)
    return earlier * padded[..., year, age] + (1 - earlier) * padded[..., year + 1, age]


@np.errstate(all="ignore")
def cohort_tables(surface: Floats, sex: str, convention: Convention) -> CohortTables:
    """The table of each cohort of a `period_surface`, for as long as it can be followed.

    One followed to 100 is finished at the rates of its last year. Any other is partial: its e and T
    count the years lived up to the age it was followed to.
    """
    age = np.arange(OPEN_AGE + 1 - surface.shape[1], OPEN_AGE + 1)
    earlier = max(_OLDEST_ENTRY - age[0], 0)
    start = np.arange(-earlier, len(surface))
    surface = np.pad(surface, ((earlier, 0), (0, 0)), constant_values=np.nan)
    mx = cohort_rates(surface, age[0])
    is_before = age - age[0] < -start[:, None]
    is_reached = np.logical_and.accumulate(np.isfinite(mx) | is_before, axis=1)
    followed = is_reached.sum(axis=1)
    last_year = np.minimum(np.arange(len(mx)) + followed, len(mx) - 1)
    mx = np.where(is_before, 0, np.where(is_reached, mx, surface[last_year]))
    is_whole = (
        (age[0] + followed >= _ALMOST_EXTINCT) & np.isfinite(mx).all(axis=1) & (mx[:, -1] > 0)
    )
    is_shown = (is_reached | is_whole[:, None]) & ~is_before

    table = life_table(np.where(is_shown | is_before, mx, 1), age, sex, convention)
    above = np.cumsum((table.person_years * is_shown)[:, ::-1], axis=1)[:, ::-1]
    table = replace(table, person_years_above=above, ex=above / table.lx)
    first_age = age[0] + is_before.sum(axis=1)
    return CohortTables(table, start, first_age, age[0] + followed, is_whole, is_shown)
