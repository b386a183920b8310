"""The counts of many areas on one grid of ages, although their own age groups may differ.

An area's age group is a band, which covers one or more cells of the finest grid. Its exposure is
shared among them; its deaths never are.
"""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints

TOP_AGE = 100  # older ages share the open cell
_ABRIDGED = np.array([0, 1, *range(5, TOP_AGE, 5)])
_WIDEST = 10  # years
_ROUNDS = 15
_AGE_STRUCTURE_SCALE = 15.0  # years of age over which an area's age structure departs smoothly


@dataclass(frozen=True)
class Counts:
    """Bands, sorted by area and year, and the pieces into which the grid cuts them."""

    years: Floats
    ages: Floats  # the cells' first ages
    widths: Floats  # NaN for the open cell
    areas: int
    table: Ints  # (band,): area * years + year
    deaths: Floats  # (band,)
    band: Ints  # (piece,)
    cell: Ints  # (piece,)
    exposure: Floats  # (piece,)

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.areas, len(self.years), len(self.ages)

    @property
    def place(self) -> Ints:
        """Each piece's index in a flattened (area, year, age) array."""
        return self.table[self.band] * len(self.ages) + self.cell

    def summed(self, by_piece: Floats) -> Floats:
        """Values of the pieces as (area, year, age)."""
        return (
            np.bincount(self.place, by_piece, np.prod(self.shape)).astype(float).reshape(self.shape)
        )

    def shared_out(self, by_band: Floats, weights: Floats) -> Floats:
        """Each band's value among its pieces, in proportion to `weights`."""
        weights = np.maximum(weights, 1e-200)
        return weights * (by_band / np.bincount(self.band, weights))[self.band]

    def of_areas(self, is_chosen: Flags) -> "Counts":
        area, year = np.divmod(self.table, len(self.years))
        bands = is_chosen[area]
        pieces = bands[self.band]
        return replace(
            self,
            areas=int(is_chosen.sum()),
            table=((np.cumsum(is_chosen) - 1)[area] * len(self.years) + year)[bands],
            deaths=self.deaths[bands],
            band=(np.cumsum(bands) - 1)[self.band[pieces]],
            cell=self.cell[pieces],
            exposure=self.exposure[pieces],
        )


def tabulate(
    area: Ints, year: Floats, age: Floats, end: Floats, deaths: Floats, exposure: Floats, top: float
) -> Counts:
    """Rows sorted by area and year. `end` and `top`, where the grid stops, are inf if open.

    Rows with no exposure still give the grid its years and ages.
    """
    years, row = np.unique(year, return_inverse=True)
    edges = np.union1d(age, end)
    ages = edges[(edges < top) & (edges <= min(age.max(), TOP_AGE))]
    # One rate for a wide group would misplace its deaths, so the group is cut where all have it.
    in_wide = (
        np.diff(ages, append=ages[-1])[np.searchsorted(ages, _ABRIDGED, "right") - 1] > _WIDEST
    )
    ages = np.union1d(ages, _ABRIDGED[in_wide])
    used = (exposure > 0) & (deaths >= 0)
    first = np.searchsorted(ages, age[used], side="right") - 1
    count = np.maximum(np.searchsorted(ages, end[used]) - first, 1)
    band = np.repeat(np.arange(len(first)), count)
    cell = first[band] + np.arange(len(band)) - (np.cumsum(count) - count)[band]
    widths = np.diff(ages, append=top if np.isfinite(top) else np.nan)
    table = (area * len(years) + row)[used]
    counts = Counts(
        years, ages, widths, area.max() + 1, table, deaths[used], band, cell, np.empty(0)
    )
    return replace(counts, exposure=_shared_exposure(counts, exposure[used]))


def _shared_exposure(counts: Counts, exposure: Floats) -> Floats:
    """Follows the age structure of all areas, bent smoothly towards the area's own."""
    if len(counts.band) == len(exposure):
        return exposure
    ages = counts.ages
    usual = np.nan_to_num(counts.widths, nan=5) * np.exp(-np.exp((ages - 80) / 11))
    near = np.exp(-(((ages[:, None] - ages) / _AGE_STRUCTURE_SCALE) ** 2))
    bend = np.ones(counts.shape)
    for _ in range(_ROUNDS):
        pieces = counts.shared_out(exposure, (usual * bend).ravel()[counts.place])
        shared = counts.summed(pieces)
        is_known = shared > 0
        usual = shared.sum(axis=(0, 1)) / np.maximum((bend * is_known).sum(axis=(0, 1)), 1e-200)
        log_bend = np.log(np.divide(shared, usual, where=is_known, out=np.ones_like(shared)))
        bend = np.exp(log_bend @ near / np.maximum(is_known @ near, 1e-200))
    return pieces
