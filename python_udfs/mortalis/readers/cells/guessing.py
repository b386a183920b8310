"""Works out which columns of a table of counts are keys, and which hold numbers."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from mortalis.readers.cells import cross_tables, headings, roles
from mortalis.readers.cells.layout import HEAD_COUNTS, KEY_ROLES, Fixed, Value
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.overrides import texts
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.causes import code_in, is_all_causes
from mortalis.readers.parsing.measures import is_in_thousands, is_other_figure, is_rate, measured
from mortalis.readers.parsing.numbers import MISSING
from mortalis.readers.parsing.periods import Period, period_of, within
from mortalis.readers.parsing.vocabulary import MEASURES, SYNONYMS, measures_named
from mortalis.readers.parsing.words import mentions, names_a_cause

_OLD_AGE = 70
_FEW_COLUMNS = 1  # with more unused columns, another may be what the denominators differ by
_MOST_CODES = 12
_READERS: dict[str, Callable[[str], object]] = {
    "year": period_of,
    "age": ages.age_of,
    "sex": labels.sex_word,
}

Headed = dict[str, dict[str, str]]  # for each column, the keys that its heading gives


@dataclass
class Guess:
    """The keys and the columns of numbers found in a table."""

    table: Table
    keys: dict[str, str | Fixed] = field(default_factory=dict)
    values: list[Value] = field(default_factory=list)
    is_by_values: bool = False  # no heading names its ages, its years or its numbers
    possible_cause: str | None = None

    def gives(self, key: str) -> bool:
        return key in self.keys or any(key in value.keys for value in self.values)

    @property
    def is_counts(self) -> bool:
        """Whether it is meant as a table of counts, though it may lack something."""
        measures = {value.keys["measure"] for value in self.values if "measure" in value.keys}
        has_numbers = any(is_numbers(self.table, value.column) for value in self.values)
        is_prose = not (self.table.file.is_data or (has_numbers and self.table.sample.num_rows))
        is_enough = self.gives("year") + self.gives("age") + min(len(measures), 2) >= 2
        return is_enough and not is_prose

    @property
    def reaches_old_age(self) -> bool:
        column = self.keys.get("age")
        written = self.table.distinct(column) if isinstance(column, str) else []
        found = ages.ages([*written, *(value.keys.get("age") for value in self.values)]).values()
        return any(age and (age.start or 0) >= _OLD_AGE for age in found)

    @property
    def absent(self) -> str | None:
        """The first column that it needs and lacks."""
        keys = (key for key in ("year", "age") if not self.gives(key))
        return next(keys, None if self.values else "deaths")

    @property
    def lack(self) -> str | None:
        if not self.absent:
            return None
        found = ", ".join(map(repr, headings.quotable(self.table.labels.values())[:8])) or "none"
        remedy = "Add the column, or name the one that holds it."
        return f"a column {self.absent!r}; it has {found}. {remedy}"


def guess(table: Table) -> Guess:
    """The table as it stands or, if that misses something, as a cross-table made long."""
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
        found.values = _lone_numbers(found)
        found.is_by_values = bool(found.values)
    _read_labels(found)
    if found.keys != before and not found.is_by_values:
        _read_headings(found)
    if not found.values:
        found.values = _lone_numbers(found)
        found.is_by_values = bool(found.values)
    for key in ("age", "year"):
        if found.values and not found.gives(key):
            found.keys |= _unheaded(table, key, _unused(found))
    if found.values and not found.gives("year"):
        found.keys |= _year_in_names(table)
    found.is_by_values |= any(key in found.keys and key not in before for key in ("age", "year"))
    return found


def _unused(found: Guess) -> list[str]:
    used = {*found.keys.values(), *(value.column for value in found.values)}
    return [name for name in found.table.positions if name not in used]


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
    if len(causes) != 1 or _is_cause(min(causes)) or labels.is_total(min(causes)):
        return None
    for keys in of_causes:
        del keys["cause"]
    return causes.pop()


def _is_cause(text: str) -> bool:
    return names_a_cause(text) or code_in(text, 10) is not None


def _read_labels(found: Guess) -> None:
    """Gives a role to each unused column whose labels show one."""
    table = found.table
    told = {}
    for name in _unused(found):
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
    if not people or len(_unused(found)) > _FEW_COLUMNS:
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
        return all(map(is_in_thousands, table.distinct(column)))
    reads = _READERS.get(role)
    return reads is not None and roles.share(table.distinct(chosen), reads) < 0.7


def _agrees_with_title(table: Table, column: str) -> bool:
    """In a table of deaths, 'Total population' is a subgroup and no measure."""
    named = {one.measure for one in map(measured, table.distinct(column)) if one}
    around = " ".join([table.sheet or "", table.file.stem, *table.title])
    return bool(named & {"deaths", "death_rate"}) or measures_named(around) != ["deaths"]


def _lone_numbers(found: Guess) -> list[Value]:
    """The only column of numbers that is no key, whatever its heading."""
    table = found.table
    columns = [name for name in _unused(found) if sampled(table, name) and is_numbers(table, name)]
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
    return [
        Value(columns[0], {"measure": "deaths", "cause": heading} if _is_cause(heading) else {})
    ]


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


def sampled(table: Table, column: str) -> list[str]:
    """The first values of a column."""
    cells = table.sample[column].drop_null().to_pylist()
    return [cell for cell in cells if cell.lower() not in MISSING]


def is_numbers(table: Table, column: str) -> bool:
    cells = sampled(table, column)
    return 2 * sum(map(is_numeric, cells)) >= len(cells)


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
    if role in _READERS and table.is_unpivoted:  # the heading may be that of a layer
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
    if any(
        is_all_causes(table.labels[name]) and not labels.is_total(table.labels[name])
        for name in columns
    ):
        for name in (name for name in columns if not headed[name]):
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
        return [Value(name, {}) for name in SYNONYMS["value"] if name in headed][:1]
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


def _unheaded(table: Table, key: str, columns: list[str]) -> dict[str, str | Fixed]:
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


def _year_in_names(table: Table) -> dict[str, str | Fixed]:
    """The one year that the sheet's name, the title or the file's name gives."""
    title = " ".join(line for line in table.title if not mentions(line, "exported"))
    for text in (table.sheet or "", title, re.sub(r"(?<=\d{4})-\d\d(?!\d).*", "", table.file.stem)):
        years = set(
            re.findall(
                r"(?<![0-9])(?:1[7-9]|20)[0-9]{2}(?:[-–/]\d{2,4}| [-–] \d{4})?(?![0-9+])", text
            )
        )
        if years:
            is_one = len(years) == 1 and period_of(min(years))
            return {"year": Fixed(years.pop())} if is_one else {}
    return {}
