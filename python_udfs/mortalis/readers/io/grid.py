"""Rows of text cells, as any container gives them, and the search for their header."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mortalis.readers.io.files import File
from mortalis.readers.parsing.vocabulary import KNOWN, normal

SAMPLE_ROWS = 200
_LONGEST_LABEL = 40
REMARK = (
    r"(?i)^(#|\*|©|---|\(?[0-9a-z]\) |\[[0-9a-z]\] |(data )?(sources?|notes?|footnotes?|fontes?"
    r"|notas?|fuente|quelle|copyright|generated|exported|downloaded|last updated?)\b)"
)
_NUMERIC = re.compile(r"\s*[-+]?[0-9][0-9.,/: '\u00a0\u202f-]*(e[-+]?[0-9]+)?\s*", re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Block(NamedTuple):
    """Consecutive rows as columns of text; `uneven` holds those of another length."""

    lines: np.ndarray
    columns: Sequence[pa.Array | pa.ChunkedArray]
    uneven: list[Row]

    @classmethod
    def of(cls, rows: Iterable[Row], width: int) -> "Block":
        rows = [row for row in rows if any(row.cells)]
        fitting = [row for row in rows if not any(row.cells[width:])]
        uneven = [row for row in rows if len(row.cells) < width or any(row.cells[width:])]
        columns = [
            pa.array([row.cells[at] if at < len(row.cells) else "" for row in fitting], pa.string())
            for at in range(width)
        ]
        return cls(np.array([row.line for row in fitting], dtype=int), columns, uneven)


@dataclass(frozen=True)
class Grid:
    """A text file, a sheet or a Parquet file."""

    head: list[Row]
    blocks: Callable[[int, int], Iterator[Block]]  # the rows after a line, at a width
    preamble: Sequence[str] = ()  # the first lines of a text file, uncut
    delimiter: str | None = None
    sheet: str | None = None
    path: Path | None = None
    header_line: int | None = None  # where the container itself names the columns


@dataclass(frozen=True)
class Container:
    """A further way to store tables. A module of the readers offers one as CONTAINER."""

    name: str
    recognise: Callable[[File, bytes], bool]  # is given the first 1,024 unpacked bytes
    grids: Callable[[File], list[Grid]]


def is_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


def is_remark(filled: Sequence[str], width: int) -> bool:
    """Whether a row with these cells is prose, in a table of `width` columns."""
    numbers = sum(map(is_numeric, filled))
    is_footnote = len(filled[-1]) > _LONGEST_LABEL or "footnote" in filled[-1].lower()
    if len(filled) == 2 and width > 4 and is_footnote:
        return True
    if is_numeric(filled[0]):
        return False
    is_legend = filled[0].endswith(":") or not any(map(str.isalnum, filled[0]))
    if is_legend and len(filled) <= 2 < width and (numbers == 0 or len(filled[0]) > 1):
        return True
    if re.match(REMARK, filled[0]):
        return numbers == 0 or (numbers < 3 and len(filled) != width)
    return len(filled) == 1 or (
        numbers == 0 and len(filled) <= max(2, width // 2) < width and " " in filled[0]
    )


def is_units(filled: Sequence[str]) -> bool:
    """Whether a row gives the columns' units, such as (years)."""
    return all(re.fullmatch(r"[(\[][^0-9]*[)\]]|-|%|[a-z]+ ?[a-z]*", cell) for cell in filled)


def header_of(rows: Sequence[Row]) -> Row | None:
    """The row with the most known column names, or else the first that is as wide as the data."""
    rows = [row for row in rows if len(row.filled) > 1]
    widths = Counter(len(row.filled) for row in rows if any(map(is_numeric, row.filled)))
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    widest = max((len(row.cells) for row in rows if len(row.filled) == usual), default=math.inf)
    wide = [row for row in rows[:60] if len(row.filled) >= 0.6 * usual]

    def known(row: Row) -> int:
        names = {normal(cell) for cell in row.filled}
        excess = max(0, len(row.filled) - widest)
        return len(names & KNOWN) + 2 * (names >= {"female", "male"}) - int(excess)

    def numbers(row: Row) -> int:
        return sum(map(is_numeric, row.filled))

    best = max(wide, key=lambda row: (known(row), len(row.filled)), default=None)
    if best is None or known(best) > 1:
        return best
    for row, below in zip(wide, [*wide[1:], None], strict=True):
        is_title = below is not None and (
            (len(row.filled) < len(below.filled) - 1 and not known(row))
            or (len(row.cells) < len(below.cells) and not below.cells[0])
            or (not numbers(below) and 2 * numbers(row) < len(row.filled))
        )
        if not is_title:
            return row
    return None


def header_labels(header: Row, above: Row | None, below: Sequence[Row]) -> list[str]:
    """A label for each column. Repeated labels are told apart by merged cells above them."""
    labels = list(header.cells)
    lengths = Counter(len(row.cells) for row in below if any(map(is_numeric, row.filled)))
    usual = max(lengths, key=lambda length: lengths[length], default=0)
    if usual == len(labels) + 1 and any(row.cells[usual - 1 : usual] > [""] for row in below):
        rows = [row for row in below if len(row.cells) == usual]
        if len({row.cells[0] for row in rows}) == len(rows):
            labels.insert(0, "")  # R writes no heading over its row names
    labels += [""] * (
        usual - len(labels) if all(not any(r.cells[len(labels) :]) for r in below) else 0
    )
    repeated = {label for label, count in Counter(header.filled).items() if count > 1}
    if above is not None and len(above.filled) > 1 and (repeated or not labels[0]):
        group = ""
        for at, top in enumerate([*above.cells, *[""] * len(labels)][: len(labels)]):
            group = top or group
            labels[at] = f"{group} {labels[at]}" if labels[at] in repeated else labels[at] or top
    return [label.strip() for label in labels]
