"""Measures what min_cell_deaths does to life expectancy: `python -m scripts.protection_bias`.

Simulated areas of several sizes share one age structure and one set of death rates. Each one's life
expectancy at birth from pooled ages, and from its own five-year groups, is compared with the truth.
"""

import duckdb
import numpy as np
import pyarrow as pa

from mortalis.udfs import sql

SIZES = (10_000, 20_000, 50_000, 100_000, 500_000, 5_000_000)
AREAS, YEARS, FEWEST = 20, 10, 5
AGES = np.array([0, 1, *range(5, 95, 5)])

_POOLED = f"""
    create table pooled as
    select population, sex, year, min(age) as age, sum(deaths) as deaths, sum(exposure) as exposure,
        if(count(age_width) = count(*), sum(age_width), null) as age_width
    from cells
    join safe_age_bands('from cells', min_cell_deaths := {FEWEST})
        using (population, sex, year, age)
    where band is not null
    group by population, sex, year, band
"""
_LINE = "{:>9,} people, ok: {!s:<5} {:>4} tables, bias {:+.2f} without and {:+.2f} with protection"
_BIAS = """
    select split_part(population, ' ', 1)::integer as people, after.status = 'ok' as is_ok,
        count(*) as life_tables, avg(before.ex - truth.ex), avg(after.ex - truth.ex)
    from life_table('from cells') as before
    join life_table('select * replace (expected as deaths) from cells') as truth
        using (population, sex, year, age)
    join life_table('from pooled') as after using (population, sex, year, age)
    where age = 0
    group by all
    order by all
"""


def areas(rng: np.random.Generator) -> pa.Table:
    """Poisson deaths in a slowly growing population, with an infant and a Gompertz hazard."""
    middle = np.arange(111) + 0.5
    rate = 2e-4 + 2e-5 * np.exp(0.1 * middle) + 0.003 * (middle < 1)
    lived = np.exp(rate / 2 - np.cumsum(rate) - 0.005 * middle)
    share, dying = (np.add.reduceat(part, AGES) / lived.sum() for part in (lived, lived * rate))
    widths = [*np.diff(AGES).tolist(), None]
    rows = [
        {"population": f"{people} {area}", "sex": "male", "year": 2000 + year}
        | {"age": int(age), "age_width": width, "deaths": float(rng.poisson(expected))}
        | {"exposure": exposure, "expected": expected}
        for people in SIZES
        for area, year in np.ndindex(AREAS, YEARS)
        for age, width, expected, exposure in zip(
            AGES, widths, people / 2 * dying, people / 2 * share, strict=True
        )
    ]
    return pa.Table.from_pylist(rows)


def main() -> None:
    with duckdb.connect() as connection:
        sql.register(connection)
        connection.register("cells", areas(np.random.default_rng(1)))
        connection.execute(_POOLED)
        for row in connection.execute(_BIAS).fetchall():
            print(_LINE.format(*row))


if __name__ == "__main__":
    main()
