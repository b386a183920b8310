"""The multinomial models on Denmark and Sweden: fitted to 1968-2005, and scored on 2006-2014."""

import functools
import time
from collections.abc import Iterable

import numpy as np
import pandas as pd

import mortalis
from benchmarks.harness import REFERENCE, Result, timed
from mortalis.methods.forecasting.multinomial.design import MODELS, Design
from mortalis.methods.forecasting.multinomial.estimation import maximum_likelihood
from mortalis.methods.forecasting.multinomial.likelihood import Counts
from mortalis.methods.forecasting.multinomial.panel import initial_exposure

BEST_KNOWN = {"m0": 16517.92, "m2": 12790.46, "m1": 11443.90, "m5": 10182.85, "m4": 9742.74}
CELL = ["population", "cause", "age", "year"]


@functools.cache
def table(sex: str) -> pd.DataFrame:
    data = pd.read_csv(REFERENCE / "reference/multinomial/denmark_sweden_six_causes.csv")
    return data[data.sex == sex].sort_values(CELL).assign(cause_scheme="six")


def women(model: str) -> tuple[Design, Counts]:
    """The thesis's problem: 2 populations, 6 causes, 18 age groups and 38 years."""
    data = table("female").query("year <= 2005")
    deaths, exposure = (
        data[name].to_numpy(float).reshape(2, 6, 18, 39) for name in ("deaths", "exposure")
    )
    years = np.arange(1967, 2006)
    at_risk = initial_exposure(exposure[:, :1], years)
    counts = Counts(
        deaths[..., 1:].copy(), at_risk[..., 1:], np.ones((2, 6, 1, 38), bool), years[1:]
    )
    return Design(MODELS[model], *counts.deaths.shape), counts


def scores(model: str, sex: str, intervals: str) -> str:
    """Coverage, and the interval score of log rates, in which no deaths count as half of one."""
    forecast = mortalis.forecast_rates(
        table(sex),
        models=[f"multinomial_{model}"],
        first_year=1968,
        last_year=2005,
        horizon=9,
        coherent_over="population",
        intervals=intervals,
    )
    cells = table(sex).merge(forecast.drop(columns="exposure"), on=CELL)
    seen = np.log(cells.deaths.clip(lower=0.5) / cells.exposure)
    lower, upper = np.log(cells.lower_95), np.log(cells.upper_95)
    misses = (lower - seen).clip(lower=0) + (seen - upper).clip(lower=0)
    within_80 = seen.between(np.log(cells.lower_80), np.log(cells.upper_80)).mean()
    score = np.mean(upper - lower + 40 * misses)
    within_95 = np.mean(misses == 0)
    return f"{intervals}: 95% hold {within_95:.1%}, 80% hold {within_80:.1%}, score {score:.2f}"


def run() -> Iterable[Result]:
    for model, best_known in BEST_KNOWN.items():
        fit = functools.partial(maximum_likelihood, *women(model))
        deviance = fit().deviance
        assert deviance < best_known + 0.01, f"{model} has the deviance {deviance}"
        note = f"deviance {deviance:.2f}; the best known was {best_known:.2f}"
        yield Result(f"Multinomial {model.upper()}, maximum likelihood", timed(fit, 1), note=note)
    for model in BEST_KNOWN:
        for sex in ("female", "male"):
            started = time.process_time()
            default = scores(model, sex, "observed")
            seconds = time.process_time() - started
            note = f"{default}; {scores(model, sex, 'classic')}"
            yield Result(
                f"Multinomial {model.upper()}, fit and forecast, {sex}", seconds, note=note
            )
