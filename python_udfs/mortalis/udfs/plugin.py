"""The dbt-duckdb plugin: registers the UDFs, and runs the readers when dbt starts."""

import atexit
import contextlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from threadpoolctl import threadpool_limits

from mortalis import readers, settings, sources, warehouse
from mortalis.errors import MortalisError
from mortalis.udfs import execution, sql
from mortalis.udfs.registry import check_settings


class Plugin(BasePlugin):
    """Loaded by `profiles.yml`."""

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        if get_flags().WHICH == "test":
            creds.path = _testable(Path(creds.path))

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        sql.attach_scratch(conn)
        sql.register(conn, catalog="scratch")

        def prepare(command: pa.ChunkedArray, given: pa.ChunkedArray) -> pa.Array:
            with conn.cursor() as cursor:
                _prepare(cursor, command[0].as_py(), json.loads(given[0].as_py()))
            return pa.array([True])

        native = sql.create_function(conn, prepare, ["varchar", "varchar"], "boolean")
        conn.execute(f"create or replace macro scratch.mortalis_prepare(a, b) as {native}(a, b)")
        names = ", ".join(map(warehouse.literal, settings.defaults()))
        conn.execute(f"create or replace macro scratch.mortalis_settings() as [{names}]")

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        cursor.execute("set search_path = 'main,scratch.main'")


def _testable(path: Path) -> str:
    """The database for `dbt test`. Tests need the working models, which a fresh clone and a
    published file both lack; those are then run in dbt's target folder, with the file's settings.
    """
    flags, recorded = get_flags(), {}
    if path.exists():
        with warehouse.opened(path) as connection:
            if connection.sql("from duckdb_tables() where schema_name = 'raw'").fetchall():
                return str(path)
            recorded = {k: json.loads(v) for k, v in warehouse.info(connection, "setting").items()}
    folder = Path(flags.PROJECT_DIR or ".", flags.TARGET_PATH or "target", "for_tests").absolute()
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    print(f"{path} holds no working models to test, so they are first run in {folder}.", flush=True)
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "run", "--quiet"]
    command += ["--vars", json.dumps(recorded | flags.VARS), "--target-path", str(folder)]
    command += [
        "--project-dir",
        str(flags.PROJECT_DIR or "."),
        "--profiles-dir",
        flags.PROFILES_DIR,
    ]
    subprocess.run(command, env=os.environ | {"MORTALIS_DB": str(folder / path.name)}, check=True)
    return str(folder / path.name)


def _prepare(connection: duckdb.DuckDBPyConnection, command: str, given: settings.Settings) -> None:
    chosen = settings.resolve(given)
    for name, value in given.items():
        if name != "data" and chosen[name] != value:  # the models see the var as it was written
            raise MortalisError(f"With dbt, write the var {name!r} as {json.dumps(chosen[name])}.")
    check_settings(chosen)
    threadpool_limits(1)  # dbt runs several models at once
    if chosen["min_cell_deaths"] and command != "test":
        raise MortalisError(
            "The setting 'min_cell_deaths' needs `mortalis build`, which publishes only the marts. "
            "Plain dbt would leave the small cells in the file's working schemas."
        )
    [(spill,)] = connection.sql("select current_setting('temp_directory')").fetchall()
    for leftover in Path(spill).glob("duckdb_temp_*"):  # a killed run's, perhaps of persons
        leftover.unlink()
    if chosen["memory_limit"]:
        connection.execute("set memory_limit = ?", [chosen["memory_limit"]])
    if command == "test":
        readers.declare(connection)
        return
    sources.read_inputs(connection, chosen)
    sources.record_build(connection, chosen)
    if chosen["scheduler"]:
        stack = contextlib.ExitStack()
        stack.enter_context(execution.workers(chosen["scheduler"]))
        atexit.register(stack.close)
