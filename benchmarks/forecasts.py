"""Forecasting models beside demography, StMoMo, forecast and pystmomo: fits, on data in memory."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import PEERS, Peer, Result, calibrated, in_r, timed
from mortalis.methods.arrays import Flags
from mortalis.methods.forecasting.fitting import svd
from mortalis.methods.forecasting.fitting.age_period_cohort import (
    Fit,
    Likelihood,
    Structure,
    maximise,
)
from mortalis.methods.forecasting.inputs.surface import Counts, Key, Surface, tabulate
from mortalis.methods.forecasting.time_series import arima

STMOMO = {
    "lc": ("Poisson Lee-Carter", Structure(True, ("free",))),
    "apc": ("Age-period-cohort", Structure(True, ("level",), 2)),
    "cbd_log": ("Cairns-Blake-Dowd", Structure(False, ("level", "slope"))),
    "m7_log": ("M7", Structure(False, ("level", "slope", "curvature"), 3)),
    "plat": ("Plat", Structure(True, ("level", "falling_slope"), 3)),
    "rh_approx": ("Renshaw-Haberman", Structure(True, ("free",), 2)),
}


def run() -> Iterator[Result]:
    data = pd.read_csv(PEERS / "data/deaths_exposures.csv").query("sex == 'male'")
    yield from _by_svd(_surface(data, "FRA").on_ages(np.arange(101)))
    england = _surface(data, "ENW")
    yield from _by_likelihood("ENW_male_0_100", england, 0, ["lc"])
    yield from _by_likelihood("ENW_male_55_89", england.between(np.arange(55, 91)), 3, list(STMOMO))
    yield _arima()


def _surface(data: pd.DataFrame, population: str) -> Surface:
    rows = data[data.population == population].assign(age_width=1)
    columns = {name: rows[name].to_numpy(float) for name in Counts.__annotations__}
    return tabulate(Key(population, "male"), Counts(**columns))


def _by_svd(france: Surface) -> Iterator[Result]:
    def adjusted(adjustment: svd.Adjustment) -> svd.LeeCarter:
        return svd.fit(replace(france), adjustment)  # a copy, so that nothing is cached

    def best_period() -> svd.LeeCarter:
        first = france.years[np.argmin(svd.linearity_ratios(france))]
        return svd.fit(france.in_years(france.years >= first), "deviance")

    expected = pd.read_csv(PEERS / "02_lee_carter/expected_kt.csv").query("slice == 'FRA_male'")
    for name, method, work in [
        ("Lee-Carter", "dt", partial(adjusted, "deaths")),
        ("Lee-Miller", "e0", partial(adjusted, "life_expectancy")),
        ("Booth-Maindonald-Smith", "bms", best_period),
    ]:
        np.testing.assert_allclose(work().kt, expected.kt[expected.method == method], atol=2e-4)
        task = "bms, FRA_male" if method == "bms" else f"lca {method}, FRA_male"
        yield Result(f"{name}, 101 ages, 57 years", timed(work), calibrated("demography", task))

    with contextlib.suppress(ImportError):
        from leecarter.leecarter import lee_carter as their_fit

        rates = (france.deaths / france.exposure).T
        theirs, ours = partial(their_fit, rates, *rates.shape), partial(adjusted, "none")
        np.testing.assert_allclose(theirs()[2], ours().kt, atol=1e-9)
        peer = Peer("leecarter", timed(theirs))
        yield Result("Lee-Carter's SVD alone, 101 ages, 57 years", timed(ours), peer)


def _by_likelihood(name: str, surface: Surface, clip: int, models: list[str]) -> Iterator[Result]:
    born = surface.years - surface.ages[:, None]
    is_used = (born >= born.min() + clip) & (born <= born.max() - clip)
    data = surface.deaths, surface.exposure
    expected = pd.read_csv(PEERS / "03_gapc/expected_summary.csv", index_col=["slice", "model"])

    def fit(model: str) -> Fit:
        return maximise(Likelihood(STMOMO[model][1], surface.ages, surface.years, *data, is_used))

    for model in models:
        deviance = expected.deviance_exact[name, model]
        np.testing.assert_array_less(
            [deviance - 0.1, fit(model).deviance], [fit(model).deviance, deviance + 0.01]
        )
        task = f"{STMOMO[model][0]}, {len(surface.ages)} ages, {len(surface.years)} years"
        seconds = timed(partial(fit, model))
        yield Result(task, seconds, calibrated("StMoMo", f"{model}, {name}"))
        if model != "lc":
            continue
        for peer, theirs in _poisson_peers(surface, is_used):
            np.testing.assert_allclose(theirs, deviance, rtol=1e-5)
            yield Result(task, seconds, peer)


def _poisson_peers(surface: Surface, is_used: Flags) -> Iterator[tuple[Peer, float]]:
    """Each installed peer's time for a Poisson Lee-Carter, with its deviance."""
    data = surface.deaths, surface.exposure
    with contextlib.suppress(ImportError):
        import pystmomo

        theirs = partial(pystmomo.lc().fit, *data, surface.ages, surface.years, wxt=1.0 * is_used)
        yield Peer("pystmomo", timed(theirs)), theirs().deviance
    age, year = np.nonzero(is_used)
    cells = pd.DataFrame({"x": age, "t": year, "d": data[0][is_used], "e": data[1][is_used]})
    model = "d ~ Mult(factor(x), factor(t)), eliminate = factor(x), offset = log(e)"
    fit = f"gnm({model}, family = poisson, data = data, verbose = FALSE)"
    if ran := in_r("gnm", cells, fit, "deviance(fit)"):
        yield ran


def _arima() -> Result:
    rows = pd.read_csv(PEERS / "10_arima/input.csv").query("series == 'FRA_male'")
    index, years = rows.kt.to_numpy(), rows.year.to_numpy()

    def choose() -> arima.Arima:
        return arima.select(index, years, arima.differences_needed(index, years, "kpss"))

    np.testing.assert_equal(choose().order, (1, 1, 0))
    peer = calibrated("forecast", "auto.arima stepwise, FRA_male")
    if ran := in_r("forecast", rows, "auto.arima(data$kt, ic = 'bic')", "fit$loglik"):
        peer, log_likelihood = ran
        np.testing.assert_allclose(choose().log_likelihood, log_likelihood, atol=0.01)
    return Result("ARIMA chosen by BIC, 57 years", timed(choose), peer)
