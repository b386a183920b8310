"""Hyndman-Ullah and product-ratio."""

import numpy as np
import pandas as pd
import pytest

from backtests.countries import AGES, MEN, WOMEN, forecasts, raised, real, simulated, true_rates
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.fitting import functional
from mortalis.methods.forecasting.inputs.surface import tabulate
from mortalis.methods.forecasting.interface import Settings

YEARS = range(1970, 2021)


@pytest.mark.parametrize(
    ("model", "method"), [("hyndman_ullah", "fdm_arima"), ("product_ratio", "coherent")]
)
def test_it_is_as_accurate_as_the_r_package_demography(reference, model, method):
    peers = reference / "reference/peers"
    expected = pd.read_csv(peers / "04_fdm/expected_holdout.csv").query("method == @method")
    series = real(peers / "data/deaths_exposures.csv", 95)
    settings = Settings(
        horizon=20, paths=2, infant_rule="coale_demeny", within_interval="demography"
    )
    errors = [
        [np.average(s.mean_absolute_error[0], weights=s.cells[0]) for s in backtest.scores(trial)]
        for population, origin in expected.groupby("population").fit_last.max().items()
        for _, trial in backtest.trials(model, series[population], origin, settings)
    ]
    assert len(errors) == len(expected)
    assert (np.mean(errors, axis=0) <= expected[["mae_log_rate", "mae_e0"]].mean()).all()


def test_smoothing_takes_zeros_and_removes_most_noise():
    ages = np.arange(91)
    surface = tabulate(MEN, simulated(YEARS, 5e3, ages=ages))
    truth = np.log(true_rates(YEARS, ages=ages)).T
    assert (surface.deaths == 0).any()
    error = np.abs(functional.smoothed(surface) - truth).mean()
    assert error < 0.5 * np.abs(surface.log_rates - truth).mean()


@pytest.mark.parametrize("model", ["hyndman_ullah", "product_ratio"])
def test_the_robust_fit_ignores_a_war_and_a_pandemic(model):
    war = np.where((np.array(YEARS)[:, None] == 1990) & (AGES // 10 == 2), 4, 1)
    counts = simulated(YEARS, level=war * raised(YEARS, {2020: 1.25}) ** (AGES >= 60))

    def fitted(robust):
        options = {model: {"robust": robust}}
        return forecasts({MEN: counts}, model, horizon=5, options=options)[MEN].schedule

    plain, robust = fitted(False), fitted(True)
    truth = true_rates(robust.years).T
    assert {1990, 2020} <= set(YEARS) - set(robust.projection.surface.years)
    assert len(robust.projection.surface.years) >= len(YEARS) - 4
    assert np.abs(np.log(robust.rates / truth))[-5:].max() < 0.04
    assert np.abs(np.log(plain.rates / truth))[-5:].mean() > 0.05


def test_the_ratio_of_diverging_sexes_stays_within_its_past_range():
    series = {WOMEN: simulated(YEARS, slope=-0.03), MEN: simulated(YEARS, slope=-0.01, level=2)}
    found = forecasts(series, "product_ratio", horizon=100)
    ratio = found[MEN].schedule.rates / found[WOMEN].schedule.rates
    assert ratio[10:].min() > 2 and ratio[10:-1].max() < 1.1 * 2 * np.exp(0.02 * 20)
