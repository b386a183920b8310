"""Opens the XML and HTML tables that some offices' sites save under the name of a workbook."""

import re
from html.parser import HTMLParser

from mortalis.readers import limits
from mortalis.readers.io.containers import chosen_sheets, sheet_grid
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Container, Grid

_XML_WORKBOOK = b"urn:schemas-microsoft-com:office:spreadsheet"
_HTML = re.compile(rb"(?is)(\xef\xbb\xbf)?\s*<(!doctype html|html|table|meta|head|style)")
_ROWS, _CELLS = ("row", "tr"), ("cell", "td", "th")
_UNSHOWN = ("comment", "style", "script", "sup")


class _Tables(HTMLParser):
    """Collects rows of cells. A merged cell's text stands in its first place, as in a workbook."""

    def __init__(self, file: File) -> None:
        super().__init__()
        self.sheets: dict[str, list[list[str]]] = {}
        self._file, self._name, self._cells = file, "", 0
        self._rows: list[list[str]] = []
        self._merged_until: dict[int, int] = {}  # for a column, the last row of a cell above
        self._column = 0
        self._open: int | None = None
        self._is_shown = True

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}

        def number(name: str, default: int = 0) -> int:
            return int(given[name]) if re.fullmatch("[0-9]{1,9}", given.get(name, "")) else default

        if tag == "worksheet":
            self._name = given.get("name", "")
        elif tag == "table":
            self._rows, self._merged_until, self._open = [], {}, None
            self.sheets[self._name or f"Table {len(self.sheets) + 1}"] = self._rows
        elif tag in _ROWS:
            added = max(1, number("index") - len(self._rows))
            self._count(added)
            self._rows += [[] for _ in range(added)]
            self._column, self._open = 0, None
        elif tag in _CELLS and self._rows:
            self._column = max(self._column, number("index") - 1)
            across = number("colspan", number("mergeacross") + 1)
            self._add_cell(max(across, 1), number("rowspan", number("mergedown") + 1))
        elif tag == "br":
            self.handle_data(" ")
        self._is_shown = self._is_shown and tag not in _UNSHOWN

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self._is_shown = self._is_shown or tag in _UNSHOWN
        self._open = None if tag in _CELLS else self._open

    def handle_data(self, data: str) -> None:
        if self._open is not None and self._is_shown:
            self._rows[-1][self._open] += data

    def _add_cell(self, across: int, down: int) -> None:
        row = self._rows[-1]
        while self._merged_until.get(self._column, 0) >= len(self._rows):
            self._column += 1
        self._open, end = self._column, self._column + across
        self._count(end - len(row))
        row += [""] * (end - len(row))
        if down > 1:
            self._merged_until |= dict.fromkeys(range(self._open, end), len(self._rows) + down - 1)
        self._column = end

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > limits.MARKUP_CELLS:
            raise _too_large(self._file)


def _too_large(file: File) -> Exception:
    return file.error(
        f"it is over the limit of {limits.MARKUP_BYTES >> 20} MB or {limits.MARKUP_CELLS:,} cells "
        "for a table in XML or HTML. Export it as CSV."
    )


def _recognise(file: File, start: bytes) -> bool:
    is_xml = start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<") and _XML_WORKBOOK in start
    return is_xml or (file.is_data and _HTML.match(start) is not None)


def _grids(file: File) -> list[Grid]:
    with file.open() as stream:
        content = stream.read(limits.MARKUP_BYTES + 1)
    if len(content) > limits.MARKUP_BYTES:
        raise _too_large(file)
    try:
        text = content.decode(file.overrides.encoding or "utf-8-sig")
    except UnicodeError:
        text = content.decode("cp1252", errors="replace")
    if not re.search(r"(?i)</(\w+:)?table>", text[max(text.lower().rfind("<table"), 0) :]):
        raise file.error("it is a web page with no whole table. Download the table again.")
    tables = _Tables(file)
    tables.feed(re.sub(r"<!\[", "<!", text))  # Office's conditions are no marked sections
    sheets = {name: rows for name, rows in tables.sheets.items() if any(rows)}
    widths = {name: max(map(len, rows)) for name, rows in sheets.items()}
    if sum(len(sheets[name]) * widths[name] for name in sheets) > limits.MARKUP_CELLS:
        raise _too_large(file)
    return [
        sheet_grid(
            name,
            [
                [" ".join(cell.split()) for cell in row] + [""] * (widths[name] - len(row))
                for row in sheets[name]
            ],
        )
        for name in chosen_sheets(file, list(sheets))
    ]


CONTAINER = Container("markup", _recognise, _grids)
