"""The default model, on simulated populations whose future is known and on real ones."""

from dataclasses import MISSING, asdict, fields, replace

import numpy as np
import pytest

from backtests.countries import AGES, MEN, WOMEN, forecasts, raised, real, simulated, true_rates
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.ensemble import level as kalman
from mortalis.methods.forecasting.ensemble import spread
from mortalis.methods.forecasting.ensemble.combination import combine
from mortalis.methods.forecasting.ensemble.group import history_of
from mortalis.methods.forecasting.ensemble.learnt import LEARNT
from mortalis.methods.forecasting.ensemble.panel import Panel, WorkingRates, working_rates
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.surface import Key, tabulate
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.projection import paths
from mortalis.methods.forecasting.summaries.annuities import cohorts

YEARS = range(1970, 2020)


def log_errors(forecast, **shape):
    schedule = forecast.schedule
    return np.log(schedule.rates.T / true_rates(schedule.years, ages=schedule.ages, **shape))


def test_it_meets_its_targets_on_the_peers_runs(reference):
    rates, lives = [], []
    for series in real(reference / "reference/peers/11_backtest/input.csv", 90).values():
        first = min(counts.year.min() for counts in series.values())
        for origin in (year for year in range(1980, 2001, 5) if year - first >= 24):
            for _, trial in backtest.trials(
                "ensemble", series, origin, ForecastSettings(horizon=20, paths=200)
            ):
                for found, s in zip((rates, lives), backtest.scores(trial), strict=True):
                    columns = s.cells, s.mean_absolute_error, s.coverage_80, s.coverage_95
                    found.append(np.array([*columns, s.interval_score])[:, 0])
    assert len(rates) == 64
    rates, lives = np.hstack(rates), np.hstack(lives)
    error, cover_80, cover_95, score = np.average(rates[1:], axis=1, weights=rates[0])
    assert error <= 0.18 and 0.75 <= cover_80 <= 0.85 and 0.92 <= cover_95 <= 0.98 and score <= 1.15
    error, _, cover_95, score = lives[1:].mean(axis=1)
    assert error <= 0.8 and cover_95 >= 0.9 and score <= 5


@pytest.mark.parametrize("model", ["ensemble", "hyndman_ullah", "product_ratio"])
def test_years_after_the_origin_change_no_forecast(model):
    def seen_from_2005(level):
        series = {key: simulated(YEARS, level=level) for key in (WOMEN, MEN)}
        return forecasts(series, model, last_year=2005)[MEN]

    calm, other = seen_from_2005(1.0), seen_from_2005(raised(YEARS, {2006: 3, 2012: 0.1}))
    np.testing.assert_array_equal(calm.schedule.rates, other.schedule.rates)
    np.testing.assert_array_equal(calm.rate_bounds, other.rate_bounds)


@pytest.mark.parametrize("slope", [0.01, 0, -0.02, -0.045])
def test_a_steady_trend_is_followed_and_covered(slope):
    forecast = forecasts({MEN: simulated(YEARS, slope=slope)}, horizon=10)[MEN]
    assert np.abs(log_errors(forecast, slope=slope)[-1]).mean() < 0.08
    truth = true_rates(forecast.schedule.years, slope).T
    is_inside = (forecast.rate_bounds[..., 0] < truth) & (truth < forecast.rate_bounds[..., 3])
    assert is_inside.mean() > 0.95


def test_the_jump_off_is_far_closer_to_the_truth_than_the_last_rates():
    ages = np.arange(91)
    counts = simulated(YEARS, exposure=2e4, ages=ages)
    forecast = forecasts({MEN: counts}, horizon=1)[MEN]
    last = np.log(counts.deaths[-91:].clip(min=0.5) / 2e4 / true_rates([2019], ages=ages))
    assert np.abs(log_errors(forecast)).mean() < np.abs(last).mean() / 3


@pytest.mark.parametrize("expected", [0.2, 3, 500])
def test_working_rates_are_unbiased_for_any_count(expected):
    exposure = np.full((1, 60, 90), 1000.0)
    deaths = np.random.default_rng(1).poisson(expected, exposure.shape).astype(float)
    rates = working_rates(Panel(np.arange(60.0), np.arange(90.0), deaths, exposure))
    mean = np.average(rates.log_rate, weights=1 / rates.variance)
    assert mean == pytest.approx(
        np.log(expected / 1000), abs=0.02 / expected**0.5 + 0.03 / expected
    )


def test_paths_have_the_variance_that_was_learnt():
    past = history_of([tabulate(MEN, simulated(YEARS))])
    constants = LEARNT.all_causes
    record = spread.record(past, combine(past, constants))
    horizons = np.array([3, 4, 5, 30])
    [errors] = spread.errors(past, record, constants)
    random = np.random.default_rng(0)
    drawn = errors.draw(horizons, spread.standard_draws(random, len(horizons), 20_000), random)
    wanted = spread.variance(record, past.panel.middle_ages, horizons[:, None], constants)
    np.testing.assert_allclose(drawn.var(axis=-1).T, wanted, rtol=0.06)


