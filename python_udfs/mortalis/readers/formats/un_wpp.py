"""The UN's World Population Prospects: its CSV files, its workbooks and the data portal's CSV.

Only estimates are read. Projections stand in the same files, and must not pass for data.
"""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pycountry

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.formats import selection
from mortalis.readers.formats.life_tables.functions import function_of
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.countries import population_of
from mortalis.readers.parsing.vocabulary import normal

_COLUMNS = {
    "place": r"location|region_subregion_country_or_area|country",
    "code": r"loc_?id|location_?id|location_code|country_code",
    "year": r"time_?label|time|year|period|reference_date.*",
    "age": r"age_?label|age_?grp|age|age_x",
    "indicator": r"indicator_?(name)?",
    "middle": r"mid_?period",
    "method": r"estimate_?method",
}
_BY_SEX = re.compile(r"(pop|death)_?(male|female|total)")
_ESTIMATES = ("estimates", "medium", "median", "medium_variant")
_THOUSANDS = 0.001


class _Reading(NamedTuple):
    """The columns of numbers, and any keys that only the title gives."""

    values: list[Value]
    keys: dict[str, str | Fixed]


def _column(table: Table, role: str) -> str | None:
    fitting = (
        n for words in _COLUMNS[role].split("|") for n in table.columns if re.fullmatch(words, n)
    )
    return next(fitting, None)


def recognise(table: Table) -> bool:
    is_portal = any(map(table.has, ("timelabel", "time_label", "variantid")))
    is_marked = is_portal or (table.has("variant") and _column(table, "code"))
    return bool(is_marked and _column(table, "place"))


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        if layout := _layout(table):
            is_rates = any(value.keys.get("measure") == "death_rate" for value in layout.values)
            read_cells([layout], load, "life_table" if is_rates else "un_wpp")
            table.note(
                "modelled", "The UN's numbers are modelled estimates, not registered counts."
            )


def _layout(table: Table) -> Layout | None:
    place, year, age = (_column(table, role) for role in ("place", "year", "age"))
    reading = _portal(table) if _column(table, "indicator") else _files(table)
    if not (reading.values and place and year and (age or "age" in reading.values[0].keys)):
        table.lacks("deaths, population or death rates by age. Download one of those by age.")
        return None
    keys: dict[str, str | Fixed] = {"population": place, "year": year, **reading.keys}
    keys |= {key: name for key, name in (("age", age), ("sex", table.find("sex"))) if name}
    last = _last_estimate(table) + any(v.keys.get("measure") == "january_1" for v in reading.values)
    is_projected = functools.partial(_is_projected, table, year, last)
    dated = (batch.filter(pc.is_valid(batch[year])) for batch in table.batches())
    if all(pc.all(is_projected(batch)).as_py() for batch in dated):
        table.note("projections", f"{table.name} holds only projections, and is left out.")
        return None
    prepare = functools.partial(_prepare, table, keys, reading.values, last)
    return Layout(table, keys, reading.values, prepare, is_coded=True, omits_empty=True)


def _measure(table: Table, text: str) -> str | None:
    """The measure that an indicator, a title or a file's name gives."""
    words = normal(re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[0-9])(?=[A-Z])", " ", text))
    if stated := labels.stated_measure(table):
        return stated
    if re.search("percent|expectancy|probability|surviv|fertility|births|ratio", words):
        return None
    fitting = {
        "death_rate": r"(mortality|death)_rates?",
        "deaths": "deaths",
        "exposure": "exposure",
        "january_1": "1_january",
        "mid_year": "population|_pop_",
    }
    return next((measure for measure, mark in fitting.items() if re.search(mark, words)), None)


def _portal(table: Table) -> _Reading:
    """The portal counts persons, and may hold several indicators."""
    column = str(_column(table, "indicator"))
    found = {label: _measure(table, label) for label in selection.distinct(table, [column])[column]}
    if left := [label for label, measure in found.items() if not measure]:
        table.note("rows_left_out", f"Rows of {selection.listed(left)} are left out.")
    measures = set(filter(None, found.values()))
    if len(measures) == 1:
        return _Reading([Value(table.require("value"), {"measure": min(measures)})], {})
    return _Reading([Value(table.require("value"), {})] * bool(measures), {"measure": "_measure"})


def _files(table: Table) -> _Reading:
    """CSV files have a column for each sex, and workbooks one for each age."""
    title = next((line for line in table.title if line.startswith("File ")), table.file.stem)
    sexes = labels.sexes_named(title)
    sex: dict[str, str | Fixed] = {"sex": Fixed(min(sexes))} if len(sexes) == 1 else {}
    if rates := [name for name in table.positions if function_of(table.labels[name]) == "m"]:
        return _Reading([Value(rates[0], {"measure": "death_rate"})], sex)
    if by_sex := [match for name in table.positions if (match := _BY_SEX.fullmatch(name))]:
        measure = "deaths" if by_sex[0][1] == "death" else _stock(table, title)
        per = _THOUSANDS if measure != "deaths" or _has_fractions(table, by_sex[0][0]) else 1
        values = [Value(match[0], {"measure": measure, "sex": match[2]}, per) for match in by_sex]
        return _Reading(values, {})
    named = _measure(table, title)
    aged = [
        n for n in table.positions if table.labels[n][:1].isdigit() and ages.age_of(table.labels[n])
    ]
    if named is None or "life table" in title.lower():
        return _Reading([], {})
    named = _stock(table, title) if named == "mid_year" else named
    per = 1 if named == "death_rate" else _THOUSANDS
    return _Reading([Value(n, {"measure": named, "age": table.labels[n]}, per) for n in aged], sex)


