"""Finds the years of a pandemic or a war, in which mortality jumps and is expected to fall back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.surface import Surface, aligned
from mortalis.methods.forecasting.interface import Block
from mortalis.methods.verdict import Withheld


class _Limits(NamedTuple):
    """What a year must exceed: in log mortality at all ages or at 15 to 44, and in deviations."""

    error: tuple[float, float]
    rise: tuple[float, float]
    noise: float


_TO_BEGIN = _Limits(error=(0.055, 0.2), rise=(0.04, 0.18), noise=3.3)
_TO_GO_ON = _Limits(error=(0.035, 0.15), rise=(0.005, 0.1), noise=2)
_MILD = (0.1, 0.3)
_REFERENCE_YEARS, _FEWEST_REFERENCE_YEARS = 8, 3
_FULL_LINE_INFLATION = 1.6  # the variance of a ninth year's error, over that of one year
_LONGEST = 6  # years; a longer rise is a change of level
_YOUNG_ADULTS = (15, 45)


def of_population(block: Block, chosen: Sequence[int] | None) -> list[int]:
    """The user's `chosen` years, or else those detected in all the people of the block."""
    if chosen is not None:
        return sorted(set(chosen))
    wholes = [surface for key, surface in sorted(block.items()) if not key.is_cause]
    return detect(_everyone(wholes)) if wholes else []


def _everyone(wholes: Sequence[Surface]) -> Surface:
    """The sum of the series that hold each person once, or the largest if that has as much."""
    largest = max(wholes, key=lambda surface: surface.deaths.sum())
    parts = [surface for surface in wholes if surface.key.subgroup == "all"] or wholes
    parts = [surface for surface in parts if surface.key.sex != "total"] or parts
    try:
        parts = aligned(parts) if len(parts) > 1 else parts
    except Withheld:
        return largest
    deaths, exposure = np.sum([(part.deaths, part.exposure) for part in parts], axis=0)
    if deaths.sum() < largest.deaths.sum() or parts[0].years[-1] < largest.years[-1]:
        return largest
    return replace(parts[0], deaths=deaths, exposure=exposure)


def detect(surface: Surface) -> list[int]:
    """The years that stand far above the line through the eight years before their run.

    Mortality is standardised indirectly, for all ages and, to catch wars, for young adults. The
    limits are the same for every series, beyond its Poisson noise. Mortality must also have risen,
    so that a stall in its fall is no shock.
    """
    is_young = (surface.ages >= _YOUNG_ADULTS[0]) & (surface.ages < _YOUNG_ADULTS[1])
    bands = np.stack([np.ones(len(is_young)), is_young])
    years = surface.years
    reference = list(range(min(_FEWEST_REFERENCE_YEARS, len(years))))
    shocks: list[int] = []
    run: dict[int, Floats] = {}
    year = len(reference)
    while year < len(years):
        found = _departure(surface, bands, sorted(reference)[-_REFERENCE_YEARS:], year)
        if not found.exceeds(_TO_GO_ON if run else _TO_BEGIN):
            # A line that left out every hard winter would make the next one look like a shock.
            reference += [past for past in run if (run[past] < _MILD).all()] + [year]
            shocks += run
            run = {}
        elif years[year] - years[min(run, default=year)] < _LONGEST:
            run[year] = found.error
        else:  # the level has changed: only peaks above it have passed, and the year is tried again
            peaks = [past for past in run if (run[past] - found.error >= _MILD).any()]
            reference += [past for past in run if past not in peaks]
            shocks += peaks
            run = {}
            continue
        year += 1
    return years[shocks + list(run)].tolist()


@dataclass(frozen=True)
class _Departure:
    """A year's log mortality against the line, at all ages and among young adults."""

    error: Floats  # above the line
    rise: Floats  # above the line's value in its last year
    noise: Floats  # the Poisson standard deviation of the error
    reach: float  # how much less sure the line is than a full one, one year ahead

    def exceeds(self, limits: _Limits) -> bool:
        least = np.maximum(np.multiply(limits.error, self.reach), limits.noise * self.noise)
        return bool(((self.error > least) & (self.rise > limits.rise)).any())


def _departure(surface: Surface, bands: Floats, reference: list[int], year: int) -> _Departure:
    columns = [*reference, year]
    deaths, exposure = surface.deaths[:, columns], surface.exposure[:, columns]
    at_risk = exposure[:, :-1].sum(axis=1)
    standard = deaths[:, :-1].sum(axis=1) / np.maximum(at_risk, 1e-9)
    bands = bands * (at_risk > 0)
    expected = (bands * standard) @ exposure + 0.5
    index = np.log((bands @ deaths + 0.5) / expected)
    time = surface.years[columns] - surface.years[reference].mean()
    lines = 1 / len(reference) + np.outer(time[:-1], time[-2:]) / (time[:-1] @ time[:-1])
    above = index[:, -1:] - index[:, :-1] @ lines
    inflation = 1 + np.sum(lines[:, 1] ** 2)
    noise, reach = np.sqrt(inflation / expected[:, -1]), np.sqrt(inflation / _FULL_LINE_INFLATION)
    return _Departure(above[:, 1], above.min(axis=1), noise, reach)
