"""The level of causes in the years after their own data end, while all causes are still observed.

An age with many deaths takes its observed rate. Where a year has a handful, that rate is mostly
chance: one death and then seven would make every cause rise sevenfold. Such an age follows the
deaths around it, and where those too are few, a straight line to the forecast of all causes.
"""

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.interface import Paths

_OWN_RATE_FROM, _OWN_RATE_ALONE = 25, 50  # deaths a year at an age
# Neighbourhoods: their reach in years and in ages. The first follows a shock of one year.
_REACHES = ((0.1, 10.0), (2.0, 3.0))
_HALF_WEIGHT = 100.0  # the deaths at which a neighbourhood counts by half


def likely_rates(
    observed: Floats, expected: Floats, exposure: Floats, ages: Ints, years: Ints
) -> Floats:
    """The rates behind the `observed` ones, which are NaN where unknown, as [age, year].

    `expected` are the rates that were forecast without them.
    """
    is_known = np.isfinite(observed)
    observed, at_risk = np.where(is_known, observed, 0), exposure[:, None] * is_known
    deaths, rates = observed * at_risk, expected.copy()
    for in_years, in_ages in _REACHES:
        over_years, over_ages = _bell(years, in_years), _bell(ages, in_ages)
        found, due = (over_ages @ cells @ over_years for cells in (deaths, rates * at_risk))
        rates *= (found + _HALF_WEIGHT) / (due + _HALF_WEIGHT)
    yearly = deaths.sum(axis=1) / is_known.sum(axis=1).clip(min=1)
    own = np.interp(yearly, (_OWN_RATE_FROM, _OWN_RATE_ALONE), (0, 1))[:, None] * (deaths > 0)
    return rates + own * (observed - rates)


def narrowed(totals: Paths, known: Floats, exposure: Floats) -> Paths:
    """Paths of the causes' sum, drawn toward its `known` rates as far as the deaths tell them."""
    doubt = _OWN_RATE_FROM / (_OWN_RATE_FROM + known * exposure[:, None])
    centre = known.astype(np.float32)[..., None]
    return centre * (totals / centre) ** doubt.astype(np.float32)[..., None]


def _bell(positions: Ints, reach: float) -> Floats:
    return np.exp(-0.5 * (np.subtract.outer(positions, positions) / reach) ** 2)
