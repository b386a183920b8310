"""Rows about people whose headings do not say so. They must not be read as a table of counts."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import NO_HEADER, Table
from mortalis.readers.persons import identifiers
from mortalis.readers.persons.parts import hand_over
from mortalis.readers.persons.vocabulary import FLAG, all_match

_FEWEST_ROWS = 16
_ROWS_JUDGED = 20_000
_REPEATS = 3  # rows for each cell, at least, where the deaths are no flags
_MOST_ROWS = 12  # for one person in a year
_DATE = r"^(\d{4}-\d\d-\d\d|\d\d?[-/.]\w+[-/.]\d{4})"
_YEAR_OR_SEX = re.compile(rf"{identifiers.YEAR}|(^|_)((fe)?males?|(wo)?men)($|_)")
_OTHERWISE = "If they are counts, set `format: counts`."
_ZERO = r"^0([.,]0*)?$"


def _recognise(table: Table) -> bool:
    is_plain = table.has_no_header or _has_dates_of_lives(table)
    return is_plain or bool(_id_column(table) or _wide_id_column(table))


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
        if identifiers.could_be_ids(table, name) and _is_few_each(rows, name, keys, year)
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


def _is_few_each(rows: pa.Table, name: str, keys: Sequence[str], year: Sequence[str]) -> bool:
    """Whether a label has two cells a year at most, or a family's few where the table has more."""
    own = _distinct(rows, name, *keys) / _distinct(rows, name, *year)
    of_all = _distinct(rows, *keys) / (_distinct(rows, *year) if year else 1)
    return own <= 2 or own <= min(identifiers.FAMILY, of_all / 2)


def _wide_id_column(table: Table) -> str | None:
    """The column of ids in a table that marks each row's death in one of several columns."""
    age, rows = table.find("age"), table.sample
    if age not in table.positions or not age or table.overrides.sum_duplicates:
        return None
    others = [name for name in table.positions if name != age]
    flags = [n for n in others if _YEAR_OR_SEX.search(n) and all_match(rows, n, FLAG)]
    if len(flags) < 2 or rows.num_rows < _FEWEST_ROWS:
        return None
    rows = table.opening[:_ROWS_JUDGED]
    if not all(all_match(rows, name, FLAG) for name in flags):
        return None
    year = [name for name in [table.find("year")] if name]
    ids = (name for name in others if identifiers.could_be_ids(table, name))
    is_repeated = 2 * _distinct(rows, age, *year) <= rows.num_rows
    return next((n for n in ids if is_repeated and _is_few_each(rows, n, [age, *year], year)), None)


def _read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        table.file.is_private = True
        if table.has_no_header:
            _lacks(table, "headings", NO_HEADER)
        elif column := _id_column(table):
            _read_with_ids(table, column, load)
        elif column := _wide_id_column(table):
            raise table.error(
                f"{_like_an_id(table, column)} Give a row for each person_id and year, with the "
                f"age and one column died. {_OTHERWISE}"
            )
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


def _like_an_id(table: Table, column: str) -> str:
    return f"column {table.labels[column]!r} behaves like an id, so its rows seem to be people."


def _read_with_ids(table: Table, column: str, load: Load) -> None:
    heading, deaths = table.labels[column], table.require("deaths")
    start = _like_an_id(table, column)
    if table.find("exposure"):
        raise table.error(
            f"{start} Give each row's exposure in years, from 0 to 1, and its deaths as 0 or 1. "
            f"`columns: {{weight: ...}}` weights them by an amount. {_OTHERWISE}"
        )
    is_label = column in ("subgroup", "population")
    if is_label or not all(all_match(batch, deaths, "^1$") for batch in table.batches()):
        raise table.error(
            f"{start} If it is a register, say so. {_OTHERWISE}",
            config={"columns": {"person_id": heading}},
        )
    table.note("death_records", "Each row is counted as one death.")
    table.overrides = table.file.overrides = replace(table.overrides, sum_duplicates=True)
    hand_over(table, "counts", load)


FORMAT = Format("person_rows", _recognise, _read, rank=85)
