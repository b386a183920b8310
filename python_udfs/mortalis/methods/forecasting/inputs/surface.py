"""One series' deaths and exposures by age and year, made ready for a model."""

import copy
import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.methods.numerics.sorting import as_index
from mortalis.methods.verdict import Withheld

FEWEST_YEARS = 3  # two steps give a drift and its error
_YEARS_TO_KEEP_GRID = 30


Unfit = Withheld  # its name in 0.1.0


class Key(NamedTuple):
    """The name of a series."""

    population: str = ""
    sex: str = "total"
    subgroup: str = "all"
    cause_scheme: str = "all"
    cause: str = "all"

    @property
    def is_cause(self) -> bool:
        return self.cause != "all"

    @property
    def all_causes(self) -> "Key":
        return Key(self.population, self.sex, self.subgroup)


@dataclass(frozen=True)
class Counts:
    """A series as rows, in any order. `age_width` is NaN in the open interval."""

    year: Floats
    age: Floats
    age_width: Floats
    deaths: Floats
    exposure: Floats


class NominalCounts(Counts):
    """Counts made up to carry published rates. No figure that rests on their size is given."""


@dataclass(frozen=True)
class Smoothed:
    """Log rates to fit in place of thin counts, and the `share` of each that is not the cell's own.

    The variances, by age, are of the last year's log rate and of its yearly slope.
    """

    log_rates: Floats
    share: Floats
    level_variance: Floats
    slope_variance: Floats


@dataclass(frozen=True)
class Tail:
    """The published ages from the last one fitted, whose rates keep a `ratio` to its rate."""

    ages: Ints
    last_width: float
    ratio: Floats
    exposure: Floats


