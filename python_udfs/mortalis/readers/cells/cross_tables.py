"""Makes a cross-table long: a column for each of its keys, and one of numbers.

The *stub* is the columns of labels at the left, the *layers* are the rows of headings, and a
*section* is a label on a row of its own that holds for the rows below it.
"""

import functools
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa

from mortalis.readers import limits
from mortalis.readers.cells import layers, stubs
from mortalis.readers.cells.headings import names_of
from mortalis.readers.cells.layout import KEY_ROLES
from mortalis.readers.cells.roles import role_of
from mortalis.readers.io.grid import SAMPLE_ROWS, Block, Grid, Row, is_remark
from mortalis.readers.io.tables import LAYER, Table
from mortalis.readers.io.text import SPACES
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.numbers import MISSING, SMALL_COUNT
from mortalis.readers.parsing.periods import period_of
from mortalis.readers.parsing.vocabulary import SYNONYMS, normal
from mortalis.readers.parsing.words import mentions

_NUMBER = re.compile(r"[-+−]?\d[\d.,'’ \u00a0\u202f\u2009]*(e[-+]?\d+)?", re.I)
_MARKS = frozenset(MISSING) - {""}
_KEY_NAMES = {name for role in KEY_ROLES for name in SYNONYMS[role]} - {"population", "x"}
_MOST_LAYERS = 8
_LONGEST_FIGURE = 12  # characters; a longer text among the numbers is a note


@dataclass(frozen=True)
class Shape:
    """Where the parts of a cross-table stand."""

    headings: list[Row]
    stub: list[str]  # the heading of each of its columns, which may be empty
    values: list[int]  # the columns of numbers
    first_line: int  # after the headings
    has_sections: bool
    has_blocks: bool  # a label of the stub stands once for several rows
    has_heads: bool  # labels stand among the ages, each above its own

    @property
    def layers(self) -> list[layers.Layer]:
        rows = [[_cell(row, at) for at in self.values] for row in self.headings]
        starts = [0, *(at + 1 for at in self.values)]
        for row, layer in zip(self.headings[:-1], rows, strict=False):
            if not any(layer):  # tables side by side, each with its label above its own stub
                for at, (start, end) in enumerate(zip(starts, self.values, strict=False)):
                    layer[at] = " ".join(filter(None, row.cells[start:end]))
        for upper, lower in pairwise(rows):
            _lower_total(upper, lower)
        return layers.spread(rows)

    def hides_keys_from(self, table: Table) -> bool:
        """Whether it has labels that a plain table's one row of headings would miss."""
        for row, layer in zip(self.headings, self.layers, strict=True):
            is_units = row.line == table.units_line and not labels.sexes_named(" ".join(layer))
            if row.line != table.header_line and not is_units and len(set(layer)) > 1:
                return True
        return self.has_sections or self.has_heads


def _lower_total(upper: layers.Layer, lower: layers.Layer) -> None:
    """In 'All ages | Age' above the ages, the first is one of them, and the second their name."""
    totals = [
        at
        for at, cell in enumerate(upper)
        if labels.is_total(cell) and (not lower[at] or _is_key_name(lower[at]))
    ]
    names = [cell for at, cell in enumerate(upper) if cell and at not in totals]
    if totals and names and all(map(_is_key_name, names)):
        for at in totals:
            lower[at] = upper[at]
        upper[:] = names[:1] * len(upper)


def _cell(row: Row, at: int) -> str:
    return row.cells[at] if at < len(row.cells) else ""


@functools.lru_cache(maxsize=4096)
def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) and not re.fullmatch(r"\d\d?\.\d\d?\.\d{4}", cell)


@functools.lru_cache(maxsize=4096)
def _is_figure(cell: str) -> bool:
    return _is_number(cell) or cell.lower() in _MARKS


def _end(row: Row) -> int:
    return next((at for at in range(len(row.cells), 0, -1) if _is_figure(row.cells[at - 1])), 0)


def _is_key_label(cell: str) -> bool:
    is_key = ages.age_of(cell) or period_of(cell) or labels.sexes_named(cell)
    return bool(cell and is_key) and not labels.is_total(cell) and not labels.is_unknown(cell)


