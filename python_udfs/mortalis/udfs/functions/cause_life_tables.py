"""Life tables by cause of death."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Ints
from mortalis.methods.life_tables import decrements
from mortalis.methods.life_tables.period_table import Protocol
from mortalis.methods.life_tables.reliability import judge
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.schedules import (
    COUNTS,
    NO_TABLE,
    Schedules,
    UnusableError,
    alike,
    require,
    schedules_of,
)

_MOST_YEARS_AT_TOP = 2  # of a gain, from the open interval, where nobody ages any further
_OLDEST_MEAN_AGE = 110


@udf(
    required=columns(cause=str, age=int),
    optional=COUNTS,
    returns={
        "cause_deleted": columns(
            cause=str,
            first_age=int,
            last_age=int,
            life_expectancy=float,
            years_gained=float,
            death_probability=float,
            status=str,
            reason=str,
        ),
        "multiple_decrement": columns(decrements.Decrements, cause=str, age=int, age_width=int),
    },
    keys=("population", "sex", "subgroup", "cause_scheme", "year"),
    chunk_rows=400_000,
)
def cause_deleted(batch: Batch, options: Protocol) -> Iterator[Rows]:
    """Life expectancy without each cause of death, and the `multiple_decrement` table.

    Give `deaths` and `exposure`, or `death_rate`, by `cause` and `age`. Rows of the cause `all`
    give the life table, and may have finer ages; without them it is that of the causes' sum.
    """
    require(batch, "cause_deleted")
    for groups, data in alike(batch, "cause"):
        try:
            yield from _results(groups, schedules_of(data, options))
        except UnusableError as fault:
            yield rows(groups, vars(fault))


def _results(groups: Ints, schedules: Schedules) -> Iterator[Rows]:
    tables, shares = schedules.tables, schedules.shares
    table, is_usable = tables.table, schedules.is_usable[:, None]
    is_listed = schedules.is_listed & (schedules.causes != "all")
    by_cause = decrements.multiple_decrement(table, shares)
    yield rows(
        groups[:, None, None],
        by_cause,
        cause=schedules.causes[:, None],
        age=tables.age,
        age_width=tables.width,
        where=(is_listed & is_usable)[..., None],
        table="multiple_decrement",
    )

    expectancy = np.where(
        is_usable, decrements.deleted_expectancy(table, tables.width, shares), np.nan
    )
    years_at_top = table.person_years[:, -1:] / table.lx[:, :1]
    gain_at_top = years_at_top * shares[..., -1] / (1 - shares[..., -1])
    faults = [
        np.broadcast_to(~is_usable, expectancy.shape),
        ~np.isfinite(expectancy),
        np.isnan(tables.last_age) & (gain_at_top > _MOST_YEARS_AT_TOP),
        ~judge(tables).is_reliable[:, None] | (tables.age[0] + expectancy > _OLDEST_MEAN_AGE),
    ]
    reasons = [
        NO_TABLE["reason"],
        "No other cause has deaths in the open interval, so nobody would die.",
        f"Over {_MOST_YEARS_AT_TOP} years of the gain arise in the open interval, whose constant "
        "rate overstates them.",
        "The life table, with the cause or without it, rests on too few deaths.",
    ]
    yield rows(
        groups[:, None],
        cause=schedules.causes,
        first_age=tables.age[0],
        last_age=tables.last_age,
        life_expectancy=expectancy,
        years_gained=np.maximum(expectancy - table.ex[:, :1], 0),
        death_probability=np.where(is_usable, by_cause.lx[..., 0] / table.lx[:, :1], np.nan),
        status=np.select(faults, [NO_TABLE["status"], "unbounded", "inflated", "unreliable"], "ok"),
        reason=np.select(faults, np.array(reasons, object), np.array(None)),
        where=is_listed,
    )
