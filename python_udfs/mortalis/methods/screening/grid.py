"""A series' counts by year and age, and the limits that every check shares."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics.sorting import distinct, starts_run
from mortalis.methods.screening.findings import Finding, Screening

CHANCE = 1e-7  # of a cell's count, below which it is not put down to chance
OLDEST_JUDGED = 90  # above this, registers and population estimates disagree as a rule
OLD_AGE = 60  # from here, death rates rise with age in any population
BAND = 5  # years of age, pooled so that a fault shows in a small population
FEWEST_REFERENCE_YEARS = 4
FEWEST_EXPECTED = 10  # deaths, for a year with none to be doubted
STANDARD_ERRORS = 3.5  # beyond which a difference is not put down to chance
# Death rates by age that are a third or less of the lowest national ones, as (ages, rates).
_SCARCEST_DEATHS = ((0, 1, 10, 30, 60, 80), (5e-4, 2e-5, 2e-5, 6e-5, 8e-4, 6e-3))


@dataclass(frozen=True)
class Grid:
    """Counts as [year, age], which are zero where unknown. `edges` bound the age groups."""

    years: Floats
    edges: Floats
    deaths: Floats
    exposure: Floats
    _sound: "dict[frozenset[Finding], Grid]" = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def widths(self) -> Floats:
        return self.edges[1:] - self.edges[:-1]

    @cached_property
    def rows_with_deaths(self) -> Ints:
        return np.flatnonzero(self.deaths.any(axis=1))

    @cached_property
    def comparisons(self) -> tuple[Floats, Floats]:
        """As [year, other year]: log deaths over those at the other's rates, and the latter."""
        is_known = np.isfinite(self.rates)
        expected = self.exposure @ np.where(is_known, self.rates, 0).T
        return np.log(self.deaths @ is_known.T.astype(float) / expected), expected

    @cached_property
    def rates(self) -> Floats:
        return self.deaths / np.where(self.exposure > 0, self.exposure, np.nan)

    def without(self, findings: list[Finding]) -> "Grid":
        """With zeros for the counts in doubt. Most checks find nothing new, so it is kept."""
        if not findings:
            return self
        if (key := frozenset(findings)) not in self._sound:
            ages = self.edges[:-1]
            kept = ~Screening(tuple(findings)).doubts(self.years[:, None], ages, self.widths)
            self._sound.clear()
            self._sound[key] = Grid(
                self.years, self.edges, self.deaths * kept, self.exposure * kept
            )
        return self._sound[key]

    @cached_property
    def bands(self) -> "Grid":
        """Pooled into infants, bands of at least five years, and the oldest."""
        ages = self.edges[:-1]
        band = np.where(ages < 1, -1, np.minimum(ages, OLDEST_JUDGED) // BAND)
        at = starts_run(band).nonzero()[0]
        deaths, exposure = (np.add.reduceat(v, at, axis=1) for v in (self.deaths, self.exposure))
        return Grid(self.years, np.append(ages[at], self.edges[-1]), deaths, exposure)


def scarcest_rate(age: Floats) -> Floats:
    ages, rates = _SCARCEST_DEATHS
    return np.exp(np.interp(age, ages, np.log(rates)))


def tabulated(year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats) -> Grid:
    """The rows on the finest age groups that split none of them."""
    if (count := _ages_in_each_year(year, age, end)) is not None:
        years, edges = year[::count], np.append(age[:count], end[-1])
        return Grid(years, edges, *(v.astype(float).reshape(-1, count) for v in (deaths, exposure)))
    years, row = distinct(year)
    is_open = np.isinf(end)
    edges, places = distinct(np.concatenate([age, end[~is_open]]))
    edges = np.append(edges, np.inf) if is_open.any() else edges
    first, last = places[: len(age)], np.full(len(age), len(edges) - 1)
    last[~is_open] = places[len(age) :]
    inside = np.bincount(first + 1, minlength=len(edges)) - np.bincount(last, minlength=len(edges))
    is_kept = inside.cumsum() == 0
    edges = edges[is_kept]
    shape = len(years), len(edges) - 1
    cell = row * shape[1] + (is_kept.cumsum() - 1)[first]
    summed = (np.bincount(cell, v, shape[0] * shape[1]).reshape(shape) for v in (deaths, exposure))
    return Grid(years, edges, *(values.astype(float, copy=False) for values in summed))


def _ages_in_each_year(year: Floats, age: Floats, end: Floats) -> int | None:
    """Their number, in the usual case of sorted years that all have the same adjoining ages."""
    count = int(np.argmax(year != year[0])) or len(year)
    is_rectangle = (
        len(year) % count == 0
        and np.count_nonzero(year[1:] != year[:-1]) == len(year) // count - 1
        and (year[count::count] > year[count - 1 : -1 : count]).all()
        and (age[count:] == age[:-count]).all()
        and (end[count:] == end[:-count]).all()
        and (age[1:count] == end[: count - 1]).all()
    )
    return count if is_rectangle else None
