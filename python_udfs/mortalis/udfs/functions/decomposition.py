"""The decomposition of a gap in life expectancy."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.methods.life_tables import decomposition
from mortalis.methods.life_tables.life_table import LifeTable, widths
from mortalis.methods.life_tables.period_table import Protocol
from mortalis.methods.verdict import Withheld, judged
from mortalis.udfs.batch import Arrays, Batch, Rows, rows
from mortalis.udfs.registry import columns, udf
from mortalis.udfs.regrouping import with_widths
from mortalis.udfs.schedules import (
    COUNTS,
    Schedules,
    alike,
    require,
    schedules_of,
    select,
)


@udf(
    required=columns(side=str, age=int),
    optional=columns(COUNTS, cause=str),
    returns=columns(
        from_side=str,
        to_side=str,
        cause=str,
        age=int,
        age_width=int,
        contribution=float,
        gap=float,
        status=str,
        reason=str,
        is_reliable=bool,
    ),
    keys=("comparison", "cause_scheme"),
    chunk_rows=400_000,
    order=("side", "cause", "age"),
)
def arriaga(batch: Batch, options: Protocol) -> Iterator[Rows]:
    """Splits a gap in life expectancy by age (Arriaga) and, given a `cause` column, by cause.

    `side` tells the two schedules apart, as in `select year as side, ...`; the gap is the later
    side's expectancy, in text order, less the earlier's. Each has `deaths` and `exposure`, or
    `death_rate`. Where their ages differ, the result is on the ages they share.
    """
    require(batch, "arriaga")
    for groups, data in alike(with_widths(batch, "side", "cause"), "side", "cause"):
        try:
            yield from _decompose(groups, data, options)
        except Withheld as fault:
            yield rows(groups, fault.columns)


def _decompose(groups: Ints, data: Arrays, protocol: Protocol) -> Iterator[Rows]:
    sides = list(dict.fromkeys(data["side"][0]))
    if len(sides) != 2:
        raise Withheld("bad_sides", f"The column side needs 2 values, and has {len(sides)}.")
    first, second = (schedules_of(select(data, data["side"][0] == s), protocol) for s in sides)
    age = np.intersect1d(first.tables.age, second.tables.age)
    end = first.tables.last_age
    if not len(age) or not np.array_equal(end, second.tables.last_age, equal_nan=True):
        raise Withheld("incomparable", "The two life tables do not cover the same ages.")
    if ("all" in first.causes) != ("all" in second.causes):
        raise Withheld("incomparable", "Only one side has causes.")

    width, causes = widths(age, end - age[-1]), np.union1d(first.causes, second.causes)
    (table_1, shares_1), (table_2, shares_2) = (
        _aligned(side, age, width, causes) for side in (first, second)
    )
    is_usable = first.is_usable & second.is_usable
    is_listed = (causes != "unlisted") | (shares_1 + shares_2 > 0).any(axis=-1)
    names = {"from_side": sides[0], "to_side": sides[1]}
    doubts = (s.verdict.inherited(f"Side {n}") for s, n in zip((first, second), sides, strict=True))
    verdicts = judged([*doubts, first.faults, second.faults])
    yield rows(groups, names, verdicts, where=~is_usable)
    yield rows(
        groups[:, None, None],
        names,
        verdicts[:, None, None],
        cause=causes[:, None],
        age=age,
        age_width=width,
        contribution=decomposition.by_cause(table_1, table_2, width, shares_1, shares_2),
        gap=(table_2.ex - table_1.ex)[:, :1, None],
        where=(is_usable[:, None] & is_listed)[..., None],
    )


def _aligned(
    side: Schedules, age: Floats, width: Floats, causes: Texts
) -> tuple[LifeTable, Floats]:
    """A side's tables and shares on the ages and causes of the pair."""
    table = side.tables.table
    shares = np.zeros((len(side.shares), len(causes), len(side.tables.age)))
    shares[:, np.searchsorted(causes, side.causes)] = side.shares
    if len(age) == len(side.tables.age):
        return table, shares
    starts = np.searchsorted(side.tables.age, age)
    return (
        decomposition.abridge(table, starts, width),
        decomposition.abridge_shares(table, shares, starts),
    )
