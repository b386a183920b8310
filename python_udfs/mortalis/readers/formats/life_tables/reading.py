"""Splits a table into its life tables, and hands their death rates to the reader of counts."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables import published
from mortalis.methods.life_tables.life_table import life_table
from mortalis.readers.base import Format, Load
from mortalis.readers.cells import with_columns
from mortalis.readers.formats import counts, selection
from mortalis.readers.formats.decoded import decoded_table
from mortalis.readers.formats.life_tables import functions
from mortalis.readers.formats.life_tables.blocks import PERIOD, Block, blocks, keys_in
from mortalis.readers.io.tables import LINE, Table, by_file
from mortalis.readers.parsing import ages
from mortalis.readers.parsing.vocabulary import SYNONYMS, normal

_BOTH_SEXES = re.compile(r"(?i)both sexes|ambos sexos|les deux sexes|^total\b")
_ALMOST_NOBODY = 100  # the age from which a closed table still gives the life expectancy
_TOLERANCE = 0.15  # years of life expectancy that rounding and conventions explain
_STACKED = {"sex": "_sex", "year": "_year"}  # the columns that the lines between tables become
# The overrides that reading the table has used up.
_APPLIED: dict[str, Any] = {
    "columns": {},
    "where": {},
    "codes": {},
    "header_line": None,
    "decimal": None,
}


def read(tables: Sequence[Table], load: Load) -> None:
    decoded = []
    for sheets in by_file(tables):
        found = list(map(_decoded, sheets))
        whole = [one for one in found if isinstance(one, Table)]
        for table, lack in zip(sheets, found, strict=True):
            if isinstance(lack, str) and whole:
                table.note("skipped_sheets", f"Sheet {table.sheet!r} lacks {lack}")
            elif isinstance(lack, str):
                table.lacks(lack)
        decoded += whole
    counts.read(decoded, load)
    this_year = datetime.date.today().year
    for file in {table.file for table in decoded}:
        file.note("life_table", "It is a life table, and is read as death rates. It has no counts.")
        load.query("update raw.counts set source = 'life_table' where file_id = ?", file.id)
        projected = "delete from raw.counts where file_id = ? and year > ?"
        if load.query(projected, file.id, this_year)[0][0]:
            message = "Its future years are projections, and are left out. Earlier ones may be too."
            file.note("projections", message, "warning")


def _decoded(table: Table) -> Table | str:
    """The table's keys with the columns age and death_rate; or else what it lacks."""
    batches, age, title = list(table.batches()), _age_column(table), _title(table)
    if re.search(r"cohort|generation|kohorte", normal(" ".join(title[:2]))):
        return "calendar years: it is a cohort life table. Use a period life table."
    if age is None or not batches:
        return "ages. Use a life table with a row for each age."
    rows = pa.concat_tables(batches).combine_chunks()
    meant = ages.ages(rows[age].drop_null().unique().to_pylist())
    known = {label: span for label, span in meant.items() if span and span.start is not None}
    rows = rows.filter(selection.where(rows[age], lambda x: x in known and known[x][1] != ages.ALL))
    spans = np.array([known[label] for label in rows[age].to_pylist()], float).reshape(-1, 2)
    found, used = blocks(table, rows, spans) if len(rows) else ([], [])
    if not found:
        return "death rates, probabilities of dying or survivors. Use the whole life table."
    rows, keys = _with_keys(table, rows, [age, *used], spans[:, 0])
    headings = {name: _heading(table, rows, name) for name in keys}
    year = next(filter(None, (keys_in(t).get("year") for t in (table.sheet or "", *title))), None)
    is_dated = not {*map(normal, headings.values())}.isdisjoint(SYNONYMS["year"])
    shared = {"year": year} if year and not is_dated else {}
    pieces = []
    for series in _series(rows, keys):
        own = {headings[name]: _key(rows[name][int(series[0])].as_py()) for name in keys}
        line = rows[LINE][int(series[0])].as_py()
        for block, rates in _rates(table, line, series, spans, found):
            labels = shared | own | block.keys
            keyed = {name: pa.repeat(label, len(rates)) for name, label in labels.items()}
            pieces.append(with_columns(rates, **keyed))
    if not pieces:
        return "death rates, probabilities of dying or survivors. Use the whole life table."
    return decoded_table(table, pa.concat_tables(pieces), title, rate_per=1, **_APPLIED)


