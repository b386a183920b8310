"""The backtest's design, its scores and its tables."""

from dataclasses import replace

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
            options := {{
                lee_carter: {{adjustment: 'none', spread_open_age: false, smooth_first: false}},
                random_walk: {{spread_open_age: false, smooth_first: false}}
            }},
            intervals := 'classic', paths := 2,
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
            # In four runs both of R's bounds for e0 lie on one side of its forecast; ours hold it.
            is_widened = ours.width95 > expected[prefix + "width95"] + 1e-4
            assert is_widened.sum() == (4 if (method, prefix) == ("lc_svd", "e0_") else 0)
            for name in ours.columns:
                if (theirs := expected[prefix + name]).notna().all():
                    is_same = ~is_widened | (name in ("n", "mae", "bias"))
                    np.testing.assert_allclose(ours[name][is_same], theirs[is_same], 1e-6, 1e-6)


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
    coarse, table = AGES[AGES <= 70], as_table({MEN: simulated(range(1990, 2013))})
    table = table.assign(age=table.age.where(table.year <= 2010, table.age.clip(upper=70)))
    udfs.register(
        "counts", table.groupby(["year", "age"])[["deaths", "exposure"]].sum().reset_index()
    )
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
    found = udfs.sql("""
        from subgroup_backtests(
            counts,
            options := {lee_miller: {spread_open_age: false}, li_lee: {spread_open_age: false}}
        )
    """).df()
    found = found.set_index(["approach", "subgroup"])
    assert set(found.origin) == {2006} and set(found.years) == {8} and len(found) == 11
    error = found.mean_squared_error.groupby("approach").max()
    assert max(error.own, error.li_lee) < 0.01  # the data follow Lee-Carter exactly
    assert error.ensemble < error.whole_population / 100
    assert found.bias["whole_population", "poor"] > 3 > -3 > found.bias["whole_population", "rich"]


def test_thin_subgroups_are_still_best_forecast_from_their_own_data(udfs):
    years, ages = range(1995, 2020), np.arange(51, 96)
    levels = {str(n): 1.6 - 0.2 * n for n in range(1, 6)}
    series = {
        MEN._replace(subgroup=name): simulated(years, 400, int(name), ages, level=k)
        for name, k in levels.items()
    }
    whole = simulated(years, 2000, ages=ages)
    series[MEN] = replace(whole, deaths=sum(counts.deaths for counts in series.values()))
    udfs.register("counts", as_table(series).assign(age_width=1))
    found = udfs.sql("from subgroup_backtests(counts)").df()
    error = found[found.subgroup != "all"].groupby("approach").mean_squared_error.mean()
    assert max(error.own, error.li_lee) < error.whole_population / 4
    total = found[found.subgroup == "all"].set_index("approach").mean_squared_error
    assert total.own == total.whole_population and "li_lee" not in total


def test_intervals_of_any_level_hold_their_share_of_a_random_walk(udfs):
    years, ages, random = range(1950, 2020), np.arange(60), np.random.default_rng(0)
    walks = np.exp(np.cumsum(random.normal(0, 0.03, (8, len(years), len(ages))), axis=1))
    series = {Key(str(n)): simulated(years, 1e10, ages=ages, level=walks[n]) for n in range(8)}
    udfs.register("counts", as_table(series))
    query = """
        select level, weighted_avg(coverage, cells)
        from backtest_coverage(counts, models := [], levels := [50, 90], intervals := 'classic')
        where measure = 'log_rate' group by all order by all
    """
    levels, held = np.transpose(udfs.sql(query).fetchall())
    assert list(levels) == [50, 80, 90, 95]
    np.testing.assert_allclose(held, levels / 100, atol=0.03)


def test_an_unfinished_year_is_no_outcome(udfs):
    counts = simulated(range(1990, 2021))
    short = replace(counts, deaths=np.round(counts.deaths * np.where(counts.year == 2020, 0.6, 1)))
    udfs.register("counts", as_table({MEN: short}))
    query = "select max(year), any_value(reason) from backtest_scores(counts, origins := [2012])"
    year, reason = udfs.sql(query).fetchall()[0]
    assert year == 2019 and "2020" in reason
    assert udfs.sql("select max(origin) from backtest_runs(counts)").fetchall()[0] == (2009,)


def test_scores_inherit_the_doubt_of_their_forecast(udfs):
    years = range(1990, 2021)
    udfs.register(
        "counts", as_table({Key("few"): simulated(years, 10), Key("many"): simulated(years)})
    )
    query = "select distinct population, is_reliable from backtest_scores(counts) order by all"
    assert udfs.sql(query).fetchall() == [("few", False), ("many", True)]


def test_scores_by_cause_inherit_a_high_ill_defined_share(udfs):
    series = {Key(cause_scheme="own", cause=c): simulated(range(1990, 2011)) for c in "ab"}
    table = as_table(series | {Key(): simulated(range(1990, 2011), level=2)})
    udfs.register("counts", table.assign(cause_doubt="Half are ill-defined."))
    query = "select distinct cause, status from backtest_runs(counts, models := []) order by all"
    assert udfs.sql(query).fetchall() == [("a", "ill_defined"), ("all", "ok"), ("b", "ill_defined")]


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
