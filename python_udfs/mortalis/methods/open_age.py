"""Spreads an open age group, such as 85+, over single ages.

The curve is logistic (Kannisto's law). It leaves the last closed ages at their rate, with the slope
that gives back the open group's deaths and exposure. A growing group is younger than a life
table's, so its crude rate is too low and 1/m too long; the curve allows for that, as Horiuchi and
Coale (1982) do.

Counts are [table, age] on one grid, whose last interval is open.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.special import expit, logit

YOUNGEST_OPEN_AGE = 60  # below it, adult mortality is too far from one logistic curve
OLDEST_OPEN_AGE = 94  # above it, 1/m is right to a few hundredths of a year
TOP_AGE = 110

_ANCHOR_YEARS = 5  # of closed ages, through which the curve passes
# Slopes of the logit in national populations; they steady the slope where deaths are few.
_USUAL_SLOPE, _SLOPE_SPREAD, _SLOPE_RANGE = 0.115, 0.025, (0.0, 0.2)
_RATE_RANGE = (0.002, 0.9)
GROWTH_RANGE = (-0.03, 0.08)
_GROWTH_YEARS = (3, 10)
_GROWTH_DISAGREEMENT = 0.04  # a year; beyond it, the territory or portfolio has changed
_ITERATIONS = 12


@dataclass(frozen=True)
class Spread:
    """The open group by single ages, as [table, age]; the last of `age` is open.

    Deaths and exposure sum to the group's, and `rates` are their ratio. A table is not `is_sound`
    if its open group has no deaths or no exposure: its rates are then zero or NaN.
    """

    age: Ints
    deaths: Floats
    exposure: Floats
    rates: Floats
    is_sound: Flags

    @property
    def person_years(self) -> Floats:
        """The life table's years lived at each age, for each person who enters the group."""
        return _person_years(self.rates, 0.0)

    @property
    def expectancy(self) -> Floats:
        """Life expectancy at the open age. Its inverse is the rate that closes a life table."""
        return self.person_years.sum(axis=1)


def applies(age: ArrayLike, last_width: float = np.nan) -> bool:
    """Whether a grid ends in an open group that can be spread, and is low enough to need it."""
    starts = np.asarray(age)
    is_open = np.isnan(last_width) and len(starts) > 1
    return bool(is_open and YOUNGEST_OPEN_AGE <= starts[-1] <= OLDEST_OPEN_AGE)


@np.errstate(all="ignore")
def growth_rates(year: ArrayLike, deaths: Floats, exposure: Floats) -> Floats:
    """The yearly growth of one series' open group, from its counts in each of the sorted `year`s.

    It is measured back over the time that members stay, 1/m, within 3 to 10 years: that is the
    past which shaped the group's ages. It is NaN where the series does not reach back three years.
    """
    years, is_known = np.asarray(year, float), exposure > 0
    if not is_known.any():
        return np.full(len(years), np.nan)
    stay = np.clip(np.nan_to_num(exposure / deaths, nan=np.inf), *_GROWTH_YEARS)
    back = np.minimum(stay, years - years[is_known][0])
    earlier = np.interp(years - back, years[is_known], np.log(exposure[is_known]))
    return np.where(
        is_known & (back >= _GROWTH_YEARS[0]), (np.log(exposure) - earlier) / back, np.nan
    )


@np.errstate(all="ignore")
def spread(
    deaths: Floats,
    exposure: Floats,
    age: ArrayLike,
    growth: Floats | float = np.nan,
    top_age: int = TOP_AGE,
) -> Spread:
    """Each table's open group over the single ages up to `top_age`.

    `growth` is that of `growth_rates`. Where it is NaN, it is read from the size of the open group
    beside the last closed ages, which has about twice the error.
    """
    starts = np.asarray(age, int)
    closed = _anchor(starts)
    is_known = (exposure[:, closed] > 0) & (deaths[:, closed] >= 0)
    closed_deaths, closed_exposure = (
        np.where(is_known.all(axis=1), counts[:, closed].sum(axis=1), np.nan)
        for counts in (deaths, exposure)
    )
    open_deaths, open_exposure = deaths[:, -1], exposure[:, -1]
    curve = _Curve(int(starts[-1] - starts[closed][0]), top_age - int(starts[-1]))
    rates = closed_deaths / closed_exposure, open_deaths / open_exposure

    implied = curve.implied_growth(*rates, open_exposure / closed_exposure)
    is_measured = np.isfinite(growth) & ~(np.abs(growth - implied) > _GROWTH_DISAGREEMENT)
    growing = np.nan_to_num(np.where(is_measured, growth, implied)).clip(*GROWTH_RANGE)
    hazard = curve.hazard(*rates, growing, variance=1 / closed_deaths + 1 / open_deaths)

    shares = _person_years(hazard, growing[:, None])
    shares /= shares.sum(axis=1, keepdims=True)
    hazard *= (rates[1] / (shares * hazard).sum(axis=1))[:, None]
    at_risk = shares * open_exposure[:, None]
    return Spread(
        age=np.arange(starts[-1], top_age + 1),
        deaths=np.where(at_risk > 0, hazard * at_risk, shares * open_deaths[:, None]),
        exposure=at_risk,
        rates=hazard,
        is_sound=(open_deaths > 0) & (open_exposure > 0),
    )


