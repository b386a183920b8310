"""The dbt-duckdb plugin: registers the UDFs, and runs the readers when dbt starts."""

import json
from typing import Any

import duckdb
import pyarrow as pa
from dbt.adapters.duckdb.plugins import BasePlugin

from mortalis import readers, settings
from mortalis.udfs import sql


class Plugin(BasePlugin):
    """Loaded by `profiles.yml`."""

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        # `scratch` lives in memory, so what is put there is gone with the process.
        conn.execute("attach if not exists ':memory:' as scratch")
        sql.register(conn, catalog="scratch")

        def prepare(command: pa.ChunkedArray, given: pa.ChunkedArray) -> pa.Array:
            chosen = settings.resolve(json.loads(given[0].as_py()))
            with conn.cursor() as cursor:
                _prepare(cursor, command[0].as_py(), chosen)
            return pa.array([True])

        sql.create_function(conn, "mortalis_prepare", prepare, ["varchar", "varchar"], "boolean")

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        cursor.execute("set search_path = 'main,scratch.main'")


def _prepare(connection: duckdb.DuckDBPyConnection, command: str, chosen: dict[str, Any]) -> None:
    if chosen["memory_limit"]:
        connection.execute("set memory_limit = ?", [chosen["memory_limit"]])
    if command == "test":
        readers.declare(connection)
    else:
        readers.load(connection, settings.paths(chosen), chosen)
