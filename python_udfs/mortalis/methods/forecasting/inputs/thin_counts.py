"""Smooths thin counts before a model sees them, as Kallestrup-Lamb and Rosenskjold do.

A log rate needs a death, and an index fitted to a few hundred deaths is mostly noise. The smooth
surface is built in three steps: a straight trend at each age, a level for each year, and local
departures from both. Each step moves only as far as the deaths demand, and cells with many deaths
keep their own rates.
"""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Smoothed, Surface
from mortalis.methods.numerics.linear_algebra import dpotrf, dpotrs, dtrtri
from mortalis.methods.numerics.sorting import median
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
_MOMENTS = np.array([[0, 1], [1, 2]])  # powers of time in the information of a level and a slope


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
    is_small = median(surface.deaths.sum(axis=0)) < FEWEST_YEARLY_DEATHS
    if (
        is_small
        or np.count_nonzero(is_empty) / is_empty.size > most_empty
        or is_empty.all(axis=1).any()
    ):
        return True
    if not has_noisy_ages(surface):
        return False
    noise = np.mean(1 / surface.deaths[~is_empty].clip(min=1))
    return bool(noise > _MOST_NOISE * surface.log_rates.var(axis=1).mean())


def has_noisy_ages(surface: Surface) -> bool:
    """Whether enough cells have few deaths for their noise to lead a fit to log rates."""
    return bool(
        np.count_nonzero(surface.deaths < _OWN_RATE_FROM) / surface.deaths.size > _NOISY_CELLS
    )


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
    years = years - years[0]
    penalty, usual_slopes, bells = _by_age(ages, midpoints, prior)
    log_rates, level_variance, slope_variance = _straight_trends(
        deaths, exposure, years, penalty, usual_slopes
    )
    rates = np.exp(log_rates)
    levels, last_variance = _yearly_levels(
        deaths.sum(axis=0), (rates * exposure).sum(axis=0), years
    )
    rates *= np.exp(levels)
    unseen = np.ones(len(ages))
    for (_, _, doubt), over_ages, over_years in zip(
        _DEPARTURES, bells, _in_time(years), strict=True
    ):
        expected = over_ages @ (rates * exposure) @ over_years + doubt
        rates *= (over_ages @ deaths @ over_years + doubt) / expected
        unseen *= np.sqrt(doubt / expected[:, -1])

    own = ((rates * exposure - _OWN_RATE_FROM) / (_OWN_RATE_ALONE - _OWN_RATE_FROM)).clip(0.0, 1.0)
    own *= (deaths > 0) & (not every_cell)
    rates = np.maximum(rates, _LEAST_RATE)
    if own.any():
        rates += own * (deaths / np.where(exposure > 0, exposure, np.inf) - rates)
    variance = level_variance + last_variance + unseen * _DEPARTURE_SIZE**2
    return Smoothed(np.log(rates), 1 - own, variance, slope_variance)


@remembered
def _by_age(ages: Ints, midpoints: Floats, prior: _Slopes) -> tuple[Floats, Floats, list[Floats]]:
    """The precision of the levels and then the slopes; usual slopes; each departure's kernel."""
    # Age on a scale that stretches childhood, where neighbours are least alike.
    middle = midpoints - 0.5
    place = middle + 5 * np.log1p(2 * middle)
    identity, gaps = np.eye(len(place)), np.diff(place)[:, None]
    bends = np.diff(np.diff(identity, axis=0) / gaps, axis=0) / np.sqrt(gaps[1:])
    alike = np.exp(-np.abs(place[:, None] - place) / _SLOPE_REACH)
    penalty = np.zeros((2, len(place)) * 2)
    penalty[0, :, 0] = _AGE_ROUGHNESS * bends.T @ bends + 1e-6 * identity
    penalty[1, :, 1] = np.linalg.inv(prior.shared_spread**2 + prior.own_spread**2 * alike)
    bells = [_bell(place, in_ages) for _, in_ages, _ in _DEPARTURES]
    return penalty.reshape(2 * len(place), -1), np.interp(ages, prior.ages, prior.means), bells


