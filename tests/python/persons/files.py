"""Writes small person-level files and reads back their counts."""

import csv
from unittest import mock

import duckdb

from facts import replay
from mortalis import readers
from mortalis.settings import resolve

COUNTS = ("int_person_counts", "int_person_quality")


def write(path, rows, **dialect):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0], **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return path


def counted(*paths, **settings):
    connection = duckdb.connect(config={"threads": 1})
    readers.load(connection, paths, resolve(settings))
    with mock.patch.object(replay.sql, "register"):  # it is slow, and these models call no UDF
        return replay.replay(connection, COUNTS, **settings)


def cells(connection, table="int_person_counts"):
    """(deaths, exposure) by (sex, subgroup, year, age), without the empty cells."""
    rows = connection.execute(
        f"""select sex, subgroup, year, age,
            sum(value) filter (measure = 'deaths'), sum(value) filter (measure = 'exposure')
        from {table} where cause is null group by all having sum(value) > 0"""
    ).fetchall()
    return {row[:4]: row[4:] for row in rows}


def totals(connection):
    """Deaths and exposure in all."""
    return [sum(values) for values in zip(*cells(connection).values(), strict=True)]


def notes(connection):
    """The readers' messages, by check."""
    query = "select check_name, string_agg(message, ' ') from raw.notes group by all"
    return dict(connection.execute(query).fetchall())


def findings(connection):
    return dict(connection.execute("select check_name, message from int_person_quality").fetchall())