@dataclass(frozen=True)
class Surface:
    """Deaths and exposure as [age, year]; both are zero in a missing cell.

    `years` may have gaps. `future` holds the years to forecast. `last_width` is NaN if the last
    age is open. `notes` record each treatment of the data, for the user. The cells from
    the age `spread_from` were observed only as one group. The ages from `folded_from` are published
    as one, the source's open group; a life table's rate for it is `closing` times its crude rate.
    """

    key: Key
    ages: Ints
    last_width: float
    years: Ints
    deaths: Floats
    exposure: Floats
    future: Ints
    tail: Tail | None = None
    notes: tuple[str, ...] = ()
    spread_from: int | None = None
    folded_from: int | None = None
    closing: float = 1.0
    smoothed: Smoothed | None = None
    has_counts: bool = True

    @functools.cached_property
    def steps(self) -> Ints:
        """Years from the last one fitted to each one forecast."""
        return self.future - self.years[-1]

    @functools.cached_property
    def widths(self) -> Floats:
        return widths_of(self.ages, self.last_width)

    @functools.cached_property
    def edges(self) -> Floats:
        return edges_of(self.ages, self.last_width)

    @functools.cached_property
    def midpoints(self) -> Floats:
        """The middle of each age interval; 2.5 years into the open one."""
        return self.ages + np.where(np.isnan(self.widths), 5.0, self.widths) / 2

    @property
    def is_observed(self) -> Flags:
        return self.exposure > 0

    @property
    def rates(self) -> Floats:
        """Observed rates, NaN in missing cells."""
        return self.deaths / np.where(self.is_observed, self.exposure, np.nan)

    @functools.cached_property
    def known_rates(self) -> Floats:
        """Observed rates; those of `log_rates` in missing cells and at a top age with no deaths."""
        is_known = self.is_observed
        is_known[-1] &= (self.deaths[-1] > 0) | self.key.is_cause
        return (
            self.rates if is_known.all() else np.where(is_known, self.rates, np.exp(self.log_rates))
        )

    @functools.cached_property
    def log_rates(self) -> Floats:
        """Finite log rates; a model that uses them adds `filling` to its notes.

        They are the `smoothed` ones, if any. Else a cell with no deaths takes the mean of the
        nearest positive rates before and after it at its age. An age with no deaths at all takes
        half a death over all of its exposure, or with none the rate of the ages beside it.
        """
        if self.smoothed is not None:
            return self.smoothed.log_rates
        rates, count = self.rates, len(self.years)
        is_known, position = rates > 0, np.arange(count)
        if is_known.all():
            return np.log(rates)
        before = np.maximum.accumulate(np.where(is_known, position, -1), axis=1)
        after = np.minimum.accumulate(np.where(is_known, position, count)[:, ::-1], axis=1)[:, ::-1]
        nearest = np.where(before < 0, after, before), np.where(after == count, before, after)
        filled = sum(np.take_along_axis(rates, at.clip(0, count - 1), axis=1) for at in nearest) / 2
        rare = 0.5 / np.maximum(self.exposure.sum(axis=1, keepdims=True), 1)
        logs = np.log(np.where(is_known.any(axis=1, keepdims=True), filled, rare))
        if (is_seen := self.is_observed.any(axis=1)).all() or not is_seen.any():
            return logs
        return np.array([np.interp(self.ages, self.ages[is_seen], y[is_seen]) for y in logs.T]).T

    @property
    def is_mostly_smoothed(self) -> bool:
        """Whether most deaths lie in smoothed cells, so that recent turns are the smoother's."""
        smoothed = self.smoothed
        return smoothed is not None and np.sum(smoothed.share * self.deaths) > self.deaths.sum() / 2

    @property
    def fitting_deaths(self) -> Floats:
        """The deaths that a model fits: those observed, or those at the smoothed rates."""
        return self.deaths if self.smoothed is None else np.exp(self.log_rates) * self.exposure

    @property
    def filling(self) -> tuple[str, ...]:
        """The note that names the cells which `log_rates` fills, if there are any."""
        if self.smoothed is not None or self.deaths.min() > 0:
            return ()
        ages, years = np.nonzero(self.deaths <= 0)
        return (
            f"Cells with no deaths took the rates of neighbouring years: {len(ages)}, at ages "
            f"{span(self.ages[ages])} in {span(self.years[years])}.",
        )

    @functools.cached_property
    def latest_exposure(self) -> Floats:
        """Each age's exposure in the last year that has any."""
        if self.exposure[:, -1].min() > 0:
            return self.exposure[:, -1].copy()
        last = np.argmax(self.is_observed[:, ::-1], axis=1)
        return self.exposure[np.arange(len(self.ages)), -1 - last]

    def with_tail(self, rates: NDArray[Any]) -> NDArray[Any]:
        """`rates` on the fitted ages, extended to the published ones."""
        if self.tail is None:
            return rates
        ratio, top = self.tail.ratio.astype(rates.dtype), len(rates) - 1
        extended = np.empty((top + len(ratio), *rates.shape[1:]), rates.dtype)
        extended[:top] = rates[:top]
        np.multiply.outer(ratio, rates[-1], out=extended[top:])
        return extended

    @functools.cached_property
    def published_ages(self) -> Ints:
        ages = self._with_tail_ages
        top = self.folded_from
        return ages[ages <= top] if top is not None and top in ages else ages

    @property
    def published_grid(self) -> tuple[bytes, bytes]:
        """The published ages and years, to compare forecasts by."""
        edges = edges_of(self.published_ages, (self.tail or self).last_width)
        return edges.tobytes(), self.future.tobytes()

    @functools.cached_property
    def published_exposure(self) -> Floats:
        """The latest exposure at each of the `published_ages`."""
        exposure = self.latest_exposure
        if self.tail is not None:
            exposure = np.append(exposure[:-1], self.tail.exposure)
        return np.add.reduceat(exposure, np.arange(len(self.published_ages)))

    def as_published(self, rates: NDArray[Any]) -> NDArray[Any]:
        """`rates` on the fitted ages, as rates on the published ones.

        Ages folded into an open group give it the crude rate that stands for their life expectancy.
        """
        rates, top = self.with_tail(rates), len(self.published_ages) - 1
        if top == len(rates) - 1:
            return rates
        expectancy = life_expectancy(np.moveaxis(rates[top:], 0, -1), self._with_tail_ages[top:])
        return np.concatenate([rates[:top], 1 / (expectancy[None] * self.closing)])

    def as_observed(self, fitted: Floats) -> tuple["Surface", Floats]:
        """The cells that were observed, and their `fitted` rates: spread ages are pooled again."""
        if self.spread_from is None or self.spread_from not in self.ages[:-1]:
            return self, fitted
        pooled = self.on_ages(self.ages[self.ages <= self.spread_from])
        top = len(pooled.ages) - 1
        weights = np.where(np.isfinite(fitted[top:]), self.exposure[top:], 0)
        # Cells of no weight, such as clipped cohorts, count as fitted exactly.
        expected = np.where(weights > 0, fitted[top:] * weights, self.deaths[top:]).sum(axis=0)
        exposure = np.where(weights.any(axis=0), pooled.exposure[top], np.nan)
        return pooled, np.vstack([fitted[:top], expected / exposure])

    @functools.cached_property
    def _with_tail_ages(self) -> Ints:
        return self.ages if self.tail is None else np.append(self.ages[:-1], self.tail.ages)

    def noting(self, *notes: str) -> "Surface":
        noted = copy.copy(self)  # unlike `replace`, it keeps what has been computed
        vars(noted)["notes"] = self.notes + notes
        return noted

    def in_years(self, chosen: Flags) -> "Surface":
        """Only the `chosen` years. The years to forecast stay."""
        if chosen.all():
            return self
        deaths, exposure = self.deaths[:, chosen], self.exposure[:, chosen]
        smoothed = self.smoothed and replace(
            self.smoothed,
            log_rates=self.smoothed.log_rates[:, chosen],
            share=self.smoothed.share[:, chosen],
        )
        return replace(
            self, years=self.years[chosen], deaths=deaths, exposure=exposure, smoothed=smoothed
        )

    def on_ages(self, starts: Ints) -> "Surface":
        """Summed into the intervals that begin at `starts`, each one of `ages`."""
        if len(starts) == len(self.ages):
            return self
        at = self.ages.searchsorted(starts)
        return replace(
            self,
            ages=self.ages[at],
            last_width=float(self.ages[-1] + self.last_width - starts[-1]),
            deaths=summed_rows(self.deaths, at),
            exposure=summed_rows(self.exposure, at),
            tail=self.tail if starts[-1] == self.ages[-1] else None,
            smoothed=None,
        )

    def between(self, edges: Floats) -> "Surface":
        """Summed into the intervals between `edges`, which are some of its own."""
        return self.below(edges[-1]).on_ages(edges[:-1].astype(int))

    def below(self, age: float) -> "Surface":
        """Without the intervals that start at `age` or later."""
        count = int(np.searchsorted(self.ages, age))
        if count == len(self.ages):
            return self
        return replace(
            self,
            ages=self.ages[:count],
            last_width=float(self.ages[count] - self.ages[count - 1]),
            deaths=self.deaths[:count],
            exposure=self.exposure[:count],
            tail=None,
            smoothed=None,
        )


