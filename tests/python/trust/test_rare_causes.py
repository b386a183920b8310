"""Rare causes, and causes at ages that they never strike, against the simulated truth."""

import functools

import numpy as np
import pytest

from forecasts.forecast_inputs import added, run, simulated
from mortalis.methods.forecasting.projection.catching_up import likely_rates
from mortalis.methods.verdict import OK
from mortalis.udfs.forecast_tables import Summaries, tables_of
from trust.rare_causes import NEVER, OF_THE_OLD, STARTS, key, series
from trust.simulation import true_rates

VILLAGE, SMALL_COUNTRY = 60, 8000  # births a year
CAUSES_END = 2012
CHILDREN = (STARTS >= 5) & (STARTS < 15)
each_model = pytest.mark.parametrize("model", ["ensemble", "lee_carter", "coda"])
counts = functools.cache(series)


@functools.cache
def causes(model, births, last_year=2019):
    found = run(model, counts(births, last_year), paths=100)
    return {key.cause: forecast for key, forecast in found.items() if key.is_cause}


def published(forecast, table="forecast_rates"):
    return dict(tables_of(forecast, OK, Summaries()))[table]


@each_model
def test_the_young_do_not_die_of_causes_that_they_never_had(model):
    found = causes(model, VILLAGE)
    absent = sum(found[cause].schedule.rates for cause in OF_THE_OLD + NEVER)
    assert (absent / found["rest"].all_cause_rates)[STARTS < 35].max() < 0.01


@each_model
def test_causes_do_not_follow_the_chance_in_a_few_observed_deaths(model):
    """Of the 3 to 6 deaths a year at these ages, some years have none and some have ten."""
    rates = causes(model, SMALL_COUNTRY // 4, CAUSES_END)["rest"].schedule.rates[CHILDREN, :7]
    truth = true_rates(CAUSES_END + np.arange(1, 8)[:, None])[:, STARTS[CHILDREN]].T
    assert np.abs(np.diff(np.log(rates))).max() < 0.15
    assert np.abs(np.log(rates / truth)).max() < np.log(1.5)


@each_model
def test_every_published_figure_of_a_rare_cause_is_possible(model):
    for cause, forecast in causes(model, SMALL_COUNTRY // 4, CAUSES_END).items():
        rows = published(forecast)
        assert rows["death_rate"].min() > 1e-10, cause
        assert np.abs(np.log10(rows["death_rate"] / rows["unreconciled_rate"])).max() < 1, cause
        pace = rows["improvement_rate"]
        assert np.isnan(pace[:, 7]).all() and np.isfinite(pace[:, 8:]).all(), cause
        assert np.nanmin(pace) > -0.05 and np.nanmax(pace) < 0.25, cause


@each_model
def test_a_cause_of_one_sex_is_as_rare_in_both_as_its_own_forecast_says(model):
    both = counts(600, sexes=("female", "male"))
    chosen = {key: own for key, own in both.items() if key.cause in ("all", "prostate", "rest")}
    found = run(model, chosen, paths=2, horizon=5)
    rows = published(found[key("prostate", "total")])
    assert np.abs(np.log10(rows["death_rate"] / rows["unreconciled_rate"])).max() < 1
    women = found[key("prostate")]
    assert (women.schedule.rates / women.all_cause_rates).max() < 0.001


@each_model
def test_the_upper_bound_of_a_rare_cause_is_about_one_death(model):
    """It passes between none and one over the years, and a curve must not overshoot that step."""
    for cause, forecast in causes(model, SMALL_COUNTRY // 4, CAUSES_END).items():
        exposure = forecast.schedule.exposure[:, None]
        drawn = np.quantile(forecast.interval_paths, 0.975, axis=-1, method="higher") * exposure
        upper = forecast.rate_bounds[..., -1] * exposure
        assert (upper[drawn.max(axis=1) < 1.01] < 1.4).all(), cause


@each_model
def test_paths_sum_to_the_observed_deaths_where_those_are_many(model):
    found = causes(model, SMALL_COUNTRY // 4, CAUSES_END).values()
    total = sum(forecast.paths[-1, :4] for forecast in found)  # 1, 2, 4 and 7 years ahead
    observed = counts(SMALL_COUNTRY // 4, CAUSES_END)[key("all")]
    is_shown = (observed.age == 85) & np.isin(observed.year - CAUSES_END, [1, 2, 4, 7])
    rates = (observed.deaths / observed.exposure)[is_shown]
    assert np.abs(total / rates[:, None] - 1).max() < 0.03


def test_a_real_shock_after_the_causes_end_is_followed_at_thin_ages():
    ages, years, exposure = np.arange(100), np.arange(2015, 2022), np.full(100, 2e4)
    expected = np.full((100, 7), 1e-3)
    truth = expected * np.where((ages[:, None] >= 50) & (years == 2020), 1.4, 1)
    observed = np.random.default_rng(0).poisson(truth * 2e4) / 2e4
    observed[10, 2] = np.nan
    found = likely_rates(observed, expected, exposure, ages, years) / expected
    assert found[70:, 5].mean() == pytest.approx(1.4, abs=0.1)
    assert found[:30, 5].mean() == pytest.approx(1, abs=0.1)
    assert np.abs(found[:, :4] - 1).max() < 0.2


def test_a_trend_that_ran_away_is_not_published():
    parts = {"steady": simulated(), "rising": simulated(1, level=1e-4, pace=-0.16)}
    frames = parts | {"all": added(list(parts.values()), "deaths")}
    found = run("cause_linked", {key(c): f for c, f in frames.items()}, paths=2)[key("rising")]
    own, bands = published(found)["unreconciled_rate"], published(found, "forecast_bounds")
    assert np.isfinite(own[:, 0]).all() and np.isnan(own[:, -1]).all()
    assert np.nanmax(own / found.all_cause_rates) <= 2
    assert (bands["where"][..., 0] == np.isfinite(own)).all()
