"""Completes a guess from what stands around the table: its title, sheet and file name."""

import math
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from mortalis.errors import suggest
from mortalis.readers.cells import headings
from mortalis.readers.cells.guessing import KEY_ROLES, Guess, sampled
from mortalis.readers.cells.layout import Fixed, Layout, Value
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.countries import country
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.vocabulary import MEASURES, measures_named

_ROLES = {*KEY_ROLES, *MEASURES, "value"}
_COUNTRY_COLUMNS = ("country", "geo", "iso", "cntry", "nation")
_TYPICAL_RATE = 0.045  # at ages 65 to 79, within a factor of 5 in any human population


def layouts(guesses: Sequence[Guess]) -> list[Layout]:
    """The layouts of one file. Sheets with the same keys are told apart by their names."""
    found = [_layout(one) for one in guesses]
    repeats = Counter(map(_opening, found))
    for at, layout in enumerate(found):
        sheet = layout.table.sheet or ""
        if len(found) > 1 and "population" not in layout.keys and country(sheet):
            found[at] = replace(layout, keys={**layout.keys, "population": Fixed(sheet)})
        elif repeats[_opening(layout)] > 1 and "subgroup" not in layout.keys:
            message = "Its sheets have the same rows, so their names are read as subgroups."
            layout.table.note("subgroup_column", message, "warning")
            found[at] = replace(layout, keys={**layout.keys, "subgroup": Fixed(sheet)})
    return found


def _opening(layout: Layout) -> str:
    """The keys of the first rows."""
    keys = {
        key: sampled(layout.table, origin)[:20] if isinstance(origin, str) else origin
        for key, origin in layout.keys.items()
    }
    return repr((sorted(keys.items()), [value.keys for value in layout.values]))


def _layout(found: Guess) -> Layout:
    table, keys = found.table, dict(found.keys)
    for name in (*table.overrides.columns, *table.overrides.constants):
        if name not in _ROLES:
            raise table.error(f"{name!r} is no column of counts. {suggest(name, _ROLES)}")
    if "measure" not in keys and not all("measure" in value.keys for value in found.values):
        keys["measure"] = Fixed(_measure(table))
    if not found.gives("sex"):
        keys |= _sex(table)
    if isinstance(year := keys.get("year"), Fixed):
        table.note("year", f"With no column of years, it is read as {year.label}.")
    _fill_blocks(found)
    column = keys.get("population")
    are_countries = isinstance(column, str) and column.startswith(_COUNTRY_COLUMNS)
    return Layout(table, keys, list(_in_units(found, keys)), are_countries=are_countries)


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
            reading = f"it is read as {min(sexes)}, from {text[:80]!r}"
            table.note("sex", f"With no column of sexes, {reading}.")
            return {"sex": Fixed(min(sexes))}
    return {}


def _fill_blocks(found: Guess) -> None:
    """Marks the columns whose labels stand once for a block of rows, as merged cells do."""
    table = found.table

    def empty_share(name: str) -> float:
        cells = table.sample[name].to_pylist()
        repeats = any(cell and cell == below for cell, below in pairwise(cells))
        return cells.count(None) / len(cells) if cells and cells[0] and not repeats else 0

    others = {value.column for value in found.values} | {found.keys.get("age")}
    labelled = [name for name in table.positions if name not in others and "age_" not in name]
    shares = {name: empty_share(name) for name in labelled}
    if any(shares.get(str(origin), 0) > 0.6 for origin in found.keys.values()):
        table.filled_down = [name for name, share in shares.items() if share >= 0.5]
        table.note(
            "merged_cells", "A label that stands once for a block of rows holds for them all."
        )


def _in_units(found: Guess, keys: dict[str, str | Fixed]) -> Iterator[Value]:
    """Each column of numbers, with what brings it to people, or to deaths per person-year."""
    table, origin = found.table, keys.get("measure")
    shared = labels.stated_measure(table) or (origin.label if isinstance(origin, Fixed) else None)
    rates = [v for v in found.values if v.keys.get("measure", shared) == "death_rate"]
    base = _rate_base(found, rates) if rates else 1
    title = " ".join(table.title)
    for value in found.values:
        is_people = value.keys.get("measure", shared) not in ("deaths", "death_rate", None)
        heading = table.labels[value.column]
        if value in rates:
            yield replace(value, per=base)
        elif headings.is_in_thousands(heading) or (is_people and headings.is_in_thousands(title)):
            table.note("number_unit", "Numbers given in thousands are multiplied by 1,000.")
            yield replace(value, per=0.001)
        else:
            yield value


def _rate_base(found: Guess, rates: Sequence[Value]) -> float:
    """As stated, or else per 1, 1,000 or 100,000, as the highest rates at ages 65 to 79 show."""
    table, age = found.table, found.keys.get("age")
    words = " ".join([table.labels[rates[0].column], *table.title])
    if stated := table.overrides.rate_per or headings.stated_base(words):
        return stated
    numbers = Numbers(table, [value.column for value in rates], are_fractions=True)
    highest: dict[str, float] = {}
    for batch, value in ((batch, value) for batch in table.batches() for value in rates):
        written = batch[age].to_pylist() if age else [value.keys["age"]] * len(batch)
        for label, rate in zip(
            written, numbers.parse(batch, value.column).to_pylist(), strict=True
        ):
            highest[label] = max(highest.get(label, 0), rate or 0)
    starts = {label: (ages.age_of(label) or (0,))[0] or 0 for label in highest}
    old = [rate for label, rate in highest.items() if rate and 65 <= starts[label] < 80]
    for per in (1, 1_000, 100_000) if old else ():
        if abs(math.log10(statistics.median(old) / per / _TYPICAL_RATE)) < 0.7:
            table.note("rate_unit", f"Its rates are read as deaths per {per:,} person-years.")
            return per
    raise table.error(
        "nothing says what its rates are per. Give the number of person-years.",
        config={"rate_per": 100_000},
    )
