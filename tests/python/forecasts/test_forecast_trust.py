"""Forecasts from coarse, thin and spoiled data stay near the truth, or lose the status ok."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import mortalis
from forecasts.forecast_inputs import FEMALE, MALE, TOTAL, added, notes, run, run_one, simulated
from mortalis.methods import open_age
from mortalis.methods.forecasting.models import catalogue
from mortalis.methods.forecasting.summaries.cause_shares import cause_shares
from mortalis.methods.life_tables.life_table import life_expectancy

AGES, YEARS = np.arange(101), np.arange(1980, 2020)
COUNTS = ("deaths", "exposure")
MODELS = ["ensemble", "lee_carter", "lee_miller", "poisson_lee_carter", "coda", "random_walk"]


def true_rates(years):
    """Infant, background and logistic mortality, which falls more slowly at the oldest ages."""
    old = 1 / (1 + np.exp(11.6 - 0.112 * AGES))
    curve = 0.008 * np.exp(-2.5 * AGES) + 2e-4 + old
    pace = np.interp(AGES, [0, 70, 100], [0.025, 0.02, 0.002])
    return curve[:, None] * np.exp(-np.outer(pace, years - 2000))


def country(people=1e8, seed=0):
    """A population whose births grow by 1% a year, by single ages to 100+."""
    rates = true_rates(YEARS)
    born = np.arange(YEARS[0] - 100, YEARS[-1] + 1)
    met = true_rates(born[0] + np.arange(240))[AGES[:, None], AGES[:, None] + born - born[0]]
    by_cohort = np.exp(0.01 * (born - 2000) - np.cumsum(met, axis=0) + met / 2)
    alive = by_cohort[AGES[:, None], YEARS - AGES[:, None] - born[0]]
    alive[-1] /= rates[-1]
    exposure = alive * people / alive[:, 20].sum()
    deaths = np.random.default_rng(seed).poisson(rates * exposure)
    widths = np.where(AGES < 100, 1, np.nan)[:, None]
    columns = {"year": YEARS, "age": AGES[:, None], "age_width": widths}
    columns |= {"deaths": deaths, "exposure": exposure}
    return pd.DataFrame({n: np.broadcast_to(v, rates.shape).ravel() for n, v in columns.items()})


def grouped(frame, top):
    edges = np.array([0, 1, *range(5, top + 1, 5)])
    start = edges[np.searchsorted(edges, frame.age, "right") - 1]
    summed = frame.assign(age=start).groupby(["year", "age"], as_index=False).sum()
    return summed.assign(age_width=summed.age.map(dict(zip(edges, np.diff(edges), strict=False))))


def ends(result):
    return result.life_expectancy[0, [0, -1]]


def with_causes(**frames):
    causes = {FEMALE._replace(cause_scheme="s", cause=name): t for name, t in frames.items()}
    return causes | {FEMALE: added(list(frames.values()), "deaths")}, list(causes)


@pytest.mark.parametrize("top", [75, 85])
def test_a_spread_group_keeps_its_counts_and_gives_back_its_life_expectancy(top):
    frame = grouped(country(), top)
    deaths, exposure = (frame.pivot(index="year", columns="age", values=v) for v in COUNTS)
    growth = open_age.growth_rates(YEARS, deaths[top].to_numpy(), exposure[top].to_numpy())
    found = open_age.spread(deaths.to_numpy(float), exposure.to_numpy(), deaths.columns, growth)
    assert_allclose(found.deaths.sum(axis=1), deaths[top])
    assert_allclose(found.exposure.sum(axis=1), exposure[top])
    truth = life_expectancy(true_rates(YEARS)[top:].T, AGES[top:])
    crude_error = (exposure[top] / deaths[top] - truth).abs().mean()
    assert np.abs(found.expectancy - truth).mean() < crude_error / 3


@pytest.mark.parametrize("model", MODELS)
def test_data_open_at_85_give_the_forecast_of_single_ages(model):
    frame = country()
    fine, coarse = (run_one(model, t, paths=50) for t in (frame, grouped(frame, 85)))
    assert coarse.verdict[0] == "ok"
    assert_allclose(ends(coarse), ends(fine), atol=0.5)
    last = grouped(frame, 85).iloc[-1]
    assert coarse.schedule.rates[-1, 0] == pytest.approx(last.deaths / last.exposure, rel=0.04)


@pytest.mark.parametrize("shape", ["open at 75", "open at 85", "closed at 95"])
def test_observed_and_forecast_life_expectancy_meet(shape):
    frame = country()
    frame = frame[frame.age < 95] if "closed" in shape else grouped(frame, int(shape[-2:]))
    observed = mortalis.longevity(frame.assign(sex="female")).sort_values("year").life_expectancy
    first, second = run_one("lee_miller", frame, paths=20).life_expectancy[0, :2]
    assert first - observed.iloc[-1] == pytest.approx(second - first, abs=0.08)


@pytest.mark.parametrize("model", [*MODELS[1:], "hyndman_ullah", "li_lee"])
def test_thin_counts_are_smoothed_first_and_give_the_truth(model):
    result = run_one(model, country(20_000), paths=50)
    truth = life_expectancy(true_rates(np.array([2020, 2049])).T, AGES, "female")
    assert result.verdict[0] == "ok" and "smoothed" in result.verdict[1]
    assert (np.abs(ends(result) - truth) < [1.2, 2.5]).all()
    lower, *_, upper = result.life_expectancy_bounds(1)[0, -1]
    assert lower < truth[1] < upper < lower + 16


def test_smoothing_can_be_forced_either_way():
    assert "smoothed" in notes(run_one("lee_carter", simulated(), {"smooth_first": True}))
    raw = run_one("lee_carter", country(5000), {"smooth_first": False})
    assert "smoothed" not in notes(raw) and not raw.judgement.is_reliable


@pytest.mark.parametrize(
    "spoiled",
    [
        lambda t: t.assign(deaths=t.deaths * (t.year < 2019)),
        lambda t: t.assign(deaths=t.deaths * np.where(t.year < 2019, 1, 0.6)),
        lambda t: t.assign(deaths=t.deaths.mask((t.year == 2019) & (t.age == 5), 1e8)),
        lambda t: t[t.age != 40],
    ],
    ids=["year of zeros", "unfinished year", "code for a count", "absent band"],
)
@pytest.mark.parametrize("model", ["lee_carter", "poisson_lee_carter"])
def test_doubtful_counts_are_left_out_and_named(model, spoiled):
    frame = grouped(country(), 100)
    clean, result = (run_one(model, t, paths=20) for t in (frame, spoiled(frame)))
    assert result.verdict[0] == "ok"
    assert "Doubtful" in result.verdict[1] or "No year has counts" in result.verdict[1]
    assert_allclose(ends(result), ends(clean), atol=0.15)


def test_a_refit_with_no_sound_root_is_refused_and_the_bounds_stay_possible():
    frame = simulated(size=1e7, pace=0, ages=range(0, 101, 5))
    swings = 0.1 * np.sin(frame.year) * (frame.age >= 70)
    slope = np.select([frame.age < 20, frame.age < 60], [-0.04, 0.012], 0)
    frame["deaths"] *= np.exp(slope * (frame.year - 2000) + swings)
    result = run_one("lee_carter", frame)
    assert "plain fit was kept" in result.verdict[1]
    observed = life_expectancy(result.schedule.projection.surface.rates[:, -1], range(0, 101, 5))
    assert result.life_expectancy[0, 0] == pytest.approx(observed, abs=0.3)
    assert result.life_expectancy_bounds(1)[0, -1, 0] > observed - 15


@pytest.mark.parametrize("model", ["lee_carter", "coda", "cause_linked"])
def test_stray_deaths_give_no_trend_and_do_not_cut_the_other_causes_years(model):
    new = simulated(1, level=0.05)
    new["deaths"] = np.where(new.year >= 2015, new.deaths, (new.age == 80) & (new.year % 4 == 0))
    series, (steady, stray) = with_causes(steady=simulated(level=1.5), stray=new)
    results = run(model, series, paths=20)
    assert [results[key].verdict[0] for key in (steady, stray, FEMALE)] == ["ok", "held", "ok"]
    assert cause_shares(results[stray]).share_of_deaths.max() < 0.15
    assert all(len(results[k].schedule.projection.surface.years) == 40 for k in (steady, FEMALE))


def test_a_fast_rising_cause_levels_off_but_keeps_its_own_rate_in_a_column():
    series, (_, rising) = with_causes(steady=simulated(), up=simulated(1, level=5e-4, pace=-0.1))
    whole = run("coda", series, paths=20)[FEMALE]
    assert_allclose(ends(whole), ends(run_one("coda", simulated(), paths=20)), atol=2.5)
    result = run("lee_carter", series, paths=20)[rising]
    assert result.schedule.unreconciled[10, -1] > 8 * result.schedule.unreconciled[10, 0]
    assert cause_shares(result).share_of_deaths[-1] < 0.25
    assert "level off" in result.verdict[1]


def test_coda_says_when_all_causes_are_not_the_causes_sum():
    series, causes = with_causes(a=simulated(), b=simulated(1))
    series |= {key: series[key][series[key].year < 2015] for key in causes}
    assert "The causes end in 2014" in run("coda", series, paths=20)[FEMALE].verdict[1]


def test_a_doubt_passes_to_causes_and_to_the_roll_up():
    series, causes = with_causes(a=simulated(pace=-0.03), b=simulated(1, pace=-0.03))
    series[MALE] = simulated(2, level=1.5)
    series[TOTAL] = added([series[FEMALE], series[MALE]], "deaths", "exposure")
    results = run("lee_carter", series, paths=50)
    assert results[MALE].verdict[0] == "ok"
    assert all("All causes: " in results[key].verdict[1] for key in causes)
    assert "Its member female" in results[TOTAL].verdict[1]
    assert not any(results[key].judgement.is_reliable for key in (*causes, TOTAL))


@pytest.mark.filterwarnings("ignore:.*1 of 2 series gave no result")
@pytest.mark.parametrize(("fault", "status"), [(ZeroDivisionError, "failed"), (None, "impossible")])
def test_a_series_that_breaks_is_withheld_and_the_others_are_published(monkeypatch, fault, status):
    model = catalogue()["lee_carter"]

    def simulate():
        if fault:
            raise fault
        return np.full((21, 37, 20), np.nan, np.float32)

    def project(block, options, settings):
        outcomes = model.project(block, options, settings)
        return outcomes | {MALE: replace(outcomes[MALE], simulate=simulate)}

    monkeypatch.setitem(catalogue(), "lee_carter", replace(model, project=project))
    frame = pd.concat(
        simulated(ages=range(0, 101, 5), level=2).assign(sex=s) for s in ("female", "male")
    )
    asked = {"models": ["lee_carter"], "paths": 20}
    frame = frame.assign(population="X")
    assert list(mortalis.forecast_fits(frame, **asked).sort_values("sex").status) == ["ok", status]
    assert set(mortalis.forecast_rates(frame, **asked).sex) == {"female"}


def test_rates_alone_are_not_screened_as_if_their_counts_were_real():
    frame = simulated(size=3e4, ages=range(101))
    rates = frame.assign(mx=frame.deaths / frame.exposure)[["year", "age", "mx"]]
    asked = {"models": ["ensemble"], "paths": 20}
    (fit,) = mortalis.forecast_fits(rates, **asked).itertuples()
    assert "Doubtful" not in fit.reason and fit.last_year == 2019
    runs = mortalis.backtest_runs(rates, **asked)
    assert not runs.reason.fillna("").str.contains("Doubtful").any()

    (fit,) = mortalis.forecast_fits(
        rates.assign(mx=rates.mx * (rates.year < 2019)), **asked
    ).itertuples()
    assert "Every rate of 2019 is zero" in fit.reason and fit.last_year == 2018


def test_rates_alone_give_the_same_forecast_and_nothing_that_needs_counts():
    frame, asked = simulated(size=1e7, level=2, ages=range(0, 101, 5)), {"models": ["lee_miller"]}
    nominal = frame.assign(deaths=1e5 * frame.deaths / frame.exposure, exposure=1e5)
    nominal["has_counts"] = False
    counted, rates = (mortalis.forecast_rates(t, **asked) for t in (frame, nominal))
    assert_allclose(rates.death_rate, counted.death_rate)
    assert rates.exposure.isna().all() and set(rates.interval_kind) == {"underlying"}
    (fit,) = mortalis.forecast_fits(nominal, **asked).itertuples()
    assert "rates alone" in fit.reason and pd.isna(fit.aic) and fit.status == "ok"
