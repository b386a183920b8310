"""Settles the few deaths that belong to no subgroup, once every file has given its denominators.

A subgroup with deaths and no people has no rates, and would keep the others from being added up.
Its deaths are shared among the others, as those of unknown age are among the ages.
"""

from collections.abc import Mapping

from mortalis.readers.base import Load
from mortalis.readers.cells.totals import REST_NAMES, SMALL_SHARE, THE_REST
from mortalis.readers.io.files import File
from mortalis.readers.parsing.words import mentions

_CELL = "sex, year, age, age_width, cause_list, cause, period_years"
_FEWEST_PEOPLE = 0.5  # a real group's share of the people, as a part of its share of the deaths

_SHARES = """
    with sums as (
        select
            population,
            subgroup,
            coalesce(fsum(value) filter (measure = 'deaths'), 0) as deaths,
            coalesce(fsum(value) filter (measure != 'deaths'), 0) as people,
            coalesce(min(value) filter (measure != 'deaths'), 0) > 0 as has_people_throughout,
            list(distinct file_id) filter (source = 'counts') as files
        from raw.counts
        where subgroup != 'all' and measure != 'death_rate'
        group by all
    )

    select
        population, subgroup, files, has_people_throughout,
        deaths / sum(deaths) over whole as death_share,
        people / sum(people) over whole as people_share
    from sums
    window whole as (partition by population)
    qualify
        subgroup in ? and files is not null
        and sum(deaths) over whole > 0 and sum(people) over whole > 0
    order by all
"""
# Shared as the same cell's deaths are, or else as the year's are.
_SHARED = f"""
    create or replace temp table shared as
    with own as (
        select * from raw.counts
        where file_id = $1 and population = $2 and measure = 'deaths' and subgroup != 'all'
    ),

    known as (select *, ({_CELL}) as cell from own where subgroup != $3),

    years as (
        select subgroup, year, fsum(value) as of_year from known group by all having of_year > 0
    ),

    unplaced as (select *, ({_CELL}) as cell from own where subgroup = $3 and value > 0),

    targets as (
        select
            unplaced.* replace (years.subgroup as subgroup),
            coalesce(known.value, 0) as of_cell,
            of_year
        from unplaced
        inner join years on unplaced.year = years.year
        left join known
            on unplaced.cell is not distinct from known.cell and years.subgroup = known.subgroup
        where known.subgroup is null or known.value is not null
    )

    select
        * exclude (cell, of_cell, of_year, value),
        value * if(
            sum(of_cell) over same > 0,
            of_cell / sum(of_cell) over same,
            of_year / sum(of_year) over same
        ) as value
    from targets
    window same as (partition by cell)
"""
_ADDED = f"""
    create or replace temp table shared as
    select
        file_id, source, population, subgroup, measure, {_CELL},
        min(line) as line, fsum(value) as value
    from (
        select * from shared where value > 0
        union all by name
        select * from raw.counts
        where file_id = $1 and population = $2 and measure = 'deaths' and subgroup != $3
    )
    group by all
"""


def settle_remainders(files: Mapping[int, File], load: Load) -> None:
    names = [
        name
        for (name,) in load.query("select distinct subgroup from raw.counts")
        if name in REST_NAMES or mentions(name, "unknown")
    ]
    found = load.query(_SHARES, names) if names else []
    for population, subgroup, ids, has_people_throughout, death_share, people_share in found:
        is_group = has_people_throughout and people_share >= _FEWEST_PEOPLE * death_share > 0
        if is_group or max(death_share, people_share) > SMALL_SHARE:
            continue
        own = [files[id] for id in sorted(ids) if id in files and files[id].overrides.find_totals]
        is_stated = not all(file.ledger.has_left_out(THE_REST) for file in own)
        if is_stated and people_share:
            continue
        for file in own:
            _share_out(file, population, subgroup, load)


def _share_out(file: File, population: str, subgroup: str, load: Load) -> None:
    given = (file.id, population, subgroup)
    rows = "from raw.counts where file_id = ? and population = ?"
    own = f"{rows} and subgroup = ? and measure != 'death_rate'"
    amounts = dict(load.query(f"select measure, coalesce(fsum(value), 0) {own} group by 1", *given))
    if amounts.get("deaths"):
        load.query(_SHARED, *given)
        [(placed,)] = load.query("select coalesce(fsum(value), 0) from shared")
        load.query(_ADDED, *given)
        load.query(f"delete {rows} and measure = 'deaths'", *given[:2])
        load.query("insert into raw.counts by name from shared")
        load.query("drop table temp.shared")
        amounts["deaths"] = round(amounts["deaths"] - placed, 6)
        file.note(
            "unknown_subgroups",
            f"Some deaths of {population!r} are in {file.quote(subgroup)}, which has no "
            "population of its own. They are shared among the other subgroups, in proportion to "
            "their deaths. `find_totals: false` under `files` overrides that.",
            "warning",
        )
    load.query(f"delete {own}", *given)
    for measure, amount in amounts.items():
        file.ledger.leave_out(measure, amount, "unusable", "Numbers that belong to no subgroup")
