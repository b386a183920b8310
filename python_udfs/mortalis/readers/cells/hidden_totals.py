"""Finds the subgroups and causes in `cells` that are sums of others, whatever they are called."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mortalis.readers.base import Load
from mortalis.readers.cells import look_alikes, wholes
from mortalis.readers.cells.layout import Fixed, Layout, cell_key
from mortalis.readers.cells.stubs import AGAIN
from mortalis.readers.cells.sums import EVEN, Sums, find_second_division, find_sums, unevenness
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import Cause
from mortalis.readers.parsing.vocabulary import MEASURES
from mortalis.readers.parsing.words import mentions, names_a_cause

_MOST_LABELS = 5_000
_CELLS_COMPARED = 250_000  # the cells of a large table are added up in fewer columns
_SMALL_CELL = 10  # rounding is no excuse for a total smaller than this
_FEWEST = 50  # deaths or people; among fewer, sums fit by chance
_IS_CODE = re.compile(r"[0-9A-Z]{0,2}[0-9][0-9A-Z.,-]*$")


class _Matrix(NamedTuple):
    ids: list[int]  # of the labels, in the file's order
    rows: np.ndarray
    stated: np.ndarray | None
    rounding: np.ndarray


def settle_subgroups(layout: Layout, load: Load, names: Sequence[str]) -> None:
    table = layout.table
    matrix = _matrix(layout, load, "subgroup", len(names))
    if matrix is None:
        return
    rows, labels = matrix.rows, [names[id] for id in matrix.ids]
    found = find_sums(rows, matrix.stated, [True] * len(labels), matrix.rounding)
    if matrix.stated is None and found.total is None:
        _find_nation(layout, found, labels, rows)
    if matrix.stated is None and not (found.overlapping or found.cannot_add):
        found.overlapping = _held_by_others(found, labels, rows)
    if matrix.stated is None and found.total is None:
        find_second_division(rows, found)
        added = sorted(set(range(len(labels))) - {*found.subtotals, *found.overlapping})
        look_alikes.question(layout, load, [labels[row] for row in added], rows[added])
    _apply(table, load, "subgroup", found, matrix.ids, names)
    if matrix.stated is not None or found.total is not None:
        look_alikes.refuse_kinds_of_death(layout, load)
    if found.cannot_add:
        load.query(
            "delete from cells where subgroup != 0 and (population, year, measure) in "
            "(select (population, year, measure) from cells where subgroup = 0)"
        )
        table.note(
            "overlapping_subgroups",
            "Its subgroups add up to more than their total, so they overlap, and the total alone "
            "is used. To keep some that do not overlap, choose them with `where`.",
            "warning",
        )


def refuse_namesakes(table: Table, load: Load, names: Sequence[str]) -> None:
    """Two blocks of one name may both stand only if the totals have left one of them out."""
    for second, name in enumerate(names):
        if name.endswith(AGAIN) and name.removesuffix(AGAIN) in names:
            pair = [names.index(name.removesuffix(AGAIN)), second]
            [(kept, line)] = load.query(
                "select count(distinct subgroup), max(line) from cells where subgroup in ?", pair
            )
            if kept == len(pair):
                shown = table.file.quote(names[pair[0]])
                raise table.error(f"{shown} stands twice. Remove or rename one of the two.", line)


def _find_nation(layout: Layout, found: Sums, labels: Sequence[str], rows: np.ndarray) -> None:
    kept = [row for row in range(len(labels)) if row not in found.subtotals]
    are_sheets = isinstance(layout.keys.get("subgroup"), Fixed)
    heading = "area" if are_sheets else look_alikes.heading_of(layout)
    title = "" if are_sheets else " ".join([*layout.table.title, layout.table.file.stem])
    row = wholes.nation([labels[at] for at in kept], rows[kept], heading, title)
    if row is not None:
        found.total, found.is_by_name = kept[row], True


def _held_by_others(found: Sums, labels: Sequence[str], rows: np.ndarray) -> list[int]:
    """The rows that are only some of another's parts, so that the other must stand for them."""
    summed = {*found.subtotals, *(part for parts in found.subtotals.values() for part in parts)}
    kept = [row for row in range(len(labels)) if row not in found.subtotals]
    total = kept.index(found.total) if found.total in kept else None
    inner = (kept[at] for at in wholes.inner([labels[row] for row in kept], rows[kept], total))
    return [row for row in inner if row not in summed or labels[row][:2].isupper()]


def settle_causes(layout: Layout, load: Load, causes: Sequence[Cause]) -> None:
    names = [str(cause) for _, cause in causes]
    is_coded = [kind != "label" and bool(_IS_CODE.match(str(code))) for kind, code in causes]
    may_be_sum = [
        not coded or bool(re.search("[-,]", name))
        for coded, name in zip(is_coded, names, strict=True)
    ]
    if layout.causes or not any(may_be_sum[1:]):
        return
    matrix = _matrix(layout, load, "cause", len(causes))
    if matrix is None:
        return
    if matrix.stated is not None and matrix.rows.sum() > matrix.stated.sum():
        return  # the facts choose among causes that exceed their stated total, and keep chapters
    ids = matrix.ids
    found = find_sums(matrix.rows, matrix.stated, [may_be_sum[id] for id in ids], matrix.rounding)

    def is_one_cause(row: int) -> bool:
        name = names[ids[row]]
        return is_coded[ids[row]] or (names_a_cause(name) and not mentions(name, "excluding"))

    if found.total is not None and is_one_cause(found.total):
        taken = {part for parts in found.subtotals.values() for part in parts}
        found.subtotals[found.total] = sorted(set(range(len(ids))) - taken - {found.total})
        found.total = None
    for row, parts in list(found.subtotals.items()):
        if is_one_cause(row) and _are_fixed_shares(matrix.rows[parts]):
            del found.subtotals[row]  # as in 50% heart disease, 30% cancer and 20% other
        elif is_coded[ids[row]] and not all(is_coded[ids[part]] for part in parts):
            del found.subtotals[row]  # its codes say more than the words of its parts
            found.overlapping += _smallest_parts(parts, found.subtotals)
    if matrix.stated is None and not any(is_coded[id] for id in ids):
        held = _held_by_others(found, [names[id] for id in ids], matrix.rows)
        found.overlapping += [row for row in held if row not in found.overlapping]
    _apply(layout.table, load, "cause", found, ids, names)


