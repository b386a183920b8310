"""Merges the rows of `cells` that have the same keys, and refuses those that conflict."""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import cell_key
from mortalis.readers.io.tables import Table

_MOST = 0.9
_FEW_PEOPLE = 20  # head counts this small are often equal by chance
_LEXIS_COLUMNS = ("triangle", "lexis", "lexis_triangle")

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
_EQUAL_HEAD_COUNTS = f"""
    with added as (
        select measure, count(value) as given, count(distinct value) as different
        from cells
        group by {cell_key()}
        having count(value) > 1 and max(value) > {_FEW_PEOPLE}
    )

    select measure::varchar, avg((different = 1)::int), avg((2 * different <= given)::int)
    from added
    where measure in ('mid_year', 'january_1', 'december_31')
    group by measure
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
        once = ("death_rate", *_repeated_head_counts(tables[0], load))
        _merge(load, f"if(list_contains({list(once)}, measure::varchar), max(value), fsum(value))")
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


def _repeated_head_counts(table: Table, load: Load) -> list[str]:
    """The head counts that stand again on each row to be added, and so count once."""
    repeated = []
    for measure, all_equal, some_equal in load.query(_EQUAL_HEAD_COUNTS):
        if all_equal > _MOST:
            message = "The population is the same on the rows that are added, and counts once."
            table.note("repeated_rows", message)
            repeated.append(measure)
        elif some_equal > _MOST or any(map(table.has, _LEXIS_COLUMNS)):
            raise table.error(
                "its rows count the same people more than once, so they cannot be added. Give "
                "the population in a file of its own, once for each year and age."
            )
    return repeated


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
    if (first_sheet, first_line) == (sheet, line):
        return tables[sheet].error(
            f"two of its columns are read as the same {measure}: {one:.12g} and {other:.12g}. "
            "Give them headings that tell them apart, or remove one.",
            line,
        )
    where = f" of sheet {tables[first_sheet].sheet!r}" if first_sheet != sheet else ""
    return tables[sheet].error(
        f"it conflicts with line {first_line}{where}, a duplicate of its keys: {measure} is "
        f"{other:.12g} here and {one:.12g} there. Remove one of them, or name the column that "
        "tells them apart. Only if they count different people, set sum_duplicates: true.",
        line,
        {"columns": {"subgroup": "<its heading>"}},
    )
