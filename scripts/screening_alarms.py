"""What screening doubts in real counts: `python -m scripts.screening_alarms PATH...`.

Each path is read as a build reads it. Its counts are screened on their own ages, and in five-year
groups that are open from 85 and from 75.
"""

import sys

import duckdb
import pandas as pd

import mortalis

OPEN_AGES = (85, 75)
_GROUPED = """
    select *, (lead(age) over (partition by population, sex, subgroup, year order by age) - age)
        as age_width
    from (
        select population, sex, subgroup, year,
            least(if(age < 5, least(age, 1), age // 5 * 5), $open_age) as age,
            sum(deaths) as deaths, sum(exposure) as exposure
        from counts group by all
    )
"""


def report(ages: str, counts: pd.DataFrame) -> None:
    """Prints how many years are doubted, and why."""
    years = mortalis.screening(counts)
    doubted = years[years.status != "ok"]
    print(f"  {ages}: {len(doubted)} of {len(years):,} years in doubt")
    for row in doubted.itertuples():
        print(f"    {row.population}, {row.sex}, {row.subgroup}: {row.reason}")


if __name__ == "__main__":
    for path in sys.argv[1:]:
        counts = mortalis.read(path).dropna(subset="exposure")
        print(f"{path}: {counts.population.nunique()} populations from {counts.year.min()}")
        report("own ages", counts)
        for open_age in OPEN_AGES:
            report(f"open from {open_age}", duckdb.execute(_GROUPED, {"open_age": open_age}).df())
