"""Converts between DuckDB's Arrow lists and the batches and rows of a UDF.

Arrays cross as bare buffers: `pa.array` and `to_numpy` would have each worker import pandas.
"""

from collections.abc import Sequence
from itertools import accumulate, takewhile
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.udfs.batch import Arrays, Batch, Labels, Rows
from mortalis.udfs.gathering import Gathered
from mortalis.udfs.registry import SERIES, Columns, Function, registry

_TYPES = {"double": pa.float64(), "integer": pa.int32(), "boolean": pa.bool_()}
_OF_VERDICT = {*SERIES, "year", "model", "status", "reason"}
_LARGEST_EXACT = 2**53  # whole number in a float


def evaluate(name: str, groups: pa.ListArray, options: Any, asked: str = "") -> pa.Array:
    """The UDF `name` on a list of rows for each group: a list, or a struct of lists, for each.

    If one table is `asked` for, the others keep only what says which series failed, and why.
    """
    function = registry()[name]
    gathered = _computed(function, _batch(function, groups, asked), options)
    tables = []
    for table, kinds in function.results.items():
        found = gathered.pop(table).whole()
        if asked and table != asked and "status" in kinds:
            kinds = {column: kind for column, kind in kinds.items() if column in _OF_VERDICT}
        tables.append(_lists(found, kinds, len(groups)))
    return tables[0] if len(tables) == 1 else pa.StructArray.from_arrays(tables, function.results)


def _computed(function: Function, batch: Batch, options: Any) -> dict[str, Gathered]:
    gathered = {table: Gathered(kinds) for table, kinds in function.results.items()}
    with np.errstate(all="ignore"):
        for part in function.compute(batch, options) if batch.offsets[-1] else ():
            if (table := part.table or function.name) not in gathered:
                raise KeyError(f"{function.name} gave an undeclared table: {table}")
            gathered[table].add(part)
    return gathered


def _batch(function: Function, groups: pa.ListArray, asked: str = "") -> Batch:
    lengths = np.nan_to_num(_floats(pc.list_value_length(groups))).astype(np.int64)
    rows = groups.flatten()
    given = dict(zip((field.name for field in rows.type), rows.flatten(), strict=True))
    for name in function.required:
        if len(rows) and given[name].null_count == len(rows):
            raise MortalisError(
                f"{function.name} needs the column {name!r}, which is missing or empty. "
                f"Give it a table with the columns {', '.join(function.required)}."
            )
    arrays: Arrays = {}  # the columns with one value throughout, which have no part in the order
    texts: Arrays = {}
    numbers: Arrays = {}
    for name, kind in function.inputs.items():
        if kind == "varchar" and _is_one_text(given[name]):
            arrays[name] = np.broadcast_to(np.array(given[name][:1].to_pylist(), object), len(rows))
        elif kind == "varchar":
            texts[name], numbers[name] = _ranked(given[name])
        elif given[name].null_count == len(rows):
            arrays[name] = np.full(len(rows), np.nan)
        else:
            numbers[name] = _floats(given[name])
    names = [name for name in dict.fromkeys([*function.order, *function.inputs]) if name in numbers]
    group = np.repeat(np.arange(len(groups)), lengths)
    leading = takewhile(lambda name: function.inputs[name] != "double", names)
    order = _whole_number_order(group, [numbers[name] for name in leading])
    if order is None:
        table = pa.Table.from_arrays([_array(group), *map(given.get, names)], ["_group", *names])
        by = [(name, "ascending") for name in table.column_names]
        order = _values(pc.sort_indices(table, by), np.int64)
    arrays |= {name: values[order] for name, values in numbers.items()}
    arrays |= {name: labels.take(arrays[name]) for name, labels in texts.items()}
    offsets = np.concatenate([[0], np.cumsum(lengths)])
    return Batch({name: arrays[name] for name in function.inputs}, offsets, asked)


def _whole_number_order(group: Ints, columns: Sequence[NDArray[Any]]) -> Ints | slice | None:
    """The rows' order by group and `columns`, packed into one number; None if that leaves ties."""
    if not len(group):
        return slice(None)
    key, size = group.astype(float), group[-1] + 1.0
    for values in columns:
        least = np.fmin.reduce(values)
        span = np.fmax.reduce(values) - least + 2.0
        key *= span
        key += np.fmin(values - least, span - 1)  # NULL is last
        size *= span
    if size > _LARGEST_EXACT:
        return None
    if (key[1:] > key[:-1]).all():
        return slice(None)
    order = key.argsort(kind="stable")
    return order if np.diff(key[order]).all() else None


