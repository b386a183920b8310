"""Unpivots tables into the temporary table `cells`, reading each distinct label once."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import COMPANIONS, KEYS, Fixed, Layout
from mortalis.readers.cells.meanings import Label, Labels, Names, meanings
from mortalis.readers.cells.strangers import judge_strangers
from mortalis.readers.io.tables import LINE
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.measures import is_other_figure, measured
from mortalis.readers.parsing.numbers import Numbers
from mortalis.readers.parsing.periods import period_of
from mortalis.readers.parsing.vocabulary import MEASURES
from mortalis.readers.parsing.words import mentions

_UNSTATED = {"sex": "total", "subgroup": "all", "cause": "all"}

# In `cells`, the subgroup 0 is all of them, the cause 0 is all causes, and `part` tells apart the
# labels that name pieces of the first year of life.
_CELLS = f"""
    create or replace temp table cells as
    with years_of_deaths as (
        select distinct year
        from staged
        where measure in (select label from measure_of where meaning = 'deaths')
    )

    select
        staged.sheet,
        line,
        population_of.id as population,
        sex_of.meaning::enum('female', 'male', 'total', 'unknown') as sex,
        subgroup_of.id as subgroup,
        year_of.meaning::smallint as year,
        age_of.start::smallint as age,
        age_of.width::smallint as age_width,
        if(age_of.width = {ages.PART}, age_of.label + 1, 0)::integer as part,
        cause_of.id as cause,
        year_of.slot::integer as slot,
        year_of.years::smallint as period_years,
        case
            -- Beside deaths, a date such as 2020-01-01 stands for the year.
            when measure_of.is_undated and year_of.stock is not null
                and staged.year not in (from years_of_deaths)
                then year_of.stock
            else measure_of.meaning
        end::enum{(*MEASURES, "unscaled_rate")} as measure,
        if(measure_of.per > 1, value / measure_of.per, value * (1 / measure_of.per)) as value
    from staged
    {" ".join(f"inner join {key}_of on staged.{key} = {key}_of.label" for key in KEYS)}
        and staged.sheet = measure_of.sheet
    where measure_of.meaning is not null
