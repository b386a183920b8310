"""Runs a user's SQL and prints the answer."""

import csv
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from mortalis import warehouse
from mortalis.errors import MortalisError

_MOST_ROWS_SHOWN = 200


def answer(target: Path | None, text: str, form: str) -> None:
    """Runs the statements in `text`, and prints the result of the last in `form`."""
    if not text.strip():
        raise MortalisError('No query was given. Try: mortalis sql "show tables"')
    with warehouse.connect(target) as connection:
        try:
            result = connection.sql(text)
        except duckdb.CatalogException as error:
            if target:
                raise
            raise MortalisError(
                f"{error}\nThere is no {warehouse.DEFAULT_FILE} here. "
                "Run `mortalis build`, or name a warehouse with --db."
            ) from None
        if result is not None:
            {"table": _table, "csv": _csv, "json": _json}[form](result)


def _table(result: duckdb.DuckDBPyRelation) -> None:
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
    result.show(max_rows=_MOST_ROWS_SHOWN, max_width=width, max_col_width=width)


def _csv(result: duckdb.DuckDBPyRelation) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(result.columns)
    writer.writerows(_rows(result, "columns(*)::varchar"))


def _json(result: duckdb.DuckDBPyRelation) -> None:
    opening = "["
    for (row,) in _rows(result, "to_json(_row)"):
        print(opening, row, sep="\n", end="")
        opening = ","
    print("[]" if opening == "[" else "\n]")


def _rows(result: duckdb.DuckDBPyRelation, cells: str) -> Iterator[tuple[str, ...]]:
    return result.set_alias("_row").select(cells).iter_rows()
