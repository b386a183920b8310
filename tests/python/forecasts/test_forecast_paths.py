"""Intervals, sums and cohort values against closed forms and simulated truth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from forecasts.forecast_inputs import (
    FEMALE,
    MALE,
    TOTAL,
    added,
    as_counts,
    estimates,
    peer_series,
    run,
    run_one,
    simulated,
)
from mortalis.methods.forecasting.fitting import composition
from mortalis.methods.forecasting.inputs.surface import Key, tabulate
from mortalis.methods.forecasting.projection import paths
from mortalis.methods.forecasting.summaries.annuities import cohorts
from mortalis.methods.forecasting.summaries.cause_shares import cause_shares
from mortalis.methods.life_tables.life_table import life_table


def by_cause(key, seed=0, **shape):
    causes = {
        key._replace(cause_scheme="s", cause=name): simulated(seed + at, pace=pace, **shape)
        for at, (name, pace) in enumerate({"fast": 0.04, "slow": 0.0}.items())
    }
    return causes | {key: added(list(causes.values()), "deaths")}


@pytest.mark.parametrize("expected", [0.02, 0.4, 1.5, 6, 300])
def test_poisson_noise_has_poisson_quantiles(expected):
    rates = np.full((1, 1, 20_000), expected / 100, np.float32)
    deaths = 100 * paths.with_poisson_noise(np.random.default_rng(0), rates, np.array([100.0]))
    assert_allclose(
        paths.quantiles(deaths)[0, 0], stats.poisson.ppf(paths.LEVELS, expected), atol=1e-3
    )
    assert deaths.mean() == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("model", ["lee_carter", "random_walk"])
def test_classic_paths_agree_with_the_closed_form(model):
    result = run_one(model, simulated(), intervals="classic", paths=20_000, horizon=10)
    central = result.schedule.rates[..., None]
    drawn, exact = (
        np.log(b / central) for b in (paths.quantiles(result.paths), result.rate_bounds)
    )
    assert_allclose(drawn, exact, rtol=0.06)


def test_each_kind_of_interval_adds_to_the_last(reference):
    series = peer_series(reference, "SWE", "female")
    kinds = ("classic", "underlying", "observed")
    bounds = [run_one("lee_carter", series, intervals=kind).rate_bounds for kind in kinds]
    widths = [np.log(b[20:60, :10, 3] / b[20:60, :10, 0]).mean() for b in bounds]
    assert widths[0] * 1.1 < widths[1] < widths[2] / 1.1


@pytest.mark.parametrize("model", ["lee_carter", "lee_miller", "poisson_lee_carter"])
def test_observed_intervals_hold_when_the_model_is_true(model):
    inside = []
    for seed in range(40):
        frame = simulated(seed, years=range(1970, 2020))
        bounds = run_one(model, frame, last_year=2009, horizon=10).rate_bounds
        truth = tabulate(FEMALE, as_counts(frame), 2010).rates
        inside.append((bounds[..., 0] <= truth) & (truth <= bounds[..., 3]))
    assert 0.92 < np.mean(inside) < 0.99


def test_a_seed_and_a_key_decide_the_paths():
    alone = run_one("lee_carter", simulated())
    shuffled = simulated().sample(frac=1, random_state=0)
    assert_array_equal(
        run("lee_carter", {FEMALE: shuffled, MALE: simulated(1)})[FEMALE].paths, alone.paths
    )
    assert not np.allclose(run_one("lee_carter", simulated(), seed=2).paths, alone.paths)


def test_bootstrap_errors_agree_with_the_information():
    plain, booted = (
        run_one("poisson_lee_carter", simulated(), {"bootstrap": count}) for count in (0, 100)
    )
    assert_array_equal(plain.schedule.rates, booted.schedule.rates)
    assert booted.paths.shape == plain.paths.shape
    errors = [
        {p.parameter: p.std_error for p in r.schedule.projection.parameters}
        for r in (plain, booted)
    ]
    for name in ("ax", "bx", "kt"):
        assert np.mean(errors[1][name] / errors[0][name]) == pytest.approx(1, abs=0.08)
        assert not np.allclose(errors[1][name], errors[0][name], rtol=1e-3)


@pytest.mark.parametrize("model", ["lee_carter", "li_lee", "cause_linked", "coda", "random_walk"])
def test_causes_sum_path_by_path_and_roll_ups_lie_between_members(model):
    series = by_cause(FEMALE) | by_cause(MALE, 5, level=1.05)
    for key in by_cause(TOTAL):
        sexes = [series[key._replace(sex=sex)] for sex in ("female", "male")]
        series[key] = added(sexes, "deaths", "exposure")
    results = run(model, series)
    for whole in (FEMALE, MALE, TOTAL):
        causes = [
            result for key, result in results.items() if key.is_cause and key.all_causes == whole
        ]
        assert_allclose(sum(c.schedule.rates for c in causes), results[whole].schedule.rates)
        kept = causes[0].schedule.path_columns
        assert_allclose(sum(c.paths for c in causes), results[whole].paths[:, kept], rtol=1e-5)
        shares, e0 = [cause_shares(cause) for cause in causes], results[whole].life_expectancy[0]
        assert_allclose(sum(s.share_of_deaths for s in shares), 1)
        assert_allclose(sum(s.life_expectancy_gain for s in shares), e0 - e0[0], atol=1e-9)
    for key in by_cause(TOTAL):
        female, male = (results[key._replace(sex=s)].schedule.rates for s in ("female", "male"))
        assert_allclose(results[key].schedule.rates, (female + male) / 2)


def test_a_causes_bounds_between_sampled_years_are_those_of_whole_paths():
    cause = FEMALE._replace(cause_scheme="s", cause="only")
    results = run(
        "lee_carter", {FEMALE: simulated(size=1e7), cause: simulated(size=1e7)}, paths=4000
    )
    assert_allclose(results[cause].rate_bounds, results[FEMALE].rate_bounds, rtol=0.02)


def test_causes_that_end_first_sum_to_the_observed_rates_then_to_the_forecast():
    series = by_cause(FEMALE)
    series = {key: t[t.year < 2015] if key.is_cause else t for key, t in series.items()}
    results = run("lee_carter", series)
    total = sum(result.schedule.rates for key, result in results.items() if key.is_cause)
    assert_allclose(total[:, :5], tabulate(FEMALE, as_counts(series[FEMALE]), 2015).rates)
    assert_allclose(total[:, 5:], results[FEMALE].schedule.rates[:, :25])


def test_cause_linked_deltas_are_least_squares():
    results = run("cause_linked", by_cause(FEMALE))
    projection = results[FEMALE._replace(cause_scheme="s", cause="fast")].schedule.projection
    line = stats.linregress(estimates(results[FEMALE])["kt"], projection.surface.log_rates[12])
    alpha, delta = projection.parameters
    assert_allclose(
        [alpha.estimate[12], alpha.std_error[12]], [line.intercept, line.intercept_stderr]
    )
    assert_allclose([delta.estimate[12], delta.std_error[12]], [line.slope, line.stderr])


def test_a_composition_of_deaths_gives_its_rates_back():
    ages = np.array([0, 1, *range(5, 90, 5)])
    rates = np.outer([0.3, 0.7], 1e-3 + 4e-5 * np.exp(0.1 * ages))
    table = life_table(rates.sum(axis=0), ages)
    parts = np.log(rates * table.person_years)[..., None]
    found = composition.log_rates(parts, np.diff(ages), table.ax, table.mx[-1] / table.mx[-2])
    assert_allclose(np.exp(found[..., 0]), rates)


@pytest.mark.parametrize("over", ["sex", "subgroup", "population"])
@pytest.mark.parametrize("model", ["li_lee", "common_factor", "product_ratio"])
def test_coherent_ratios_stay_bounded_for_a_century(model, over):
    one, other = (Key("X", "female", "a")._replace(**{over: name}) for name in ("female", "male"))
    series = {one: simulated(pace=0.025), other: simulated(1, pace=0.01)}

    def widening(name):
        results = run(name, series, horizon=100, coherent_over=over, paths=20)
        gap = np.log(results[other].schedule.rates / results[one].schedule.rates).mean(axis=0)
        return gap[-1] - gap[0]

    assert widening(model) < 0.05 and widening("lee_carter") > 1


def test_cohort_values_follow_the_diagonal():
    frame = simulated(ages=range(50, 101), years=range(1990, 2020))
    result = run_one("lee_carter", frame, {"pool_thin_ages": False}, horizon=20)
    found = cohorts(result, 0.03)
    rates = np.hstack([tabulate(FEMALE, as_counts(frame)).rates, result.schedule.rates])
    for age, year in [(50, 1995), (65, 2010), (57, 2020), (70, 2030)]:
        steps = np.arange(101 - age)
        diagonal = rates[age - 50 + steps, np.minimum(year - 1990 + steps, 49)]
        table = life_table(diagonal, age + steps)
        alive = table.lx / table.lx[0]
        payments = alive / 1.03**steps
        payments[-1] /= 1 - np.exp(-diagonal[-1]) / 1.03
        (row,) = np.flatnonzero((found.age == age) & (found.year == year))
        assert found.life_expectancy[row] == pytest.approx(table.ex[0])
        assert found.annuity[row] == pytest.approx(payments.sum())
        if 2040 - year < len(alive):
            assert found.share_beyond_horizon[row] == pytest.approx(alive[2040 - year])

    steps = np.arange(44)
    drawn = life_table(result.paths[7 + steps, np.minimum(steps, 19)].T, 57 + steps).ex[:, 0]
    (row,) = np.flatnonzero((found.age == 57) & (found.year == 2020))
    assert_allclose(found.life_expectancy_bounds[row], paths.quantiles(drawn), rtol=1e-5)


def test_an_annuity_at_a_constant_rate_is_a_geometric_series():
    frame = simulated().assign(deaths=lambda t: t.exposure * 0.02)
    result = run_one("lee_carter", frame, {"spread_open_age": False}, intervals="classic")
    found = cohorts(result, 0.03)
    assert_allclose(found.life_expectancy, 50, rtol=1e-9)
    assert_allclose(found.annuity_995, 1 / (1 - np.exp(-0.02) / 1.03), rtol=1e-4)
