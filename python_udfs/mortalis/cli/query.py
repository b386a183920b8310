"""Runs a user's SQL and prints the answer."""

import codecs
import contextlib
import csv
import json
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb
from rich.console import Console

from mortalis import warehouse
from mortalis.cli import hints, screen
from mortalis.errors import MortalisError
from mortalis.files import is_duckdb
from mortalis.shell import quote

_MOST_ROWS_PIPED = 200


def text_of(argument: str) -> str:
    """The query that an argument gives: itself, a file's contents, or standard input for -."""
    if argument == "-":
        return sys.stdin.read()
    if not os.path.isfile(argument):  # noqa: PTH113 (a query is often too long for a path)
        if re.fullmatch(r"(?i)\S+\.(sql|duckdb)", argument):
            raise MortalisError(f"{argument}: no such file. Give a query, or a file of SQL.")
        return argument
    if is_duckdb(Path(argument)):
        raise MortalisError(
            f"{argument} is a warehouse, not a query. Try: mortalis tables --db {quote(argument)}"
        )
    content = Path(argument).read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:  # as Notepad and Excel save it in western Europe
        return content.decode("cp1252", errors="replace")


def answer(target: Path | None, text: str, form: str) -> None:
    """Runs the statements in `text`, and prints the result of the last in `form`."""
    if not text.strip():
        raise MortalisError("No query was given. `mortalis tables` lists what there is to ask.")
    with warehouse.connect(target) as connection:
        try:
            result = connection.sql(text)
        except duckdb.ProgrammingError as error:
            if not target and "Table with name" in str(error):
                other = min(Path().glob("*.duckdb"), default=None)
                remedy = f"Try --db {quote(other)}" if other else "Name one with --db"
                fault = str(error).splitlines()[0].removeprefix("Catalog Error: ")
                raise MortalisError(
                    f"{fault}\nThere is no {warehouse.DEFAULT_FILE} here. "
                    f"{remedy}, or run `mortalis build`."
                ) from None
            if hint := hints.for_error(str(error), text, warehouse.schema_prefix(connection)):
                raise MortalisError(hint) from None
            raise
        if result is None:
            return
        has_rows = {"table": _table, "csv": _csv, "json": _json}[form](result)
        if target and not has_rows:
            with contextlib.suppress(duckdb.ProgrammingError):  # it is no warehouse of ours
                if hint := hints.for_no_rows(connection, text):
                    print(hint, file=sys.stderr)


def _table(result: duckdb.DuckDBPyRelation) -> bool:
    """A terminal gets a table that fits it, and a pipe every digit and column."""
    rows = result.to_arrow_table()
    if result.columns == ["explain_key", "explain_value"]:
        print(*rows["explain_value"].to_pylist(), sep="\n")
    elif sys.stdout.isatty():
        first = [column.to_pylist() for column in rows.slice(0, screen.MOST_ROWS).columns]
        screen.show(result.columns, list(zip(*first, strict=True)), len(rows), Console())
    else:
        with duckdb.connect() as printer:
            wide = {"max_width": 10_000, "max_col_width": 10_000}
            printer.from_arrow(rows).show(max_rows=_MOST_ROWS_PIPED, **wide)  # type: ignore[arg-type]
    return len(rows) > 0


def _csv(result: duckdb.DuckDBPyRelation) -> bool:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(result.columns)
    has_rows = False
    for row in _rows(result, "columns(*)::varchar"):
        has_rows = True
        writer.writerow(row)
    return has_rows


def _json(result: duckdb.DuckDBPyRelation) -> bool:
    opening = "["
    for (row,) in _rows(result, "to_json(_row)"):
        if "Infinity" in row or "NaN" in row:  # JSON has neither, so they are null
            row = json.dumps(json.loads(row, parse_constant=lambda _: None), ensure_ascii=False)
        print(opening, row, sep="\n", end="")
        opening = ","
    print("[]" if opening == "[" else "\n]")
    return opening != "["


def _rows(result: duckdb.DuckDBPyRelation, cells: str) -> Iterator[tuple[str, ...]]:
    return result.set_alias("_row").select(cells).iter_rows()
