"""Scenarios: what each kind does to a forecast, what it leaves alone, and its mistakes."""

from dataclasses import replace

import numpy as np
import pytest

from backtests.countries import AGES, MEN, WOMEN, as_table, forecasts, raised, simulated
from facts import replay
from mortalis.errors import MortalisError
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.inputs.surface import Key
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.summaries.annuities import cohorts

YEARS = range(1990, 2022)
CANCER, REST = (Key("X", "male", "all", "own", cause) for cause in ("cancer", "rest"))


def both(scenario, series=None, **settings):
    """The forecasts of the scenario's model, and of the scenario."""
    series = series or {MEN: simulated(YEARS)}
    settings = {"scenarios": {"mine": scenario}, "paths": 20} | settings
    return [
        forecasts(series, name, **settings) for name in (scenario.get("model", "ensemble"), "mine")
    ]


def ratio(base, changed, key=MEN):
    return changed[key].schedule.rates / base[key].schedule.rates


def by_cause(ages=AGES):
    cancer = simulated(YEARS, level=np.where(ages > 50, 0.4, 0.1), slope=-0.01, ages=ages)
    rest = simulated(YEARS, seed=1, ages=ages)
    return {CANCER: cancer, REST: rest, MEN: replace(rest, deaths=rest.deaths + cancer.deaths)}


@pytest.mark.parametrize("model", ["ensemble", "lee_carter"])
def test_an_empty_scenario_is_its_model(model):
    base, changed = both({"model": model})
    np.testing.assert_array_equal(base[MEN].rate_bounds, changed[MEN].rate_bounds)


def test_improvement_moves_evenly_to_the_long_term_rate():
    found = both({"long_term_rate": 0.005, "years_to_reach": 10})
    own, changed = (np.diff(np.log(f[MEN].schedule.rates)) for f in found)
    np.testing.assert_allclose(-np.expm1(changed[:, 8:]), 0.005)
    np.testing.assert_allclose(changed[:, 3], (own[:, 3] + np.log(0.995)) / 2)


def test_a_passing_change_comes_and_halves_at_its_ages_and_moves_the_paths():
    change = {"change": 0.2, "from_year": 2025, "half_life": 2, "first_age": 62}
    base, changed = both({"changes": change})
    found = ratio(base, changed)
    np.testing.assert_allclose(found[AGES >= 65][:, [2, 3, 5]] - 1, [[0, 0.2, 0.1]] * 6, atol=1e-12)
    np.testing.assert_allclose(found[AGES == 60, 3], 1 + 0.2 * 3 / 5)
    np.testing.assert_array_equal(found[AGES < 60], 1)
    np.testing.assert_allclose(changed[MEN].paths, base[MEN].paths * found[..., None], rtol=1e-5)


@pytest.mark.parametrize("model", ["ensemble", "lee_carter", "coda"])
def test_a_fall_in_one_cause_leaves_the_others_and_lowers_their_sum(model):
    change = {"cause": "cancer", "change": -0.3, "by_year": 2031}
    base, changed = both({"model": model, "changes": [change]}, by_cause())
    np.testing.assert_allclose(ratio(base, changed, CANCER)[:, [4, 9, 29]], [[0.85, 0.7, 0.7]] * 20)
    np.testing.assert_allclose(ratio(base, changed, REST), 1)
    total = changed[CANCER].schedule.rates + changed[REST].schedule.rates
    np.testing.assert_allclose(total, changed[MEN].schedule.rates)


def test_a_longer_half_life_keeps_a_shock_longer_but_not_for_ever():
    series = {MEN: simulated(YEARS, level=raised(YEARS, {2021: 1.2}))}
    extra = np.log(ratio(*both({"shock_half_life": 4}, series, horizon=60))).mean(axis=0)
    assert extra[3] / extra[7] == pytest.approx((0.5 - 0.5**4) / (0.25 - 0.5**8), rel=1e-6)
    assert 0.05 < extra[3] < np.log(1.2) / 2 and extra[-1] < 1e-4


def test_an_unknown_cause_gets_a_status_and_no_forecast():
    _, changed = both({"changes": [{"cause": "canser", "change": -0.3}]}, by_cause())
    assert {failure.status for failure in changed.values()} == {"no_such_cause"}
    assert "cancer" in changed[MEN].reason