"""


def stage(layouts: Sequence[Layout], load: Load) -> Names:
    """Fills `cells`, and gives the names of its populations, subgroups and causes."""
    seen = {key: Labels() for key in KEYS}
    columns = ", ".join(f"{name} integer" for name in ("sheet", "line", *KEYS))
    load.query(f"create or replace temp table staged ({columns}, value double)")
    for sheet, layout in enumerate(layouts):
        numbers = Numbers(layout.table, [value.column for value in layout.values])
        for batch in layout.table.batches():
            rows = _without_other_figures(layout, layout.prepare(batch))
            if rows := _without_grand_totals(layout, _without_captions(layout, rows), numbers):
                with load.viewing(piece=_unpivoted(layout, rows, numbers, seen)):
                    load.query("insert into staged by name select *, ? as sheet from piece", sheet)
    if not seen["year"].places:
        raise layouts[0].table.error("it has a header but no rows to read. Add them.")
    judge_strangers(seen, load)
    lookups, names = meanings(layouts, seen)
    with load.viewing(**{f"{key}_of": lookup for key, lookup in lookups.items()}):
        load.query(_CELLS)
    load.query("drop table temp.staged")
    return names


def _holds(batch: pa.Table, column: str, test: Callable[[Any], Any]) -> pa.ChunkedArray:
    fitting = [label for label in batch[column].unique().to_pylist() if test(label)]
    return pc.is_in(batch[column], pa.array(fitting, pa.string()))


def _is_aside_among_ages(label: str) -> bool:
    """As are stillbirths, the mean age, and 'of which under 1' below 0-4."""
    is_aside = is_other_figure(label) or mentions(label, "of_which")
    return is_aside and not (ages.age_of(label) or labels.is_total(label))


def _without_other_figures(layout: Layout, batch: pa.Table) -> pa.Table:
    """Leaves out the rows whose measure or unit is none of ours, such as a percentage."""
    tests: dict[str, Callable[[str], object]] = {
        "measure": lambda label: not measured(label),
        "unit": is_other_figure,
        "age": _is_aside_among_ages,
    }
    for key, test in tests.items():
        if isinstance(column := layout.keys.get(key), str):
            others = sorted(filter(test, batch[column].drop_null().unique().to_pylist()))
            if others:
                listed = ", ".join(map(layout.table.file.quote, others[:8]))
                layout.table.note("other_figures", f"Rows of these figures are not used: {listed}.")
                batch = batch.filter(pc.invert(_holds(batch, column, others.__contains__)))
    return batch


def _without_captions(layout: Layout, batch: pa.Table) -> pa.Table:
    """Leaves out each row that has neither a year nor a number, and only heads those below."""
    year = layout.keys.get("year")
    if not isinstance(year, str) or not batch[year].null_count:
        return batch
    columns = (year, *(value.column for value in layout.values))
    return batch.filter(functools.reduce(pc.or_, (pc.is_valid(batch[name]) for name in columns)))


def _without_grand_totals(layout: Layout, batch: pa.Table, numbers: Numbers) -> pa.Table:
    """Leaves out each row that says Total and has no year."""
    year = layout.keys.get("year")
    if not isinstance(year, str):
        return batch
    is_undated = _holds(batch, year, lambda label: not period_of(label))
    if not pc.any(is_undated).as_py():
        return batch
    columns = [
        name for name in (*layout.keys.values(), batch.column_names[0]) if isinstance(name, str)
    ]
    says_total = functools.reduce(
        pc.or_, (_holds(batch, name, labels.is_total) for name in columns)
    )
    is_blank = _holds(batch, year, lambda label: label is None or labels.is_total(label))
    is_total = pc.and_(says_total, is_blank)
    if totals := batch.filter(is_total):
        layout.table.note("total_rows", "Rows that total the years are left out.")
        _pass_over(layout, totals, numbers)
    return batch.filter(pc.invert(is_total))


def _pass_over(layout: Layout, totals: pa.Table, numbers: Numbers) -> None:
    for value in layout.values:
        written = _cells(layout, "measure", totals, value.keys.get("measure")).to_pylist()
        units = _cells(layout, "unit", totals).to_pylist()
        amounts = numbers.parse(totals, value.column).to_pylist()
        for label, unit, amount in zip(written, units, amounts, strict=True):
            if amount and (meant := measured(label or "", unit)):
                layout.table.file.ledger.pass_over(
                    meant.measure, amount / value.per, "total", "Rows that total the years"
                )


def _unpivoted(
    layout: Layout, batch: pa.Table, numbers: Numbers, seen: dict[str, Labels]
) -> pa.Table:
    needed = [key for key in KEYS if any(key not in value.keys for value in layout.values)]
    shared = {key: _label_numbers(layout, key, batch, seen[key]) for key in needed}
    pieces = []
    for value in layout.values:
        keys = dict(shared)
        for key, text in value.keys.items():
            keys[key] = _label_numbers(layout, key, batch, seen[key], text)
        parsed = numbers.parse(batch, value.column)
        parsed = (
            pc.divide(parsed, value.per) if value.per > 1 else pc.multiply(parsed, 1 / value.per)
        )
        ordered = {key: keys[key] for key in KEYS}
        pieces.append(pa.table({"line": batch[LINE], **ordered, "value": parsed}))
    return pa.concat_tables(pieces)


def _label_numbers(
    layout: Layout, key: str, batch: pa.Table, seen: Labels, headed: str | None = None
) -> np.ndarray:
    """The number of each row's label for `key`, which a column's heading may give."""
    companions = COMPANIONS.get(key, ())
    varying = companions if headed else (key, *companions)
    if len(batch) > 1 and not any(isinstance(layout.keys.get(name), str) for name in varying):
        return _label_numbers(layout, key, batch[:1], seen, headed).repeat(len(batch))
    cells = [
        _cells(layout, key, batch, headed),
        *(_cells(layout, name, batch) for name in companions),
    ]
    joined = pc.binary_join_element_wise(*cells, "\x1f", null_handling="replace")
    indices = np.asarray(pc.dictionary_encode(joined).indices)
    firsts = np.unique(indices, return_index=True)[1]
    found = zip(*(column.take(firsts).to_pylist() for column in cells), strict=True)
    heading = headed or layout.table.labels.get(str(layout.keys.get(key)), key)
    numbers = []
    for written, line in zip(found, batch[LINE].take(firsts).to_pylist(), strict=True):
        label: Label = tuple(labels.tidied(cell, is_code=key == "cause") for cell in written)
        line = layout.table.header_line if headed else line
        numbers.append(seen.number(label, layout.table, line, heading))
    return np.array(numbers, dtype=np.int32)[indices]


def _cells(layout: Layout, key: str, batch: pa.Table, headed: str | None = None) -> pa.Array:
    constant = headed or layout.table.overrides.constants.get(key)
    origin = layout.keys.get(key) if constant is None else Fixed(str(constant))
    if isinstance(origin, str):
        return batch[origin].combine_chunks()
    label = origin.label if isinstance(origin, Fixed) else _UNSTATED.get(key)
    return pa.repeat(pa.scalar(label, pa.string()), len(batch))
