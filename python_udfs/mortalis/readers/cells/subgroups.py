"""Finds the further column that tells otherwise equal rows apart."""

from dataclasses import replace

import pyarrow as pa

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import Layout

_PARTS_OF_A_YEAR = ("month", "week", "quarter", "day", "date", "lexis", "triangle")
_MOSTLY_REPEATED = 0.75  # distinct keys over rows, at most, where a column makes subgroups


def with_subgroup(layout: Layout, load: Load) -> Layout:
    """`layout` with its subgroup, if it needs one. Columns that go unused are noted."""
    table = layout.table
    keys = [column for column in layout.keys.values() if isinstance(column, str)]
    used = {*keys, *(value.column for value in layout.values)}
    extras = [name for name in table.positions if name not in used]
    named = [name for name in extras if table.labels[name]]
    is_settled = "subgroup" in layout.keys or table.overrides.sum_duplicates
    column = _telling(layout, keys, named, load) if named and not is_settled else None
    if column in _PARTS_OF_A_YEAR:
        raise table.error(
            f"it has a row for each {column}. If its exposures are person-years lived in that "
            "time, have the rows added; else give it by year.",
            config={"sum_duplicates": True},
        )
    if unused := [table.labels[name] for name in named if name != column]:
        table.note("unused_columns", f"Columns not used: {', '.join(unused[:20])}.")
    if column is None:
        return layout
    table.note("subgroup_column", f"The column {table.labels[column]!r} is read as the subgroup.")
    return replace(layout, keys={**layout.keys, "subgroup": column})


def _telling(layout: Layout, keys: list[str], extras: list[str], load: Load) -> str | None:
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
        return None
    # A grouping has few labels, each of which recurs; a row number or a rate does not.
    [(most,)] = load.query("select max(n) from (select count(*) as n from hashed group by key)")
    sizes = {name: distinct(name, with_key=False) for name in extras}
    groupings = [n for n in extras if 1 < sizes[n] <= 3 * (most or 0) and distinct(n) > cells]
    if not groupings:
        return None
    needed = distinct(*groupings)
    enough = [name for name in groupings if distinct(name) == needed]
    if enough:
        return min(enough, key=lambda name: (sizes[name], name.endswith(("code", "id"))))
    headings = [table.labels[name] for name in groupings]
    raise table.error(
        f"several columns tell its rows apart: {', '.join(headings)}. Join them into one "
        "subgroup, or keep one value of all but one of them with `where`.",
        config={"columns": {"subgroup": headings}},
    )
