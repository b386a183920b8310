"""Fits a query's rows to a terminal: numbers are rounded, text wraps, and no column is hidden."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from mortalis.cli.wording import counted

MOST_ROWS = 60
_DIGITS = 4  # significant, in the largest number of a column
_MOST_DECIMALS = 6
_PROSE = 40  # a column with longer text wraps
_GAP = 2
_KEYS = ("population", "sex", "subgroup", "cause", "model", "year", "age")


@dataclass(frozen=True)
class _Column:
    name: str
    cells: list[str]
    is_number: bool

    @property
    def width(self) -> int:
        return max(map(cell_len, [self.name, *self.cells]))

    @property
    def is_prose(self) -> bool:
        return self.width > _PROSE


def show(names: Sequence[str], rows: Sequence[Sequence[Any]], total: int, console: Console) -> None:
    """Prints the first `rows` of a result that has `total`."""
    columns = [_column(name, [row[at] for row in rows]) for at, name in enumerate(names)]
    for part in _layout(columns, console.width):
        console.print(part)
    more = f"; the first {len(rows)} are shown. --format csv gives all" if total > len(rows) else ""
    console.print(Text(f"{counted(total, 'row')}{more}", "dim"))


def _layout(columns: list[_Column], width: int) -> Iterator[RenderableType]:
    if not columns[0].cells:
        yield Text(", ".join(column.name for column in columns), "bold")
        return
    if _least_width(columns) > width and len(columns[0].cells) == 1:
        names = _Column("column", [column.name for column in columns], False)
        yield _table([names, _Column("value", [column.cells[0] for column in columns], False)])
        return
    if _least_width(columns) > width:  # what every row shares is said once
        same = [column for column in columns if len(set(column.cells)) == 1]
        columns = [column for column in columns if column not in same] or columns
        if shared := [f"{column.name} = {column.cells[0]}" for column in same if column.cells[0]]:
            yield Text(f"In every row: {', '.join(shared)}")
        if empty := [column.name for column in same if not column.cells[0]]:
            yield Text(f"NULL in every row: {', '.join(empty)}", "dim")
    if _least_width(columns) <= width:
        yield _table(columns)
    elif any(column.is_prose for column in columns) and len(columns) <= len(_KEYS):
        yield from _records(columns)
    else:
        for block in _blocks(columns, width):
            yield from (_table(block), "")


def _least_width(columns: Sequence[_Column]) -> int:
    return sum(min(column.width, _PROSE) + _GAP for column in columns) - _GAP


def _records(columns: list[_Column]) -> Iterator[RenderableType]:
    """Each row as a line of its short values, with its prose below."""
    for at in range(len(columns[0].cells)):
        filled = [column for column in columns if column.cells[at]]
        yield Text(", ".join(f"{c.name} = {c.cells[at]}" for c in filled if not c.is_prose), "bold")
        yield from (
            Padding(Text(c.cells[at]), (0, 0, 0, 4), expand=False) for c in filled if c.is_prose
        )


def _blocks(columns: list[_Column], width: int) -> Iterator[list[_Column]]:
    """The columns in as many tables as they need. Each repeats the keys, as far as they fit."""
    keys = [column for column in columns if column.name in _KEYS] or columns[:1]
    while keys and _least_width(keys) > width // 2:
        keys.remove(max(keys, key=lambda column: column.width))
    block = list(keys)
    for column in columns:
        if column not in keys:
            if block != keys and _least_width([*block, column]) > width:
                yield block
                block = list(keys)
            block.append(column)
    yield block


def _table(columns: Sequence[_Column]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for column in columns:
        table.add_column(
            Text(column.name),
            justify="right" if column.is_number else "left",
            no_wrap=not column.is_prose,
            overflow="fold",
        )
    for cells in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*map(Text, cells))
    return table


def _column(name: str, values: list[Any]) -> _Column:
    sizes = [abs(v) for v in values if isinstance(v, float) and math.isfinite(v) and v % 1]
    decimals = 0
    if sizes:  # enough for the largest number's digits, and for two of the smallest's
        wanted = max(_DIGITS - _magnitude(max(sizes)), 2 - _magnitude(min(sizes)), 1)
        decimals = min(wanted, _MOST_DECIMALS)
    is_number = any(isinstance(v, int | float) and not isinstance(v, bool) for v in values)
    return _Column(_printable(name), [_cell(value, decimals) for value in values], is_number)


def _magnitude(size: float) -> int:
    """How many digits stand before the point; 0 for 0.5 and -1 for 0.05."""
    return math.floor(math.log10(size)) + 1


def _cell(value: Any, decimals: int) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        is_lost = value and not round(value, decimals)
        return f"{value:.2g}" if is_lost or abs(value) >= 1e15 else f"{value:.{decimals}f}"
    if isinstance(value, pa.MonthDayNano):  # an interval
        parts = {"months": value.months, "days": value.days, "s": value.nanoseconds / 1e9}
        return " ".join(f"{size:g} {unit}" for unit, size in parts.items() if size) or "0 s"
    return _printable(str(value))


def _printable(text: str) -> str:
    """A label's control characters would steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
