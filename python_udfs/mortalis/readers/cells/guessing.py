"""Works out the layout of a table of counts from its headings, title and names."""

import math
import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from mortalis.errors import suggest
from mortalis.readers import ages, labels
from mortalis.readers.cells.layout import COMPANIONS, KEYS, Fixed, Layout, Value
from mortalis.readers.countries import country
from mortalis.readers.grid import is_numeric
from mortalis.readers.numbers import MISSING, Numbers
from mortalis.readers.tables import Table
from mortalis.readers.vocabulary import MEASURES, SYNONYMS, measures_named, normal

_KEY_ROLES = (*KEYS, *(name for names in COMPANIONS.values() for name in names))
_ROLES = {*_KEY_ROLES, *MEASURES, "value"}
_MEASURE_OF = {name: measure for measure in MEASURES for name in SYNONYMS[measure]}
_COUNTRY_COLUMNS = ("country", "geo", "iso", "cntry", "nation")
_PER = re.compile(r"per_(100_?000|100k|10_?000|1_?000|1_?000_?000|million)(?:_|$)")
_TYPICAL_RATE = 0.045  # at ages 70 to 79, within a factor of 4 in any human population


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
        is_named = any("measure" in value.keys for value in self.values)
        found = self.gives("year") + self.gives("age")
        return found == 2 or (found == 1 and is_named) or len(self.values) == 2 == 2 * is_named

    @property
    def missing(self) -> str | None:
        headings = ", ".join(repr(label) for label in list(self.table.labels.values())[:8])
        absent = next((key for key in ("year", "age") if not self.gives(key)), None)
        if absent or not self.values:
            wanted = f"a column {absent!r}" if absent else "a column of deaths or of exposure"
            return f"{wanted}; it has {headings}. Add the column, or name the one that holds it."
        year = self.keys.get("year")
        years = _sample(self.table, year) if isinstance(year, str) else []
        if years and all(re.fullmatch(r"\d{4} ?[-/–] ?\d{2,4}", label) for label in years):
            return f"single calendar years: it has periods such as {years[0]}. Give it by year."
        return None

    @property
    def remedy(self) -> dict[str, Any]:
        absent = next((key for key in ("year", "age") if not self.gives(key)), "deaths")
        return {"columns": {absent: "<its heading>"}}

    def layout(self, is_alone: bool) -> Layout:
        """`is_alone` is false for one sheet among several that hold counts."""
        table, keys = self.table, dict(self.keys)
        for name in (*table.overrides.columns, *table.overrides.constants):
            if name not in _ROLES:
                raise table.error(f"{name!r} is no column of counts. {suggest(name, _ROLES)}")
        if "measure" not in keys and not all("measure" in value.keys for value in self.values):
            keys["measure"] = Fixed(_measure(table))
        if not self.gives("sex"):
            keys |= _sex(table)
        if not is_alone and not keys.keys() & {"population", "subgroup"}:
            keys |= _sheet_key(table)
        values = [_scaled(table, value, keys) for value in self.values]
        column = keys.get("population")
        are_countries = isinstance(column, str) and column.startswith(_COUNTRY_COLUMNS)
        return Layout(table, keys, values, are_countries=are_countries)


def guess(table: Table) -> Guess:
    found = Guess(table)
    for role in _KEY_ROLES:
        names = (name for name in SYNONYMS[role] if table.has(name) and _fits(table, role, name))
        if column := next(names, None):
            found.keys[role] = column
    free = [name for name in table.positions if name not in found.keys.values()]
    headed = {name: _heading_keys(table.labels[name], found.keys) for name in free}
    for key in ("age", "year"):  # one lone heading such as 2020 or Total does not make a table wide
        if sum(key in keys and not labels.is_total(keys[key]) for keys in headed.values()) < 2:
            headed = {name: {} if key in keys else keys for name, keys in headed.items()}
    found.values = list(_values(table, headed, found.keys))
    used = {value.column for value in found.values}
    for key in ("age", "year"):
        unused = [name for name in free if name not in used]
        if not found.gives(key) and found.values:
            found.keys |= _unheaded(table, key, unused) or _year_in_names(table, key)
    return found


def _sample(table: Table, column: str) -> list[str]:
    cells = table.sample[column].drop_null().to_pylist()
    return [cell for cell in cells if cell.lower() not in MISSING]


