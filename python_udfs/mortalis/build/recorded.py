"""The data and settings that a warehouse records of its last build."""

import json
from pathlib import Path
from typing import Any

import duckdb

from mortalis import settings, warehouse
from mortalis.errors import MortalisError
from mortalis.settings import Settings


def of(connection: duckdb.DuckDBPyConnection, file: Path, raw: str = "raw") -> dict[str, Any]:
    """The recorded settings, with paths that work from here. None if nothing was built."""
    try:
        query = f"select key, value from {warehouse.quoted(raw, 'build')} where kind = 'setting'"
        texts = dict(connection.sql(query).fetchall())
    except (duckdb.CatalogException, duckdb.BinderException):
        texts = warehouse.info(connection, "setting") if raw == "raw" else {}
    if not texts:
        return {}
    given = {name: json.loads(text) for name, text in texts.items()}
    return settings.with_paths(settings.resolve(given), lambda path: _found(path, file.parent))


def names_input(chosen: Settings) -> bool:
    """Whether the settings name data, and so are not those of the demo."""
    return bool(chosen.get("data") or chosen.get("input_tables"))


def portable(chosen: Settings, file: Path) -> dict[str, Any]:
    """The settings as they are recorded: a path beside the warehouse can move with it."""
    folder = file.resolve().parent

    def recorded(path: Path) -> Path:
        whole = path.expanduser().resolve()
        return whole.relative_to(folder) if whole.is_relative_to(folder) else whole

    return settings.with_paths(chosen, recorded)


def completed(given: Settings, target: Path) -> tuple[dict[str, Any], list[str]]:
    """The settings for a build of `target` that names no data, and what to tell the user."""
    if not target.is_file():
        return settings.resolve(given), []
    with warehouse.opened(target) as connection:
        last = of(connection, target, warehouse.schema_prefix(connection) + "raw")
    if not names_input(last):
        return settings.resolve(given), []
    remedy = "Name the data to build from, or give --demo to replace it with the simulated demo."
    if last["input_tables"]:
        raise MortalisError(f"{target} was built from a dbt project's tables. Run dbt there.")
    chosen = settings.resolve({**last, **given, "data": last["data"]})
    paths = [path for named in settings.named_files(chosen).values() for path in named]
    if gone := [path for path in paths if not Path(path).exists()]:
        raise MortalisError(f"{target} was built from {gone[0]}, which is gone. {remedy}")
    return chosen, [f"Reused its settings and its data: {', '.join(chosen['data'])}."]


def _found(path: Path, folder: Path) -> Path:
    """Version 0.1.0 recorded a relative path from the folder that the build ran in."""
    beside = folder / path
    return path if path.exists() and not beside.exists() else beside
