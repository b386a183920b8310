"""One command of plain dbt: its settings, its checks, and the reading of its input."""

import contextlib
import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import duckdb
from threadpoolctl import threadpool_limits

from mortalis import settings, sources
from mortalis.build import ownership, plain_dbt, recorded
from mortalis.build.graph import RECORD
from mortalis.errors import MortalisError
from mortalis.readers import contract
from mortalis.readers.persons import contract as persons
from mortalis.udfs import execution
from mortalis.udfs.registry import check_settings
from mortalis.warehouse import literal, quoted


class Session:
    """Made by the macro `prepare_sources`. What it opens is closed with `stack`."""

    def __init__(
        self, root: duckdb.DuckDBPyConnection, request: Any, stack: contextlib.ExitStack
    ) -> None:
        self._root, self._stack = root, stack
        self._chosen = _chosen(request["vars"])
        self._run = plain_dbt.Run(
            request["command"],
            {key: plain_dbt.Node(*node) for key, node in request["nodes"].items()},
            frozenset(request["selected"]),
            request["raw"],
            frozenset(request["named"]),
        )
        with root.cursor() as connection:
            query = "select path from duckdb_databases() where database_name = ?"
            [(self._catalog,)] = connection.sql("select current_database()").fetchall()
            [(path,)] = connection.execute(query, [self._catalog]).fetchall()
            self._file = Path(path or "memory")
            self._limit(connection)
            self._declare_persons(connection)
            if self._run.command != "test":
                self._check(connection)

    def read(self, tables: Mapping[str, str]) -> None:
        """Fills the sources from the files, and from the user's `tables`, by name and relation.

        The readers work in memory, so a faulty file leaves the last sources as they were.
        """
        folder = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="mortalis-")))
        with self._root.cursor() as connection:
            for name, relation in tables.items():
                target = literal(folder / name)
                connection.execute(f"copy (from {relation}) to {target} (format parquet)")
            connection.execute("use scratch")
            paths = [*self._chosen["data"], *(folder / name for name in tables)]
            sources.read_inputs(connection, {**self._chosen, "data": paths}, folder)
            connection.execute(f"use {quoted(self._catalog)}")
            connection.begin()
            for name in contract.TABLES:
                self._replace_source(connection, name, f"from scratch.raw.{name}")
            connection.commit()
            self._record(connection, self._chosen)
            connection.execute("drop schema scratch.raw cascade")

    def _check(self, connection: duckdb.DuckDBPyConnection) -> None:
        if self._chosen["min_cell_deaths"]:
            raise MortalisError(
                "The setting 'min_cell_deaths' needs `mortalis build`, which publishes only the "
                "marts. Plain dbt would leave the small cells in the file's working schemas."
            )
        chosen = plain_dbt.checked(connection, self._file, self._run, self._chosen)
        ownership.adopt(connection)
        if chosen and not self._run.reads_input:
            self._record(connection, chosen)

    def _limit(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._stack.enter_context(threadpool_limits(1))  # dbt runs several models at once
        [(spill,)] = connection.sql("select current_setting('temp_directory')").fetchall()
        for leftover in Path(spill).glob("duckdb_temp_*"):  # a killed run's, perhaps of persons
            leftover.unlink()
        if self._chosen["memory_limit"]:
            connection.execute("set memory_limit = ?", [self._chosen["memory_limit"]])
        if self._chosen["scheduler"] and self._run.command != "test":
            self._stack.enter_context(execution.workers(self._chosen["scheduler"]))

    def _declare_persons(self, connection: duckdb.DuckDBPyConnection) -> None:
        """The person-level sources and their staging, empty. Unit tests take their columns."""
        persons.declare(connection)
        for node in self._run.nodes.values():
            source = node.name.removeprefix("stg_")
            if node.database == "scratch" and source in persons.SOURCES:
                connection.execute(f"create schema if not exists {quoted('scratch', node.schema)}")
                view = quoted("scratch", node.schema, node.name)
                connection.execute(
                    f"create or replace view {view} as from {persons.SCHEMA}.{source}"
                )

    def _record(self, connection: duckdb.DuckDBPyConnection, chosen: settings.Settings) -> None:
        """Writes the settings, and drops the stamps of `mortalis build`, which no longer hold."""
        connection.register("entries", sources.record(recorded.portable(chosen, self._file)))
        self._replace_source(connection, "build", "from entries")
        place = self._run.nodes[RECORD].place
        if place in ownership.ours(connection):
            table = quoted(*place)
            connection.execute(f"delete from {table}; insert into {table} by name from entries")

    def _replace_source(self, connection: duckdb.DuckDBPyConnection, name: str, query: str) -> None:
        path = (self._catalog, self._run.raw, name)
        connection.execute(f"create schema if not exists {quoted(*path[:2])}")
        connection.execute(f"create or replace table {quoted(*path)} as {query}")
        ownership.sign(connection, "table", path)


def _chosen(given: settings.Settings) -> dict[str, Any]:
    chosen = settings.resolve(given)
    for name, value in given.items():
        # The models see a var as it was written, so it must be in its normal form.
        if name not in ("data", "input_tables", "cause_scheme_files") and chosen[name] != value:
            raise MortalisError(f"With dbt, write the var {name!r} as {json.dumps(chosen[name])}.")
    check_settings(chosen)
    return chosen
