"""What a UDF works on and gives back: the rows of many groups, as NumPy arrays."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mortalis.methods.arrays import Ints, Texts

Arrays = dict[str, NDArray[Any]]

_CONSTANT = (str, int, float, np.generic)


@dataclass(frozen=True)
class Batch:
    """Sorted rows of many groups, end to end. Group `g` is `offsets[g]:offsets[g + 1]`.

    Numbers, whole ones too, are floats with NaN for NULL; text is objects with None. A column
    of text is not to be changed in place.
    """

    columns: Arrays
    offsets: Ints
    asked: str = ""  # the one result table that the caller reads, if not all

    def is_wanted(self, table: str) -> bool:
        """Whether the figures of a result table are read. Its keys and verdicts may always be."""
        return self.asked in ("", table)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    @cached_property
    def group(self) -> Ints:
        """The group of each row."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    def groups(self) -> Iterator[tuple[int, Arrays]]:
        """Each group that has rows, with its columns."""
        for group in np.flatnonzero(np.diff(self.offsets)):
            rows = slice(self.offsets[group], self.offsets[group + 1])
            yield int(group), {name: values[rows] for name, values in self.columns.items()}

    def rectangles(self, *same: str) -> Iterator[tuple[Ints, Arrays]]:
        """Sets of groups whose numeric columns `same` are equal, stacked as (group, row) arrays."""
        lengths = np.diff(self.offsets)
        found: list[Ints] = []
        for length in set(lengths.tolist()) - {0}:
            groups = np.flatnonzero(lengths == length)
            marks = [v.view(f"u{v.itemsize}") for v in self._stacked(groups, same).values()]
            is_new = np.arange(len(groups)) == 0
            for values in marks:
                is_new[1:] |= (values[1:] != values[:-1]).any(axis=1)
            alike = defaultdict(list)
            for start, stop in pairwise([*np.flatnonzero(is_new), len(groups)]):
                alike[*(values[start].tobytes() for values in marks)].append(groups[start:stop])
            found += map(np.concatenate, alike.values())
        for members in sorted(found, key=lambda groups: groups[0]):
            yield members, self._stacked(members, self.columns)

    def _stacked(self, groups: Ints, names: Iterable[str]) -> Arrays:
        """Columns of groups of one length. Those of neighbouring groups are not copied."""
        starts, stop = self.offsets[groups], self.offsets[groups[-1] + 1]
        length = stop - starts[-1]
        is_unbroken = stop - starts[0] == len(groups) * length
        rows = slice(starts[0], stop) if is_unbroken else starts[:, None] + np.arange(length)
        return {name: self[name][rows].reshape(-1, length) for name in names}


@dataclass(frozen=True)
class Labels:
    """A column of text whose rows are `texts[positions]`, so that a repeated text is held once."""

    texts: Texts
    positions: NDArray[np.integer[Any]]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.texts, dtype or object)[self.positions]


@dataclass(frozen=True)
class Rows:
    """Result rows, one for each cell of `shape`, each with the group that it belongs to.

    A column is one value for all the rows, an array of numbers, or `Labels`. Like the `group`, it
    broadcasts to the shape.
    """

    table: str | None
    shape: tuple[int, ...]
    group: Any
    columns: dict[str, Any]


def rows(
    group: ArrayLike, /, *results: Any, table: str | None = None, where: Any = None, **named: Any
) -> Rows:
    """Result rows from the fields of `results` (dataclasses or mappings) and from `named` values.

    All are broadcast to one shape, and the cells in `where` become rows. A declared column that is
    not given is NULL, as are NaN and infinity. `table` picks among a UDF's several results.
    The arrays are not copied, so they must not change afterwards.
    """
    values: dict[str, Any] = {}
    for result in results:
        values |= result if isinstance(result, Mapping) else vars(result)
    values |= named
    values = {name: value for name, value in values.items() if value is not None}
    arrays = {
        name: np.asarray(value)
        for name, value in values.items()
        if not isinstance(value, _CONSTANT)
    }
    groups = group if isinstance(group, int) else np.asarray(group)
    shape = np.broadcast(groups, where, *arrays.values()).shape
    is_row = None if where is None or np.all(where) else _broadcast(where, shape, bool)

    def chosen(array: Any) -> Any:
        return array if is_row is None else _broadcast(array, shape)[is_row]

    for name, array in arrays.items():
        if array.dtype.kind in "OU":
            positions = np.arange(array.size).reshape(array.shape)
            values[name] = Labels(array.astype(object).ravel(), chosen(positions))
        else:
            values[name] = chosen(array)
    groups = chosen(groups)
    return Rows(table, shape if is_row is None else np.shape(groups), groups, values)


def _broadcast(values: ArrayLike, shape: tuple[int, ...], kind: type | None = None) -> NDArray[Any]:
    """Several times quicker than np.broadcast_to for the small arrays that most results are."""
    array = np.asarray(values, kind)
    return array if array.shape == shape else np.full(shape, array)