@remembered
def _in_time(years: Ints) -> list[Floats]:
    """Each departure's kernel over the years."""
    return [_bell(years, in_years) for in_years, _, _ in _DEPARTURES]


def _straight_trends(
    deaths: Floats, exposure: Floats, years: Ints, penalty: Floats, usual_slopes: Floats
) -> tuple[Floats, Floats, Floats]:
    """Poisson regression on the year at each age, with levels and slopes smooth over age.

    It gives the log rates, and the variances of the last year's and of the slopes.
    """
    count, at_risk = len(deaths), exposure.sum()
    deaths = deaths + exposure * (0.1 / at_risk)  # keeps a deathless age finite
    yearly = deaths.sum(axis=0)
    time = years - years @ yearly / yearly.sum()
    powers = np.array([np.ones(len(time)), time, time * time])
    observed, overall = powers[:2] @ deaths.T, yearly.sum() / at_risk
    usual = np.array([np.full(count, np.log(overall)), usual_slopes])
    found = np.array(
        [np.log((observed[0] + 0.1) / (exposure.sum(axis=1) + 0.1 / overall)), usual[1]]
    )
    longest = np.array([[2.0], [2 / (time[-1] - time[0])]])
    information = np.empty_like(penalty)
    diagonals = np.einsum("iaja->ija", information.reshape(2, count, 2, count))
    for _ in range(_ITERATIONS):
        sums = powers @ (exposure * np.exp(found.T @ powers[:2])).T
        information[:] = penalty
        diagonals += sums.take(_MOMENTS, axis=0)
        score = (observed - sums[:2]).ravel() - penalty @ (found - usual).ravel()
        root, step = _solved(information, score)
        found += np.minimum(np.maximum(step.reshape(2, count), -longest), longest)
        if step @ score < 1e-3:
            break
    inverse = dtrtri(root, lower=True, overwrite_c=True)[0].T
    last, slopes = inverse[:count] + time[-1] * inverse[count:], inverse[count:]
    return found.T @ powers[:2], np.minimum(np.vecdot(last, last), 1), np.vecdot(slopes, slopes)


def _solved(matrix: Floats, right: Floats) -> tuple[Floats, Floats]:
    """The lower Cholesky factor of a symmetric `matrix`, which it overwrites, and the solution."""
    root, fault = dpotrf(matrix.T, lower=True, overwrite_a=True)
    if fault:
        raise np.linalg.LinAlgError("the matrix is not positive definite")
    return root, dpotrs(root, right, lower=True)[0]


def _yearly_levels(deaths: Floats, expected: Floats, years: Ints) -> tuple[Floats, float]:
    """Each year's log ratio of deaths to `expected`, as a random walk seen through Poisson noise.

    `years` count from 0. The walk's step is the likeliest of a few, and its drift wanders too, so
    that a gain that has gathered pace is followed. The variance of the last level is given too.
    """
    ratio = (deaths + 5) / (expected + 5)
    weight = np.maximum(expected * ratio, 1e-6)
    seen, (walk, bend) = np.log(ratio) + deaths / weight - 1, _walk_and_bend(years)
    priors = np.square(_YEARLY_STEPS)[:, None, None] * walk + bend
    fits = [_solved(matrix, seen) for matrix in priors + np.diag(1 / weight)]
    sizes, solved = np.array([(root.diagonal(), own) for root, own in fits]).swapaxes(0, 1)
    best = (solved @ seen / 2 + np.log(sizes).sum(axis=1) + np.arange(len(fits))).argmin()
    last = priors[best, -1]
    explained = last @ dpotrs(fits[best][0], last, lower=True)[0]
    return priors[best] @ solved[best], float(last[-1] - explained)


@remembered
def _walk_and_bend(years: Ints) -> tuple[Floats, Floats]:
    """The covariances of the yearly levels: from unit steps, and from the drift's wandering."""
    earlier, later = np.minimum.outer(years, years), np.maximum.outer(years, years)
    return earlier + float(years[-1]), _YEARLY_BEND**2 * earlier**2 * (3 * later - earlier) / 6


def _bell(positions: Floats | Ints, reach: float) -> Floats:
    return np.exp(-0.5 * (np.subtract.outer(positions, positions) / reach) ** 2)
