"""HMD's Short-term Mortality Fluctuations: weekly deaths and death rates in five age groups.

A week's rate is its deaths over its person-years, so the two give the exposure.
"""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.formats import selection
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing.countries import population_of
from mortalis.readers.parsing.labels import mapped, sex_word, year_of
from mortalis.readers.parsing.numbers import Numbers

_GROUPS = {
    "0_14": (0, 15),
    "15_64": (15, 50),
    "65_74": (65, 10),
    "75_84": (75, 10),
    "85": (85, None),
}
_HEADINGS = re.compile(r"(?:^|_)[dr]?(0_14|15_64|65_74|75_84|85)p?(?:__[0-9]+)?$")
_WEEKS = 52  # in a whole year; some have a 53rd

# A week with no death has no rate either, so the exposure comes from the year's sums.
_YEARS = f"""
    create or replace temp table stmf as
    with cells as (
        select
            population, sex, year, age, age_width, min(line) as line, fsum(deaths) as deaths,
            count(deaths) * fsum(deaths) / nullif(fsum(rate), 0) as exposure,
            count(distinct week) filter (deaths is not null and week <= {_WEEKS}) as weeks,
            count(*) > count(distinct week) as repeats
        from weeks
        group by all
    )

    select
        *,
        min(weeks) over same_year = {_WEEKS} as is_whole,
        sex = 'total' and count(distinct sex) over same_year = 3 as is_total
    from cells
    window same_year as (partition by population, year)
"""
_COUNTS = """
    select line, population, sex, year, age, age_width, measure, value
    from (from stmf where is_whole and not is_total)
    unpivot include nulls (value for measure in (deaths, exposure))
"""


def _pairs(table: Table) -> dict[str, list[str]]:
    """The columns of each age group: one of deaths and one of rates."""
    found: dict[str, list[str]] = {group: [] for group in _GROUPS}
    for name in table.positions:
        if match := _HEADINGS.search(name):
            found[match[1]].append(name)
    return found


def recognise(table: Table) -> bool:
    return table.has("year", "week", "sex") and all(len(two) == 2 for two in _pairs(table).values())


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        if not recognise(table):
            raise table.error("it lacks the columns of HMD's weekly series. Download it again.")
        numbers = Numbers(
            table, [name for two in _pairs(table).values() for name in two], are_fractions=True
        )
        pieces = [piece for batch in table.batches() for piece in _weeks(table, batch, numbers)]
        if not pieces:
            raise table.error("it has a header but no rows. Download it again.")
        with load.viewing(weeks=pa.concat_tables(pieces)):
            load.query(_YEARS)
        _account(table, load)
        load.emit(table, "stmf", load.connection.sql(_COUNTS))
        load.query("drop table temp.stmf")


def _weeks(table: Table, batch: pa.Table, numbers: Numbers) -> list[pa.Table]:
    place = table.find("population", "countrycode") or table.require("population")
    keys = {
        "line": batch[LINE],
        "population": mapped(table, batch, place, _population, "a population"),
        "sex": mapped(table, batch, "sex", sex_word, "f, m or b"),
        "year": mapped(table, batch, "year", year_of, "a year"),
        "week": mapped(table, batch, "week", _week, "a week"),
    }
    pieces = []
    for group, columns in _pairs(table).items():
        age, width = _GROUPS[group]
        # Their headings may be the same. Deaths are the rate times a week's many person-years.
        both = (numbers.parse(batch, name) for name in columns)
        rates, deaths = sorted(both, key=lambda cells: pc.sum(cells, min_count=0).as_py())
        span = {
            "age": pa.repeat(age, len(batch)),
            "age_width": pa.repeat(pa.scalar(width, pa.int64()), len(batch)),
        }
        pieces.append(pa.table({**keys, **span, "deaths": deaths, "rate": rates}))
    return pieces


def _population(code: str) -> str | None:
    return population_of(code.upper().removesuffix("2")) or None  # AUS2 is a later series of AUS


def _week(label: str) -> int | None:
    return int(label) if re.fullmatch(r"0?[1-9]|[1-4][0-9]|5[0-3]", label) else None


def _account(table: Table, load: Load) -> None:
    """Refuses repeated weeks, and reports the totals and unfinished years that are left out."""
    for (line,) in load.query("select line from stmf where repeats order by line limit 1"):
        raise table.error("a week of the year that starts here stands twice. Remove one.", line)
    [(totals, unfinished, years, whole)] = load.query(
        """
        select
            coalesce(sum(deaths) filter (is_total), 0),
            coalesce(sum(deaths) filter (not is_total and not is_whole), 0),
            list_sort(list(distinct population || ' ' || year) filter (not is_whole)),
            count(*) filter (is_whole)
        from stmf
        """
    )
    ledger = table.file.ledger
    ledger.pass_over("deaths", totals, "total", "Totals of both sexes")
    ledger.pass_over("deaths", unfinished, "unfinished_year", "Years with weeks missing")
    if years:
        message = f"Years with fewer than {_WEEKS} weeks are left out: {selection.listed(years)}."
        table.note("unfinished_year", message, "warning")
    if not whole:
        table.lacks("a whole year of weeks. Download the full series.")
    table.note("weeks", "Its weeks are added to ISO years, which have 52 or 53 of them.")


FORMAT = Format("stmf", recognise, read, rank=5)