def _title(table: Table) -> list[str]:
    """The lines above the headings, without the units, which no longer hold."""
    above = (row.filled for row in table.grid.head if row.line < table.header_line)
    lines = (" ".join(cells) for cells in above if 0 < len(cells) < 3)
    return [re.sub(r"(?i)per 10*([, ]000)*\b", "", line) for line in lines]


def _age_column(table: Table) -> str | None:
    """By its heading, or else the first column that holds ages."""

    def holds_ages(name: str) -> bool:
        cells = table.sample[name].drop_null().to_pylist()
        spans = [ages.age_of(cell) for cell in cells]
        return 2 * sum(span is not None and span.width != ages.ALL for span in spans) > len(cells)

    others = functions.in_headings(table)
    fitting = [name for name in table.positions if name not in others and holds_ages(name)]
    worded = (name for name in fitting if not {*name.split("_")}.isdisjoint(SYNONYMS["age"]))
    varied = max(fitting, key=lambda name: len(table.sample[name].unique()), default=None)
    return table.find("age") or next(worded, varied)


def _distinct_rows(rows: pa.Table, columns: Sequence[str]) -> int:
    return len(rows.group_by(list(columns)).aggregate([]))


def _with_keys(
    table: Table, rows: pa.Table, used: Sequence[str], starts: Floats
) -> tuple[pa.Table, list[str]]:
    """The columns that hold for a whole life table: known keys, and others that are needed."""
    naming = functions.naming_column(table)
    within = [used[0], *([naming[0]] if naming and naming[0] in used else [])]
    sizes = {name: len(rows[name].unique()) for name in table.positions if name not in used}
    by_role = [table.find(role) for role in ("population", "sex", "year", "subgroup")]
    keys = [name for name in sizes if name in by_role and 2 * sizes[name] <= len(rows) + 1]

    def is_coded(name: str) -> bool:
        return not any(map(str.isalpha, rows[name][0].as_py() or ""))

    for name in sorted(sizes, key=lambda name: (is_coded(name), sizes[name])):
        before = _distinct_rows(rows, within + keys)
        is_needed = _distinct_rows(rows, [*within, *keys, name]) > before
        is_year = sizes[name] == 1 and PERIOD.fullmatch(rows[name][0].as_py() or "")
        if name not in keys and ((is_needed and 3 * sizes[name] <= len(rows)) or is_year):
            keys.append(name)
    if _distinct_rows(rows, within + keys) < len(rows):
        for column, labels in _stacked_keys(table, np.asarray(rows[LINE]), starts).items():
            rows, keys = rows.append_column(column, labels), [*keys, column]
    if _distinct_rows(rows, within + keys) < len(rows):
        raise table.error(
            "it has several life tables, and no column tells them apart. Add one for the year, "
            "sex or group, or put each on a sheet of its own."
        )
    return rows, keys


def _stacked_keys(table: Table, lines: np.ndarray, starts: Floats) -> dict[str, pa.Array]:
    """The sexes or years of tables that stand one below another, from the text above each."""
    is_first = np.diff(starts, prepend=np.inf) < 0
    texts = [row for row in table.grid.head if row.line < table.header_line] + table.remarks
    found: list[dict[str, str]] = []
    for at in np.flatnonzero(is_first):
        between = (row for row in texts if (lines[at - 1] if at else 0) < row.line < lines[at])
        found.append({k: v for row in between for k, v in keys_in(" ".join(row.filled)).items()})
    runs = np.cumsum(is_first) - 1
    columns = {}
    for key, column in _STACKED.items():
        labels = [keys.get(key, "total" if key == "sex" else None) for keys in found]
        if None not in labels and len(set(labels)) > 1:
            columns[column] = pa.array(labels).take(runs)
    return columns


