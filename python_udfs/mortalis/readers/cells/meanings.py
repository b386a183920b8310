"""Works out what each distinct label of a key means, given all the others."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from mortalis.readers.cells.layout import COMPANIONS, SLOTS, UNFINISHED, Layout
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages, countries, labels
from mortalis.readers.parsing.causes import ALL_CAUSES, Cause, cause_lists, is_all_causes
from mortalis.readers.parsing.measures import measured
from mortalis.readers.parsing.periods import PARTS, Period, periods, with_dates_as_parts, within
from mortalis.readers.parsing.vocabulary import MEASURES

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

    def rename(self, number: int, text: str) -> None:
        self.numbers = {
            (text, *label[1:]) if own == number else label: own
            for label, own in self.numbers.items()
        }

    def refuse(self, label: Label, kind: str) -> Exception:
        table, line, heading = self.places[self.numbers[label]]
        return labels.unreadable(table, heading, label[0], kind, line)


class Names(NamedTuple):
    """What the numbers in `cells` stand for."""

    populations: list[str]
    subgroups: list[str]
    causes: list[Cause]

    def tables(self) -> dict[str, pa.Table]:
        lists, codes = (pa.array(column, pa.string()) for column in zip(*self.causes, strict=True))
        return {
            "populations": _lookup("id", name=self.populations),
            "subgroups": _lookup("id", name=self.subgroups),
            "causes": _lookup("id", cause_list=lists, cause=codes),
        }


def meanings(
    layouts: Sequence[Layout], seen: Mapping[str, Labels]
) -> tuple[dict[str, pa.Table], Names]:
    """For each key, a table from label to meaning; and the names of the numbered meanings."""
    layout = layouts[0]
    groups = ["all" if _is_whole(layout, label) else label for label in seen["subgroup"].written]
    populations, population_ids = _numbered(_respelt(_populations(layout, seen["population"])))
    subgroups, subgroup_ids = _numbered(_respelt(_subgroups(groups)), "all")
    lists, codes = zip(*_causes(layout, seen["cause"]), strict=True)
    causes, cause_ids = _numbered(list(zip(lists, _respelt(codes), strict=True)), ALL_CAUSES)
    sexes = labels.sexes(layout.table, seen["sex"].written, layout.is_coded)
    starts, widths = zip(*_ages(seen["age"], layout.is_coded), strict=True)
    lookups = {
        "population": _lookup("label", id=population_ids),
        "subgroup": _lookup("label", id=subgroup_ids),
        "cause": _lookup("label", id=cause_ids),
        "sex": _lookup("label", meaning=list(sexes.values())),
        "year": _years(seen["year"]),
        "age": _lookup(
            "label", start=pa.array(starts, pa.int32()), width=pa.array(widths, pa.int32())
        ),
        "measure": _measures(layouts, seen["measure"]),
    }
    return lookups, Names(populations, subgroups, causes)


def _respelt(found: Sequence[str | None]) -> list[str | None]:
    spellings = labels.one_spelling(filter(None, found))
    return [label and spellings[label] for label in found]


def _lookup(key: str, **columns: Any) -> pa.Table:
    count = len(next(iter(columns.values())))
    return pa.table({key: np.arange(count, dtype=np.int32), **columns})


def _numbered(found: Sequence[Hashable], *first: Hashable) -> tuple[list[Any], pa.Array]:
    """The distinct meanings, and the number among them of each label's. None has no number."""
    distinct = [meaning for meaning in dict.fromkeys([*first, *found]) if meaning is not None]
    ids = {meaning: at for at, meaning in enumerate(distinct)}
    return distinct, pa.array(map(ids.get, found), pa.int32())


def _is_whole(layout: Layout, label: str | None) -> bool:
    if layout.whole is None or label is None:
        return False
    spellings = labels.one_spelling([layout.whole, label])
    is_same = spellings[label] == spellings[layout.whole]
    return is_same or layout.whole == countries.country(label, layout.are_countries)


