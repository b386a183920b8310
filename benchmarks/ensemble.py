"""The ensemble and its backtest, and the functional models beside the R package demography."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.harness import PEERS, Peer, Result, calibrated, timed
from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import Settings
from mortalis.methods.forecasting.summaries.result import Forecast

WOMEN, MEN = Key("FRA", "female"), Key("FRA", "male")
HOLDOUT = Settings(last_year=1986, horizon=20)


def run() -> Iterator[Result]:
    women = {WOMEN: _france(110)[WOMEN]}
    yield Result(
        "ensemble, one series, 1,000 paths of 30 years",
        timed(lambda: [forecast.paths for forecast in _forecasts("ensemble", women, Settings())]),
    )
    yield Result("Default backtest, one series, three models", timed(lambda: _backtest(women), 3))

    series = _france(95)
    smoothing = calibrated("demography", "smooth.demogdata, FRA female 1950-1986").seconds
    for model, keys, task in (
        ("hyndman_ullah", [WOMEN], "fdm + ARIMA forecast on smoothed rates, FRA female"),
        ("product_ratio", [WOMEN, MEN], "coherentfdm + forecast on smoothed rates, FRA"),
    ):
        peer = calibrated("demography", task)
        peer = replace(peer, seconds=peer.seconds + len(keys) * smoothing)
        yield _functional(model, {key: series[key] for key in keys}, peer)


def _functional(model: str, series: dict[Key, Counts], peer: Peer) -> Result:
    """Smoothers differ, so the check is of accuracy: within a third of the peer's error."""
    expected = pd.read_csv(PEERS / "04_fdm/expected_holdout.csv").query("population == 'FRA'")
    _, trial = next(backtest.trials(model, series, 1986, HOLDOUT))
    assert isinstance(trial, backtest.Trial)
    error = backtest.rate_scores(trial).mean_absolute_error[0].mean()
    np.testing.assert_array_less(
        error, 4 / 3 * expected.query("sex == 'female'").mae_log_rate.max()
    )
    seconds = timed(lambda: _forecasts(model, series, HOLDOUT))
    return Result(f"{model}, smoothing, fit and central forecast", seconds, peer)


def _backtest(series: dict[Key, Counts]) -> None:
    for model in ("ensemble", "lee_carter", "random_walk"):
        for origin in (1986, 1996):
            for _, trial in backtest.trials(model, series, origin, Settings(horizon=10, paths=300)):
                assert isinstance(trial, backtest.Trial)
                backtest.scores(trial)


def _forecasts(model: str, series: dict[Key, Counts], settings: Settings) -> list[Forecast]:
    outcomes = [outcome for _, outcome in pipeline.forecast(model, series, settings)]
    forecasts = [outcome for outcome in outcomes if isinstance(outcome, Forecast)]
    assert len(forecasts) == len(series)
    return forecasts


def _france(open_age: int) -> dict[Key, Counts]:
    table = pd.read_csv(PEERS / "data/deaths_exposures.csv").query("population == 'FRA'")
    table = table.assign(age=table.age.clip(upper=open_age)).groupby(["sex", "year", "age"]).sum()
    table = table.reset_index().assign(age_width=lambda t: np.where(t.age == open_age, np.nan, 1))
    return {
        Key("FRA", str(sex)): Counts(
            *(rows[name].to_numpy(float) for name in Counts.__annotations__)
        )
        for sex, rows in table.groupby("sex")
    }
