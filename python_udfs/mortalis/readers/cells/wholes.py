"""Finds the labels that hold others, where only some parts are given and so no sum shows it.

The label must say so, as a country's name or 'of which' does, and the numbers must allow it.
"""

import functools
import gettext
import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pycountry

from mortalis.readers.parsing.countries import country
from mortalis.readers.parsing.vocabulary import normal
from mortalis.readers.parsing.words import mentions, pattern, words

_LANGUAGES = "bg cs da de el es et fi fr hr hu is it ja ko lt lv nb nl pl pt ro ru sk sl sv tr uk"
_NUTS = re.compile(r"[A-Z]{2}[0-9A-Z]{0,3}(?= |$)")  # AT holds AT1, which holds AT11
_LONGEST_CODE = 4  # letters; more capitals than this are a name
_TIMES_ONE_REGION = 5  # of two areas one is always the larger, so it must be far larger
_ROUNDING = 0.005  # the share by which parts may exceed their whole


def holds(whole: np.ndarray, parts: np.ndarray) -> bool:
    """Whether one row is at least the sum of the rows `parts`, in every cell."""
    excess = np.maximum(parts.sum(axis=0) - whole, 0).sum()
    return bool(excess <= _ROUNDING * whole.sum())


def nation(labels: Sequence[str], rows: np.ndarray, heading: str, title: str = "") -> int | None:
    """The row of a country beside some of its regions, or of everyone beside some groups."""
    row = int(rows.sum(axis=1).argmax())
    others = [label for at, label in enumerate(labels) if at != row]
    not_tops = {row, *inner(labels, rows, row)}
    tops = [at for at in range(len(labels)) if at not in not_tops]
    if not holds(rows[row], rows[tops]):
        return None
    if normal(labels[row]) in words("everyone"):
        return row
    if all(_is_coded_within(other, labels[row]) for other in others):
        return row
    if re.match("0+ ", labels[row]) and mentions(heading, "area"):
        return row
    if any(mentions(text, "elsewhere") for text in (heading, *others)):
        return None
    if mentions(heading, "area") and _stands_out(labels[row], others, title):
        return row
    if not _country(labels[row]):
        return None
    # Georgia is one of the states beside it, and Wales no part of England.
    siblings = _parents(labels[row])
    if any(siblings & _parents(other) or _country(other) for other in others):
        return None
    return row if mentions(heading, "area") or any(map(_parents, others)) else None


def _stands_out(label: str, others: Sequence[str], title: str) -> bool:
    """Whether the title names it alone, or it alone is a word in capitals."""
    named = [
        text
        for text in (label, *others)
        if len(text) > 3 and f"_{_name(text)}_" in f"_{normal(title)}_"
    ]
    capitals = [text for text in (label, *others) if text.isupper()]
    is_apart = named == [label] or (capitals == [label] and len(label) > _LONGEST_CODE)
    return is_apart and not _is_one_of_them(label, others)


def possible_nation(labels: Sequence[str], rows: np.ndarray, heading: str) -> int | None:
    """A first or last area that is large enough to hold the others, and is not of their kind."""
    row = int(rows.sum(axis=1).argmax())
    others, rest = [*labels[:row], *labels[row + 1 :]], np.delete(rows, row, axis=0)
    if row not in (0, len(labels) - 1) or not holds(rows[row], rest):
        return None
    if any(mentions(text, "elsewhere") for text in (heading, *others)):
        return None
    if len(others) == 1 and rows[row].sum() < _TIMES_ONE_REGION * rest.sum():
        return None
    are_regions = 2 * sum(bool(_parents(other)) for other in others) > len(others)
    is_open = (mentions(heading, "area") or are_regions) and not any(map(_country, others))
    return row if is_open and not _is_one_of_them(labels[row], others) else None


def possible_whole(labels: Sequence[str], rows: np.ndarray, heading: str) -> int | None:
    """A group that is large enough to hold the others, and whose label or size suggests it does."""
    row = int(rows.sum(axis=1).argmax())
    label, others = labels[row], [*labels[:row], *labels[row + 1 :]]
    rest = np.delete(rows, row, axis=0)
    if not holds(rows[row], rest) or _is_one_of_them(label, others):
        return None
    if mentions(label, "total") or mentions(label, "everyone"):
        return row
    if any(mentions(text, "elsewhere") for text in (heading, *others)):
        return None
    if any(map(_country, others)) or any(mentions(text, "part_of_a_country") for text in others):
        return None
    if _country(label):
        return row
    if any(mentions(text, "exclusive") for text in (heading, *labels)):
        return None
    is_at_an_end = row in (0, len(others)) and len(others) > 1
    return row if is_at_an_end or rows[row].sum() >= _TIMES_ONE_REGION * rest.sum() else None


def _is_one_of_them(label: str, others: Sequence[str]) -> bool:
    """As North, Region 1 beside Region 2, and a province beside others of its country are."""

    def form(text: str) -> str:
        return re.sub(r"\d+|\b[^\W\d]\b", "#", normal(text).replace("_", " "))

    is_zero = re.search(r"(?<!\d)0+(?!\d)", label) is not None
    return mentions(label, "part_of_a_country") or any(
        (form(label) == form(other) and not is_zero) or _parents(label) & _parents(other)
        for other in others
    )


def inner(labels: Sequence[str], rows: np.ndarray, total: int | None = None) -> list[int]:
    """The rows that another row holds, other than the `total`."""
    found, above = [], None
    coded = [at for at, label in enumerate(labels) if _NUTS.match(label) and at != total]
    by_code = {_code(labels[at]): at for at in coded}
    for at, label in enumerate(labels):
        code = _code(label)
        wider = [by_code[code[:end]] for end in range(2, len(code)) if code[:end] in by_code]
        if not re.match(rf"{pattern('of_which')}_", normal(label)):
            above = at
        elif above is not None and above != total:
            wider.append(above)
        if any(holds(rows[row], rows[[at]]) for row in wider):
            found.append(at)
    return found


def _code(label: str) -> str:
    """The NUTS code that a label starts with. One of letters alone is a word, but for a country."""
    match = _NUTS.match(label)
    code = match[0] if match and country(match[0][:2], two_letters=True) else ""
    return code if len(code) <= 3 or not code.isalpha() else ""


def _is_coded_within(part: str, whole: str) -> bool:
    code = _code(whole)
    return bool(code) and _code(part).startswith(code) and _code(part) != code


def _name(label: str) -> str:
    return normal(re.sub(r"^\d+\W+|\(.*\)", "", label))


def _country(label: str) -> bool:
    name = _name(label)
    return bool(country(label) or country(name)) or name in _names_of_countries()


@functools.cache
def _names_of_countries() -> set[str]:
    """In the main languages, as pycountry translates them."""
    names = {"england", "wales", "great_britain", "ceska_republika"}
    for language in _LANGUAGES.split():
        table = gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
        names.update(normal(table.gettext(iso.name)) for iso in pycountry.countries)
    return names


def _parents(label: str) -> set[str]:
    """What the regions of this name belong to, by ISO 3166-2."""
    return _regions().get(_name(label), set())


@functools.cache
def _regions() -> dict[str, set[str]]:
    parents = defaultdict(set)
    for region in pycountry.subdivisions:
        parents[normal(region.name.partition(" [")[0])].add(
            region.parent_code or region.country_code
        )
    return parents
