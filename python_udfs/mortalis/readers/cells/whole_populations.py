"""Finds a population that holds the others of its column, as a country does its provinces.

No sum over populations may count a death twice. So the others become its subgroups, or, where
they cannot, it is left out as any total is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mortalis.readers.base import Load
from mortalis.readers.cells import wholes
from mortalis.readers.cells.layout import Fixed, Layout
from mortalis.readers.cells.sums import is_surely_divided, times_divided
from mortalis.readers.io.files import File
from mortalis.readers.parsing.countries import country

_FEWEST_CELLS = 8
_COLUMNS = 256  # the cells of a large table are added up in this many
_OVERRIDE = "`find_totals: false` under `files` overrides that."
_MATRIX = f"""
    with own as (
        select * from raw.counts where file_id = ? and measure = 'deaths' and value is not null
    ),

    years as (
        select year from own
        group by year
        having count(distinct population) >= 0.8 * (select count(distinct population) from own)
    )

    select population, hash(year, sex, age) % {_COLUMNS} as place, fsum(value) as amount
    from own
    semi join years using (year)
    group by all
"""


class _Whole(NamedTuple):
    name: str
    parts: set[str]
    is_sure: bool  # else it may equal their sum by design, as in invented data
    is_their_sum: bool  # and they are all of it, once


def reread_wholes(read: Mapping[File, Sequence[Layout]], load: Load) -> dict[File, list[Layout]]:
    """The files to read again, with the layouts that keep a whole apart from its parts."""
    columned = {file: own for file, own in read.items() if all(map(_has_column, own))}
    if not columned:
        return {}
    listed = "select file_id, list(distinct population) from raw.counts group by 1"
    populations = {id: set(names) for id, names in load.query(listed)}
    again: dict[File, list[Layout]] = {}
    for file, layouts in columned.items():
        is_open = file not in again and len(populations.get(file.id, ())) > 1
        whole = _whole(file, layouts[0], load) if is_open else None
        if whole is None:
            continue
        holding = {id for id, names in populations.items() if names & whole.parts}
        family = {other: own for other, own in columned.items() if other.id in holding}
        names = {whole.name, *whole.parts}
        is_closed = len(family) == len(holding) and all(populations[id] <= names for id in holding)
        is_stated = "population" in file.overrides.columns or not file.overrides.find_totals
        shown = file.quote(whole.name)
        if whole.is_sure and not is_stated and is_closed and _can_be_subgroups(whole, family):
            again |= {
                other: [_as_subgroups(one, whole) for one in family[other]] for other in family
            }
            message = (
                f"{shown} holds the file's other populations, which are read as its subgroups."
            )
            file.note("total_population", f"{message} {_OVERRIDE}", "warning")
        elif whole.is_sure and not is_stated and whole.is_their_sum:
            for other in (other for other in family if whole.name in populations[other.id]):
                again[other] = [replace(one, whole=whole.name) for one in family[other]]
            message = f"{shown} equals the sum of the file's other populations, and is left out."
            file.note("total_population", f"{message} {_OVERRIDE}", "warning")
        else:
            file.note(
                "total_population",
                f"{shown} seems to hold the file's other populations. Each has its own results, "
                "but then a sum over populations counts deaths twice. To make the others its "
                "subgroups, name their column as `subgroup` under `columns`.",
                "warning",
            )
    return again


def _has_column(layout: Layout) -> bool:
    column = layout.keys.get("population")
    is_sheet = isinstance(column, Fixed) and column.label == layout.table.sheet
    return is_sheet or column in layout.table.positions


def _whole(file: File, layout: Layout, load: Load) -> _Whole | None:
    found = load.connection.execute(_MATRIX, [file.id]).fetchnumpy()
    names, row = np.unique(np.asarray(found["population"], dtype=str), return_inverse=True)
    rows = np.zeros((len(names), _COLUMNS))
    rows[row, np.asarray(found["place"], dtype=int)] = found["amount"]
    if len(names) < 2 or np.count_nonzero(rows.sum(axis=0)) < _FEWEST_CELLS:
        return None
    labels, largest = names.tolist(), int(rows.sum(axis=1).argmax())
    parts = np.delete(rows, largest, axis=0)
    times = times_divided(rows[largest], parts)
    heading = layout.table.labels.get(str(layout.keys["population"]), "")
    is_named = wholes.nation(labels, rows, heading) is not None
    is_sure = is_named or is_surely_divided(rows[largest], parts)
    if not (is_sure or times == 1):
        return None
    return _Whole(labels[largest], set(labels) - {labels[largest]}, is_sure, times == 1)


def _can_be_subgroups(whole: _Whole, family: Mapping[File, Sequence[Layout]]) -> bool:
    """Countries stay populations beside a group of countries."""
    are_countries = 2 * sum(country(part) is not None for part in whole.parts) > len(whole.parts)
    has_subgroups = any("subgroup" in one.keys for own in family.values() for one in own)
    return not has_subgroups and not (are_countries and country(whole.name) is None)


def _as_subgroups(layout: Layout, whole: _Whole) -> Layout:
    keys = {"population": Fixed(whole.name), "subgroup": layout.keys["population"]}
    return replace(layout, keys={**layout.keys, **keys}, whole=whole.name)
