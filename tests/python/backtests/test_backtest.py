"""The backtest's design, its scores and its tables."""

import numpy as np
import pandas as pd
import pytest

from backtests.countries import AGES, MEN, as_table, simulated
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.surface import Key

PEERS_NAMES = {
    "mae": "mean_absolute_error",
    "bias": "bias",
    "cover80": "coverage_80",
    "cover95": "coverage_95",
    "width95": "width_95",
    "score80": "interval_score_80",
    "score95": "interval_score",
}


def test_it_reproduces_the_r_packages_scores_run_by_run(udfs, reference):
    folder = reference / "reference/peers/11_backtest"
    udfs.register("counts", pd.read_csv(folder / "input.csv"))
    means = ", ".join(
        f"weighted_avg({ours}, cells) as {name}" for name, ours in PEERS_NAMES.items()
    )
    found = udfs.sql(f"""
        select model, measure, population, sex, origin, sum(cells) as n, {means}
        from backtest_scores(
            counts, models := ['lee_carter'], origins := range(1980, 2001, 5), horizon := 20,
            options := {{lee_carter: {{adjustment: 'none'}}}}, intervals := 'classic', paths := 2,
            infant_rule := 'coale_demeny', within_interval := 'demography'
        )
        where age_band = 'all' group by all
    """).df()
    found = found.set_index(["model", "measure", "population", "sex", "origin"]).sort_index()
    peers = pd.read_csv(folder / "scores_by_run.csv").query("panel == 'main'")
    for model, method in {"lee_carter": "lc_svd", "random_walk": "rwd_by_age"}.items():
        expected = peers[peers.method == method].set_index(["population", "sex", "origin"])
        assert len(expected) == 64
        for measure, prefix in {"log_rate": "rate_", "life_expectancy": "e0_"}.items():
            ours = found.loc[model, measure].loc[expected.index]
            for name in ours.columns:
                if expected[prefix + name].notna().all():
                    np.testing.assert_allclose(ours[name], expected[prefix + name], 1e-6, 1e-6)


def test_the_interval_score_charges_for_width_and_for_misses():
    scores = backtest.interval_score(np.zeros(3), np.ones(3), np.array([-0.5, 0.3, 1.1]), 0.05)
    np.testing.assert_allclose(scores, [21, 1, 5])


@pytest.mark.parametrize(
    ("years", "origins"),
    [
        (range(1950, 2021), [2000, 2010]),
        (range(2001, 2016), [2005, 2010]),
        (range(1952, 2023, 10), [2002, 2012]),
        (range(2010, 2017), [2014]),
        (range(2018, 2024), [2022]),
        (range(2019, 2024), []),
    ],
)
def test_default_origins(years, origins):
    assert backtest.default_origins(np.array(years), 10) == origins


def test_ages_that_the_later_data_pool_are_not_scored(udfs):
    coarse = AGES[AGES <= 70]
    early, late = simulated(range(1990, 2011)), simulated(range(2011, 2013), ages=coarse)
    udfs.register("counts", pd.concat([as_table({MEN: early}), as_table({MEN: late})]))
    query = """
        select distinct measure, cells, mean_absolute_error < 0.1
        from backtest_scores(counts, origins := [2010]) where age_band = 'all'
    """
    assert udfs.sql(query).fetchall() == [("log_rate", len(coarse) - 1, True)]


def test_a_run_without_scores_says_why(udfs):
    series = {Key("long"): simulated(range(1990, 2011)), Key("short"): simulated(range(2006, 2011))}
    udfs.register("counts", as_table(series))

    def statuses(options=""):
        query = (
            f"select population, origin, status from backtest_runs(counts, models := []{options})"
        )
        return udfs.sql(query).fetchall()

    assert statuses() == [("long", 2000, "ok"), ("long", 2005, "ok"), ("short", None, "too_short")]
    assert [row[2] for row in statuses(", origins := [1991, 2010]")] == [
        *("too_short", "no_outcome"),
        *("no_data", "no_outcome"),
    ]
    assert statuses(", origins := []") == []


def test_causes_get_a_lighter_default_test_unless_the_model_needs_them(udfs):
    series = {}
    for subgroup in ("all", "poor"):
        series[Key(subgroup=subgroup)] = simulated(range(1980, 2021), level=2)
        for cause in "ab":
            series[Key("", "total", subgroup, "own", cause)] = simulated(range(1980, 2006))
    udfs.register("counts", as_table(series))
    found = udfs.sql("""
        select model, subgroup, cause, list(origin order by origin)
        from backtest_runs(counts, models := ['cause_linked'], paths := 2)
        where status = 'ok' and cause != 'b' group by all order by all
    """).fetchall()
    assert [row[-1] for row in found[:4]] == [[1995]] * 4
    assert [row[1:] for row in found[4:]] == [
        ("all", "a", [1995]),
        ("all", "all", [1995, 2000, 2010]),
        ("poor", "all", [1995, 2000, 2010]),
    ]


def test_borrowing_the_whole_populations_forecast_misses_a_subgroups_level(udfs):
    levels = {"poor": 1.5, "rich": 0.5, "all": 1.0}
    years = range(1990, 2015)
    series = {MEN._replace(subgroup=name): simulated(years, level=k) for name, k in levels.items()}
    udfs.register("counts", as_table(series))
    found = udfs.sql("from subgroup_backtests(counts)").df().set_index(["approach", "subgroup"])
    assert set(found.origin) == {2006} and set(found.years) == {8} and len(found) == 8
    error = found.mean_squared_error.groupby("approach").max()
    assert max(error.own, error.li_lee) < 0.01  # the data follow Lee-Carter exactly
    assert error.ensemble < error.whole_population / 100
    assert found.bias["whole_population", "poor"] > 3 > -3 > found.bias["whole_population", "rich"]


def test_the_ensemble_leads_on_norway_and_its_intervals_hold(norway):
    query = "select model, coverage_95 from backtest_leaderboard where rank = 1"
    leaders = norway.sql(query).df()
    assert list(leaders.model) == ["ensemble"] * 3 and leaders.coverage_95.between(0.92, 0.99).all()


@pytest.mark.parametrize("series", ["subgroup != 'all'", "cause != 'all'"])
def test_intervals_hold_by_decile_and_by_cause(deciles, series):
    query = f"""
        select model, weighted_avg(coverage_95, cells) as cover, weighted_avg(interval_score, cells)
            as score
        from backtest_leaderboard where {series}
        group by model
    """
    found = deciles.sql(query).df().set_index("model")
    assert 0.9 <= found.cover.ensemble <= 0.98 and found.score.ensemble < found.score.lee_carter


def test_the_demos_pandemic_is_listed(demo):
    query = "select distinct year from shock_years where is_detected and relative_excess > 0.03"
    assert {(2020,), (2021,)} <= set(demo.sql(query).fetchall())
