"""`mortalis export`: a warehouse's tables as files for other tools."""

from collections.abc import Sequence
from pathlib import Path

import duckdb

from mortalis import warehouse
from mortalis.errors import MortalisError, suggest
from mortalis.files import replacing, safe_names
from mortalis.warehouse import literal, quoted

_SUFFIXES = {".csv": "csv", ".parquet": "parquet", ".xlsx": "xlsx"}


def export(source: Path, names: Sequence[str], form: str | None, output: Path) -> list[str]:
    """Writes the named tables (all, if none) to a folder or one file, and says what it wrote."""
    implied = _SUFFIXES.get(output.suffix.lower())
    form = {"excel": "xlsx"}.get(form or "", form) or implied or "csv"
    if implied and implied != form:
        raise MortalisError(f"{output} is not a name for the format {form}. Give it a folder.")
    with warehouse.opened(source) as connection:
        if form == "hmd":
            from mortalis.export.hmd import write_life_tables

            if set(names) - {"life_tables"}:
                raise MortalisError("HMD's layout holds only life_tables. Use another --format.")
            return write_life_tables(connection, output)
        if form == "qx":
            from mortalis.export.probabilities import write_probabilities

            if set(names) - {"forecast_rates"}:
                raise MortalisError("qx holds only forecast_rates. Use another --format.")
            return write_probabilities(connection, output)
        tables = _tables(connection, names)
        if form == "xlsx":
            from mortalis.export.excel import write_workbook

            return write_workbook(
                connection, tables, output if implied else output / "mortalis.xlsx"
            )
        if implied and len(tables) > 1:
            raise MortalisError(f"{output} can hold one table. Name it, or give a folder.")
        paths = [output if implied else output / f"{name}.{form}" for name in safe_names(tables)]
        return [
            _copy(connection, table, form, path) for table, path in zip(tables, paths, strict=True)
        ]


def _tables(connection: duckdb.DuckDBPyConnection, names: Sequence[str]) -> list[str]:
    query = "select table_name, table_type from information_schema.tables where table_schema in ?"
    prefix = warehouse.schema_prefix(connection)
    for view, _ in connection.execute(query, [[prefix + "bi"]]).fetchall():
        if f"bi.{view}" in names:  # under one name, as the writers take it
            source = f"{quoted(prefix + 'bi')}.{quoted(view)}"
            connection.execute(f"create temp view {quoted(f'bi.{view}')} as from {source}")
    known = dict(connection.execute(query, [["main", prefix + "main"]]).fetchall())
    for name in names:
        if name not in known:
            raise MortalisError(f"The warehouse has no table {name!r}. {suggest(name, known)}")
    return list(dict.fromkeys(names)) or sorted(name for name in known if known[name] != "VIEW")


def _copy(connection: duckdb.DuckDBPyConnection, table: str, form: str, path: Path) -> str:
    with replacing(path) as partial:
        statement = f"copy {quoted(table)} to {literal(partial.absolute())} (format {form})"
        [(count,)] = connection.execute(statement).fetchall()
    line = f"{path}: {count:,} rows"
    if form == "csv" and _has_formula(connection, table):
        line += " (some text starts as a formula does; for a spreadsheet use --format xlsx)"
    return line


def _has_formula(connection: duckdb.DuckDBPyConnection, table: str) -> bool:
    """CSV cannot mark text as text, and a guard character would change it for other readers."""
    rows = connection.table(quoted(table))
    texts = [name for name, kind in zip(rows.columns, rows.types, strict=True) if kind == "VARCHAR"]
    tests = [rf"regexp_matches({quoted(name)}, '^\s*[=+@-]')" for name in texts]
    return bool(rows.filter(" or ".join(tests) or "false").limit(1).fetchall())
