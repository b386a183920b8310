"""Shock years: which are found, what they do to a forecast, and their excess deaths."""

from dataclasses import replace

import numpy as np
import pytest

from backtests.countries import (
    AGES,
    MEN,
    WOMEN,
    as_table,
    forecasts,
    raised,
    real,
    simulated,
    true_rates,
)
from mortalis.methods.forecasting.inputs.surface import tabulate
from mortalis.methods.forecasting.shock_years import detection

YEARS = range(1980, 2022)
TOTAL = MEN._replace(sex="total")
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


@pytest.mark.parametrize("keys", [[WOMEN], [MEN], [WOMEN, MEN], [TOTAL], [WOMEN, MEN, TOTAL]])
def test_the_sexes_supplied_do_not_change_the_shocks(keys):
    level = raised(YEARS, {2020: 1.08, 2021: 1.06})
    block = {
        key: tabulate(key, simulated(YEARS, level=level, seed=n), horizon=1)
        for n, key in enumerate(keys)
    }
    assert detection.of_population(block, None) == [2020, 2021]


def test_real_pandemics_are_found_in_each_sex_alone(reference):
    countries = real(reference / "panel/counts.csv.gz", 100, ["LTU", "FRA", "SWE", "PRT", "JPN"])
    known = {"LTU": {2020, 2021}, "JPN": {1957, 2022}, "PRT": {1969, 2020, 2021}}
    for name, series in countries.items():
        for key, counts in series.items():
            found = set(detection.detect(tabulate(key, counts)))
            assert known.get(name, {2020}) <= found and not found & set(range(2010, 2020)), key


def log_rates(factors, last_year=2021, **settings):
    """The forecast's mean log rate by year, less that of the same population with no shock."""
    years = range(1980, last_year + 1)
    found = [
        forecasts({MEN: simulated(years, level=raised(years, level))}, paths=2, **settings)[MEN]
        for level in (factors, {})
    ]
    extra = np.log(found[0].schedule.rates / found[1].schedule.rates).mean(axis=0)
    return dict(zip(found[0].schedule.years, extra, strict=True))


def test_a_shock_at_the_end_fades_from_where_mortality_is_unless_the_user_says():
    extra = log_rates(PANDEMIC)
    assert 0.5 * np.log(1.12) < extra[2022] < 0.8 * np.log(1.12)
    assert extra[2023] - extra[2024] == pytest.approx((extra[2022] - extra[2023]) / 2, rel=0.1)
    assert 0 < extra[2050] < np.log(1.12) / 3
    assert log_rates(PANDEMIC, shock_years=[])[2050] > 0.1
    assert log_rates(PANDEMIC, shock_years=[2020, 2021]) == pytest.approx(extra, abs=0.003)


def test_each_year_of_recovery_lowers_the_long_run_a_little():
    course = PANDEMIC | {2022: 1.06, 2023: 1.025, 2024: 1.01}
    far = [log_rates(course, year)[2050] for year in range(2021, 2027)]
    assert (np.diff(far) < 0.002).all() and (np.diff(far) > -0.025).all() and abs(far[-1]) < 0.01


def test_a_shock_that_stays_becomes_the_level():
    course = dict.fromkeys(range(2020, 2030), 1.12)
    far = [log_rates(course, year)[2050] for year in range(2020, 2026)]
    assert (np.diff(far) > 0).all() and far[-1] > 0.09


def test_intervals_allow_for_a_shock_to_return_or_to_end():
    def next_bounds(level):
        years = range(1970, 2011)
        forecast = forecasts({MEN: simulated(years, level=raised(years, level))}, horizon=1)[MEN]
        return (forecast.rate_bounds[AGES == 70, 0] / true_rates([2011])[0, AGES == 70])[0, [0, 3]]

    (lower, upper), (_, calm_upper) = next_bounds({2010: 1.2}), next_bounds({})
    assert lower < 1 and upper > 1.25 and calm_upper < 1.08


def test_a_cause_that_came_with_a_shock_goes_with_it():
    virus = simulated(YEARS, level=0.15 * (YEAR >= 2020))
    rest = simulated(YEARS, seed=1)
    causes = {MEN._replace(cause_scheme="own", cause=k): v for k, v in [("a", virus), ("b", rest)]}
    found = forecasts(causes | {MEN: replace(rest, deaths=rest.deaths + virus.deaths)}, horizon=10)
    share = found[next(iter(causes))].schedule.rates / found[MEN].schedule.rates
    assert share[AGES == 70, -1] < 0.01


@pytest.mark.parametrize(
    "spoil",
    [
        lambda c: np.where(c.year == 2020, 0, c.deaths),
        lambda c: np.where(c.year == 2020, np.round(0.6 * c.deaths), c.deaths),
        lambda c: np.where((c.year == 2021) & (c.age == 5), 99999, c.deaths),
    ],
    ids=["zeros", "short", "code for a withheld count"],
)
def test_a_spoilt_year_is_no_shock_and_makes_none(udfs, spoil):
    counts = simulated(YEARS, 3e4)
    udfs.register("counts", as_table({MEN: replace(counts, deaths=spoil(counts))}))
    assert udfs.sql("from expected_deaths(counts)").fetchall() == []
    named = "select is_reliable from expected_deaths(counts, shock_years := [2020, 2021])"
    assert sorted(udfs.sql(named).fetchall()) == [(False,), (True,)]


def test_an_earlier_shock_stays_out_of_the_baseline(udfs):
    def expected(factors):
        udfs.register("counts", as_table({MEN: simulated(YEARS, level=raised(YEARS, factors))}))
        query = "select expected_deaths from expected_deaths(counts) where year = 2021"
        return udfs.sql(query).fetchall()[0][0]

    assert expected({2018: 1.3, 2021: 1.2}) == pytest.approx(expected({2021: 1.2}), rel=0.003)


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
    assert {1918, 1940, 1941, 1942, 1943, 1944} <= found and not found & set(range(1965, 2021))
