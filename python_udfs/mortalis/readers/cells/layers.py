"""Reads the rows of headings above a cross-table as layers: one label for each column."""

import re
from collections.abc import Iterator, Sequence

from mortalis.readers.cells.roles import role_of
from mortalis.readers.parsing import labels
from mortalis.readers.parsing.periods import period_of
from mortalis.readers.parsing.vocabulary import measures_named

Layer = list[str]

_WORDS = re.compile(r"[^\s_,;|()]+")


def spread(rows: Sequence[Layer]) -> list[Layer]:
    """Gives each label to all the columns that its merged cell spans."""
    layers: list[Layer] = []
    for row, below in zip(rows, [*rows[1:], None], strict=True):
        filled = [cell for cell in row if cell]
        span = len(row) // len(filled)
        if below and not row[0] and below == below[:span] * len(filled):  # each in the middle
            layers.append([label for label in filled for _ in range(span)])
            continue
        layer = list(row)
        for at in range(1, len(row)):
            if not layer[at] and all(above[at] == above[at - 1] for above in layers):
                layer[at] = layer[at - 1]
        layers.append(layer)
    return layers


def split(layer: Layer) -> Iterator[Layer]:
    """A layer for each key that headings such as 'Deaths men 2019' join."""
    if len(counts := {label.count(";") for label in layer}) == 1 and counts != {0}:
        for part in zip(*(label.split(";") for label in layer), strict=True):  # men;0-4;2019
            yield from split([label.strip() for label in part])
        return
    for take in (_period_in, _sex_in, _measure_in):
        if role_of(_distinct(layer)) in ("year", "sex", "age", "month"):
            break
        taken, rest = (list(part) for part in zip(*map(take, layer), strict=True))
        is_key = (
            len(set(map(labels.sex_word, taken)) & {"female", "male"}) == 2
            if take is _sex_in
            else all(taken) and (take is _period_in or len(set(taken)) < len(set(layer)))
        )
        if is_key:
            yield [label or "Total" for label in taken]
            layer = rest
    if any(layer):
        yield layer


def _distinct(layer: Layer) -> list[str]:
    return list(dict.fromkeys(filter(None, layer)))


def _without(label: str, start: int, end: int) -> tuple[str, str]:
    rest = f"{label[:start]} {label[end:]}".replace("( )", " ")
    return label[start:end], " ".join(rest.split()).strip(" _,;:|/-")


def _period_in(label: str) -> tuple[str, str]:
    """The longest run of words, at either end, that names a time; and the rest."""
    words = list(_WORDS.finditer(label))
    for count in range(min(3, len(words)), 0, -1):
        for run in (words[-count:], words[:count]):
            if period_of(label[run[0].start() : run[-1].end()]):
                return _without(label, run[0].start(), run[-1].end())
    years = list(re.finditer(r"(?<!\d)(1[7-9]|20)\d\d(?!\d)", label))
    return _without(label, *years[0].span()) if len(years) == 1 else ("", label)


def _sex_in(label: str) -> tuple[str, str]:
    both = re.search(r"(?i)both sexes|all persons|\bpersons\b|\bboth\b", label)
    words = list(_WORDS.finditer(label))
    single = (word for word in words if labels.sex_word(word[0]) in ("female", "male"))
    total = (word for word in words if labels.is_total(word[0]))
    found = both or next(single, None) or next(total, None)
    return _without(label, *found.span()) if found else ("", label)


def _measure_in(label: str) -> tuple[str, str]:
    named = [word for word in _WORDS.finditer(label) if measures_named(word[0])]
    return _without(label, *named[0].span()) if len(named) == 1 else ("", label)
