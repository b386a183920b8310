"""Keeps the working database, which lives in memory, small. Past its limit it spills to disk."""

import threading
from collections.abc import Mapping
from typing import Any

import duckdb

from mortalis.build.graph import COUNTS
from mortalis.readers.persons import contract as persons
from mortalis.warehouse import quoted

LEAST_BYTES = 400_000_000
_BYTES_A_COUNT, _BYTES_A_PERSON_ROW = 150, 50
_THREADS_IN_LEAST = 2


def economise(connection: duckdb.DuckDBPyConnection) -> None:
    """Lowers the limit to one that grows with the input and the threads.

    Left alone, DuckDB fills most of the machine with tables that it could as well spill.
    """
    people = " + ".join(f"(select count(*) from {persons.SCHEMA}.{n})" for n in persons.SOURCES)
    [(for_rows, threads, usual)] = connection.sql(f"""
        select
            {_BYTES_A_COUNT} * (select count(*) from raw.counts)
                + {_BYTES_A_PERSON_ROW} * ({people}),
            current_setting('threads'),
            parse_formatted_bytes(current_setting('memory_limit'))
    """).fetchall()
    limit = LEAST_BYTES * max(threads / _THREADS_IN_LEAST, 1) ** 0.5 + for_rows
    connection.execute("set memory_limit = ?", [f"{min(limit, usual):.0f}B"])


class Sweeper:
    """Drops each working table once the last node that reads it has succeeded."""

    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        nodes: Mapping[str, Any],
        readers: Mapping[str, set[str]],
    ) -> None:
        self._connection, self._nodes = connection, nodes
        self._waiting = {key: {key, *found} for key, found in readers.items()}
        self._lock = threading.Lock()

    def succeeded(self, node: str) -> None:
        """Notes that the node with this unique id is done."""
        with self._lock:
            for key, waiting in list(self._waiting.items()):
                waiting.discard(node)
                if not waiting:
                    del self._waiting[key]
                    self._drop(self._nodes[key])

    def _drop(self, model: Any) -> None:
        """Drops a model's table, or the tables that hold its batches."""
        query = """
            select table_name from duckdb_tables()
            where (database_name, schema_name) = (?, ?) and table_name similar to ? || '(__[0-9]+)?'
        """
        if model.unique_id == COUNTS:
            self._connection.execute("drop table raw.counts")
            return
        place = model.database, model.schema
        is_batched = model.config.materialized == "batched"
        names = [(model.alias,)]
        if is_batched:
            names = self._connection.execute(query, [*place, model.alias]).fetchall()
        for (name,) in names:
            self._connection.execute(f"drop table {quoted(*place, name)}")
