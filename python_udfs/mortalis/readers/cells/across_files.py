"""Settles wholes and parts that stand in different files."""

from collections.abc import Mapping

from mortalis.readers.base import Load
from mortalis.readers.cells.remainders import settle_remainders
from mortalis.readers.cells.totals import OVER_SUBGROUPS
from mortalis.readers.io.files import File

_CELL = "population, sex, year, age, age_width, cause_list, cause, measure, period_years"
_SAME = 0.005  # the share by which two accounts of the same deaths may differ, cell by cell
_SHORT = 0.95  # subgroups that hold less of their total are only some of it
_FEWEST_CELLS = 8
_OWN = "(select * from raw.counts where source = 'counts' and measure != 'death_rate')"

_DIVIDED_TWICE = f"""
    with sums as (
        select file_id, {_CELL}, fsum(value) as amount, list(distinct subgroup) as subgroups
        from {_OWN}
        where subgroup != 'all' and measure = 'deaths' and value is not null
        group by all
    )

    select one.file_id, other.file_id, population
    from sums as one
    inner join sums as other using (population, sex, year, age)
    where
        one.file_id < other.file_id and one.cause is not distinct from other.cause
        and not list_has_any(one.subgroups, other.subgroups)
    group by all
    having
        count(*) >= {_FEWEST_CELLS}
        and max(len(one.subgroups)) > 1 and max(len(other.subgroups)) > 1
        and sum(abs(one.amount - other.amount)) < {_SAME} * sum(one.amount)
    order by all
"""
_REST = f"""
    create or replace temp table rest as
    with compared as (
        select
            {_CELL},
            min(file_id) filter (subgroup = 'all') as file_id,
            min(line) filter (subgroup = 'all') as line,
            max(value) filter (subgroup = 'all') as total,
            fsum(value) filter (subgroup != 'all') as parts,
            count(value) = count(*) as is_known
        from {_OWN}
        group by all
    ),

    short as (
        select population, sex, year
        from compared
        group by all
        having
            bool_and(total is not null and parts is not null and parts <= total + 1)
            and sum(parts) filter (measure = 'deaths')
                < {_SHORT} * sum(total) filter (measure = 'deaths')
    )

    select
        file_id, line, {_CELL}, 'counts' as source, 'rest of the total' as subgroup,
        if(is_known, greatest(total - parts, 0), null) as value
    from compared
    semi join short using (population, sex, year)
"""
# The files whose subgroups find nothing to divide by, or to divide, but a whole population.
_UNMET = """
    with kinds as (
        select
            population,
            measure = 'deaths' as is_deaths,
            bool_and(subgroup = 'all') as is_whole,
            bool_and(subgroup != 'all' and source = 'counts') as is_divided,
            list(distinct file_id) as files
        from raw.counts
        group by all
    )

    select population, parts.is_deaths, parts.files
    from kinds as parts
    inner join kinds as whole using (population)
    where parts.is_divided and whole.is_whole
"""


def settle_across_files(files: Mapping[int, File], load: Load) -> None:
    if not load.query(f"select 1 from {_OWN} where subgroup != 'all' limit 1"):
        return
    settle_remainders(files, load)
    if load.query("select count(distinct file_id) > 1 from raw.counts")[0][0]:
        _refuse_two_divisions(files, load)
        _add_rest(files, load)
        _add_up_unmet(files, load)


def _refuse_two_divisions(files: Mapping[int, File], load: Load) -> None:
    for first, second, population in load.query(_DIVIDED_TWICE):
        if files[second].overrides.find_totals:
            raise files[second].error(
                f"its subgroups and those of {files[first].name} divide the same deaths of "
                f"{population!r} in two ways, so they cannot be added. Give it a population of "
                "its own.",
                config={"constants": {"population": "<another name>"}},
            )


def _add_rest(files: Mapping[int, File], load: Load) -> None:
    """Subgroups come before their total in the facts, so they must hold all of it."""
    load.query(_REST)
    for file_id, measure, amount in load.query(
        "select file_id, measure, coalesce(fsum(value), 0) from rest group by all"
    ):
        detail = "The subgroup rest of the total, which only the totals hold"
        files[file_id].ledger.leave_out(measure, -amount, "remainder", detail)
        files[file_id].note(
            "incomplete_subgroups",
            "The subgroups of other files fall short of its numbers. The subgroup 'rest of the "
            "total' holds the difference.",
            "warning",
        )
    load.query("insert into raw.counts by name from rest")
    load.query("drop table temp.rest")


def _add_up_unmet(files: Mapping[int, File], load: Load) -> None:
    """Only a file that gave their total shows that its subgroups are all there."""
    for population, is_deaths, ids in load.query(_UNMET):
        if len(ids) > 1 or not files[ids[0]].ledger.has_left_out(OVER_SUBGROUPS):
            continue
        rows = "file_id = $1 and population = $2 and (measure = 'deaths') = $3"
        if load.query(
            f"from raw.counts where {rows} and value is null", ids[0], population, is_deaths
        ):
            continue
        given = (ids[0], population, is_deaths)
        load.query(
            f"""
            insert into raw.counts by name
            select
                file_id, min(line) as line, source, 'all' as subgroup, {_CELL}, fsum(value) as value
            from raw.counts
            where {rows} and measure != 'death_rate'
            group by all
            """,
            *given,
        )
        load.query(f"delete from raw.counts where {rows} and subgroup != 'all'", *given)
        other = "population" if is_deaths else "deaths"
        message = f"Its subgroups are added up, since no file gives their {other}."
        files[ids[0]].note("subgroups_pooled", message)
