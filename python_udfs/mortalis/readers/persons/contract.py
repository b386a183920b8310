"""The person-level sources. They live in the in-memory catalog `scratch`, never in a file."""

import duckdb

SCHEMA = "scratch.persons"

SOURCES = {
    # One row for a person alive on 1 January of `year`.
    "register": {
        "file_id": "integer",
        "population": "varchar",
        "person": "bigint",  # the id if it is a whole number, else 63 bits of its MD5
        "year": "smallint",
        "sex": "varchar",  # female, male or unknown
        "age": "smallint",  # completed years on 1 January
        "marital_status": "varchar",
        "is_married": "boolean",
        "spouse": "bigint",
        "income": "double",
        "wealth": "double",
        "death_year": "smallint",  # on the row of the year of death at least
        "cause_list": "varchar",
        "cause": "varchar",
        "is_urban": "boolean",
        "has_higher_education": "boolean",
    },
    # One row for a stretch of follow-up. Times are decimal years: 2000.0 is 1 January 2000.
    "spells": {
        "file_id": "integer",
        "population": "varchar",
        "person": "bigint",  # NULL if the file has no ids
        "sex": "varchar",
        "subgroup": "varchar",
        "birth": "double",
        "birth_date": "date",  # NULL if birth was given as a decimal year
        "entry": "double",
        "exit": "double",
        "is_exit_a_date": "boolean",
        "died": "boolean",
        "cause_list": "varchar",
        "cause": "varchar",
    },
    # A consumer price index. NULL in `population` means any.
    "prices": {"population": "varchar", "year": "integer", "cpi": "double"},
}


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


def populations(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The populations that a register or spells were read for."""
    found = connection.execute(f"select distinct * from {SCHEMA}.populations order by 1").fetchall()
    return [name for (name,) in found]
