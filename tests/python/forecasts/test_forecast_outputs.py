"""Annuities, old ages, projected indices and further bounds, against closed forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mortalis
from facts import replay
from forecasts.forecast_inputs import FEMALE, added, as_counts, estimates, run, run_one, simulated
from mortalis.export.probabilities import write_probabilities
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.pipeline import forecast
from mortalis.methods.forecasting.projection import paths
from mortalis.methods.forecasting.summaries.annuities import cohorts
from mortalis.methods.life_tables.life_table import life_table

OLD = {"ages": range(50, 101), "size": 1e6, "level": 2, "pace": 0.005}


def for_life(model, frame, **settings):
    ((_, found),) = forecast(model, {FEMALE: as_counts(frame)}, ForecastSettings(**settings), True)
    return found


def row_of(found, age, year):
    return np.flatnonzero((found.age == age) & (found.year == year)).item()


def two_causes(**shape):
    causes = {
        FEMALE._replace(cause_scheme="s", cause=c): simulated(n, **shape)
        for n, c in ((0, "a"), (1, "b"))
    }
    return causes | {FEMALE: added(list(causes.values()), "deaths")}, next(iter(causes))


@pytest.mark.parametrize("model", ["ensemble", "lee_carter", "coda", "apc"])
def test_cohort_values_do_not_depend_on_the_horizon(model):
    frame = simulated(**OLD)
    short, long = (cohorts(for_life(model, frame, horizon=h, paths=4), 0.02) for h in (1, 60))
    at = row_of(short, 55, 2020), row_of(long, 55, 2020)
    assert short.life_expectancy[at[0]] == pytest.approx(long.life_expectancy[at[1]], abs=0.03)
    assert short.share_beyond_horizon[at[0]] > 0.9 > 1e-3 > long.share_beyond_horizon[at[1]]


@pytest.mark.parametrize("timing", ["advance", "arrears"])
@pytest.mark.parametrize("payments", [1, 12])
def test_an_annuity_is_the_sum_of_its_payments(payments, timing):
    result = for_life("lee_carter", simulated(**OLD), horizon=60, top_age=120, paths=4)
    found, steps = cohorts(result, 0.03, payments, timing), np.arange(56)
    alive = life_table(result.schedule.rates[15 + steps, steps], 65 + steps).lx / 1e5
    times = (np.arange(55 * payments) + (timing == "arrears")) / payments
    expected = np.sum(np.interp(times, steps, alive) / 1.03**times) / payments
    assert found.annuity[row_of(found, 65, 2020)] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("model", ["lee_carter", "poisson_lee_carter", "random_walk"])
def test_the_solvency_point_is_steady_across_seeds(model):
    loadings = []
    for seed in range(4):
        found = cohorts(for_life(model, simulated(**OLD), seed=seed, horizon=1), 0.02)
        loadings.append((found.annuity_995 - found.annuity)[found.year == 2020][:41])
    assert (np.ptp(loadings, axis=0) < np.mean(loadings, axis=0) / 20).all()


def test_the_far_quantile_of_a_lognormal():
    drawn = np.exp(0.1 * paths.normals(np.random.default_rng(0), 1, 500))
    assert paths.far_quantile(drawn, 0.995) - 1 == pytest.approx(np.expm1(0.2576), rel=0.01)


def test_ages_to_120_keep_the_open_groups_life_and_the_sum_of_causes():
    series, cause = two_causes()
    plain, longer = (run("lee_carter", series, paths=20, top_age=age) for age in (None, 120))
    schedule = longer[FEMALE].schedule
    assert list(schedule.ages[-32:]) == [85, *range(90, 121)]
    assert (np.diff(schedule.rates[-31:], axis=0) > 0).all() and schedule.rates.max() < 1.1
    closing = schedule.projection.surface.closing
    assert_allclose(longer[FEMALE].life_expectancy[18] * closing, plain[FEMALE].life_expectancy[18])
    assert_allclose(longer[cause].all_cause_rates, schedule.rates)
    assert_allclose(longer[cause].schedule.exposure, schedule.exposure)


def test_ages_to_120_are_those_fitted_inside_a_low_open_group():
    result = run_one("lee_carter", simulated(ages=range(50, 86), size=1e6), paths=4, top_age=120)
    own = result.schedule.projection.rates
    assert len(own) == 51
    assert_allclose(result.schedule.rates[35:50], own[35:50], rtol=0.01)


def test_old_ages_and_annuities_allow_for_the_growth_of_an_open_group():
    year, age = (a.ravel() for a in np.meshgrid(range(1990, 2020), range(50, 111), indexing="ij"))
    odds = 0.004 * np.exp(0.11 * (age - 50))
    rate = odds / (1 + odds)
    lived = life_table(rate[:61], age[:61]).person_years[age - 50]
    exposure = lived * np.exp(0.06 * (year - age - 1900))  # each cohort is 6% larger than the last
    cells = {"year": year, "age": age.clip(max=85), "exposure": exposure, "deaths": exposure * rate}
    frame = pd.DataFrame(cells).groupby(["year", "age"], as_index=False).sum()
    frame["age_width"] = np.where(frame.age < 85, 1, np.nan)
    plain, longer = (for_life("random_walk", frame, paths=4, top_age=top) for top in (None, 120))

    true = life_table(rate[:61], age[:61]).ex[35]
    assert plain.life_expectancy[35, 0] > true + 0.1  # as in a period table that ends in 1/m
    assert_allclose(longer.schedule.rates[35:50, 0], rate[35:50], rtol=0.02)
    for result in (plain, longer):
        found = cohorts(result, 0.02)
        assert found.life_expectancy[row_of(found, 85, 2020)] == pytest.approx(true, abs=0.05)
        assert result.verdict[0] == "ok"


def test_a_projected_index_is_the_random_walk_of_its_parameters():
    asked = {"models": ["lee_carter"], "horizon": 5, "paths": 4}
    index = mortalis.forecast_indices(simulated(), **asked).set_index("year")
    found = estimates(run_one("lee_carter", simulated()))
    assert_allclose(index.estimate[index.kind == "fitted"], found["kt"])
    assert index.index.max() == 2024
    assert index.estimate[2024] == pytest.approx(found["kt"][-1] + 5 * found["drift"])
    reach = stats.norm.ppf(0.975) * found["sigma"] * np.sqrt(5 + 25 / 39)
    assert index.upper_95[2024] - index.estimate[2024] == pytest.approx(reach)


@pytest.mark.parametrize("intervals", ["classic", "underlying"])
def test_further_levels_lie_at_their_normal_quantiles(intervals):
    result = run_one("lee_carter", simulated(), intervals=intervals, levels=[50], paths=4000)
    inner, outer = (np.diff(np.log(result.rate_bounds_at(level))) for level in (50, 95))
    assert np.mean(inner / outer) == pytest.approx(0.6745 / 1.96, rel=0.04)
    assert (np.diff(result.life_expectancy_bounds_at(50)) > 0).all()


def test_index_models_find_the_order_of_a_simulated_index():
    noise = np.random.default_rng(0).normal(size=201)
    walk = np.cumsum(noise[1:] + 0.6 * noise[:-1] - 0.5)
    found = mortalis.index_models(pd.DataFrame({"year": np.arange(200), "estimate": walk}))
    (best,) = found[found.is_chosen].itertuples()
    assert (best.p, best.d, best.q) == (0, 1, 1) and best.ljung_box_p_value > 0.05
    assert found.adf_p_value[found.d == 0].item() > 0.05 > best.adf_p_value
    assert found.ljung_box_p_value[(found.d == 1) & (found.p + found.q == 0)].item() < 0.01


def test_a_multinomial_index_follows_the_time_series_asked():
    series, cause = two_causes(ages=range(40, 95, 10))
    options = {"arima_order": [0, 2, 0]}
    result = run("multinomial_m0", series, options, horizon=5, intervals="classic")[cause]
    (index,) = result.schedule.projection.indices
    last_change = index.fitted[-1] - index.fitted[-2]
    assert_allclose(np.diff(index.projected), last_change)
    pace = np.diff(np.log(result.schedule.unreconciled[0]))
    assert_allclose(pace, estimates(result)["bx"][0] * last_change, rtol=0.02)


def test_the_bands_of_cause_linked_are_a_regressions_prediction_interval():
    series, cause = two_causes()
    results = run("cause_linked", series, intervals="classic", paths=4)
    (index,), own = results[FEMALE].schedule.projection.indices, results[cause].schedule.projection
    k, logs = index.fitted, own.surface.log_rates[12]
    line = stats.linregress(k, logs)
    squares = np.square(k - k.mean()).sum()
    scatter = line.stderr * np.sqrt(squares)
    error = scatter * np.sqrt(1 + 1 / 40 + (index.projected - k.mean()) ** 2 / squares)
    bands = own.tables["forecast_bounds"]
    light, dark = np.log(bands.upper[12] / bands.estimate[12]).T
    assert_allclose(light, stats.t.ppf(0.975, 38) * error)
    assert (dark > light).all()


def test_codas_singular_values_are_the_lengths_of_its_indices():
    found = estimates(run_one("coda", simulated(), paths=4))
    assert found["singular_value_2"] == pytest.approx(np.linalg.norm(found["kt2"]))
    assert 1 > found["variance_share_1"] > found["variance_share_2"] > 0


def test_the_exported_cohort_gives_back_its_annuity(tmp_path):
    frame = simulated(years=range(2005, 2020), **OLD).assign(population="X", sex="female")
    frame.assign(age=frame.age.astype(str).replace("100", "100+")).drop(columns="age_width").to_csv(
        tmp_path / "counts.csv", index=False
    )
    needed = ["life_tables", "forecast_fits", "forecast_rates", "forecast_cohorts"]
    asked = {"forecast_models": ["lee_carter"], "forecast_horizon": 60, "forecast_paths": 20}
    built = replay.from_files(tmp_path / "counts.csv", models=needed, forecast_top_age=120, **asked)
    write_probabilities(built, tmp_path)
    by_year, by_cohort = (
        pd.read_csv(tmp_path / f"X_female_lee_carter.q_{name}.csv", index_col="age")
        for name in ("period", "cohort")
    )
    assert by_year["2030"][75] == by_cohort["1955"][75] and by_year["2030"][120] == 1
    assert by_year["2010"][55] == by_cohort["1955"][55]
    alive = np.append(1, np.cumprod(1 - by_cohort["1955"].loc[65:]))
    [(annuity,)] = built.sql(
        "select annuity from forecast_cohorts where sex = 'female' and age = 65 and year = 2020"
    ).fetchall()
    assert np.sum(alive / 1.02 ** np.arange(len(alive))) == pytest.approx(annuity, abs=1e-4)
