"""The dbt-duckdb plugin: registers the UDFs, and runs the readers when dbt starts."""

import atexit
import contextlib
import json
import os

import duckdb
import pyarrow as pa
from dbt.adapters.duckdb.plugins import BasePlugin

from mortalis import readers, settings, sources
from mortalis.errors import MortalisError
from mortalis.udfs import execution, sql
from mortalis.udfs.registry import check_settings


class Plugin(BasePlugin):
    """Loaded by `profiles.yml`."""

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        sql.attach_scratch(conn)
        sql.register(conn, catalog="scratch")

        def prepare(command: pa.ChunkedArray, given: pa.ChunkedArray) -> pa.Array:
            if "MORTALIS_PREPARED" not in os.environ:  # `mortalis build` has done it already
                with conn.cursor() as cursor:
                    _prepare(cursor, command[0].as_py(), json.loads(given[0].as_py()))
            return pa.array([True])

        sql.create_function(conn, "mortalis_prepare", prepare, ["varchar", "varchar"], "boolean")

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        cursor.execute("set search_path = 'main,scratch.main'")


def _prepare(connection: duckdb.DuckDBPyConnection, command: str, given: settings.Settings) -> None:
    chosen = settings.resolve(given)
    for name, value in given.items():
        if name != "data" and chosen[name] != value:  # the models see the var as it was written
            raise MortalisError(f"With dbt, write the var {name!r} as {json.dumps(chosen[name])}.")
    check_settings(chosen)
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
