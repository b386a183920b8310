"""Works out which columns of a table of counts are keys, and which hold numbers."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from mortalis.readers.cells import headings
from mortalis.readers.cells.layout import COMPANIONS, KEYS, Fixed, Value
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.overrides import texts
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.numbers import MISSING
from mortalis.readers.parsing.vocabulary import MEASURES, SYNONYMS, measures_named

KEY_ROLES = (*KEYS, *(name for names in COMPANIONS.values() for name in names))
_STOCKS = {"mid_year", "january_1", "december_31"}

Headed = dict[str, dict[str, str]]  # for each column, the keys that its heading gives


@dataclass
class Guess:
    """The keys and the columns of numbers found in a table."""

    table: Table
    keys: dict[str, str | Fixed] = field(default_factory=dict)
    values: list[Value] = field(default_factory=list)

    def gives(self, key: str) -> bool:
        return key in self.keys or any(key in value.keys for value in self.values)

    @property
    def is_counts(self) -> bool:
        """Whether it is meant as a table of counts, though it may lack something."""
        measures = {value.keys["measure"] for value in self.values if "measure" in value.keys}
        has_numbers = any(_is_numbers(self.table, value.column) for value in self.values)
        is_prose = not (self.table.file.is_data or (has_numbers and self.table.sample.num_rows))
        return self.gives("year") + self.gives("age") + min(len(measures), 2) >= 2 and not is_prose

    @property
    def absent(self) -> str | None:
        """The first column that it needs and lacks."""
        keys = (key for key in ("year", "age") if not self.gives(key))
        return next(keys, None if self.values else "deaths")

    @property
    def lack(self) -> str | None:
        if self.absent:
            found = ", ".join(repr(label) for label in list(self.table.labels.values())[:8])
            return (
                f"a column {self.absent!r}; it has {found}. "
                "Add the column, or name the one that holds it."
            )
        year = self.keys.get("year")
        years = sampled(self.table, year) if isinstance(year, str) else []
        if years and all(re.fullmatch(r"\d{4} ?[-/–] ?\d{2,4}", label) for label in years):
            return f"single calendar years: it has periods such as {years[0]}. Give it by year."
        return None


def guess(table: Table) -> Guess:
    found = Guess(table, _key_columns(table))
    free = [name for name in table.positions if name not in found.keys.values()]
    found.values = _values(table, _headed(table, free, found.keys))
    used = {value.column for value in found.values}
    for key in ("age", "year"):
        if found.values and not found.gives(key):
            found.keys |= _unheaded(table, key, [name for name in free if name not in used])
    if found.values and not found.gives("year"):
        found.keys |= _year_in_names(table)
    return found


def sampled(table: Table, column: str) -> list[str]:
    """The first values of a column."""
    cells = table.sample[column].drop_null().to_pylist()
    return [cell for cell in cells if cell.lower() not in MISSING]


def _is_numbers(table: Table, column: str) -> bool:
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
    return keys


def _fits(table: Table, role: str, column: str) -> bool:
    """Whether a column holds what its name suggests."""
    cells = sampled(table, column)
    if role == "population" and column.startswith("population"):  # a name, or a count of people
        is_code = table.find("exposure") is not None and 5 * len(set(cells)) <= len(cells)
        return is_code or not _is_numbers(table, column)
    if role == "measure":
        return bool(cells) and all(map(measures_named, cells))
    return True


def _headed(table: Table, columns: list[str], known: dict[str, str | Fixed]) -> Headed:
    """What each heading says. It takes two columns for a key to run across them."""
    headed = {name: headings.keys_in(table.labels[name], known) for name in columns}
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
    across = [key for key in ("age", "year", "cause") if counts[key] > 1] + ["sex"] * bool(
        counts["sex"]
    )
    for name, keys in headed.items():
        if total := keys.pop("total", None):
            keys |= dict.fromkeys([key for key in across if key not in keys][:1], total)
        if keys.keys() == {"measure", "cause"} and counts["cause"] == 1 and not plain_deaths:
            del keys["cause"]
        if not keys.keys() <= {"measure", *across}:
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
    unwanted = set(_STOCKS) if "exposure" in measures else set()
    if "deaths" in measures and measures & {"exposure", *_STOCKS}:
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
    for text in (table.sheet or "", " ".join(table.title), table.file.stem):
        years = set(re.findall(r"(?<![0-9])(?:1[7-9]|20)[0-9]{2}(?![0-9])", text))
        if years:
            return {"year": Fixed(years.pop())} if len(years) == 1 else {}
    return {}
