"""Completes a guess from what stands around the table: its title, sheet and file name."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import suggest
from mortalis.readers.cells.guess import Guess, sampled
from mortalis.readers.cells.headings import ASIDE
from mortalis.readers.cells.layout import HEAD_COUNTS, KEY_ROLES, Fixed, Layout, Units, Value
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.countries import country
from mortalis.readers.parsing.measures import (
    is_other_figure,
    measured,
    multiple_named,
    stated_base,
)
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.periods import stock_named
from mortalis.readers.parsing.vocabulary import MEASURES, measures_named
from mortalis.readers.parsing.words import mentions, names_a_cause

_ROLES = {*KEY_ROLES, *MEASURES, "value"}
_COUNTRY_COLUMNS = ("country", "geo", "iso", "cntry", "nation")
_MOSTLY_EMPTY = 0.45
_FEWEST_COPIED = 8  # rows; fewer may be the same by chance
_UNIT_NOTE = "As its labels say, numbers are multiplied by {:,}."


def layouts(guesses: Sequence[Guess]) -> list[Layout]:
    """The layouts of one file. Sheets with the same keys are told apart by their names."""
    found = _without_copies([_layout(one) for one in guesses])
    repeats = Counter(map(_opening, found))
    alike = [layout.table.sheet or "" for layout in found if repeats[_opening(layout)] > 1]
    countries = [sheet for sheet in alike if country(sheet)]
    # One country among other sheets is their whole, or one of them, as Georgia is among states.
    are_areas = len(countries) == 1 or 2 * len(countries) < len(alike)
    for at, layout in enumerate(found):
        sheet = layout.table.sheet or ""
        is_country = country(sheet) and not (are_areas and sheet in alike)
        if len(found) > 1 and "population" not in layout.keys and is_country:
            found[at] = replace(layout, keys={**layout.keys, "population": Fixed(sheet)})
        elif repeats[_opening(layout)] > 1 and "subgroup" not in layout.keys:
            message = "Its sheets have the same rows, so their names are read as subgroups."
            layout.table.note("subgroup_column", message, "warning")
            found[at] = replace(layout, keys={**layout.keys, "subgroup": Fixed(sheet)})
    return found


def _without_copies(found: Sequence[Layout]) -> list[Layout]:
    """A sheet with the same cells and keys as an earlier one is read once."""

    def cells(layout: Layout) -> list[pa.Table]:
        return [batch.drop_columns(LINE) for batch in layout.table.batches()]

    def is_copy(one: Layout, other: Layout) -> bool:
        samples = (layout.table.sample.drop_columns(LINE) for layout in (one, other))
        is_alike = next(samples).equals(next(samples)) and _opening(one) == _opening(other)
        is_telling = one.table.sample.num_rows >= _FEWEST_COPIED and not country(
            one.table.sheet or ""
        )
        return is_alike and is_telling and cells(one) == cells(other)

    kept: list[Layout] = []
    for layout in found:
        same = next((other for other in kept if is_copy(layout, other)), None)
        if same is None or layout.table.overrides.sheet:
            kept.append(layout)
        else:
            message = f"Sheet {layout.table.sheet!r} repeats {same.table.sheet!r}, and counts once."
            layout.table.note("repeated_rows", message, "warning")
    return kept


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
        keys["measure"] = Fixed(_measure(found))
    _refuse_like_measures(table, keys.get("measure"))
    if not found.gives("cause"):
        keys |= _cause(table)
    if not found.gives("sex"):
        keys |= _sex(table)
    if isinstance(year := keys.get("year"), Fixed):
        is_of_sheet = year.label in (table.sheet or "")
        reading = (
            "each sheet's name gives its year" if is_of_sheet else f"it is read as {year.label}"
        )
        table.note("year", f"With no column of years, {reading}.")
    _fill_blocks(found)
    column = keys.get("population")
    are_countries = isinstance(column, str) and column.startswith(_COUNTRY_COLUMNS)
    is_suggestive = names_a_cause(table.file.stem)
    return Layout(
        table,
        keys,
        list(_in_units(found, keys)),
        are_countries=are_countries,
        units=_units(found),
        possible_cause=found.possible_cause or (table.file.stem if is_suggestive else None),
    )


def measure_named(found: Guess) -> tuple[str, str] | None:
    """The one measure that the words around a table name, and those words."""
    table = found.table
    for text in (table.sheet or "", table.file.stem, *table.title, table.file.folder):
        named = measures_named(text)
        if "unit" in found.keys and len(named) > 1:  # its rows say which are rates
            named = [measure for measure in named if measure != "death_rate"]
        if stated_base(text) and "unit" not in found.keys and {"deaths", "death_rate"} & {*named}:
            return "death_rate", text
        if named == ["deaths", "mid_year"] and measures_named(ASIDE.sub(" ", text)) == ["deaths"]:
            named = ["deaths"]  # as in 'Deaths (rural population)'
        if len(named) > 1 and set(named) <= set(HEAD_COUNTS):
            named = ["mid_year"]
        if len(named) == 1:
            return named[0], text
        if not named and is_other_figure(text):
            break
    return None


def _measure(found: Guess) -> str:
    table = found.table
    if named := measure_named(found):
        measure = "population" if named[0] == "mid_year" else named[0]
        table.note("measure", f"Its numbers are read as {measure}, from {named[1][:80]!r}.")
        return named[0]
    raise table.error(
        "nothing says whether its numbers are deaths or exposure. Put one of those words in the "
        f"file's name, or give the measure (one of {', '.join(MEASURES)}).",
        config={"constants": {"measure": _likely_measure(found)}},
    )


def young_and_old(written: Sequence[str | None]) -> tuple[np.ndarray, np.ndarray]:
    """Marks the ages 10 to 29, and 60 to 79. Far more die at the latter, but not far more live."""
    starts = np.array([(ages.age_of(label) or (0,))[0] or 0 for label in written])
    return (starts >= 10) & (starts < 30), (starts >= 60) & (starts < 80)


def _likely_measure(found: Guess) -> str:
    table, age = found.table, found.keys.get("age")
    batch = next(table.batches(), table.sample)
    numbers = Numbers(table, [value.column for value in found.values])
    young = old = 0.0
    for value in found.values:
        written = batch[age].to_pylist() if isinstance(age, str) else [value.keys.get("age")]
        amounts = np.asarray(pc.fill_null(numbers.parse(batch, value.column), 0))
        is_young, is_old = young_and_old(written)
        young, old = young + (amounts * is_young).sum(), old + (amounts * is_old).sum()
    return "mid_year" if old < 2 * young else "deaths"


def _refuse_like_measures(table: Table, column: str | Fixed | None) -> None:
    """Of 'Deaths' and 'Deaths abroad' in one column, only the user knows which is meant."""
    written = table.distinct(column) if isinstance(column, str) else []
    meant = {
        label: one
        for label in set(labels.one_spelling(written).values())
        if (one := measured(label))
    }
    counts = Counter(one.measure for one in meant.values())
    alike = sorted(label for label, one in meant.items() if counts[one.measure] > 1)
    if alike and isinstance(column, str):
        listed = ", ".join(map(table.file.quote, alike[:6]))
        raise table.error(
            f"several of its figures could be the same measure: {listed}. "
            "List the figures to read, with one of these.",
            config={"where": {table.labels[column]: ["<a figure>"]}},
        )


def _cause(table: Table) -> dict[str, str | Fixed]:
    """The one cause that the sheet's name or the title's first line says the deaths are of."""
    for text in (table.sheet or "", *table.title[:1]):
        cause = re.search(r"(?i)deaths? (?:from|due to|caused by) (.+?)(?=,| by |$)", text)
        name = cause[1] if cause else text if text == table.sheet else ""
        if names_a_cause(name) and not mentions(text, "excluding"):
            table.note("one_cause", f"Its deaths are read as those of one cause, {name[:80]!r}.")
            return {"cause": Fixed(name)}
    return {}


def _sex(table: Table) -> dict[str, str | Fixed]:
    """The one sex that the sheet's name, the file's name or the title gives."""
    if table.sheet and labels.sex_word(table.sheet):
        return {"sex": Fixed(table.sheet)}
    legend = r"\b\d ?[-=] ?[^\W\d]"  # as in 1-men 2-women
    title = " ".join(
        line for line in table.title if not re.search(legend, line) or re.search(r"\d-year", line)
    )
    for text in (table.sheet or "", table.file.stem, title):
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
        is_once = cells.count(None) > 1 and cells[0] and not repeats
        return cells.count(None) / len(cells) if is_once else 0

    numbers = {value.column for value in found.values}
    labelled = [name for name in table.positions if name not in numbers and "age_" not in name]
    shares = {name: empty_share(name) for name in labelled}
    keys = [name for name in labelled if name in found.keys.values()]
    if keys and keys[-1] == found.keys.get("age"):  # the innermost label is on every row
        shares[keys[-1]] = 0
    is_inner_full = bool(keys) and table.sample[keys[-1]].null_count * 10 < table.sample.num_rows
    is_blocked = any(shares[name] > 0.6 for name in keys) or (
        is_inner_full
        and any(
            share > _MOSTLY_EMPTY
            for name, share in shares.items()
            if labelled.index(name) < labelled.index(keys[-1])
        )
    )
    if is_blocked and not table.is_unpivoted:
        table.filled_down = [name for name, share in shares.items() if share > _MOSTLY_EMPTY]
        table.note(
            "merged_cells", "A label that stands once for a block of rows holds for them all."
        )


def _in_units(found: Guess, keys: Mapping[str, str | Fixed]) -> Iterator[Value]:
    """Each column of numbers, with the unit that its own heading states."""
    table = found.table
    measures = {value.keys.get("measure", keys.get("measure")) for value in found.values}
    # Beside a population, a title's thousands are those of the population alone.
    title = table.title if measures <= {"deaths", Fixed("deaths")} and "unit" not in keys else []
    for value in found.values:
        heading = table.labels[value.column]
        if multiple := next(filter(None, map(multiple_named, (heading, *title))), None):
            table.note("number_unit", _UNIT_NOTE.format(multiple))
            yield replace(value, per=1 / multiple)
        else:
            yield value


def _units(found: Guess) -> Units:
    """What the headings, the title and the names around the table say of all its numbers."""
    table, title = found.table, " ".join(found.table.title)
    headings = [table.labels[value.column] for value in found.values]
    multiple = None if any(map(multiple_named, headings)) else multiple_named(title)
    if multiple:
        table.note("number_unit", _UNIT_NOTE.format(multiple))
    people = [
        table.labels[value.column]
        for value in found.values
        if value.keys.get("measure", "mid_year") == "mid_year"
    ]
    is_stated = "mid_year" in (*table.overrides.columns, table.overrides.constants.get("measure"))
    dated = map(stock_named, (*people, *table.title, table.sheet or "", table.file.stem))
    return Units(
        rate_per=table.overrides.rate_per or stated_base(" ".join([*headings, title])),
        people_per=1 / (multiple or 1),
        counted_on="mid_year" if is_stated else next(filter(None, dated), None),
    )
