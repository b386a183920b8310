"""Makes the labels at the left of a cross-table, as they are printed, into one column a key."""

from collections import Counter
from itertools import groupby, pairwise

from mortalis.readers.parsing import ages, labels

Column = list[str]

AGAIN = " (second)"  # ends a label that names a second area of the same name
_FEWEST_AGES = 3  # below a label that heads them
_FEWEST_AREAS = 8
_MOST_NAMESAKES = 0.25  # where more labels stand twice, the table itself does


def columns_of(rows: list[list[str]], opening: tuple[int, str] | None) -> list[Column]:
    """`opening` is a label that stands alone above the first row, with the number of its column."""
    columns = [list(column) for column in zip(*rows, strict=True)]
    filled = [at for at, column in enumerate(columns) if any(column)]
    if len(filled) > 1:
        outer, inner = columns[filled[-2]], columns[filled[-1]]
        _move_stray_sexes(outer, inner)
        if opening and opening[0] == filled[-2] and not outer[0]:
            outer[0] = opening[1]
        _join_broken_labels(outer, inner)
    _fill_down(columns[: max(filled, default=0)])
    if len(filled) == 2:
        _mark_namesakes(columns[filled[0]], columns[filled[1]])
    return columns


def heads_of_ages(column: Column) -> Column | None:
    """Takes out the labels that each stand, with their total, above a run of ages."""
    is_age = {cell: ages.age_of(cell) for cell in set(column)}
    is_head = [not is_age[cell] or is_age[cell] == (0, ages.ALL) for cell in column]
    starts = [at for at, head in enumerate(is_head) if head]
    runs = {tuple(column[at + 1 : end]) for at, end in pairwise([*starts, len(column)])}
    if labels.is_total(column[-1]):
        runs.discard(())  # the grand total has no ages below it
    is_nested = len(runs) == 1 and len(min(runs)) >= _FEWEST_AGES and starts[0] == 0
    if not is_nested or all(is_age[column[at]] for at in starts) or len(starts) < 2:
        return None
    heads = [cell if head else "" for cell, head in zip(column, is_head, strict=True)]
    for at in starts:
        column[at] = "Total"
    _fill_down([heads])
    return heads


def _move_stray_sexes(outer: Column, inner: Column) -> None:
    """The sexes of the first block may be written out, in the wider column of the areas."""
    if all(labels.sex_word(cell) for cell in set(inner) if cell):
        for at, cell in enumerate(outer):
            if cell and not inner[at] and labels.sex_word(cell) and not labels.is_total(cell):
                outer[at], inner[at] = "", cell


def _join_broken_labels(outer: Column, inner: Column) -> None:
    """Where each block has its label on its first row, text on its second continues that."""
    keys = [labels.sex_word(cell) or cell for cell in inner]
    starts = [at for at, key in enumerate(keys) if key == keys[0]]
    size = len(keys) // len(starts)
    if size < 3 or keys != keys[:size] * len(starts) or not all(outer[at] for at in starts):
        return
    if sum(map(bool, outer)) > 1.5 * len(starts):
        return
    for at in starts:
        first, second = outer[at : at + 2]
        if second and second != first and not any(outer[at + 2 : at + size]):
            outer[at] = first[:-1] + second if first.endswith("-") else f"{first} {second}"
            outer[at + 1] = ""


def _fill_down(columns: list[Column]) -> None:
    """A label given once holds until one to its left changes."""
    starts = [False] * max(map(len, columns), default=0)
    for column in columns:
        repeats = sum(bool(cell) and cell == below for cell, below in pairwise(column))
        is_once = 10 * repeats < column.count("")
        for at, cell in enumerate(column):
            is_new = bool(cell) and (at == 0 or cell != column[at - 1])
            if is_once and at and not cell and not starts[at]:
                column[at] = column[at - 1]
            starts[at] = starts[at] or is_new


def _mark_namesakes(outer: Column, inner: Column) -> None:
    """A county and a health board may share a name. The totals must then settle which is used."""
    blocks = [(label, len(list(rows))) for label, rows in groupby(outer)]
    counts = Counter(label for label, _ in blocks)
    twice = sum(count == 2 for count in counts.values())
    are_areas = len(counts) >= _FEWEST_AREAS and not any(map(ages.age_of, list(counts)[1:3]))
    if not (are_areas and 0 < twice <= _MOST_NAMESAKES * len(counts)):
        return
    if any(label[:1].isdigit() for label in counts) or not all(map(labels.sex_word, set(inner))):
        return
    seen, start = set(), 0
    for label, size in blocks:
        if label in seen:
            outer[start : start + size] = [label + AGAIN] * size
        seen.add(label)
        start += size
