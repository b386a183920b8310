"""The Kannisto-Thatcher Database on Old Age Mortality: deaths by Lexis triangle from age 80.

Each triangle comes with those who enter it: the lower (1) with the people who reach the age in
that year, the upper (2) with those who have it on 1 January. Neither is an exposure, and the two
must not be added.
"""

import re
from collections.abc import Sequence

import pyarrow as pa

from mortalis.readers.base import Format, Load
from mortalis.readers.formats import selection
from mortalis.readers.formats.decoded import overridden
from mortalis.readers.io.tables import LINE, Table, tables_of
from mortalis.readers.limits import OLDEST_AGE
from mortalis.readers.parsing import labels
from mortalis.readers.parsing.countries import country, population_of
from mortalis.readers.parsing.numbers import Numbers

_COLUMNS = ("year", "age", "triangle", "cohort", "population", "deaths")
_OPEN_AGE = 110  # as in HMD; the files go on to 130, where nobody is left

# Person-years are the mean of the two head counts, corrected for where in the year the deaths fall
# (HMD's Methods Protocol, with birthdays spread evenly).
_SQUARES = """
    create or replace temp table squares as
    with triangles as (
        select
            year, age, min(line) as line, count(*) as triangles,
            min(people) filter (triangle = 1) as reaching,
            min(people) filter (triangle = 2) as on_january_1,
            min(deaths) filter (triangle = 1) as lower,
            min(deaths) filter (triangle = 2) as upper
        from given
        group by all
    )

    select
        year, age, line, triangles, lower + upper as deaths,
        coalesce(lower, 0) + coalesce(upper, 0) as written,
        (on_january_1 + reaching - lower) / 2 + (lower - upper) / 6 as exposure,
        bool_and(deaths is not null and exposure is not null or age >= $open)
            over (partition by year) as is_whole
    from triangles
"""
_COUNTS = """
    with pooled as (
        select
            year, least(age, $open) as age, if(age < $open, 1, null) as age_width,
            min(line) as line, coalesce(sum(deaths), 0) as deaths,
            greatest(sum(exposure), 0) as exposure
        from squares
        where is_whole
        group by all
    )

    select *, $population as population, $sex as sex
    from pooled
    unpivot (value for measure in (deaths, exposure))
"""


def recognise(table: Table) -> bool:
    return (
        table.has(*_COLUMNS)
        and not any(map(table.find, ("exposure", "cause")))
        and "sex" not in table.positions
    )


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        with load.viewing(given=_triangles(table)):
            load.connection.execute(_SQUARES, {"open": _OPEN_AGE})
        for (line,) in load.query(
            "select line from squares where triangles > 2 order by 1 limit 1"
        ):
            raise table.error("its year and age have more than two triangles. Remove one.", line)
        [(deaths, years)] = load.query(
            "select sum(written), list_sort(list(distinct year)) from squares where not is_whole"
        )
        if deaths:
            message = (
                f"Years that lack a triangle are left out: {selection.listed(map(str, years))}"
            )
            table.note("unfinished_year", f"{message}.", "warning")
            table.file.ledger.pass_over("deaths", deaths, "unfinished_year", message)
        population, sex = _named(table)
        given = {"open": _OPEN_AGE, "population": population, "sex": sex}
        rows = load.connection.sql(_COUNTS, params=given).to_arrow_table()
        load.emit(table, "kannisto_thatcher", rows)
        load.query("drop table temp.squares")


def _triangles(table: Table) -> pa.Table:
    with overridden(table.file, constants={}):  # a constant population would hide the head counts
        table = next(own for own in tables_of(table.file) if own.sheet == table.sheet)
    if not table.has(*_COLUMNS):
        raise table.error(f"it lacks one of the columns {', '.join(_COLUMNS)}. Download it again.")
    numbers = Numbers(table, ["population", "deaths"])
    pieces = [
        pa.table(
            {
                "line": batch[LINE],
                "year": labels.mapped(table, batch, "year", labels.year_of, "a year"),
                "age": labels.mapped(table, batch, "age", _age, "a single age"),
                "triangle": labels.mapped(table, batch, "triangle", {"1": 1, "2": 2}.get, "1 or 2"),
                "people": numbers.parse(batch, "population"),
                "deaths": numbers.parse(batch, "deaths"),
            }
        )
        for batch in table.batches()
    ]
    if not pieces:
        raise table.error("it has a header but no rows. Download it again.")
    return pa.concat_tables(pieces)


def _age(label: str) -> int | None:
    return int(label) if re.fullmatch("[0-9]{1,3}", label) and int(label) <= OLDEST_AGE else None


def _named(table: Table) -> tuple[str, str]:
    """The population and the sex, from a name such as fnorway, where f is for females."""
    stem, constants = table.file.stem, table.overrides.constants
    coded = None if country(stem) else re.fullmatch("([fm])([a-z]{3,7})", stem)
    named = labels.sexes_named(stem)
    if named or not coded:
        words = [word for word in re.split(r"[\s_.-]+", stem) if not labels.sexes_named(word)]
        place, sex = (
            "_".join(words) or table.file.folder,
            min(named) if len(named) == 1 else "total",
        )
    else:
        place, sex = coded[2], coded[1]
    place, sex = (
        population_of(str(constants.get("population", place))),
        str(constants.get("sex", sex)),
    )
    sex = labels.sexes(table, [sex])[sex]
    table.note("population_name", f"From its name, it is read as {place!r}, of sex {sex}.")
    return place, sex


FORMAT = Format("kannisto_thatcher", recognise, read, rank=5)