def _is_numbers(table: Table, column: str) -> bool:
    cells = _sample(table, column)
    return 2 * sum(map(is_numeric, cells)) >= len(cells)


def _fits(table: Table, role: str, column: str) -> bool:
    """Whether a column with a fitting name holds what the name suggests."""
    if column in table.overrides.constants or column in table.overrides.columns:
        return column == role
    if column == "population":  # a name, or a count of people
        has_exposure = any(table.has(name) for name in SYNONYMS["exposure"])
        cells = _sample(table, column)
        return not _is_numbers(table, column) or (
            has_exposure and 5 * len(set(cells)) <= len(cells)
        )
    if role == "measure":
        cells = _sample(table, column)
        return bool(cells) and all(map(measures_named, cells))
    return role != "cause" or bool(table.sample.num_rows)


def _heading_keys(label: str, known: dict[str, str | Fixed]) -> dict[str, str]:
    """What a heading says of its column: '1990', '85+', 'Female', 'deaths_male', 'Deaths 0-4'."""
    words = normal(_PER.sub("", normal(label)))
    if words in _MEASURE_OF:
        return {"measure": _MEASURE_OF[words]}
    keys: dict[str, str] = {}
    rest = []
    for word in re.split(r"[\s_]+|(?<=[a-z])[.:/,]+", re.sub(r"[()]", " ", label)) if label else []:
        sex = labels.sex_word(word)
        if len(word) > 1 and normal(word) in _MEASURE_OF and "measure" not in keys:
            keys["measure"] = _MEASURE_OF[normal(word)]
        elif sex in ("female", "male") and "sex" not in known and "sex" not in keys:
            keys["sex"] = word
        elif word:
            rest.append(word)
    text = " ".join(rest) if keys else label
    if not text:
        return keys
    if "year" not in known and labels.year_of(text):
        return keys | {"year": text}
    if "age" not in known and normal(text) and ages.age_of(text):
        return keys | {"age": text}
    if "sex" not in known and labels.sex_word(text) and "sex" not in keys:
        return keys | {"sex": text}
    return {}


def _values(
    table: Table, headed: dict[str, dict[str, str]], keys: dict[str, str | Fixed]
) -> Iterator[Value]:
    """The columns of numbers that are read: the best for deaths and the best for exposure."""
    for name in table.overrides.columns:
        if name in MEASURES:
            headed[name] = {"measure": name}
    if "ex" in headed and {found.get("measure") for found in headed.values()} <= {"deaths", None}:
        headed["ex"] = {"measure": "exposure"} if table.find("deaths") else {}
    across = {key for found in headed.values() for key in found} - {"measure"}
    if not any("sex" in found and not labels.is_total(found["sex"]) for found in headed.values()):
        across -= {"sex"}
    headed = {name: found for name, found in headed.items() if found.keys() - {"measure"} <= across}
    fullest = {name: found for name, found in headed.items() if found and found.keys() >= across}
    plain = {name: found for name, found in headed.items() if found.keys() == {"measure"}}
    if not fullest:
        column = next((name for name in SYNONYMS["value"] if name in headed), None)
        yield from [Value(column, {})] if column else []
        return
    candidates = plain | fullest if across <= {"sex"} else fullest
    measures = {found.get("measure") for found in candidates.values()}
    dropped = {"mid_year", "january_1", "december_31"} if "exposure" in measures else set()
    if "deaths" in measures and measures - {"deaths", "death_rate", None}:
        dropped.add("death_rate")
    taken = set()
    for name, found in sorted(candidates.items(), key=lambda item: _preference(table, *item)):
        meaning = tuple(sorted(found.items()))
        is_repeat = meaning in taken and not across and "__" not in name
        if found.get("measure") not in dropped and not is_repeat:
            taken.add(meaning)
            yield Value(name, found)


def _preference(table: Table, name: str, found: dict[str, str]) -> int:
    synonyms = SYNONYMS.get(found.get("measure", ""), ())
    return synonyms.index(name) if name in synonyms else len(synonyms)