def _is_heading(row: Row) -> bool:
    """Whether its numbers are years, or ages in order, with no age, year or sex before them."""
    numbers = [cell for cell in row.cells[1:] if _is_number(cell)]
    if not numbers:
        return not (_is_key_label(row.cells[0]) and any(map(_is_figure, row.cells[1:])))
    stub = row.cells[: row.cells.index(numbers[0], 1)]
    if any(map(_is_key_label, stub)):
        return False
    rest = [cell for cell in row.cells[len(stub) :] if cell]
    if all(re.fullmatch(r"(1[5-9]|2[01])\d\d(\.[01]\d)?", cell) for cell in numbers):
        return True
    whole = [int(cell) for cell in numbers if re.fullmatch("[0-9]{1,3}", cell)]
    steps = Counter(later - age for age, later in pairwise(whole))
    is_ages = len(numbers) < len(rest) or steps[1] + steps[5] > max(1, len(whole) / 2)
    is_labels = sum(not ages.age_of(cell) for cell in set(rest)) <= 1
    return (
        len(whole) == len(numbers) and is_ages and is_labels and not any(c in _MARKS for c in rest)
    )


def shape_of(table: Table) -> Shape | None:
    """None unless its first rows show headings above a block of numbers."""
    rows = [row for row in table.grid.head if row.filled]
    ends = Counter(_end(row) for row in rows if len(row.filled) > 1 and _end(row) > 1)
    if table.grid.header_line is not None or not ends:
        return None
    width = max(ends, key=lambda end: (ends[end], end))
    wide = (row for row in rows if len(row.filled) > 1 and 2 * _end(row) > width)
    first = next((row for row in wide if not _is_heading(row)), None)
    if first is None:
        return None
    body = [row for row in rows if row.line >= first.line and len(row.filled) > 1 and _end(row) > 1]
    width = max(map(_end, body))
    above = [row for row in rows if row.line < first.line]
    stub = _stub_width(body, _headings(above, 1, width, table), width)
    headings = _headings(above, stub, width, table)
    values = [at for at in range(stub, width) if _holds_figures(body, at)]
    headings = [row for row in headings if values and any(row.cells[values[0] : values[-1] + 1])]
    if not headings or not any(_cell(headings[-1], at) for at in values):
        return None
    below = [row for row in above if row.line > headings[-1].line]
    named = [row for row in below if len(row.filled) > 1 or _is_key_name(row.filled[0])]
    first_line = (named or headings)[-1].line + 1
    names = [
        next(filter(None, (_cell(row, at) for row in [*named, *headings[::-1]])), "")
        for at in range(stub)
    ]
    sections = [
        row
        for row, then in pairwise(rows)
        if row.line >= first_line and len(row.filled) == 1 and then in body[:SAMPLE_ROWS]
    ]
    is_opened = bool(sections) and sections[0].line < first.line
    has_sections = is_opened and (len(sections) > 1 or _kind(sections[0].filled[0]) != "other")
    is_stacked = sum(row.filled == headings[-1].filled for row in rows) > 1
    has_sections = has_sections or (
        is_stacked
        and any(_section(row, {}) for row in rows if row.line > first.line)
        and rows[0].line < headings[0].line
    )
    has_blocks = any(
        (_cell(first, at) or (is_opened and _cell(sections[0], at))) and not _cell(row, at)
        for row in body
        for at in range(stub - 1)
    )
    return Shape(
        headings, names, values, first_line, has_sections, has_blocks, _has_heads(body, stub)
    )


def _has_heads(body: Sequence[Row], stub: int) -> bool:
    """Whether its first age recurs, each time below another label that is no age."""
    cells = [_cell(row, stub - 1) for row in body]
    heads = [cell for cell, below in pairwise(cells) if below == cells[1]]
    is_age = len(heads) > 1 and ages.age_of(cells[1]) and not labels.is_total(cells[1])
    return bool(is_age) and heads[1] != heads[0] and not ages.age_of(heads[1])


def _is_key_name(heading: str) -> bool:
    return not _KEY_NAMES.isdisjoint(names_of(heading)) or normal(heading).endswith("code")


def _headings(above: Sequence[Row], stub: int, width: int, table: Table) -> list[Row]:
    """The last run of rows with cells beyond the stub."""
    found: list[Row] = []
    for row in reversed(above):
        is_section = (
            not found and len(row.filled) == 1 and len(above) > 1 and _kind(row.filled[0]) == "sex"
        )
        has_headings = any(row.cells[stub:]) and not is_section
        is_cut_title = table.delimiter and row.cells[0] and len(row.cells) < width
        if found and (not has_headings or is_cut_title or row.line + 1 < found[0].line):
            break
        if has_headings:
            found.insert(0, row)
    return found[-1 if table.delimiter == SPACES else -_MOST_LAYERS :]


def _holds_figures(body: Sequence[Row], at: int) -> bool:
    cells = [cell for row in body if (cell := _cell(row, at))]
    figures = sum(_is_figure(cell) or bool(re.match(SMALL_COUNT, cell)) for cell in cells)
    return 2 * figures > len(cells)


