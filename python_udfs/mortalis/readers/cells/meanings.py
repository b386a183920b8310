"""Works out what each distinct label of a key means, given all the others."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from mortalis.readers.cells.layout import Layout
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages, countries, labels
from mortalis.readers.parsing.causes import ALL_CAUSES, Cause, cause_lists, is_all_causes
from mortalis.readers.parsing.vocabulary import MEASURES, measures_named

Label = tuple[str | None, ...]  # a key's cell, then those of its companions


class Labels:
    """Numbers the distinct labels of one key, and remembers where each first stands."""

    def __init__(self) -> None:
        self.numbers: dict[Label, int] = {}
        self.places: list[tuple[Table, int, str]] = []

    @property
    def written(self) -> list[str | None]:
        return [label[0] for label in self.numbers]

    def number(self, label: Label, table: Table, line: int, heading: str) -> int:
        if label not in self.numbers:
            self.numbers[label] = len(self.places)
            self.places.append((table, line, heading))
        return self.numbers[label]

    def refuse(self, label: Label, kind: str) -> Exception:
        table, line, heading = self.places[self.numbers[label]]
        return labels.unreadable(table, heading, label[0], kind, line)


def meanings(
    layout: Layout, seen: Mapping[str, Labels]
) -> tuple[dict[str, pa.Table], dict[str, pa.Table]]:
    """For each key, a table from label to meaning; and the tables that name numbered meanings."""
    populations, population_ids = _numbered(_populations(layout, seen["population"]))
    subgroups, subgroup_ids = _numbered(list(map(_subgroup, seen["subgroup"].written)), "all")
    causes, cause_ids = _numbered(_causes(layout, seen["cause"]), ALL_CAUSES)
    sexes = labels.sexes(layout.table, seen["sex"].written, layout.is_coded)
    starts, widths = zip(*_ages(seen["age"], layout.is_coded), strict=True)
    lookups = {
        "population": _lookup("label", id=population_ids),
        "subgroup": _lookup("label", id=subgroup_ids),
        "cause": _lookup("label", id=cause_ids),
        "sex": _lookup("label", meaning=list(sexes.values())),
        "year": _lookup("label", meaning=pa.array(_years(seen["year"]), pa.int32())),
        "age": _lookup(
            "label", start=pa.array(starts, pa.int32()), width=pa.array(widths, pa.int32())
        ),
        "measure": _lookup("label", meaning=measures(seen["measure"])),
    }
    lists, codes = (pa.array(column, pa.string()) for column in zip(*causes, strict=True))
    return lookups, {
        "populations": _lookup("id", name=populations),
        "subgroups": _lookup("id", name=subgroups),
        "causes": _lookup("id", cause_list=lists, cause=codes),
    }


def _lookup(key: str, **columns: Any) -> pa.Table:
    count = len(next(iter(columns.values())))
    return pa.table({key: np.arange(count, dtype=np.int32), **columns})


def _numbered(found: Sequence[Hashable], *first: Hashable) -> tuple[list[Any], pa.Array]:
    """The distinct meanings, and the number among them of each label's. None has no number."""
    distinct = [meaning for meaning in dict.fromkeys([*first, *found]) if meaning is not None]
    ids = {meaning: at for at, meaning in enumerate(distinct)}
    return distinct, pa.array(map(ids.get, found), pa.int32())


def _populations(layout: Layout, seen: Labels) -> list[str | None]:
    """None for a total over the others, which is left out."""
    if None in seen.written:
        raise seen.refuse((None,), "a population")
    parts = [str(label) for label in seen.written if not labels.is_total(label)]
    if parts and len(parts) < len(seen.written):
        layout.table.note("total_rows", "Rows that total the populations are left out.")
    codes = countries.populations(parts or map(str, seen.written), layout.are_countries)
    return [codes.get(str(label)) for label in seen.written]


def _subgroup(label: str | None) -> str:
    is_missing = label is None or label.lower() in ("na", "n/a", "nan", "null")
    return "unknown" if is_missing else "all" if labels.is_total(label) else str(label)


def _years(seen: Labels) -> list[int | None]:
    """None for a column of totals, which is left out."""
    for label in seen.written:
        if not (labels.year_of(label) or labels.is_total(label)):
            raise seen.refuse((label,), "a single calendar year")
    return list(map(labels.year_of, seen.written))


def measures(seen: Labels) -> list[str]:
    for label in seen.written:
        if not measures_named(label or ""):
            raise seen.refuse((label,), f"one of {', '.join(MEASURES)}")
    return [measures_named(label or "")[0] for label in seen.written]


def _ages(seen: Labels, are_single: bool) -> list[ages.Age]:
    meant = ages.ages(seen.written)
    has_widths = any(width or end for _, width, end in seen.numbers)
    starts = {age.start for age in meant.values() if age}
    ends = [ages.age_of(end) for _, _, end in seen.numbers if end]
    ends_touch = 2 * sum(end is not None and end.start in starts for end in ends) > len(ends)
    is_inclusive = not ends_touch or any(end and age == end for age, _, end in seen.numbers)
    found = []
    for label in seen.numbers:
        age = meant[label[0]]
        if age is None:
            raise seen.refuse(label, "an age, such as 7, 1-4, <1 or 85+")
        if has_widths and age.start is not None and age.width == ages.BARE:
            width = ages.stated_width(age.start, label[1], label[2], is_inclusive)
            if width is not None and width < 1:
                raise seen.refuse(label, "the start of a group with a width in whole years")
            age = ages.Age(age.start, width)
        found.append(ages.Age(age.start, 1) if are_single and age.width == ages.BARE else age)
    return found


def _causes(layout: Layout, seen: Labels) -> list[Cause]:
    if layout.causes:
        return [
            ALL_CAUSES if is_all_causes(label) else layout.causes(label or "unknown")
            for label in seen.written
        ]
    by_revision = defaultdict(list)
    for label, revision in seen.numbers:
        by_revision[revision].append(label)
    column = str(layout.keys.get("cause"))
    meant = {
        revision: cause_lists(layout.table, column, written, revision)
        for revision, written in by_revision.items()
    }
    found = [meant[revision][label] for label, revision in seen.numbers]
    unknown = next(((cause_list, "unknown") for cause_list, _ in found if cause_list), ALL_CAUSES)
    return [cause if label else unknown for cause, label in zip(found, seen.written, strict=True)]
