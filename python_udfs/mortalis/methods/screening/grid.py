"""A series' counts by year and age, and the limits that every check shares."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Floats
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

    @cached_property
    def rates(self) -> Floats:
        return self.deaths / np.where(self.exposure > 0, self.exposure, np.nan)

    def without(self, findings: list[Finding]) -> "Grid":
        if not findings:
            return self
        widths = np.diff(self.edges)
        kept = ~Screening(tuple(findings)).doubts(self.years[:, None], self.edges[:-1], widths)
        return Grid(self.years, self.edges, self.deaths * kept, self.exposure * kept)

    @cached_property
    def bands(self) -> "Grid":
        """Pooled into infants, bands of at least five years, and the oldest."""
        ages = self.edges[:-1]
        band = np.where(ages < 1, -1, np.minimum(ages, OLDEST_JUDGED) // BAND)
        at = np.flatnonzero(np.diff(band, prepend=-2))
        deaths, exposure = (np.add.reduceat(v, at, axis=1) for v in (self.deaths, self.exposure))
        return Grid(self.years, np.append(ages[at], self.edges[-1]), deaths, exposure)


def scarcest_rate(age: Floats) -> Floats:
    ages, rates = _SCARCEST_DEATHS
    return np.exp(np.interp(age, ages, np.log(rates)))


def tabulated(year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats) -> Grid:
    """The rows on the finest age groups that split none of them."""
    years, row = np.unique(year, return_inverse=True)
    edges = np.union1d(age, end)
    inside = np.bincount(np.searchsorted(edges, age) + 1, minlength=len(edges))
    inside -= np.bincount(np.searchsorted(edges, end), minlength=len(edges))
    edges = edges[np.cumsum(inside) == 0]
    shape = len(years), len(edges) - 1
    cell = row * shape[1] + np.searchsorted(edges, age, side="right") - 1
    summed = (np.bincount(cell, v, shape[0] * shape[1]).reshape(shape) for v in (deaths, exposure))
    return Grid(years, edges, *(values.astype(float) for values in summed))
