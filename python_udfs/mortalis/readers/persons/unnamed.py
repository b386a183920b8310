"""Rows about people whose headings do not say so. They must not be read as a table of counts."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import NO_HEADER, Table
from mortalis.readers.persons import identifiers
from mortalis.readers.persons.parts import hand_over
from mortalis.readers.persons.vocabulary import FLAG, all_match

_FEWEST_ROWS = 16
_ROWS_JUDGED = 20_000
_REPEATS = 3  # rows for each cell, at least, where the deaths are no flags
_MOST_ROWS = 12  # for one person in a year
_DATE = r"^(\d{4}-\d\d-\d\d|\d\d?[-/.]\w+[-/.]\d{4})"
_ZERO = r"^0([.,]0*)?$"


def _recognise(table: Table) -> bool:
    return table.has_no_header or _has_dates_of_lives(table) or _id_column(table) is not None


def _has_dates_of_lives(table: Table) -> bool:
    """Whether two columns hold dates, mostly different and in no order, and none counts."""
    deaths, rows = table.find("deaths"), table.sample
    if table.find("exposure") or (deaths and not all_match(rows, deaths, FLAG)):
        return False

    def is_dates(name: str) -> bool:
        return 2 * len(rows[name].unique()) > rows.num_rows and all_match(rows, name, _DATE)

    has_no_cells = not (table.find("age") or table.find("value"))
    return (
        has_no_cells and rows.num_rows >= _FEWEST_ROWS and sum(map(is_dates, table.positions)) > 1
    )


def _id_column(table: Table) -> str | None:
    """The column whose labels each have a cell or two a year, where nothing else parts the rows."""
    deaths, age = table.find("deaths"), table.find("age")
    if deaths not in table.positions or age not in table.positions or not deaths:
        return None
    is_flag = all_match(table.sample, deaths, FLAG)
    zeros = pc.sum(pc.match_substring_regex(table.sample[deaths], _ZERO)).as_py() or 0
    is_weighted = 2 * zeros > table.sample.num_rows and table.find("exposure") is not None
    if table.overrides.sum_duplicates or not (is_flag or is_weighted):
        return None
    rows = table.opening[:_ROWS_JUDGED]
    is_flag = is_flag and all_match(rows, deaths, FLAG)
    if rows.num_rows < _FEWEST_ROWS or not (is_flag or _distinct(rows, age) > _REPEATS):
        return None
    keys = [name for role in ("year", "age", "sex", "cause") if (name := table.find(role))]
    year = [name for name in [table.find("year")] if name]
    others = [n for n in table.positions if n not in (*keys, deaths, table.find("exposure"))]
    many = [n for n in others if _MOST_ROWS * _distinct(rows, n, *year) >= rows.num_rows]
    ids = [
        name
        for name in many
        if _could_be_ids(table, name)
        and _distinct(rows, name, *keys) <= 2 * _distinct(rows, name, *year)
    ]
    groups = [n for n in others if n not in ids and _REPEATS * _distinct(rows, n) < rows.num_rows]
    groups = [n for n in groups if n not in many or _distinct(rows, n) < identifiers.MANY_LABELS]
    cells = _distinct(rows, *keys, *groups)
    if not ids or cells * (1.1 if is_flag else _REPEATS) > rows.num_rows:
        return None
    is_sure = not is_flag or all(all_match(batch, deaths, FLAG) for batch in table.batches())
    return ids[0] if is_sure else None


def _distinct(rows: pa.Table, *names: str) -> int:
    return int(rows.select(list(names)).group_by(list(names)).aggregate([]).num_rows)


def _could_be_ids(table: Table, column: str) -> bool:
    """Years and fractions are none."""
    labels = table.distinct(column)
    return (
        len(labels) >= identifiers.MANY_LABELS
        and all(
            not is_numeric(label) or bool(re.fullmatch(r"\d+(\.0)?", label)) for label in labels
        )
        and not all(map(identifiers.is_year, labels))
    )


def _read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        table.file.is_private = True
        if table.has_no_header:
            _lacks(table, "headings", NO_HEADER)
        elif column := _id_column(table):
            _read_with_ids(table, column, load)
        else:
            advice = (
                "its rows seem to be people. For spells, name the columns birth, entry, exit and "
                "died; for a register, person_id, year, birth and death_date."
            )
            named = dict.fromkeys(("birth", "entry", "exit", "died"), "<column>")
            _lacks(table, "known headings", advice, named)


def _lacks(table: Table, what: str, advice: str, columns: dict[str, str] | None = None) -> None:
    """An error for a file that was named. One that only lies in a folder is left out."""
    if table.file.is_named:
        raise table.error(advice, config={"columns": columns} if columns else None)
    table.lacks(f"{what}: {advice}")


def _read_with_ids(table: Table, column: str, load: Load) -> None:
    heading, deaths = table.labels[column], table.require("deaths")
    start = f"column {heading!r} behaves like an id, so its rows seem to be people."
    otherwise = "If they are counts, set `format: counts`."
    if table.find("exposure"):
        raise table.error(
            f"{start} Give each row's exposure in years, from 0 to 1, and its deaths as 0 or 1. "
            f"`columns: {{weight: ...}}` weights them by an amount. {otherwise}"
        )
    is_label = column in ("subgroup", "population")
    if is_label or not all(all_match(batch, deaths, "^1$") for batch in table.batches()):
        raise table.error(
            f"{start} If it is a register, say so. {otherwise}",
            config={"columns": {"person_id": heading}},
        )
    table.note("death_records", "Each row is counted as one death.")
    table.overrides = table.file.overrides = replace(table.overrides, sum_duplicates=True)
    hand_over(table, "counts", load)


FORMAT = Format("person_rows", _recognise, _read, rank=85)
