"""Copies the finished tables into a file of their own, and renames it over the target."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import duckdb

from mortalis import warehouse
from mortalis.build import analyst, ownership
from mortalis.build.ledger import Name
from mortalis.build.plan import Plan, is_view
from mortalis.errors import MortalisError
from mortalis.warehouse import LockedError, literal, quoted


def copy_tables(
    connection: duckdb.DuckDBPyConnection, source: str, into: str, names: Iterable[Name]
) -> None:
    """Copies tables from one attached catalog to another."""
    for name in names:
        connection.execute(f"create schema if not exists {quoted(into, name[0])}")
        connection.execute(f"create table {quoted(into, *name)} as from {quoted(source, *name)}")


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
    try:
        # While we read the old file nobody can write to it, so no late change is lost.
        previous = warehouse.opened(target) if target.exists() else None
    except LockedError as error:
        _fill(work, plan, fresh)
        raise _set_aside(fresh, target, error) from None
    try:
        notices = []
        is_shared = previous is not None and analyst.has_objects(previous)
        if is_shared:
            notices += analyst.start_from(target, fresh, list(plan.tables))
        _fill(work, plan, fresh)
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


def _fill(work: duckdb.DuckDBPyConnection, plan: Plan, file: Path) -> None:
    source = work.sql("select current_database()").fetchall()[0][0]
    # The file counts only once it is checkpointed and renamed, so it needs no write-ahead log.
    options = "type duckdb, storage_version 'v1.0.0', recovery_mode 'no_wal_writes'"
    work.execute(f"attach {literal(file)} as published ({options})")
    work.begin()
    views = sorted(name for name, model in plan.tables.items() if is_view(model))
    copy_tables(work, source, "published", sorted(plan.tables.keys() - views))
    _copy_views(work, source, views)
    for name, model in plan.tables.items():
        _describe(work, ("published", *name), model)
    work.commit()
    work.execute("checkpoint published; detach published")


def _copy_views(work: duckdb.DuckDBPyConnection, source: str, names: list[Name]) -> None:
    query = (
        "select sql from duckdb_views() where (database_name, schema_name, view_name) = (?, ?, ?)"
    )
    work.execute("use published")
    for name in names:
        [(definition,)] = work.execute(query, [source, *name]).fetchall()
        work.execute(f"create schema if not exists {quoted('published', name[0])}; {definition}")
    work.execute(f"use {quoted(source)}")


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
