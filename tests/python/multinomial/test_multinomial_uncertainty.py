"""The four kinds of uncertainty, and the diagnostics that judge them."""

import importlib.util
import logging

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import halfnorm, multivariate_normal, norm

from mortalis.errors import MortalisError
from mortalis.methods.forecasting.multinomial import chains, convergence, estimation, newton
from mortalis.methods.forecasting.multinomial.analysis import analyse
from mortalis.methods.forecasting.multinomial.parameters import summarise
from mortalis.udfs.functions.forecast import ForecastOptions
from multinomial.multinomial_inputs import problem

needs_numpyro = pytest.mark.skipif(
    importlib.util.find_spec("numpyro") is None, reason="needs the extra [bayes]"
)


def autoregression(rho, shape):
    return lfilter([1], [1, -rho], np.random.default_rng(0).standard_normal(shape))


@pytest.mark.parametrize("rho", [-0.3, 0, 0.8])
def test_effective_size_of_an_autoregression(rho):
    r_hat, bulk, _ = convergence.diagnose(autoregression(rho, (30, 4, 2000)))
    assert r_hat.max() < 1.015
    assert bulk.mean() == pytest.approx(8000 * (1 - rho) / (1 + rho), rel=0.06)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda chain: chain + 1,
        lambda chain: chain * 3,
        lambda chain: chain + np.linspace(-2, 2, 500),
        lambda chain: chain * 0,
    ],
    ids=["shifted", "wider", "drifting", "stuck"],
)
def test_r_hat_notices_one_bad_chain(spoil):
    draws = autoregression(0, (1, 4, 500))
    draws[0, 0] = spoil(draws[0, 0])
    assert convergence.diagnose(draws)[0] > 1.05


def moments(analysis):
    design = analysis.estimate.design
    log_odds = design.log_odds(*design.split(analysis.draws.theta))
    return log_odds.mean(axis=0), log_odds.std(axis=0)


@pytest.mark.parametrize(
    "method", ["bootstrap", "metropolis", pytest.param("nuts", marks=needs_numpyro)]
)
def test_methods_agree_with_the_hessian_on_m0(method, caplog):
    design, _, counts = problem("m0", members=1, at_risk=2e6)
    random = np.random.default_rng(0)
    hessian = analyse(design, counts, random, draws=20_000)
    with caplog.at_level(logging.INFO, "mortalis.progress"):
        other = analyse(design, counts, random, method, chain_count=3)
    (mean, spread), (other_mean, other_spread) = moments(hessian), moments(other)
    assert other.fault is None
    assert np.abs((other_mean - mean) / spread).max() < 0.4
    assert_allclose(other_spread, spread, rtol=0.15)
    assert_allclose(summarise(other).std_error, summarise(hessian).std_error, rtol=0.15)
    assert len(caplog.records) > 3


@pytest.mark.parametrize("method", ["bootstrap", "metropolis"])
def test_methods_agree_with_the_hessian_where_priors_and_members_count(method):
    design, _, counts = problem("m5", causes=1, ages=5, at_risk=2e4)
    random = np.random.default_rng(0)
    _, spread = moments(analyse(design, counts, random, draws=20_000))
    draws = {"bootstrap": 200, "metropolis": 1000}[method]
    ratios = moments(analyse(design, counts, random, method, draws=draws))[1] / spread
    assert ratios.mean() == pytest.approx(1, abs=0.08)
    assert_allclose(ratios, 1, atol=0.35)


def test_divergences_spoil_chains_that_have_mixed():
    design, _, counts = problem("m0", members=1)
    fit, random = estimation.maximum_likelihood(design, counts), np.random.default_rng(0)

    def stretches(divergences):
        while True:
            noise = random.standard_normal((4, chains.STRETCH, design.size))
            yield chains.Stretch(fit.theta + fit.root.colour(noise), 0.9, divergences)

    assert chains.run(fit, stretches(1), 8000, "").diagnostics.fault is None
    assert "100 of 4000 transitions" in chains.run(fit, stretches(5), 8000, "").diagnostics.fault


@needs_numpyro
def test_nuts_samples_the_stated_posterior():
    """Its energy is the density written out plainly, with a Jacobian by finite differences."""
    import jax

    from mortalis.methods.forecasting.multinomial.posterior import Posterior

    design, _, counts = problem("m5", causes=1, ages=3, years=6, at_risk=5000)
    mode = estimation.posterior_mode(design, counts)
    posterior, count = Posterior(mode), design.size
    evaluate = jax.jit(lambda at: (posterior.point(at)[:-1], posterior.energy(at)))

    def plain(position):
        point = [np.asarray(part, float) for part in evaluate(position)[0]]
        scales = [np.exp(part).ravel() for part in point[3:6]]
        return np.concatenate([mode.theta + design.join(*point[:3]), *scales, point[6]])

    def log_density(position):
        nudges = 0.02 * np.eye(posterior.size)
        total = np.linalg.slogdet([plain(position + h) - plain(position - h) for h in nudges])[1]
        theta, of_alpha, of_loading, of_index, rho = np.split(
            plain(position), count + np.r_[0, 2, 5, 8]
        )
        alpha, loadings, indices = design.split(theta)
        objective = newton.Objective(design, counts, mode.objective.scales, mode.objective.anchor)
        moves = np.hstack(design.split(theta - objective.anchor)[1:])
        total += counts.log_likelihood(design.log_odds(alpha, loadings, indices))
        total += norm.logpdf(objective.constraints @ moves[..., None]).sum()
        total += (
            halfnorm.logpdf(of_alpha, scale=10).sum()
            + halfnorm.logpdf([of_loading, of_index]).sum()
        )
        total += norm.logpdf(alpha[:, 0], scale=of_alpha[:, None]).sum()
        for at, term in enumerate(design.component_terms):
            spread = of_loading[at] ** 2 * np.eye(3) + 1e4
            total += multivariate_normal.logpdf(loadings[at], cov=spread)
            undo = np.linalg.inv(np.eye(5) - rho[at] * term.has_memory * np.eye(5, k=-1))
            spread = of_index[at] ** 2 * undo @ undo.T + 100 * term.has_drift
            total += multivariate_normal.logpdf(np.diff(indices[at]), cov=spread)
        return total

    positions = np.random.default_rng(0).standard_normal((4, posterior.size))
    sums = [log_density(at) + float(evaluate(at)[1]) for at in positions]
    assert np.ptp(sums) < 0.05


def test_nuts_without_the_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    ForecastOptions(models=["lee_carter"], multinomial_uncertainty="nuts")
    with pytest.raises(MortalisError, match=r'pip install "\.\[bayes\]"'):
        ForecastOptions(models=["multinomial_m0"], multinomial_uncertainty="nuts")
