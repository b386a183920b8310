"""Makes a plain long table of what a format has decoded, for other readers to take on."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from mortalis.readers.io.containers import typed_grid
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Grid, Row
from mortalis.readers.io.tables import Table


def titled_grid(
    batches: Callable[[int], Iterable[pa.Table]], title: Sequence[str], sheet: str | None = None
) -> Grid:
    """Typed columns, with lines of title above them."""
    grid = typed_grid(batches, sheet)
    above = [Row(at - len(title), [line]) for at, line in enumerate(title)]
    return replace(grid, head=[*above, *grid.head])


@contextlib.contextmanager
def overridden(file: File, **overrides: Any) -> Iterator[None]:
    """Tables that are opened meanwhile have `overrides` in place of those that the user gave."""
    given, file.overrides = file.overrides, replace(file.overrides, **overrides)
    try:
        yield
    finally:
        file.overrides = given


def decoded_table(origin: Table, rows: pa.Table, title: Sequence[str], **overrides: Any) -> Table:
    """`rows` as a table of `origin`'s file."""
    grid = titled_grid(lambda size: [rows], title, origin.sheet)
    with overridden(origin.file, **overrides):
        return Table(origin.file, grid, grid.head[len(title)])
