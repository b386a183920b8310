"""On spoilt counts, every result is near the simulated truth or is not `ok`.

The suite builds some of the spoilings. MORTALIS_SPOILINGS=all builds every one, in a minute.
"""

import os

import numpy as np
import pandas as pd
import pytest

import mortalis
from forecasts.forecast_inputs import run
from mortalis import catalogue
from mortalis.methods.forecasting.inputs.surface import Key
from mortalis.methods.statuses import RELIABLE, STATUSES
from trust import trial
from trust.simulation import FAULTS, FIVE_YEARS, country, grouped, scaled, true_expectancy

QUICK = (
    "clean",
    "last year of ten months",
    "codes in two bands",
    "bands turn to zeros",
    "last year mistyped",
    "exposure always in thousands",
    "open at 85",
    "thin: 5,000 people",
    "causes",
    "causes swapped",
)
# Tables of counts, labels, weights and findings, which estimate nothing.
NO_VERDICT = {
    "affluence_profiles",
    "amount_weighted_rates",
    "data_quality",
    "ensemble_weights",
    "ill_defined_shares",
    "source_files",
    "source_reconciliation",
    "warehouse_info",
}
each_table = pytest.mark.parametrize("table", trial.tables())


@pytest.fixture(scope="module")
def populations():
    every = trial.spoilings()
    return every if os.environ.get("MORTALIS_SPOILINGS") == "all" else {n: every[n] for n in QUICK}


@pytest.fixture(scope="module")
def built(populations, tmp_path_factory):
    return trial.build(populations, tmp_path_factory.mktemp("spoilt"))


@pytest.fixture(scope="module")
def gathered(built):
    return {name for (name,) in built.execute("select check_name from data_quality").fetchall()}


def test_every_table_of_results_has_a_verdict():
    results = {
        name for name in catalogue.by_name() if not name.startswith(("dim_", "fct_", "int_", "bi."))
    }
    assert results - trial.tables().keys() == NO_VERDICT


def test_the_clean_results_are_the_truth(built):
    found = built.execute(
        """select year, coalesce(life_expectancy, 0) as value, status from life_expectancy_timeline
        where population = 'clean' and age = 0"""
    ).df()
    assert set(found.status) == {"ok"} and found.year.max() == 2039
    np.testing.assert_allclose(found.value, true_expectancy(found.year.to_numpy()), atol=0.5)


@each_table
def test_no_result_is_ok_and_wrong(built, populations, table):
    wrong = trial.ok_and_wrong(built, table, populations)
    assert wrong.empty, wrong.head(10).to_string()


@each_table
def test_each_verdict_is_listed_explained_and_gathered(built, gathered, table):
    found = built.execute(f"select distinct status, reason, is_reliable from {table}").df()
    assert set(found.status) <= STATUSES.keys()
    doubts = found[found.status != "ok"]
    assert doubts.reason.notna().all()
    assert (found.is_reliable == found.status.isin(list(RELIABLE))).all()
    assert {f"{table}_{status}" for status in doubts.status} <= gathered


def test_flags_are_no_substitute_for_answers(built, populations):
    tables = built.execute("select population, year from longevity where status != 'ok'").df()
    forecasts = built.execute("from forecast_fits where cause = 'all'").df()
    for name in populations.keys() & FAULTS.keys():
        assert sorted(tables.year[tables.population == name]) == FAULTS[name][1], name
    ok = forecasts[forecasts.population.isin([*FAULTS, "open at 85"])].status == "ok"
    assert ok.mean() >= 0.9


def test_segments_have_the_true_slope_whatever_years_they_span(built):
    found = built.execute(
        """from life_expectancy_segments
        where status = 'ok' and subgroup = 'all' and population not like 'thin%'"""
    ).df()
    first, last = found.first_year.to_numpy(), found.last_year.to_numpy()
    slope = (true_expectancy(last) - true_expectancy(first)) / (last - first)
    assert len(found) > 5
    assert ((found.slope - slope).abs() < 3 * found.slope_se).all(), found


