"""Completes a guess from the values of the columns that no heading explains."""

import re
from collections.abc import Callable
from typing import Any

from mortalis.readers.cells import roles
from mortalis.readers.cells.guess import Guess, is_numbers, sampled, unused
from mortalis.readers.cells.layout import HEAD_COUNTS, Fixed, Value
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.causes import code_in
from mortalis.readers.parsing.measures import is_other_figure, measured, multiple_named
from mortalis.readers.parsing.periods import period_of
from mortalis.readers.parsing.vocabulary import SYNONYMS, measures_named
from mortalis.readers.parsing.words import names_a_cause

_FEW_COLUMNS = 1  # with more unused columns, another may be what the denominators differ by
_MOST_CODES = 12
READERS: dict[str, Callable[[str], object]] = {
    "year": period_of,
    "age": ages.age_of,
    "sex": labels.sex_word,
}


def is_one_cause(text: str) -> bool:
    return names_a_cause(text) or code_in(text, 10) is not None


def read_labels(found: Guess) -> None:
    """Gives a role to each unused column whose labels show one."""
    table = found.table
    told = {}
    for name in unused(found):
        first, heading = list(dict.fromkeys(sampled(table, name))), table.labels[name]
        is_plain = all(re.fullmatch(r"[\d.,e+ ]+", cell) for cell in first)
        is_wanted = not (found.gives("year") and found.gives("age")) or not is_plain
        if first and is_wanted and (not is_plain or roles.role_of(first, heading)):
            told[name] = roles.role_of(table.distinct(name), heading)
    # Of two columns of ages, that with words says where the last group ends.
    for name in sorted(told, key=lambda name: is_numbers(table, name)):
        role = told[name]
        if role == "measure" and found.gives("measure"):
            role = "unit" if roles.is_units(table.distinct(name)) else None
        if role == "measure" and not _agrees_with_title(table, name):
            role = None
        if role == "cause" and _has_own_people(found):
            role = None  # as for those with and without diabetes
        if role in ("week", "month", "quarter") and found.gives("date"):
            role = None
        if role and (not found.gives(role) or _says_more(table, role, name, found.keys.get(role))):
            found.keys[role] = name


def _has_own_people(found: Guess) -> bool:
    """Whether rows with the same keys have different denominators, which causes never do."""
    people = [v.column for v in found.values if v.keys.get("measure") in ("exposure", *HEAD_COUNTS)]
    keys = [column for column in found.keys.values() if isinstance(column, str)]
    rows = found.table.opening.select([*dict.fromkeys(keys), *people[:1]])
    if not people or len(unused(found)) > _FEW_COLUMNS:
        return False
    return len(rows.group_by(rows.column_names).aggregate([])) > len(
        rows.group_by(rows.column_names[:-1]).aggregate([])
    )


def _says_more(table: Table, role: str, column: str, chosen: str | Fixed | None) -> bool:
    """Whether to prefer `column` to one with the role's heading, such as one of opaque codes."""
    if (
        not isinstance(chosen, str)
        or chosen in table.overrides.columns
        or chosen not in table.positions
    ):
        return False
    if role == "unit":
        return all(map(multiple_named, table.distinct(column)))
    reads = READERS.get(role)
    return reads is not None and roles.share(table.distinct(chosen), reads) < 0.7


def _agrees_with_title(table: Table, column: str) -> bool:
    """In a table of deaths, 'Total population' is a subgroup and no measure."""
    named = {one.measure for one in map(measured, table.distinct(column)) if one}
    around = " ".join([table.sheet or "", table.file.stem, *table.title])
    return bool(named & {"deaths", "death_rate"}) or measures_named(around) != ["deaths"]


def lone_numbers(found: Guess) -> list[Value]:
    """The only column of numbers that is no key, whatever its heading."""
    table = found.table
    columns = [name for name in unused(found) if sampled(table, name) and is_numbers(table, name)]
    if 1 < len(columns) <= _MOST_CODES:
        columns = [name for name in columns if not _is_code(table, name)]
    if len(columns) != 1 or is_other_figure(table.labels[columns[0]]):
        return []
    heading = table.labels[columns[0]]
    if (
        period_of(heading)
        or labels.sexes_named(heading)
        or (heading and ages.age_of(heading) and not labels.is_total(heading))
    ):
        return []  # it is a cross-table with one column
    if is_one_cause(heading):
        return [Value(columns[0], {"measure": "deaths", "cause": heading})]
    numbered = re.fullmatch(r"([^\W\d_]{4,})_\d\d?", heading)  # as a database numbers its topics
    named = measures_named(numbered[1]) if numbered else []
    return [Value(columns[0], {"measure": named[0]} if len(named) == 1 else {})]


def _is_code(table: Table, column: str) -> bool:
    """Whether its numbers are labels: years, ages, row numbers, or a few that recur in runs."""
    cells = sampled(table, column)
    distinct = list(dict.fromkeys(cells))
    is_row_number = cells == [str(row + 1) for row in range(len(cells))]
    is_named = column.endswith(("code", "id")) or any(
        cell[:1] == "0" and cell[1:2].isdigit() for cell in distinct
    )
    return (
        is_row_number
        or is_named
        or len(distinct) == 1
        or bool(roles.role_of(distinct, table.labels[column]))
    )


def unheaded(table: Table, key: str, columns: list[str]) -> dict[str, str | Fixed]:
    """The first column of a matrix, whose heading is empty or names both directions."""
    reads: Any = ages.age_of if key == "age" else labels.year_of
    for name in columns[:2]:
        cells = [cell for cell in sampled(table, name) if not labels.is_total(cell)]
        is_open = not table.labels[name] or {*name.split("_")} & {"unnamed", *SYNONYMS[key]}
        is_row_number = cells == [str(row + 1) for row in range(len(cells))]
        if is_open and not is_row_number and all(map(reads, cells)):
            table.note("column_names", f"Column {table.positions[name] + 1} is read as the {key}.")
            return {key: name}
    return {}
