"""Calls a UDF on a whole table, as its table macro does, with no database in between."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError, MortalisWarning, suggest
from mortalis.frames.grouping import computed, grouped
from mortalis.frames.preparing import with_nominal_counts, with_rates, with_screening
from mortalis.frames.tidying import takes_rates, tidied
from mortalis.methods.statuses import WITHHELD
from mortalis.udfs.registry import SERIES, Function

_MOST_NAMED = 3


def results(
    function: Function,
    data: pa.Table,
    keys: Sequence[str] | str | None,
    options: Any,
    asked: str = "",
) -> dict[str, pa.Table]:
    """Each table that the function gives, for each value of the keys, in their order.

    If one table is `asked` for, the others may hold only their verdicts.
    """
    named = [keys] if isinstance(keys, str | int) else keys
    named = None if named is None else [str(name) for name in named]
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
    if takes_rates(function) and "age" in table.column_names:
        series = list(dict.fromkeys([*found, *(n for n in SERIES if n in table.column_names)]))
        table = with_rates(table, series)
        if "death_rate" not in function.inputs:
            table = with_nominal_counts(table, series)
    if function.is_screened and "age" in table.column_names:
        table = with_screening(table, found)
    for name in function.required:
        if name not in table.column_names:
            held = ", ".join(data.column_names) or "none"
            raise MortalisError(
                f"The data have no column {name!r}; they have {held}. "
                f"Give a table with the columns {', '.join(function.required)}."
            )
    return computed(function, grouped(table, found), options, asked)


def warn_of_missing(tables: Mapping[str, pa.Table], asked: str) -> None:
    """Warns of the series that gave no result, which only a table of statuses would show."""
    judged = {name: table for name, table in tables.items() if "status" in table.column_names}
    if not judged:
        return
    name = next((n for n in judged if n == "longevity" or n.endswith(("_fits", "_runs"))), None)
    table = judged[name or next(iter(judged))]
    if WITHHELD.keys().isdisjoint(table["status"].unique().to_pylist()):
        return
    withheld = table.filter(pc.is_in(table["status"], pa.array(list(WITHHELD))))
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