def test_the_filter_gives_the_mean_of_the_joint_normal_distribution(monkeypatch):
    """At one age, against a regression on all years at once."""
    monkeypatch.setattr(kalman, "_BREAK", 1e3)
    time, is_shock = np.arange(8.0), np.arange(8) == 5
    seen = np.random.default_rng(0).normal(0, 0.03, (1, 8, 1)) + 0.2 * is_shock[:, None]
    panel = Panel(time, np.array([60.0]), seen, seen)
    rates = WorkingRates(seen, np.full_like(seen, 0.001), 0 * seen)
    found = kalman.filtered(panel, rates, 0 * seen, 0, is_shock)

    after, fades = time >= 5, (time >= 5) * 0.5 ** (time - 5)
    lasting = (
        0.3**2 + 0.1**2 + 0.05**2 + np.minimum.outer(time, time) * (kalman._STEP**2 + 0.004**2)
    )
    lasting += kalman._SHOCK_STEP**2 * np.outer(after, after)
    overlay = kalman._SHOCK_OVERLAY**2 * np.outer(fades, fades)
    noise = (0.001 + kalman._PASSING**2 + 0.005**2) * np.eye(8)
    weights = np.linalg.solve(lasting + overlay + noise, seen.ravel())
    assert found.log_rate[0, -1, 0] == pytest.approx(lasting[-1] @ weights)
    assert found.overlay[0, -1, 0] == pytest.approx(overlay[-1] @ weights)


def test_a_cohorts_advantage_moves_up_with_it():
    ages = np.arange(96)

    def gain(size):
        born = np.array(YEARS)[:, None] - ages
        counts = simulated(YEARS, ages=ages, level=1 - size / (1 + np.exp((1955 - born) / 3)))
        return np.diff(np.log(forecasts({MEN: counts}, horizon=16)[MEN].schedule.rates))

    extra = gain(0.25) - gain(0)
    assert abs(extra[:, 0].argmin() - 65) <= 5 and abs(extra[:, 14].argmin() - 79) <= 5


def test_a_laggard_closes_in_on_the_frontier_but_a_poor_subgroup_keeps_its_distance():
    def fall(levels):
        series = {key: simulated(YEARS, level=k, slope=-0.017) for key, k in levels.items()}
        found = forecasts(series)
        return [
            -np.log(f.schedule.rates[:, -1] / f.schedule.rates[:, 0]).mean() for f in found.values()
        ]

    assert 0.04 < fall({MEN: 1.5})[0] - fall({MEN: 0.6})[0] < 0.2
    poor, rich = fall({MEN._replace(subgroup="poor"): 1.5, MEN._replace(subgroup="rich"): 0.6})
    assert poor == pytest.approx(rich, abs=0.015)


def test_rates_and_bounds_are_smooth_over_age_and_year():
    forecast = forecasts({MEN: simulated(YEARS, 3e4, ages=np.arange(96))}, paths=500)[MEN]
    assert np.abs(np.diff(np.log(forecast.schedule.rates[50:94]), 2, axis=0)).max() < 0.03
    assert np.abs(np.diff(forecast.life_expectancy_bounds(1)[0, 3:], 2, axis=0)).max() < 0.03


def test_single_and_grouped_ages_give_the_same_trend():
    single = tabulate(MEN, simulated(YEARS, ages=np.arange(91)))
    slopes = [
        combine(history_of([surface]), LEARNT.all_causes).change(np.array([20.0]))
        for surface in (single, single.on_ages(AGES))
    ]
    np.testing.assert_allclose(*slopes, atol=0.003)


def test_constants_in_the_form_of_the_first_release_are_taken():
    constants = asdict(LEARNT)
    added = [field.name for field in fields(LEARNT.all_causes) if field.default is not MISSING]
    for own in constants.values():
        for name in added:
            del own[name]
    options = {"ensemble": {"constants": constants}}
    forecast = forecasts({MEN: simulated(YEARS)}, horizon=10, options=options)[MEN]
    assert np.abs(log_errors(forecast)[-1]).mean() < 0.08


def test_a_volatile_past_widens_the_intervals():
    def width(level):
        counts = simulated(YEARS, level=level)
        bounds = forecasts({MEN: counts}, horizon=10, shock_years=[])[MEN].rate_bounds
        return np.log(bounds[12:, -1, 3] / bounds[12:, -1, 0]).mean()

    walk = np.cumsum(np.random.default_rng(0).normal(0, 0.06, (len(YEARS), 1)), axis=0)
    assert width(np.exp(walk)) > 2 * width(1.0)


