"""The inequality tables, on the English deprivation deciles."""

import numpy as np
import pandas as pd
import pytest


def test_the_best_off_live_longer_and_the_table_says_which_they_are(deciles):
    rows = deciles.execute(
        "select worst_off, best_off, direction, gap_lower_95, slope_index_lower_95, "
        "relative_index_lower_95 from inequality_indices"
    ).fetchall()
    assert len(rows) == 3 * 15
    for worst, best, direction, gap, slope, ratio in rows:
        assert (worst, best) == ("1", "10") and "assumed" in direction
        assert gap > 5 and slope > 5 and ratio > 1.05


def test_the_trend_is_the_slope_of_the_gaps(deciles):
    years, gaps = np.array(
        deciles.execute(
            """select year, sum(if(subgroup = '10', 1, -1) * life_expectancy) from longevity
            where sex = 'female' and subgroup in ('1', '10') group by year"""
        ).fetchall()
    ).T
    query = "select slope from inequality_trends where sex = 'female' and measure = 'gap'"
    assert deciles.execute(query).fetchall() == [(pytest.approx(np.polyfit(years, gaps, 1)[0]),)]


def test_improvement_is_the_change_over_each_period(deciles):
    series = "sex = 'male' and subgroup = '3' and age = 65"
    ex = dict(deciles.execute(f"select year, ex from life_tables where {series}").fetchall())
    query = f"select first_year, last_year, yearly_gain from subgroup_improvement where {series}"
    assert sorted(deciles.execute(query).fetchall()) == [
        (first, last, pytest.approx((ex[last] - ex[first]) / (last - first)))
        for first, last in [(2001, 2008), (2001, 2015), (2009, 2015)]
    ]


def test_cause_rates_are_those_of_the_source_files(deciles, reference):
    def total(name, condition):
        frame = pd.read_csv(reference / "data/ses/england_imd_by_cause" / name)
        frame = frame.rename(columns=str.strip).query(condition)
        return frame[["70-74", "75-79"]].to_numpy().sum()

    cell = "year >= 2009 and imd == 1 and sex == 'Male'"
    rate = total("deaths_by_imd.csv", f"{cell} and cause == '03 Diabetes'") / total(
        "pops_by_imd.csv", cell
    )
    ((found, last_age, ratio),) = deciles.execute(
        """select death_rate, last_age, mortality_ratio from subgroup_cause_rates
        where (sex, subgroup, cause) = ('male', '1', '03 Diabetes')
            and (first_year, first_age) = (2009, 70)"""
    ).fetchall()
    assert (found, last_age) == (pytest.approx(rate), 79) and ratio > 1.3
