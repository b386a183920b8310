"""Reads dates in the usual spellings. Day and month are told apart by the whole file, or by you."""

from dataclasses import dataclass

from mortalis.readers.parsing.numbers import MISSING
from mortalis.readers.persons.rows import Rows, quoted

OLDEST = 130

_PLAIN = r"\d{1,4}([.,]\d+)?"
_CLOCK = r"[ T:]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|UTC|[-+]\d\d(:?\d\d)?)?$"
# Administration systems write the last day of 9999 or 2999 for an end that has not come.
_NEVER = r"^ *([29]999\D?12\D?31|(31\D?(12|[A-Za-z]{3})|12\D?31)\D?[29]999|9999(\.0)? *$)"
# Spellings that can be read one way only, and those that depend on the order of the parts.
_CLEAR = ["%Y-%m-%d", "%d-%b-%Y", "%d-%B-%Y", "%b-%d-%Y", "%B-%d-%Y", "%d%b%Y", "%Y-%b-%d"]
_ORDERED = {"dmy": ["%d-%m-%Y", "%d%m%Y"], "mdy": ["%m-%d-%Y", "%m%d%Y"], "ymd": ["%Y%m%d"]}


@dataclass(frozen=True)
class Time:
    """SQL for a column that holds dates or numbers; in a row, one of `day` and `number` is NULL."""

    day: str = "null::date"
    number: str = "null::double"

    @property
    def decimal(self) -> str:
        """The number, or the start of the day as a decimal year."""
        year, days = f"year({self.day})", f"dayofyear(make_date(year({self.day}), 12, 31))"
        return f"coalesce({year} + (dayofyear({self.day}) - 1) / {days}, {self.number})"


def is_no_year(year: str) -> str:
    """SQL that is true where `year` is missing or no calendar year."""
    return f"({year} between 1000 and 2200) is not true"


def times(rows: Rows, *roles: str) -> list[Time]:
    """The times in the column of each role; all NULL for a role that the file lacks."""
    present = [role for role in roles if role in rows]
    if not present:
        return [Time()] * len(roles)
    readings = _readings(rows, present)
    order = _order(rows, readings)
    query = f"select text as key_0, {order} as day, number, is_blank from {readings}"
    joined = {role: rows.join(query, role) for role in present}
    rows.refuse(
        {
            f"not {name}.is_blank and {name}.day is null and {name}.number is null": (
                f"the value in {rows.title(role)} is no whole date, or has day and month in "
                "another order than the other rows. Write it as 2001-12-31, with all four "
                "digits of the year."
            )
            for role, name in joined.items()
        }
    )
    return [
        Time(f"{joined[role]}.day", f"{joined[role]}.number") if role in rows else Time()
        for role in roles
    ]


def _readings(rows: Rows, roles: list[str]) -> str:
    """A table of each distinct text, read as a number and as a date in each order."""
    name = rows.new_name()
    orders = ", ".join(
        f"{_parsed([*_CLEAR, *formats])} as {order}" for order, formats in _ORDERED.items()
    )
    rows.load.query(
        rf"""create table {name} as
        select text, if(regexp_matches(text, '{_NEVER}'), null, number) as number,
            lower(trim(text)) in ({", ".join(map(quoted, MISSING))})
            or regexp_matches(text, '{_NEVER}') as is_blank,
            {orders}
        from (
            select
                text,
                regexp_replace(trim(text), '{_CLOCK}|\.0$', '') as bare,
                if(regexp_full_match(bare, '{_PLAIN}'), replace(bare, ',', '.'), null)::double
                    as number,
                case
                    when number is not null then null
                    when regexp_full_match(bare, '\d{{7,8}}') then lpad(bare, 8, '0')
                    when regexp_matches(bare, '\d{{4}}') and regexp_matches(bare, '\D')
                        then regexp_replace(bare, '[-/., ]+', '-', 'g')
                end as spelt
            from (select distinct unnest([{", ".join(roles)}]) as text from {rows.name})
        )"""
    )
    return name


def _parsed(formats: list[str]) -> str:
    days = [f"try_strptime(spelt, '{format}')" for format in formats]
    plausible = [f"if(year({day}) between 1000 and 2199, {day}, null)" for day in days]
    return f"if(spelt is null, null, coalesce({', '.join(plausible)}))::date"


def _order(rows: Rows, readings: str) -> str:
    """The order of day, month and year in which the most dates can be read."""
    if given := rows.table.overrides.date_order:
        return given
    counts = ", ".join(f"count({order})" for order in _ORDERED)
    (read,) = rows.load.query(f"select {counts} from {readings}")
    best = [order for order, count in zip(_ORDERED, read, strict=True) if count == max(read)]
    differ = " or ".join(f"{best[0]} is distinct from {order}" for order in best)
    if rows.load.query(f"select 1 from {readings} where {differ} limit 1"):
        raise rows.table.error(
            "its dates could have the day or the month first, and they do not settle which. "
            "Give the order: dmy, mdy or ymd.",
            config={"date_order": best[0]},
        )
    if len(best) == 1:
        part = {"dmy": "day", "mdy": "month", "ymd": "year"}[best[0]]
        rows.table.note("date_order", f"Dates are read with the {part} first; no other order fits.")
    return best[0]
