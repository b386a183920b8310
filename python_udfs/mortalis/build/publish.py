"""The file that a build fills with its tables, and then renames over the target."""

import os
import shutil
from pathlib import Path
from typing import Any

import duckdb

from mortalis import warehouse
from mortalis.build import analyst, ownership
from mortalis.build.graph import is_view
from mortalis.build.ledger import Name
from mortalis.build.plan import Plan
from mortalis.errors import MortalisError
from mortalis.warehouse import LockedError, literal, quoted

CATALOG = "published"
# DuckDB compresses a batch twice if it is smaller than a row group, as most are at its own size.
# This many compressed doubles just fill a block, so the file is hardly larger.
_ROW_GROUP_ROWS = 36_864


def start(work: duckdb.DuckDBPyConnection, folder: Path, target: Path) -> None:
    """Attaches an empty file as `CATALOG`."""
    _filled(folder, target).parent.mkdir()
    work.execute("""
        set disabled_compression_methods = 'fsst';  -- our text is a few labels, repeated
        set checkpoint_threshold = '1TB';  -- one checkpoint, at the end
        set max_vacuum_tasks = 0;  -- merging the batches' row groups would write them twice
    """)
    _attach(work, _filled(folder, target), CATALOG)


def reuse(connection: duckdb.DuckDBPyConnection, name: Name) -> None:
    """Copies a table from the catalog `previous`."""
    connection.execute(f"create schema if not exists {quoted(CATALOG, name[0])}")
    connection.execute(f"create table {quoted(CATALOG, *name)} as from {quoted('previous', *name)}")


def create_empty(connection: duckdb.DuckDBPyConnection, model: Any) -> None:
    """Creates a model's table, with no rows, from the columns that its YAML declares."""
    path = model.database, model.schema, model.alias
    columns = ", ".join(f"{quoted(c.name)} {c.data_type}" for c in model.columns.values())
    connection.execute(f"create schema if not exists {quoted(*path[:2])}")
    connection.execute(f"create table {quoted(*path)} ({columns})")


def _describe(connection: duckdb.DuckDBPyConnection, path: tuple[str, ...], model: Any) -> None:
    ownership.sign(connection, "view" if is_view(model) else "table", path, model.description)
    comments = (
        f"comment on column {quoted(*path, column.name)} is {literal(column.description.strip())}"
        for column in model.columns.values()
    )
    connection.execute(";".join(comments))


def publish(work: duckdb.DuckDBPyConnection, plan: Plan, folder: Path, target: Path) -> list[str]:
    """Replaces `target` in one step, and returns what the analyst should hear of their objects."""
    query = """
        select distinct schema_name, table_name from duckdb_columns()
        where database_name = ? and comment is null and not internal
    """
    for name in work.execute(query, [CATALOG]).fetchall():
        _describe(work, (CATALOG, *name), plan.tables[name])
    fresh = _filled(folder, target)
    work.execute(f"checkpoint {CATALOG}")
    try:
        # While we read the old file nobody can write to it, so no late change is lost.
        previous = warehouse.opened(target) if target.exists() else None
    except LockedError as error:
        work.execute(f"detach {CATALOG}")
        raise _set_aside(fresh, target, error) from None
    try:
        notices = []
        if previous and analyst.has_objects(previous):
            fresh = folder / "shared" / target.name
            notices = _beside_analysts(work, list(plan.tables), fresh, target)
        work.execute(f"detach {CATALOG}")
        if previous:
            shutil.copymode(target, fresh)
        if previous and os.name == "nt":  # Windows renames over no open file
            previous.close()
        _replace(fresh, target)
    except PermissionError:
        raise _set_aside(
            fresh, target, f"Another program holds {target}. Close it there."
        ) from None
    finally:
        if previous:
            previous.close()
    return notices


def _filled(folder: Path, target: Path) -> Path:
    return folder / CATALOG / target.name


def _attach(work: duckdb.DuckDBPyConnection, file: Path, catalog: str) -> None:
    """The file counts only once it is checkpointed and renamed, so it needs no write-ahead log."""
    work.execute(f"""
        attach {literal(file)} as {catalog} (
            type duckdb, storage_version 'v1.0.0', recovery_mode 'no_wal_writes',
            row_group_size {_ROW_GROUP_ROWS}
        )
    """)


def _beside_analysts(
    work: duckdb.DuckDBPyConnection, names: list[Name], file: Path, target: Path
) -> list[str]:
    """Writes `file`, with the analyst's objects from `target` and our new tables."""
    file.parent.mkdir()
    notices = analyst.start_from(target, file, names)
    _attach(work, file, "shared")
    work.execute(f"copy from database {CATALOG} to shared; checkpoint shared; detach shared")
    return notices + analyst.broken_views(file)


def _replace(fresh: Path, target: Path) -> None:
    with fresh.open("r+b") as file:
        os.fsync(file.fileno())
    fresh.replace(target)
    analyst.journal(target).unlink(missing_ok=True)  # its changes are in the new file


def _set_aside(fresh: Path, target: Path, cause: object) -> MortalisError:
    aside = target.with_name(f"{target.stem}_new{target.suffix}")
    while aside.exists():
        aside = aside.with_stem(f"{aside.stem}_new")
    _replace(fresh, aside)
    return MortalisError(f"{cause} It is unchanged; this build's tables are in {aside}.")