def tabulate(
    key: Key,
    counts: Counts,
    first_year: int | None = None,
    last_year: int | None = None,
    horizon: int = 0,
) -> Surface:
    """The rows of the years given, on one grid of ages.

    Where grids differ, it is the latest year's if 30 years can be put on it, and the other years
    are left out; else it is the finest that all years share.
    """
    is_kept = (counts.year >= (first_year or -np.inf)) & (counts.year <= (last_year or np.inf))
    is_kept &= counts.age >= 0
    if (surface := _as_rectangle(key, counts, is_kept, horizon)) is not None:
        return surface
    is_usable = (counts.exposure > 0) & (counts.deaths >= 0)
    is_kept &= np.isin(counts.year, np.unique(counts.year[is_usable]))
    if not is_kept.any():
        period = f"from {first_year or 'the first year'} to {last_year or 'the last'}"
        raise Withheld("no_data", f"No year {period} has deaths and exposure.")
    year, age, width = counts.year[is_kept], counts.age[is_kept], counts.age_width[is_kept]
    years, column = np.unique(year.astype(int), return_inverse=True)
    end = np.where(np.isnan(width), np.inf, age + width)
    edges = np.union1d(age, end)
    low, high = np.searchsorted(edges, age), np.searchsorted(edges, end)

    def by_edge(edge: Ints, weights: Floats | None = None) -> Floats:
        cells = np.bincount(edge * len(years) + column, weights, len(edges) * len(years))
        return cells.reshape(len(edges), len(years)).astype(float)

    covering = np.cumsum(by_edge(low) - by_edge(high), axis=0)
    if covering.max() > 1:
        at, when = np.argwhere(covering > 1)[0]
        raise Withheld("overlapping", f"Several rows cover age {edges[at]:.0f} in {years[when]}.")
    splits_row = covering > by_edge(low)
    has_latest_grid = ~splits_row[~splits_row[:, -1]].any(axis=0)
    is_used = has_latest_grid | (has_latest_grid.sum() < _YEARS_TO_KEEP_GRID)
    first, last = np.flatnonzero(covering[:, -1])[[0, -1]]
    shared = first + np.flatnonzero(~splits_row[first : last + 2, is_used].any(axis=1))
    if len(shared) < 2:
        raise Withheld("no_common_ages", "The years have no age interval in common.")

    def summed(values: Floats) -> Floats:
        return np.add.reduceat(by_edge(low, values)[: shared[-1]], shared[:-1])

    is_known = ((counts.exposure >= 0) & (counts.deaths >= 0))[is_kept]
    deaths, exposure = (
        summed(np.where(is_known, values[is_kept], 0))
        for values in (counts.deaths, counts.exposure)
    )
    top = edges[shared[-1]] - edges[shared[-2]]
    surface = Surface(
        key,
        edges[shared[:-1]].astype(int),
        float(top) if np.isfinite(top) else np.nan,
        years,
        deaths,
        exposure,
        future=years[-1] + np.arange(1, horizon + 1),
        has_counts=not isinstance(counts, NominalCounts),
    )
    if not is_used.all():
        note = f"Years with coarser ages were left out: {span(years[~is_used])}."
        return surface.in_years(is_used).noting(note)
    if not has_latest_grid.all():
        return surface.noting("Ages were pooled into the groups that all years share.")
    return surface


