"""Fills the schema `raw` before dbt's models run: the inputs, and the record of the build."""

import json
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

import duckdb

from mortalis import __version__, demo, readers
from mortalis.readers.persons import contract as persons
from mortalis.settings import RESOURCES, Settings, named_files
from mortalis.warehouse import FORMAT_VERSION

_demo_folders: list[tempfile.TemporaryDirectory[str]] = []  # views read them until the process ends


def read_inputs(connection: duckdb.DuckDBPyConnection, chosen: Settings) -> None:
    """Runs the readers on the setting `data`, or on the simulated demo if it names nothing."""
    paths = [Path(path).expanduser() for path in named_files(chosen)["data"]]
    if not paths:
        _demo_folders.append(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        paths = [Path(_demo_folders[-1].name) / "simulated"]
        demo.write(paths[0])
    readers.load(connection, paths, chosen)


def absent_subjects(connection: duckdb.DuckDBPyConnection) -> set[str]:
    """The tags, in `dbt_project.yml`, of the marts for which the input has nothing."""
    if persons.populations(connection):
        return set()
    query = "select count(cause), count(nullif(subgroup, 'all')) from raw.counts"
    [(causes, subgroups)] = connection.sql(query).fetchall()
    found = {"by_cause": causes, "by_subgroup": subgroups, "from_register": 0}
    return {tag for tag, rows in found.items() if not rows}


def record_build(connection: duckdb.DuckDBPyConnection, chosen: Settings) -> None:
    """Writes the versions and settings that `warehouse_info` publishes."""
    versions = {
        "format_version": str(FORMAT_VERSION),
        "mortalis": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in ("duckdb", "dbt-core", "dbt-duckdb", "numpy", "scipy")},
    }
    entries = [("version", name, value) for name, value in versions.items()] + [
        ("setting", name, json.dumps(value, default=str, ensure_ascii=False))
        for name, value in chosen.items()
        if name not in RESOURCES
    ]
    connection.execute("create schema if not exists raw")
    connection.execute(
        "create or replace table raw.build as "
        "select unnest(?) as kind, unnest(?) as key, unnest(?) as value",
        [list(column) for column in zip(*entries, strict=True)],
    )
