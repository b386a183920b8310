"""Turns the quarters, months, weeks and days in `cells` into years, and drops unfinished ones."""

from itertools import pairwise

from mortalis.readers.base import Load
from mortalis.readers.cells import levels
from mortalis.readers.cells.account import Account
from mortalis.readers.cells.layout import HEAD_COUNTS, SLOTS, UNFINISHED, Layout, cell_key
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.periods import PARTS, UNKNOWN_PART
from mortalis.readers.parsing.words import mentions

_SERIES = "population, subgroup, year, measure"
_FEW_A_PART = 10  # with fewer deaths than this a month, a month with no row had none
_SAME_TOTAL = 1.02
_FEWEST_RISES = 30

# One row for each way in which a series' year is divided; `is_chosen` marks the one to be added.
_COVERED = f"""
    create or replace temp table covered as
    with counted as (
        select
            {_SERIES},
            slot // {SLOTS} as parts,
            count(distinct slot) filter (is_given) as given,
            min(slot % {SLOTS}) filter (is_given) as first_part,
            max(slot % {SLOTS}) filter (is_given) as last_part,
            fsum(value) as amount
        from (
            select *, value is not null and slot % {SLOTS} != {UNKNOWN_PART} as is_given from cells
        )
        group by all
    ),

    judged as (
        select
            *,
            max(amount) filter (parts = 0) over (partition by {_SERIES}) as stated_total,
            coalesce(
                case
                    when measure in {HEAD_COUNTS}
                        then 2 * given >= parts or max(given) over (partition by measure, parts) = 1
                    else
                        given >= parts
                        or (
                            measure = 'deaths' and amount < {_FEW_A_PART} * given
                            and min(first_part) over in_file <= 1 + parts / 24
                            and max(last_part) over in_file >= parts - parts // 24
                        )
                end,
                false
            ) as is_whole
        from counted
        window in_file as (partition by year, measure, parts)
    ),

    -- A year's total that is no more than its few months is unfinished too.
    checked as (
        select * replace (
            if(
                parts = 0,
                amount is not null and (
                    measure not in ('deaths', 'exposure')
                    or not bool_or(
                        parts > 0 and not is_whole
                        and coalesce(stated_total <= {_SAME_TOTAL} * amount, false)
                    ) over (partition by {_SERIES})
                ) or count(*) over (partition by {_SERIES}) = 1,
                is_whole
            ) as is_whole
        )
        from judged
    )

    select
        *,
        bool_or(is_whole) over series as has_whole,
        is_whole and parts = min(parts) filter (is_whole) over series as is_chosen
    from checked
    window series as (partition by {_SERIES})
"""
_MATCHED = (
    " and ".join(f"cells.{key} = covered.{key}" for key in _SERIES.split(", "))
    + f" and cells.slot // {SLOTS} = covered.parts"
)
_JOINED = f"""
    create or replace temp table cells as
    with marked as (
        select cells.* replace (
            if(given > 1 and cells.measure in {HEAD_COUNTS}, 'mid_year', cells.measure) as measure
        )
        from cells
        inner join covered on {_MATCHED}
    )

    select
        min(sheet) as sheet,
        min(line) as line,
        {cell_key("slot")},
        0 as slot,
        case
            when measure not in ('deaths', 'exposure') then avg(value)
            when count(value) = count(*) then fsum(value)
        end as value
    from marked
    group by {cell_key("slot")}
"""
# Running totals never fall, and end at about as many times their start as the year has parts.
_IS_RUNNING = f"""
    with steps as (
        select
            value,
            slot % {SLOTS} as part_of_year,
            slot // {SLOTS} as parts,
            lag(value) over (partition by {cell_key("slot")} order by slot) as before
        from cells
        where slot > 0 and measure = 'deaths' and value is not null
    )

    select
        count(*) filter (value > before) >= {_FEWEST_RISES} and not bool_or(value < before)
        and sum(value) filter (part_of_year = parts)
            > 0.6 * max(parts) * sum(value) filter (part_of_year = 1)
    from steps
"""
_ONLY_LAST_PART = f"""
    update cells set value = 0
    from covered
    where {_MATCHED} and slot > 0 and cells.measure = 'deaths' and slot % {SLOTS} != last_part
"""
_LONGER_PERIODS = """
    with spans as (
        select distinct
            population, sex, subgroup, measure, year, period_years,
            year - (period_years - 1) // 2 as first_year
        from cells
    )

    select long.population, long.sex, long.subgroup, long.measure, long.year, long.period_years
    from spans as long
    semi join spans as short
        on (long.population, long.sex, long.subgroup, long.measure)
            = (short.population, short.sex, short.subgroup, short.measure)
        and short.period_years < long.period_years
        and short.first_year >= long.first_year
        and short.first_year + short.period_years <= long.first_year + long.period_years
"""


