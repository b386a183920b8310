"""Unpivots tables into the temporary table `cells`, reading each distinct label once."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import COMPANIONS, KEYS, Fixed, Layout
from mortalis.readers.cells.meanings import Label, Labels, meanings, measures
from mortalis.readers.io.tables import LINE
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.vocabulary import MEASURES

_UNSTATED = {"sex": "total", "subgroup": "all", "cause": "all"}
# Rows with a key left empty are totals if they hold more than this share of the file.
_TOTALS_SHARE = {"age": 0.3, "sex": 0.3, "subgroup": 0.45, "cause": 0.45}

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
        if(age_of.width = {ages.PART}, age_of.label + 1, 0)::integer as part,
        cause_of.id as cause,
        measure_of.meaning::enum{MEASURES} as measure,
        value
    from staged
    {" ".join(f"inner join {key}_of on staged.{key} = {key}_of.label" for key in KEYS)}
    where year_of.meaning is not null and population_of.id is not null
"""


def stage(layouts: Sequence[Layout], load: Load) -> dict[str, pa.Table]:
    """Fills `cells`, and gives the tables that name its populations, subgroups and causes."""
    seen = {key: Labels() for key in KEYS}
    columns = ", ".join(f"{name} integer" for name in ("sheet", "line", *KEYS))
    load.query(f"create or replace temp table staged ({columns}, value double)")
    for sheet, layout in enumerate(layouts):
        numbers = Numbers(layout.table, [value.column for value in layout.values])
        for batch in layout.table.batches():
            if rows := _without_grand_totals(layout, layout.prepare(batch)):
                with load.viewing(piece=_unpivoted(layout, rows, numbers, seen)):
                    load.query("insert into staged by name select *, ? as sheet from piece", sheet)
    if not seen["year"].places:
        raise layouts[0].table.error("it has a header but no rows to read. Add them.")
    for key in _TOTALS_SHARE:
        _judge_blanks(key, seen, load)
    lookups, names = meanings(layouts[0], seen)
    with load.viewing(**{f"{key}_of": lookup for key, lookup in lookups.items()}):
        load.query(_CELLS)
    load.query("drop table temp.staged")
    return names


def _without_grand_totals(layout: Layout, batch: pa.Table) -> pa.Table:
    """Leaves out each row that says Total and has no year."""
    year = layout.keys.get("year")
    if not isinstance(year, str):
        return batch

    def holds(column: str, test: Any) -> pa.ChunkedArray:
        fitting = [label for label in batch[column].unique().to_pylist() if test(label)]
        return pc.is_in(batch[column], pa.array(fitting, pa.string()))

    is_dated = holds(year, labels.year_of)
    if pc.all(is_dated, min_count=0).as_py():
        return batch
    columns = [
        name for name in (*layout.keys.values(), batch.column_names[0]) if isinstance(name, str)
    ]
    says_total = functools.reduce(pc.or_, (holds(name, labels.is_total) for name in columns))
    is_undated = holds(year, lambda label: labels.is_total(label) or "-" not in (label or ""))
    is_total = pc.and_not(pc.and_(says_total, is_undated), is_dated)
    layout.table.note("total_rows", "Rows that total the years are left out.")
    return batch.filter(pc.invert(is_total))


def _unpivoted(
    layout: Layout, batch: pa.Table, numbers: Numbers, seen: dict[str, Labels]
) -> pa.Table:
    needed = [key for key in KEYS if any(key not in value.keys for value in layout.values)]
    shared = {key: _label_numbers(layout, key, batch, seen[key]) for key in needed}
    pieces = []
    for value in layout.values:
        keys = dict(shared)
        for key, text in value.keys.items():
            label = (text, *(None for _ in COMPANIONS.get(key, ())))
            number = seen[key].number(label, layout.table, layout.table.header_line, text)
            keys[key] = np.full(len(batch), number, dtype=np.int32)
        parsed = numbers.parse(batch, value.column)
        parsed = (
            pc.divide(parsed, value.per) if value.per > 1 else pc.multiply(parsed, 1 / value.per)
        )
        ordered = {key: keys[key] for key in KEYS}
        pieces.append(pa.table({"line": batch[LINE], **ordered, "value": parsed}))
    return pa.concat_tables(pieces)


def _label_numbers(layout: Layout, key: str, batch: pa.Table, seen: Labels) -> np.ndarray:
    """The number of each row's label for `key`."""
    names = (key, *COMPANIONS.get(key, ()))
    if len(batch) > 1 and not any(isinstance(layout.keys.get(name), str) for name in names):
        return _label_numbers(layout, key, batch[:1], seen).repeat(len(batch))
    cells = [_cells(layout, name, batch) for name in names]
    joined = pc.binary_join_element_wise(*cells, "\x1f", null_handling="replace")
    indices = np.asarray(pc.dictionary_encode(joined).indices)
    firsts = np.unique(indices, return_index=True)[1]
    found = zip(*(column.take(firsts).to_pylist() for column in cells), strict=True)
    heading = layout.table.labels.get(str(layout.keys.get(key)), key)
    numbers = []
    for written, line in zip(found, batch[LINE].take(firsts).to_pylist(), strict=True):
        label: Label = tuple(labels.tidied(cell, is_code=key == "cause") for cell in written)
        numbers.append(seen.number(label, layout.table, line, heading))
    return np.array(numbers, dtype=np.int32)[indices]


def _cells(layout: Layout, key: str, batch: pa.Table) -> pa.Array:
    constant = layout.table.overrides.constants.get(key)
    origin = layout.keys.get(key) if constant is None else Fixed(str(constant))
    if isinstance(origin, str):
        return batch[origin].combine_chunks()
    label = origin.label if isinstance(origin, Fixed) else _UNSTATED.get(key)
    return pa.repeat(pa.scalar(label, pa.string()), len(batch))


def _judge_blanks(key: str, seen: dict[str, Labels], load: Load) -> None:
    """Rows that leave `key` empty are either its totals, or those for which it is unknown."""
    blanks = [number for label, number in seen[key].numbers.items() if label[0] is None]
    if not blanks:
        return
    meant = measures(seen["measure"])
    counted = [at for at, name in enumerate(meant) if name == "deaths" or "deaths" not in meant]
    [(share,)] = load.query(
        f"select sum(value) filter ({key} in ?) / sum(value) from staged where measure in ?",
        blanks,
        counted,
    )
    table, line, heading = seen[key].places[blanks[0]]
    is_total = share is None or share > _TOTALS_SHARE[key]
    if is_total:
        total = ("Total", *(None for _ in COMPANIONS.get(key, ())))
        number = seen[key].number(total, table, line, heading)
        load.query(f"update staged set {key} = ? where {key} in ?", number, blanks)
    if share:
        reading = "totals" if is_total else f"of unknown {key}"
        message = f"Rows with {heading!r} empty, as on line {line}, are read as {reading}."
        table.note("empty_labels", message, "warning")
