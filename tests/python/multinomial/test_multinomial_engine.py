"""The likelihood, its derivatives and its maximum, against independent computations."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multinomial

from mortalis.methods.forecasting.multinomial import estimation, newton, priors
from mortalis.methods.forecasting.multinomial.analysis import analyse
from mortalis.methods.forecasting.multinomial.curvature import Curvature
from mortalis.methods.forecasting.multinomial.design import MODELS, Design
from mortalis.methods.forecasting.multinomial.parameters import summarise
from multinomial.multinomial_inputs import drawn, problem


@pytest.mark.parametrize(
    ("model", "size", "free"),
    [
        ("m0", 888, 864),
        ("m1", 1056, 1026),
        ("m2", 1000, 972),
        ("m4", 1280, 1242),
        ("m5", 1224, 1188),
    ],
)
def test_parameters_are_counted_as_in_cernins_table_4_3(model, size, free):
    design = Design(MODELS[model], members=2, causes=6, ages=18, years=38)
    assert (design.size, design.free_parameters) == (size, free)


def test_log_likelihood_and_deviance_are_scipys():
    design, truth, counts = problem("m4", at_risk=5000)
    log_odds = design.log_odds(*design.split(truth))
    outcomes = np.moveaxis(np.concatenate([counts.deaths, counts.survivors], axis=1), 1, -1)
    odds = np.moveaxis(np.exp(np.concatenate([log_odds, 0 * log_odds[:, :1]], axis=1)), 1, -1)
    fitted = multinomial.logpmf(outcomes, 5000, odds / odds.sum(axis=-1, keepdims=True)).sum()
    saturated = multinomial.logpmf(outcomes, 5000, outcomes / 5000).sum()
    assert counts.log_likelihood(log_odds) == pytest.approx(fitted)
    assert counts.deviance(log_odds) == pytest.approx(2 * (saturated - fitted))


def test_squared_residuals_of_one_cause_sum_to_the_deviance():
    design, truth, counts = problem("m0", causes=1)
    log_odds = design.log_odds(*design.split(truth))
    assert np.sum(counts.residuals(log_odds) ** 2) == pytest.approx(counts.deviance(log_odds))


@pytest.mark.parametrize("model", MODELS)
def test_structured_newton_step_is_that_of_finite_differences(model):
    design, theta, counts = problem(model, members=3, ages=3, years=5, at_risk=3000)
    counts.in_use[0, 1, 0, 0] = False
    counts = replace(counts, deaths=counts.deaths * counts.in_use, years=np.array([1, 2, 3, 6, 7]))
    scales = replace(priors.Scales.constant(design, 9.0, 0.5, 0.1), rho=0.4 * design.has_memory)
    objective = newton.Objective(design, counts, scales, theta + 0.001)
    nudges = 1e-5 * np.eye(design.size)
    slope = [(objective.value(theta + h) - objective.value(theta - h)) / 2e-5 for h in nudges]
    hessian = [
        (objective.gradient(theta + h) - objective.gradient(theta - h)) / 2e-5 for h in nudges
    ]
    gradient, damping = objective.gradient(theta), np.full(design.size, 50.0)
    inverse = np.linalg.inv(hessian + np.diag(damping))

    curvature = Curvature(design, objective.hessians(theta)[0], damping)
    root = curvature.root()
    columns = root.colour(np.eye(design.size))
    assert_allclose(gradient, slope, atol=1e-3)
    assert_allclose(curvature.solve(gradient), inverse @ gradient, atol=1e-6)
    assert_allclose(columns.T @ columns, inverse, atol=1e-8)
    assert_allclose(root.whiten_gradient(gradient), columns @ gradient)
    assert_allclose(root.covariances()[-1], inverse[-8:, -8:], atol=1e-8)


def test_normalising_changes_no_log_odds():
    design, truth, counts = problem("m1")
    theta = truth + np.random.default_rng(1).normal(size=design.size)
    after = newton.normalised(design, counts, theta)
    assert_allclose(design.log_odds(*design.split(after)), design.log_odds(*design.split(theta)))


@pytest.mark.parametrize("model", MODELS)
def test_deviance_of_a_true_model_is_chi_squared(model):
    design, truth, counts = problem(model, causes=3, ages=8, years=15)
    fit = estimation.maximum_likelihood(design, counts)
    freedom = counts.deaths.size - design.free_parameters
    assert fit.is_converged
    assert fit.deviance < counts.deviance(design.log_odds(*design.split(truth)))
    assert abs(fit.deviance - freedom) < 4 * np.sqrt(2 * freedom)


def test_empirical_bayes_finds_the_scales_that_the_data_were_drawn_with():
    design, _, counts = problem("m0", members=4, causes=3, ages=12, years=40, at_risk=2e4)
    scales = estimation.posterior_mode(design, counts).objective.scales
    assert np.median(scales.index / 0.06) == pytest.approx(1, abs=0.2)
    assert np.median(scales.loading / 0.4) == pytest.approx(1, abs=0.25)
    assert np.mean(scales.rho) == pytest.approx(0, abs=0.2)


@pytest.fixture(scope="module")
def england(reference):
    """Černín's M0 for English and Welsh women, and a refit of deaths simulated from it."""
    table = pd.read_csv(reference / "reference/published/mlg_lc_england_wales_females.csv")
    design = Design(MODELS["m0"], members=1, causes=6, ages=18, years=38)

    def vector(column):
        alpha, beta, kappa = (
            table[table.parameter == name][column].to_numpy().reshape(6, -1)
            for name in ("alpha", "beta", "kappa")
        )
        return design.join(alpha[None], beta, kappa)

    path = reference / "data/hmd/GBRTENW_2022-05-27/Exposures_1x1.txt.gz"
    exposures = pd.read_csv(path, sep=r"\s+", skiprows=2).query("1967 <= Year <= 2005")
    by_age = np.add.reduceat(exposures.Female.to_numpy().reshape(39, -1).T, np.r_[1, 5:90:5])
    # The published odds equal the death rates, so the thesis's fit took these to be survivors.
    survivors = (by_age[:, 1:] + by_age[:, :-1]) / 2
    odds = np.exp(design.log_odds(*design.split(vector("estimate"))))
    at_risk = survivors * (1 + odds.sum(axis=1, keepdims=True))
    random = np.random.default_rng(0)
    analysis = analyse(design, drawn(design, vector("estimate"), at_risk, random), random)
    return analysis, summarise(analysis), vector