def _floats(column: pa.Array) -> Floats:
    """Numbers or flags, with NaN for NULL and infinity."""
    if column.type == pa.int32():
        values = _values(column, np.int32).astype(float)
    else:
        values = _values(column.cast(pa.float64()), float).copy()
        values[np.isinf(values)] = np.nan
    if column.null_count:
        values[~_is_known(column)] = np.nan
    return values


def _is_known(column: pa.Array) -> Flags:
    bits = np.unpackbits(np.frombuffer(column.buffers()[0], np.uint8), bitorder="little")
    return bits[column.offset : column.offset + len(column)].view(bool)


def _is_one_text(column: pa.Array) -> bool:
    """Whether all rows have the same text, or all are NULL. Bytes compare quicker than texts."""
    if column.null_count or column.type != pa.string() or not len(column):
        return bool(column.null_count == len(column))
    _, offsets, letters = column.buffers()
    ends = np.frombuffer(offsets, np.int32, len(column) + 1, column.offset * 4)
    first, width, last = int(ends[0]), int(ends[1] - ends[0]), int(ends[-1])
    if not width or (ends[1:] - ends[:-1] != width).any():
        return False
    return bool(letters[first : last - width].equals(letters[first + width : last]))


def _ranked(column: pa.Array) -> tuple[NDArray[Any], Ints]:
    """The distinct texts in order, NULL last, and each row's place among them."""
    coded = column.dictionary_encode(null_encoding="encode")
    order = _values(pc.sort_indices(coded.dictionary), np.int64)
    texts = np.array(coded.dictionary.to_pylist(), object)
    return texts[order], order.argsort().take(_values(coded.indices, np.int32))


def _values(column: pa.Array, kind: Any) -> NDArray[Any]:
    size = np.dtype(kind).itemsize
    return np.frombuffer(column.buffers()[1], kind, len(column), column.offset * size)


def _lists(found: Rows, kinds: Columns, size: int) -> pa.ListArray:
    """One table's flat rows, as a list for each group."""
    group = found.group
    order = slice(None) if (group[1:] >= group[:-1]).all() else np.argsort(group, kind="stable")
    fields = []
    for name, kind in kinds.items():
        values = found.columns.pop(name, None)
        if kind == "varchar":
            labels = values or Labels(np.array([None]), np.zeros(len(group), np.int32))
            fields.append(_dictionary(labels.texts.tolist(), labels.positions[order]))
        elif values is None:
            fields.append(pa.nulls(len(group), _TYPES[kind]))
        else:
            fields.append(_numbers(values[order], kind))
    offsets = group[order].searchsorted(np.arange(size + 1, dtype=np.int32)).astype(np.int32)
    return pa.ListArray.from_arrays(
        _array(offsets), pa.StructArray.from_arrays(fields, list(kinds))
    )


def _numbers(values: NDArray[Any], kind: str) -> pa.Array:
    """Numbers or flags of the SQL type `kind`, with NULL for NaN and infinity."""
    is_known = np.isfinite(values) if values.dtype == float else None
    if kind == "boolean":
        flags = _bits(values.astype(bool, copy=False))
        return pa.Array.from_buffers(pa.bool_(), len(values), [_validity(is_known), flags])
    if kind == "double":
        return _array(values.astype(float, copy=False), is_known)
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int32)
    if not (whole == values).all(where=True if is_known is None else is_known):
        raise ValueError("a column of whole numbers has one that is not whole, or too large")
    return _array(whole, is_known)


def _dictionary(texts: list[str | None], positions: NDArray[Any]) -> pa.Array:
    """Text is dictionary-encoded, since most of it is a few labels over and over."""
    words = [(text or "").encode() for text in texts]
    ends = np.array([0, *accumulate(map(len, words))], np.int32)
    buffers = map(pa.py_buffer, (ends, b"".join(words)))
    dictionary = pa.StringArray.from_buffers(len(words), *buffers)
    is_known = positions > 0 if None in texts[:1] else None
    return pa.DictionaryArray.from_arrays(_array(positions, is_known), dictionary, safe=False)


def _array(values: NDArray[Any], is_known: Flags | None = None) -> pa.Array:
    """Without a copy, and NULL wherever it is not known."""
    buffers = [_validity(is_known), pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def _validity(is_known: Flags | None) -> pa.Buffer | None:
    return None if is_known is None or is_known.all() else _bits(is_known)


def _bits(flags: Flags) -> pa.Buffer:
    return pa.py_buffer(np.packbits(flags, bitorder="little"))
