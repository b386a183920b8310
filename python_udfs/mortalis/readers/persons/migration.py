"""Moves across the border, which say in which years a person of a register is at risk."""

from collections.abc import Sequence

from mortalis.readers.base import Load
from mortalis.readers.persons import codes, linking
from mortalis.readers.persons.dates import Time, is_no_year, times
from mortalis.readers.persons.rows import Rows

_ROLES = ("move_date", "emigration", "immigration")


def has_moves(rows: Rows) -> bool:
    return any(role in rows for role in _ROLES)


def resident_rows(register: str, movers: Sequence[Rows], mains: Sequence[Rows]) -> str:
    """The query `register` with just a row for each 1 January on which a person lives here.

    Someone is followed from their first row until they die or leave, so a year in which the yearly
    files lack them, as they may for a year without income, gets a row with no amounts.
    """
    load, note = movers[0].load, movers[0].table.note
    moves, away, seen, added = (Rows.new_name() for _ in range(4))
    load.query(f"create table {moves} as {' union all '.join(map(_moves, movers))}")
    linking.check_matches(mains, moves, movers[0], "Migrants")
    load.query(f"create table {away} as {_AWAY.format(moves=moves)}")
    load.query(f"create table {seen} as {_SEEN.format(register=register)}")
    load.query(f"create table {added} as {_ADDED.format(register=register, seen=seen, away=away)}")
    load.query(f"create or replace table {away} as {_LEFT_OUT.format(seen=seen, away=away)}")
    load.query(f"drop table {moves}; drop table {seen}")
    if count := _count(load, added):
        message = (
            f"Person-years with no row, though the person had neither died nor left: {count:,}. "
            "They count as lived here, with no amounts. Check that the deaths and moves are whole."
        )
        note("years_added", message, "warning")
        register = f"select * from ({register}) union all select * from {added}"
    if _count(load, away):
        [(absent, dead)] = load.query(
            f"select sum(years_abroad), count_if(has_died_abroad) from {away}"
        )
        message = f"Left out: {absent:,} person-years begun abroad, and {dead:,} deaths abroad."
        note("years_abroad", message)
        register = _RESIDENT.format(register=register, away=away)
    return register


def _count(load: Load, name: str) -> int:
    return int(load.query(f"select count(*) from {name}")[0][0])


def _moves(rows: Rows) -> str:
    move, left, came = map(_moment, times(rows, *_ROLES))
    ways = {left: "true", came: "false"}
    faults = {
        f"{time} is not null and {is_no_year(time)}": "the date of a move is no date. Correct it."
        for time in (move, left, came)
    }
    if "move_date" in rows:
        ways = {move: codes.flag(rows, "direction").sql(rows, "boolean")}
        faults[f"{move} is null or {ways[move]} is null"] = (
            "the date or the direction of a move is missing. Fill it in."
        )
    rows.refuse(faults)
    return " union all ".join(
        f"select person_id as key_person, {time} as moment, {is_out} as is_out "
        f"from {rows.source} where {time} is not null"
        for time, is_out in ways.items()
    )


def _moment(time: Time) -> str:
    """A bare year stands for its middle."""
    return f"({time.decimal} + if({time.number} = floor({time.number}), 0.5, 0))"


# A set of years is a 127-bit number, which keeps these tables at one short row for a person.
_YEAR = "(1::hugeint << (year % 127))"

# Someone whose first move is inwards was abroad before it.
_AWAY = """
with ordered as (
    select *, lead(moment) over in_turn as next_move, row_number() over in_turn = 1 as is_first
    from {moves} window in_turn as (partition by key_person order by moment, is_out)
), absences as (
    select key_person, if(is_out, moment, null) as left_at, if(is_out, next_move, moment) as back_at
    from ordered where is_out or is_first
)
select key_person as person, list(struct_pack(left_at, back_at)) as absences,
    max(left_at) filter (back_at is null) as gone_since
from absences group by key_person
"""
_IS_ABROAD = """coalesce(list_bool_or(list_transform(
    absences, lambda a: coalesce(a.left_at < year, true) and coalesce(a.back_at > year, true)
)), false)"""

_SEEN = f"""
select person, min(year) as first_year, max(year) as last_year, max(age) as oldest,
    min(year - age) as born, bit_or({_YEAR}) as years, min(death_year) as death_year,
    min(death) as death
from ({{register}}) group by person
"""

_ADDED = f"""
with ends as (
    select seen.*, least(death_year, latest_year, born + highest_age) as final_year
    from {{seen}} as seen,
        (select max(last_year) as latest_year, max(oldest) as highest_age from {{seen}})
), candidates as (
    select person, years, unnest(range(first_year, final_year + 1))::smallint as year
    from ends where bit_count(years) <= final_year - first_year or last_year > final_year
), missing as materialized (
    select person, year from candidates left join {{away}} using (person)
    where years & {_YEAR} = 0 and not {_IS_ABROAD}
)
select earlier.* replace (
    missing.year as year,
    (earlier.amounts_year + missing.year - earlier.year)::smallint as amounts_year,
    (earlier.age + missing.year - earlier.year)::smallint as age,
    null::double as income,
    null::double as wealth
)
from missing
asof join (select * from ({{register}}) semi join missing using (person)) as earlier
    on missing.person = earlier.person and missing.year > earlier.year
"""

# Most migrants have no row to leave out, and so need no join at each scan of the register.
_LEFT_OUT = f"""
select person, absences, gone_since, coalesce(death > gone_since, false) as has_died_abroad,
    len(list_filter(
        range(first_year, last_year + 1), lambda year: years & {_YEAR} != 0 and {_IS_ABROAD}
    )) as years_abroad
from {{seen}} join {{away}} using (person)
where has_died_abroad or years_abroad > 0
"""

_RESIDENT = f"""
select rows.* replace (if(has_died_abroad, null, death_year) as death_year)
from ({{register}}) as rows left join {{away}} using (person)
where case when absences is null then true else not {_IS_ABROAD} end
"""
