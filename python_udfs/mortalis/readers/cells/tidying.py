"""Makes the rows of `cells` disjoint: repeats count once, and totals give way to their parts."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from mortalis.readers import ages
from mortalis.readers.base import Load
from mortalis.readers.cells.layout import Layout
from mortalis.readers.tables import Table

_KEY = ("population", "sex", "subgroup", "year", "age", "age_width", "part", "cause", "measure")
_STRATUM = "population, sex, subgroup, year, measure"
_IS_COUNT = "measure != 'death_rate'"

Group = tuple[int, int | None]


def _key(*without: str) -> str:
    return ", ".join(name for name in _KEY if name not in without)


def tidy(layouts: Sequence[Layout], load: Load) -> None:
    tables = [layout.table for layout in layouts]
    _merge_repeats(tables, load, layouts[0].adds_repeats or tables[0].overrides.sum_duplicates)
    if layouts[0].omits_empty:
        empty = f"select ({_STRATUM}) from cells group by {_STRATUM} having count(value) = 0"
        load.query(f"delete from cells where ({_STRATUM}) in ({empty})")
    _drop_total_of_ages(tables, load)
    _settle_ages(tables[0], load)
    _drop_totals(tables, load, "sex", "'total'", "sex in ('female', 'male')", needed=2)
    _drop_totals(tables, load, "subgroup", "0", "subgroup != 0", needed=1)


def _merge_repeats(tables: Sequence[Table], load: Load, adds: bool) -> None:
    """A row given twice counts once, as does an exposure that stands on each cause's row."""
    repeated = load.query(
        f"""
        select
            measure, low < high as conflicts, count(*), arg_min([low, high], first),
            min(first), arg_min(last, first)
        from (
            select
                measure, min(value) as low, max(value) as high,
                arg_min(sheet::bigint << 32 | line, value) as first,
                arg_max(sheet::bigint << 32 | line, value) as last
            from cells
            group by {_key()}
            having count(*) > 1
        )
        group by all
        order by measure, conflicts
        """
    )
    for measure, conflicts, count, values, *places in repeated:
        if conflicts and not (adds and (measure == "deaths" or tables[0].overrides.sum_duplicates)):
            raise _conflict(tables, measure, values, places)
        if measure == "deaths" and not adds:
            message = f"{count:,} counts of deaths are given more than once, and count once."
            tables[0].note("repeated_rows", message, "warning")
    if repeated:
        is_added = "measure = 'deaths'" if not tables[0].overrides.sum_duplicates else _IS_COUNT
        load.query(
            f"""
            create or replace temp table cells as
            select
                min(sheet) as sheet, min(line) as line, {_key()},
                if(? and {is_added}, fsum(value), max(value)) as value
            from cells
            group by {_key()}
            """,
            adds,
        )


def _conflict(
    tables: Sequence[Table], measure: str, values: Sequence[float], places: Sequence[int]
) -> Exception:
    (first, one), (last, other) = sorted(zip(places, values, strict=True))
    earlier, table = tables[first >> 32], tables[last >> 32]
    sheet = f" of sheet {earlier.sheet!r}" if earlier is not table else ""
    return table.error(
        f"it conflicts with line {first & 0xFFFFFFFF}{sheet}: {measure} is {other:.12g} here and "
        f"{one:.12g} there, for the same population, sex, year and age. Remove one of them, or "
        "name the column that tells them apart (or set sum_duplicates: true to add them).",
        last & 0xFFFFFFFF,
        {"columns": {"subgroup": "<its heading>"}},
    )


def _drop_total_of_ages(tables: Sequence[Table], load: Load) -> None:
    """Compares the total of all ages with the rest later, once overlapping groups are gone."""
    load.query(
        f"create or replace temp table age_totals as from cells where age_width = {ages.ALL}"
    )
    load.query(f"delete from cells where age_width = {ages.ALL}")
    if not load.query("select 1 from cells where age is not null limit 1"):
        tables[0].lacks("ages: it holds only totals. Export it again by age group.")
        load.query("delete from cells")


