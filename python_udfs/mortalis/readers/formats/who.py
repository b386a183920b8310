"""The raw files of the WHO Mortality Database: deaths of every revision, and population."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.formats.who_hidden import Hidden, place_hidden
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing.countries import country, who_country
from mortalis.readers.parsing.labels import mapped, year_of
from mortalis.readers.parsing.numbers import Numbers

_SEXES = {"1": "male", "2": "female", "9": "unknown"}
_SEPARATORS = str.maketrans("", "", ",. ")
_DETAILED = ("103", "104", "10M")
_ALL_CAUSES = {
    **dict.fromkeys(("07A", "08A"), "A000"),
    **dict.fromkeys(("07B", "08B"), "B000"),
    **dict.fromkeys(("09A", "09B", "09N"), "B00"),
    **dict.fromkeys(_DETAILED, "AAA"),
    "09C": "C001",
    "101": "1000",
    "UE1": "CH00",
}
# The age at which each of the columns 2 to 25 starts. Column 1 is all ages and 26 unknown age.
_STARTS = np.array([0, 1, 2, 3, 4, *range(5, 100, 5)])
_SPECIAL = 10  # our number for the format NS, where a blank column joins the group before it
_COMPANIONS = (
    {"country", "name"},
    {"country", "year", "note"},
    {"country", "year", "list", "icd"},
    {"country", "year", "admin1", "updates"},
)


def recognise(table: Table) -> bool:
    is_data = table.has("deaths1", "deaths2") or table.has("pop1", "pop2")
    return (is_data and table.has("frmat")) or _is_companion(table)


def _is_companion(table: Table) -> bool:
    extras = {"name", "admin1", "subdiv", "sub_div", "update_remarks"}
    return any(names <= set(table.columns) <= names | extras for names in _COMPANIONS)


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        if _is_companion(table):
            table.lacks("deaths and population. Use WHO's Morticd and pop files.")
            table.file.skip("it is one of WHO's lists of countries, years or notes.")
            continue
        prefix = "deaths" if table.has("deaths1") else "pop"
        columns = [f"{prefix}{number}" for number in range(1, 27)]
        keys = ["country", "year", "sex", "frmat", *(("list", "cause") * (prefix == "deaths"))]
        table.require(*keys, *columns)
        numbers = Numbers(table, columns)
        hidden: list[Hidden] = []
        for batch in table.batches():
            values = np.stack([np.asarray(numbers.parse(batch, name)) for name in columns], 1)
            load.emit(table, "who", pa.concat_tables(_cells(table, batch, values, hidden)))
        if hidden:
            place_hidden(table, hidden, _STARTS, load)


def _cells(
    table: Table, batch: pa.Table, values: np.ndarray, hidden: list[Hidden]
) -> Iterator[pa.Table]:
    """A row for each age group of each row. Groups with no death from a cause are left out.

    Rows of a cause whose total holds deaths that its blank ages do not show are added to `hidden`.
    """
    keys = _keys(table, batch)
    is_cause = np.asarray(keys["cause"].is_valid())
    total, by_age, unknown = values[:, 0], values[:, 1:25], values[:, 25]
    formats = np.asarray(mapped(table, batch, "frmat", _format_number, "one of WHO's age formats"))
    by_ages = np.nansum(by_age, axis=1)
    lacking = total - by_ages - np.nan_to_num(unknown)
    hides = is_cause & (lacking > 0.5)
    hides[hides] = (np.isnan(by_age[hides]) & (_WIDTHS[formats[hides]] != 0)).any(axis=1)
    if not hidden and hides.sum() < 2:
        _refuse_cut_row(table, batch, values[-1])
    widths = _widths(table, batch, by_age, formats, hides | np.isnan(total))
    if (special := np.flatnonzero(formats == _SPECIAL)).size:
        by_age[special], widths[special] = _special_groups(keys.take(special), by_age[special])
    if hides.any():
        blank_widths = np.isnan(by_age[hides]) * widths[hides]
        hidden.append(Hidden(keys.filter(hides), lacking[hides], blank_widths))
    keys = _encoded(keys)
    rows, columns = np.nonzero((widths != 0) & ((by_age > 0) | ~is_cause[:, None]))
    width = pa.array(widths[rows, columns], mask=widths[rows, columns] < 0)
    yield _table(keys, rows, _STARTS[columns], width, by_age[rows, columns])

    unknown = np.where((widths == 0).all(axis=1), total, unknown)
    missed = np.abs(total - by_ages - np.nan_to_num(unknown)) > 0.5
    missed &= ~hides
    if table.has("deaths1") and missed.any():
        place = f"In {missed.sum()} rows from line {batch[LINE][int(missed.argmax())]}"
        message = f"{place}, the ages do not add up to Deaths1. The ages are used."
        table.note("total_mismatch", message, "warning")
    rows = np.flatnonzero(unknown > 0)
    nothing = pa.nulls(rows.size, pa.int64())
    yield _table(keys, rows, nothing, nothing, unknown[rows])


def _encoded(keys: pa.Table) -> pa.Table:
    """With numbers in place of text, which are quicker to repeat for each age."""
    columns = [pc.dictionary_encode(c) if c.type == pa.string() else c for c in keys.columns]
    return pa.table(columns, keys.column_names)


def _table(keys: pa.Table, rows: np.ndarray, age: Any, width: Any, value: np.ndarray) -> pa.Table:
    cells = keys.take(rows).append_column("age", pa.array(age, pa.int64()))
    cells = cells.append_column("age_width", width)
    return cells.append_column("value", pa.array(value, from_pandas=True))


def _refuse_cut_row(table: Table, batch: pa.Table, last: np.ndarray) -> None:
    """A last row that stops short of its total is the end of a truncated file."""
    total, parts = last[0], last[1:]
    stops_early = np.isnan(parts[17:]).all() and not np.isnan(parts[0])
    if table.delimiter and (np.isnan(last).all() or (stops_early and np.nansum(parts) < total)):
        line = batch[LINE][-1].as_py()
        raise table.error("the line is incomplete: the file is truncated. Download it again.", line)


def _keys(table: Table, batch: pa.Table) -> pa.Table:
    population = mapped(table, batch, "country", _country, "a country")
    for part in filter(table.has, ("admin1", "subdiv")):
        joined = pc.binary_join_element_wise(population, batch[part].combine_chunks(), "-")
        population = pc.coalesce(joined, population)
    keys = {
        "line": batch[LINE],
        "population": population,
        "sex": mapped(table, batch, "sex", _SEXES.get, "1, 2 or 9"),
        "year": mapped(table, batch, "year", year_of, "a year"),
    }
    if not table.has("deaths1"):
        nothing = pa.nulls(len(batch), pa.string())
        return pa.table({**keys, "measure": pa.repeat("mid_year", len(batch)), "cause": nothing})
    lists = mapped(table, batch, "list", _list, "one of WHO's lists")
    codes = mapped(table, batch, "cause", _code, "a code")
    is_all = pc.equal(codes, mapped(table, batch, "list", lambda n: _ALL_CAUSES[n.upper()], ""))
    return pa.table(
        {
            **keys,
            "measure": pa.repeat("deaths", len(batch)),
            "cause_list": pc.if_else(is_all, None, lists),
            "cause": pc.if_else(is_all, None, codes),
        }
    )


def _country(written: str) -> str | None:
    number = _code(written) or ""
    return who_country(number) if number.isdigit() else country(written)


@functools.lru_cache(maxsize=2**15)
def _code(written: str) -> str | None:
    """Codes have no separators, unless a spreadsheet took them for thousands."""
    return written.upper().translate(_SEPARATORS) or None


def _list(written: str) -> str | None:
    name = written.upper()
    return "icd10" if name in _DETAILED else name if name in _ALL_CAUSES else None


def _format_widths() -> np.ndarray:
    """For each format and age column, the group's width: 0 if it is unused, -1 if it is open."""
    widths = np.zeros((_SPECIAL + 1, len(_STARTS)), dtype=int)
    for number, top in enumerate((95, 85, 85, 75, 75, 70, 65, 75, 65)):
        children = range(5 if number in (0, 1, 3) else 2)
        starts = [*children, *range(5, top + 1, 10 if number >= 7 else 5)]
        widths[number, np.searchsorted(_STARTS, starts)] = [*np.diff(starts), -1]
    return widths


