"""Death probabilities as actuaries' grids: q by age and calendar year, and by age and cohort."""

import csv
from pathlib import Path

import duckdb

from mortalis.errors import MortalisError
from mortalis.files import replacing, safe_names

_SERIES = "population, subgroup, sex, model"
_OLDEST_USUAL_AGE = 110

# Each single age of a closed group takes the group's rate, as in forecast_cohorts.
_CELLS = f"""
    with fits as (
        from forecast_fits where cause = 'all' and is_reliable
    ),
    forecast as (
        select {_SERIES}, year, age, age_width, death_rate
        from forecast_rates semi join fits using ({_SERIES})
        where cause = 'all'
    ),
    extents as (
        select {_SERIES}, min(year) as start, min(age) as youngest,
            max(age) filter (age_width is null) as open_age
        from forecast group by all
    ),
    observed as (
        select {_SERIES}, year, age, age_width, mx as death_rate
        from life_tables
        join extents using (population, subgroup, sex)
        join fits using ({_SERIES})
        where year >= first_year and year < start and life_tables.is_reliable
            and (age_width is not null or age = open_age)
    ),
    cells as (
        select {_SERIES}, year, death_rate, age_width is null as is_open,
            unnest(range(age, age + coalesce(age_width, 1))) as age
        from (from observed union all from forecast)
    )
    select {_SERIES}, any_value(open_age), list((
        age, year, if(age = open_age, 1, least(2 * death_rate / (2 + death_rate), 1))
    ))
    from cells join extents using ({_SERIES})
    where age >= youngest and age <= coalesce(open_age, age) and death_rate is not null
    group by all
    order by all
"""


def write_probabilities(connection: duckdb.DuckDBPyConnection, folder: Path) -> list[str]:
    """Two files for each reliable forecast of all causes, as NOR_male_ensemble.q_cohort.csv."""
    try:
        series = connection.sql(_CELLS).fetchall()
    except (duckdb.CatalogException, duckdb.BinderException):
        raise MortalisError(
            "The format qx needs the tables life_tables, forecast_fits and forecast_rates of this "
            "version. Build the whole warehouse again."
        ) from None
    labels = [
        "_".join([population, *([subgroup] if subgroup != "all" else []), sex, model])
        for population, subgroup, sex, model, *_ in series
    ]
    written = []
    for stem, (*_, cells) in zip(safe_names(labels), series, strict=True):
        by_year = {(age, year): q for age, year, q in cells}
        by_cohort = {(age, year - age): q for age, year, q in cells}
        for name, grid in {"q_period": by_year, "q_cohort": by_cohort}.items():
            written.append(_write_grid(grid, folder / f"{stem}.{name}.csv"))
    return (written or ["The warehouse has no reliable forecasts."]) + _advice(connection, series)


def _write_grid(grid: dict[tuple[int, int], float], path: Path) -> str:
    """A row for each age and a column for each year; a cell that is not known is empty."""
    ages, years = (sorted(set(axis)) for axis in zip(*grid, strict=True))
    with replacing(path) as partial, partial.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["age", *years])
        for age in ages:
            cells = (grid.get((age, year)) for year in years)
            writer.writerow([age, *("" if q is None else f"{q:.8g}" for q in cells)])
    return str(path)


def _advice(connection: duckdb.DuckDBPyConnection, series: list[tuple[object, ...]]) -> list[str]:
    query = "select count(*) from forecast_fits where cause = 'all' and not is_reliable"
    [(doubtful,)] = connection.sql(query).fetchall()
    lines = []
    if doubtful:
        lines.append(f"Left out as not reliable: {doubtful}. forecast_fits.reason says why.")
    open_ages = [age for *_, age, _ in series if isinstance(age, int)]
    if open_ages and min(open_ages) < _OLDEST_USUAL_AGE:
        lines.append(
            f"Some grids end at age {min(open_ages)}, with q = 1. Build with "
            "forecast_top_age: 120 to carry them on."
        )
    return lines