def to_whole_years(layout: Layout, load: Load, account: Account) -> None:
    table = layout.table
    [(lowest, highest, longest)] = load.query(
        "select min(slot), max(slot), max(period_years) from cells"
    )
    if lowest == UNFINISHED:
        years = load.query(f"delete from cells where slot = {UNFINISHED} returning year")
        _report(table, sorted({year for (year,) in years}), "labelled as unfinished")
        account.enter("unfinished_year", "A year that is labelled as unfinished")
    if highest and highest > 0:
        _join_parts(layout, load, account)
    if longest and longest > 1:
        _settle_periods(layout, load, account)
    if lowest is not None and not load.query("select 1 from cells limit 1"):
        table.lacks("a whole year. Add the rest of it.")


def _join_parts(layout: Layout, load: Load, account: Account) -> None:
    table = layout.table
    load.query(_COVERED)
    units = {count: unit for unit, count in PARTS.items()}
    for parts, years, fewest in load.query(
        "select parts, list(distinct year order by year), min(given) from covered "
        "where not has_whole and parts > 0 and amount > 0 group by parts order by parts"
    ):
        _report(table, years, f"not whole, with as few as {fewest} of {parts} {units[parts]}s")
    load.query(f"delete from cells using covered where {_MATCHED} and not has_whole")
    account.enter("unfinished_year", "A year that lacks some of its months, weeks or quarters")
    load.query(f"delete from cells using covered where {_MATCHED} and not is_chosen")
    account.enter("part", "Parts of a year whose total is given")
    if load.query(_IS_RUNNING) == [(True,)]:
        _settle_running_totals(table, load)
        account.enter("part", "Running totals before the year's last")
    [(parts, has_exposure)] = load.query(
        "select max(parts), bool_or(measure = 'exposure') from covered "
        "where is_chosen and parts > 0"
    )
    if load.query(
        "select 1 from cells where slot > 0 and measure = 'deaths' and value is null limit 1"
    ):
        message = "Where the deaths of a part of a year are missing, the year's are missing too."
        table.note("missing_parts", message, "warning")
    load.query(_JOINED)
    load.query("drop table temp.covered")
    account.enter("averaged", "Head counts of several dates, and sums that lack a part")
    if parts:
        message = f"Its {units[parts]}s make whole years: deaths are added, people averaged."
        table.note("parts_of_years", message)
    if has_exposure:
        levels.refuse_added_head_counts(layout, load, parts, units[parts])


def _settle_running_totals(table: Table, load: Load) -> None:
    around = (*table.labels.values(), *table.title, table.sheet or "", table.file.stem)
    is_stated = any(mentions(text, "running_total") for text in around)
    if is_stated:
        load.query(_ONLY_LAST_PART)
        table.note("running_totals", "Its deaths are running totals, so each year's last is read.")
    elif table.overrides.find_totals:
        load.query(_ONLY_LAST_PART)
        message = (
            "Its deaths only rise through each year, so they are running totals, and each year's "
            "last is read. `find_totals: false` under `files` overrides that."
        )
        table.note("running_totals", message, "warning")


def _settle_periods(layout: Layout, load: Load, account: Account) -> None:
    key = "population, sex, subgroup, measure, year, period_years"
    load.query(f"delete from cells where ({key}) in ({_LONGER_PERIODS})")
    account.enter("total", "Periods whose years are given too")
    spans = load.query(
        "select distinct year, period_years from cells where period_years > 1 order by all"
    )
    if not spans:
        return
    year, length = spans[0]
    first = year - (length - 1) // 2
    layout.table.note(
        "pooled_years",
        f"Each period is read as its middle year, with all its deaths: {first} to "
        f"{first + length - 1} as {year}.",
    )
    has_deaths = load.query("select 1 from cells where measure = 'deaths' limit 1")
    if has_deaths and any(later - year < length for (year, length), (later, _) in pairwise(spans)):
        message = "Its periods overlap, so a death counts in several. Do not add up its years."
        layout.table.note("overlapping_periods", message, "warning")
    levels.settle_pooled_people(layout, load)
    account.enter("reread", "A population that is summed over its period, and so is exposure")


def _report(table: Table, years: list[int], state: str) -> None:
    listed = ", ".join(map(str, years[:8]))
    message = f"{listed}: the year is {state}. It is left out."
    table.note("unfinished_year", message, "warning")
