"""The dbt-duckdb plugin: registers the UDFs, and gives the project's macros their way to Python."""

import contextlib
import json
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from dbt_common.events.event_manager_client import add_callback_to_manager

from mortalis import settings, signals
from mortalis.udfs import sql
from mortalis.warehouse import literal

# Whether `mortalis build` is running dbt, and so has checked the settings and read the input.
managed = threading.Event()


class Plugin(BasePlugin):
    """Loaded by `profiles.yml`. It lives as long as one dbt command."""

    def initialize(self, plugin_config: dict[str, Any]) -> None:
        self._until_done = contextlib.ExitStack()
        self._session: Any = None
        self._heeds_signals = managed.is_set()
        if not managed.is_set():
            add_callback_to_manager(self._finish)

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        if get_flags().WHICH == "test":
            from mortalis.build.testing import testable

            creds.path = testable(Path(creds.path), get_flags())

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        sql.attach_scratch(conn)
        sql.register(conn, catalog="scratch")

        def prepare(request: Any) -> None:
            from mortalis.build.session import Session

            self._session = Session(conn, request, self._until_done)

        def read(tables: Any) -> None:
            if self._session:
                self._session.read(tables)

        _offer(conn, "mortalis_prepare", prepare)
        _offer(conn, "mortalis_read", read)
        names = ", ".join(map(literal, settings.defaults()))
        conn.execute(f"create or replace macro scratch.mortalis_settings() as [{names}]")
        conn.execute(f"create or replace macro scratch.mortalis_is_managed() as {managed.is_set()}")

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        cursor.execute("set search_path = 'main,scratch.main'")
        if not self._heeds_signals and threading.current_thread() is threading.main_thread():
            self._heeds_signals = True
            self._until_done.enter_context(signals.as_interrupts())

    def _finish(self, event: Any) -> None:
        """Frees the file, and removes what the run kept aside, as soon as the command ends."""
        if event.info.name == "CommandCompleted":
            with self._until_done:
                release()


def release() -> None:
    """Closes dbt's connection, which would otherwise hold the file until the process ends."""
    environment = DuckDBConnectionManager._ENV
    DuckDBConnectionManager.close_all_connections()
    if environment:
        environment.close()


def _offer(conn: duckdb.DuckDBPyConnection, name: str, call: Callable[[Any], None]) -> None:
    """Makes a SQL macro `name` that passes its JSON to `call`, and gives true."""

    def function(text: pa.ChunkedArray) -> pa.Array:
        call(json.loads(text[0].as_py()))
        return pa.array([True] * len(text))

    native = sql.create_function(conn, function, ["varchar"], "boolean")
    conn.execute(f"create or replace macro scratch.{name}(request) as {native}(request)")