@pytest.mark.filterwarnings("ignore::mortalis.MortalisWarning")
@pytest.mark.parametrize(("share", "years"), [(0.25, "year == 2019"), (0.5, "year > 2010")])
def test_unregistered_deaths_are_doubted_by_every_function(share, years):
    counts = scaled(grouped(country()), "year > 0", share).query(years).assign(sex="male")
    functions = [mortalis.longevity, mortalis.aging_fits, mortalis.smoothed_rates]
    for function in functions + [mortalis.forecast_fits] * (counts.year.nunique() > 1):
        assert set(function(counts).status) == {"implausible"}, function


@pytest.mark.filterwarnings("ignore::mortalis.MortalisWarning")
def test_a_small_area_with_unregistered_deaths_is_doubted_and_not_ranked():
    areas = [grouped(country(seed).query("year == 2019")) for seed in range(4)]
    areas[0] = scaled(areas[0], "year > 0", 0.25)
    counts = pd.concat(area.assign(population=str(n), sex="male") for n, area in enumerate(areas))
    found = mortalis.small_area_longevity(counts).sort_values("population")
    assert found.status.tolist() == ["implausible", "ok", "ok", "ok"]
    assert found["rank"].isna().tolist() == [True, False, False, False]


def test_a_young_open_group_of_unknown_growth_is_doubted():
    migrants = country().query("year == 2019")
    shrinking = np.exp(-0.12 * (migrants.age - 50).clip(lower=0))
    migrants = migrants.assign(
        deaths=migrants.deaths * shrinking, exposure=migrants.exposure * shrinking
    )
    for counts, status in ((migrants, "inflated"), (country().query("year == 2019"), "coarse")):
        assert mortalis.longevity(grouped(counts, FIVE_YEARS[:17])).status.tolist() == [status]


def test_the_trial_finds_a_planted_fault(built, populations):
    built.execute("begin")
    built.execute("update longevity set status = 'ok' where status = 'unfinished'")
    wrong = trial.ok_and_wrong(built, "longevity", populations)
    built.execute("rollback")
    assert "last year of ten months" in set(wrong.population)


def test_gains_from_causes_of_the_very_old_hold_in_a_growing_open_group():
    counts = country(births=600_000).query("year >= 2012")
    growth = np.exp(0.04 * (counts.year - counts.age - 1950))
    counts = counts.assign(deaths=counts.deaths * growth, exposure=counts.exposure * growth)
    share = 0.02 * np.exp(0.08 * (counts.age.clip(upper=100) - 85))

    def gain(starts):
        causes = pd.concat(
            grouped(counts.assign(deaths=counts.deaths * part), starts).assign(cause=cause)
            for cause, part in (("dementia", share), ("rest", 1 - share))
        )
        found = mortalis.cause_deleted(causes, keys=["year"])
        return found.query("cause == 'dementia'").years_gained.mean()

    assert gain(FIVE_YEARS[:19]) == pytest.approx(gain(range(106)), rel=0.04)


def test_a_multinomial_forecast_gains_as_the_ages_inside_its_open_group_do():
    whole, key = grouped(country().query("year >= 2000"), FIVE_YEARS[:17]), Key("X", "female")
    series = {key: whole} | {
        key._replace(cause_scheme="s", cause=cause): whole.assign(deaths=whole.deaths * share)
        for cause, share in (("one", 0.3), ("other", 0.7))
    }
    spread, as_one = (
        run("multinomial_m0", series, {"spread_open_age": spreads}, paths=2)[key].life_expectancy
        for spreads in (True, False)
    )
    gains = [found[0, -1] - found[0, 0] for found in (spread, as_one)]
    true_gain = true_expectancy(2049) - true_expectancy(2020)
    assert abs(gains[0] - true_gain) < 0.3 < gains[1] - true_gain
