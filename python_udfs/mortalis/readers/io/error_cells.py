"""Finds a workbook's cells such as #REF!, which calamine reads as empty."""

import functools
import html
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence

Errors = dict[str, list[tuple[int, int, str]]]  # for each sheet: row, column and text

_ERROR_CELL = re.compile(
    rb' r="([A-Z]{1,3})([0-9]{1,7})"[^<>]* t="e"[^<>]*>(?:<f[^<>]*>(?:[^<>]*</f>)?)?<v>([^<>]*)'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)( [^>]*)?/?>")
_ODS_TEXT = re.compile(rb"\s*<text:p>([^<]*)")
_XLS_WORKSHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"  # the record BOF
# The records BOOLERR and FORMULA: row, column, style, and then the error's code.
_XLS_ERROR = re.compile(
    rb"(?s)\x05\x02\x08\x00(...\0)..(.)\x01|\x06\x00.[\0-\x20](...\0)..\x02\0(.)\0\0\0\xff\xff"
)
_XLS_CODES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


def in_zip(archive: zipfile.ZipFile) -> Errors:
    names = set(archive.namelist())
    if "content.xml" in names:
        return _in_ods(archive.read("content.xml"))
    return _in_xlsx(archive) if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names else {}


def in_xls(content: bytes, worksheets: Sequence[str]) -> Errors:
    """The sheets are stored in their order. If they cannot be told apart, nothing is found."""
    stored = content.split(_XLS_WORKSHEET)[1:]
    return {
        name: [
            (*struct.unpack("<HH", constant or formula), _XLS_CODES[code])
            for constant, own, formula, result in _XLS_ERROR.findall(records)
            if (code := ord(own or result)) in _XLS_CODES
        ]
        for name, records in zip(worksheets, stored, strict=False)
        if len(stored) == len(worksheets)
    }


def _in_xlsx(archive: zipfile.ZipFile) -> Errors:
    links = _attributes(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    parts = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
    found = {}
    for sheet in _attributes(archive.read("xl/workbook.xml"), "sheet"):
        part = f"xl/worksheets/{parts.get(sheet.get('id'))}"
        text = archive.read(part) if part in archive.namelist() else b""
        cells = _ERROR_CELL.findall(text) if b't="e"' in text else []
        found[sheet.get("name", "")] = [
            (int(row) - 1, column_number(letters) - 1, error.decode(errors="replace"))
            for letters, row, error in cells
        ]
    return found


def _in_ods(content: bytes) -> Errors:
    found: Errors = {}
    for tag, sheet, row, column in ods_cells(content) if b'-type="error"' in content else ():
        if b'-type="error"' in tag[0]:
            text = _ODS_TEXT.match(content, tag.end())
            error = text[1].decode(errors="replace") if text else "#VALUE!"
            found.setdefault(sheet, []).append((row.start, column.start, error))
    return found


def ods_cells(content: bytes) -> Iterator[tuple[re.Match[bytes], str, range, range]]:
    """The tag of each cell with a value, its sheet, and the rows and columns that it stands for."""
    sheet, rows, columns = "", range(0), range(0)
    for tag in _ODS_TAG.finditer(content):
        kind, attributes = tag.groups(b"")
        repeated = re.search(rb'-repeated="([0-9]{1,12})', attributes)
        count = int(repeated[1]) if repeated else 1
        if kind == b"table":
            names = (own.get("name", "") for own in _attributes(tag[0], "table"))
            sheet, rows = next(names, ""), range(0)
        elif kind == b"table-row":
            rows, columns = range(rows.stop, rows.stop + count), range(0)
        else:
            columns = range(columns.stop, columns.stop + count)
            if b"value-type" in attributes:
                yield tag, sheet, rows, columns


def _attributes(xml: bytes, tag: str) -> list[dict[str, str]]:
    """Those of each element of one name, without their prefixes."""
    elements = re.findall(rf"<(?:\w+:)?{tag} [^<]*", xml.decode(errors="replace"))
    pairs = (re.findall(r'(\w+)="([^"]*)"', element) for element in elements)
    return [{name: html.unescape(value) for name, value in own} for own in pairs]


def column_number(letters: bytes) -> int:
    return functools.reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)
