"""Turns tables of labelled cells, long or wide, into rows of raw.counts.

A reader says where things are, as a `Layout`. `staging` unpivots it into a temporary table;
`repeats`, `whole_years`, `age_grids`, `totals` and `hidden_totals` make the rows disjoint, with an
`account` of each step; and `top_ages` and `population_dates` settle what takes several files to
tell. For tables of no known publisher, `guessing`, `cross_tables`, `context`, `subgroups` and
`naming` work out the `Layout`; `whole_populations`, `remainders` and `across_files` then compare
what the files hold.
"""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells import hidden_totals, levels, totals
from mortalis.readers.cells.account import Account
from mortalis.readers.cells.age_grids import settle_grids
from mortalis.readers.cells.layout import STRATUM, Fixed, Layout, Units, Value, with_columns
from mortalis.readers.cells.repeats import merge_repeats
from mortalis.readers.cells.staging import stage
from mortalis.readers.cells.top_ages import settle_top_ages
from mortalis.readers.cells.whole_years import to_whole_years
from mortalis.readers.parsing.causes import Cause

__all__ = ["Fixed", "Layout", "Units", "Value", "read_cells", "settle_top_ages", "with_columns"]

_DECODED = """
    select
        line, populations.name as population, sex::varchar as sex, subgroups.name as subgroup,
        year, age, age_width, cause_list, causes.cause, measure::varchar as measure, value,
        nullif(period_years, 1) as period_years
    from cells
    inner join populations on cells.population = populations.id
    inner join subgroups on cells.subgroup = subgroups.id
    inner join causes on cells.cause = causes.id
    where
        cells.cause = 0
        or value is distinct from 0
        -- Without rows of all causes, the zeros are what gives the ages.
        or not exists (from cells where cause = 0 and measure = 'deaths')
"""


def read_cells(layouts: Sequence[Layout], load: Load, source: str) -> None:
    """Reads the tables of one file."""
    first, tables = layouts[0], [layout.table for layout in layouts]
    names = stage(layouts, load)
    levels.scale_rates(first.table, load)
    account = Account(first.table.file, load)
    load.query("delete from cells where year is null or population is null or subgroup is null")
    account.enter("total", "Totals over years, populations or joined subgroups")
    merge_repeats(tables, load, first.adds_repeats or first.table.overrides.sum_duplicates)
    account.enter("repeat", "Numbers that are given more than once")
    to_whole_years(first, load, account)
    if first.omits_empty:
        empty = f"select ({STRATUM}) from cells group by {STRATUM} having count(value) = 0"
        load.query(f"delete from cells where ({STRATUM}) in ({empty})")
    totals.set_aside_age_totals(first.table, load)
    account.enter("total", "Totals over ages")
    settle_grids(first.table, load)
    account.enter("total", "Age groups that overlap the others")
    totals.compare_age_totals(tables, load)
    account.enter("remainder", "Deaths of unknown age, which only the totals hold")
    if load.query("select min(sex) < max(sex) and bool_or(sex = 'total') from cells")[0][0]:
        totals.add_unknown_sex(first.table, load)
        account.enter("remainder", "Deaths of unknown sex, which only the totals hold")
        totals.drop_totals("sex", tables, load)
        account.enter("total", "Totals over sexes")
    if len(names.subgroups) > 1:
        hidden_totals.settle_subgroups(first, load, names.subgroups)
        hidden_totals.refuse_namesakes(first.table, load, names.subgroups)
        account.enter("total", "Subgroups that overlap the others")
        is_settled_later = source == "counts" and first.table.overrides.find_totals  # `remainders`
        totals.add_rest(first.table, load, names.subgroups, however_small=is_settled_later)
        account.enter("remainder", totals.THE_REST)
        totals.drop_totals("subgroup", tables, load)
        account.enter("total", totals.OVER_SUBGROUPS)
    if len(names.causes) > 1:
        hidden_totals.settle_causes(first, load, names.causes)
        account.enter("total", "Causes that overlap the others")
    _name_lone_cause(first, load, names.causes)
    with load.viewing(**names.tables()):
        load.emit(first.table, source, load.connection.sql(_DECODED))
    load.query("drop table temp.cells")


def _name_lone_cause(layout: Layout, load: Load, causes: list[Cause]) -> None:
    """A heading such as x_deaths names one cause, if its deaths are too few to be all."""
    if layout.possible_cause and len(causes) == 1 and levels.is_too_low_for_all_causes(load):
        causes.append(("label", layout.possible_cause))
        load.query("update cells set cause = 1 where measure in ('deaths', 'death_rate')")
        message = (
            f"Its deaths are too few for all causes, and are read as {layout.possible_cause!r}."
        )
        layout.table.note("one_cause", message, "warning")