@pytest.mark.parametrize(
    ("name", "scenario", "message"),
    [
        ("lee_carter", {}, "name of its own"),
        ("mine", {"long_term_rate": 1.5}, r"scenarios.mine.long_term_rate.*0\.015"),
        ("mine", {"long_term_rat": 0.01}, "long_term_rate"),
        ("mine", {"years_to_reach": 10}, "needs a long_term_rate"),
        ("mine", {"long_term_rate": 0.01, "taper_ages": 85}, "two rising ages"),
        ("mine", {"change": -0.3}, "belongs to one of the scenario's changes"),
        ("mine", {"changes": [{"change": -1}]}, "nobody would die"),
        ("mine", {"model": "mine"}, "Unknown forecast model"),
        ("mine", {"model": "lee_carter", "shock_half_life": 2}, "needs `model: ensemble`"),
        ("mine", {"changes": [{"cause": "cancer"}]}, "needs a size"),
        ("mine", {"changes": [{"change": -30}]}, "-0.3 is 30%"),
        ("mine", {"changes": [{"change": 1, "from_year": 2040, "by_year": 2030}]}, "Swap"),
    ],
)
def test_a_mistake_is_named(name, scenario, message):
    with pytest.raises(MortalisError, match=message):
        forecasts({MEN: simulated(YEARS)}, name, scenarios={name: scenario})


def test_the_warehouse_sets_each_scenario_beside_its_model(tmp_path):
    table = as_table({key: simulated(YEARS, 1e5) for key in (WOMEN, MEN)})
    table[["population", "sex", "year", "age", "deaths", "exposure"]].to_csv(
        tmp_path / "counts.csv", index=False
    )
    scenarios = {
        "it's less": {"changes": [{"change": -0.1}]},
        "lost": {"model": "random_walk", "changes": [{"cause": "cancer", "change": -0.1}]},
    }
    warehouse = replay.from_files(
        tmp_path / "counts.csv",
        models=["scenario_effects", "ensemble_weights"],
        scenarios=scenarios,
        forecast_models=["ensemble"],
        forecast_paths=20,
    )
    found = warehouse.sql("from scenario_effects where year = 2022 and age = 65").df()
    less, lost = (found[found.scenario == name] for name in scenarios)
    # Under Gompertz's law with slope b, a tenth fewer deaths is worth under 0.105 / b years.
    assert len(less) == 3 and less.life_expectancy_change.between(0.6, 0.105 / 0.095).all()
    assert less.relative_annuity_change.between(0.02, 0.06).all() and less.is_reliable.all()
    assert list(lost.status) == ["no_such_cause"] * 3 and lost.annuity.isna().all()
    query = "select distinct round(sum(weight), 9) from ensemble_weights group by sex, year"
    assert warehouse.sql(query).fetchall() == [(1,)]


def annuities(found):
    values = cohorts(found, 0.02)
    return values.annuity[(values.year == YEARS[-1] + 1) & np.isin(values.age, (0, 40, 65))]


@pytest.mark.parametrize("model", ["ensemble", "lee_carter"])
@pytest.mark.parametrize("half_life", [0.5, None])
def test_a_change_past_the_horizon_moves_annuities_as_one_inside_it(model, half_life):
    mine = {"model": model, "changes": {"change": 1, "from_year": 2043, "half_life": half_life}}
    series, effects = {MEN: simulated(YEARS)}, []
    for horizon in (5, 60):
        settings = ForecastSettings(horizon=horizon, paths=20, scenarios={"mine": mine})
        base, changed = (
            annuities(dict(pipeline.forecast(name, series, settings, for_cohorts=True))[MEN])
            for name in (model, "mine")
        )
        effects.append(changed - base)
    assert (effects[1] < 0).all()
    np.testing.assert_allclose(*effects, rtol=0.02)


def test_the_long_term_rate_tapers_to_zero_at_old_ages():
    _, changed = both({"long_term_rate": 0.02, "years_to_reach": 1, "taper_ages": [65, 85]})
    falls = -np.expm1(np.diff(np.log(changed[MEN].schedule.rates)))[:, 5]
    np.testing.assert_allclose(falls[np.isin(AGES, (60, 70, 85))], [0.02, 0.0125, 0], atol=1e-12)


def test_changes_that_split_the_open_group_share_it():
    cut = 108
    older, younger = (
        both({"changes": {"change": -0.2} | ages})
        for ages in ({"first_age": cut}, {"last_age": cut - 1})
    )
    shares = [(1 - ratio(*found)[-1, 0]) / 0.2 for found in (older, younger)]
    assert 0 < shares[0] < shares[1] and sum(shares) == pytest.approx(1, abs=0.01)
    assert "move together" in older[1][MEN].verdict[1]


def test_a_change_by_a_year_that_has_passed_gets_a_status():
    _, changed = both({"changes": {"change": -0.3, "by_year": 2004}})
    assert changed[MEN].status == "year_passed" and "2022" in changed[MEN].reason


def test_a_scenario_keeps_the_doubts_about_its_model():
    base, changed = both({"changes": {"change": -0.1}}, {MEN: simulated(YEARS, ages=AGES[:-5])})
    assert changed[MEN].verdict[0] == base[MEN].verdict[0] != "ok"


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"change": -0.3}, "ok"),
        ({"change": 2, "from_year": 2051}, "ok"),
        ({"change": -0.95}, "implausible"),
    ],
)
def test_a_stress_is_judged_by_its_level_and_not_by_its_step(change, status):
    assert both({"changes": change})[1][MEN].verdict[0] == status
