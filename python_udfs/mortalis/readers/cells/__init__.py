"""Turns tables of labelled cells, long or wide, into rows of raw.counts.

A reader says where things are, as a `Layout`. `staging` unpivots it into a temporary table;
`repeats`, `age_grids` and `totals` make the rows disjoint; and `top_ages` settles what takes
several files to tell. For our own layout, `guessing`, `context`, `subgroups` and `naming` work
out the `Layout`.
"""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells import totals
from mortalis.readers.cells.age_grids import settle_grids
from mortalis.readers.cells.layout import STRATUM, Fixed, Layout, Value, with_columns
from mortalis.readers.cells.repeats import merge_repeats
from mortalis.readers.cells.staging import stage
from mortalis.readers.cells.top_ages import settle_top_ages

__all__ = ["Fixed", "Layout", "Value", "read_cells", "settle_top_ages", "with_columns"]

_DECODED = """
    select
        line, populations.name as population, sex::varchar as sex, subgroups.name as subgroup,
        year, age, age_width, cause_list, causes.cause, measure::varchar as measure, value
    from cells
    inner join populations on cells.population = populations.id
    inner join subgroups on cells.subgroup = subgroups.id
    inner join causes on cells.cause = causes.id
    where
        cells.cause = 0
        or value is distinct from 0
        -- Without rows of all causes, the zeros are what gives the ages.
        or not exists (from cells where cause = 0 and measure = 'deaths')
"""


def read_cells(layouts: Sequence[Layout], load: Load, source: str) -> None:
    """Reads the tables of one file."""
    first, tables = layouts[0], [layout.table for layout in layouts]
    names = stage(layouts, load)
    merge_repeats(tables, load, first.adds_repeats or first.table.overrides.sum_duplicates)
    if first.omits_empty:
        empty = f"select ({STRATUM}) from cells group by {STRATUM} having count(value) = 0"
        load.query(f"delete from cells where ({STRATUM}) in ({empty})")
    totals.set_aside_age_totals(first.table, load)
    settle_grids(first.table, load)
    totals.compare_age_totals(tables, load)
    totals.drop_totals(tables, load)
    with load.viewing(**names):
        load.emit(first.table, source, load.connection.sql(_DECODED))
    load.query("drop table temp.cells")
