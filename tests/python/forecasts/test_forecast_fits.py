"""Lee-Carter and the Poisson family, against their defining equations and statsmodels' GLM."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from forecasts.forecast_inputs import estimates, run_one, simulated

AGES, YEARS = np.arange(60, 75), np.arange(2000, 2012)
FRAME = simulated(ages=AGES, years=YEARS, size=1e6).assign(age_width=1)
DEATHS, EXPOSURE = (
    FRAME[name].to_numpy().reshape(len(AGES), -1) for name in ("deaths", "exposure")
)
AGE, YEAR = FRAME.age.to_numpy(), FRAME.year.to_numpy()


def fitted(model, **options):
    return run_one(model, FRAME, options, horizon=5, paths=4, intervals="classic")


def dummies(values):
    return (values[:, None] == np.unique(values)).astype(float)


def test_lee_carter_is_the_leading_eigenvector_carried_on_at_its_mean_change():
    logs = np.log(DEATHS / EXPOSURE)
    centred = logs - logs.mean(axis=1, keepdims=True)
    direction = np.linalg.eigh(centred @ centred.T)[1][:, -1]
    bx, kt = direction / direction.sum(), direction @ centred * direction.sum()
    result = fitted("lee_carter", adjustment="none")
    assert_allclose(estimates(result)["bx"], bx)
    assert_allclose(estimates(result)["kt"], kt)
    later = kt[-1] + 5 * np.diff(kt).mean()
    assert_allclose(np.log(result.schedule.rates[:, -1]), logs.mean(axis=1) + bx * later)


def test_lee_carters_refit_gives_back_each_years_deaths():
    found = estimates(fitted("lee_carter"))
    rates = np.exp(found["ax"][:, None] + np.outer(found["bx"], found["kt"]))
    assert_allclose((rates * EXPOSURE).sum(axis=0), DEATHS.sum(axis=0))


@pytest.mark.parametrize("link", ["log", "logit"])
@pytest.mark.parametrize(
    ("model", "columns"),
    [
        ("apc", [dummies(AGE), dummies(YEAR), dummies(YEAR - AGE)]),
        ("cbd", [dummies(YEAR), dummies(YEAR) * (AGE - 67)[:, None]]),
    ],
)
def test_a_linear_member_of_the_poisson_family_is_statsmodels_glm(model, columns, link):
    deaths, exposure, design = DEATHS.ravel(), EXPOSURE.ravel(), np.hstack(columns)
    basis = np.linalg.svd(design, full_matrices=False)[0][:, : np.linalg.matrix_rank(design)]
    if link == "log":
        peer = sm.GLM(deaths, basis, sm.families.Poisson(), exposure=exposure).fit()
        rates = peer.fittedvalues / exposure
    else:  # those alive at the start of the year either die or survive
        outcomes = np.column_stack([deaths, exposure - deaths / 2])
        peer = sm.GLM(outcomes, basis, sm.families.Binomial()).fit()
        rates = peer.fittedvalues / (1 - peer.fittedvalues / 2)
    projection = fitted(model, link=link, clip=0).schedule.projection
    assert_allclose(projection.fitted.ravel(), rates, rtol=1e-6)
    assert projection.statistics.deviance == pytest.approx(peer.deviance, rel=1e-6)
    assert projection.statistics.parameters == basis.shape[1]


def test_poisson_lee_carter_solves_its_likelihood_equations():
    found = estimates(fitted("poisson_lee_carter"))
    left = DEATHS - EXPOSURE * np.exp(found["ax"][:, None] + np.outer(found["bx"], found["kt"]))
    for score in (left.sum(axis=1), left @ found["kt"], found["bx"] @ left):
        assert_allclose(score, 0, atol=0.01)