_WIDTHS = _format_widths()
_WIDTHS_BY_FILLED = {(row != 0).tobytes(): row for row in _WIDTHS}


def _widths(
    table: Table, batch: pa.Table, by_age: np.ndarray, formats: np.ndarray, may_hide: np.ndarray
) -> np.ndarray:
    """The widths of each row's format, or those of its filled columns where the two disagree."""
    widths = _WIDTHS[formats]
    filled = ~np.isnan(by_age)
    has_stray = ((by_age > 0) & (widths == 0)).any(axis=1) & (formats != _SPECIAL)
    has_blank = (~filled & (widths != 0)).any(axis=1) & ~may_hide
    for row in np.flatnonzero(has_stray | has_blank):
        fitting = _WIDTHS_BY_FILLED.get(filled[row].tobytes())
        if fitting is not None:
            widths[row] = fitting
            message = "Some rows do not fit their Frmat; their filled columns give the age groups."
            table.note("age_format", message, "warning")
        elif has_stray[row]:
            raise table.error(
                "it has a number in an age column that its Frmat leaves unused. Correct either.",
                batch[LINE][int(row)].as_py(),
            )
    return widths


def _special_groups(keys: pa.Table, by_age: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The numbers and widths of rows of format NS, in the groups that a year's rows all share."""
    joined, widths = np.full_like(by_age, np.nan), np.zeros(by_age.shape, int)
    years = pc.binary_join_element_wise(keys["population"], keys["year"].cast(pa.string()), " ")
    numbers = np.asarray(pc.dictionary_encode(years.combine_chunks()).indices)
    has_ages = ~np.isnan(by_age[:, 0])
    for number in np.unique(numbers[has_ages]):
        rows = np.flatnonzero((numbers == number) & has_ages)
        firsts = np.flatnonzero(~np.isnan(by_age[rows]).any(axis=0))
        joined[np.ix_(rows, firsts)] = np.add.reduceat(np.nan_to_num(by_age[rows]), firsts, axis=1)
        widths[np.ix_(rows, firsts)] = [*np.diff(_STARTS[firsts]), -1]
    return joined, widths


def _format_number(written: str) -> int | None:
    if written.upper() == "NS":
        return _SPECIAL
    return int(written) if written.isascii() and written.isdigit() and int(written) < 10 else None


FORMAT = Format("who", recognise, read)
