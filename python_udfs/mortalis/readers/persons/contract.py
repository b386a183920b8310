"""The person-level sources. They live in the in-memory catalog `scratch`, never in a file."""

import duckdb

from mortalis.readers import contract

SCHEMA = "scratch.persons"
SOURCES = contract.columns("persons")


def declare(connection: duckdb.DuckDBPyConnection, replace: bool = False) -> None:
    """Creates, as an empty view, each person-level source that does not exist, or else all."""
    connection.execute("attach if not exists ':memory:' as scratch")
    if replace:
        connection.execute(f"drop schema if exists {SCHEMA} cascade")
    connection.execute(f"create schema if not exists {SCHEMA}")
    for name, columns in SOURCES.items():
        nulls = ", ".join(f'null::{kind} as "{column}"' for column, kind in columns.items())
        connection.execute(f"create view if not exists {SCHEMA}.{name} as select {nulls} limit 0")
    connection.execute(f"create table if not exists {SCHEMA}.populations (population varchar)")
    connection.execute(f"create table if not exists {SCHEMA}.parts (source varchar, part varchar)")


def populations(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The populations that a register or spells were read for."""
    found = connection.execute(f"select distinct * from {SCHEMA}.populations order by 1").fetchall()
    return [name for (name,) in found]
