"""Smooths thin counts before a model sees them, as Kallestrup-Lamb and Rosenskjold do.

A log rate needs a death, and an index fitted to a few hundred deaths is mostly noise. The smooth
surface is built in three steps: a straight trend at each age, a level for each year, and local
departures from both. Each step moves only as far as the deaths demand, and cells with many deaths
keep their own rates.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Smoothed, Surface
from mortalis.methods.remembering import remembered

MOST_EMPTY_CELLS = 0.02  # as a share of all
FEWEST_YEARLY_DEATHS = 1000
_NOISY_CELLS, _MOST_NOISE = 0.1, 0.5
_OWN_RATE_FROM, _OWN_RATE_ALONE = 50, 400  # expected deaths in a cell

_AGE_ROUGHNESS = 300.0
_SLOPE_REACH = 40.0  # years of age over which the correlation of two slopes falls to 1/e
_YEARLY_STEPS = (0.015, 0.03, 0.06, 0.12, 0.25)  # candidates for the level's standard deviation
_YEARLY_BEND = 0.004  # standard deviation of the yearly change in the level's drift
# Local departures: their reach in years and in ages, and the deaths at which they count by half.
_DEPARTURES = ((6.0, 12.0, 30.0), (2.5, 4.0, 100.0))
_DEPARTURE_SIZE = 0.12  # standard deviation of a log rate's departure that the counts cannot show
_LEAST_RATE = 1e-10  # at the ages that a cause never strikes
_ITERATIONS = 30


@dataclass(frozen=True)
class _Slopes:
    """What is expected of the yearly change in log rates, before the deaths are seen."""

    ages: tuple[float, ...]
    means: tuple[float, ...]
    shared_spread: float
    own_spread: float


_ALL_CAUSES = _Slopes((0, 70, 100), (-0.02, -0.017, 0.0), 0.012, 0.008)
_ONE_CAUSE = _Slopes((0,), (-0.01,), 0.04, 0.02)


def is_thin(surface: Surface, most_empty: float = MOST_EMPTY_CELLS) -> bool:
    """Whether deaths are too few to fit as they are.

    That is so if many cells or a whole age have none, if a usual year has few, or if most of the
    variation of log rates over the years is Poisson noise.
    """
    is_empty = surface.deaths <= 0
    is_small = np.median(surface.deaths.sum(axis=0)) < FEWEST_YEARLY_DEATHS
    if is_small or is_empty.mean() > most_empty or is_empty.all(axis=1).any():
        return True
    noise = np.mean(1 / surface.deaths[~is_empty].clip(min=1))
    return has_noisy_ages(surface) and noise > _MOST_NOISE * surface.log_rates.var(axis=1).mean()


def has_noisy_ages(surface: Surface) -> bool:
    """Whether enough cells have few deaths for their noise to lead a fit to log rates."""
    return bool(np.mean(surface.deaths < _OWN_RATE_FROM) > _NOISY_CELLS)


def smoothed(surface: Surface, every_cell: bool = False) -> Surface:
    """`surface` with smoothed log rates to fit; in `every_cell`, or where deaths are few."""
    prior = _ONE_CAUSE if surface.key.is_cause else _ALL_CAUSES
    counts = surface.deaths, surface.exposure, surface.years, surface.ages, surface.midpoints
    return replace(surface, smoothed=_smoothed(*counts, prior, every_cell)).noting(
        "Rates were smoothed over age and year before the fit"
        + ("." if every_cell else ", as deaths are few or missing in places.")
    )


@remembered  # a backtest smooths the same counts for each model
def _smoothed(
    deaths: Floats,
    exposure: Floats,
    years: Ints,
    ages: Ints,
    midpoints: Floats,
    prior: _Slopes,
    every_cell: bool,
) -> Smoothed:
    # Age on a scale that stretches childhood, where neighbours are least alike.
    middle = midpoints - 0.5
    place = middle + 5 * np.log1p(2 * middle)
    log_rates, level_variance, slope_variance = _straight_trends(
        deaths, exposure, years, _penalty(place, prior), np.interp(ages, prior.ages, prior.means)
    )
    levels, last_variance = _yearly_levels(
        deaths.sum(axis=0), (np.exp(log_rates) * exposure).sum(axis=0), years
    )
    rates = np.exp(log_rates + levels)
    unseen = np.ones(len(place))
    for in_years, in_ages, doubt in _DEPARTURES:
        over_years, over_ages = _bell(years, in_years), _bell(place, in_ages)
        expected = over_ages @ (rates * exposure) @ over_years
        rates *= (over_ages @ deaths @ over_years + doubt) / (expected + doubt)
        unseen *= np.sqrt(doubt / (expected[:, -1] + doubt))

    own = np.interp(rates * exposure, (_OWN_RATE_FROM, _OWN_RATE_ALONE), (0, 1))
    own *= (deaths > 0) & (not every_cell)
    rates = rates.clip(min=_LEAST_RATE)
    rates += own * (deaths / np.where(exposure > 0, exposure, np.inf) - rates)
    variance = level_variance + last_variance + unseen * _DEPARTURE_SIZE**2
    return Smoothed(np.log(rates), 1 - own, variance, slope_variance)


@remembered
def _penalty(place: Floats, prior: _Slopes) -> Floats:
    """The precision of the levels at each age, and then of the slopes."""
    identity, gaps = np.eye(len(place)), np.diff(place)[:, None]
    bends = np.diff(np.diff(identity, axis=0) / gaps, axis=0) / np.sqrt(gaps[1:])
    alike = np.exp(-np.abs(place[:, None] - place) / _SLOPE_REACH)
    return scipy.linalg.block_diag(
        _AGE_ROUGHNESS * bends.T @ bends + 1e-6 * identity,
        np.linalg.inv(prior.shared_spread**2 + prior.own_spread**2 * alike),
    )


def _straight_trends(
    deaths: Floats, exposure: Floats, years: Ints, penalty: Floats, usual_slopes: Floats
) -> tuple[Floats, Floats, Floats]:
    """Poisson regression on the year at each age, with levels and slopes smooth over age.

    It gives the log rates, and the variances of the last year's and of the slopes.
    """
    count = len(deaths)
    deaths = deaths + 0.1 * exposure / exposure.sum()  # keeps a deathless age finite
    time = years - np.average(years, weights=deaths.sum(axis=0))
    overall = np.log(deaths.sum() / exposure.sum())
    usual = np.append(np.full(count, overall), usual_slopes)
    crude = (deaths.sum(axis=1) + 0.1) / (exposure.sum(axis=1) + 0.1 / np.exp(overall))
    found = np.append(np.log(crude), usual[count:])
    longest = np.repeat([2.0, 2 / np.ptp(time)], count)
    powers = time[:, None] ** np.arange(3)
    for _ in range(_ITERATIONS):
        expected = exposure * np.exp(found[:count, None] + np.outer(found[count:], time))
        sums = (expected @ powers).T
        information = penalty.copy()
        diagonals = np.einsum("iaja->ija", information.reshape(2, count, 2, count))
        diagonals += sums[[[0, 1], [1, 2]]]
        score = ((deaths @ powers[:, :2]).T - sums[:2]).ravel() - penalty @ (found - usual)
        root, step = _solved(information, score)
        found += step.clip(-longest, longest)
        if step @ score < 1e-3:
            break
    inverse = scipy.linalg.lapack.dtrtri(root, lower=True, overwrite_c=True)[0]
    last, slopes = inverse[:, :count] + time[-1] * inverse[:, count:], inverse[:, count:]
    return (
        found[:count, None] + np.outer(found[count:], time),
        np.square(last).sum(axis=0).clip(max=1),
        np.square(slopes).sum(axis=0),
    )


def _solved(matrix: Floats, right: Floats) -> tuple[Floats, Floats]:
    """The lower Cholesky factor of a symmetric `matrix`, which it overwrites, and the solution."""
    root, fault = scipy.linalg.lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
    if fault:
        raise np.linalg.LinAlgError("the matrix is not positive definite")
    return root, scipy.linalg.lapack.dpotrs(root, right, lower=True)[0]


def _yearly_levels(deaths: Floats, expected: Floats, years: Ints) -> tuple[Floats, float]:
    """Each year's log ratio of deaths to `expected`, as a random walk seen through Poisson noise.

    The walk's step is the likeliest of a few, and its drift wanders too, so that a gain that has
    gathered pace is followed. The variance of the last level is given too.
    """
    start = np.log((deaths + 5) / (expected + 5))
    weight = np.maximum(expected * np.exp(start), 1e-6)
    seen = start + deaths / weight - 1
    earlier, later = (f.outer(years, years) - years[0] for f in (np.minimum, np.maximum))
    elapsed = earlier + np.ptp(years)
    bending = _YEARLY_BEND**2 * earlier**2 * (3 * later - earlier) / 6
    noise, fits = np.diag(1 / weight), []
    for rarity, step in enumerate(_YEARLY_STEPS):
        prior = step**2 * elapsed + bending
        root, solved = _solved(prior + noise, np.array([seen, prior[-1]]).T)
        misfit = seen @ solved[:, 0] / 2 + np.log(root.diagonal()).sum() + rarity
        fits.append((misfit, prior @ solved[:, 0], prior[-1, -1] - prior[-1] @ solved[:, 1]))
    _, levels, variance = min(fits, key=lambda fit: fit[0])
    return levels, float(variance)


@remembered
def _bell(positions: Floats | Ints, reach: float) -> Floats:
    return np.exp(-0.5 * (np.subtract.outer(positions, positions) / reach) ** 2)
