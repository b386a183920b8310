"""Simulated deaths by cause, most of the causes rare and many of them unknown among the young."""

import numpy as np

from forecasts.forecast_inputs import as_counts
from mortalis.methods.forecasting.inputs.surface import Key
from trust.simulation import FIVE_YEARS, country, grouped

STARTS = FIVE_YEARS[FIVE_YEARS <= 85]
FIRST_OLD_AGE = 50
OF_THE_OLD = [f"old {number}" for number in range(8)]
NEVER = [f"never {number}" for number in range(4)]


def shares(age, year, sex):
    """Each cause's true share of the deaths."""
    is_old = age >= FIRST_OLD_AGE
    found = {name: 0.02 / 2**number * is_old for number, name in enumerate(OF_THE_OLD)}
    found |= dict.fromkeys(NEVER, 0 * age)
    found |= {
        "perinatal": 0.5 * (age == 0),
        "prostate": 0.05 * is_old * (sex == "male"),
        "receding": 0.2 * np.exp(-0.25 * (year - 1990)),
        "vanished": 0.03 * is_old * (year < 2005),
    }
    return found | {"rest": 1 - sum(found.values())}


def series(births, last_year=2019, sexes=("female",), seed=1):
    """Counts of all causes to 2019, and of each cause to `last_year`."""
    frames = {}
    for number, sex in enumerate(sexes):
        frames[sex, "all"] = whole = grouped(country(seed + number, births), STARTS)
        split = shares(whole.age.to_numpy(), whole.year.to_numpy(), sex)
        deaths = np.random.default_rng(seed).multinomial(
            whole.deaths.astype(int), np.transpose(list(split.values()))
        )
        for cause, own in zip(split, deaths.T, strict=True):
            frames[sex, cause] = whole.assign(deaths=own)[whole.year <= last_year]
    for cause in {cause for _, cause in frames} if len(sexes) > 1 else ():
        one, other = (frames[sex, cause] for sex in sexes)
        frames["total", cause] = one.assign(
            deaths=one.deaths + other.deaths, exposure=one.exposure + other.exposure
        )
    return {key(cause, sex): as_counts(frame) for (sex, cause), frame in frames.items()}


def key(cause, sex="female"):
    return Key("X", sex, "all", "all" if cause == "all" else "simulated", cause)
