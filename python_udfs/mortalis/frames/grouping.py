"""A table's rows in groups of equal keys, as a UDF takes them and gives them back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.frames.tidying import typed
from mortalis.methods.arrays import Ints
from mortalis.udfs import execution
from mortalis.udfs.registry import Function


@dataclass(frozen=True)
class Groups:
    """`rows` are sorted by `keys`, and group g runs from `offsets[g]` to `offsets[g + 1]`."""

    rows: pa.Table
    keys: Sequence[str]
    offsets: Ints

    @property
    def labels(self) -> dict[str, Any]:
        """Each key's value in each group."""
        first = pa.array(self.offsets[:-1])
        return {key: self.rows[key].take(first) for key in self.keys}


def grouped(table: pa.Table, keys: Sequence[str], within: Sequence[str] = ()) -> Groups:
    """The groups of `table`, in the order of their keys, each sorted by the columns `within`."""
    # A key with one value neither orders nor splits the rows.
    varying = [key for key in keys if len(table[key].unique()) > 1]
    if order := [(name, "ascending") for name in (*varying, *within)]:
        table = table.sort_by(order)
    starts = np.arange(len(table)) == 0
    for key in varying:
        coded = pc.dictionary_encode(table[key].combine_chunks(), null_encoding="encode")
        codes = coded.indices.to_numpy()
        starts[1:] |= codes[1:] != codes[:-1]
    return Groups(table, keys, np.append(np.flatnonzero(starts), len(table)))


def computed(
    function: Function, groups: Groups, options: Any, asked: str = ""
) -> dict[str, pa.Table]:
    """Each table that the function gives, with the keys of the groups before its own columns."""
    inputs = {name: typed(groups.rows, name, kind) for name, kind in function.inputs.items()}
    rows = pa.StructArray.from_arrays(list(inputs.values()), list(inputs))
    lists = pa.ListArray.from_arrays(pa.array(groups.offsets, pa.int32()), rows)
    outcome = execution.run(function, lists, options, asked)
    labels, is_single = groups.labels, len(function.results) == 1
    return {
        name: _unnested(labels, outcome if is_single else outcome.field(name))
        for name in function.results
    }


def _unnested(labels: Mapping[str, Any], lists: pa.ListArray) -> pa.Table:
    group = pc.list_parent_indices(lists)
    columns = {name: values.take(group) for name, values in labels.items()}
    rows = lists.flatten()
    for field, values in zip(rows.type, rows.flatten(), strict=True):
        if pa.types.is_dictionary(field.type):
            values = values.dictionary_decode()
        columns[f"{field.name}_1" if field.name in labels else field.name] = values
    return pa.table(columns)
