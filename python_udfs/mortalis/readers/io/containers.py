"""Opens a file as grids of text: one for text or Parquet, one for each sheet of a workbook."""

import contextlib
import datetime
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mortalis.errors import MortalisError, suggest
from mortalis.readers import limits
from mortalis.readers.io import error_cells
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import SAMPLE_ROWS, Block, Grid, Row
from mortalis.readers.io.text import text_grid
from mortalis.readers.overrides import texts
from mortalis.readers.plugins import offered

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def grids(file: File) -> list[Grid]:
    """None of them for a file that holds no table."""
    with file.open() as stream:
        start = stream.read(1024)
    for container in offered("CONTAINER"):
        if container.recognise(file, start):
            file.container = container.name
            return container.grids(file)
    if file.location.suffix.lower() == ".json" and not file.is_named:
        return []
    if start.startswith(b"PAR1"):
        return [_parquet(file)]
    if start.startswith(_WORKBOOKS):
        return _sheets(file, is_zip=start.startswith(b"PK"))
    grid = text_grid(file, start)
    return [grid] if grid else []


@contextlib.contextmanager
def _explained(file: File, kind: str) -> Iterator[None]:
    try:
        yield
    except (MortalisError, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic of the workbook library is no Exception
        raise file.error(
            f"it is truncated, damaged or not a {kind} ({str(error).strip()[:200]}). "
            "Download or save it again."
        ) from None


def typed_grid(
    batches: Callable[[int], Iterable[pa.RecordBatch | pa.Table]],
    sheet: str | None = None,
    path: Path | None = None,
) -> Grid:
    """A table with named, typed columns. `batches(rows)` gives at least one, which may be empty."""

    def blocks(after: int, width: int) -> Iterator[Block]:
        line = 1
        for batch in batches(100_000):
            columns = [_as_text(column) for column in batch.columns]
            yield Block(np.arange(line, line + len(batch)), columns, [])
            line += len(batch)

    first = next(iter(batches(SAMPLE_ROWS)))[:SAMPLE_ROWS]
    rows = zip(*(_as_text(column).to_pylist() for column in first.columns), strict=True)
    head = [Row(line, list(cells)) for line, cells in enumerate([first.schema.names, *rows])]
    return Grid(head, blocks, sheet=sheet, path=path, header_line=0)


def chosen_sheets(file: File, names: Sequence[str]) -> list[str]:
    """Those of a file's sheets or tables that the user names, or else all."""
    chosen = list(names) if file.overrides.sheet is None else texts(file.overrides.sheet)
    for name in sorted(set(chosen) - set(names)):
        raise file.error(f"it has no sheet {name!r}. {suggest(name, names)}")
    return chosen


def _parquet(file: File) -> Grid:
    def batches(size: int) -> Iterator[pa.RecordBatch | pa.Table]:
        import pyarrow.parquet as pq

        with _explained(file, "Parquet file"), pq.ParquetFile(file.seekable()) as parquet:
            if not parquet.metadata.num_rows:
                yield parquet.schema_arrow.empty_table()
            for batch in parquet.iter_batches(size):
                yield pa.table(list(map(_as_text, batch.columns)), batch.schema.names)

    return typed_grid(batches, path=file.path)


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_nested(column.type):
        column = pa.nulls(len(column))
    return pc.fill_null(column.cast(pa.string()), "")


def _sheets(file: File, is_zip: bool) -> list[Grid]:
    content = file.seekable()
    with _explained(file, "workbook"):
        if is_zip and not _is_modest_workbook(file, content):
            return []
        with content.open("rb") if isinstance(content, Path) else content as stream:
            stream.seek(0)
            records = b"" if is_zip else stream.read()
            _check_extents(file, _declared_extents(records))
            stream.seek(0)
            workbook = CalamineWorkbook.from_filelike(stream)
        hidden = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.visible != SheetVisibleEnum.Visible and file.overrides.sheet is None
        ]
        if hidden:
            listed = ", ".join(map(repr, hidden))
            file.note("hidden_sheets", f"Hidden sheets are left out: {listed}. `sheet` reads one.")
        if is_zip:
            with zipfile.ZipFile(file.seekable()) as archive:
                errors = error_cells.in_zip(archive)
        else:
            kinds = ((sheet.name, sheet.typ) for sheet in workbook.sheets_metadata)
            worksheets = [name for name, kind in kinds if kind == SheetTypeEnum.WorkSheet]
            errors = error_cells.in_xls(records, worksheets)
        return [
            _sheet(name, workbook.get_sheet_by_name(name), errors.get(name, []))
            for name in chosen_sheets(file, workbook.sheet_names)
            if name not in hidden
        ]


