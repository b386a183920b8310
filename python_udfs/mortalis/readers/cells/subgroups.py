"""Finds the further column that tells otherwise equal rows apart."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Load
from mortalis.readers.cells.context import young_and_old
from mortalis.readers.cells.guess import sampled
from mortalis.readers.cells.layout import HEAD_COUNTS, Fixed, Layout
from mortalis.readers.cells.roles import is_unheaded, role_of
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.labels import is_total
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.words import mentions

_PARTS_OF_A_CELL = ("month", "week", "quarter", "day", "date", "lexis", "triangle")
_MOSTLY_FRACTIONS = 0.7
_FEWEST_CELLS = 16
_MOSTLY_REPEATED = 0.75  # distinct keys over rows, at most, where a column makes subgroups


def with_subgroup(layout: Layout, load: Load) -> Layout:
    """`layout` with its subgroup, if it needs one. Columns that go unused are noted."""
    table = layout.table
    keys = [column for column in layout.keys.values() if isinstance(column, str)]
    used = {*keys, *(value.column for value in layout.values)}
    extras = [name for name in table.positions if name not in used]
    named = [
        name
        for name in extras
        if table.labels[name] or not all(map(is_numeric, sampled(table, name)))
    ]
    is_settled = "subgroup" in layout.keys or table.overrides.sum_duplicates
    columns = _telling(layout, keys, named, load) if named and not is_settled else []
    if unused := table.quotable(table.labels[name] for name in named if name not in columns):
        table.note("unused_columns", f"Columns not used: {', '.join(unused[:20])}.")
    if not columns:
        return layout
    for column in columns:
        _refuse_unlike_figures(layout, column)
    headings = " and ".join(repr(_heading(table, column)) for column in columns)
    table.note("subgroup_column", f"The column {headings} is read as the subgroup.")
    if len(columns) == 1:
        return replace(layout, keys={**layout.keys, "subgroup": columns[0]})
    table.join("subgroup", columns)
    return replace(layout, keys={**layout.keys, "subgroup": "subgroup"})


def _is_coded(table: Table, column: str) -> bool:
    return column.endswith(("code", "id")) or all(map(is_numeric, sampled(table, column)))


def _heading(table: Table, column: str) -> str:
    return table.labels[column] or column


def _refuse_unlike_figures(layout: Layout, column: str) -> None:
    """Subgroups are added up, which must not happen to units, variants or Lexis triangles."""
    table, heading = layout.table, _heading(layout.table, column)
    if column in _PARTS_OF_A_CELL:
        has_people = any(value.keys.get("measure") in HEAD_COUNTS for value in layout.values)
        raise table.error(
            f"it has a row for each {column}. Deaths and person-years can be added over those, "
            "but not counts of people: give these once for each year and age.",
            config=None if has_people else {"sum_duplicates": True},
        )
    if is_unheaded(heading) and (role := role_of(table.distinct(column))) in ("age", "year", "sex"):
        raise table.error(
            f"both {heading!r} and other labels of the table could be its {role}. Give the table "
            "a heading for each column of labels."
        )
    if mentions(heading, "version") or _mixes_kinds(layout, column):
        shown = ", ".join(map(table.file.quote, table.distinct(column)[:6]))
        raise table.error(
            f"the column {heading!r} seems to hold units or versions ({shown}), which cannot be "
            "added. Keep one of them or, if they are subgroups, name it so under `columns`.",
            config={"where": {heading: "<the one to read>"}},
        )


def _mixes_kinds(layout: Layout, column: str) -> bool:
    """Whether one label has counts and another fractions, or one deaths and another people."""
    table, value, age = layout.table, layout.values[0], layout.keys.get("age")
    measure = value.keys.get("measure", layout.keys.get("measure"))
    if isinstance(layout.keys.get("measure"), str) or "unit" in layout.keys:
        return False
    batch = next(table.batches(), table.sample)
    numbers = Numbers(table, [value.column]).parse(batch, value.column, signed=True)
    amounts = np.asarray(pc.fill_null(numbers, 0))
    group = np.asarray(
        pc.dictionary_encode(pc.fill_null(batch[column], "").combine_chunks()).indices
    )
    cells = np.bincount(group, amounts > 0)
    fractions = (np.bincount(group, amounts % 1 > 0) / np.maximum(cells, 1))[cells >= _FEWEST_CELLS]
    if len(fractions) > 1 and fractions.min() == 0 and fractions.max() > _MOSTLY_FRACTIONS:
        return True
    if measure not in ("deaths", Fixed("deaths")) or not isinstance(age, str):
        return False
    young, old = (
        np.bincount(group, amounts * band) for band in young_and_old(batch[age].to_pylist())
    )
    most, fewest = young.argmax(), young.argmin()
    is_people = old[most] < 2 * young[most] and old[most] > 10 * old[fewest]
    return bool(is_people and old[fewest] > 8 * young[fewest] > 0)


def _telling(layout: Layout, keys: list[str], extras: list[str], load: Load) -> list[str]:
    """The columns that do."""
    table = layout.table
    aliases = {name: f"c{at}" for at, name in enumerate([*keys, *extras])}
    key = f"hash({', '.join(aliases[name] for name in keys) or 0})"
    columns = ", ".join(f"hash({aliases[name]}) as {aliases[name]}" for name in extras)
    hashes = ", ".join(f"{aliases[name]} ubigint" for name in extras)
    load.query(f"create or replace temp table hashed (key ubigint, {hashes})")
    for batch in table.batches():
        with load.viewing(piece=pa.table({alias: batch[name] for name, alias in aliases.items()})):
            load.query(f"insert into hashed select {key}, {columns} from piece")

    def distinct(*names: str, with_key: bool = True) -> int:
        parts = [aliases[name] for name in names] + ["key"] * with_key
        return load.query(f"select count(distinct hash({', '.join(parts)})) from hashed")[0][0]

    [(rows,)] = load.query("select count(*) from hashed")
    cells = distinct()
    if cells > _MOSTLY_REPEATED * rows:
        return []
    # A grouping has few labels, each of which recurs; a row number or a rate does not.
    [(most,)] = load.query("select max(n) from (select count(*) as n from hashed group by key)")
    sizes = {name: distinct(name, with_key=False) for name in extras}
    groupings = [n for n in extras if 1 < sizes[n] <= 3 * (most or 0) and distinct(n) > cells]
    if not groupings:
        return []
    needed = distinct(*groupings)
    enough = [name for name in groupings if distinct(name) == needed]
    if enough:
        return [min(enough, key=lambda name: (sizes[name], _is_coded(table, name)))]
    chosen = sorted(groupings, key=lambda name: _is_coded(table, name))
    for name in reversed(chosen.copy()):  # a column of codes says nothing beside its names
        if distinct(*(other for other in chosen if other != name)) == needed:
            chosen.remove(name)
    if all(any(map(is_total, table.distinct(name))) for name in chosen):  # so each can be added
        return chosen
    headings = [_heading(table, name) for name in chosen]
    raise table.error(
        f"several columns tell its rows apart: {', '.join(headings)}. Join them into one "
        "subgroup, or keep one value of all but one of them with `where`.",
        config={"columns": {"subgroup": headings}},
    )
