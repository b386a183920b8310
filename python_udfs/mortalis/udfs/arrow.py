"""Converts between DuckDB's Arrow lists and the batches and rows of a UDF."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mortalis.errors import MortalisError
from mortalis.udfs.batch import Batch, Rows
from mortalis.udfs.registry import Columns, Function, registry

_TYPES = {
    "double": pa.float64(),
    "integer": pa.int32(),
    "boolean": pa.bool_(),
    "varchar": pa.string(),
}


def evaluate(name: str, groups: pa.ListArray, options: Any) -> pa.Array:
    """The UDF `name` on a list of rows for each group: a list, or a struct of lists, for each."""
    function = registry()[name]
    batch = _batch(function, groups)
    parts: dict[str, list[Rows]] = defaultdict(list)
    with np.errstate(all="ignore"):
        for part in function.compute(batch, options) if batch.offsets[-1] else ():
            parts[part.table or name].append(part)
    if undeclared := parts.keys() - function.results.keys():
        raise KeyError(f"{name} gave undeclared tables: {undeclared}")
    tables = [_lists(parts[table], kinds, len(batch)) for table, kinds in function.results.items()]
    return tables[0] if len(tables) == 1 else pa.StructArray.from_arrays(tables, function.results)


def _batch(function: Function, groups: pa.ListArray) -> Batch:
    lengths = pc.list_value_length(groups).fill_null(0).to_numpy()
    table = pa.Table.from_struct_array(groups.flatten())
    for name in function.required:
        if len(table) and table[name].null_count == len(table):
            raise MortalisError(
                f"{function.name} needs the column {name!r}, which is missing or empty. "
                f"Give it a table with the columns {', '.join(function.required)}."
            )
    table = table.append_column("_group", pa.array(np.repeat(np.arange(len(groups)), lengths)))
    table = table.sort_by([(name, "ascending") for name in ("_group", *function.inputs)])
    arrays = {name: _numpy(table[name].combine_chunks()) for name in function.inputs}
    return Batch(arrays, np.concatenate([[0], np.cumsum(lengths)]))


def _numpy(column: pa.Array) -> NDArray[Any]:
    if not pa.types.is_string(column.type):
        values = column.cast(pa.float64()).to_numpy(zero_copy_only=False)
        return np.where(np.isfinite(values), values, np.nan)
    coded = column.dictionary_encode(null_encoding="encode")
    return np.array(coded.dictionary.to_pylist(), dtype=object)[coded.indices.to_numpy()]


def _lists(parts: list[Rows], kinds: Columns, size: int) -> pa.ListArray:
    if undeclared := {name for part in parts for name in part.columns} - kinds.keys():
        raise KeyError(f"undeclared result columns: {undeclared}")
    group = np.concatenate([np.empty(0, int), *(part.group for part in parts)])
    order = np.argsort(group, kind="stable")
    fields = [_column(parts, name, kind, order) for name, kind in kinds.items()]
    offsets = np.concatenate([[0], np.cumsum(np.bincount(group, minlength=size))])
    return pa.ListArray.from_arrays(
        pa.array(offsets, pa.int32()), pa.StructArray.from_arrays(fields, list(kinds))
    )


def _column(parts: list[Rows], name: str, kind: str, order: NDArray[Any]) -> pa.Array:
    missing = np.array(None if kind == "varchar" else np.nan)
    pieces = [part.columns.get(name, np.broadcast_to(missing, part.group.shape)) for part in parts]
    values = np.concatenate([np.empty(0, missing.dtype), *pieces])[order]
    if kind == "varchar":
        return pa.array(values, pa.string())
    values = values.astype(float, copy=False)
    return pa.array(values, mask=~np.isfinite(values)).cast(_TYPES[kind])
