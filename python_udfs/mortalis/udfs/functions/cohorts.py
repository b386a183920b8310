"""Cohort life tables."""

from collections.abc import Iterator

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.life_tables.cohort_table import OPEN_AGE, cohort_tables, period_surface
from mortalis.methods.life_tables.life_table import Convention, LifeTable, widths
from mortalis.methods.verdict import Verdicts, is_impossible_life, judged
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.regrouping import with_widths
from mortalis.udfs.schedules import sexes

_WIDEST_GROUP = 5


@udf(
    required=columns(year=int, age=int, death_rate=float),
    optional=columns(age_width=int, sex=str),
    returns=columns(
        columns(birth_year=int, age=int, age_width=int, followed_to_age=int, is_partial=bool),
        LifeTable,
        columns(first_age=int),
        Verdicts,
    ),
    chunk_rows=400_000,
)
def cohort_life_table(batch: Batch, options: Convention) -> Iterator[Rows]:
    """Follows each birth cohort through period death rates, from their lowest age, by single ages.

    A cohort followed to 100 gets a whole table. Any other `is_partial`: its `ex` counts only the
    years lived before `followed_to_age`. A missing year ends the cohorts that meet it. A cohort
    that is older than the lowest age in the first year is followed from its `first_age` then.
    """
    for group, data in with_widths(batch, "year").groups():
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
        cohorts = cohort_tables(surface, sexes(data["sex"][:1])[0], options)
        ages = np.arange(age.min(), OPEN_AGE + 1)
        is_beyond = is_impossible_life(cohorts.table.ex, ages) & cohorts.is_shown
        verdicts = judged(
            [
                (
                    "partial",
                    ~cohorts.is_whole,
                    "Only the years lived before followed_to_age count.",
                ),
                (
                    "coarse",
                    (width > _WIDEST_GROUP).any(),
                    "A wide age group's rate stands for each of its ages.",
                ),
                (
                    "implausible",
                    cohorts.is_whole & is_beyond.any(axis=1),
                    "Remaining life is beyond what is known of any population.",
                ),
            ]
        )
        yield rows(
            group,
            cohorts.table,
            verdicts[:, None],
            birth_year=(year[0] - ages[0] + cohorts.start)[:, None],
            first_age=cohorts.first_age[:, None],
            age=ages,
            age_width=widths(ages),
            followed_to_age=cohorts.followed_to_age[:, None],
            is_partial=~cohorts.is_whole[:, None],
            where=cohorts.is_shown,
        )
