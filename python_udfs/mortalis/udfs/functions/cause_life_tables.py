"""Life tables by cause of death."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.life_tables import decrements
from mortalis.methods.life_tables.old_age import USUAL_OPEN_AGE, is_spread_inside
from mortalis.methods.life_tables.period_table import Protocol
from mortalis.methods.verdict import Verdicts, Withheld, judged, longest_life
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.regrouping import with_widths
from mortalis.udfs.schedules import COUNTS, Schedules, alike, require, schedules_of

# Years of a gain that may arise in the open age group, by whether the hazard rises inside it.
_MOST_YEARS_AT_TOP = {False: 2, True: 4}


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
            is_reliable=bool,
            age_end=int,
        ),
        "multiple_decrement": columns(
            decrements.Decrements, Verdicts, cause=str, age=int, age_width=int
        ),
    },
    keys=("population", "sex", "subgroup", "cause_scheme", "year"),
    chunk_rows=400_000,
)
def cause_deleted(batch: Batch, options: Protocol) -> Iterator[Rows]:
    """Life expectancy without each cause of death, and the `multiple_decrement` table.

    Give `deaths` and `exposure`, or `death_rate`, by `cause` and `age`. Rows of the cause `all`
    give the life table, and may have finer ages; without them it is that of the causes' sum. Inside
    an open age group the hazard rises with age, unless `old_age_smoothing` is `none`.
    """
    require(batch, "cause_deleted")
    for groups, data in alike(with_widths(batch, "cause"), "cause"):
        try:
            yield from _results(
                groups, schedules_of(data, options), options, data["open_growth"][:, 0]
            )
        except Withheld as fault:
            yield rows(groups, fault.columns)


def _results(
    groups: Ints, schedules: Schedules, protocol: Protocol, growth: Floats
) -> Iterator[Rows]:
    tables, shares = schedules.tables, schedules.shares
    table, is_usable = tables.table, schedules.is_usable[:, None]
    is_listed = schedules.is_listed & (schedules.causes != "all")
    of_table = judged([schedules.verdict.inherited(), schedules.faults])
    by_cause = decrements.multiple_decrement(table, shares)
    yield rows(
        groups[:, None, None],
        by_cause,
        of_table[:, None, None],
        cause=schedules.causes[:, None],
        age=tables.age,
        age_width=tables.width,
        where=(is_listed & is_usable)[..., None],
        table="multiple_decrement",
    )

    rises = protocol.old_age_smoothing != "none" and is_spread_inside(tables.age, tables.width[-1])
    open_years = table.ex[:, -1:] / (1 - shares[..., -1])
    if rises and tables.age[-1] >= USUAL_OPEN_AGE:
        table = decrements.with_growth_corrected(table, tables.age, growth)
    if rises:
        open_years = decrements.deleted_open_years(table, tables.age, shares, growth)
    is_open = np.isnan(tables.last_age)
    expectancy = decrements.deleted_expectancy(
        table, tables.width, shares, open_years if rises else None
    )
    gain = np.where(is_usable, expectancy - table.ex[:, :1], np.nan)
    expectancy = tables.table.ex[:, :1] + gain
    is_finite = np.isfinite(expectancy)
    gain_at_top = table.lx[:, -1:] / table.lx[:, :1] * (open_years - table.ex[:, -1:])
    most = _MOST_YEARS_AT_TOP[rises]
    checks = [
        of_table[:, None].inherited(),
        (
            "unbounded",
            is_usable & ~is_finite,
            "No other cause has deaths in the open age group, so nobody would die.",
        ),
        (
            "inflated",
            is_finite & is_open & (gain_at_top > most),
            f"Over {most} years of the gain arise inside the open age group, of which little is "
            "known.",
        ),
        (
            "implausible",
            is_finite & (expectancy > longest_life(tables.age[0])),
            "Without this cause, life expectancy would be beyond any on record.",
        ),
    ]
    yield rows(
        groups[:, None],
        judged(checks),
        cause=schedules.causes,
        first_age=tables.age[0],
        last_age=tables.last_age,
        age_end=tables.last_age,
        life_expectancy=expectancy,
        years_gained=np.maximum(gain, 0),
        death_probability=np.where(is_usable, by_cause.lx[..., 0] / table.lx[:, :1], np.nan),
        where=is_listed,
    )
