"""The fitting engine and its laws, against R's maxima, numerical derivatives and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import poisson

from mortalis.methods.aging import aging_rates, hazards, laws
from mortalis.methods.aging.shared_frailty import fit_shared_frailty

X = np.arange(40) + 0.5
TRUTH = np.array([0.008, 0.13, 0.15, 0.005])
LOG_S = -0.1 * np.expm1(0.11 * X)
EXPOSURE = 3e5 * np.exp(LOG_S)
R_NAMES = {"ggm": "gamma_gompertz_makeham", "ggompertz": "gamma_gompertz"}


def closed(a, b, gamma, c, x=X):
    return a * np.exp(b * x) / (1 + gamma * a / b * np.expm1(b * x)) + c


def surviving(a, b, gamma, c):
    return a * np.exp(b * X + gamma * LOG_S) + c


def simulate(rate, fits=1000, seed=0):
    deaths = np.random.default_rng(seed).poisson(EXPOSURE * rate, (fits, len(X))).astype(float)
    return deaths, np.broadcast_to(EXPOSURE, deaths.shape)


def coverage(fit, truth):
    return np.mean(np.abs(fit.estimates - truth) < 1.96 * fit.std_errors, axis=0)


@pytest.mark.parametrize("width", [1, 5])
def test_every_law_reaches_the_maximum_found_in_r(udfs, peers, width):
    expected = pd.read_csv(peers / "05_ggm" / "expected.csv").query("width == @width")
    udfs.register("expected", expected.replace({"law": R_NAMES}))
    # R puts five-year groups at x = 2, 7, ..., a shift that changes only a.
    udfs.execute(f"""
        create table grouped as
        select population, sex, year, age // {width} * {width} as age, {width} as age_width,
            sum(deaths) as deaths, sum(exposure) as exposure
        from counts semi join expected using (population, sex, year)
        where age between 65 and 99 group by all
    """)
    both = udfs.sql("""
        select ours.*, columns(expected.*) as 'r_\\0'
        from aging_laws(grouped, evaluate_at := 'start') as ours
        join expected using (population, sex, year, law)
    """).df()

    assert len(both) == 24 * 5
    assert (both.log_likelihood - both.r_loglik).abs().max() < 1e-5
    assert (both.deviance - both.r_deviance).abs().max() < 1e-5
    for name in ["a"] * (width == 1) + ["b", "gamma", "c"]:
        r_error = both[f"r_se_{name}"]
        np.testing.assert_allclose(both[f"{name}_se"], r_error, rtol=0.01)
        assert ((both[name] - both[f"r_{name}"]).abs() / r_error).max() < 0.01
    full = both[both.law == laws.FULL_LAW]
    assert list(full.boundary.fillna("none")) == list(full.r_boundary)


@pytest.mark.parametrize(
    ("hazard", "theta"),
    [
        (hazards.closed, [-4.5, 0.12, 0.002, 0.004]),
        (hazards.survivorship, [-4.5, 0.12, 0.2, 0.004]),
        (hazards.kannisto, [-3.0, 0.12]),
    ],
)
def test_derivatives_are_those_of_the_hazard(hazard, theta):
    steps = 1e-8 * np.eye(len(theta))
    covariates = np.tile(np.stack([X, LOG_S]), (len(theta), 1, 1))
    here, up, down = (hazard(theta + sign * steps, covariates) for sign in (0, 1, -1))
    weights = np.tile(np.cos(X), (len(theta), 1))
    np.testing.assert_allclose(here.jacobian[0], (up.rate - down.rate) / 2e-8, rtol=1e-5)
    numerical = (up.jacobian - down.jacobian) @ weights[0] / 2e-8
    np.testing.assert_allclose(here.curvature(weights)[0], numerical, rtol=1e-5, atol=1e-6)


def test_deaths_without_noise_give_back_the_law_exactly():
    deaths = (EXPOSURE * closed(*TRUTH))[None]
    fit = laws.fit_nested_laws(laws.counts(hazards.closed, deaths, EXPOSURE[None], X))
    np.testing.assert_allclose(fit[laws.FULL_LAW].estimates[0], TRUTH, rtol=1e-4)


def test_the_fitted_parameters_convert_to_those_of_the_law():
    theta = np.array([[np.log(0.01), 0.12, 0.002, 0.004]])
    rate = hazards.closed(theta, X[None, None]).rate
    np.testing.assert_allclose(rate[0], closed(*laws.natural(theta)[0]))


def test_closed_form_recovers_parameters_and_deceleration_with_honest_intervals():
    fit = laws.fit_nested_laws(laws.counts(hazards.closed, *simulate(closed(*TRUTH)), X))
    full = fit[laws.FULL_LAW]
    np.testing.assert_allclose(full.estimates.mean(axis=0), TRUTH, rtol=0.01)
    np.testing.assert_allclose(coverage(full, TRUTH), 0.95, atol=0.02)

    fine = np.linspace(0, 40, 40_001)
    peak = fine[np.argmax(np.gradient(np.log(closed(*TRUTH, fine))))]
    found = aging_rates.deceleration(full.estimates, full.covariance, np.full(1000, 39.5))
    assert np.mean((found.lower < peak) & (peak < found.upper)) == pytest.approx(0.95, abs=0.02)


def test_survivorship_form_recovers_parameters_with_honest_intervals():
    data = laws.counts(hazards.survivorship, *simulate(surviving(*TRUTH)), X, LOG_S)
    full = laws.fit_nested_laws(data)[laws.FULL_LAW]
    np.testing.assert_allclose(full.estimates.mean(axis=0), TRUTH, rtol=0.01)
    np.testing.assert_allclose(coverage(full, TRUTH), 0.95, atol=0.02)


def test_kannisto_recovers_parameters_with_honest_intervals():
    odds = 0.01 * np.exp(0.12 * X)
    fit = laws.fit_kannisto(X, *simulate(odds / (1 + odds)))
    np.testing.assert_allclose(fit.estimates.mean(axis=0), [0.01, 0.12], rtol=0.001)
    np.testing.assert_allclose(coverage(fit, [0.01, 0.12]), 0.95, atol=0.02)


CAUSES = np.array([[0.004, 0.14, 0.2, 0.003], [0.003, 0.1, 0.2, 0.002], [0.001, 0.16, 0.2, 0.001]])


def simulate_causes(pools):
    deaths, exposure = simulate(np.tile([surviving(*p) for p in CAUSES], (pools, 1)), 3 * pools)
    return laws.counts(hazards.survivorship, deaths, exposure, X, LOG_S)


def test_shared_frailty_recovers_parameters_with_honest_intervals():
    fit = fit_shared_frailty(simulate_causes(600), np.arange(1800) // 3)
    assert fit.converged.all()
    np.testing.assert_allclose(fit.estimates.reshape(-1, 3, 4).mean(axis=0), CAUSES, rtol=0.01)
    np.testing.assert_allclose(coverage(fit, np.tile(CAUSES, (600, 1))), 0.95, atol=0.02)


def test_shared_frailty_is_the_joint_maximum():
    data = simulate_causes(1)
    fit = fit_shared_frailty(data, np.zeros(3, dtype=int))

    def loss(scales):
        parameters = CAUSES * np.insert(scales[1:].reshape(3, 3), 2, scales[0], axis=1)
        return -poisson.logpmf(data.deaths, [EXPOSURE * surviving(*p) for p in parameters]).sum()

    joint = minimize(loss, np.ones(10), method="SLSQP", bounds=[(0.7, 1.3)] * 10, tol=1e-10)
    assert fit.log_likelihood.sum() == pytest.approx(-joint.fun, abs=1e-3)
    np.testing.assert_allclose(fit.estimates[:, 2], 0.2 * joint.x[0], rtol=1e-3)


@pytest.mark.parametrize(
    ("law", "gamma", "c"),
    [
        ("gompertz", 0, 0),
        ("makeham", 0, 0.005),
        ("makeham", 0, 0),
        ("gamma_gompertz", 0.15, 0),
        ("gamma_gompertz", 0, 0),
    ],
)
def test_likelihood_ratio_tests_keep_their_size_on_the_boundary(law, gamma, c):
    deaths, exposure = simulate(closed(0.008, 0.11, gamma, c), fits=2000)
    fits = laws.fit_nested_laws(laws.counts(hazards.closed, deaths, exposure, X))
    assert np.mean(laws.p_value(fits, law) < 0.05) == pytest.approx(0.05, abs=0.015)


def test_interval_of_b_holds_when_c_is_on_its_bound():
    data = laws.counts(hazards.closed, *simulate(closed(0.008, 0.13, 0.15, 0)), X)
    full = laws.fit_nested_laws(data)[laws.FULL_LAW]
    assert 0.4 < full.on_bound[:, 3].mean() < 0.6
    assert np.isnan(full.std_errors[full.on_bound]).all()
    error = np.abs(full.estimates[:, 1] - 0.13)
    assert np.mean(error < 1.96 * np.sqrt(full.covariance[:, 1, 1])) > 0.95


def test_deceleration_is_the_peak_of_the_aging_rate():
    estimates = np.array(
        [[0.01492, 0.122, 0.14, 0.0047], [0.015, 0.12, 0, 0.005], [0.015, 0.12, 0.14, 0]]
    )
    found = aging_rates.deceleration(estimates, np.zeros((3, 4, 4)), np.full(3, 40.0))
    np.testing.assert_allclose(found.peak, [11.772, np.nan, np.nan], atol=5e-4)
