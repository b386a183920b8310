"""A number for each combination of labels, and the long table that says the same."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa

from mortalis.readers import limits
from mortalis.readers.formats.decoded import titled_grid
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Grid
from mortalis.readers.parsing.vocabulary import plain

CUBE_BYTES = 256 * 2**20  # a cube is held whole
_CAUSES = re.compile(r"caus[ae]|[oa]a?rsa[kg]|ursache|oorzaak|kuolemansyy")
_NO_COUNT = re.compile(
    r"%|‰|\b(per|por|pour|je) ?[0-9]|per ?cent|prozent|porcentaje|procent|\b(rates?|tasas?|taux)\b"
    r"|ziffer|standardi|probabilit"
)


@dataclass(frozen=True)
class Dimension:
    """`contents` is the role of the dimension that says what the numbers count."""

    name: str
    labels: Sequence[str]
    role: Literal["time", "contents"] | None = None

    @property
    def heading(self) -> str:
        if self.role == "time":
            return "period"
        return "cause" if _CAUSES.search(plain(self.name)) else self.name


@dataclass(frozen=True)
class Cube:
    """`values` run with the last dimension fastest. A sparse cube gives their `places` too."""

    title: Sequence[str]
    dimensions: Sequence[Dimension]
    values: np.ndarray  # NaN where one is missing
    places: np.ndarray | None = None
    unit: str = ""


def content_of(file: File) -> bytes:
    with file.open() as stream:
        content = stream.read(CUBE_BYTES + 1)
    if len(content) > CUBE_BYTES:
        raise file.error(
            f"it is over the limit of {CUBE_BYTES >> 20} MB for PC-Axis and JSON-stat. "
            "Export a part of the table, or export it as CSV."
        )
    return content


def checked_size(file: File, sizes: Sequence[int]) -> int:
    """The number of cells, if it is within the limits."""
    if len(sizes) > limits.COLUMNS or math.prod(sizes) > limits.SHEET_CELLS:
        raise file.error(
            f"it spans more than the limit of {limits.SHEET_CELLS:,} cells. "
            "Export a part of the table, or export it as CSV."
        )
    return math.prod(sizes)


def one_line(text: str) -> str:
    return " ".join(re.sub(r"</?\w+>", " ", text).split())


def long_grid(file: File, cube: Cube, sheet: str | None = None) -> Grid:
    """A column for each dimension, and one of numbers for each of the contents."""
    keys, title = list(cube.dimensions), [*cube.title, f"Unit: {cube.unit}" * bool(cube.unit)]
    places = np.arange(len(cube.values)) if cube.places is None else cube.places
    headings, numbers = ["value"], cube.values[:, None]
    at = next((at for at, key in enumerate(keys) if key.role == "contents"), None)
    if at is not None and len(keys[at].labels) == 1:
        contents = keys.pop(at).labels[0]
        title.insert(0, contents)
        if _NO_COUNT.search(plain(f"{contents} {cube.unit}")):  # or the title would make it a count
            headings = [
                contents if _NO_COUNT.search(plain(contents)) else f"{contents} {cube.unit}"
            ]
    elif at is not None:
        headings = list(keys.pop(at).labels)
        if len(headings) > limits.COLUMNS:
            raise file.error(f"it has over the limit of {limits.COLUMNS:,} contents. Export fewer.")
        places, numbers = _across(cube.values, places, len(headings), _cells_in(keys[at:]))
    labels = [pa.array(key.labels, pa.string()) for key in keys]
    steps = [_cells_in(keys[after:]) for after in range(1, len(keys) + 1)]

    def batches(size: int) -> Iterator[pa.Table]:
        for start in range(0, max(len(places), 1), size):
            rows = slice(start, start + size)
            columns = [
                names.take(places[rows] // step % max(len(names), 1))
                for names, step in zip(labels, steps, strict=True)
            ]
            columns += [pa.array(column, from_pandas=True) for column in numbers[rows].T]
            yield pa.table(columns, names=[*(key.heading for key in keys), *headings])

    return titled_grid(batches, [line for line in map(one_line, title) if line], sheet)


def _cells_in(dimensions: Sequence[Dimension]) -> int:
    return max(math.prod(len(dimension.labels) for dimension in dimensions), 1)


def _across(
    values: np.ndarray, places: np.ndarray, count: int, step: int
) -> tuple[np.ndarray, np.ndarray]:
    """Lays a dimension of `count` labels across. Gives the places that remain, and their rows."""
    remaining, rows = np.unique(
        places // (step * count) * step + places % step, return_inverse=True
    )
    numbers = np.full((len(remaining), count), np.nan)
    numbers[rows, places // step % count] = values
    return remaining, numbers
