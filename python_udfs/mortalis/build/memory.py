"""DuckDB's memory limit where the user gave none.

Left alone, DuckDB fills most of the machine with tables that it could as well read from disk.
"""

import duckdb

from mortalis.readers.persons import contract as persons

LEAST_BYTES = 700_000_000
_BYTES_A_ROW = 100
_THREADS_IN_LEAST = 2


def economise(connection: duckdb.DuckDBPyConnection) -> None:
    """Sets a limit that grows with the input and the threads. Person-level input gets none."""
    if persons.populations(connection):
        return
    query = "select count(*), current_setting('threads') from raw.counts"
    [(rows, threads)] = connection.sql(query).fetchall()
    limit = LEAST_BYTES * max(threads / _THREADS_IN_LEAST, 1) ** 0.5 + _BYTES_A_ROW * rows
    connection.execute("set memory_limit = ?", [f"{limit:.0f}B"])
