"""Finds the life tables that stand side by side in a table, and the numbers of their functions."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.life_tables import published
from mortalis.readers.formats import selection
from mortalis.readers.formats.life_tables import functions
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.measures import stated_base
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.periods import with_whole_periods

PERIOD = re.compile(r"(?<![0-9])(?:1[7-9]|20)[0-9]{2}(?: ?[-–/_] ?[0-9]{4})?(?![0-9])")

_USED = "mqlLTe"
_NUMBERS = ("death_rate", "value", "total", "valeur")
_PERCENT = re.compile(r"\(%\)|\b(in|en) %|(?<![0-9 ]) ?%$")


class Block(NamedTuple):
    """The keys in a life table's headings, and each function on all rows: NaN where it is not."""

    keys: dict[str, str]
    functions: dict[str, Floats]


class _Place(NamedTuple):
    column: str
    rows: Flags
    words: str  # that name the function, and perhaps its unit


def blocks(table: Table, rows: pa.Table, spans: Floats) -> tuple[list[Block], list[str]]:
    """The blocks, and the columns that they take up. `spans` has each row's age and width."""
    places, used = _places(table, rows)
    first = [place.column for place in next(iter(places.values()), [])]
    columns = list({place.column for own in places.values() for place in own})
    numbers = Numbers(table, columns, are_fractions=True)
    found = [Block(keys, {}) for keys in _block_keys(table, first)]
    for letter, own in places.items():
        for block, place in zip(found, own if len(own) == len(first) else [], strict=False):
            values = block.functions[letter] = np.full(len(rows), np.nan)
            values[place.rows] = numbers.parse(rows.filter(place.rows), place.column)
            if letter in "mq":
                values /= _base(table, place.words, letter, spans, values)
    return found, used


def _places(table: Table, rows: pa.Table) -> tuple[dict[str, list[_Place]], list[str]]:
    """Where each function stands: a heading names it, or a column of labels, or the title."""
    named, every = functions.in_headings(table), np.ones(len(rows), bool)
    places = defaultdict(list)
    columns = [name for name in table.positions if keys_in(table.labels[name])]
    columns = columns or [name for name in _NUMBERS if table.has(name)][:1]
    is_headed = not set(named.values()).isdisjoint("qle")
    if not is_headed and (naming := functions.naming_column(table)):
        firsts = {letter: label for label, letter in sorted(naming[1].items(), reverse=True)}
        for (letter, label), name in itertools.product(firsts.items(), columns):
            is_held = np.asarray(selection.among(rows[naming[0]], [label]))
            places[letter].append(_Place(name, is_held, label))
        used = [naming[0], *columns]
    elif not is_headed and (words := functions.probabilities_in_title(table)):
        places["q"], used = [_Place(name, every, words) for name in columns], columns
    else:
        for name, letter in named.items():
            places[letter].append(_Place(name, every, table.labels[name]))
        used = list(named)
    return {letter: places[letter] for letter in _USED if places[letter]}, used


def keys_in(heading: str) -> dict[str, str]:
    """The sex and the year or period in a heading."""
    sexes, periods = labels.sexes_named(heading), set(PERIOD.findall(with_whole_periods(heading)))
    keys = {"sex": min(sexes)} if len(sexes) == 1 else {}
    return keys | ({"year": min(periods)} if len(periods) == 1 else {})


def _rows_above(table: Table, columns: Sequence[str]) -> Iterator[list[str]]:
    """What spans each column in the rows above the header, from the nearest row up."""
    for row in reversed([row for row in table.grid.head if row.line < table.header_line]):
        spanning = ([*filter(None, row.cells[: table.positions[name] + 1])] for name in columns)
        yield [cells[-1] if cells else "" for cells in spanning]


def _block_keys(table: Table, columns: Sequence[str]) -> list[dict[str, str]]:
    """What tells apart the columns of one function: sexes or years, or else subgroups."""
    written = [table.labels[name] for name in columns]
    above = list(_rows_above(table, columns)) if columns[1:] else []
    layered = ([" ".join(both) for both in zip(row, written, strict=True)] for row in above)
    for headings in (written, *above, *layered):
        if _are_distinct(found := _keyed(headings)):
            return found
    for headings in (*(row for row in above if all(row)), written):
        shared = set.intersection(*(set(heading.split()) for heading in headings))
        found = _keyed(headings)
        for keys, heading in zip(found, headings, strict=True):
            own = (word for word in heading.split() if word not in shared and not keys_in(word))
            keys["subgroup"] = " ".join(own) or "all"
        if _are_distinct(found):
            return found
    raise table.error(
        "it has life tables side by side, and their headings do not tell them apart. Put the "
        "sex, year or group in each heading, as in 'Males qx'.",
        table.header_line,
    )


def _keyed(headings: Sequence[str]) -> list[dict[str, str]]:
    """Beside headings of one sex, a heading of none is of both."""
    found = list(map(keys_in, headings))
    return [{"sex": "total"} | keys if any("sex" in k for k in found) else keys for keys in found]


def _are_distinct(found: Sequence[dict[str, str]]) -> bool:
    is_alike = len({tuple(keys) for keys in found}) <= 1
    return is_alike and len({tuple(keys.values()) for keys in found}) == len(found)


def _base(table: Table, words: str, letter: str, spans: Floats, risks: Floats) -> float:
    """What rates or probabilities are per: as stated, or else as their size shows."""
    words = re.sub(r"(?i)\b(pour|por|je|pro)\b", "per", words.replace("‰", " per 1000"))
    stated = table.overrides.rate_per or stated_base(words) or (_PERCENT.search(words) and 100)
    start, width = spans[:, 0], np.abs(spans[:, 1])
    if letter == "q":  # a lone number among groups starts one
        step = np.median(np.diff(np.unique(start))) if len(set(start)) > 1 else 1
        risks = risks / np.where(spans[:, 1] == ages.BARE, step, width)
    base = stated or published.likely_base(start, width, risks)
    if base is None:
        message = f"nothing says what {words[:60]!r} is per. Give the number of people."
        raise table.error(message, config={"rate_per": 100})
    if base != 1:
        table.note("rate_unit", f"Its {letter}(x) is read as per {base:,.0f}.")
    return base