@np.errstate(all="ignore")
def spread_rates(mx: Floats, age: ArrayLike, top_age: int = TOP_AGE) -> Spread:
    """The same for a life table's rates, whose open group does not grow: e stays 1/m.

    Its `deaths` and `exposure` are for each person who enters the group.
    """
    starts = np.asarray(age, int)
    closed = _anchor(starts)
    widths = np.diff(starts)[closed.start :]
    curve = _Curve(int(widths.sum()), top_age - int(starts[-1]))
    hazard = curve.hazard(mx[:, closed] @ widths / widths.sum(), mx[:, -1], np.zeros(len(mx)))
    # Scaling mends rates outside the logistic's range.
    return _scaled_to(mx[:, -1], hazard, np.arange(starts[-1], top_age + 1))


def reshaped(group: Spread, hazard: Floats) -> Spread:
    """A life table's open `group` along another curve, with the same life expectancy."""
    return _scaled_to(1 / group.expectancy, hazard, group.age)


def _scaled_to(open_rate: Floats, hazard: Floats, age: Ints) -> Spread:
    for _ in range(_ITERATIONS):
        hazard = hazard * (open_rate * _person_years(hazard, 0.0).sum(axis=1))[:, None]
    lived = _person_years(hazard, 0.0)
    return Spread(age, hazard * lived, lived, hazard, open_rate > 0)


def _anchor(starts: Ints) -> slice:
    """The last closed intervals that together span five years, or all that there are."""
    first = np.searchsorted(starts, starts[-1] - _ANCHOR_YEARS, side="right") - 1
    return slice(max(int(first), 0), len(starts) - 1)


@np.errstate(all="ignore")
def _person_years(hazard: Floats, growth: Floats | float) -> Floats:
    """People at each single age, the last open, in a population that grows at a steady rate."""
    loss = hazard + growth
    lived = 2 / (2 + np.minimum(loss, 2))
    surviving = (2 * lived - 1).cumprod(axis=1)
    lived[:, -1] = 1 / loss[:, -1]
    lived[:, 1:] *= surviving[:, :-1]
    return lived


@dataclass(frozen=True)
class _Curve:
    """A logistic hazard over `closed_years` before the open age and `open_years` after it."""

    closed_years: int
    open_years: int

    def hazard(
        self, closed_rate: Floats, open_rate: Floats, growth: Floats, variance: Floats | float = 0.0
    ) -> Floats:
        """The open group's single ages. `variance` is that of the log ratio of the two rates."""
        aims, level, slope = self._start(closed_rate, open_rate)
        for _ in range(_ITERATIONS):
            level, slope, _, distance = self._step(level, slope, growth, aims)
        if np.any(variance):
            trust = np.nan_to_num(1 / (1 + variance / (distance * _SLOPE_SPREAD) ** 2))
            slope = _USUAL_SLOPE + trust * (slope - _USUAL_SLOPE)
            for _ in range(_ITERATIONS):
                rates = self._rates(level, slope)[:, self.closed_years :]
                people = _person_years(rates, growth[:, None])
                level = level + aims[:, 1] - _logit(np.vecdot(people, rates) / people.sum(axis=1))
        return self._rates(level, slope)[:, self.closed_years :]

    def implied_growth(self, closed_rate: Floats, open_rate: Floats, size: Floats) -> Floats:
        """The growth at which the open group is `size` times the closed ages."""
        aims, level, slope = self._start(closed_rate, open_rate)
        growth = np.zeros(len(size))
        for _ in range(_ITERATIONS):
            level, slope, own, distance = self._step(level, slope, growth, aims)
            growth = _moved(growth, np.log(own / size) / distance, *GROWTH_RANGE)
        return np.where(size > 0, growth, np.nan)

    @cached_property
    def _ages(self) -> Floats:
        """The middle of each single age, counted from the open age."""
        return np.arange(0.5 - self.closed_years, self.open_years + 1, dtype=float)

    def _rates(self, level: Floats, slope: Floats) -> Floats:
        return expit(level[:, None] + slope[:, None] * self._ages)

    def _start(self, closed_rate: Floats, open_rate: Floats) -> tuple[Floats, Floats, Floats]:
        """The logits to aim at, as [table, closed or open], and a first level and slope."""
        aims = _logit(np.column_stack([closed_rate, open_rate]))
        aims[~(closed_rate > 0), 0] = np.nan
        return aims, aims[:, 1] - 0.5, np.full(len(aims), _USUAL_SLOPE)

    def _step(
        self, level: Floats, slope: Floats, growth: Floats, aims: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """A level and slope nearer to both rates; the groups' ratio in size and distance in age.

        Without a rate for the closed ages, the slope stays.
        """
        rates = self._rates(level, slope)
        people = _person_years(rates, growth[:, None])
        parts = [0, self.closed_years]
        size = np.add.reduceat(people, parts, axis=1)
        age = np.add.reduceat(people * self._ages, parts, axis=1) / size
        gaps = aims - _logit(np.add.reduceat(people * rates, parts, axis=1) / size)
        distance = age[:, 1] - age[:, 0]
        steeper = _moved(slope, (gaps[:, 1] - gaps[:, 0]) / distance, *_SLOPE_RANGE)
        level = level + gaps[:, 1] - (steeper - slope) * age[:, 1]
        return level, steeper, size[:, 1] / size[:, 0], distance


def _moved(value: Floats, change: Floats, least: float, most: float) -> Floats:
    """`value` after each `change` that is known, within bounds."""
    return np.minimum(np.maximum(np.where(np.isfinite(change), value + change, value), least), most)


def _logit(rate: Floats) -> Floats:
    """A missing or zero rate counts as a usual one for the old, so that the curve stays finite."""
    least, most = _RATE_RANGE
    return logit(np.where(rate > 0, np.minimum(np.maximum(rate, least), most), 0.15))