def _settle_ages(table: Table, load: Load) -> None:
    """Gives each group its width, and keeps the finest groups where they overlap."""
    load.query(
        f"""
        create or replace temp table grids as
        select
            {_STRATUM},
            list_sort(list(distinct (age, age_width, has_value))) as grid
        from (
            select {_STRATUM}, age, age_width, bool_or(value is not null) as has_value
            from cells
            where age is not null
            group by all
        )
        group by all
        """
    )
    load.query(
        f"""
        create or replace temp table grids as
        select
            {_STRATUM}, grid,
            list_sort(list_distinct(flatten(list(
                list_transform(grid, lambda g: if(g[2] = {ages.PART}, null, g[1]))
            ) over (partition by population, year, measure)))) as starts,
        from grids
        """
    )
    grids = load.query("select distinct grid, starts from grids order by all")
    is_single = any(len(starts) > 40 for _, starts in grids)
    rows = [
        {"number": number, "age": age, "written": written, "width": width}
        for number, (grid, starts) in enumerate(grids)
        for (age, written), width in _kept_groups(table, grid, starts, is_single).items()
    ]
    columns = pa.schema(dict.fromkeys(("number", "age", "written", "width"), pa.int32()))
    with load.viewing(kept=pa.Table.from_pylist(rows, columns)):
        load.query(_REGRIDDED)
    _check_total_of_ages(table, load)
    for name in ("grids", "age_totals"):
        load.query(f"drop table temp.{name}")


def _kept_groups(
    table: Table, grid: Sequence[tuple[int, int | None, bool]], starts: list[int], is_single: bool
) -> dict[Group, int | None]:
    """The width of each group, as written, that one stratum keeps.

    A lone number at the top keeps its width negated, for `top_ages` to judge.
    """
    given = {(age, width) for age, width, has_value in grid if has_value}
    widths = ages.bare_widths(starts, is_single) if starts else {}
    meant: dict[Group, Group] = {}
    for age, written, _ in grid:
        width = widths[age] if written == ages.BARE else 1 if written == ages.PART else written
        if written != ages.REST:
            meant[age, written] = (age, width)
    if any(written != ages.PART and meant[age, written] == (0, 1) for age, written in meant):
        meant.pop((0, ages.PART), None)
    with_values = {group for written, group in meant.items() if written in given}
    chosen = ages.finest(with_values)
    for group in sorted(with_values - chosen, key=str):
        if not _is_covered(group, chosen):
            raise table.error(
                f"the age group {ages.age_label(*group)} overlaps others without holding them. "
                "Remove the rows of one of the two groupings."
            )
        message = "Where age groups overlap, the finest that cover the ages are used."
        table.note("overlapping_ages", message)
    has_rest = (0, ages.REST) in given
    top = max((ages.end_of(*group) for group in chosen), default=0)
    empty = [group for group in meant.values() if not (has_rest and group[0] >= top)]
    chosen |= ages.finest(group for group in empty if not _touches(group, chosen))
    kept = {written: group[1] for written, group in meant.items() if group in chosen}
    if has_rest:
        kept[0, ages.REST] = -1000 - top
    elif (starts[-1:] and (starts[-1], ages.BARE) in kept) and starts[-1] > 0:
        kept[starts[-1], ages.BARE] = -widths[starts[-1]]
    return kept


def _touches(group: Group, others: set[Group]) -> bool:
    end = ages.end_of(*group)
    return any(other[0] < end and group[0] < ages.end_of(*other) for other in others)


def _is_covered(group: Group, others: set[Group]) -> bool:
    covered = {age for other in others for age in range(other[0], ages.end_of(*other))}
    return covered.issuperset(range(group[0], ages.end_of(*group)))


