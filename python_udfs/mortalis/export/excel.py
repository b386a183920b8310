"""Tables as one Excel workbook, in which text is never taken for a formula, link or number."""

import itertools
from pathlib import Path

import duckdb
import xlsxwriter

from mortalis.errors import MortalisError
from mortalis.files import replacing, safe_names
from mortalis.warehouse import quoted

SHEET_ROWS = 1_048_575  # Excel's limit, less the header

_OPTIONS = {
    "constant_memory": True,
    "strings_to_formulas": False,
    "strings_to_urls": False,
    "nan_inf_to_errors": True,
    "use_zip64": True,
}
_NATIVE = {"boolean", "tinyint", "smallint", "integer", "bigint", "float", "double", "decimal"}


def write_workbook(
    connection: duckdb.DuckDBPyConnection, tables: list[str], path: Path
) -> list[str]:
    """One sheet a table. A table too long for a sheet goes on in numbered ones."""
    counts = {table: len(connection.table(quoted(table))) for table in tables}
    spans = {table: max(-(-count // SHEET_ROWS), 1) for table, count in counts.items()}
    names = iter(safe_names([table for table in tables for _ in range(spans[table])], longest=31))
    with replacing(path) as partial, xlsxwriter.Workbook(partial, _OPTIONS) as book:
        bold = book.add_format({"bold": True})
        for table in tables:
            source = connection.table(quoted(table))
            cells = [
                quoted(name) + ("" if kind.id in _NATIVE else "::varchar")
                for name, kind in zip(source.columns, source.types, strict=True)
            ]
            rows = source.select(", ".join(cells)).iter_rows()
            for _ in range(spans[table]):
                sheet = book.add_worksheet(next(names))
                sheet.add_write_handler(str, type(sheet).write_string)  # even for {=A1}
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, len(cells) - 1, 14)
                sheet.write_row(0, 0, source.columns, bold)
                for number, row in enumerate(itertools.islice(rows, SHEET_ROWS), start=1):
                    if sheet.write_row(number, 0, row):
                        raise MortalisError(
                            f"Row {number} of {table} is more than Excel's cells can hold. "
                            "Use --format csv or parquet."
                        )
    return [
        f"{path}: {table}, {counts[table]:,} rows" + (f" in {span} sheets" if span > 1 else "")
        for table, span in spans.items()
    ]
