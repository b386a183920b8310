"""Takes totals over ages, sexes and subgroups out of `cells`, and checks them against the parts."""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import STRATUM, cell_key
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages

# For a key: its total, what tells a part, and how many parts make the total needless.
_TOTALS = {
    "sex": ("'total'", "sex in ('female', 'male')", 2),
    "subgroup": ("0", "subgroup != 0", 1),
}
OVER_SUBGROUPS = "Totals over subgroups"  # in the ledger
THE_REST = "The subgroup rest, which only the totals hold"
REST_NAMES = ("rest", "rest of the total")
SMALL_SHARE = 0.05  # a total this little above its parts holds deaths that fit none of them
# Beyond what the rounding of each part explains.
_DIFFERS = "abs(total - parts) > greatest(0.5, least(0.5 * cells, 0.001 * total))"
_SERIES = cell_key("age", "age_width", "part")

_AGE_SUMS = f"""
    create or replace temp table compared as
    with parts as (
        select
            {_SERIES},
            coalesce(fsum(value), 0) as parts,
            count(value) = 0 as is_hidden,
            count(*) as cells,
            count(value) = count(*) and min(age) = 0 and not bool_or(age is null)
                and bool_or(age_width is null or age_width < 0) as is_complete
        from cells
        group by all
    )

    select
        *,
        measure = 'deaths' and (
            is_complete and total - parts between 0.99 and {SMALL_SHARE} * total
            or is_hidden and cause != 0 and total > 0  -- a rare cause, with every age suppressed
        ) as has_unknown
    from age_totals
    inner join parts using ({_SERIES})
"""
_ANY_COUNT = "select 1 from cells where measure != 'death_rate' limit 1"
_REST = f"""
    insert into cells by name
    with differences as (
        select
            min(sheet) as sheet,
            min(line) as line,
            {cell_key("subgroup")},
            sum(value) filter (subgroup = 0) as total,
            coalesce(fsum(value) filter (subgroup != 0), 0) as parts,
            count(value) = count(*) as is_known
        from cells
        where measure != 'death_rate'
        group by {cell_key("subgroup")}
    ),

    short as (
        select population, year
        from (
            select *, min(total - parts) over (partition by measure) < -0.01 as is_rounded
            from differences
            where is_known and total is not null
        )
        group by population, year, measure, is_rounded
        having
            sum(parts) > 0 and sum(parts) < {1 - SMALL_SHARE} * sum(total)
            -- Rounding leaves totals on both sides of their parts.
            or $2 and sum(parts) > 0 and max(total - parts) > 0.99 and not is_rounded
    )

    select
        * exclude (total, parts, is_known),
        $1 as subgroup,
        if(is_known, greatest(total - parts, 0), null) as value
    from differences
    semi join short using (population, year)
    where total is not null
"""
# Rounding leaves totals on both sides of their parts; deaths of unknown sex only above.
_UNKNOWN_SEX = f"""
    insert into cells by name
    with differences as (
        select
            min(sheet) as sheet,
            min(line) as line,
            {cell_key("sex")},
            sum(value) filter (sex = 'total') as total,
            total - fsum(value) filter (sex != 'total') as missing
        from cells
        where measure = 'deaths'
        group by {cell_key("sex")}
        having count(*) = 3 and count(value) filter (sex != 'unknown') = 3
    )

    select * exclude (total, missing), 'unknown' as sex, missing as value
    from differences
    qualify
        missing > 0.99 and min(missing) over () > -0.01
        and sum(missing) over (partition by population, year)
            <= {SMALL_SHARE} * sum(total) over (partition by population, year)
"""


def set_aside_age_totals(table: Table, load: Load) -> None:
    """They are compared once the groups that overlap are gone."""
    load.query(
        f"create or replace temp table age_totals as select sheet, line, {_SERIES}, value as total "
        f"from cells where age_width = {ages.ALL} and measure != 'death_rate'"
    )
    load.query(f"delete from cells where age_width = {ages.ALL}")
    has_rows = load.query("select 1 from age_totals union all select 1 from cells limit 1")
    if has_rows and not load.query("select 1 from cells where age is not null limit 1"):
        table.lacks("ages: it holds only totals. Export it again by age group.")
        load.query("delete from cells")


