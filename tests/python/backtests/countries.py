"""Simulated populations with known trends, and the peers' real ones."""

import functools

import numpy as np
import pandas as pd

from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import ForecastSettings

AGES = np.array([0, 1, *range(5, 95, 5)])
WOMEN, MEN = Key("X", "female"), Key("X", "male")


def true_rates(years, slope=-0.02, level=1.0, ages=AGES):
    """As [year, age]; `slope` and `level` may vary by either."""
    curve = 0.005 * np.exp(-ages) + 2e-4 + 4e-5 * np.exp(0.095 * ages)
    return level * curve * np.exp(slope * (np.asarray(years)[:, None] - 2000))


def simulated(years, exposure=1e6, seed=0, ages=AGES, **shape):
    """Poisson deaths at `true_rates`."""
    rates = true_rates(years, ages=ages, **shape)
    year, age = np.meshgrid(np.asarray(years, float), ages.astype(float), indexing="ij")
    width = np.broadcast_to(np.append(np.diff(ages), np.nan), year.shape)
    deaths = np.random.default_rng(seed).poisson(rates * exposure).astype(float)
    columns = year, age, width, deaths, np.full(year.shape, float(exposure))
    return Counts(*(column.ravel() for column in columns))


def raised(years, factors):
    """A `level` that multiplies the rates of some years."""
    return np.array([factors.get(year, 1.0) for year in years])[:, None]


def forecasts(series, model="ensemble", **settings):
    """The last age is fitted as it is, since `true_rates` gives it a single age's rate."""
    names = ("ensemble", "lee_carter", "coda", "product_ratio")
    options = {name: {"spread_open_age": False} for name in names}
    chosen = ForecastSettings(**{"paths": 200, "options": options} | settings)
    return dict(pipeline.forecast(model, series, chosen))


def as_table(series):
    return pd.concat(pd.DataFrame(vars(c)).assign(**key._asdict()) for key, c in series.items())


_read = functools.cache(pd.read_csv)


def real(file, open_age, populations=None):
    """The series of a peers' file, by population."""
    table = _read(file)
    table = table[table.population.isin(populations)] if populations else table
    table = table.assign(age=table.age.clip(upper=open_age))
    table = table.groupby(["population", "sex", "year", "age"], as_index=False).sum()
    table["age_width"] = np.where(table.age == open_age, np.nan, 1)
    found = {}
    for key, rows in table.groupby(["population", "sex"]):
        columns = {name: rows[name].to_numpy(float) for name in Counts.__annotations__}
        found.setdefault(key[0], {})[Key(*key)] = Counts(**columns)
    return found
