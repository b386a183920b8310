"""Unpivots tables into the temporary table `cells`, reading each distinct label once."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers import ages, countries, labels
from mortalis.readers.base import Load
from mortalis.readers.causes import ALL_CAUSES, Cause, cause_lists
from mortalis.readers.cells.layout import COMPANIONS, KEYS, Fixed, Layout
from mortalis.readers.numbers import Numbers
from mortalis.readers.tables import LINE, Table
from mortalis.readers.vocabulary import MEASURES, measures_named

Label = tuple[str | None, ...]  # a key's cell, then those of its companions

_UNSTATED = {"sex": "total", "subgroup": "all"}
_BLANK = "unknown"  # the cause of a row that gives none, unless such rows prove to be totals
_TOTALS_SHARE = 0.45
_JOIN = "\x1f"

# In `cells`, the subgroup 0 is all of them, the cause 0 is all causes, and `part` tells apart the
# labels that name pieces of the first year of life.
_CELLS = f"""
    create or replace temp table cells as
    select
        sheet,
        line,
        population_of.id as population,
        sex_of.meaning::enum('female', 'male', 'total', 'unknown') as sex,
        subgroup_of.id as subgroup,
        year_of.meaning::smallint as year,
        age_of.start::smallint as age,
        age_of.width::smallint as age_width,
        if(age_of.width = {ages.PART}, age_of.label, 0)::integer as part,
        if(measure_of.meaning in ('deaths', 'death_rate'), cause_of.id, 0) as cause,
        measure_of.meaning::enum{MEASURES} as measure,
        value
    from staged
    {" ".join(f"inner join {key}_of on staged.{key} = {key}_of.label" for key in KEYS)}
    where year_of.meaning is not null
"""


class _Labels:
    """Numbers the distinct labels of one key, and remembers where each first stands."""

    def __init__(self) -> None:
        self.numbers: dict[Label, int] = {}
        self.places: list[tuple[Table, int]] = []

    def number(self, label: Label, table: Table, line: int) -> int:
        if label not in self.numbers:
            self.numbers[label] = len(self.places)
            self.places.append((table, line))
        return self.numbers[label]

    def of_column(self, layout: Layout, key: str, batch: pa.Table) -> np.ndarray:
        cells = [_cells(layout, name, batch) for name in (key, *COMPANIONS.get(key, ()))]
        joined = pc.binary_join_element_wise(*cells, _JOIN, null_handling="replace")
        encoded = pc.dictionary_encode(joined)
        indices = np.asarray(encoded.indices)
        firsts = np.unique(indices, return_index=True)[1]
        found = zip(*(column.take(firsts).to_pylist() for column in cells), strict=True)
        lines = batch[LINE].take(firsts).to_pylist()
        numbers = [
            self.number(*at) for at in zip(found, [layout.table] * len(lines), lines, strict=True)
        ]
        return np.array(numbers, dtype=np.int32)[indices]

    def refuse(self, label: Label, key: str, kind: str) -> Exception:
        table, line = self.places[self.numbers[label]]
        return labels.unreadable(table, table.labels.get(key, key), label[0], kind, line)


def _cells(layout: Layout, key: str, batch: pa.Table) -> pa.Array:
    constant = layout.table.overrides.constants.get(key)
    origin = layout.keys.get(key) if constant is None else Fixed(str(constant))
    if isinstance(origin, str):
        return batch[origin].combine_chunks()
    label = origin.label if isinstance(origin, Fixed) else _UNSTATED.get(key)
    return pa.repeat(pa.scalar(label, pa.string()), len(batch))


def stage(layouts: Sequence[Layout], load: Load) -> dict[str, pa.Table]:
    """Fills `cells`, and gives the tables that name its populations, subgroups and causes."""
    seen = {key: _Labels() for key in KEYS}
    columns = ", ".join(f"{name} integer" for name in ("sheet", "line", *KEYS))
    load.query(f"create or replace temp table staged ({columns}, value double)")
    for sheet, layout in enumerate(layouts):
        numbers = Numbers(layout.table, [value.column for value in layout.values])
        for batch in filter(len, map(layout.prepare, layout.table.batches())):
            with load.viewing(piece=_unpivoted(layout, batch, numbers, seen)):
                load.query("insert into staged by name select *, ? as sheet from piece", sheet)
    if not seen["year"].places:
        raise layouts[0].table.error("it has a header but no rows to read. Add them.")
    populations, population_of = _numbered(_populations(layouts[0], seen["population"]))
    subgroups, subgroup_of = _numbered(_subgroups(seen["subgroup"]), "all")
    causes, cause_of = _numbered(_causes(layouts[0], seen["cause"]), ALL_CAUSES)
    sexes = labels.sexes(
        layouts[0].table, [label for (label,) in seen["sex"].numbers], layouts[0].is_coded
    )
    with load.viewing(
        population_of=population_of,
        subgroup_of=subgroup_of,
        cause_of=cause_of,
        sex_of=_lookup(meaning=list(sexes.values())),
        year_of=_lookup(meaning=pa.array(_years(seen["year"]), pa.int32())),
        age_of=_ages(seen["age"], layouts[0].is_coded),
        measure_of=_lookup(meaning=_measures(seen["measure"])),
    ):
        load.query(_CELLS)
    load.query("drop table temp.staged")
    _judge_blank_causes(layouts[0].table, load, seen["cause"], cause_of["id"].to_pylist())
    lists, codes = (pa.array(column, pa.string()) for column in zip(*causes, strict=True))
    return {
        "populations": pa.table({"id": range(len(populations)), "name": populations}),
        "subgroups": pa.table({"id": range(len(subgroups)), "name": subgroups}),
        "causes": pa.table({"id": range(len(causes)), "cause_list": lists, "cause": codes}),
    }


def _judge_blank_causes(table: Table, load: Load, seen: _Labels, ids: Sequence[int]) -> None:
    """Rows with an empty cause are totals if they hold about as many deaths as all the others."""
    blank = next((id for (label, _), id in zip(seen.numbers, ids, strict=True) if not label), 0)
    [(share,)] = (
        load.query(
            "select sum(value) filter (cause = ?) / sum(value) from cells where cause != 0", blank
        )
        if blank
        else [(None,)]
    )
    if share is not None:
        reading = "all causes" if share > _TOTALS_SHARE else "an unknown cause"
        table.note("blank_cause", f"Rows with an empty cause are read as {reading}.", "warning")
        load.query("update cells set cause = 0 where cause = ? and ?", blank, share > _TOTALS_SHARE)


def _unpivoted(
    layout: Layout, batch: pa.Table, numbers: Numbers, seen: dict[str, _Labels]
) -> pa.Table:
    needed = [key for key in KEYS if any(key not in value.keys for value in layout.values)]
    shared = {key: seen[key].of_column(layout, key, batch) for key in needed}
    pieces = []
    for value in layout.values:
        own = {}
        for key, text in value.keys.items():
            label = (text, *(None for _ in COMPANIONS.get(key, ())))
            number = seen[key].number(label, layout.table, layout.table.header_line)
            own[key] = np.full(len(batch), number, dtype=np.int32)
        parsed = numbers.parse(batch, value.column)
        parsed = parsed if value.per == 1 else pc.divide(parsed, value.per)
        keys = {key: own[key] if key in own else shared[key] for key in KEYS}
        pieces.append(pa.table({"line": batch[LINE], **keys, "value": parsed}))
    return pa.concat_tables(pieces)


def _lookup(**columns: Any) -> pa.Table:
    count = len(next(iter(columns.values())))
    return pa.table({"label": np.arange(count, dtype=np.int32), **columns})


def _numbered(meanings: Sequence[Hashable], *first: Hashable) -> tuple[list[Any], pa.Table]:
    """The distinct meanings, and the number among them of each label's."""
    ids = {meaning: at for at, meaning in enumerate(dict.fromkeys([*first, *meanings]))}
    return list(ids), _lookup(id=pa.array([ids[meaning] for meaning in meanings], pa.int32()))


