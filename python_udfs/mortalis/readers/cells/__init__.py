"""Turns tables of labelled cells, long or wide, into rows of raw.counts.

A reader says where things are, as a `Layout`. `staging` unpivots the table and reads its labels,
`tidying` makes the rows disjoint, and `top_ages` settles what takes several files to tell.
"""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import Fixed, Layout, Value, with_columns
from mortalis.readers.cells.staging import stage
from mortalis.readers.cells.tidying import tidy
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
    table = layouts[0].table
    names = stage(layouts, load)
    with load.viewing(**names):
        tidy(layouts, load)
        load.emit(table, source, load.connection.sql(_DECODED))
    load.query("drop table temp.cells")