_REGRIDDED = f"""
    create or replace temp table cells as
    with numbered as (
        select {_STRATUM}, dense_rank() over (order by grid, starts) - 1 as number from grids
    ),

    regridded as (
        select
            cells.* replace (
                if(kept.width <= -1000, -1000 - kept.width, cells.age) as age,
                if(kept.width <= -1000, null, kept.width) as age_width
            )
        from cells
        inner join numbered using ({_STRATUM})
        inner join kept
            on numbered.number = kept.number
            and cells.age = kept.age
            and cells.age_width is not distinct from kept.written
    )

    select * from regridded where part = 0
    union all by name
    select min(sheet) as sheet, min(line) as line, {_key("part")}, 0 as part, fsum(value) as value
    from regridded
    where part != 0
    group by {_key("part")}
    union all by name
    select * from cells where age is null and value > 0
"""


def _check_total_of_ages(table: Table, load: Load) -> None:
    key = _key("age", "age_width", "part")
    matched = " and ".join(f"totals.{name} = parts.{name}" for name in key.split(", "))
    _note_mismatch(
        [table],
        "ages",
        load.query(
            f"""
            with parts as (
                select {key}, sum(value) as value, count(*) as cells from cells group by all
            )

            select count(*), min((0, line, totals.value, parts.value))
            from age_totals as totals
            inner join parts on {matched}
            where totals.{_IS_COUNT} and {_differs("totals.value", "parts.value", "parts.cells")}
            """
        ),
    )


def _differs(total: str, parts: str, count: str) -> str:
    """Beyond what rounding each part explains."""
    return f"abs({total} - {parts}) > greatest(0.5, least(0.5 * {count}, 0.001 * {total}))"


def _drop_totals(
    tables: Sequence[Table], load: Load, name: str, total: str, is_part: str, needed: int
) -> None:
    """Leaves out the total over `name` where its parts are given, and the parts where too few."""
    [(has_total, has_parts)] = load.query(
        f"select bool_or({name} = {total}), bool_or({name} != {total}) from cells"
    )
    if not (has_total and has_parts):
        return
    stratum = [key for key in _STRATUM.split(", ") if key != name]
    load.query(
        f"""
        create or replace temp table both_given as
        select
            {", ".join(stratum)},
            count(distinct {name}) filter ({is_part} and value is not null) >= {needed} as is_whole
        from cells
        group by all
        having bool_or({name} = {total}) and bool_or({name} != {total})
        """
    )
    mismatches = load.query(
        f"""
        select count(*), min((sheet, line, total, parts))
        from (
            select
                min(sheet) filter ({name} = {total}) as sheet,
                min(line) filter ({name} = {total}) as line,
                sum(value) filter ({name} = {total}) as total,
                sum(value) filter ({name} != {total}) as parts,
                count(*) as cells
            from cells
            inner join both_given using ({", ".join(stratum)})
            where is_whole and {_IS_COUNT}
            group by {_key(name)}
        )
        where {_differs("total", "parts", "cells")}
        """
    )
    _note_mismatch(tables, "sexes" if name == "sex" else "subgroups", mismatches)
    if load.query("select 1 from both_given where not is_whole limit 1"):
        message = f"Where only part of a total over {name} is given, the total alone is used."
        tables[0].note("total_rows", message, "warning")
    matched = " and ".join(f"cells.{key} = both_given.{key}" for key in stratum)
    load.query(
        f"delete from cells using both_given where {matched} and is_whole = ({name} = {total})"
    )
    load.query("drop table temp.both_given")


def _note_mismatch(tables: Sequence[Table], over: str, found: list[tuple[Any, ...]]) -> None:
    [(count, first)] = found
    if count:
        sheet, line, total, parts = first
        tables[sheet].note(
            "total_mismatch",
            f"{count:,} totals over {over} differ from the sum of their parts, first on line "
            f"{line}: {total:,.10g} against {parts:,.10g}. The parts are used.",
            "warning",
        )