def test_published_parameters_are_recovered_within_their_errors(england):
    analysis, found, published = england
    errors = (found.estimate - published("estimate")) / found.std_error
    assert not analysis.has_priors
    assert np.std(errors) == pytest.approx(1, abs=0.2)
    assert np.abs(errors).max() < 4.5


def test_standard_errors_are_those_of_cernins_bootstrap(england):
    """Infectious diseases' loadings sum to nearly zero, so its bootstrap errors have no limit."""
    analysis, found, published = england
    alpha, *others = analysis.estimate.design.split(found.std_error / published("se_bootstrap"))
    ratios = np.append(alpha, np.delete(np.hstack(others), 1, axis=0))
    assert np.median(ratios) == pytest.approx(1, abs=0.03)
    assert np.quantile(np.abs(ratios - 1), 0.9) < 0.15


def test_cernins_likelihood_errors_hold_all_other_blocks_fixed(england):
    analysis, _, published = england
    estimate = analysis.estimate
    information = estimate.objective.hessians(estimate.theta)[1]
    ratios = estimate.design.split(information**-0.5 / published("se_ml"))[0]
    assert_allclose(ratios, 1, atol=0.06)


def test_straight_trends_do_not_run_away_while_they_cancel():
    random, design = np.random.default_rng(0), Design(MODELS["m2"], 1, 8, 6, 10)
    alpha = np.linspace(-8, -5, 6) + random.normal(0, 0.3, (1, 8, 6))
    loadings = random.normal(1, 0.5, (design.components, 6))
    indices = random.normal(-0.02, 0.01, (design.components, 1)) * np.arange(-4.5, 5)
    truth = design.join(alpha, loadings, indices)
    counts = drawn(design, truth, np.full((1, 1, 6, 10), 2e6), random)
    mode = estimation.posterior_mode(design, counts)
    assert np.abs(design.split(mode.theta)[2]).max() < 2  # with free drifts, about 2,000
    assert mode.deviance < counts.deviance(design.log_odds(*design.split(truth)))
