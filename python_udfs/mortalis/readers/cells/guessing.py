"""Works out, from their headings first, which columns are keys and which hold numbers."""

import re
from collections import Counter
from typing import Any

from mortalis.readers.cells import cross_tables, headings, roles
from mortalis.readers.cells.by_values import (
    READERS,
    is_one_cause,
    lone_numbers,
    read_labels,
    unheaded,
)
from mortalis.readers.cells.continued import in_one_run
from mortalis.readers.cells.guess import Guess, is_numbers, sampled, unused
from mortalis.readers.cells.layout import HEAD_COUNTS, KEY_ROLES, Fixed, Value
from mortalis.readers.io.tables import Table
from mortalis.readers.overrides import texts
from mortalis.readers.parsing import labels
from mortalis.readers.parsing.causes import is_all_causes
from mortalis.readers.parsing.measures import is_other_figure, is_rate, measured
from mortalis.readers.parsing.periods import Period, period_of, with_whole_periods, within
from mortalis.readers.parsing.vocabulary import MEASURES, SYNONYMS
from mortalis.readers.parsing.words import mentions, names_a_cause

Headed = dict[str, dict[str, str]]  # for each column, the keys that its heading gives


def guess(table: Table) -> Guess:
    """The table as it stands or, if that misses something, as a cross-table made long."""
    table = in_one_run(table)
    plain = _guess(table)
    is_named = any(role in MEASURES or role == "value" for role in table.overrides.columns)
    shape = None if is_named else cross_tables.shape_of(table)
    names_layers = table.overrides != table.file.overrides
    if shape is None:
        return plain
    is_matrix = any(value.keys.keys() - {"measure"} for value in plain.values)
    is_wanted = plain.absent or names_layers or (is_matrix and shape.has_blocks)
    if not (is_wanted or shape.hides_keys_from(table)):
        return plain
    long = cross_tables.unpivoted(table, shape)
    crossed = _guess(long) if long else None
    if crossed is None or (crossed.absent and not shape.hides_keys_from(table)):
        return plain
    crossed.is_by_values = bool(plain.absent) or plain.is_by_values
    return plain if crossed.absent and not crossed.is_counts else crossed


def _guess(table: Table) -> Guess:
    found = Guess(table, _key_columns(table))
    _read_headings(found)
    before = dict(found.keys)
    if not found.values:
        found.values = lone_numbers(found)
        found.is_by_values = bool(found.values)
    read_labels(found)
    if found.keys != before and not found.is_by_values:
        _read_headings(found)
    if not found.values:
        found.values = lone_numbers(found)
        found.is_by_values = bool(found.values)
    for key in ("age", "year"):
        if found.values and not found.gives(key):
            found.keys |= unheaded(table, key, unused(found))
    if found.values and not found.gives("year"):
        found.keys |= _year_in_names(table)
    found.is_by_values |= any(key in found.keys and key not in before for key in ("age", "year"))
    return found


def _read_headings(found: Guess) -> None:
    table = found.table
    free = [name for name in table.positions if name not in found.keys.values()]
    if table.is_unpivoted:
        free = [name for name in free if name == "value"]
    headed = _headed(table, free, found.keys)
    found.possible_cause = _drop_doubtful_cause(headed)
    found.values = _values(table, headed)


def _drop_doubtful_cause(headed: Headed) -> str | None:
    """A lone heading such as x_deaths is all causes, unless x is known to be a cause."""
    of_causes = [keys for keys in headed.values() if "cause" in keys]
    causes = {keys["cause"] for keys in of_causes}
    if len(causes) != 1 or is_one_cause(min(causes)) or labels.is_total(min(causes)):
        return None
    for keys in of_causes:
        del keys["cause"]
    return causes.pop()


def _key_columns(table: Table) -> dict[str, str | Fixed]:
    stated = {*table.overrides.columns, *table.overrides.constants}
    by_name = {name: name for name in table.positions if name not in stated}
    for column in list(by_name):
        by_name.setdefault(headings.names_of(table.labels[column])[1], column)
    keys: dict[str, str | Fixed] = {}
    for role in KEY_ROLES:
        named = (by_name[name] for name in SYNONYMS[role] if name in by_name)
        fitting = (name for name in named if _fits(table, role, name))
        if found := role if role in stated else next(fitting, None):
            keys[role] = found
    if "year" not in keys:  # a column of dates, or of months with their years
        for role in ("date", "week", "month", "quarter"):
            dated = keys.get(role) or table.find(role)
            if isinstance(dated, str) and roles.share(sampled(table, dated), period_of) > 0.5:
                keys.pop(role, None)
                return keys | {"year": dated}
    return keys


def _fits(table: Table, role: str, column: str) -> bool:
    """Whether a column holds what its name suggests."""
    cells = sampled(table, column)
    if role == "population" and column.startswith("population"):  # a name, or a count of people
        is_code = table.find("exposure") is not None and 5 * len(set(cells)) <= len(cells)
        return is_code or not is_numbers(table, column)
    if role == "measure":
        return any(map(measured, table.distinct(column))) and not is_numbers(table, column)
    if role == "unit":
        return roles.is_units(table.distinct(column))
    if role in ("week", "month", "quarter", "date"):
        is_parts = roles.share(cells, lambda cell: within(Period(0), cell, role)) > 0.5
        return is_parts and (role != "date" or _dates_its_rows(table, column))
    if role in READERS and table.is_unpivoted:  # the heading may be that of a layer
        return roles.role_of(table.distinct(column)) in (role, None)
    return True


