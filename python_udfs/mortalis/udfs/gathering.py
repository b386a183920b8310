"""Gathers the rows that a UDF yields, part by part, into one array for each column."""

import math
import mmap
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.udfs.batch import Labels, Rows
from mortalis.udfs.registry import Columns
from mortalis.udfs.regrouping import encoded

_BLOCK_ROWS = 100_000


class Gathered:
    """One table's rows. Parts are joined in blocks as they come, so that few are held twice."""

    def __init__(self, kinds: Columns) -> None:
        self._kinds = kinds
        self._blocks: list[Rows] = []
        self._parts: list[Rows] = []
        self._waiting = 0

    def add(self, part: Rows) -> None:
        if not (count := math.prod(part.shape)):
            return
        if self._waiting >= _BLOCK_ROWS:
            self._blocks.append(_off_the_heap(_joined(self._parts, self._kinds)))
            self._parts, self._waiting = [], 0
        self._parts.append(part)
        self._waiting += count

    def whole(self) -> Rows:
        """All the rows, with flat arrays. Each text of `Labels` is there once, NULL first."""
        return _joined(self._blocks + self._parts, self._kinds)


def _joined(parts: Sequence[Rows], kinds: Columns) -> Rows:
    """The `parts` end to end. They are emptied, column by column, to save memory."""
    names = set().union(*(part.columns for part in parts))
    if undeclared := names - kinds.keys():
        raise KeyError(f"undeclared result columns: {undeclared}")
    layout = _Layout([part.shape for part in parts])
    columns = {}
    for name in filter(names.__contains__, kinds):
        pieces = [part.columns.pop(name, None) for part in parts]
        columns[name] = (_texts if kinds[name] == "varchar" else _numbers)(pieces, layout)
    group = layout.filled([part.group for part in parts], np.int32)
    return Rows(None, group.shape, group, columns)


def _off_the_heap(block: Rows) -> Rows:
    """A copy whose memory goes back to the system column by column, as the blocks are joined."""

    def copied(column: Any) -> Any:
        if isinstance(column, Labels):
            return Labels(column.texts, copied(column.positions))
        values = np.frombuffer(mmap.mmap(-1, column.nbytes), column.dtype)
        values[:] = column
        return values

    columns = {name: copied(column) for name, column in block.columns.items()}
    return Rows(None, block.shape, copied(block.group), columns)


class _Layout:
    """Where parts of some `shapes` lie in a column."""

    def __init__(self, shapes: list[tuple[int, ...]]) -> None:
        self._shapes, self._lengths = shapes, np.array([*map(math.prod, shapes)], int)
        self._ends = [0, *self._lengths.cumsum().tolist()]

    def filled(self, pieces: list[Any], kind: type) -> NDArray[Any]:
        """The column in which each part has its piece, broadcast to its shape."""
        if np.ndarray not in map(type, pieces):
            return np.array(pieces, kind).repeat(self._lengths)
        if len(pieces) == 1 and pieces[0].shape == self._shapes[0]:
            return np.asarray(pieces[0], kind).ravel()
        values: NDArray[Any] = np.empty(self._ends[-1], kind)
        for piece, shape, (start, stop) in zip(
            pieces, self._shapes, pairwise(self._ends), strict=True
        ):
            values[start:stop].reshape(shape)[...] = piece
        return values


def _numbers(pieces: list[Any], layout: _Layout) -> NDArray[Any]:
    """Floats with NaN for NULL, unless all the pieces are flags or all are whole numbers."""
    pieces = [np.asarray(piece, float) if type(piece) is Labels else piece for piece in pieces]
    kinds = {piece.dtype if type(piece) is np.ndarray else type(piece) for piece in pieces}
    codes = {np.dtype(kind).kind for kind in kinds}
    return layout.filled(pieces, bool if codes == {"b"} else int if codes == {"i"} else float)


def _texts(pieces: list[Any], layout: _Layout) -> Labels:
    distinct = {id(piece): encoded(piece.texts) for piece in pieces if isinstance(piece, Labels)}
    found = {piece for piece in pieces if not isinstance(piece, Labels)}
    found.update(*(names for names, _ in distinct.values()))
    texts = sorted(found, key=lambda text: (text is not None, text))
    place = {text: at for at, text in enumerate(texts)}

    def positions(piece: Labels) -> NDArray[Any] | int:
        names, own = distinct[id(piece)]
        if len(names) == 1:
            return place[names[0]]
        return np.array([place[name] for name in names], np.int32).take(own).take(piece.positions)

    places = [positions(piece) if isinstance(piece, Labels) else place[piece] for piece in pieces]
    return Labels(np.array(texts, object), layout.filled(places, np.int32))
