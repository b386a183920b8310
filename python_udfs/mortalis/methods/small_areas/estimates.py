"""From the counts of areas to their life expectancies, intervals, ranks and verdicts."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods import open_age, verdict
from mortalis.methods.aging.survivorship import usual_middles
from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.life_tables import old_age
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.methods.life_tables.period_table import Protocol
from mortalis.methods.life_tables.reliability import Z_95
from mortalis.methods.small_areas.counts import Counts
from mortalis.methods.small_areas.departures import Departures, Model, Prior
from mortalis.methods.smoothing.surfaces import (
    MAX_CELL_MISS,
    SmoothingOptions,
    misses,
    smooth_surface,
)
from mortalis.methods.verdict import Withheld

MIN_DEATHS = 100  # in all areas and years together
MIN_AGES = 4
WIDEST_INTERVAL = 10  # years
_MOST_TEACHERS = 300  # areas that the prior is learnt from
_ROUNDS = 6
_MOST_STEPS, _TOLERANCE = 20, 0.005  # in log rates
# How far the true standard may lie from its smooth surface: in a whole year, and in one cell.
_YEAR_SD, _CELL_SD = 0.03, 0.05
_BAND_SD = 0.001  # of a band's log rate, for each year of age whose exposure had to be shared out
_MISS_ERRORS = 4.0
_SPARSE_AGE = 90  # from which a small area often has nobody
# Ages and death rates of a usual shape, which is all there is to go by inside a wide age group.
_USUAL_RATES = ((0, 1, 10, 20, 30, 60, 100), (4e-3, 2e-4, 1e-4, 4e-4, 6e-4, 7e-3, 0.45))
_LEAST_WEIGHT = 0.2  # an area's own counts say too little below it to tell how far it was pulled
_INNER_SHARE = 0.25  # of the pull, by which the inner bound moves, so that 95% are held in all
_RANK_DRAWS = 1000


@dataclass(frozen=True)
class Estimates:
    """Arrays are (area, year)."""

    life_expectancy: Floats
    life_expectancy_se: Floats
    lower_95: Floats
    upper_95: Floats
    own_weight: Floats


@dataclass(frozen=True)
class Ranks:
    """1 is the longest life."""

    rank: Floats
    rank_lower_95: Floats
    rank_upper_95: Floats


@np.errstate(all="ignore")
def estimate(
    counts: Counts, first_ages: Floats, sex: str, protocol: Protocol
) -> tuple[Estimates, list[verdict.Check]]:
    """Each area's life expectancy at its own first age, and what is doubtful about it."""
    if counts.areas < 2:
        reason = "No other population or subgroup covers these ages, so none can lend strength."
        raise Withheld("needs_members", reason)
    if counts.deaths.sum() < MIN_DEATHS:
        raise Withheld("too_few_deaths", f"All areas together have under {MIN_DEATHS} deaths.")
    if len(counts.ages) < MIN_AGES:
        raise Withheld("too_few_ages", f"The areas have under {MIN_AGES} age groups.")
    model = Model(usual_middles(counts.ages, counts.widths), counts.years)
    try:
        standard, found, prior, has_converged = _fit(model, counts)
    except np.linalg.LinAlgError as fault:
        raise Withheld("failed", f"The fit failed: {fault}.") from None

    rates, exposure = standard * model.ratios(found), counts.summed(counts.exposure)
    fitted = rates * exposure
    rates[..., -1] *= _closing(counts, fitted.sum(axis=0), exposure.sum(axis=0), protocol)
    expectancy, by_age = _expectancy(counts, rates, first_ages, sex, protocol)
    by_knot = by_age @ model.basis
    own = np.einsum("ati,atij,atj->at", by_knot, found.covariance, by_knot)
    unseen = np.vecdot(by_knot @ prior.covariance, by_knot) * found.scale[:, None]
    of_standard = (by_age**2 / np.maximum(fitted.sum(axis=0), 1)).sum(axis=2)
    error = np.sqrt(own + of_standard + _banding_error(counts, by_age) ** 2)

    own_weight = np.clip(1 - own / unseen, 0, 1)
    lower, upper = _bounds(error, np.vecdot(by_knot, found.mean - prior.mean), own_weight)

    checks = _checks(counts, first_ages, fitted, expectancy, error, by_age)
    checks.append(
        (
            "imprecise",
            upper - lower > WIDEST_INTERVAL,
            f"The 95% interval is over {WIDEST_INTERVAL} years wide.",
        )
    )
    checks.append(("unconverged", ~has_converged[:, None], "This area's fit did not converge."))
    return Estimates(expectancy, error, expectancy + lower, expectancy + upper, own_weight), checks