def _stub_width(body: Sequence[Row], headings: Sequence[Row], width: int) -> int:
    def is_words(at: int) -> bool:
        cells = [cell for row in body if (cell := _cell(row, at))]
        return not _holds_figures(body, at) and any(len(cell) > 2 for cell in cells)

    for at in range(1, width):
        above = [cell for row in headings if (cell := _cell(row, at))]
        is_code = at + 2 < width and is_words(at + 1)
        # 'Age group' may stand above the first of the ages that it names.
        is_named = any(map(_is_key_name, above)) and not any(
            _is_key_label(cell) or labels.is_total(cell) for cell in above
        )
        if _holds_figures(body, at) and above and not (is_code or is_named):
            return at
    return width


def _kind(label: str) -> str:
    if period_of(label):
        return "year"
    return "sex" if labels.sex_word(label) else "other"


def unpivoted(table: Table, shape: Shape) -> Table | None:
    """The long table, with a heading that all columns share moved to its title."""
    lines, stub, figures = _body(table, shape)
    if not lines:
        return None
    split = [part for layer in shape.layers for part in layers.split(layer)]
    is_key = [len(set(layer)) > 1 or _is_key_label(layer[0]) for layer in split]
    across = [layer for layer, keeps in zip(split, is_key, strict=True) if keeps]
    if len(shape.headings) == 1 and not all(_is_telling(layer, figures) for layer in across):
        return None
    count, repeats = len(lines), len(shape.values)
    rows, places = np.repeat(np.arange(count), repeats), np.tile(np.arange(repeats), count)
    columns = [
        *(pa.array(column, pa.string()).take(rows) for column in stub),
        *(pa.array(layer, pa.string()).take(places) for layer in across),
        pa.array([cell for row in figures for cell in row], pa.string()),
    ]
    names = [name or f"Column {at + 1}" for at, name in enumerate(shape.stub)]
    names += [f"{LAYER} {at + 1}" for at in range(len(columns) - len(names) - 1)]
    block = Block(np.array(lines)[rows], columns, [])
    # The first rows show every heading, and labels from all over the stub.
    shown = np.unique(
        np.r_[: min(repeats, len(rows)), np.linspace(0, len(rows) - 1, SAMPLE_ROWS)].astype(int)
    )
    cells = zip(*(column.take(shown).to_pylist() for column in columns), strict=True)
    header = Row(shape.headings[-1].line, [*names, "value"])
    head = [Row(int(block.lines[at]), list(row)) for at, row in zip(shown, cells, strict=True)]
    grid = Grid(
        [header, *head],
        lambda after, width: iter([block]),
        delimiter=table.delimiter,
        sheet=table.sheet,
        header_line=header.line,
    )
    long = Table(table.file, grid, header, is_unpivoted=True)
    shared = [layer[0] for layer, keeps in zip(split, is_key, strict=True) if not keeps]
    title = [row for row in table.grid.head if row.line < shape.headings[0].line and row.filled]
    long.title = [*shared, *(" ".join(row.filled) for row in title)]
    return long


def _is_telling(layer: layers.Layer, figures: Sequence[Sequence[str]]) -> bool:
    """Whether one row of headings is labels of a key, and not the names of unlike things."""
    distinct = list(dict.fromkeys(layer))
    if role_of(distinct) or any(map(labels.is_total, distinct)) or len(distinct) < len(layer):
        return True
    sums = [
        sum(int(re.sub(r"\D", "", cell)[:15] or 0) for cell in column if _is_number(cell))
        for column in zip(*figures, strict=True)
    ]
    return len(sums) > 2 and abs(2 * max(sums) - sum(sums)) < 0.01 * max(sums)


def _rows(table: Table, shape: Shape) -> Iterator[Row]:
    width, cells = max(len(row.cells) for row in table.grid.head), 0
    for block in table.grid.blocks(shape.first_line - 1, width):
        cells += len(block.lines) * width
        if cells > limits.CROSS_TABLE_CELLS:
            raise table.error(
                f"it is a cross-table of more than the limit of {limits.CROSS_TABLE_CELLS:,} "
                "cells. Export it as a long table, or in parts."
            )
        rows = zip(*(column.to_pylist() for column in block.columns), strict=True)
        uneven = {row.line for row in block.uneven}
        even = [
            Row(line, [cell.strip() for cell in row])
            for line, row in zip(block.lines.tolist(), rows, strict=True)
            if line not in uneven
        ]
        ordered = sorted([*even, *block.uneven], key=lambda row: row.line)
        yield from (row for row in ordered if row.filled)