def _is_modest_workbook(file: File, content: Any) -> bool:
    """False for another kind of document. A sheet is held whole, so a vast one is refused."""
    with zipfile.ZipFile(content) as archive:
        names = archive.namelist()
        if sum(member.file_size for member in archive.infolist()) > limits.IN_MEMORY_BYTES:
            raise file.error("the workbook unpacks to over the limit of 1 GB. Save it as CSV.")
        extents = [_extent(archive, name) for name in names if name.startswith("xl/worksheets/")]
        extents += [_repeated_extent(archive.read(name)) for name in names if name == "content.xml"]
        _check_extents(file, extents)
        if "mimetype" in names:
            return b"spreadsheet" in archive.read("mimetype")
        return any(name.startswith("xl/") for name in names)


def _check_extents(file: File, extents: list[int]) -> None:
    if sum(extents) > limits.SHEET_CELLS:
        raise file.error(
            f"it spans more than the limit of {limits.SHEET_CELLS:,} cells. "
            "Delete stray cells far from the table, or save it as CSV."
        )


def _declared_extents(content: bytes) -> list[int]:
    """Rows times columns of each sheet of an .xls file, from its DIMENSIONS record."""
    records = re.findall(rb"(?s)\x00\x02\x0e\x00..\0\0(..[\0\1]\0).\0(.[\0\1])\0\0", content)
    return [int.from_bytes(a, "little") * int.from_bytes(b, "little") for a, b in records]


def _extent(archive: zipfile.ZipFile, name: str) -> int:
    """Rows times columns, as far as the last cell with a value in either direction."""
    rows = columns = 0
    with archive.open(name) as sheet:
        while block := sheet.read(2**22):
            cells = re.findall(rb' r="([A-Z]{1,3})([0-9]{1,10})"[^<>/]*><', block)
            rows = max(rows, int(cells[-1][1]) if cells else 0)
            for letters in {letters for letters, _ in cells}:
                columns = max(columns, error_cells.column_number(letters))
    return rows * columns


def _repeated_extent(content: bytes) -> int:
    """The same for an OpenDocument file, where one element may stand for many rows or cells."""
    widest: dict[str, int] = {}
    extent = 0
    for _, sheet, rows, columns in error_cells.ods_cells(content):
        widest[sheet] = max(widest.get(sheet, 0), columns.stop)
        extent = max(extent, rows.stop * widest[sheet])
    return extent


def _sheet(name: str, sheet: Any, errors: Sequence[tuple[int, int, str]]) -> Grid:
    values = sheet.to_python(skip_empty_area=False)
    for row, column, error in errors:
        if row < len(values) and column < len(values[row]) and values[row][column] in ("", 0):
            values[row][column] = error
    return sheet_grid(name, values)


def sheet_grid(name: str, values: Sequence[Sequence[Any]]) -> Grid:
    """A sheet whose rows, all of one length, are in memory."""
    columns = [pa.array(map(_cell, column), pa.string()) for column in zip(*values, strict=True)]
    count = len(values)

    def blocks(after: int, width: int) -> Iterator[Block]:
        yield Block(np.arange(after, count) + 1, [column[after:] for column in columns], [])

    head = [Row(at, list(map(_cell, row))) for at, row in enumerate(values[:SAMPLE_ROWS], 1)]
    return Grid(head, blocks, sheet=name)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal keeps a true fraction from looking like thousands.
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value).strip()
