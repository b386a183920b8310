"""Recognises input files by content and loads them into the schema `raw`, dbt's sources."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb

from mortalis.readers.contract import TABLES


def declare(connection: duckdb.DuckDBPyConnection) -> None:
    """Creates, empty, each source table that does not exist."""
    connection.execute("create schema if not exists raw")
    for name, columns in TABLES.items():
        connection.execute(f"create table if not exists raw.{name} ({columns})")


def load(
    connection: duckdb.DuckDBPyConnection, paths: Sequence[Path], settings: Mapping[str, Any]
) -> None:
    """Replaces the source tables with the contents of `paths`."""
    declare(connection)
