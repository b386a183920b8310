"""What only a whole register shows: the day of its stocks, its last year, and people who move."""

from mortalis.readers.base import Load
from mortalis.readers.io.tables import Table
from mortalis.readers.persons import coverage
from mortalis.readers.persons.options import PersonOptions
from mortalis.readers.persons.rows import Rows

FEWEST_TO_JUDGE = 10  # deaths; fewer could be absent by chance


def is_year_end(table: Table) -> bool:
    return table.overrides.of(PersonOptions).stock_date == "december_31"


def stored(query: str, load: Load) -> str:
    name = Rows.new_name()
    load.query(f"create table {name} as {query}")
    return f"select * from {name}"


def followed_years(register: str, table: Table, load: Load, can_add_rows: bool) -> str:
    """The query `register`, less a last year for which the deaths are not all there."""
    options = table.overrides.of(PersonOptions)
    found = load.query(
        f"""select year, count(*) filter (death_year = year),
            count(*) filter (death_year = year + 1),
            {coverage.summary("if(death_year = year, death_date, null)")}
        from ({register}) group by year order by year"""
    )
    if not found:
        return register
    last, last_deaths = found[-1][:2]
    with_row = sum(row[1] for row in found[1:])
    due = sum(row[2] for row in found[:-1])
    if due >= FEWEST_TO_JUDGE and 2 * with_row < due:
        if can_add_rows:
            return register
        if options.stock_date is None:
            raise table.error(
                f"{due - with_row:,} of {due:,} people who died have a row for the year before, "
                "but none for the year of death. So its rows seem to be of 31 December. "
                "If so, say so; if they are of 1 January, set january_1.",
                config={"stock_date": "december_31"},
            )
    dated = {row[0]: coverage.Dated(*row[3:]) for row in found if row[3]}
    is_unfollowed = last_deaths == 0 and found[1:] and found[-2][1] >= FEWEST_TO_JUDGE
    if is_year_end(table) and last_deaths == 0:
        message = (
            f"No deaths are given for {last}, so the stock at the end of {last - 1} is unused."
        )
        table.note("unfinished_year", message)
    elif not options.whole_years and (
        is_unfollowed or (last in dated and coverage.ends_early(dated))
    ):
        message = (
            f"Its dates of death stop before the end of {last}, so that year and its "
            f"{last_deaths:,} deaths are left out. If it is whole, set whole_years for the file."
        )
        table.note("unfinished_year", message, "warning")
    else:
        return register
    return f"select * from ({register}) where year < {last}"


def shares_ids(register: str, load: Load) -> bool:
    """Whether an id under two populations is a person who moved, rather than two people.

    It is if most such ids have one sex, one year of birth, and no year under both.
    """
    [(are_movers,)] = load.query(
        f"""with stays as (
            select person, population, min(year - age) as born, min(sex) as sex,
                bit_or(1::hugeint << (year % 127)) as years
            from ({register}) group by all
        ), shared as (
            select sum(bit_count(years)) = bit_count(bit_or(years))
                and max(born) - min(born) <= 1 and min(sex) = max(sex) as is_one_life
            from stays group by person having count(*) > 1
        )
        select 2 * count(*) filter (is_one_life) > count(*) from shared"""
    )
    return bool(are_movers)
