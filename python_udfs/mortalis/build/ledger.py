"""The record, inside a published file, of which tables are ours and what they were built from."""

import json
from dataclasses import asdict, dataclass

import duckdb

from mortalis.warehouse import info, quoted

Name = tuple[str, str]  # schema and table


@dataclass(frozen=True)
class Entry:
    """A published table. `stamp` digests what it was built from; it is None if left unbuilt."""

    stamp: str | None
    rows: int | None  # None for a view, whose shape follows that of its tables
    columns: list[str]


def read(connection: duckdb.DuckDBPyConnection) -> dict[Name, Entry]:
    """The tables that a build published in the file."""
    return {
        (key.partition(".")[0], key.partition(".")[2]): Entry(**json.loads(value))
        for key, value in info(connection, "table").items()
    }


def intact(connection: duckdb.DuckDBPyConnection) -> dict[Name, Entry]:
    """Those of them that an analyst has not since dropped, replaced, or changed in shape."""
    found, commented = _columns(connection), with_comment(connection)
    entries = {name: entry for name, entry in read(connection).items() if name in commented}
    tables = [n for n, e in entries.items() if e.rows is not None and found[n] == e.columns]
    rows = _rows(connection, tables)
    return {n: e for n, e in entries.items() if e.rows is None or rows.get(n) == e.rows}


def write(
    connection: duckdb.DuckDBPyConnection, stamps: dict[Name, str | None], build: dict[str, str]
) -> None:
    """Records the tables in `stamps`, and the stamps of the `build` as a whole."""
    connection.execute("delete from warehouse_info where kind in ('table', 'build')")
    columns, added = _columns(connection), len(stamps) + len(build)
    views = connection.sql("select schema_name, view_name from duckdb_views()").fetchall()
    entries = [("build", key, value) for key, value in build.items()]
    rows = _rows(connection, [name for name in stamps if name not in views])
    rows["main", "warehouse_info"] += added
    for name, stamp in stamps.items():
        entry = Entry(stamp, rows.get(name), columns[name])
        entries.append(("table", ".".join(name), json.dumps(asdict(entry))))
    connection.execute(
        "insert into warehouse_info (kind, key, value) select unnest(?), unnest(?), unnest(?)",
        [list(column) for column in zip(*entries, strict=True)],
    )


def with_comment(connection: duckdb.DuckDBPyConnection) -> set[Name]:
    """The relations with a comment: each of ours does, and an analyst's replacement does not."""
    query = """
        select schema_name, table_name from duckdb_tables() where comment is not null
        union all
        select schema_name, view_name from duckdb_views() where comment is not null
    """
    return set(connection.sql(query).fetchall())


def _columns(connection: duckdb.DuckDBPyConnection) -> dict[Name, list[str]]:
    found = connection.sql("""
        select schema_name, table_name, list(column_name order by column_index)
        from duckdb_columns()
        where database_name = current_database()
        group by all
    """)
    return {(schema, table): columns for schema, table, columns in found.fetchall()}


def _rows(connection: duckdb.DuckDBPyConnection, names: list[Name]) -> dict[Name, int]:
    counts = ", ".join(f"(select count(*) from {quoted(*name)})" for name in names)
    [(found,)] = connection.execute(f"select [{counts}]").fetchall()
    return dict(zip(names, found, strict=True))
