"""Series for the forecast tests: the peers' slices, and simulated ones whose truth is known."""

import functools

import numpy as np
import pandas as pd

from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.pipeline import forecast

AS_PEERS = {"infant_rule": "coale_demeny", "within_interval": "demography", "intervals": "classic"}
FEMALE, MALE, TOTAL = (Key("X", sex) for sex in ("female", "male", "total"))


@functools.cache
def peers(reference, name):
    return pd.read_csv(reference / "reference/peers" / f"{name}.csv")


@functools.cache
def _series(reference):
    return dict(iter(peers(reference, "data/deaths_exposures").groupby(["population", "sex"])))


def peer_series(reference, population, sex, years=(0, 9999), last_age=110):
    """A series of the peers' data. Ages above `last_age` are dropped, and it becomes open."""
    data = _series(reference)[population, sex]
    data = data[data.year.between(*years) & (data.age <= last_age)].assign(
        age_width=lambda t: np.where(t.age == last_age, np.nan, 1)
    )
    return {Key(population, sex): as_counts(data)}


def as_counts(frame):
    return Counts(**{name: frame[name].to_numpy(float) for name in Counts.__annotations__})


def simulated(
    seed=0, size=1e5, years=range(1980, 2020), ages=range(0, 95, 5), level=1.0, pace=0.02
):
    """Poisson deaths from a Gompertz-Makeham curve that falls by `pace` a year, with shocks."""
    random = np.random.default_rng(seed)
    ages, years = np.array(ages), np.array(years)
    index = np.cumsum(random.normal(-pace, 0.015, np.ptp(years) + 1))[years - years[0]]
    rates = level * np.outer(5e-4 + 4e-5 * np.exp(0.095 * ages), np.exp(index))
    exposure = size * np.exp(-((ages[:, None] / 80) ** 4)) * np.ones(len(years))
    columns = {
        "year": years,
        "age": ages[:, None],
        "age_width": np.append(np.diff(ages), np.nan)[:, None],
        "deaths": random.poisson(rates * exposure),
        "exposure": exposure,
    }
    return pd.DataFrame({n: np.broadcast_to(v, rates.shape).ravel() for n, v in columns.items()})


def added(frames, *names):
    """The first frame, with the columns `names` summed over all of them."""
    return frames[0].assign(**{name: sum(frame[name] for frame in frames) for name in names})


def run(model, series, options=None, **settings):
    """The model's outcomes by key. A series is Counts or a frame."""
    series = {k: as_counts(v) if isinstance(v, pd.DataFrame) else v for k, v in series.items()}
    chosen = ForecastSettings(**{"paths": 200, "options": {model: options or {}}} | settings)
    with np.errstate(all="ignore"):
        return dict(forecast(model, series, chosen))


def run_one(model, series, options=None, **settings):
    series = series if isinstance(series, dict) else {FEMALE: series}
    (outcome,) = run(model, series, options, **settings).values()
    return outcome


def estimates(outcome):
    return {p.parameter: np.asarray(p.estimate) for p in outcome.schedule.projection.parameters}


def notes(outcome):
    projection = outcome.schedule.projection
    return " ".join(projection.notes + projection.surface.notes)
