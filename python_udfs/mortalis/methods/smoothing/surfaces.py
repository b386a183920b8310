"""Smooth death rates as they are published: shocks kept in their year, and misses marked."""

import functools
from dataclasses import dataclass

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods import verdict
from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.life_tables.reliability import Z_95
from mortalis.methods.numerics.running_line import FEWEST_POINTS
from mortalis.methods.numerics.tensor_splines import Axis, TensorSplines
from mortalis.methods.smoothing import psplines, shocks
from mortalis.methods.smoothing.psplines import Criterion, SmoothingFit, SmoothRates

MAX_MISS = 0.12  # in the log deaths of a broad band of ages in one year
MAX_CELL_MISS = 0.5  # the same in one cell
_MISS_ERRORS = 4.5
MAX_RANGE = 10  # upper bound over lower bound
FEWEST_IN_BAND = 20  # deaths in a broad band of ages, in all years together


@dataclass(frozen=True)
class SmoothingOptions:
    criterion: Criterion = "bic"
    overdispersion: bool = True
    infants_apart: bool = True
    lambda_age: float | None = None
    lambda_year: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("lambda_age", self.lambda_age), ("lambda_year", self.lambda_year)):
            if value is not None and not 0 < value <= 1e10:
                raise MortalisError(f"{name} cannot be {value}. Give a number above 0, up to 1e10.")


@dataclass(frozen=True)
class Surface:
    """Rates (year, age), and how they were found."""

    rates: SmoothRates
    fit: SmoothingFit
    is_shock: Flags  # (year,)


@np.errstate(all="ignore")
def smooth_surface(
    years: Floats, middles: Floats, deaths: Floats, exposure: Floats, options: SmoothingOptions
) -> Surface:
    """Smooths counts (year, age), which are 0 where unknown. Raises LinAlgError if it fails."""
    model = _splines(tuple(years), tuple(middles), options.infants_apart)

    def without(is_left_out: Flags) -> tuple[SmoothRates, SmoothingFit]:
        kept, lambdas = exposure * ~is_left_out[:, None], (options.lambda_age, options.lambda_year)
        return psplines.smooth(
            model, deaths, kept, lambdas, options.criterion, options.overdispersion
        )

    seeks_shocks = options.overdispersion and len(years) >= FEWEST_POINTS
    is_shock = shocks.find(years, middles, deaths, exposure) & seeks_shocks
    rates, fit = without(is_shock)
    # A long war hides some of its years from a local trend. They show once the rest are out.
    is_missed = _band_misses(middles, deaths, exposure * rates.death_rate).any(axis=1)
    if seeks_shocks and (is_missed & ~is_shock).any() and (is_missed | is_shock).mean() < 0.5:
        is_shock |= is_missed
        rates, fit = without(is_shock)
    for row in np.flatnonzero(is_shock):
        expected = np.maximum(rates.death_rate[row], 1e-12) * exposure[row]
        log_ratio, error = shocks.own_curve(model.ages.basis, deaths[row], expected)
        rate = rates.death_rate[row] * np.exp(log_ratio)
        # The error is at least that of the surface beneath it.
        beneath = np.log(rates.death_rate[row] / rates.lower_95[row]) / Z_95
        error = np.fmax(error * np.sqrt(fit.dispersion), beneath)
        own = psplines.with_interval(rate, error, deaths[row], exposure[row])
        for name, values in vars(own).items():
            getattr(rates, name)[row] = values
    ceiling = np.maximum(verdict.highest_rate(middles), rates.death_rate)
    np.fmin(rates.upper_95, ceiling, out=rates.upper_95)
    return Surface(rates, fit, is_shock)


@np.errstate(all="ignore")
def checks(
    surface: Surface, middles: Floats, deaths: Floats, exposure: Floats
) -> list[verdict.Check]:
    """What is doubtful about each cell (year, age), or special."""
    rates = surface.rates
    fitted = exposure * rates.death_rate
    return [
        (
            "poor_fit",
            _band_misses(middles, deaths, fitted),
            f"The smooth rates miss this year's deaths around this age by over {MAX_MISS:.0%}.",
        ),
        (
            "poor_fit",
            misses(deaths, fitted, MAX_CELL_MISS),
            "The smooth rate is far from this cell's own, by more than chance allows.",
        ),
        (
            "imprecise",
            rates.upper_95 > MAX_RANGE * rates.lower_95,
            f"So few die near this age that the 95% bounds differ over {MAX_RANGE}-fold.",
        ),
        (
            "imprecise",
            _in_bands(middles, deaths.sum(axis=0)) < FEWEST_IN_BAND,
            f"Under {FEWEST_IN_BAND} died around this age in all the years, so the rate and its "
            "bounds only carry on the curve of other ages.",
        ),
        (
            "implausible",
            rates.death_rate > verdict.highest_rate(middles),
            "The rate is far higher than any on record at this age.",
        ),
        (
            "ok",
            surface.is_shock[:, None],
            "This year stands out from those around it, so it is smoothed over age alone.",
        ),
    ]


def misses(observed: Floats, fitted: Floats, allowed: float) -> Flags:
    """Where the log of deaths is off by more than `allowed`, and by more than chance allows."""
    surprise = 2 * np.abs(np.sqrt(observed) - np.sqrt(fitted))
    return (np.abs(np.log(observed / fitted)) > allowed) & (surprise > _MISS_ERRORS)


def _band_misses(middles: Floats, deaths: Floats, fitted: Floats) -> Flags:
    """The cells (year, age) whose broad band of ages is missed."""
    return misses(_in_bands(middles, deaths), _in_bands(middles, fitted), MAX_MISS)


def _in_bands(middles: Floats, counts: Floats) -> Floats:
    """For each cell (..., age), the sum over its broad band of ages."""
    starts = shocks.band_starts(middles)
    band = starts.searchsorted(np.arange(len(middles)), side="right") - 1
    return np.add.reduceat(counts, starts, axis=-1).take(band, axis=-1)


@functools.lru_cache(maxsize=8)
def _splines(
    years: tuple[float, ...], middles: tuple[float, ...], infants_apart: bool
) -> TensorSplines:
    ages = np.array(middles)
    return TensorSplines(
        Axis.along(np.array(years)), Axis.of_ages(ages) if infants_apart else Axis.along(ages)
    )
