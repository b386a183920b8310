"""Cohort life tables."""

from collections.abc import Iterator

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.life_tables.cohort_table import OPEN_AGE, cohort_tables, period_surface
from mortalis.methods.life_tables.life_table import Convention, LifeTable, widths
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf


@udf(
    required=columns(year=int, age=int, death_rate=float),
    optional=columns(age_width=int, sex=str),
    returns=columns(
        LifeTable,
        birth_year=int,
        age=int,
        age_width=int,
        followed_to_age=int,
        is_partial=bool,
    ),
    chunk_rows=400_000,
)
def cohort_life_table(batch: Batch, options: Convention) -> Iterator[Rows]:
    """Follows each birth cohort through period death rates, from their lowest age, by single ages.

    A cohort followed to 100 gets a whole table. Any other `is_partial`: its `ex` counts only the
    years lived before `followed_to_age`. A missing year ends the cohorts that meet it.
    """
    for group, data in batch.groups():
        known = np.isfinite(data["year"]) & (data["age"] >= 0) & (data["age"] <= OPEN_AGE)
        year, age, width, mx = (data[n][known] for n in ("year", "age", "age_width", "death_rate"))
        if not known.any():
            continue
        if ((np.diff(year) == 0) & (np.diff(age) == 0)).any():
            raise MortalisError(
                "cohort_life_table found several rows for one year and age. Sum them, or name "
                "the columns that tell them apart in keys."
            )
        surface = period_surface(year.astype(int), age, width, np.where(mx >= 0, mx, np.nan))
        cohorts = cohort_tables(surface, data["sex"][0], options)
        ages = np.arange(age.min(), OPEN_AGE + 1)
        yield rows(
            group,
            cohorts.table,
            birth_year=(year[0] - ages[0] + np.arange(len(surface)))[:, None],
            age=ages,
            age_width=widths(ages),
            followed_to_age=cohorts.followed_to_age[:, None],
            is_partial=~cohorts.is_whole[:, None],
            where=cohorts.is_shown,
        )
