"""Awkward series get the right forecast with the treatment recorded, or a status and a reason."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from forecasts.forecast_inputs import (
    FEMALE,
    MALE,
    added,
    estimates,
    notes,
    peer_series,
    run,
    run_one,
    simulated,
)
from mortalis.methods.forecasting.models import catalogue
from mortalis.methods.forecasting.summaries.annuities import cohorts
from mortalis.methods.life_tables.life_table import life_table
from mortalis.methods.verdict import Withheld

SINGLE = {"ages": range(50, 96)}
AWKWARD = {
    "five years": lambda: simulated(years=range(2015, 2020), **SINGLE),
    "every fifth year": lambda: simulated(years=range(1950, 2020, 5)),
    "gaps": lambda: simulated(**SINGLE).query("year not in (1990, 1991, 2018)"),
    "tiny": lambda: simulated(size=15, ages=range(0, 111, 2)),
    "one age": lambda: simulated(ages=[60]),
    "no change": lambda: simulated(**SINGLE).assign(deaths=lambda t: t.exposure / 50),
    "missing cells": lambda: simulated(**SINGLE).assign(
        deaths=lambda t: t.deaths.where(t.index % 7 > 0)
    ),
    "an age never seen": lambda: simulated().assign(exposure=lambda t: t.exposure * (t.age != 60)),
    "closed top": lambda: simulated(**SINGLE).fillna({"age_width": 1}),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_every_model_gives_finite_ordered_bounds_or_a_reason(case):
    frame = AWKWARD[case]()
    for name, model in catalogue().items():
        result = run_one(name, frame, paths=20, horizon=10)
        if isinstance(result, Withheld):
            assert result.reason and result.status != "failed", name
            assert model.family in ("cohort", "multinomial") or case == "one age", name
            continue
        cohort = cohorts(result, 0.02)
        for bounds in (result.rate_bounds, result.life_expectancy_bounds(), cohort.annuity_bounds):
            assert np.isfinite(bounds).all(), name
            assert (np.diff(bounds) >= 0).all() and (bounds > 0).all(), name


def test_a_zero_takes_its_neighbours_rates_and_is_named():
    frame = simulated()
    frame.loc[(frame.age == 5) & frame.year.isin([2000, 2019]), "deaths"] = 0
    result = run_one("lee_miller", frame)
    surface = result.schedule.projection.surface
    assert np.exp(surface.log_rates[1, 20]) == pytest.approx(surface.rates[1, [19, 21]].mean())
    assert "2, at ages 5 in 2000 to 2019" in notes(result)
    assert result.schedule.rates[1, 0] == pytest.approx(surface.rates[1, -2], rel=0.1)


def test_the_poisson_fit_takes_zeros_as_data_and_missing_cells_as_none():
    frame = simulated(size=1e4)
    cell = (frame.age == 5) & (frame.year == 2000)
    zero, missing = (
        run_one("poisson_lee_carter", frame.assign(deaths=frame.deaths.mask(cell, value)))
        for value in (0, np.nan)
    )
    first, second = (result.schedule.projection.statistics for result in (zero, missing))
    assert (first.cells, second.cells) == (len(frame), len(frame) - 1)
    assert first.deviance > second.deviance + frame.deaths[frame.age == 5].mean()
    assert "Cells given no weight: 1." in notes(missing)


def test_the_drift_is_yearly_when_data_come_every_fifth_year():
    frame = simulated(years=range(1950, 2016), ages=range(0, 101, 5), size=1e11)
    yearly, sparse = (run_one("lee_carter", t) for t in (frame, frame[frame.year % 5 == 0]))
    assert_array_equal(sparse.schedule.years, np.arange(2016, 2046))
    assert_allclose(sparse.schedule.rates, yearly.schedule.rates, rtol=1e-3)


def test_excluded_years_at_the_end_leave_no_trace_but_the_forecast_follows_them():
    frame = simulated()
    shocked = frame.assign(deaths=frame.deaths * np.where(frame.year >= 2018, 1.5, 1))
    result = run_one("lee_carter", shocked, {"excluded_years": [2018, 2019]}, horizon=5)
    earlier = run_one("lee_carter", frame, last_year=2017, horizon=7)
    assert result.schedule.years[0] == 2020
    assert_allclose(result.schedule.rates, earlier.schedule.rates[:, 2:])


def test_the_drift_window_uses_its_years_alone():
    found = estimates(run_one("lee_carter", simulated(), {"drift_years": 11}))
    assert found["drift"] == pytest.approx((found["kt"][-1] - found["kt"][-11]) / 10)


def test_loadings_that_cancel_keep_unit_length():
    frame = simulated(ages=[40, 45], pace=0)
    slope = np.where(frame.age == 40, 0.02, -0.02) * (frame.year - 2000)
    frame["deaths"] = frame.exposure * 0.01 * np.exp(slope)
    result = run_one("lee_carter", frame, {"adjustment": "none"})
    assert np.linalg.norm(estimates(result)["bx"]) == pytest.approx(1)
    assert_allclose(result.schedule.rates[:, 0], 0.01 * np.exp([0.4, -0.4]))


def test_thin_top_ages_are_pooled_for_the_fit_and_all_published(reference):
    result = run_one("lee_miller", peer_series(reference, "DNK", "male"))
    assert result.schedule.projection.surface.ages[-1] < 100
    assert_array_equal(result.schedule.ages, np.arange(111))
    top = result.schedule.rates[97:]
    assert (np.diff(top, axis=0) > 0).all() and top.max() < 1.2
    surface = result.schedule.projection.surface
    observed = life_table(surface.rates[:, -1], surface.ages, "male").ex[0]
    first, second = result.life_expectancy[0, :2]
    assert first - observed == pytest.approx(second - first, abs=0.01)


def test_years_on_different_grids_meet_on_the_shared_one():
    fine = simulated(ages=range(0, 91), years=range(2010, 2020), level=np.exp(-0.02 * 30))
    result = run_one("lee_carter", pd.concat([simulated(years=range(1980, 2010)), fine]))
    assert_array_equal(result.schedule.ages, np.arange(0, 95, 5))
    assert result.schedule.projection.surface.deaths[:, 30:].sum() == fine.deaths.sum()
    assert "pooled" in notes(result)


@pytest.mark.parametrize(
    ("model", "frame", "status"),
    [
        ("apc", simulated(), "unmatched_steps"),
        ("cbd", simulated(ages=range(40)), "no_ages"),
        ("lee_carter", simulated(years=range(2016, 2020)), "too_short"),
        ("lee_carter", simulated(years=range(1900, 1940)), "no_data"),
        ("lee_carter", simulated().assign(deaths=0), "no_deaths"),
        ("lee_carter", pd.concat([simulated()] * 2), "overlapping"),
    ],
)
def test_a_hopeless_series_has_a_status_and_the_others_go_on(model, frame, status):
    results = run(model, {FEMALE: frame, MALE: simulated(**SINGLE)})
    assert results[FEMALE].status == status
    assert results[MALE].verdict[0] == "ok"


def test_a_fit_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(
        "mortalis.methods.forecasting.fitting.age_period_cohort._MOST_ITERATIONS", 1
    )
    assert run_one("renshaw_haberman", simulated(**SINGLE)).verdict[0] == "unconverged"


def test_a_collapsing_life_expectancy_is_flagged():
    assert run_one("lee_carter", simulated(pace=-0.03)).verdict[0] == "implausible"


def test_a_series_that_ended_long_ago_does_not_hold_its_group_back():
    results = run("li_lee", {FEMALE: simulated(), MALE: simulated(1, years=range(1960, 1995))})
    assert results[MALE].status == "ended"
    assert results[FEMALE].schedule.years[0] == 2020


@pytest.mark.parametrize("model", ["lee_carter", "poisson_lee_carter", "cause_linked", "coda"])
def test_causes_that_appear_or_vanish_are_held_and_the_sum_holds(model):
    base = simulated(level=1.5)
    causes = {
        "steady": base,
        "new": simulated(1, level=0.1).assign(deaths=lambda t: t.deaths * (t.year >= 2018)),
        "gone": simulated(2, level=0.1).assign(deaths=lambda t: t.deaths * (t.year < 2000)),
    }
    keys = {name: FEMALE._replace(cause_scheme="s", cause=name) for name in causes}
    series = {keys[name]: frame for name, frame in causes.items()}
    results = run(model, series | {FEMALE: added(list(causes.values()), "deaths")})
    rates = {name: results[key].schedule.rates for name, key in keys.items()}
    assert [results[key].verdict[0] for key in keys.values()] == ["ok", "held", "held"]
    assert_allclose(sum(rates.values()), results[FEMALE].schedule.rates)
    assert (rates["gone"] < rates["steady"] / 100).all()
    assert 0.05 < rates["new"][-1, 0] / rates["steady"][-1, 0] < 0.2
