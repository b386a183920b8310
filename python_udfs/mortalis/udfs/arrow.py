"""Converts between DuckDB's Arrow lists and the batches and rows of a UDF.

Arrays cross as bare buffers: `pa.array` and `to_numpy` would have each worker import pandas.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.udfs.batch import Arrays, Batch, Labels, Rows
from mortalis.udfs.registry import SERIES, Columns, Function, registry
from mortalis.udfs.regrouping import encoded

_TYPES = {"integer": pa.int32(), "boolean": pa.bool_()}
_OF_VERDICT = {*SERIES, "year", "model", "status", "reason"}
_LARGEST_EXACT = 2**53  # whole number in a float


def evaluate(name: str, groups: pa.ListArray, options: Any, asked: str = "") -> pa.Array:
    """The UDF `name` on a list of rows for each group: a list, or a struct of lists, for each.

    If one table is `asked` for, the others keep only what says which series failed, and why.
    """
    function = registry()[name]
    batch = _batch(function, groups)
    parts: dict[str, list[Rows]] = defaultdict(list)
    with np.errstate(all="ignore"):
        for part in function.compute(batch, options) if batch.offsets[-1] else ():
            parts[part.table or name].append(part)
    if undeclared := parts.keys() - function.results.keys():
        raise KeyError(f"{name} gave undeclared tables: {undeclared}")
    tables = []
    for table, kinds in function.results.items():
        if undeclared := set().union(*(part.columns for part in parts[table])) - kinds.keys():
            raise KeyError(f"undeclared result columns: {undeclared}")
        if asked and table != asked and "status" in kinds:
            kinds = {column: kind for column, kind in kinds.items() if column in _OF_VERDICT}
        tables.append(_lists(parts[table], kinds, len(batch)))
    return tables[0] if len(tables) == 1 else pa.StructArray.from_arrays(tables, function.results)


def _batch(function: Function, groups: pa.ListArray) -> Batch:
    lengths = np.nan_to_num(_floats(pc.list_value_length(groups))).astype(np.int64)
    rows = groups.flatten()
    given = dict(zip((field.name for field in rows.type), rows.flatten(), strict=True))
    for name in function.required:
        if len(rows) and given[name].null_count == len(rows):
            raise MortalisError(
                f"{function.name} needs the column {name!r}, which is missing or empty. "
                f"Give it a table with the columns {', '.join(function.required)}."
            )
    texts: Arrays = {}
    numbers: Arrays = {}
    for name, kind in function.inputs.items():
        if kind == "varchar":
            texts[name], numbers[name] = _ranked(given[name])
        else:
            numbers[name] = _floats(given[name])
    names = list(dict.fromkeys([*function.order, *function.inputs]))
    group = np.repeat(np.arange(len(groups)), lengths)
    leading = takewhile(lambda name: function.inputs[name] != "double", names)
    order = _whole_number_order(group, [numbers[name] for name in leading])
    if order is None:
        table = pa.Table.from_arrays([_array(group), *map(given.get, names)], ["_group", *names])
        by = [(name, "ascending") for name in table.column_names]
        order = _values(pc.sort_indices(table, by), np.int64)
    arrays = {name: values[order] for name, values in numbers.items()}
    arrays |= {name: labels.take(arrays[name]) for name, labels in texts.items()}
    return Batch(arrays, np.concatenate([[0], np.cumsum(lengths)]))


def _whole_number_order(group: Ints, columns: Sequence[NDArray[Any]]) -> Ints | slice | None:
    """The rows' order by group and `columns`, packed into one number; None if that leaves ties."""
    if not len(group):
        return slice(None)
    key, size = group.astype(float), group[-1] + 1.0
    for values in columns:
        least, most = np.fmin.reduce(values), np.fmax.reduce(values)
        if not np.isnan(least):
            span = most - least + 2.0
            key, size = key * span + np.fmin(values - least, span - 1), size * span  # NULL is last
    if size > _LARGEST_EXACT:
        return None
    if (key[1:] > key[:-1]).all():
        return slice(None)
    order = key.argsort(kind="stable")
    return order if np.diff(key[order]).all() else None


