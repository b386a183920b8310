"""Merges the rows of `cells` that have the same keys, and refuses those that conflict."""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import cell_key
from mortalis.readers.io.tables import Table

_REPEATED = f"""
    with repeated as (
        select
            measure,
            min(value) < max(value) as conflicts
        from cells
        group by {cell_key()}
        having count(*) > 1
    )

    select measure, count(*), bool_or(conflicts)
    from repeated
    group by measure
    order by measure
"""
_CONFLICT = f"""
    with conflicts as (
        select
            min((value, sheet, line)) as low, max((value, sheet, line)) as high, min(line) as first
        from cells
        where value is not null
        group by {cell_key()}
        having min(value) < max(value) and measure = ?
    )

    select low, high from conflicts order by first, low limit 1
"""


def merge_repeats(tables: Sequence[Table], load: Load, are_parts: bool) -> None:
    """A row given twice counts once, as does an exposure that stands on each cause's row.

    With `are_parts`, rows with the same keys are added instead.
    """
    if are_parts:
        _merge(load, "if(measure = 'death_rate', max(value), fsum(value))")
    load.query(
        "update cells set cause = 0 where measure not in ('deaths', 'death_rate') and cause != 0"
    )
    if load.query(f"select count(distinct hash({cell_key()})) = count(*) from cells")[0][0]:
        return
    for measure, count, conflicts in load.query(_REPEATED):
        if conflicts:
            raise _conflict(tables, measure, load.query(_CONFLICT, measure)[0])
        if measure == "deaths":
            message = f"{count:,} counts of deaths are given more than once, and count once."
            tables[0].note("repeated_rows", message, "warning")
    _merge(load, "max(value)")


def _merge(load: Load, value: str) -> None:
    load.query(
        f"""
        create or replace temp table cells as
        select min(sheet) as sheet, min(line) as line, {cell_key()}, {value} as value
        from cells
        group by {cell_key()}
        """
    )


def _conflict(
    tables: Sequence[Table], measure: str, rows: Sequence[tuple[float, int, int]]
) -> Exception:
    (one, first_sheet, first_line), (other, sheet, line) = sorted(rows, key=lambda row: row[1:])
    where = f" of sheet {tables[first_sheet].sheet!r}" if first_sheet != sheet else ""
    return tables[sheet].error(
        f"it conflicts with line {first_line}{where}, a duplicate of its keys: {measure} is "
        f"{other:.12g} here and {one:.12g} there. Remove one of them, set sum_duplicates: true "
        "to add them, or name the column that tells them apart.",
        line,
        {"columns": {"subgroup": "<its heading>"}},
    )
