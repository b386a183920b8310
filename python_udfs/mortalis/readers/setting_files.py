"""Reads the tables that settings name: the user's cause schemes and comparability ratios."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from mortalis.errors import MortalisError
from mortalis.readers.base import Load
from mortalis.readers.io.input_files import on_disk, unpacked
from mortalis.readers.io.tables import LINE, Table, tables_of
from mortalis.readers.overrides import texts
from mortalis.readers.parsing import countries, labels
from mortalis.readers.parsing.causes import revision_of
from mortalis.readers.parsing.numbers import Numbers

_BUILT_IN_RATIOS = ("published", "estimated", "none", "None", "False")
_BOUNDS = ("first_year", "last_year", "first_age", "last_age")


def read_setting_files(load: Load) -> None:
    schemes = texts(load.settings.get("cause_scheme_files") or [])
    ratios = texts(load.settings.get("comparability_ratios") or [])
    for table in _tables("cause_scheme_files", schemes):
        _insert(load, "cause_ranges", list(_ranges(table)), table)
    for table in _tables("comparability_ratios", [p for p in ratios if p not in _BUILT_IN_RATIOS]):
        _insert(load, "comparability_ratios", list(_ratios(table)), table)


def _tables(setting: str, names: Sequence[str]) -> Iterator[Table]:
    try:
        stored = on_disk([Path(name).expanduser() for name in names])
    except MortalisError as error:
        raise MortalisError(f"The setting {setting!r} names {error}") from None
    with contextlib.ExitStack() as archives:
        for file in (member for one in stored for member in unpacked(one, archives)):
            tables = tables_of(file)
            if not tables:
                raise file.error(f"it holds no table, yet the setting {setting!r} names it.")
            yield tables[0]


def _insert(load: Load, name: str, rows: list[dict[str, Any]], table: Table) -> None:
    if not rows:
        raise table.error("it has a header but no rows. Add them.")
    with load.viewing(given=pa.Table.from_pylist(rows)):
        load.query(f"insert into raw.{name} by name from given")


def _cell(table: Table, row: dict[str, Any], name: str, *synonyms: str) -> str:
    column = table.find(name, *synonyms)
    if column is None:
        raise table.error(f"it has no column {name!r}. Add it.", table.header_line)
    if row[column] is None:
        raise table.error(f"{name} is empty. Fill it in.", row[LINE])
    return row[column]


def _ranges(table: Table) -> Iterator[dict[str, Any]]:
    scheme, last = table.find("cause_scheme", "scheme"), table.find("last_code", "last", "to")
    for row in (row for batch in table.batches() for row in batch.to_pylist()):
        first = _cell(table, row, "first_code", "first", "from")
        written = _cell(table, row, "icd_revision")
        revision = revision_of(written)
        if revision is None:
            raise table.error(f"{written!r} is no ICD revision. Write 7 to 11.", row[LINE])
        yield {
            "cause_scheme": _cell(table, row, scheme) if scheme else table.file.stem,
            "cause": _cell(table, row, "cause"),
            "icd_revision": revision,
            "first_code": first,
            "last_code": row.get(last) or first,
        }


def _ratios(table: Table) -> Iterator[dict[str, Any]]:
    numeric = [name for name in ("ratio", *_BOUNDS) if table.has(name)]
    population, sex = table.find("population"), table.find("sex")
    for batch in table.batches():
        sexes = labels.sexes(table, batch[sex].drop_null().to_pylist()) if sex else {}
        values = {name: _numbers(table, batch, name) for name in numeric}
        for at, row in enumerate(batch.to_pylist()):
            _cell(table, row, "ratio")
            if not values["ratio"][at]:
                raise table.error("the ratio must be above 0. Correct it.", row[LINE])
            for name in numeric[1:]:
                if (values[name][at] or 0) % 1 or (values[name][at] or 0) > labels.LAST_YEAR:
                    raise table.error(f"{name} is no year or age. Correct it.", row[LINE])
            yield {
                "population": row.get(population) and countries.population_of(row[population]),
                "sex": None if sexes.get(row.get(sex)) == "total" else sexes.get(row.get(sex)),
                "cause_scheme": _cell(table, row, "cause_scheme", "scheme"),
                "cause": _cell(table, row, "cause"),
                **{name: values[name][at] for name in numeric},
            }


def _numbers(table: Table, batch: pa.Table, column: str) -> list[float | None]:
    return Numbers(table, [column], are_fractions=True).parse(batch, column).to_pylist()