def _bounds(error: Floats, departure: Floats, own_weight: Floats) -> tuple[Floats, Floats]:
    """The 95% bounds, less the estimate. They lean outwards by what borrowing pulled it in.

    A symmetric interval holds on average, but misses the areas that are truly extreme.
    """
    pull = np.abs(departure) * (1 - own_weight) / np.maximum(own_weight, _LEAST_WEIGHT)
    outer, inner = Z_95 * error + pull, Z_95 * error - np.minimum(_INNER_SHARE * pull, error)
    return -np.where(departure > 0, inner, outer), np.where(departure > 0, outer, inner)


def _checks(
    counts: Counts,
    first_ages: Floats,
    fitted: Floats,
    expectancy: Floats,
    error: Floats,
    by_age: Floats,
) -> list[verdict.Check]:
    """By area and year. `fitted` are the deaths, and `by_age` the derivatives of `_expectancy`."""
    deaths = np.bincount(counts.table, counts.deaths, expectancy.size).reshape(expectancy.shape)
    surprise = 2 * np.abs(np.sqrt(deaths + 3 / 8) - np.sqrt(fitted.sum(axis=2) + 1 / 8))
    by_cell = counts.summed(counts.shared_out(counts.deaths, fitted.ravel()[counts.place])).sum(
        axis=1
    )
    shift = np.log((by_cell + 0.5) / (fitted.sum(axis=1) + 0.5)) * by_age.mean(axis=1)
    matters = np.abs(shift) > error.mean(axis=1, keepdims=True)
    is_odd_age = (misses(by_cell, fitted.sum(axis=1), MAX_CELL_MISS) & matters).any(axis=1)[:, None]
    is_covered = (counts.ages >= first_ages[:, None, None]) & (counts.ages < _SPARSE_AGE)
    is_filled = (is_covered & (fitted == 0)).any(axis=2)
    is_partial = np.isfinite(counts.widths[-1])
    end = counts.ages[-1] + counts.widths[-1]
    return [
        ("diverged", ~np.isfinite(expectancy + error), "The estimate is not finite."),
        (
            "implausible",
            verdict.is_impossible_life(expectancy, first_ages[:, None], is_partial=is_partial),
            "Life expectancy is beyond any on record: check the deaths and the exposure.",
        ),
        (
            "poor_fit",
            surprise > _MISS_ERRORS,
            "This year's deaths are far from the area's usual level; see the direct figure.",
        ),
        ("poor_fit", is_odd_age, "The deaths at some age are far from any smooth curve."),
        ("ok", is_filled, "Some ages have no usable counts this year, and take the model's rates."),
        ("partial", is_partial, f"The data stop at age {end:.0f}: years lived up to it only."),
        (
            "coarse",
            not is_partial and counts.ages[-1] < 80,
            f"The open interval starts at {counts.ages[-1]:.0f}.",
        ),
    ]


def ranks(expectancy: Floats, error: Floats, lower: Floats, upper: Floats) -> Ranks:
    """The ranks of estimates, with bounds from seeded draws.

    Each area is drawn from its own leaning interval, and placed among draws of the others' errors.
    """
    noise = np.random.default_rng(0).standard_normal((_RANK_DRAWS, len(error)))
    reach = np.where(noise > 0, upper - expectancy, expectancy - lower)
    own, others = expectancy + noise * reach / Z_95, expectancy + noise * error
    not_above = [
        field.searchsorted(draws, "right")
        for field, draws in zip(np.sort(others), own, strict=True)
    ]
    drawn = len(error) + 1.0 - np.array(not_above) - (others > own)
    rank = np.argsort(np.argsort(-expectancy, kind="stable")).astype(float) + 1
    first, last = np.quantile(drawn, [0.025, 0.975], axis=0, method="inverted_cdf")
    return Ranks(rank, np.minimum(first, rank), np.maximum(last, rank))


