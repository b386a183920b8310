"""The death rates that give back a published life table."""

from collections.abc import Mapping

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.life_tables.life_table import life_table

_ROUNDS = 12  # each brings the rates several times closer
_TYPICAL_AT_70 = 0.025  # a year's risk, within a factor of 5 in any human population
_SLOPE = 0.09  # of its logarithm, by year of age
_NOMINAL_BIRTHS = 1e6
_LARGEST_HAZARD = 30  # survival stops falling at exp(-this), so that no weight is zero
_OPEN_SPAN = 1000  # years in which all of an open age group die


def death_rates(age: Floats, width: Floats, given: Mapping[str, Floats]) -> tuple[Floats, bool]:
    """The rates from the first age on, as far as there are any, and whether the last is open.

    `given` has the functions by letter, per person and with NaN where they are missing. `width`
    is NaN for an open interval. Rates come from m, else from q, else from l. A table that tells
    the life expectancy at its last age is left open there, with the rate 1/e.
    """
    nothing = np.full(len(age), np.nan)
    m, q, lx, lived, above, e = (given.get(letter, nothing) for letter in "mqlLTe")
    with np.errstate(divide="ignore", invalid="ignore"):
        q = np.where(np.isnan(q), 1 - np.append(lx[1:], np.nan) / lx, q)
        e = np.where(np.isnan(e), above / lx, e)
        is_last = (q >= 1) | np.isnan(width)
        e = np.where(np.isnan(e) & is_last, lived / lx, e)
    is_closed = ~is_last & ((m >= 0) | (q >= 0))
    top = min(int(np.argmin(np.append(is_closed, False))), len(age) - 1)
    rates = m[: top + 1].copy()
    closed = top + int(is_closed[top])
    if closed and np.isnan(rates[:closed]).any():
        implied = _from_probabilities(age[:closed], width[:closed], q[:closed])
        rates[:closed] = np.where(np.isnan(rates[:closed]), implied, rates[:closed])
    if is_last[top] and rates[top] > 0:
        return rates, True
    if 0 < e[top] < np.inf:
        rates[top] = 1 / e[top]
        return rates, True
    return rates[:closed], False


def _from_probabilities(age: Floats, width: Floats, q: Floats) -> Floats:
    """Solves q = n m / (1 + (n - a) m) for m, with a as our own life tables have it."""
    q = np.nan_to_num(q)
    rates = -np.log1p(-q) / width
    for _ in range(_ROUNDS):
        lived = life_table(rates, age, last_width=width[-1]).ax
        rates = q / (width - (width - lived) * q)
    return rates


def nominal_exposure(width: Floats, rates: Floats) -> Floats:
    """Person-years of the stationary population that one year's rates imply, to weigh them by.

    The model `int_nominal_exposures` gives a build the same.
    """
    span = np.nan_to_num(width, nan=_OPEN_SPAN)
    hazard = np.minimum(np.nan_to_num(rates) * span, _LARGEST_HAZARD)
    alive = _NOMINAL_BIRTHS * np.exp(-np.minimum(np.cumsum(hazard) - hazard, _LARGEST_HAZARD))
    lived = np.nan_to_num(width, nan=1)
    return alive * np.divide(-np.expm1(-hazard), rates, out=lived, where=hazard > 0)


def at_exact_ages(rates: Floats) -> Floats:
    """Rates by age at last birthday, from those by the single age reached in the year (INSEE's).

    The age x reached in the year runs from x - 1/2 to x + 1/2, and the age 0 is half as long.
    """
    exact = np.append((rates[:-1] + rates[1:]) / 2, rates[-1])
    exact[0] += rates[0] / 2
    return exact


def likely_base(age: Floats, width: Floats, risks: Floats) -> float | None:
    """Whether rates or probabilities are per 1, 1,000 or 100,000, as those of adults show."""
    adult = (age >= 50) & (age + width <= 90) & (risks > 0)
    if not adult.any():
        return 1 if np.nanmax(risks, initial=0) <= 1 else None
    typical = _TYPICAL_AT_70 * np.exp(_SLOPE * (age + width / 2 - 70))
    excess = np.median(np.log10(risks[adult] / typical[adult]))
    return next((base for base in (1, 1_000, 100_000) if abs(excess - np.log10(base)) < 0.8), None)
