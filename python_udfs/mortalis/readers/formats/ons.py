"""The Office for National Statistics' workbooks of deaths and population in England and Wales."""

import functools
import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.io.tables import Table, by_file
from mortalis.readers.parsing.causes import ALL_CAUSES, Cause, revision_of

_PERINATAL = {7: "760-776", 8: "760-779", 9: "760-779", 10: "P00-P96"}
_NEONATAL = "0000"  # since 1986, a death in the first 28 days has no underlying cause


def recognise(table: Table) -> bool:
    is_population = (
        re.match(r"(?i)poplns|pops", table.sheet or "") is not None
        and any(map(table.has, ("yr", "sort")))
        and any(map(table.has, ("pop", "pops")))
    )
    return (table.has("ndths") or is_population) and all(map(table.find, ("year", "sex", "age")))


def read(tables: Sequence[Table], load: Load) -> None:
    for sheets in by_file(tables):
        read_cells([_layout(table) for table in sheets], load, "ons")


def _layout(table: Table) -> Layout:
    keys: dict[str, str | Fixed] = {key: table.require(key) for key in ("year", "sex", "age")}
    keys["population"] = Fixed("GBRTENW")
    if not table.has("ndths"):
        values = [Value(table.require("mid_year"), {"measure": "mid_year"})]
        return Layout(table, keys, values, is_coded=True)
    column = next((name for name in table.columns if name.startswith("icd")), None)
    revision = revision_of(column)
    if column is None or revision is None:
        message = "Its causes are in no revision from ICD-7 on, and are added up."
        table.note("icd_revision", message, "warning")
    return Layout(
        table,
        keys | {"cause": "cause"},
        [Value("ndths", {"measure": "deaths"})],
        prepare=functools.partial(_prepare, table, column),
        causes=functools.partial(_cause, revision),
        adds_repeats=True,
        is_coded=True,
    )


def _prepare(table: Table, column: str | None, batch: pa.Table) -> pa.Table:
    age = table.require("age")
    codes = pc.fill_null(batch[column], _NEONATAL) if column else pa.repeat("all", len(batch))
    is_neonatal = pc.match_substring(batch[age], "neonat", ignore_case=True)
    return with_columns(batch, cause=codes, **{age: pc.if_else(is_neonatal, "<1", batch[age])})


def _cause(revision: int | None, code: str) -> Cause:
    if revision is None:
        return ALL_CAUSES
    code = code.zfill(4) if code.isdigit() else code.upper()
    if code == _NEONATAL or code.startswith("NEONAT"):
        code = _PERINATAL.get(revision, code)
    elif code.isdigit() and code >= "8000":  # external causes are written without their E
        code = f"E{code}"
    return f"icd{revision}", code


FORMAT = Format("ons", recognise, read)