def _as_rectangle(key: Key, counts: Counts, is_kept: Flags, horizon: int) -> Surface | None:
    """The usual case, which is quick: sorted years with the same contiguous ages, all known."""
    kept = as_index(is_kept)
    year = counts.year[kept]
    count = np.count_nonzero(year == year[:1]) if len(year) else 0
    if not count or len(year) % count:
        return None
    year, age, width, deaths, exposure = (
        values[kept].reshape(-1, count) for values in vars(counts).values()
    )
    years, last_width = year[:, 0].astype(int), width[0, -1]
    if not (
        (year == year[:, :1]).all()
        and (years[1:] > years[:-1]).all()
        and (age == age[0]).all()
        and (width[:, :-1] == age[0, 1:] - age[0, :-1]).all()
        and not (width[0] <= 0).any()
        and (np.isnan(width[:, -1]) if np.isnan(last_width) else width[:, -1] == last_width).all()
        and np.minimum(deaths, exposure).min() >= 0
        and exposure.any(axis=1).all()
    ):
        return None
    return Surface(
        key,
        age[0].astype(int),
        float(last_width),
        years,
        deaths.T.astype(float, order="C"),
        exposure.T.astype(float, order="C"),
        future=years[-1] + np.arange(1, horizon + 1),
        has_counts=not isinstance(counts, NominalCounts),
    )


def aligned(surfaces: Sequence[Surface]) -> list[Surface]:
    """The surfaces on the ages and years that all of them have, for a joint fit."""
    years, edges = in_all(s.years for s in surfaces), in_all(s.edges for s in surfaces)
    if len(years) < FEWEST_YEARS or len(edges) < 2:
        raise Withheld("no_overlap", "The series of this joint fit share too few years or ages.")
    future = min((surface.future for surface in surfaces), key=lambda future: future[0])
    result = []
    for surface in surfaces:
        cut = surface.between(edges).in_years(among(surface.years, years))
        if cut.deaths.shape != surface.deaths.shape:
            cut = cut.noting("Fitted on the years and ages that the joint fit's series share.")
        result.append(replace(cut, future=future))
    return result


def span(values: Iterable[int]) -> str:
    """The least and the greatest of `values`, as text."""
    low, high = min(values := list(values)), max(values)
    return f"{low}" if low == high else f"{low} to {high}"


def among(values: NDArray[Any], others: Sequence[float] | NDArray[Any]) -> Flags:
    """As np.isin, but many times quicker for a few years or ages."""
    return (values[:, None] == others).any(axis=1)


def in_all(sets: Iterable[NDArray[Any]]) -> NDArray[Any]:
    """The years or ages that all of the sorted `sets` have."""
    return functools.reduce(lambda found, others: found[among(found, others)], sets)


def summed_rows(values: Floats, starts: Ints) -> Floats:
    """Sums of the runs of rows that begin at `starts`. Most often only the last run is long."""
    top = len(starts) - 1
    if starts[-1] != top:
        return np.add.reduceat(values, starts)
    return np.concatenate([values[:top], values[top:].sum(axis=0, keepdims=True)])


def widths_of(ages: Ints | Floats, last_width: float) -> Floats:
    return np.concatenate([ages[1:] - ages[:-1], [float(last_width)]])


def edges_of(ages: Ints, last_width: float) -> Floats:
    """The starts of the intervals and the end of the last, which is infinite if it is open."""
    return np.concatenate([ages, [np.inf if math.isnan(last_width) else ages[-1] + last_width]])
