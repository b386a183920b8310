"""The Human Cause-of-Death Database: deaths, exposures and rates per million."""

import functools
import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import ALL_CAUSES, Cause

_MEASURES = {"d": "deaths", "e": "exposure", "m": "death_rate"}
_AGE_COLUMN = re.compile(r"[dem]([0-9]+)(p?)")
_SHORT_LIST = 16  # causes


def recognise(table: Table) -> bool:
    return table.has("year", "sex", "agf") and _prefix(table) is not None


def _prefix(table: Table) -> str | None:
    return next((mark for mark in _MEASURES if table.has(f"{mark}0", f"{mark}1", f"{mark}5")), None)


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        read_cells([_layout(table)], load, "hcd")


def _layout(table: Table) -> Layout:
    prefix = _prefix(table)
    if prefix is None:
        raise table.error("it lacks HCD's columns of ages, d0, d1, d5 and so on.")
    table.require("country", "year", "sex", *(("list", "cause") * (prefix != "e")))
    keys: dict[str, str | Fixed] = {"population": "country", "year": "year", "sex": "sex"}
    keys |= {"measure": Fixed(_MEASURES[prefix])} | ({"cause": "cause"} if prefix != "e" else {})
    values = [
        Value(name, {"age": _age(name)}, per=1e6 if prefix == "m" else 1)
        for name in table.columns
        if name == "total" or _AGE_COLUMN.fullmatch(name)
    ]
    is_short = table.has("list") and set(table.sample["list"].to_pylist()) == {"short"}
    prepare = functools.partial(_without_rounding_debts, table, values)
    return Layout(table, keys, values, prepare, lambda code: _cause(code, is_short), is_coded=True)


def _without_rounding_debts(table: Table, values: Sequence[Value], batch: pa.Table) -> pa.Table:
    """HCD's redistribution leaves a few cells between -1 and 0."""
    cleared = {}
    for column in (value.column for value in values):
        is_debt = pc.match_substring_regex(batch[column], "^-0[.,][0-9]+$")
        if pc.any(is_debt).as_py():
            cleared[column] = pc.if_else(is_debt, "0", batch[column])
            table.note("negative_counts", "Counts between -1 and 0 are read as 0.", "warning")
    return with_columns(batch, **cleared)


def _age(column: str) -> str:
    match = _AGE_COLUMN.fullmatch(column)
    if match is None:
        return column
    start = int(match[1])
    return f"{start}+" if match[2] else f"{start}-{start // 5 * 5 + 4 if start else 0}"


def _cause(code: str, is_short: bool) -> Cause:
    match = re.fullmatch(r"[SIL]?([0-9]{1,4})(\.0)?", code)
    if match and int(match[1]) == 0:
        return ALL_CAUSES
    if match and is_short and int(match[1]) <= _SHORT_LIST:
        return "hcd_short", str(int(match[1]))
    return "label", code


FORMAT = Format("hcd", recognise, read)
