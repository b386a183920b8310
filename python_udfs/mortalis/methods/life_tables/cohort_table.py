"""Cohort life tables, read along the diagonals of period rates."""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.life_tables.life_table import Convention, LifeTable, life_table

OPEN_AGE = 110
_ALMOST_EXTINCT = 100


@dataclass(frozen=True)
class CohortTables:
    """Tables by single ages. Only the cells in `is_shown` belong to a partial one."""

    table: LifeTable
    followed_to_age: Ints
    is_whole: Flags
    is_shown: Flags


def period_surface(year: Ints, age: Floats, width: Floats, mx: Floats) -> Floats:
    """Rows sorted by year and age as (year, single age), each group's rate at all of its ages.

    It runs from the first year and the lowest age to `OPEN_AGE`, and is NaN where no row applies.
    """
    years, ages = np.ogrid[year[0] : year[-1] + 1, int(age.min()) : OPEN_AGE + 1]
    row = np.searchsorted(year * 1000 + age, years * 1000 + ages, side="right") - 1
    applies = (year[row] == years) & (age[row] <= ages) & ~(age[row] + width[row] <= ages)
    return np.where(applies, mx[row], np.nan)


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
    mx = cohort_rates(surface, age[0])
    is_followed = np.logical_and.accumulate(np.isfinite(mx), axis=1)
    followed = is_followed.sum(axis=1)
    last_year = np.minimum(np.arange(len(mx)) + followed, len(mx) - 1)
    mx = np.where(is_followed, mx, surface[last_year])
    is_whole = (
        (age[0] + followed >= _ALMOST_EXTINCT) & np.isfinite(mx).all(axis=1) & (mx[:, -1] > 0)
    )
    is_shown = is_followed | is_whole[:, None]

    table = life_table(np.where(is_shown, mx, 1), age, sex, convention)
    above = np.cumsum((table.person_years * is_shown)[:, ::-1], axis=1)[:, ::-1]
    table = replace(table, person_years_above=above, ex=above / table.lx)
    return CohortTables(table, age[0] + followed, is_whole, is_shown)