def _floats(column: pa.Array) -> Floats:
    """Numbers or flags, with NaN for NULL and infinity."""
    if column.null_count == len(column):
        return np.full(len(column), np.nan)
    values = _values(column.cast(pa.float64()), float).copy()
    values[np.isinf(values)] = np.nan
    if column.null_count:
        values[_values(column.is_null().cast(pa.uint8()), bool)] = np.nan
    return values


def _ranked(column: pa.Array) -> tuple[NDArray[Any], Ints]:
    """The distinct texts in order, NULL last, and each row's place among them."""
    if column.null_count == len(column):
        return np.array([None]), np.zeros(len(column), np.int64)
    coded = column.dictionary_encode(null_encoding="encode")
    order = _values(pc.sort_indices(coded.dictionary), np.int64)
    texts = np.array(coded.dictionary.to_pylist(), object)
    return texts[order], order.argsort().take(_values(coded.indices, np.int32))


def _values(column: pa.Array, kind: Any) -> NDArray[Any]:
    size = np.dtype(kind).itemsize
    return np.frombuffer(column.buffers()[1], kind, len(column), column.offset * size)


def _lists(parts: list[Rows], kinds: Columns, size: int) -> pa.ListArray:
    """One table's rows for each group. The `parts` are emptied, column by column, to save memory.

    Text is dictionary-encoded, since most of it is a few labels over and over.
    """
    group = np.concatenate([np.empty(0, int), *(part.group for part in parts)])
    order = slice(None) if (np.diff(group) >= 0).all() else np.argsort(group, kind="stable")
    lengths = np.array([len(part.group) for part in parts], int)
    fields = []
    for name, kind in kinds.items():
        pieces = [part.columns.pop(name, None) for part in parts]
        if kind == "varchar":
            texts, positions = _texts(pieces, lengths)
            fields.append(_dictionary(texts, positions[order]))
        else:
            values = _numbers(pieces, lengths)[order]
            field = _array(values, np.isfinite(values))
            fields.append(field if kind == "double" else field.cast(_TYPES[kind]))
    offsets = np.bincount(group + 1, minlength=size + 1).cumsum(dtype=np.int32)
    return pa.ListArray.from_arrays(
        _array(offsets), pa.StructArray.from_arrays(fields, list(kinds))
    )


def _texts(pieces: list[Any], lengths: Ints) -> tuple[list[str | None], Ints]:
    """The parts of a column of text, end to end."""
    texts: list[str | None] = []
    if len(pieces) == 1 and isinstance(pieces[0], Labels):
        return pieces[0].texts, pieces[0].positions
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
    if len(pieces) == 1:
        whole = np.asarray(pieces[0], float)
        return whole if whole.ndim else whole.repeat(lengths[0])
    values = np.empty(lengths.sum())
    for piece, own in zip(pieces, _split(values, lengths), strict=True):
        own[:] = piece
    return values


def _split(values: NDArray[Any], lengths: Ints) -> Iterator[NDArray[Any]]:
    return (values[start:stop] for start, stop in pairwise([0, *np.cumsum(lengths).tolist()]))


def _dictionary(texts: list[str | None], positions: Ints) -> pa.Array:
    names, places = encoded(np.array(texts, object))
    words = [(name or "").encode() for name in names]
    ends = np.cumsum([0, *map(len, words)], dtype=np.int32)
    buffers = map(pa.py_buffer, (ends, b"".join(words)))
    dictionary = pa.StringArray.from_buffers(len(words), *buffers)
    indices = places.astype(np.int32).take(positions)
    is_known = indices > 0 if None in names[:1] else None
    return pa.DictionaryArray.from_arrays(_array(indices, is_known), dictionary, safe=False)


def _array(values: NDArray[Any], is_known: Flags | None = None) -> pa.Array:
    """Without a copy, and NULL wherever it is not known."""
    known = None
    if is_known is not None and not is_known.all():
        known = pa.py_buffer(np.packbits(is_known, bitorder="little"))
    content = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [known, content])
