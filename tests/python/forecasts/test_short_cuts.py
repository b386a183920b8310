"""Each quick route against the plain calculation that it stands for."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, stats

from forecasts.forecast_inputs import FEMALE, MALE, as_counts, run_one, simulated
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.projection import indices, paths
from mortalis.methods.forecasting.summaries.annuities import cohorts
from mortalis.methods.forecasting.summaries.path_quantiles import path_quantiles
from mortalis.methods.forecasting.time_series import arima
from mortalis.methods.life_tables.life_table import HMD, life_table
from mortalis.udfs.functions.forecast import series_of


def plain_quantiles(values):
    return np.moveaxis(np.quantile(values, paths.LEVELS, axis=-1, method="hazen"), 0, -1)


@pytest.mark.parametrize("count", [2, 7, 60])
@pytest.mark.parametrize("size", [0.1, 60])
def test_paired_rates_are_those_of_mirrored_draws(count, size):
    random = np.random.default_rng(0)
    central = random.uniform(-12, 1, (5, 3))
    half = size * random.standard_normal((5, 3, paths.pairs_among(count)), np.float32)
    expected = paths.as_rates(central[..., None] + paths.mirrored(half, count))
    found = paths.paired_rates(central, lambda ages: half[ages].copy(), count)
    assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize("least", [0, -1])
def test_quantiles_take_either_sign(least):
    values = np.random.default_rng(0).uniform(least, 1, (3, 4, 50)).astype(np.float32)
    assert_allclose(paths.quantiles(values), plain_quantiles(values), atol=1e-6)


@pytest.mark.parametrize("ages", [range(101), [0, 1, *range(5, 101, 5)]])
def test_one_pass_gives_the_quantiles_of_whole_life_tables(ages):
    forecast = run_one("lee_carter", simulated(ages=ages, size=1e8), horizon=12)
    schedule, drawn = forecast.schedule, forecast.paths.copy()
    drawn[-3, 0, :40] = 2.5  # more than even deaths over a year allow
    rates, lives = path_quantiles(drawn, None, schedule, HMD, paths.LEVELS, len(schedule.ages))
    table = life_table(np.moveaxis(schedule.for_life_table(drawn), 0, -1), schedule.ages, "female")
    assert_allclose(rates, plain_quantiles(drawn), rtol=1e-6)
    assert_allclose(lives, plain_quantiles(np.moveaxis(table.ex, -1, 0)), rtol=1e-5)


def test_a_cohorts_bounds_are_those_of_its_diagonal_in_each_path():
    series = {FEMALE: as_counts(simulated(ages=range(40, 101), size=1e7))}
    settings = ForecastSettings(horizon=5, paths=40)
    [(_, forecast)] = pipeline.forecast("lee_carter", series, settings, for_cohorts=True)
    years, logs = forecast.lifetime.years, np.log(forecast.lifetime_paths.astype(float))
    met = np.exp([[np.interp(2023 + n, years, own) for own in logs[10 + n].T] for n in range(51)])
    expected = plain_quantiles(life_table(met.T, np.arange(50, 101)).ex[:, 0])
    found = cohorts(forecast, 0.02)
    is_chosen = (found.age == 50) & (found.year == 2023)
    assert_allclose(found.life_expectancy_bounds[is_chosen][0], expected, rtol=1e-5)


def test_models_that_share_their_preparation_give_what_each_gives_alone():
    series = {
        FEMALE: as_counts(simulated(ages=range(0, 115, 5), size=2e4)),
        MALE: as_counts(simulated(1, ages=range(0, 115, 5), size=300)),
    }
    usual, prepared = ForecastSettings(horizon=3), {}
    for model, settings in (
        ("lee_carter", usual),
        ("ensemble", usual),
        ("lee_carter", replace(usual, last_year=2010)),
        ("lee_carter", replace(usual, options={"lee_carter": {"last_age": 70}})),
        ("lee_carter", replace(usual, options={"lee_carter": {"spread_open_age": False}})),
    ):
        alone = dict(pipeline.forecast(model, series, settings))
        for key, found in pipeline.forecast(model, series, settings, prepared=prepared):
            assert_array_equal(found.schedule.rates, alone[key].schedule.rates)
    assert len(prepared) == 3


@pytest.mark.parametrize("order", [(1, 1, 0), (0, 1, 2), (2, 0, 1), (3, 1, 1), (1, 2, 3)])
def test_the_banded_likelihood_is_the_normal_density(order):
    index = np.random.default_rng(0).normal(-1, 1, 40).cumsum()
    model, steps = arima.fit(index, np.arange(40), order), np.diff(index, order[1])
    covariance = linalg.toeplitz(arima.autocovariances(model.ar, model.ma, len(steps)))
    centred = steps - (model.constant or 0)
    variance = centred @ np.linalg.solve(covariance, centred) / len(steps)
    density = stats.multivariate_normal.logpdf(centred, cov=variance * covariance)
    assert model.log_likelihood == pytest.approx(density, abs=1e-6)


@pytest.mark.parametrize("rank", [1, 2])
def test_loadings_that_sum_to_nothing_have_a_falling_index(rank):
    for seed in range(8):
        values = np.random.default_rng(seed).standard_normal((6, 9))
        values -= values.mean(axis=0)
        loadings, found = indices.components(values, rank)
        left, sizes, right = np.linalg.svd(values)
        assert_allclose(loadings.T @ found, left[:, :rank] * sizes[:rank] @ right[:rank])
        assert (found[:, 0] > found[:, -1]).all()


def test_a_null_label_and_its_default_are_one_series():
    data = {name: np.full(3, None) for name in FEMALE._fields}
    data["subgroup"] = np.array(["all", "all", None])
    data |= dict.fromkeys(("age", "age_width", "exposure", "has_counts"), np.ones(3))
    data |= {"year": np.array([2000.0, 2002, 2001]), "deaths": np.array([1.0, 3, 2])}
    [counts] = series_of(data).values()
    assert_array_equal(counts.deaths, [1, 2, 3])


def test_noise_is_the_same_whether_ages_come_together_or_alone():
    rates = np.geomspace(1e-6, 1e-2, 12, dtype=np.float32)[:, None, None]
    drawn = rates * np.random.default_rng(0).lognormal(0, 0.3, (12, 3, 200)).astype(np.float32)
    noise = paths.PoissonNoise(np.random.default_rng(1), drawn, np.full(12, 5000.0))
    alone = [noise.observed(slice(age, age + 1)) for age in range(12)]
    assert_array_equal(noise.at_all_ages(), np.concatenate(alone))