def _stock(table: Table, title: str) -> str:
    """Populations are of 1 July, unless the name, the title or a whole MidPeriod says otherwise."""
    named = _measure(table, title)
    if named in ("exposure", "january_1", "december_31"):
        return named
    middle = _column(table, "middle")
    is_january = middle is not None and not _has_fractions(table, middle)
    return "january_1" if is_january or "1 January" in " ".join(table.title) else "mid_year"


def _has_fractions(table: Table, column: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(table.sample[column], r"[.,][0-9]*[1-9]")).as_py())


def _last_estimate(table: Table) -> int:
    """The last year that the revision estimates. With none named, that of its layout's first."""
    text = " ".join([table.file.stem, *table.title])
    named = re.search(r"(?:WPP|Prospects\D{0,6})(20[0-9]{2})", text)
    if named is None and _column(table, "indicator"):
        return labels.LAST_YEAR if _column(table, "method") else 2023
    revision = int(named[1]) if named else 2022 if table.has("iso3_code") else 2015
    return revision - 1 if revision > 2020 else (revision + 1) // 5 * 5


def _is_projected(table: Table, year: str, last: int, batch: pa.Table) -> pa.ChunkedArray:
    ends = selection.relabelled(batch[year], lambda label: _period(label)[-4:])
    marks = [selection.where(ends, lambda end: (labels.year_of(end) or 0) > last)]
    if table.has("variant"):
        marks.append(selection.where(batch["variant"], lambda name: normal(name) not in _ESTIMATES))
    if method := _column(table, "method"):
        marks.append(selection.among(batch[method], ["Projection"]))
    return functools.reduce(pc.or_, marks)


def _prepare(
    table: Table, keys: dict[str, str | Fixed], values: Sequence[Value], last: int, batch: pa.Table
) -> pa.Table:
    if indicator := _column(table, "indicator"):
        measures = selection.relabelled(batch[indicator], functools.partial(_measure, table))
        batch = with_columns(batch, _measure=measures).filter(pc.is_valid(measures))
    place, year = str(keys["population"]), str(keys["year"])
    batch = batch.filter(pc.is_valid(batch[year]))  # the rows that head a kind of region
    is_projected = _is_projected(table, year, last, batch)
    if pc.any(is_projected).as_py():
        years = "" if last >= labels.LAST_YEAR else f": the years after {last}, and other variants"
        table.note("projections", f"Its projections are left out{years}.")
    counted = {v.column: v.keys["measure"] for v in values if "measure" in v.keys}
    unit = 1 / values[0].per
    batch = selection.without(
        table, batch, is_projected, counted, "not_chosen", "Projections", unit
    )
    columns = {
        place: _places(table, batch, place),
        year: selection.relabelled(batch[year], _period),
    }
    if table.has("age_interval_n", "age_x"):
        columns["age_x"] = _spans(batch["age_x"], batch["age_interval_n"])
    elif table.has("agegrpstart", "agegrpspan", "agegrp"):
        columns["agegrp"] = _spans(batch["agegrpstart"], batch["agegrpspan"])
    return with_columns(batch, **columns)


def _period(label: str) -> str:
    """2015-2020 runs from July to July, and so is five years."""
    match = re.fullmatch(r"([0-9]{4})-([0-9]{4})", label)
    return f"{match[1]}-{int(match[2]) - 1}" if match else label


def _spans(starts: pa.ChunkedArray, widths: pa.ChunkedArray) -> pa.Array:
    def span(pair: str) -> str:
        start, _, width = pair.partition(" ")
        if not (start.isdecimal() and width.removeprefix("-").isdecimal()):
            return start
        return ages.age_label(int(start[:4]), int(width[:4]) if int(width[:4]) > 0 else None)

    return selection.relabelled(pc.binary_join_element_wise(starts, widths, " "), span)


def _places(table: Table, batch: pa.Table, place: str) -> pa.Array:
    """A country by its ISO number. Some regions stand twice, so each keeps its number too."""
    code = _column(table, "code")
    if code is None:
        return selection.relabelled(batch[place], population_of)

    def name(pair: str) -> str:
        number, _, label = pair.partition(" ")
        iso = pycountry.countries.get(numeric=number.zfill(3))
        return iso.alpha_3 if iso else f"{label} ({number})"

    return selection.relabelled(pc.binary_join_element_wise(batch[code], batch[place], " "), name)


FORMAT = Format("un_wpp", recognise, read, rank=20)