def compare_age_totals(tables: Sequence[Table], load: Load) -> None:
    if load.query("select 1 from age_totals limit 1"):
        load.query(_AGE_SUMS)
        [(count,)] = load.query(
            f"insert into cells by name select sheet, line, {_SERIES}, 0 as part, "
            "total - parts as value from compared where has_unknown"
        )
        if count:
            message = f"{count:,} totals of all ages are above the sum of the ages."
            tables[0].note(
                "unknown_ages", f"{message} The rest is read as of unknown age.", "warning"
            )
        load.query("delete from compared where has_unknown")
        _report_differences(tables, load, "ages")
    load.query("drop table temp.age_totals")


def add_unknown_sex(table: Table, load: Load) -> None:
    """What the totals of deaths hold beyond women and men."""
    if load.query("select count(distinct sex) = 3 from cells where sex != 'unknown'")[0][0]:
        [(count,)] = load.query(_UNKNOWN_SEX)
        if count:
            message = f"{count:,} totals are above the sum of the two sexes."
            table.note("unknown_sexes", f"{message} The rest is read as of unknown sex.", "warning")


def add_rest(table: Table, load: Load, subgroups: list[str], however_small: bool) -> None:
    """Where the subgroups are only some of their total, what is left becomes one more."""
    if len(subgroups) > 1 and load.query("select 1 from cells where subgroup = 0 limit 1"):
        name = next(name for name in REST_NAMES if name not in subgroups)
        if load.query(_REST, len(subgroups), however_small) != [(0,)]:
            subgroups.append(name)
            message = (
                f"Its subgroups fall short of their total. The subgroup {name!r} holds the rest."
            )
            table.note("incomplete_subgroups", message, "warning")


def drop_totals(key: str, tables: Sequence[Table], load: Load) -> None:
    """Leaves out a total where its parts are given, and the parts where they are too few."""
    total, is_part, needed = _TOTALS[key]
    is_mixed = f"bool_or({key} = {total}) and bool_or({key} != {total})"
    if not load.query(f"select {is_mixed} from cells")[0][0]:
        return
    stratum = [name for name in STRATUM.split(", ") if name != key]
    load.query(
        f"""
        create or replace temp table mixed as
        select
            {", ".join(stratum)},
            count(distinct {key}) filter ({is_part} and value is not null) >= {needed} as is_whole
        from cells
        group by all
        having {is_mixed}
        """
    )
    load.query(
        f"""
        create or replace temp table compared as
        select
            min(sheet) filter ({key} = {total}) as sheet,
            min(line) filter ({key} = {total}) as line,
            sum(value) filter ({key} = {total}) as total,
            fsum(value) filter ({key} != {total}) as parts,
            count(*) as cells
        from cells
        inner join mixed using ({", ".join(stratum)})
        where is_whole and measure != 'death_rate'
        group by {cell_key(key)}
        """
    )
    _report_differences(tables, load, "sexes" if key == "sex" else "subgroups")
    if load.query("select 1 from mixed where not is_whole limit 1"):
        message = f"Where only part of a total over {key} is given, the total alone is used."
        tables[0].note("total_rows", message, "warning")
    matched = " and ".join(f"cells.{name} = mixed.{name}" for name in stratum)
    # Rates cannot be added, so where no count stands beside them, their total is kept too.
    is_needed = "false" if load.query(_ANY_COUNT) else f"cells.{key} = {total}"
    load.query(
        f"delete from cells using mixed where {matched} and is_whole = ({key} = {total}) "
        f"and not {is_needed}"
    )
    load.query("drop table temp.mixed")


def _report_differences(tables: Sequence[Table], load: Load, over: str) -> None:
    [(count, worst)] = load.query(
        "select count(*), min((-abs(total - parts), sheet, line, total, parts)) "
        f"from compared where {_DIFFERS}"
    )
    load.query("drop table temp.compared")
    if count:
        _, sheet, line, total, parts = worst
        tables[sheet].note(
            "total_mismatch",
            f"{count:,} totals over {over} differ from the sum of their parts, most on line "
            f"{line}: {total:,.10g} against {parts:,.10g}. The parts are used.",
            "warning",
        )
