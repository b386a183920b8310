"""Eurostat's workbooks, from the Data Browser and from the Data Explorer before it.

A sheet holds blocks. Lines of a name and a value fix some dimensions for a block; its headings lay
others across, and its first columns the rest. All blocks become one long table.
"""

import re
from collections.abc import Iterator, Sequence

import pyarrow as pa

from mortalis.readers.formats.decoded import decoded_table
from mortalis.readers.io.containers import grids
from mortalis.readers.io.grid import Grid
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import normal

_DATASET = re.compile(r"\[((?:demo|hlth)_[a-z0-9_]+)[^\]]*\]|\[ESTAT\]")
_CODE = re.compile(r"([A-Z][A-Z0-9_]+)(?: ?\((?:L|Labels|Codes)\))?")
_NAMES = {
    "freq": "time_frequency",
    "unit": "unit_of_measure",
    "age": "age_class",
    "agedef": "age_definition",
    "geo": "geopolitical",
    "icd10": "international_statistical",
    "resid": "place_of_residence",
}
_NO_DIMENSION = re.compile(r"dataset|last_update|extracted|source|data_extracted|special|available")

Cell = dict[str, str]  # the label of each dimension, and the value


def is_sheet(table: Table) -> bool:
    text = " ".join([*table.title, *table.labels.values()])
    return table.sheet is not None and not table.is_typed and bool(_DATASET.search(text))


def long_table(sheets: Sequence[Table]) -> Table:
    """The cells of a workbook's sheets, with its data set's code in the column dataflow."""
    names = {table.sheet for table in sheets}
    cells = [
        c for grid in grids(sheets[0].file) if grid.sheet in names for c in _cells(_rows(grid))
    ]
    if not cells:
        raise sheets[0].error("it has no block of Eurostat's numbers. Download it again.")
    text = " ".join(line for table in sheets for line in [*table.title, *table.labels.values()])
    dataset = next(filter(None, _DATASET.findall(text)), "")
    columns = dict.fromkeys(name for cell in cells for name in cell)
    rows = {name: [cell.get(name, "") for cell in cells] for name in columns}
    long = pa.table({"dataflow": [dataset] * len(cells), **rows})
    return decoded_table(sheets[0], long, [], header_line=None)


def _rows(grid: Grid) -> list[list[str]]:
    width = max((len(row.cells) for row in grid.head), default=0)
    blocks = ([column.to_pylist() for column in block.columns] for block in grid.blocks(0, width))
    return [list(row) for columns in blocks for row in zip(*columns, strict=True)]


def _dimension(name: str) -> str:
    """'AGE (Labels)', 'Age class' and 'Age class [AGE]' are all age."""
    if coded := _CODE.fullmatch(name) or re.search(r"\[([A-Z0-9_]+)\]$", name):
        return coded[1].lower()
    known = (code for code, words in _NAMES.items() if normal(name).startswith(words))
    return next(known, normal(name))


def _cells(rows: Sequence[list[str]]) -> Iterator[Cell]:
    fixed: Cell = {}
    above: list[list[str]] = []  # the rows since the last empty one
    down: list[str] = []
    across: dict[int, Cell] = {}
    for row in rows:
        filled = [cell for cell in row if cell]
        if not filled:
            for name, value in (pair for line in above if len(pair := [*filter(None, line)]) == 2):
                if not _NO_DIMENSION.match(normal(name)) and len(name) > 2:
                    fixed[_dimension(name)] = re.sub(r" \[[\w-]+\]$", "", value)
            above, down = [], []
        elif down:
            keys = fixed | dict(zip(down, row, strict=False))
            yield from (keys | own | {"value": row[at]} for at, own in across.items())
        elif heading := _heading(row, above):
            (down, across), above = heading, []
        else:
            above.append(row)


def _heading(
    row: list[str], above: Sequence[list[str]]
) -> tuple[list[str], dict[int, Cell]] | None:
    """The dimensions down the side, and the labels of each column, if `row` ends the headings."""
    parts = [cell.partition("/") for cell in row]
    corner = next(
        (at for at, part in enumerate(parts) if all(map(_CODE.fullmatch, part[::2]))), None
    )
    if corner is not None:  # GEO/TIME
        down, above = [*row[:corner], parts[corner][0]], [[parts[corner][2], *row[1:]]]
    elif above and all(_CODE.fullmatch(cell) for cell in row if cell) and row[0]:
        down = [cell for cell in row if cell]
        above = [line for line in above if _CODE.fullmatch(line[0])]
    else:
        return None
    across: dict[int, Cell] = {}
    labels: Cell = {}
    for at in range(len(down), len(row) if above else 0):
        labels |= {_dimension(line[0]): line[at] for line in above if line[at]}
        if above[-1][at] and not above[-1][at].startswith("Flag"):  # flags stand beside values
            across[at] = dict(labels)
    return (list(map(_dimension, down)), across) if across else None