def _fit(model: Model, counts: Counts) -> tuple[Floats, Departures, Prior, Flags]:
    """The standard, the departures and the prior, each improved in turn given the others."""
    is_teacher = np.arange(counts.areas) % -(-counts.areas // _MOST_TEACHERS) == 0
    teachers = counts.of_areas(is_teacher)
    found, prior = model.start(counts), model.usual
    standard = _first_standard(counts)
    for round_ in range(_ROUNDS):
        standard = _standard(counts, standard, model.ratios(found))
        taught = Departures(*(values[is_teacher] for values in vars(found).values()))
        taught, prior = model.learn(teachers, standard, taught, prior, with_drift=round_ in (2, 4))
        found = taught if is_teacher.all() else model.step(counts, standard, found, prior)
    for _ in range(_MOST_STEPS):
        before, found = found, model.step(counts, standard, found, prior)
        has_converged = np.abs(found.mean - before.mean).max(axis=(1, 2)) < _TOLERANCE
        if has_converged.all():
            break
    return standard, found, prior, has_converged


def _first_standard(counts: Counts) -> Floats:
    """One rate for each age, which the deaths of wide bands are shared out by in turn."""
    rate = np.exp(np.interp(counts.ages, _USUAL_RATES[0], np.log(_USUAL_RATES[1])))
    exposure = np.maximum(np.bincount(counts.cell, counts.exposure, len(rate)), 1e-200)
    for _ in range(100 if len(counts.band) > len(counts.deaths) else 1):
        deaths = counts.shared_out(counts.deaths, counts.exposure * rate[counts.cell])
        rate = np.bincount(counts.cell, deaths, len(rate)) / exposure
    return np.broadcast_to(rate, counts.shape[1:])


def _standard(counts: Counts, before: Floats, ratios: Floats) -> Floats:
    """The rates (year, age) of all areas, net of their departures: smooth where deaths are few."""
    at_risk = counts.exposure * ratios.ravel()[counts.place]
    weights = at_risk * before.ravel()[counts.place % before.size]
    deaths = counts.summed(counts.shared_out(counts.deaths, weights)).sum(axis=0)
    exposure = counts.summed(at_risk).sum(axis=0)
    middles = usual_middles(counts.ages, counts.widths)
    smooth = smooth_surface(counts.years, middles, deaths, exposure, SmoothingOptions())
    rates = np.maximum(smooth.rates.death_rate, verdict.lowest_rate(counts.ages))
    by_year = (deaths.sum(axis=1) + _YEAR_SD**-2) / (np.vecdot(rates, exposure) + _YEAR_SD**-2)
    rates = rates * by_year[:, None]
    return rates * (deaths + _CELL_SD**-2) / (rates * exposure + _CELL_SD**-2)


def _closing(counts: Counts, deaths: Floats, exposure: Floats, protocol: Protocol) -> Floats:
    """By year, the life table's rate in the open group over the crude one, for all areas."""
    if protocol.old_age_smoothing == "none" or not open_age.applies(counts.ages, counts.widths[-1]):
        return np.ones(len(deaths))
    growth = open_age.growth_rates(counts.years, deaths[:, -1], exposure[:, -1])
    spread = open_age.spread(deaths, exposure, counts.ages, growth)
    factor = exposure[:, -1] / deaths[:, -1] / spread.expectancy
    return old_age.applied_closing(np.where(np.isfinite(factor), factor, 1), counts.ages[-1])


def _expectancy(
    counts: Counts, rates: Floats, first_ages: Floats, sex: str, protocol: Protocol
) -> tuple[Floats, Floats]:
    """Life expectancy (area, year), and its derivatives by each age's log rate."""
    starts, start = np.unique(np.minimum(first_ages, counts.ages[-1]), return_inverse=True)

    def at_first_age(mx: Floats) -> Floats:
        ex = life_expectancy(
            mx, counts.ages, sex, protocol, at=starts, last_width=counts.widths[-1]
        )
        return ex[np.arange(counts.areas), :, start]

    expectancy, step = at_first_age(rates), 1e-5
    nudged = [at_first_age(rates * (1 + step * one)) for one in np.eye(len(counts.ages))]
    return expectancy, (np.stack(nudged, axis=2) - expectancy[..., None]) / step


def _banding_error(counts: Counts, by_age: Floats) -> Floats:
    """The error in life expectancy (area, year) from not knowing the ages within wide bands."""
    first = np.searchsorted(counts.band, counts.band)
    span = counts.ages[counts.cell] - counts.ages[counts.cell[first]]
    widest = np.maximum.reduceat(span, np.unique(first))[counts.band]
    return _BAND_SD * (counts.summed(widest) * by_age).sum(axis=2)