def _populations(layout: Layout, seen: Labels) -> list[str | None]:
    """None for a total over the others, which is left out."""
    if None in seen.written:
        raise seen.refuse((None,), "a population")
    totals = [label for label in seen.written if labels.is_total(label) or _is_whole(layout, label)]
    parts = [str(label) for label in seen.written if label not in totals]
    if parts and len(parts) < len(seen.written):
        layout.table.note("total_rows", "Rows that total the populations are left out.")
    codes = countries.populations(parts or map(str, seen.written), layout.are_countries)
    return [codes.get(str(label)) for label in seen.written]


def _subgroups(written: Sequence[str | None]) -> list[str | None]:
    """None for a label of joined columns that totals some of them, which is left out."""
    totals = [list(map(labels.is_total, str(label).split(" / "))) for label in written]
    has_parts = any(len(own) > 1 and not any(own) for own in totals)
    found: list[str | None] = []
    for label, own in zip(written, totals, strict=True):
        if label is None or label.lower() in ("na", "n/a", "nan", "null"):
            found.append("unknown")
        else:
            found.append("all" if all(own) else None if any(own) and has_parts else label)
    return found


def _years(seen: Labels) -> pa.Table:
    """A total over the years has none, and is left out."""
    named = periods(seen.written)
    found: list[Period | None] = []
    for label in seen.numbers:
        period = named[label[0]]
        if period is None and not labels.is_total(label[0]):
            raise seen.refuse(label, "a year, such as 2020, 2020Q1, 2020M03 or 2015-2019")
        given = [pair for pair in zip(label[1:], COMPANIONS["year"], strict=True) if pair[0]]
        if period and given and not (period.unit or period.is_unfinished):
            period = within(period, *given[0])
            if period is None:
                table, line, _ = seen.places[seen.numbers[label]]
                raise labels.unreadable(table, given[0][1], given[0][0], f"a {given[0][1]}", line)
        found.append(period)
    found = with_dates_as_parts(found)
    # A head count of each year's first or last month or quarter is that of its first or last day.
    parts = {(one.unit, one.part) for one in found if one and one.unit}
    unit, part = parts.pop() if len(parts) == 1 else (None, 0)
    edge = {1: "january_1", PARTS[unit]: "december_31"}.get(part) if unit else None

    def slot(period: Period) -> int:
        if period.is_unfinished:
            return UNFINISHED
        return PARTS[period.unit] * SLOTS + period.part if period.unit else 0

    return _lookup(
        "label",
        meaning=pa.array([one and one.middle for one in found], pa.int32()),
        years=[one.years if one else 1 for one in found],
        slot=[slot(one) if one else 0 for one in found],
        stock=pa.array([one and (edge if one.unit else one.stock) for one in found], pa.string()),
    )


def _measures(layouts: Sequence[Layout], seen: Labels) -> pa.Table:
    """What each label means in each sheet, whose title may give the unit or the date."""
    rows = []
    for label, number in seen.numbers.items():
        if not measured(label[0] or ""):
            raise seen.refuse(label, f"one of {', '.join(MEASURES)}")
        meant = measured(label[0] or "", label[1])
        for sheet, units in enumerate(layout.units for layout in layouts):
            measure, per, is_dated = meant or (None, None, True)
            if measure == "death_rate":
                per = per or units.rate_per
                measure = measure if per else "unscaled_rate"
            elif measure != "deaths":
                per = per or units.people_per
                measure = measure if is_dated else units.counted_on or measure
            is_undated = measure == "mid_year" and not (is_dated or units.counted_on)
            rows.append((number, sheet, measure, float(per or 1), is_undated))
    names = ("label", "sheet", "meaning", "per", "is_undated")
    columns = dict(zip(names, zip(*rows, strict=True), strict=True))
    return pa.table({**columns, "meaning": pa.array(columns["meaning"], pa.string())})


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