def test_a_hundred_years_keep_the_sexes_together_and_the_ages_in_order():
    rising_when_young = np.where((AGES > 15) & (AGES < 45), 0.015, -0.03)
    series = {
        WOMEN: simulated(YEARS, slope=-0.01),
        MEN: simulated(YEARS, slope=rising_when_young, level=2.5),
    }
    found = forecasts(series, horizon=100)
    women, men = (np.log(found[key].schedule.rates) for key in (WOMEN, MEN))
    assert np.abs(np.diff(men - women)[:, -1]).max() < 0.001
    assert (np.diff(men[AGES >= 55, -1]) > 0).all()
    assert men[AGES == 70, -1] > men[AGES == 30, -1]
    assert np.corrcoef(*(np.log(found[key].paths[15, 20]) for key in series))[0, 1] > 0.4


@pytest.mark.parametrize(
    "years",
    [range(2015, 2020), range(1820, 2020), range(1959, 2020, 5), [1990, 1991, 2016, 2017, 2019]],
)
@pytest.mark.parametrize("exposure", [300, 1e6])
def test_any_length_of_history_and_size_of_population(years, exposure):
    forecast = forecasts({MEN: simulated(years, exposure)}, first_year=None, horizon=10)[MEN]
    assert np.abs(log_errors(forecast)[0, AGES >= 60]).max() < (0.5 if exposure < 1e3 else 0.05)
    assert np.isfinite(np.log(forecast.rate_bounds)).all()
    assert np.isfinite(forecast.life_expectancy_bounds()).all()


def test_missing_cells_carry_no_weight():
    counts = simulated(YEARS)
    is_missing = (counts.age == 40) | ((counts.year == 2019) & (counts.age > 60))
    counts = replace(counts, exposure=np.where(is_missing, np.nan, counts.exposure))
    assert np.abs(log_errors(forecasts({MEN: counts}, horizon=1)[MEN])).max() < 0.12


def test_rare_new_and_vanished_causes_keep_their_size_and_sum_to_all():
    year = np.array(YEARS)[:, None]
    levels = {
        "common": 1.0,
        "rare": 1e-4,
        "never": 0.0,
        "infant": 0.3 * (AGES == 0),
        "new": 0.1 * (year >= 2017),
        "vanished": 0.1 * (year < 2017),
    }
    series = {
        Key("X", "male", "all", "own", cause): simulated(YEARS, 1e5, level=level)
        for cause, level in levels.items()
    }
    deaths = sum(counts.deaths for counts in series.values())
    found = forecasts(series | {MEN: replace(simulated(YEARS, 1e5), deaths=deaths)}, horizon=10)
    whole = found.pop(MEN)
    simulated_years = next(iter(found.values())).schedule.path_columns
    summed = sum(f.paths for f in found.values())
    np.testing.assert_allclose(summed, whole.paths[:, simulated_years], rtol=1e-4)
    share = {key.cause: f.schedule.rates / whole.schedule.rates for key, f in found.items()}
    old = AGES >= 60
    assert 3e-5 < share["rare"][old].mean() < 3e-4
    assert share["never"].max() < 1e-3 and share["infant"][old].max() < 1e-4
    assert share["infant"][0, 0] == pytest.approx(0.3 / 1.4, rel=0.2)
    np.testing.assert_allclose(share["new"][old], 0.1 / 1.1, rtol=0.35)
    assert share["vanished"][old].max() < 0.005


def test_underlying_bounds_leave_out_poisson_noise():
    series = {MEN: simulated(YEARS, 1e4)}
    observed, underlying = (
        forecasts(series, horizon=1, intervals=kind)[MEN] for kind in ("observed", "underlying")
    )
    assert np.ptp(observed.rate_bounds[3]) > 2 * np.ptp(underlying.rate_bounds[3])
    np.testing.assert_allclose(underlying.rate_bounds, paths.quantiles(underlying.paths))


@pytest.mark.parametrize("horizon", [5, 70])
def test_the_solvency_point_is_steady_across_seeds_after_a_shock(horizon):
    years, loadings = range(1990, 2022), []
    series = {MEN: simulated(years, 1e5, level=raised(years, {2020: 1.15, 2021: 1.2}))}
    for seed in range(5):
        settings = ForecastSettings(horizon=horizon, seed=seed)
        [(_, found)] = pipeline.forecast("ensemble", series, settings, for_cohorts=True)
        values = cohorts(found, 0.02)
        is_asked = (values.year == 2022) & np.isin(values.age, (40, 65, 85))
        loadings.append((values.annuity_995 - values.annuity)[is_asked])
    assert (np.ptp(loadings, axis=0) < np.mean(loadings, axis=0) / 20).all()
