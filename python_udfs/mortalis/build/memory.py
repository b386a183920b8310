"""Keeps the working database, which lives in memory, small. Past its limit it spills to disk."""

import contextlib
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
_SECONDS_BETWEEN_LOOKS = 0.1
_SPILL_SHARE = 0.65  # of the budget; the rest is for freed memory that DuckDB keeps for reuse


class Budget:
    """Holds DuckDB to an amount of memory that grows with the input and the threads.

    Left alone, it fills most of the machine with tables that it could as well spill. The facts are
    made under its own limit, which their large joins heed. But at that limit it hands all freed
    memory back to the system many times a second, only to ask for it again. So for the analyses
    the limit is raised, and a thread spills their tables in bulk whenever they near the budget.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection, self._watching = connection.cursor(), connection.cursor()
        self._usual = self._least = self._budget = self._ceiling = 0.0
        self._is_done = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def impose(self) -> None:
        """Lowers DuckDB's limit to the budget, once the input is read."""
        people = " + ".join(f"(select count(*) from {persons.SCHEMA}.{n})" for n in persons.SOURCES)
        [(for_rows, threads, self._usual)] = self._connection.sql(f"""
            select
                {_BYTES_A_COUNT} * (select count(*) from raw.counts)
                    + {_BYTES_A_PERSON_ROW} * ({people}),
                current_setting('threads'),
                parse_formatted_bytes(current_setting('memory_limit'))
        """).fetchall()
        self._least = LEAST_BYTES * max(threads / _THREADS_IN_LEAST, 1) ** 0.5
        self._budget = self._least + for_rows
        self._allow(self._budget)

    def ease(self) -> None:
        """Leaves room above the budget, if one was imposed, and starts to watch."""
        if self._budget:
            self._allow(max(self._ceiling, self._budget + self._least))
            self._watcher.start()

    def lift(self) -> None:
        """Gives DuckDB its usual limit back."""
        if self._budget:
            self._allow(self._usual)

    def close(self) -> None:
        """Stops watching."""
        self._is_done.set()
        if self._watcher.ident:
            self._watcher.join()
        self._connection.close()
        self._watching.close()

    def _watch(self) -> None:
        in_use = 0  # what the last spill left, since running queries held it
        with contextlib.suppress(duckdb.Error):  # a full disk is for the models to report
            while not self._is_done.wait(_SECONDS_BETWEEN_LOOKS):
                in_use = min(in_use, held := self._held())
                if held > max(_SPILL_SHARE * self._budget, 2 * in_use):
                    self._spill()
                    in_use = self._held()

    def _spill(self) -> None:
        """To meet a new limit DuckDB spills all that it can. Then it refuses one so low."""
        with contextlib.suppress(duckdb.OutOfMemoryException):
            self._watching.execute("set memory_limit = '0B'")
            self._watching.execute(f"set memory_limit = '{self._ceiling:.0f}B'")

    def _held(self) -> int:
        query = "select sum(memory_usage_bytes) from duckdb_memory()"
        return self._watching.sql(query).fetchall()[0][0]

    def _allow(self, size: float) -> None:
        self._ceiling = min(size, self._usual)
        self._connection.execute("set memory_limit = ?", [f"{self._ceiling:.0f}B"])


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
