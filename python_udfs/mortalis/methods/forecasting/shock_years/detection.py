"""Finds the years of a pandemic or a war, in which mortality jumps and is expected to fall back."""

from collections.abc import Sequence
from dataclasses import replace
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
_YEARS_AT_ONCE = 32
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
    ahead: list[_Departure] = []
    while year < len(years):
        ahead = ahead or _departures(surface, bands, sorted(reference), year, is_in_run=bool(run))
        found, was_in_run = ahead.pop(0), bool(run)
        if not found.exceeds:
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
            run, ahead = {}, []
            continue
        if bool(run) != was_in_run:
            ahead = []
        year += 1
    return years[shocks + list(run)].tolist()


class _Departure(NamedTuple):
    """How far a year's log mortality is above the line, at all ages and among young adults."""

    error: Floats
    exceeds: bool


def _departures(
    surface: Surface, bands: Floats, reference: list[int], first: int, is_in_run: bool
) -> list[_Departure]:
    """Those of the years from `first`, if the run goes on through them or else none is a shock."""
    count = min(len(surface.years) - first, _LONGEST + 1 if is_in_run else _YEARS_AT_ONCE)
    tried = first + np.arange(count)
    # A row for each year tried: its reference years, with -1 for those it lacks, and then itself.
    earlier = np.concatenate([[-1] * _REFERENCE_YEARS, reference, tried])
    starts = len(reference) + np.arange(count) * (not is_in_run)
    columns = np.column_stack([earlier[starts[:, None] + np.arange(_REFERENCE_YEARS)], tried])
    is_used = (columns[:, None, :-1] >= 0).astype(float)
    deaths, exposure = surface.deaths.T[columns], surface.exposure.T[columns]
    at_risk = is_used @ exposure[:, :-1]
    standard = is_used @ deaths[:, :-1] / np.maximum(at_risk, 1e-9)
    bands = bands * (at_risk > 0)
    expected = (bands * standard) @ exposure.swapaxes(1, 2) + 0.5
    index = np.log((bands @ deaths.swapaxes(1, 2) + 0.5) / expected)

    years, used = surface.years[columns][:, None], is_used.sum(axis=2, keepdims=True)
    time = years - (is_used * years[..., :-1]).sum(axis=2, keepdims=True) / used
    past = is_used * time[..., :-1]
    # The weights that give the line's value in its last year, and in the year tried.
    lines = is_used / used + time[..., -2:].swapaxes(1, 2) * past / np.vecdot(past, past)[..., None]
    above = index[..., -1:] - index[..., :-1] @ lines.swapaxes(1, 2)
    error, rise = above[..., 1], above.min(axis=2)
    inflation = 1 + np.vecdot(lines[:, 1:], lines[:, 1:])
    noise = np.sqrt(inflation / expected[..., -1])  # the error's Poisson standard deviation
    reach = np.sqrt(inflation / _FULL_LINE_INFLATION)  # how much less sure it is than a full line
    limits = _TO_GO_ON if is_in_run else _TO_BEGIN
    least = np.maximum(reach * limits.error, limits.noise * noise)
    exceeds = ((error > least) & (rise > limits.rise)).any(axis=1)
    return list(map(_Departure, error, exceeds.tolist()))
