"""Calls a UDF on a whole table, as its table macro does, with no database in between."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError, MortalisWarning, suggest
from mortalis.frames.tidying import tidied, typed
from mortalis.methods.statuses import WITHHELD
from mortalis.udfs import execution
from mortalis.udfs.arrow import evaluate
from mortalis.udfs.registry import SERIES, Function

_MOST_NAMED = 3


def results(
    function: Function, data: pa.Table, keys: Sequence[str] | str | None, options: Any
) -> dict[str, pa.Table]:
    """Each table that the function gives, for each value of the keys, in their order."""
    named = [keys] if isinstance(keys, str) else keys
    for name in named or ():
        if name not in data.column_names:
            raise MortalisError(
                f"The data have no column {name!r}. {suggest(name, data.column_names)}"
            )
    if not len(data):
        warnings.warn("The data have no rows.", MortalisWarning, stacklevel=3)
    wanted = function.keys if named is None else named
    table = tidied(data, function, wanted)
    places = {name: at for at, name in enumerate(data.column_names)}
    found = sorted(set(wanted) & set(table.column_names), key=lambda n: (places.get(n, -1), n))
    labels, groups = _grouped(function, table, found)
    outcome = (
        execution.run(function, groups, options)
        if len(groups)
        else evaluate(function.name, groups, options)
    )
    is_single = len(function.results) == 1
    return {
        name: _unnested(labels, outcome if is_single else outcome.field(name))
        for name in function.results
    }


def warn_of_missing(tables: Mapping[str, pa.Table], asked: str) -> None:
    """Warns of the series that gave no result, which only a table of statuses would show."""
    judged = {name: table for name, table in tables.items() if "status" in table.column_names}
    if not judged:
        return
    name = next((n for n in judged if n == "longevity" or n.endswith(("_fits", "_runs"))), None)
    table = judged[name or next(iter(judged))]
    withheld = table.filter(pc.is_in(table["status"], pa.array(list(WITHHELD))))
    if not len(withheld):
        return
    lines = map(_described, withheld.slice(0, _MOST_NAMED).to_pylist())
    warnings.warn(
        f"{asked}: {len(withheld)} of {len(table)} series gave no result"
        + (f"; {name} has each reason." if name and len(withheld) > _MOST_NAMED else ".")
        + "".join(f"\n  {line}" for line in lines),
        MortalisWarning,
        stacklevel=3,
    )


def _described(row: Mapping[str, Any]) -> str:
    keys = (row.get(key) for key in (*SERIES, "year", "model"))
    name = ", ".join(str(value) for value in keys if value not in (None, "all"))
    return f"{name}{': ' * bool(name)}{row.get('reason') or WITHHELD[row['status']]}"


def _grouped(
    function: Function, table: pa.Table, keys: list[str]
) -> tuple[dict[str, Any], pa.ListArray]:
    """The keys of each group, and its rows as a list."""
    starts = np.zeros(len(table), bool)
    starts[:1] = True
    if keys:
        table = table.sort_by([(key, "ascending") for key in keys]).combine_chunks()
    for key in keys:
        coded = pc.dictionary_encode(table[key].combine_chunks(), null_encoding="encode")
        codes = coded.indices.to_numpy()
        starts[1:] |= codes[1:] != codes[:-1]
    first = np.flatnonzero(starts)
    inputs = pa.table({name: typed(table, name, kind) for name, kind in function.inputs.items()})
    rows = inputs.to_struct_array().combine_chunks()
    offsets = pa.array([*first, len(table)], pa.int32())
    return {key: table[key].take(first) for key in keys}, pa.ListArray.from_arrays(offsets, rows)


def _unnested(labels: Mapping[str, Any], lists: pa.ListArray) -> pa.Table:
    group = pc.list_parent_indices(lists)
    columns = {name: values.take(group) for name, values in labels.items()}
    rows = lists.flatten()
    for field, values in zip(rows.type, rows.flatten(), strict=True):
        columns[f"{field.name}_1" if field.name in labels else field.name] = values
    return pa.table(columns)
