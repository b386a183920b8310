"""Time series against R's forecast and urca, statsmodels, and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa import stattools

from forecasts.forecast_inputs import peers
from mortalis.methods.forecasting.time_series import arima, index_trends, unit_roots


@pytest.fixture(params=["FRA_male", "FRA_female", "JPN_female", "JPN_male", "ENW_male", "SWE_male"])
def case(request, reference):
    def table(name):
        rows = peers(reference, f"10_arima/{name}")
        return rows[rows.series == request.param]

    return table("input").kt.to_numpy(), table("input").year.to_numpy(), table


def test_unit_root_statistics_reproduce_urca(case):
    index, years, table = case
    for row in table("expected_unit_root").itertuples():
        series = np.diff(index, row.differences)
        terms = {"none": "n", "drift": "c", "trend": "ct"}[row.deterministic]
        found = arima.adf(series, row.lags, terms) if row.test == "adf" else arima.kpss(series)
        assert found[0] == pytest.approx(row.statistic, abs=1e-8)
    assert arima.differences_needed(index, years, "kpss") == table("expected_models").d.iloc[0]


@pytest.mark.filterwarnings("ignore")  # of p-values beyond the table, and of its own future
@pytest.mark.parametrize("terms", ["n", "c", "ct"])
def test_unit_root_tests_agree_with_statsmodels(terms):
    random = np.random.default_rng(1)
    for count, most_lags in ((14, 3), (40, 10), (150, 14)):
        steps = np.convolve(random.normal(-0.2, 1, count + 2), [1, 0.8, 0.5], "valid")
        for values in (steps, steps.cumsum(), steps.cumsum().cumsum()):
            t, p, lags, *_ = stattools.adfuller(values, most_lags, terms, autolag="BIC")
            assert_allclose(unit_roots.adf_with_lags(values, terms=terms), (lags, t, p), atol=1e-8)
            expected = stattools.kpss(values, nlags=int(3 * count**0.5 / 13))[:2]
            assert_allclose(unit_roots.kpss(values), expected)


def test_likelihoods_reach_those_of_forecast(case):
    index, years, table = case
    for row in table("expected_grid").dropna().itertuples():
        assert arima.fit(index, years, (row.p, row.d, row.q)).log_likelihood >= row.loglik - 0.01


def test_models_and_forecasts_reproduce_auto_arima(case):
    index, years, table = case
    for row in table("expected_models").itertuples():
        model = arima.fit(index, years, (row.p, row.d, row.q), row.drift)
        expected = table("expected_forecast").query(f"search == {row.search!r}")
        trend = model.trend(expected.year.to_numpy())
        assert model.log_likelihood >= row.loglik - 0.01
        if row.search != "rw_drift":
            chosen = arima.select(index, years, row.d, max(row.p + row.q, 2))
            assert chosen.bic <= row.bic + 0.02
        if model.log_likelihood > row.loglik + 0.1:
            continue  # R stops at a lower peak for Japanese women's ARIMA(0,2,2)
        for term in table("expected_coefficients").query(f"search == {row.search!r}").itertuples():
            assert trend.parameters[term.term][0] == pytest.approx(term.estimate, abs=0.01)
        upper = trend.mean + 1.959964 * np.linalg.norm(trend.innovations, axis=1)
        width = expected.hi95 - expected.lo95
        assert (np.abs(trend.mean - expected["mean"]) < width / 100).all()
        assert (np.abs(upper - expected.hi95) < width / 100).all()


@pytest.mark.filterwarnings("ignore")
def test_arima_takes_gaps_as_a_state_space_filter_does():
    from statsmodels.tsa.arima.model import ARIMA

    values = np.cumsum(np.convolve(np.random.default_rng(3).normal(-1, 1, 61), [1, 0.6], "valid"))
    years = np.delete(np.arange(60), [7, 8, 30, 57])
    ours = arima.fit(values[years], years, (0, 1, 1))
    gapped = np.where(np.isin(np.arange(60), years), values, np.nan)
    theirs = ARIMA(gapped, order=(0, 1, 1), trend="t").fit()
    assert_allclose([ours.constant, *ours.ma], theirs.params[:2], atol=1e-3)
    assert_allclose(ours.trend(np.arange(60, 70)).mean, theirs.forecast(10), atol=1e-2)


@pytest.mark.parametrize(
    ("ar", "ma"), [([0.9], []), ([], [0.5, -0.2]), ([0.5, -0.3], [0.4, 0.1, 0.2])]
)
def test_autocovariances_are_those_of_statsmodels(ar, ma):
    from statsmodels.tsa.arima_process import arma_acovf

    expected = arma_acovf(np.append(1, np.negative(ar)), np.append(1, ma), 20)
    assert_allclose(arima.autocovariances(np.array(ar), np.array(ma), 20), expected, atol=1e-12)


def test_a_random_walk_with_gaps_is_arima_010():
    years, future = np.array([0, 5, 10, 11, 12, 20, 25]), np.arange(28, 33)
    index = np.random.default_rng(0).normal(size=7) - years
    walk = index_trends.random_walk(index, years, future)
    general = arima.fit(index, years, (0, 1, 0)).trend(future)
    assert_allclose(walk.mean, general.mean)
    assert_allclose(walk.spread, general.spread)


def test_an_autoregression_settles_at_its_stationary_variance():
    index, future = np.random.default_rng(1).normal(size=50), np.arange(50, 250)
    trend = index_trends.autoregression(index, np.arange(50), future, phi=0.8)
    assert trend.mean[-1] == pytest.approx(0, abs=1e-12)
    assert trend.spread[-1] == pytest.approx(trend.parameters["sigma"][0] / 0.6)


def test_a_damped_trend_continues_a_line_ever_more_slowly():
    years = np.arange(40)
    index = -years + np.random.default_rng(2).normal(0, 0.05, 40)
    steps = np.diff(index_trends.damped_trend(index, years, np.arange(40, 70)).mean)
    assert steps[0] == pytest.approx(-1, abs=0.15)
    assert (np.diff(steps) > 0).all()
