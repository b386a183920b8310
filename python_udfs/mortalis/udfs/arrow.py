"""Converts between DuckDB's Arrow lists and the batches and rows of a UDF."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Floats, Ints
from mortalis.udfs.batch import Batch, Labels, Rows
from mortalis.udfs.registry import Columns, Function, registry

_TYPES = {"double": pa.float64(), "integer": pa.int32(), "boolean": pa.bool_()}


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
    """One table's rows for each group. The `parts` are emptied, column by column, to save memory.

    Text is dictionary-encoded, since most of it is a few labels over and over.
    """
    if undeclared := set().union(*(part.columns for part in parts)) - kinds.keys():
        raise KeyError(f"undeclared result columns: {undeclared}")
    group = np.concatenate([np.empty(0, int), *(part.group for part in parts)])
    order = slice(None) if (np.diff(group) >= 0).all() else np.argsort(group, kind="stable")
    lengths = np.array([len(part.group) for part in parts], int)
    fields = []
    for name, kind in kinds.items():
        pieces = [part.columns.pop(name, None) for part in parts]
        if kind == "varchar":
            texts, positions = _texts(pieces, lengths)
            fields.append(pa.array(texts, pa.string()).dictionary_encode().take(positions[order]))
        else:
            fields.append(_nullable(_numbers(pieces, lengths)[order]).cast(_TYPES[kind]))
    offsets = np.concatenate([[0], np.cumsum(np.bincount(group, minlength=size))])
    return pa.ListArray.from_arrays(
        pa.array(offsets, pa.int32()), pa.StructArray.from_arrays(fields, list(kinds))
    )


def _texts(pieces: list[Any], lengths: Ints) -> tuple[list[str | None], Ints]:
    """The parts of a column of text, end to end."""
    texts: list[str | None] = []
    positions = np.empty(lengths.sum(), int)
    for piece, own in zip(pieces, _split(positions, lengths), strict=True):
        if isinstance(piece, Labels):
            np.add(piece.positions, len(texts), out=own)
            texts += piece.texts
        elif len(own):
            own[:] = len(texts)
            texts.append(piece)
    return texts, positions


def _numbers(pieces: list[Any], lengths: Ints) -> Floats:
    """The parts of a column of numbers or flags, end to end."""
    values = np.empty(lengths.sum())
    for piece, own in zip(pieces, _split(values, lengths), strict=True):
        own[:] = piece
    return values


def _split(values: NDArray[Any], lengths: Ints) -> Iterator[NDArray[Any]]:
    return (values[start:stop] for start, stop in pairwise([0, *np.cumsum(lengths).tolist()]))


def _nullable(values: Floats) -> pa.Array:
    """With NULL for NaN and infinity, and without a copy."""
    is_known = np.isfinite(values)
    known = None if is_known.all() else pa.py_buffer(np.packbits(is_known, bitorder="little"))
    return pa.Array.from_buffers(pa.float64(), len(values), [known, pa.py_buffer(values)])