def _body(table: Table, shape: Shape) -> tuple[list[int], list[list[str]], list[list[str]]]:
    """The line of each row of numbers; the columns of its labels and sections; its numbers."""
    lines: list[int] = []
    labelled, figures, opened = [], [], []
    width, end = len(shape.stub), shape.values[-1] + 1
    sections, opening = _first_sections(table, shape), None
    headings = [row.filled for row in shape.headings]
    captions = {cell for cell in shape.headings[0].cells[width:] if not _is_figure(cell)}
    first_rows = [row for row in table.grid.head if row.line >= shape.first_line]
    short = sum(len(row.cells) < end for row in first_rows if _end(row) > width)
    for row in _rows(table, shape):
        numbers = [_cell(row, at) for at in shape.values]
        stub = [_cell(row, at) for at in range(width)]
        if any(numbers) and captions >= {*filter(None, numbers)} and _sex_in_corner(row, width):
            sections["sex"] = _sex_in_corner(row, width)
        elif row.filled in headings:
            continue
        elif section := _section(row, sections):
            sections.update([section])
            opening = opening if lines else (row.cells.index(section[1]), section[1])
        elif len(row.filled) > 1 and _is_data(row, stub, numbers):
            # A writer leaves off the empty cells at the end of many rows, or of none.
            if (len(row.cells) < end and short <= 1) or any(map(_is_number, row.cells[end:])):
                remedy = "Mend the line or, if the file is truncated, copy it again."
                raise table.error(f"its cells do not fit the headings. {remedy}", row.line)
            lines.append(row.line)
            labelled.append(stub)
            figures.append(numbers)
            opened.append(dict(sections))
    if not lines:
        return [], [], []
    columns = stubs.columns_of(labelled, opening)
    if opening and opening[0] < width and columns[opening[0]][0] == opening[1]:
        opened[0].pop(_kind(opening[1]), None)  # it is the first block's label
    kinds = [kind for kind in opened[-1] if kind in opened[0] or kind == "sex"]
    by_section = [[own.get(kind, "Total") for own in opened] for kind in kinds]
    above = {
        row.filled[-1] for row in table.grid.head if row.filled and row.line < shape.first_line
    }
    by_section = [column for column in by_section if not set(column) <= above]  # a mere title
    heads = stubs.heads_of_ages(columns[-1])
    outer = (part for column in [*by_section, *filter(None, [heads])] for part in _by_sex(column))
    return lines, [*columns, *outer], figures


def _first_sections(table: Table, shape: Shape) -> dict[str, str]:
    """What the lines above the headings say, for tables one below another."""
    sections: dict[str, str] = {}
    for row in (row for row in table.grid.head if row.line < shape.headings[0].line):
        if row.filled and (section := _section(row, sections)):
            sections.update([section])
    if len(shape.headings) > 1 and (sex := _sex_in_corner(shape.headings[0], len(shape.stub))):
        sections["sex"] = sex
    return sections


def _sex_in_corner(heading: Row, width: int) -> str:
    corner = [cell for cell in heading.cells[:width] if cell]
    is_alone = len(corner) == 1 and not labels.sexes_named(" ".join(heading.cells[width:]))
    return corner[0] if is_alone and _kind(corner[0]) == "sex" else ""


def _by_sex(column: list[str]) -> list[list[str]]:
    """Two columns for labels such as 'Deaths of men', or one if they differ in nothing else."""
    distinct = list(dict.fromkeys(column))
    if all(map(labels.sex_word, distinct)) or not any(map(labels.sexes_named, distinct)):
        return [column]
    parts = [dict(zip(distinct, part, strict=True)) for part in layers.split(distinct)]
    return [[part[cell] for cell in column] for part in parts if len(set(part.values())) > 1]


def _is_data(row: Row, stub: Sequence[str], numbers: Sequence[str]) -> bool:
    """A row with a faulty number is data too, so that the fault is reported."""
    if any(map(_is_figure, numbers)):
        return any(map(_is_key_label, stub)) or not is_remark(row.filled, len(stub) + len(numbers))
    return any(map(_is_key_label, stub)) and all(len(cell) < _LONGEST_FIGURE for cell in numbers)


def _section(row: Row, sections: Mapping[str, str]) -> tuple[str, str] | None:
    """The kind and the label of the section that a row opens, as 'Males' or 'Sex: | Males' do."""
    first, *others = row.filled
    if len(others) == 1 and first.endswith(":") and len(first) > 1:
        return first, others[0]
    is_total = labels.is_total(first)
    if mentions(first, "continued"):
        return None
    if (
        others
        or (_is_figure(first) and not period_of(first))
        or (ages.age_of(first) and not is_total)
    ):
        return None
    # A total stands among the sexes, unless only sections of another kind have begun.
    is_other = is_total and sections.get("other") and "sex" not in sections
    return "other" if is_other else _kind(first), first
