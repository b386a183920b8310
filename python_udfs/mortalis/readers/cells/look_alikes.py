"""Questions subgroups that seem to count the same people, though none is a sum of others."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from mortalis.readers.base import Load
from mortalis.readers.cells import levels
from mortalis.readers.cells.layout import Fixed, Layout, cell_key
from mortalis.readers.cells.totals import SMALL_SHARE
from mortalis.readers.cells.wholes import possible_nation, possible_whole
from mortalis.readers.parsing.vocabulary import measures_named
from mortalis.readers.parsing.words import mentions

_MOST_VERSIONS = 4
_NEAR = 0.04  # two groups of people seldom differ this little, cell by cell
_NEAR_IF_NAMED = 0.2  # for labels such as Provisional and Final
_FEWEST_CELLS = 8

# Whether the subgroups all have one denominator, which varies by age as a real one does.
_SHARED_PEOPLE = f"""
    select bool_and(is_shared) and count(distinct people) >= {_FEWEST_CELLS}
    from (
        select min(value) as people, count(*) > 1 and min(value) = max(value) as is_shared
        from cells
        where measure not in ('deaths', 'death_rate') and value is not null
        group by {cell_key("subgroup")}
    )
"""
_DEATHS_OF_TOTAL_AND_PARTS = """
    select fsum(value) filter (subgroup = 0), fsum(value) filter (subgroup != 0)
    from cells
    where measure = 'deaths'
"""


def heading_of(layout: Layout) -> str:
    column = layout.keys.get("subgroup")
    return layout.table.labels.get(column, column) if isinstance(column, str) else ""


def question(layout: Layout, load: Load, labels: Sequence[str], rows: np.ndarray) -> None:
    """`rows` are the subgroups that will be added up, with no total to check them against."""
    table, heading = layout.table, heading_of(layout)
    are_sheets = isinstance(layout.keys.get("subgroup"), Fixed)
    is_stated = table.overrides.sheet if are_sheets else "subgroup" in table.overrides.columns
    if is_stated or len(labels) < 2:
        return
    is_guessed = layout.keys.get("subgroup") not in ("subgroup", "sub_group")
    if pair := _versions(labels, rows):
        shown = " and ".join(map(table.file.quote, pair))
        cause = f"{shown} seem to be two versions of the same numbers, which cannot be added."
        if are_sheets:
            remedy = "Name the sheet to read or, if they are subgroups, list them all."
            raise table.file.error(f"{cause} {remedy}", config={"sheet": "<the one to read>"})
        if any(mentions(label, "version_label") for label in pair):
            remedy = "Keep one of them or, if they are subgroups, name the column under `columns`."
            config = {"where": {heading: "<the one to read>"}}
            raise table.error(f"{cause} {remedy}", config=config)
        if is_guessed:
            remedy = "They are added as subgroups; if that is wrong, keep one with `where`."
            table.note(
                "alike_subgroups", f"{shown} have nearly the same numbers. {remedy}", "warning"
            )
    elif is_guessed and load.query(_SHARED_PEOPLE) == [(True,)]:
        if measures_named(heading) == ["deaths"] or not levels.is_usual_for_all_causes(load):
            raise _kinds_of_death(layout)
        table.note(
            "alike_subgroups",
            "Its subgroups all have the same denominator, and `all` adds those up. If they are "
            "kinds of death among the same people, name their column as `cause` under `columns`.",
            "warning",
        )
    elif (row := possible_nation(labels, rows, heading)) is not None:
        cause = f"{table.file.quote(labels[row])} is larger than all the other areas together"
        if are_sheets:
            remedy = "Name it as the sheet to read or, if it is one area among them, list them all."
            settled: dict[str, Any] = {"sheet": labels[row]}
        else:
            remedy = (
                "If it is one area among them, set `find_totals: false`. If it holds them, say so."
            )
            settled = {"codes": {heading: {labels[row]: "Total"}}}
        raise table.file.error(f"{cause}, and may hold them. {remedy}", config=settled)
    elif not are_sheets and (row := possible_whole(labels, rows, heading)) is not None:
        table.note(
            "possible_total",
            f"{table.file.quote(labels[row])} is at least as large as the other subgroups "
            "together, and `all` adds them up. If it holds them, they are counted twice: label it "
            "`Total` with `codes`. If it does not, name its column as `subgroup` under `columns`.",
            "warning",
        )


def refuse_kinds_of_death(layout: Layout, load: Load) -> None:
    """Subgroups that add up to a total with the same denominator as theirs are no groups."""
    if "subgroup" not in layout.table.overrides.columns and load.query(_SHARED_PEOPLE) == [(True,)]:
        [(total, parts)] = load.query(_DEATHS_OF_TOTAL_AND_PARTS)
        if total and parts and parts <= (1 + SMALL_SHARE) * total:
            raise _kinds_of_death(layout)


def _kinds_of_death(layout: Layout) -> Exception:
    heading = heading_of(layout)
    return layout.table.error(
        "its subgroups all have the same denominator, so they seem to be kinds of death among the "
        "same people. Name their column as `cause` or, if they are groups, as `subgroup`.",
        config={"columns": {"cause": heading or "<its heading>"}},
    )


def _versions(labels: Sequence[str], rows: np.ndarray) -> tuple[str, str] | None:
    if len(labels) > _MOST_VERSIONS or np.count_nonzero(rows.sum(axis=0)) < _FEWEST_CELLS:
        return None
    for one, other in combinations(range(len(labels)), 2):
        pair = labels[one], labels[other]
        is_named = all(mentions(label, "version_label") for label in pair)
        difference = np.abs(rows[one] - rows[other]).sum() / (rows[one].sum() or 1)
        if difference < (_NEAR_IF_NAMED if is_named else _NEAR):
            return pair
    return None