def _series(rows: pa.Table, keys: Sequence[str]) -> list[np.ndarray]:
    """The rows of each life table."""
    if not keys:
        return [np.arange(len(rows))]
    numbered = rows.select(keys).append_column(LINE, pa.array(np.arange(len(rows))))
    grouped = numbered.group_by(list(keys), use_threads=False).aggregate([(LINE, "list")])
    return [np.asarray(own.values) for own in grouped[f"{LINE}_list"]]


def _rates(
    table: Table, line: int, series: np.ndarray, spans: Floats, found: Sequence[Block]
) -> Iterator[tuple[Block, pa.Table]]:
    """The ages and death rates of one series of rows, in each block that has any."""
    age, firsts, places = np.unique(spans[series, 0], return_index=True, return_inverse=True)
    stated, steps = spans[series[firsts], 1], np.diff(age)
    width = np.where(stated < 0, np.append(steps, steps[-1] if len(steps) else 1), stated)
    if not np.array_equal(width[:-1], steps):
        raise table.error("the ages of the life table that starts here overlap or have gaps.", line)
    closed = [f"{x:.0f}-{x + n - 1:.0f}" for x, n in zip(age, width, strict=True)]
    for block in found:
        given = {letter: np.full(len(age), np.nan) for letter in block.functions}
        for letter, values in block.functions.items():
            np.fmax.at(given[letter], places, values[series])
        rates, is_open = published.death_rates(age, width, given)
        if "e" in given and (is_open or (len(rates) and age[len(rates) - 1] >= _ALMOST_NOBODY)):
            rates = _checked(table, line, age[: len(rates)], rates, is_open, given["e"][0])
        if top := len(rates):
            last = f"{age[top - 1]:.0f}+" if is_open else closed[top - 1]
            yield block, pa.table({"age": [*closed[: top - 1], last], "death_rate": rates})


def _checked(
    table: Table, line: int, age: Floats, rates: Floats, is_open: bool, stated: float
) -> Floats:
    """The rates, once they are held against the table's own life expectancy at its first age."""

    def excess(rates: Floats) -> float:
        return life_table(rates, age, last_width=np.nan if is_open else 1).ex[0] - stated

    if not abs(excess(rates)) > _TOLERANCE:
        return rates
    exact = published.at_exact_ages(rates)
    if np.array_equal(age, np.arange(len(age))) and abs(excess(exact)) <= _TOLERANCE:
        message = "Its ages are those reached in the year, and are moved to ages at last birthday."
        table.note("age_definition", message)
        return exact
    if not any(note.check_name == "life_table_mismatch" for note in table.file.notes):
        table.note(
            "life_table_mismatch",
            f"The rates of {table.name} from line {line} give a life expectancy of "
            f"{stated + excess(rates):.2f}, and it states {stated:.2f}. The rates are used.",
            "warning",
        )
    return rates


def _heading(table: Table, rows: pa.Table, column: str) -> str:
    """The role of a key column where that is plain, or else its own heading."""
    if column in table.overrides.columns or column in _STACKED.values():
        return column.removeprefix("_")
    if column.partition("_")[0] in SYNONYMS["sex"]:  # which may go on to explain its codes
        return "sex"
    labels = rows[column].unique().to_pylist()
    is_year = table.find("year") is None and all(PERIOD.fullmatch(x or "") for x in labels)
    return "year" if is_year else table.labels[column] or column


def _key(label: str | None) -> str:
    return "Total" if _BOTH_SEXES.search(label or "") else label or ""


FORMAT = Format("life_table", functions.is_life_table, read, rank=80, is_read_last=True)
