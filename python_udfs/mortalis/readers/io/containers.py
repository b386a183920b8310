"""Opens a file as grids of text: one for text or Parquet, one for each sheet of a workbook."""

import contextlib
import datetime
import functools
import html
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from mortalis.errors import MortalisError, suggest
from mortalis.readers import limits
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import SAMPLE_ROWS, Block, Grid, Row
from mortalis.readers.io.text import text_grid
from mortalis.readers.overrides import texts
from mortalis.readers.plugins import offered

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ERROR_CELL = re.compile(
    rb' r="([A-Z]{1,3})([0-9]{1,7})"[^<>]* t="e"[^<>]*>(?:<f[^<>]*>(?:[^<>]*</f>)?)?<v>([^<>]*)'
)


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
            if not is_zip:
                _check_extents(file, _declared_extents(stream.read()))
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
        errors = _error_cells(file.seekable()) if is_zip else {}
        return [
            _sheet(name, workbook.get_sheet_by_name(name), errors.get(name, []))
            for name in chosen_sheets(file, workbook.sheet_names)
            if name not in hidden
        ]


def _error_cells(content: Any) -> dict[str, list[tuple[int, int, str]]]:
    """For each sheet, the row, column and text of cells such as #REF!, which calamine blanks."""
    with zipfile.ZipFile(content) as archive:
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            return {}
        links = _attributes(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
        parts = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
        found = {}
        for sheet in _attributes(archive.read("xl/workbook.xml"), "sheet"):
            part = f"xl/worksheets/{parts.get(sheet.get('id'))}"
            text = archive.read(part) if part in archive.namelist() else b""
            cells = _ERROR_CELL.findall(text) if b't="e"' in text else []
            found[sheet.get("name", "")] = [
                (int(row) - 1, _column_number(letters) - 1, error.decode(errors="replace"))
                for letters, row, error in cells
            ]
        return found


def _attributes(xml: bytes, tag: str) -> list[dict[str, str]]:
    """Those of each element of one name, without their prefixes."""
    elements = re.findall(rf"<(?:\w+:)?{tag} [^<]*", xml.decode(errors="replace"))
    pairs = (re.findall(r'(\w+)="([^"]*)"', element) for element in elements)
    return [{name: html.unescape(value) for name, value in own} for own in pairs]


def _column_number(letters: bytes) -> int:
    return functools.reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)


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
                columns = max(columns, _column_number(letters))
    return rows * columns


def _repeated_extent(content: bytes) -> int:
    """The same for an OpenDocument file, where one element may stand for many rows or cells."""
    tags = re.finditer(rb"<table:(table|table-row|table-cell)( [^>]*)?>", content)
    extent = row = column = widest = 0
    for kind, attributes in (tag.groups(b"") for tag in tags):
        repeated = re.search(rb'-repeated="([0-9]{1,12})', attributes)
        count = int(repeated[1]) if repeated else 1
        if kind == b"table":
            row = widest = 0
        elif kind == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in attributes:
                widest = max(widest, column)
                extent = max(extent, row * widest)
    return extent


def _sheet(name: str, sheet: Any, errors: Sequence[tuple[int, int, str]]) -> Grid:
    values = sheet.to_python(skip_empty_area=False)
    for row, column, error in errors:
        if row < len(values) and column < len(values[row]):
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
