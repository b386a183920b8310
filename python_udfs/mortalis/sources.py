"""Fills the schema `raw` before dbt's models run: the inputs, and the record of the build."""

import json
import platform
from importlib.metadata import version
from pathlib import Path

import duckdb
import pyarrow as pa

from mortalis import __version__, readers
from mortalis.readers.persons import contract as persons
from mortalis.settings import RESOURCES, Settings, named_files
from mortalis.warehouse import FORMAT_VERSION


def read_inputs(connection: duckdb.DuckDBPyConnection, chosen: Settings, folder: Path) -> None:
    """Runs the readers on the setting `data`. With none, it simulates the demo in `folder`."""
    paths = [Path(path).expanduser() for path in named_files(chosen)["data"]]
    if not paths:
        from mortalis import demo

        paths = [folder / "simulated"]
        demo.write(paths[0])
    readers.load(connection, paths, chosen)


def absent_subjects(connection: duckdb.DuckDBPyConnection) -> set[str]:
    """The tags, in their YAML, of the models for which the input has nothing."""
    if persons.populations(connection):
        return set()
    query = "select count(cause), count(nullif(subgroup, 'all')) from raw.counts"
    [(causes, subgroups)] = connection.sql(query).fetchall()
    found = {"by_cause": causes, "by_subgroup": subgroups, "from_register": 0}
    return {tag for tag, rows in found.items() if not rows}


def record(chosen: Settings) -> pa.Table:
    """The versions and settings that `warehouse_info` publishes."""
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
    return pa.table(list(zip(*entries, strict=True)), ["kind", "key", "value"])