def _populations(layout: Layout, seen: _Labels) -> list[str]:
    if (None,) in seen.numbers:
        raise seen.refuse((None,), "population", "a population")
    written = [str(label) for (label,) in seen.numbers]
    return list(countries.populations(written, layout.are_countries).values())


def _subgroups(seen: _Labels) -> list[str]:
    return [
        "all" if labels.is_total(label) else "unknown" if label is None else label
        for (label,) in seen.numbers
    ]


def _years(seen: _Labels) -> list[int | None]:
    """None for a total, which is left out. A line that only says Total has no year either."""
    years = []
    for (label,), (table, line) in zip(seen.numbers, seen.places, strict=True):
        years.append(labels.year_of(label))
        if labels.is_total(label):
            table.note("total_rows", f"Totals over the years, as on line {line}, are left out.")
        elif years[-1] is None:
            raise seen.refuse((label,), "year", "a single calendar year")
    return years


def _measures(seen: _Labels) -> list[str]:
    for (label,) in seen.numbers:
        if not measures_named(label or ""):
            raise seen.refuse((label,), "measure", f"one of {', '.join(MEASURES)}")
    return [measures_named(label or "")[0] for (label,) in seen.numbers]


def _ages(seen: _Labels, are_single: bool) -> pa.Table:
    meanings = ages.ages(label[0] for label in seen.numbers)
    has_widths = any(width or end for _, width, end in seen.numbers)
    starts = {age.start for age in meanings.values() if age}
    ends = [ages.age_of(end) for _, _, end in seen.numbers if end]
    ends_touch = 2 * sum(end is not None and end.start in starts for end in ends) > len(ends)
    is_inclusive = not ends_touch or any(age == end for age, _, end in seen.numbers)
    found = []
    for label in seen.numbers:
        age = meanings[label[0]]
        if age is None:
            raise seen.refuse(label, "age", "an age, such as 7, 1-4, <1 or 85+")
        if has_widths and age.start is not None and age.width == ages.BARE:
            width = ages.stated_width(age.start, label[1], label[2], is_inclusive)
            if width is not None and width < 1:
                table, line = seen.places[seen.numbers[label]]
                raise table.error(f"age {label[0]} has no width in whole years. Correct it.", line)
            age = ages.Age(age.start, width)
        found.append(ages.Age(age.start, 1) if are_single and age.width == ages.BARE else age)
    start, width = (pa.array(column, pa.int32()) for column in zip(*found, strict=True))
    return _lookup(start=start, width=width)


def _causes(layout: Layout, seen: _Labels) -> list[Cause]:
    if layout.causes:
        return [layout.causes(label) if label else ALL_CAUSES for label, _ in seen.numbers]
    by_revision = defaultdict(list)
    for label, revision in seen.numbers:
        by_revision[revision].append(label)
    column = str(layout.keys.get("cause"))
    meanings = {
        revision: cause_lists(layout.table, column, written, revision)
        for revision, written in by_revision.items()
    }
    found = [meanings[revision][label] for label, revision in seen.numbers]
    lists = [cause_list for cause_list, _ in found if cause_list]
    blank = (lists[0], _BLANK) if lists else ALL_CAUSES
    return [
        cause if label else blank for cause, (label, _) in zip(found, seen.numbers, strict=True)
    ]
