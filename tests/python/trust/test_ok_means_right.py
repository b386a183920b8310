"""On spoilt counts, every result is near the simulated truth or is not `ok`.

The suite builds some of the spoilings. MORTALIS_SPOILINGS=all builds every one, in a minute.
"""

import os

import numpy as np
import pytest

import mortalis
from mortalis import catalogue
from mortalis.methods.statuses import RELIABLE, STATUSES
from trust import trial
from trust.simulation import FAULTS, country, grouped, scaled, true_expectancy

QUICK = (
    "clean",
    "last year empty",
    "last year of ten months",
    "codes in two bands",
    "bands turn to zeros",
    "a band always absent",
    "exposure always in thousands",
    "open at 85",
    "thin: 5,000 people",
    "causes",
    "causes unfinished",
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


def test_every_table_of_results_has_a_verdict():
    results = {name for name in catalogue.by_name() if not name.startswith(("dim_", "fct_", "bi."))}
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
def test_each_verdict_is_listed_explained_and_gathered(built, table):
    found = built.execute(f"from {table}").df()
    assert set(found.status) <= STATUSES.keys()
    doubts = found[found.status != "ok"]
    assert doubts.reason.notna().all()
    assert (found.is_reliable == found.status.isin(list(RELIABLE))).all()
    gathered = {name for (name,) in built.execute("select check_name from data_quality").fetchall()}
    assert {f"{table}_{status}" for status in doubts.status} <= gathered


def test_flags_are_no_substitute_for_answers(built, populations):
    tables = built.execute("select population, year from longevity where status != 'ok'").df()
    forecasts = built.execute("from forecast_fits where cause = 'all'").df()
    for name in populations.keys() & FAULTS.keys():
        assert sorted(tables.year[tables.population == name]) == FAULTS[name][1], name
    ok = forecasts[forecasts.population.isin([*FAULTS, "open at 85"])].status == "ok"
    assert ok.mean() >= 0.9


@pytest.mark.filterwarnings("ignore::mortalis.MortalisWarning")
def test_deaths_that_are_mostly_unregistered_give_no_record():
    counts = scaled(grouped(country()), "year > 0", 0.25).assign(sex="male")
    assert set(mortalis.longevity(counts).status) == {"implausible"}
    assert set(mortalis.forecast_fits(counts, paths=100).status) == {"implausible"}


def test_the_trial_finds_a_planted_fault(built, populations):
    built.execute("begin")
    built.execute("update longevity set status = 'ok' where status = 'unfinished'")
    wrong = trial.ok_and_wrong(built, "longevity", populations)
    built.execute("rollback")
    assert "last year of ten months" in set(wrong.population)
