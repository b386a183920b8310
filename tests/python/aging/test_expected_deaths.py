"""actual_vs_expected, against sums by hand and SciPy's exact intervals."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from aging import simulated
from facts import replay
from mortalis.errors import MortalisError
from mortalis.methods.death_ratios import ratio_of

YEARS = range(2010, 2013)
TOTAL = "year is null and age_band = 'all'"


def built(folder, *counts, **settings):
    paths = [simulated.written(part, folder, f"{n}.csv") for n, part in enumerate(counts)]
    return replay.from_files(*paths, models=["actual_vs_expected"], **settings)


def exact(counts):
    return counts.assign(deaths=counts.true_rate * counts.exposure)


def test_intervals_are_exact():
    deaths, expected = np.array([0.0, 1, 12, 400]), np.array([2.5, 3, 8, 500])
    found = ratio_of(deaths, expected, np.zeros(4))
    np.testing.assert_allclose(found.upper_95 * expected, stats.chi2.ppf(0.975, 2 * deaths + 2) / 2)
    np.testing.assert_allclose(stats.poisson.sf(deaths - 1, found.lower_95 * expected)[1:], 0.025)
    assert found.lower_95[0] == 0

    # 12 deaths against 8 expected from a reference that had 32, in four times the exposure.
    share = np.array(stats.binomtest(12, 44).proportion_ci())
    small = ratio_of(np.array([12.0]), np.array([8.0]), np.array([32 / 4**2]))
    np.testing.assert_allclose([*small.lower_95, *small.upper_95], 4 * share / (1 - share))


@pytest.mark.parametrize("min_cell_deaths", [0, 10])
def test_subgroups_are_held_against_their_whole(tmp_path, min_cell_deaths):
    parts = [
        simulated.country(YEARS, 2e5, subgroup=name, log_ratio=level, seed=seed)
        for seed, (name, level) in enumerate([("poor", 0.3), ("rich", -0.3)])
    ]
    counts = simulated.grouped(pd.concat(parts), 90)
    warehouse = built(tmp_path, counts, min_cell_deaths=min_cell_deaths)
    table = warehouse.sql("from actual_vs_expected").df()
    assert table.deaths.min() >= min_cell_deaths
    sums = table.groupby(["sex", "year", "age_band"])[["deaths", "expected_deaths"]].sum()
    np.testing.assert_allclose(sums.deaths, sums.expected_deaths)
    for _, rows in table.groupby(["sex", "subgroup", "year"], dropna=False):
        assert rows.deaths.sum() == pytest.approx(2 * rows.deaths.max())

    cell = counts.groupby(["sex", "year", "age"])
    counts["due"] = counts.exposure * cell.deaths.transform("sum") / cell.exposure.transform("sum")
    poor = counts.query("subgroup == 'poor'")
    (whole,) = (
        table[table.year.isna()]
        .query("sex == 'total' and subgroup == 'poor' and age_band == 'all'")
        .ratio
    )
    assert whole == pytest.approx(
        poor.deaths.sum() / poor.due.sum(), rel=0.02 if min_cell_deaths else 1e-9
    )


def test_a_named_population_serves_on_other_ages_and_years(tmp_path):
    fund = exact(simulated.country(YEARS, 3e4, "fund", log_ratio=np.log(0.8))).query("age >= 60")
    nation = exact(simulated.country(range(2005, 2012), 5e7, "nation"))
    warehouse = built(
        tmp_path, simulated.grouped(fund, 100), nation, reference_populations="nation"
    )
    table = warehouse.sql("from actual_vs_expected where sex = 'male' and age_band = '70-79'").df()
    assert set(table.population) == {"fund"}
    np.testing.assert_allclose(table.ratio[:2], 0.8, rtol=0.005)
    assert list(table.reason.notna()) == [False, False, True, True]


def test_areas_are_held_against_all_together_and_inherit_doubt(tmp_path):
    counts = simulated.areas([2e5] * 3, range(2005, 2013))
    counts.loc[(counts.population == "area_0000") & (counts.year == 2012), "deaths"] //= 3
    warehouse = built(tmp_path, counts, reference_populations=["all"])
    totals = warehouse.sql(f"from actual_vs_expected where sex = 'total' and {TOTAL}").df()
    assert totals.expected_deaths.sum() == pytest.approx(counts.deaths.sum())
    doubted = warehouse.sql("select distinct year from actual_vs_expected where not is_reliable")
    assert set(doubted.fetchall()) == {(2012,), (None,)}


def test_a_published_table_is_the_reference_without_a_setting(tmp_path):
    fund = exact(simulated.country([2010], 3e4, "fund", log_ratio=np.log(0.8))).query("age >= 60")
    table = simulated.country([2010], 1, "table").rename(columns={"true_rate": "death_rate"})
    warehouse = built(tmp_path, fund, table.drop(columns=["deaths", "exposure"]))
    found = warehouse.sql("from actual_vs_expected").df()
    assert set(zip(found.population, found.reference, strict=True)) == {("fund", "table")}
    np.testing.assert_allclose(found.ratio, 0.8, rtol=1e-6)


def test_an_unknown_reference_is_refused_with_the_choices(tmp_path):
    with pytest.raises(MortalisError, match=r"names 'SIN'.*Choose from: SIM"):
        built(tmp_path, simulated.country([2010], 1e5), reference_populations="SIN")


def test_a_fund_by_amount_and_a_register_meet_their_reference(tmp_path):
    ages = np.arange(60, 101)
    rates = pd.Series(0.05 * np.exp(0.1 * (ages - 70)), ages)
    nation = pd.DataFrame({"population": "N", "year": 2010, "age": ages, "exposure": 1e5})
    nation.assign(deaths=1e5 * rates.to_numpy()).to_csv(tmp_path / "nation.csv", index=False)
    rng, number = np.random.default_rng(0), np.arange(600)
    people = pd.DataFrame({"person_id": number, "year": 2010, "age": 69 + number % 2})
    people["died"] = (rng.random(600) < np.where(people.age == 70, 0.1, 0.006)).astype(int)
    people.to_csv(tmp_path / "register.csv", index=False)
    fund = people.assign(exposure=1 - people.died / 2, pension=rng.lognormal(9, 1, 600).round(2))
    fund.assign(subgroup=number % 3).to_csv(tmp_path / "fund.csv", index=False)
    warehouse = replay.from_files(
        tmp_path,
        models=["actual_vs_expected_by_amount"],
        reference_populations=["N"],
        files={"fund.csv": {"columns": {"weight": "pension"}}},
    )

    table = warehouse.sql("from actual_vs_expected_by_amount").df()
    assert table.deaths.min() >= 5 and "60-69" not in set(table.age_band)
    whole = table[table.year.isna()].query("age_band == 'all' and reference == 'N'")
    for row in whole.itertuples():
        own = fund if row.subgroup == "all" else fund[number % 3 == int(row.subgroup)]
        lost, due = own.pension * own.died, own.exposure * own.age.map(rates)
        count = lost.sum() ** 2 / (lost**2).sum()
        assert row.ratio_by_lives == pytest.approx(own.died.sum() / due.sum())
        assert row.ratio == pytest.approx(lost.sum() / (own.pension * due).sum())
        assert row.lower_95 == pytest.approx(row.ratio * stats.gamma.ppf(0.025, count) / count)
    assert len(whole) == 4

    # Those aged 70 on 1 January spend half of the year at 71.
    due = fund.exposure * (fund.age.map(rates) + (fund.age + 1).map(rates)) / 2
    expected = "select age_band, expected_deaths from actual_vs_expected where year = 2010"
    found = dict(warehouse.sql(f"{expected} and population = 'register'").fetchall())
    assert found["all"] == pytest.approx(due.sum()) and len(found) == 3
