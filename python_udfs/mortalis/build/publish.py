"""Copies the finished tables into a file of their own, and renames it over the target."""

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

WORKING = "memory"  # the catalog in which a build makes its tables


def reuse(connection: duckdb.DuckDBPyConnection, name: Name) -> None:
    """Copies a table from the catalog `previous`."""
    connection.execute(f"create schema if not exists {quoted(name[0])}")
    connection.execute(f"create table {quoted(WORKING, *name)} as from {quoted('previous', *name)}")


def create_empty(connection: duckdb.DuckDBPyConnection, name: Name, model: Any) -> None:
    """Creates a model's table, with no rows, from the columns that its YAML declares."""
    columns = ", ".join(f"{quoted(c.name)} {c.data_type}" for c in model.columns.values())
    connection.execute(f"create schema if not exists {quoted(name[0])}")
    connection.execute(f"create table {quoted(*name)} ({columns})")


def _describe(connection: duckdb.DuckDBPyConnection, path: tuple[str, ...], model: Any) -> None:
    ownership.sign(connection, "view" if is_view(model) else "table", path, model.description)
    comments = (
        f"comment on column {quoted(*path, column.name)} is {literal(column.description.strip())}"
        for column in model.columns.values()
    )
    connection.execute(";".join(comments))


def publish(work: duckdb.DuckDBPyConnection, plan: Plan, folder: Path, target: Path) -> list[str]:
    """Replaces `target` in one step, and returns what the analyst should hear of their objects."""
    fresh = folder / "publish" / target.name
    fresh.parent.mkdir()
    _keep_only(work, plan.tables)
    try:
        # While we read the old file nobody can write to it, so no late change is lost.
        previous = warehouse.opened(target) if target.exists() else None
    except LockedError as error:
        _fill(work, fresh)
        raise _set_aside(fresh, target, error) from None
    try:
        notices = []
        is_shared = previous is not None and analyst.has_objects(previous)
        if is_shared:
            notices += analyst.start_from(target, fresh, list(plan.tables))
        _fill(work, fresh)
        if is_shared:
            notices += analyst.broken_views(fresh)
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


def _keep_only(work: duckdb.DuckDBPyConnection, tables: dict[Name, Any]) -> None:
    """Leaves in the working database just these tables, each with its comments."""
    kept = {schema for schema, _ in tables}
    relations = ownership.relations(work)
    query = "select schema_name from duckdb_schemas() where database_name = current_database()"
    for schema in {schema for (schema,) in work.sql(query).fetchall()} - kept:
        work.execute(f"drop schema {quoted(WORKING, schema)} cascade")
    for name in relations.keys() - tables.keys():
        work.execute(f"drop {relations[name]} if exists {quoted(WORKING, *name)}")
    query = """
        select distinct schema_name, table_name from duckdb_columns()
        where database_name = current_database() and comment is null and not internal
    """
    for name in work.sql(query).fetchall():
        _describe(work, name, tables[name])


def _fill(work: duckdb.DuckDBPyConnection, file: Path) -> None:
    # The file counts only once it is checkpointed and renamed, so it needs no write-ahead log.
    # Our text is a few labels repeated, so trying FSST on it costs time and saves no space.
    work.execute(f"""
        set disabled_compression_methods = 'fsst';
        attach {literal(file)} as published
            (type duckdb, storage_version 'v1.0.0', recovery_mode 'no_wal_writes');
        copy from database {WORKING} to published;
        checkpoint published;
        detach published;
    """)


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
