"""Inputs for the multinomial tests: small simulated problems, and Denmark and Sweden."""

import functools

import numpy as np
import pandas as pd

from forecasts.forecast_inputs import added
from mortalis.methods.forecasting.inputs.surface import Key
from mortalis.methods.forecasting.multinomial.bootstrap import simulate
from mortalis.methods.forecasting.multinomial.design import MODELS, Design
from mortalis.methods.forecasting.multinomial.likelihood import Counts


def problem(model, members=2, causes=2, ages=4, years=8, at_risk=2e5, seed=0):
    """A design, its true parameters, and deaths simulated from them."""
    random = np.random.default_rng(seed)
    design = Design(MODELS[model], members, causes, ages, years)
    alpha = np.linspace(-6, -2.5, ages) + random.normal(0, 0.3, (members, causes, ages))
    loadings = random.normal(1, 0.4, (design.components, ages))
    indices = random.normal(-0.04, 0.06, (design.components, years)).cumsum(axis=1)
    truth = design.join(alpha, loadings, indices - indices.mean(axis=1, keepdims=True))
    return design, truth, drawn(design, truth, np.full((members, 1, ages, years), at_risk), random)


def drawn(design, theta, at_risk, random):
    in_use = np.ones((design.members, design.causes, 1, design.years), dtype=bool)
    empty = Counts(np.zeros(0), at_risk, in_use, np.arange(2000, 2000 + design.years))
    return simulate(empty, empty.probabilities(design.log_odds(*design.split(theta))), random)


def with_totals(causes):
    """Frames by cause, and their sums as all causes."""
    wholes = {key.all_causes for key in causes}
    return causes | {
        whole: added([frame for key, frame in causes.items() if key.all_causes == whole], "deaths")
        for whole in wholes
    }


@functools.cache
def nordic(reference, sex="female"):
    table = pd.read_csv(reference / "reference/multinomial/denmark_sweden_six_causes.csv")
    table["age_width"] = table.age.map(lambda age: {1: 4, 85: np.nan}.get(age, 5))
    groups = table[table.sex == sex].sort_values(["age", "year"]).groupby(["population", "cause"])
    return with_totals(
        {
            Key(population, sex, "all", "six", cause): frame.reset_index(drop=True)
            for (population, cause), frame in groups
        }
    )
