"""The constants that the ensemble learns from other populations; `learnt` holds their values."""

import functools
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats

SLOPE_KNOTS = (0, 10, 25, 45, 65, 80, 100)
SPREAD_KNOTS = (0, 25, 55, 90)
BAND_STARTS = (0, 1, *range(5, 110, 5))

_AGES = np.arange(130.0)
_NEARBY = _AGES + np.outer(np.linspace(-1, 1, 9), np.minimum(_AGES / 3, 10))


@dataclass(frozen=True)
class Constants:
    """Curves over age are given at their knots."""

    typical_slope: tuple[float, ...]  # yearly change in the log rate, at SLOPE_KNOTS
    weights: tuple[float, ...]  # of the members, before a series' own record is seen
    step_sd: tuple[float, ...]  # of a lasting yearly change, at SPREAD_KNOTS
    slope_sd: tuple[float, ...]  # of the error in the slope, at SPREAD_KNOTS
    passing_sd: float  # of a change that lasts one year
    jump_off_scale: float  # true error of the jump-off over that which the filter expects
    prior_years: float  # years of own errors that count as much as step_sd
    disagreement: float  # variance of the slope's error per unit of variance between members
    common_share: float  # correlation of errors at distant ages
    correlation_length: float  # distance in age over which the remainder falls by a factor e
    series_correlation: float  # of the errors of two series of one population
    infant_scale: float = 1.0  # of infants' errors, over what the other constants give
    cohort: float = 0.0  # the multiple of a cohort's unusual slope that moves on with it
    convergence: tuple[float, ...] = (0.0,) * 4  # share of the gap closed a year, at SPREAD_KNOTS
    frontier_years: tuple[float, ...] = ()
    frontier: tuple[tuple[float, ...], ...] = ()  # log rates in those years, at BAND_STARTS
    era_sd: tuple[float, ...] = (0.0,) * 7  # of the typical slope between eras, at SLOPE_KNOTS


@dataclass(frozen=True)
class ConstantSet:
    all_causes: Constants
    one_cause: Constants


def curve(ages: Floats, knots: tuple[int, ...], values: tuple[float, ...]) -> Floats:
    """The broken line through the knots, with its corners rounded so that they leave no kinks."""
    return np.interp(ages, _AGES, _at_every_age(knots, tuple(values)))


@functools.lru_cache(maxsize=32)
def _at_every_age(knots: tuple[int, ...], values: tuple[float, ...]) -> Floats:
    return np.interp(_NEARBY, knots, values).mean(axis=0)
