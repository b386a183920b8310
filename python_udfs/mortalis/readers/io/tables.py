"""A table with its mess undone: the form in which every reader sees its input."""

import functools
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import suggest
from mortalis.readers import limits
from mortalis.readers.io.containers import grids
from mortalis.readers.io.files import File, FileError
from mortalis.readers.io.grid import (
    REMARK,
    SAMPLE_ROWS,
    Block,
    Grid,
    Row,
    header_labels,
    header_of,
    is_numeric,
    is_remark,
    is_units,
)
from mortalis.readers.overrides import Overrides, texts
from mortalis.readers.parsing.vocabulary import MEASURES, SYNONYMS, normal

LINE = "_line"
LAYER = "Heading"  # with a number, it names the columns that a cross-table's headings become
_LABELS_KEPT = 2000
_REMARKS_KEPT = 500
NO_HEADER = "its first row is data. Add a row of headings above it."
_DATE = re.compile(r"\d[-/.]\w+[-/.]\d")
_PERSONAL_CELL = re.compile(rf"\d{{5}}|{_DATE.pattern}")
_NULL = pa.scalar(None, pa.string())


class Table:
    """Columns of trimmed text under normal names, with the user's overrides applied."""

    def __init__(self, file: File, grid: Grid, header: Row, is_unpivoted: bool = False) -> None:
        self.file, self.grid, self.is_unpivoted = file, grid, is_unpivoted
        self.overrides = file.overrides if is_unpivoted else _without_layers(file.overrides)
        self.sheet, self.delimiter, self.path = grid.sheet, grid.delimiter, grid.path
        self.header_line = header.line
        self.is_typed = grid.header_line is not None and not is_unpivoted  # no national style
        self.name = file.name + self._place(None)
        above = [row for row in grid.head if row.line < header.line and row.filled]
        self._below = [row for row in grid.head if row.line > header.line and row.filled]
        self._header = header_labels(header, above[-1] if above else None, self._below)
        self.units_line: int | None = None
        if self._below[1:] and grid.header_line is None and is_units(self._below[0].filled):
            self._after = self.units_line = self._below.pop(0).line
        else:
            self._after = header.line
        if len(self._header) > limits.COLUMNS and any(self._header[limits.COLUMNS :]):
            raise self.error(f"it has over the limit of {limits.COLUMNS:,} columns. Make it long.")
        self.title = [
            grid.preamble[row.line - 1].strip() if grid.preamble else " ".join(row.filled)
            for row in above
        ]
        self.remarks: list[Row] = []  # prose among and below the rows, known once they are read
        self.filled_down: list[str] = []  # columns whose empty cells repeat the one above
        self._row_count = 0
        self.labels: dict[str, str] = {}
        self.positions: dict[str, int] = {}
        self._name_columns()
        self._joined: dict[str, list[int]] = {}
        self.shadowed: dict[str, str] = {}  # the headings of columns that a constant displaces
        self._apply_names()

    @property
    def columns(self) -> list[str]:
        return list(self.labels)

    def find(self, role: str, *synonyms: str) -> str | None:
        """The column that goes by `role` or by another name for it."""
        names = (*SYNONYMS.get(role, (role,)), *synonyms)
        return next((name for name in names if name in self.labels), None)

    def has(self, *columns: str) -> bool:
        return all(column in self.labels for column in columns)

    def require(self, *roles: str) -> str:
        """Refuses the table unless it has a column for each role, and gives the last."""
        for role in roles:
            column = self.find(role)
            if column is None:
                message = f"it lacks the column {role!r}. Add it, or name the one that holds it."
                raise self.error(message, self.header_line, {"columns": {role: "<its heading>"}})
        return str(column)

    @functools.cached_property
    def sample(self) -> pa.Table:
        """The first rows."""
        return self._tidy(Block.of(self._below, len(self._header))._replace(uneven=[]), {})

    def distinct(self, column: str) -> list[str]:
        """The first different labels of a column, from more rows than the sample has."""
        return self.opening[column].drop_null().unique()[:_LABELS_KEPT].to_pylist()

    @functools.cached_property
    def opening(self) -> pa.Table:
        """The first batch of rows."""
        if len(self.grid.head) < SAMPLE_ROWS and not self.is_unpivoted:
            return self.sample
        try:
            return next(self.batches(), self.sample)
        except FileError:  # which is raised again if the table is read
            return self.sample

    def join(self, name: str, columns: Sequence[str]) -> None:
        """Adds a column that holds the labels of several."""
        self.labels[name] = " / ".join(self.labels[column] for column in columns)
        self.positions[name], *self._joined[name] = (self.positions[column] for column in columns)

    def batches(self) -> Iterator[pa.Table]:
        """Every row, with its line number in the column LINE. An empty cell is NULL."""
        self.remarks, count = [], 0
        above = dict.fromkeys(self.filled_down, _NULL)
        for block in self.grid.blocks(self._after, len(self._header)):
            batch = self._tidy(block, above)
            count += batch.num_rows
            if batch.num_rows:
                yield batch
        self.file.row_count += count - self._row_count
        self._row_count = count

    def note(self, check_name: str, message: str, severity: str = "info") -> None:
        self.file.note(check_name, message, severity)

    def lacks(self, what: str) -> None:
        """Records why the file, though recognised, cannot give rates."""
        self.file.lacking = what

    def error(
        self, message: str, line: int | None = None, config: Mapping[str, Any] | None = None
    ) -> FileError:
        return self.file.error(message, self._place(line), config)

    def _place(self, line: int | None) -> str:
        sheet = f", sheet {self.sheet!r}" if self.sheet else ""
        return sheet + (f", {'line' if self.delimiter else 'row'} {line}" if line else "")

    def _name_columns(self) -> None:
        for position, label in enumerate(self._header):
            if label or any(any(row.cells[position : position + 1]) for row in self._below):
                name = normal(label) or f"column_{position + 1}"
                name = f"{name}__{position + 1}" if name in self.labels else name
                self.labels[name], self.positions[name] = label, position

    @property
    def has_no_header(self) -> bool:
        """Whether the headings are a row like those below, with a date or what may be an id."""
        headings = [label.strip() for label in self._header]
        is_personal = any(map(_PERSONAL_CELL.search, headings)) or _are_mixed_numbers(headings)
        # A cross-table's corner is empty, and its headings may be dates or codes.
        is_prose = 2 * sum(len(row.filled) == 1 for row in self._below) > len(self._below)
        return bool(headings[0]) and is_personal and not is_prose and self._are_headings_like_data

    def quotable(self, headings: Iterable[str]) -> list[str]:
        """The headings that a message may show: in a file with none, they are its first person."""
        if any(map(is_numeric, self._header)) and self._are_headings_like_data:
            return []
        return [heading for heading in headings if heading and not _PERSONAL_CELL.search(heading)]

    @functools.cached_property
    def _are_headings_like_data(self) -> bool:
        headings = {at: label.strip() for at, label in enumerate(self._header) if label.strip()}
        below = Block.of(self._below, len(self._header)).columns
        shapes = {at: set(map(_shape, below[at].drop_null().to_pylist())) for at in headings}
        shapes = {at: known for at, known in shapes.items() if known - {_shape("")}}

        def is_like_data(cells: Sequence[str]) -> bool:
            pairs = ((cell.strip(), shapes[at]) for at, cell in enumerate(cells) if at in shapes)
            return all(cell and _shape(cell) in known for cell, known in pairs)

        # A cross-table's headings may stand above the row that was taken for them.
        above = (row for row in self.grid.head if row.line < self.header_line)
        wide = [row.cells for row in above if 2 * len(row.filled) > len(headings)]
        return all(map(is_like_data, [self._header, *wide]))

    def column(self, given: str, setting: str) -> str:
        """The column that the user's `setting` names."""
        written = (name for name, label in self.labels.items() if label == given)
        name = next(written, None) or self.find(normal(given))
        if name is None:
            if self.has_no_header:
                raise self.error(NO_HEADER)
            shown = self.quotable(self.labels.values())
            advice = suggest(given, shown) if shown else "Check that it has a row of headings."
            raise self.error(f"it has no column {given!r}, which `{setting}` names. {advice}")
        return name

    def _apply_names(self) -> None:
        """Renames the columns that the user names, and adds their constants."""
        chosen = {
            role: [self.column(label, "columns") for label in texts(given)]
            for role, given in self.overrides.columns.items()
            if role not in MEASURES or len(texts(given)) == 1
        }
        before = {name: (self.labels[name], self.positions[name]) for name in self.labels}
        for name in {*(name for names in chosen.values() for name in names), *chosen}:
            self.labels.pop(name, None)
            self.positions.pop(name, None)
        for role, names in chosen.items():
            self.labels[role], self.positions[role] = before[names[0]]
            self._joined[role] = [before[name][1] for name in names[1:]]
        for role in self.overrides.constants:
            if role in self.positions:
                self.shadowed[role] = self.labels[role]
            self.labels[role] = role
            self.positions.pop(role, None)

    def _tidy(self, block: Block, above: dict[str, pa.Scalar]) -> pa.Table:
        """`above` carries, from block to block, the last label of each column filled down."""
        cells = [pc.utf8_trim_whitespace(column) for column in block.columns]
        kept = self._data_rows(block, cells)
        columns = {}
        for name, position in self.positions.items():
            parts = [cells[at] for at in (position, *self._joined.get(name, ()))]
            column = pc.binary_join_element_wise(*parts, " / ") if parts[1:] else parts[0]
            columns[name] = pc.if_else(pc.equal(column, ""), _NULL, column)
        for name in above if kept.any() else ():
            labels = pc.fill_null_forward(pc.if_else(kept, columns[name], _NULL))
            columns[name] = pc.coalesce(labels, above[name])
            above[name] = columns[name][-1]
        for role, value in self.overrides.constants.items():
            columns[role] = pa.repeat(str(value), len(kept))
        for given, wanted in self.overrides.where.items():
            column = self._filtered_cells(columns, given)
            kept &= np.asarray(pc.is_in(column, pa.array(texts(wanted), pa.string())))
        for given, codes in self.overrides.codes.items():
            name = self.column(given, "codes")
            columns[name] = _recoded(columns[name], codes)
        batch = pa.table({**columns, LINE: pa.array(block.lines, pa.int32())})
        return batch if kept.all() else batch.filter(kept)

    def _filtered_cells(self, columns: Mapping[str, Any], given: str) -> Any:
        """The column that `where` names, which may be one of several packed as unit,sex,geo."""
        for name, label in self.labels.items():
            packed = label.partition("\\")[0].split(",")
            if packed[1:] and given in packed:
                part = f"^(?:[^,]*,){{{packed.index(given)}}}([^,]*).*"
                return pc.replace_substring_regex(columns[name], part, r"\1")
        return columns[self.column(given, "where")]

    def _data_rows(self, block: Block, cells: list[Any]) -> np.ndarray:
        """Marks the rows that are not empty, prose, or the header once more."""
        width = len(self.positions)
        for row in block.uneven:
            self._check_length(row)
        filled = sum(np.asarray(pc.not_equal(column, "")).astype(np.int16) for column in cells)
        kept = np.asarray(filled > 0)
        if self.grid.header_line is not None:
            return kept
        first = min(self.positions.values(), default=0)
        has_words = np.asarray(pc.match_substring_regex(cells[first], r"\pL.* |^\W*$|:$"))
        doubtful = (filled <= 1 + (width > 4)) | (has_words & (filled <= max(2, width // 2)))
        doubtful |= np.asarray(pc.match_substring_regex(cells[first], REMARK))
        last = max(self.positions.values(), default=0)
        doubtful |= np.asarray(pc.equal(cells[last], self._header[last] or "\n"))
        rows = np.flatnonzero(doubtful & kept)
        taken = zip(*(column.take(rows).to_pylist() for column in cells), strict=True)
        for at, row_cells in zip(rows, taken, strict=True):
            kept[at] = not self._is_aside(Row(int(block.lines[at]), list(row_cells)), width)
        return kept

    def _check_length(self, row: Row) -> None:
        """A row with a cell too many or too few would have its values in the wrong columns."""
        if len(row.cells) > len(self._header):
            is_sound = self._is_aside(row, len(self.positions))
            remedy = f"Put quotes around any value that holds {self.delimiter!r}."
        else:
            is_prose = len(row.filled) == 1 or is_remark(row.filled, len(self.positions))
            is_sound = is_prose or not self._has_full_rows or row.filled[0].lower() == "total"
            remedy = "Add the missing value or, if the file is truncated, copy it again."
        if not is_sound:
            count = f"it has {len(row.cells)} cells under a header of {len(self._header)}."
            raise self.error(f"{count} {remedy}", row.line)

    @functools.cached_property
    def _has_full_rows(self) -> bool:
        """False where the writer leaves off the empty cells at the end of a row."""
        lengths = [len(row.cells) for row in self._below if len(row.filled) > 1]
        short = sum(length < len(self._header) for length in lengths)
        return short <= max(1, len(lengths) // 20)

    def _is_aside(self, row: Row, width: int) -> bool:
        if row.filled == [label for label in self._header if label]:
            return True
        runs_on = len(row.filled) == 1 and self.remarks and self.remarks[-1].line >= row.line - 5
        if not (runs_on or is_remark(row.filled, width)):
            return False
        if len(self.remarks) < _REMARKS_KEPT:
            self.remarks.append(row)
        return True


def _without_layers(given: Overrides) -> Overrides:
    """What the user says of a cross-table's layers cannot apply until it is made long."""

    def is_layer(value: Any) -> bool:
        return any(re.fullmatch(rf"(?i){LAYER}[ _]\d+", text) for text in texts(value))

    return replace(
        given,
        columns={role: name for role, name in given.columns.items() if not is_layer(name)},
        where={name: kept for name, kept in given.where.items() if not is_layer(name)},
        codes={name: codes for name, codes in given.codes.items() if not is_layer(name)},
    )


def _recoded(column: Any, codes: Mapping[str, Any]) -> Any:
    found = pc.index_in(column, pa.array(list(codes), pa.string()))
    meanings = [None if meaning is None else str(meaning) for meaning in codes.values()]
    return pc.if_else(pc.is_valid(found), pa.array(meanings, pa.string()).take(found), column)


def by_file(tables: Iterable[Table]) -> list[list[Table]]:
    """The tables, with the sheets of each workbook together."""
    return [list(sheets) for _, sheets in itertools.groupby(tables, lambda table: table.file)]


def tables_of(file: File) -> list[Table]:
    """The tables in a file. Sheets that lack a column the user names are passed over."""
    tables, errors = [], []
    for grid in grids(file):
        line = file.overrides.header_line if grid.header_line is None else grid.header_line
        named = (row for row in grid.head if row.line == line and row.filled)
        header = header_of(grid.head) if line is None else next(named, None)
        try:
            if header is not None:
                tables.append(Table(file, grid, header))
        except FileError as error:
            errors.append(error)
    if errors and not tables:
        raise errors[0]
    return tables


def _are_mixed_numbers(cells: Sequence[str]) -> bool:
    """Whether the numbers in a row are in no order, and too unlike to be all years or ages."""
    texts = [cell for cell in cells if re.fullmatch(r"\d+(\.\d+)?", cell)]
    numbers = list(map(float, texts))
    is_ordered = numbers == sorted(numbers)
    return not is_ordered and len({len(text) for text in texts}) > 1 and max(numbers) > 1000


def _shape(cell: str) -> tuple[bool, bool, bool]:
    """Whether a cell has letters, digits and a date."""
    return any(map(str.isalpha, cell)), any(map(str.isdigit, cell)), bool(_DATE.search(cell))