def _unheaded(table: Table, key: str, columns: list[str]) -> dict[str, str | Fixed]:
    """The first column of a matrix, whose heading is empty or names both directions."""
    for name in columns[:2]:
        cells = [cell for cell in _sample(table, name) if not labels.is_total(cell)]
        words = set(name.split("_"))
        is_open = not table.labels[name] or words & {"unnamed", *SYNONYMS[key]}
        reads: Any = ages.age_of if key == "age" else labels.year_of
        is_row_number = cells == [str(row + 1) for row in range(len(cells))]
        if is_open and cells and all(map(reads, cells)) and not is_row_number:
            table.note("column_names", f"Column {table.positions[name] + 1} is read as the {key}.")
            return {key: name}
    return {}


def _year_in_names(table: Table, key: str) -> dict[str, str | Fixed]:
    """The one year that the sheet's name, the title or the file's name gives."""
    for text in (
        (table.sheet or "", " ".join(table.title), table.file.stem) if key == "year" else ()
    ):
        years = set(re.findall(r"(?<![0-9])(?:1[7-9]|20)[0-9]{2}(?![0-9])", text))
        if years:
            return {"year": Fixed(years.pop())} if len(years) == 1 else {}
    return {}


def _measure(table: Table) -> str:
    for text in (table.sheet or "", table.file.stem, *table.title, table.file.folder):
        named = measures_named(text)
        if len(named) == 1:
            table.note("measure", f"Its numbers are read as {named[0]}, from {text[:80]!r}.")
            return named[0]
    raise table.error(
        "nothing says whether its numbers are deaths or exposure. Put one of those words in the "
        f"file's name, or give the measure (one of {', '.join(MEASURES)}).",
        config={"constants": {"measure": "deaths"}},
    )


def _sex(table: Table) -> dict[str, str | Fixed]:
    """The one sex that the sheet's name, the file's name or the title gives."""
    if table.sheet and labels.sex_word(table.sheet):
        return {"sex": Fixed(table.sheet)}
    for text in (table.sheet or "", table.file.stem, " ".join(table.title)):
        sexes = labels.sexes_named(text)
        if len(sexes) == 1:
            table.note(
                "sex", f"With no column of sexes, it is read as {min(sexes)}, from {text[:80]!r}."
            )
            return {"sex": Fixed(sexes.pop())}
    return {}


def _sheet_key(table: Table) -> dict[str, str | Fixed]:
    """A sheet named after a country holds that population."""
    return {"population": Fixed(table.sheet)} if table.sheet and country(table.sheet) else {}


def _scaled(table: Table, value: Value, keys: dict[str, str | Fixed]) -> Value:
    """A column of rates, brought to deaths per person-year."""
    if value.keys.get("measure", keys.get("measure")) not in ("death_rate", Fixed("death_rate")):
        return value
    stated = _PER.search(normal(" ".join([table.labels[value.column], *table.title])))
    per = table.overrides.rate_per
    if per is None and stated:
        per = float(stated[1].replace("_", "").replace("k", "000").replace("million", "1e6"))
    return replace(value, per=per or _rate_base(table, keys))


def _rate_base(table: Table, keys: dict[str, str | Fixed]) -> float:
    """Per 1, 1,000 or 100,000, as the highest rates at ages 70 to 79 show."""
    found = guess(table)
    values = [v for v in found.values if v.keys.get("measure", "death_rate") == "death_rate"]
    numbers = Numbers(table, [value.column for value in values], are_fractions=True)
    highest: dict[str, float] = {}
    for batch, value in ((batch, value) for batch in table.batches() for value in values):
        column = keys.get("age")
        written = (
            batch[column].to_pylist()
            if isinstance(column, str)
            else [value.keys["age"]] * len(batch)
        )
        for label, rate in zip(
            written, numbers.parse(batch, value.column).to_pylist(), strict=True
        ):
            highest[label] = max(highest.get(label, 0), rate or 0)
    old = [
        rate
        for label, rate in highest.items()
        if rate and (age := ages.age_of(label)) and 65 <= (age.start or 0) < 80
    ]
    for per in (1, 1_000, 100_000) if old else ():
        if abs(math.log10(statistics.median(old) / per / _TYPICAL_RATE)) < 0.7:
            table.note("rate_unit", f"Its rates are read as deaths per {per:,} person-years.")
            return per
    raise table.error(
        "nothing says what its rates are per. Give the number of person-years.",
        config={"rate_per": 100_000},
    )
