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

# Each subject's tag, and whether the counts have it.
_SUBJECTS = {
    "across_files": "min(file_id) < max(file_id)",
    "by_cause": "count(cause) > 0",
    "by_period": "max(period_years) > 1",
    "by_subgroup": "bool_or(subgroup != 'all')",
    "from_rates": "bool_or(measure = 'death_rate')",
    "from_stocks": "bool_or(measure in ('january_1', 'december_31'))",
    "of_unknown": "bool_or(age is null or sex = 'unknown')",
}


def read_inputs(connection: duckdb.DuckDBPyConnection, chosen: Settings, folder: Path) -> None:
    """Runs the readers on the setting `data`. With none, it simulates the demo in `folder`."""
    paths = [Path(path).expanduser() for path in named_files(chosen)["data"]]
    if not paths:
        from mortalis import demo

        paths = [folder / "simulated"]
        demo.write(paths[0])
    readers.load(connection, paths, chosen)


def absent_subjects(connection: duckdb.DuckDBPyConnection, chosen: Settings) -> set[str]:
    """The tags, in their YAML, of the models for which the input has nothing."""
    if persons.populations(connection):
        return set()
    tests = ", ".join(_SUBJECTS.values())
    [found] = connection.sql(f"select {tests} from raw.counts").fetchall()
    absent = {tag for tag, is_found in zip(_SUBJECTS, found, strict=True) if not is_found}
    if not chosen["reference_populations"] and absent >= {"by_subgroup", "from_rates"}:
        absent.add("with_reference")
    return absent | {"from_register"}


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
