"""Ribeiro's tables 2.3 to 2.7: longevity, frozen old-age rates and deleted causes."""

from pathlib import Path

import duckdb
import pandas as pd

KEY = ["figure", "population", "sex", "year", "cause"]

# The thesis's tables by cause are abridged, and end at 85+ with a constant hazard.
_GAINS = """
    with closed as (
        select population, sex, year, cause,
            if(age < 5, least(age, 1), least(age // 5 * 5, 85)) as age,
            sum(deaths) as deaths, sum(exposure) as exposure
        from fct_cause_mortality
        where cause_scheme = 'eight' and exposure is not null and year in (2000, 2003, 2010)
        group by all
    )
    select population, sex, year, cause, years_gained
    from cause_deleted(closed, old_age_smoothing := 'none')
"""
_LONGEVITY = """
    select population, sex, year, 'all' as cause, life_expectancy, median_age, modal_age,
        frozen_life_expectancy as with_1950_rates_from_65
    from (select population, sex, year, life_expectancy, median_age, modal_age from longevity)
    left join (select population, sex, year, frozen_life_expectancy from frozen_life_expectancy)
        using (population, sex, year)
"""


def compare(reference: Path, warehouse: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """Each printed figure beside the warehouse's, which is NaN where it lacks the data."""
    folder = reference / "reference/published"
    printed = pd.concat(
        _figures(table)
        for table in (
            pd.read_csv(folder / "longevity.csv").assign(cause="all"),
            pd.read_csv(folder / "frozen_65_plus.csv")
            .drop(columns="life_expectancy")
            .assign(cause="all"),
            pd.read_csv(folder / "cause_deleted_gain.csv"),
        )
    )
    ours = pd.concat(_figures(warehouse.execute(query).df()) for query in (_LONGEVITY, _GAINS))
    both = printed.merge(ours, on=KEY, how="left")
    return both.rename(columns={"value_x": "printed", "value_y": "ours"})[[*KEY, "printed", "ours"]]


def _figures(table: pd.DataFrame) -> pd.DataFrame:
    return table.melt(KEY[1:], var_name="figure")
