"""What a UDF works on and gives back: the rows of many groups, as NumPy arrays."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mortalis.methods.arrays import Ints

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Batch:
    """Sorted rows of many groups, end to end. Group `g` is `offsets[g]:offsets[g + 1]`.

    Numbers, whole ones too, are floats with NaN for NULL; text is objects with None.
    """

    columns: Arrays
    offsets: Ints

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    @property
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
        alike = defaultdict(list)
        for group in np.flatnonzero(np.diff(self.offsets)):
            start, stop = self.offsets[group : group + 2]
            alike[stop - start, *(self[name][start:stop].tobytes() for name in same)].append(group)
        for (length, *_), members in alike.items():
            rows = self.offsets[members][:, None] + np.arange(length)
            yield np.array(members), {name: values[rows] for name, values in self.columns.items()}


@dataclass(frozen=True)
class Rows:
    """Flat result rows, each with the group that it belongs to."""

    table: str | None
    group: Ints
    columns: Arrays


def rows(
    group: ArrayLike, /, *results: Any, table: str | None = None, where: Any = None, **named: Any
) -> Rows:
    """Result rows from the fields of `results` (dataclasses or mappings) and from `named` values.

    All are broadcast to one shape, and the cells in `where` become rows. A declared column that is
    not given is NULL, as are NaN and infinity. `table` picks among a UDF's several results.
    """
    values: dict[str, Any] = {}
    for result in results:
        values |= result if isinstance(result, Mapping) else vars(result)
    values |= named
    arrays = {name: _array(value) for name, value in values.items() if value is not None}
    shape = np.broadcast_shapes(*map(np.shape, (group, where, *arrays.values())))

    def flat(array: ArrayLike) -> NDArray[Any]:
        full = np.broadcast_to(array, shape)
        return full.ravel() if where is None else full[np.broadcast_to(where, shape)]

    return Rows(table, flat(group), {name: flat(array) for name, array in arrays.items()})


def _array(value: Any) -> NDArray[Any]:
    array = np.asarray(value)
    return array.astype(object) if array.dtype.kind == "U" else array
