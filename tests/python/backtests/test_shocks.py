"""Shock years: which are found, what they do to a forecast, and their excess deaths."""

import numpy as np
import pytest

from backtests.countries import AGES, MEN, WOMEN, as_table, forecasts, raised, simulated, true_rates
from mortalis.methods.forecasting.inputs.surface import tabulate
from mortalis.methods.forecasting.shock_years import detection

YEARS = range(1980, 2022)
PANDEMIC = {2020: 1.15, 2021: 1.12}
YEAR = np.array(YEARS)[:, None]


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        (1.0, []),
        (raised(YEARS, PANDEMIC), [2020, 2021]),
        (raised(YEARS, {1990: 1.3, 2021: 1.1}), [1990, 2021]),
        (np.where((YEAR // 2 == 1000) & (AGES // 10 == 2), 3, 1), [2000, 2001]),  # a war
        (raised(YEARS, {2021: 0.8}), []),
        (np.where(YEAR >= 2000, 1.2, 1), []),  # a lasting rise
        (np.exp(0.02 * (YEAR - 2012).clip(min=0)), []),  # a stall
    ],
)
def test_only_a_passing_rise_is_a_shock(level, expected):
    assert detection.detect(tabulate(MEN, simulated(YEARS, level=level))) == expected


def test_the_noise_of_a_small_population_is_seldom_a_shock():
    found = [detection.detect(tabulate(MEN, simulated(YEARS, 300, seed))) for seed in range(10)]
    assert sum(map(len, found)) <= 2


def test_a_pandemic_at_the_end_moves_neither_jump_off_nor_trend_unless_the_user_says():
    def log_rates(level, **settings):
        return np.log(
            forecasts({MEN: simulated(YEARS, level=level)}, **settings)[MEN].schedule.rates
        )

    calm, level = log_rates(1.0), raised(YEARS, PANDEMIC)
    assert np.abs((log_rates(level) - calm).mean(axis=0)).max() < 0.02
    assert (log_rates(level, shock_years=[]) - calm).mean() > 0.1
    np.testing.assert_array_equal(log_rates(level), log_rates(level, shock_years=[2020, 2021]))


def test_expected_deaths_are_those_without_the_pandemic(udfs):
    level = raised(YEARS, PANDEMIC)
    table = as_table({key: simulated(YEARS, level=level) for key in (WOMEN, MEN)})
    total = table.groupby(["population", "year", "age"], as_index=False)[
        ["deaths", "exposure"]
    ].sum()
    udfs.register("sexes", table)
    udfs.register("total", total)
    found = udfs.sql("from expected_deaths('from sexes union all by name from total')").df()
    men = found.query("sex == 'male'")
    truth = 1e6 * true_rates(list(PANDEMIC)).sum(axis=1)
    assert list(men.year) == list(PANDEMIC)
    np.testing.assert_allclose(men.expected_deaths, truth, rtol=0.02)
    assert ((men.lower_95 < truth) & (truth < men.upper_95) & (men.upper_95 < men.deaths)).all()
    by_sex = found.pivot(index="year", columns="sex", values="expected_deaths")
    np.testing.assert_allclose(by_sex.female + by_sex.male, by_sex.total)


def test_a_chosen_year_with_no_past_has_a_reason(udfs):
    udfs.register("counts", as_table({MEN: simulated(YEARS)}))
    query = "select year, status from expected_deaths(counts, shock_years := [1900, 1981, 2000])"
    assert udfs.sql(query).fetchall() == [(1981, "too_short"), (2000, "ok")]


def test_norways_wars_and_influenza_are_found(udfs, norway):
    counts = norway.sql("from fct_mortality where sex = 'male' and year >= 1900").df()
    udfs.register("counts", counts)
    found = set(udfs.sql("from expected_deaths(counts, first_year := 1900)").df().year)
    assert {1918, 1940, 1941, 1942, 1943, 1944} <= found and max(found) <= 1945
