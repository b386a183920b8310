"""Keeps what an analyst made in a warehouse when it is rebuilt.

The new file starts as a copy of the old one, from which our tables are dropped. Nothing of theirs
is re-created, so constraints, indexes, types and views that no longer bind all survive.
"""

import shutil
from pathlib import Path

import duckdb

from mortalis import warehouse
from mortalis.build import ownership
from mortalis.build.ledger import Name
from mortalis.warehouse import quoted

_OTHERS = " union all ".join(
    f"select 1 from duckdb_{kind}() where database_name = current_database() and {condition}"
    for kind, condition in {
        "functions": "not internal",
        "types": "not internal",
        "sequences": "true",
        "indexes": "true",
        "schemas": "not internal and schema_name not in ('intermediate', 'bi')",
    }.items()
)


def journal(file: Path) -> Path:
    """The write-ahead log, which holds the last changes of a writer that did not close."""
    stem, mark, rest = file.name.partition("?")  # DuckDB takes the rest for a URL's query
    return file.with_name(f"{stem}.wal{mark}{rest}")


def has_objects(previous: duckdb.DuckDBPyConnection) -> bool:
    """Whether the file holds anything but the tables that a build published."""
    strangers = ownership.relations(previous).keys() - ownership.ours(previous)
    return bool(strangers or previous.sql(_OTHERS).fetchall())


def start_from(target: Path, fresh: Path, names: list[Name]) -> list[str]:
    """Makes `fresh` a copy of `target` with only the analyst's objects, and `names` free."""
    shutil.copyfile(target, fresh)
    if journal(target).exists():
        shutil.copyfile(journal(target), journal(fresh))
    notices = []
    with duckdb.connect(fresh, config=dict(warehouse.STORAGE)) as copy:
        relations = ownership.relations(copy)
        ours = ownership.ours(copy)
        [(catalog,)] = copy.sql("select current_database()").fetchall()
        for schema, table, index in copy.sql(
            "select schema_name, table_name, sql from duckdb_indexes()"
        ).fetchall():
            if (schema, table) in ours:
                notices.append(f"Your index went with the rebuilt table. To restore it: {index}")
        for name in ours:
            copy.execute(f"drop {relations.pop(name)} {quoted(catalog, *name)}")
        taken = {(schema.lower(), table.lower()) for schema, table in relations} | set(names)
        for (schema, table), kind in relations.items():
            if (schema.lower(), table.lower()) in names:
                own = f"{table}_own"
                while (schema.lower(), own.lower()) in taken:
                    own += "_own"
                _rename(copy, kind, (catalog, schema, table), own)
                place = "" if schema == "main" else f"{schema}."
                notices.append(
                    f"Your {kind} {place}{table} has the name of one of ours. It is now {own}."
                )
    return notices


def _rename(copy: duckdb.DuckDBPyConnection, kind: str, path: tuple[str, ...], own: str) -> None:
    """Renames a relation. DuckDB refuses while it has an index, so those are made again."""
    query = "select index_name, sql from duckdb_indexes() where (schema_name, table_name) = (?, ?)"
    indexes = copy.execute(query, path[1:]).fetchall()
    for index, _ in indexes:
        copy.execute(f"drop index {quoted(*path[:2], index)}")
    copy.execute(f"alter {kind} {quoted(*path)} rename to {quoted(own)}")
    for _, sql in indexes:
        head, _, tail = sql.partition(" ON ")
        copy.execute(f"{head} on {quoted(*path[:2], own)}{tail[tail.index('(') :]}")


def is_foreign(connection: duckdb.DuckDBPyConnection) -> bool:
    """Whether the file has tables, yet neither we nor dbt built it."""
    was_run_by_dbt = any(name == "build" for _, name in ownership.ours(connection))
    is_ours = warehouse.info(connection, "version") or was_run_by_dbt
    return not is_ours and any(schema == "main" for schema, _ in ownership.relations(connection))


def broken_views(file: Path) -> list[str]:
    """A notice for each view that does not bind on a plain connection, as a BI tool has."""
    notices = []
    with warehouse.opened(file) as connection:
        for name in [
            name for name, kind in ownership.relations(connection).items() if kind == "view"
        ]:
            try:
                connection.execute(f"describe select * from {quoted(*name)}")
            except duckdb.Error as error:
                cause = str(error).splitlines()[0]
                notices.append(f"Your view {name[1]} is kept, but no longer works. {cause}")
    return notices