def _smallest_parts(parts: list[int], subtotals: dict[int, list[int]]) -> list[int]:
    nested = (_smallest_parts(subtotals.get(part, []), subtotals) for part in parts)
    return [*parts, *(part for below in nested for part in below)]


def _are_fixed_shares(rows: np.ndarray) -> bool:
    """Whether two rows keep one ratio throughout, which makes their sum no evidence."""
    return len(rows) == 2 and unevenness(rows) < EVEN


def _matrix(layout: Layout, load: Load, key: str, labels: int) -> _Matrix | None:
    """A row for each label of `key`, over the years that have about all of them."""
    if not 3 <= labels <= _MOST_LABELS or not layout.table.overrides.find_totals:
        return None
    counted = "measure = 'deaths'" if key == "cause" else "measure != 'death_rate'"
    cell = f"hash({cell_key(key)})"
    width = min(1024, _CELLS_COMPARED // labels)
    found = load.connection.sql(
        f"""
        with years as (
            select population, year, measure, count(distinct {key}) as labels
            from cells
            where {counted} and value is not null
            group by population, year, measure
            qualify labels >= greatest(2, 0.8 * max(labels) over (partition by population, measure))
        ),

        compared as (
            select *, {cell} as cell from cells semi join years using (population, year, measure)
        ),

        gaps as (select distinct cell from compared where value is null)

        select
            {key} as label,
            list_position({list(MEASURES)}, measure::varchar) * {width}
                + (cell % {width})::integer as place,
            coalesce(fsum(value), 0) as amount,
            count(*) as cells,
            min(sheet::bigint * 2 ^ 31 + line) as first_line
        from compared
        -- Cells with a suppressed number are passed over, unless most have one.
        where cell not in (from gaps)
            or 2 * (select count(*) from gaps) > (select count(distinct cell) from compared)
        group by all
        """
    ).fetchnumpy()
    ids, row = np.unique(found["label"], return_inverse=True)
    places, column = np.unique(found["place"], return_inverse=True)
    if np.count_nonzero(ids) < 2:
        return None
    amounts, cells = np.zeros((2, len(ids), len(places)))
    amounts[row, column], cells[row, column] = found["amount"], found["cells"]
    if amounts.sum(axis=1).max() < _FEWEST:
        return None
    is_large = amounts.max(axis=0) >= _SMALL_CELL * cells.max(axis=0)
    rounding = np.sqrt(cells.sum(axis=0)) * is_large
    for measure in np.unique(places // width):  # deaths weigh as much as people
        own = places // width == measure
        scale = amounts[:, own].sum() or 1
        amounts[:, own] /= scale
        rounding[own] /= scale
    first_lines = np.full(len(ids), np.inf)
    np.minimum.at(first_lines, row, found["first_line"])
    order = [at for at in np.lexsort((ids, first_lines)) if ids[at] != 0]
    stated = amounts[0] if ids[0] == 0 else None
    if stated is not None:  # compared only where it is given
        amounts, rounding, stated = amounts[:, stated > 0], rounding[stated > 0], stated[stated > 0]
    return _Matrix(ids[order].tolist(), amounts[order], stated, rounding)


def _apply(
    table: Table, load: Load, key: str, found: Sums, ids: Sequence[int], names: Sequence[str]
) -> None:
    def quoted(rows: Sequence[int]) -> str:
        more = f" and {len(rows) - 5} more" if len(rows) > 5 else ""
        return ", ".join(table.file.quote(names[ids[row]]) for row in rows[:5]) + more

    undo = "`find_totals: false` under `files` overrides that."
    if found.total is not None:
        load.query(
            f"update cells set {key} = 0 where {key} = ? and (population, year, measure) not in "
            f"(select (population, year, measure) from cells where {key} = 0)",
            ids[found.total],
        )
        evidence = "names the whole of" if found.is_by_name else "equals the sum of"
        message = f"{quoted([found.total])} {evidence} the other {key}s, and is their total."
        table.note("total_rows", f"{message} {undo}")
    for row in sorted(found.subtotals, key=list(found.subtotals).index, reverse=True):
        load.query(
            f"delete from cells where {key} = ? and (population, year, measure) in "
            f"(select (population, year, measure) from cells where {key} in ?)",
            ids[row],
            [ids[part] for part in found.subtotals[row]],
        )
    if found.subtotals:
        message = f"Left out as sums of other {key}s: {quoted(sorted(found.subtotals))}."
        table.note("total_rows", f"{message} {undo}")
    if found.overlapping:
        load.query(f"delete from cells where {key} in ?", [ids[row] for row in found.overlapping])
        message = f"Left out, since other {key}s hold the same: {quoted(found.overlapping)}."
        table.note(f"overlapping_{key}s", f"{message} Choose others with `where`.", "warning")