def _dates_its_rows(table: Table, column: str) -> bool:
    """False for the date of an export, which is the same whatever the year."""
    year = table.find("year")
    rows = table.sample.select([year, column]).to_pylist() if year else []
    pairs = [(period_of(row[year]), period_of(row[column])) for row in rows]
    is_varied = len(table.distinct(column)) > 1
    return is_varied and all(abs(own.year - date.year) <= 1 for own, date in pairs if own and date)


def _headed(table: Table, columns: list[str], known: dict[str, str | Fixed]) -> Headed:
    """What each heading says. It takes two columns for a key to run across them."""
    headed = {name: headings.keys_in(table.labels[name], known) for name in columns}
    if "year" not in known and not any(headed.values()):
        headed |= headings.run_of_years({name: table.labels[name] for name in columns})
    if any(
        is_all_causes(table.labels[name]) and not labels.is_total(table.labels[name])
        for name in columns
    ):
        for name in (name for name in columns if not headed[name] or name == "other"):
            heading = table.labels[name]
            is_cause = is_all_causes(heading) or names_a_cause(heading) or name.startswith("other")
            if is_cause and not (is_other_figure(heading) or is_rate(heading)):
                headed[name] = {"cause": heading}
    for name, keys in headed.items():
        if keys and "measure" not in keys and not is_numbers(table, name):
            keys.clear()
    for role, given in table.overrides.columns.items():
        if role in MEASURES and role in headed:
            headed = {name: keys for name, keys in headed.items() if keys != {"measure": role}}
            headed[role] = {"measure": role}
        elif role in MEASURES:  # several columns of deaths are causes
            chosen = (table.column(label, "columns") for label in texts(given))
            headed |= {name: {"measure": role, "cause": table.labels[name]} for name in chosen}
    counts = Counter(key for keys in headed.values() for key in keys)
    plain_deaths = [name for name, keys in headed.items() if keys == {"measure": "deaths"}]
    if plain_deaths and not isinstance(table.overrides.columns.get("deaths"), list):
        counts["cause"] = 0  # deaths_expected beside deaths is no cause
    across = [key for key in ("age", "year") if counts[key] > 1]
    across += [key for key in ("cause", "sex") if counts[key] > (key == "cause")]
    for name, keys in headed.items():
        if total := keys.pop("total", None):
            keys |= dict.fromkeys([key for key in across if key not in keys][:1], total)
        is_lone_cause = keys.keys() == {"measure", "cause"} and counts["cause"] == 1
        if not (is_lone_cause or keys.keys() <= {"measure", *across}):
            headed[name] = {}
    if "ex" in headed and {keys.get("measure") for keys in headed.values()} == {"deaths", None}:
        headed["ex"] = {"measure": "exposure"}  # as actuaries write it, beside Dx
    return headed


def _values(table: Table, headed: Headed) -> list[Value]:
    """The columns of numbers that are read: the best for deaths and the best for exposure."""
    found = {name: keys for name, keys in headed.items() if keys}
    if not found:
        named = [name for name in SYNONYMS["value"] if name in headed]
        named.sort(key=lambda name: not is_numbers(table, name))
        return [Value(name, {}) for name in named if name != "freq" or is_numbers(table, name)][:1]
    across = {key for keys in found.values() for key in keys} - {"measure", "cause"}
    for name, keys in list(found.items()):
        if "sex" in across and "measure" in keys:
            keys.setdefault("sex", "total")
        if "cause" in keys:
            keys.setdefault("measure", "deaths")
        if not across <= keys.keys():
            del found[name]
    measures = {keys.get("measure") for keys in found.values()}
    unwanted = set(HEAD_COUNTS) if "exposure" in measures else set()
    if "deaths" in measures and measures & {"exposure", *HEAD_COUNTS}:
        unwanted.add("death_rate")
    values: dict[Any, Value] = {}
    for name in sorted(found, key=lambda name: _preference(name, found[name])):
        if found[name].get("measure") not in unwanted:
            # A heading that stands twice is read twice, so that a conflict shows.
            meaning = name if "__" in name else tuple(sorted(found[name].items()))
            values.setdefault(meaning, Value(name, found[name]))
    return list(values.values())


def _preference(name: str, keys: dict[str, str]) -> int:
    synonyms = SYNONYMS.get(keys.get("measure", ""), ())
    return synonyms.index(name) if name in synonyms else 1000


def _year_in_names(table: Table) -> dict[str, str | Fixed]:
    """The one year that the sheet's name, the title or the file's name gives."""
    title = " ".join(line for line in table.title if not mentions(line, "exported"))
    sheet = with_whole_periods(table.sheet or "")
    for text in (sheet, title, re.sub(r"(?<=\d{4})-\d\d(?!\d).*", "", table.file.stem)):
        years = set(
            re.findall(
                r"(?<![0-9])(?:1[7-9]|20)[0-9]{2}(?:[-–/]\d{2,4}| [-–] \d{4})?(?![0-9+])", text
            )
        )
        if years:
            is_one = len(years) == 1 and period_of(min(years))
            return {"year": Fixed(years.pop())} if is_one else {}
    return {}
