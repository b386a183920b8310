"""Gives each age group of `cells` its width, and keeps the finest groups where they overlap."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pyarrow as pa

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import STRATUM, cell_key
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages

Group = tuple[int, int | None]

# A stratum's grid is its groups as written. Its starts are those of the whole year, since a
# sparse file leaves out the rows with no deaths. Lists are slow, so only one stratum of each
# pattern has its grid listed.
_GRIDS = f"""
    create or replace temp table grids as
    with strata as (
        select {STRATUM}, sum(hash(hash(age, age_width, value is null))) as pattern
        from cells
        where age is not null
        group by all
    ),

    groups as (
        select pattern, age, age_width, count(value) > 0 as has_value
        from cells
        inner join (select distinct on (pattern) * from strata) using ({STRATUM})
        where age is not null
        group by all
    ),

    patterns as (
        select pattern, list_sort(list((age, age_width, has_value))) as grid
        from groups
        group by all
    ),

    years as (
        select population, year, measure, list_sort(list_distinct(flatten(list(ages)))) as starts
        from (select distinct population, year, measure, pattern from strata)
        inner join (select pattern, list(age) as ages from groups group by all) using (pattern)
        group by all
    ),

    numbered as (
        select *, dense_rank() over (order by grid, starts) as number
        from (
            select distinct pattern, starts
            from strata
            inner join years using (population, year, measure)
        )
        inner join patterns using (pattern)
    )

    select {STRATUM}, grid, starts, number
    from strata
    inner join years using (population, year, measure)
    inner join numbered using (pattern, starts)
"""
_REGRIDDED = f"""
    create or replace temp table cells as
    with regridded as (
        select cells.* replace (kept.age as age, kept.age_width as age_width)
        from cells
        inner join grids using ({STRATUM})
        inner join kept
            on grids.number = kept.number
            and cells.age = kept.written_age
            and cells.age_width is not distinct from kept.written_width
    )

    select * from regridded where part = 0
    union all by name
    select
        min(sheet) as sheet, min(line) as line, {cell_key("part")}, 0 as part, fsum(value) as value
    from regridded
    where part != 0
    group by {cell_key("part")}
    union all by name
    select * from cells where age is null and value > 0
"""


class _Kept(NamedTuple):
    number: int  # of the grid
    written_age: int
    written_width: int | None
    age: int
    age_width: int | None  # negative for a lone number at the top, which `top_ages` judges


def settle_grids(table: Table, load: Load) -> None:
    load.query(_GRIDS)
    grids = load.query("select distinct number, grid, starts from grids order by number")
    is_single = any(age > 4 and age + 1 in starts for _, _, starts in grids for age in starts)
    rows = [
        _Kept(number, *written, *meant)._asdict()
        for number, grid, starts in grids
        for written, meant in _kept(table, grid, ages.bare_widths(starts, is_single))
    ]
    schema = pa.schema(dict.fromkeys(_Kept._fields, pa.int16()) | {"number": pa.int32()})
    with load.viewing(kept=pa.Table.from_pylist(rows, schema)):
        load.query(_REGRIDDED)
    load.query("drop table temp.grids")


def _kept(
    table: Table, grid: Sequence[tuple[int, int | None, bool]], bare_widths: dict[int, int]
) -> Iterator[tuple[Group, Group]]:
    """The groups that one stratum keeps, as written and as meant."""
    meant = {
        (age, width): (age, bare_widths[age] if width == ages.BARE else width)
        for age, width, _ in grid
        if width not in (ages.REST, ages.PART)
    }
    given = {(age, width) for age, width, has_value in grid if has_value}
    if (0, ages.PART) in given and (0, 1) not in meant.values():
        meant[0, ages.PART] = (0, 1)
    chosen = _finest(table, {meant[written] for written in given if written in meant})
    if (0, ages.REST) in given:
        meant[0, ages.REST] = (max((ages.end_of(*group) for group in chosen), default=0), None)
        chosen.add(meant[0, ages.REST])
    covered = _ages_in(chosen)
    chosen |= ages.finest(g for g in meant.values() if covered.isdisjoint(_ages_in({g})))
    for written, (age, width) in meant.items():
        is_top = (
            written == (max(bare_widths), ages.BARE) and age > 0 and (0, ages.REST) not in given
        )
        if (age, width) in chosen:
            yield written, (age, -width if width and is_top else width)


def _finest(table: Table, groups: set[Group]) -> set[Group]:
    chosen = ages.finest(groups)
    for group in sorted(groups - chosen, key=str):
        if not _ages_in({group}) <= _ages_in(chosen):
            raise table.error(
                f"the age group {ages.age_label(*group)} overlaps others without holding them. "
                "Remove the rows of one of the two groupings."
            )
        message = "Where age groups overlap, the finest that cover the ages are used."
        table.note("overlapping_ages", message)
    return chosen


def _ages_in(groups: set[Group]) -> set[int]:
    return {age for group in groups for age in range(group[0], ages.end_of(*group))}
