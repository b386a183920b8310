"""Finds the years of a pandemic or a war, whose mortality is high and does not last."""

from collections.abc import Sequence

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import Block

_REFERENCE_YEARS, _FEWEST_REFERENCE_YEARS = 8, 3
_LONGEST = 6  # years; a longer rise is a change of level
_YOUNG_ADULTS = (15, 45)
# The least rise in log mortality at all ages and among young adults, and in standard deviations.
_TO_BEGIN = np.array([0.05, 0.2]), 3.0
_TO_GO_ON = np.array([0.035, 0.15]), 2.0
_USUAL_ERRORS = [np.array([0.012, 0.025])] * 3  # stand in for a short record
_SD_PER_MEDIAN = 1.4826


def of_population(block: Block, chosen: Sequence[int] | None) -> list[int]:
    """The user's `chosen` years, or else those detected in the largest all-cause series."""
    if chosen is not None:
        return sorted(set(chosen))
    wholes = [surface for key, surface in sorted(block.items()) if not key.is_cause]
    return detect(max(wholes, key=lambda surface: surface.deaths.sum())) if wholes else []


def detect(surface: Surface) -> list[int]:
    """The years that stand far above the line through the eight ordinary years before them.

    Mortality is standardised indirectly, for all ages and, to catch wars, for young adults. Far is
    judged against the same errors in the last 20 ordinary years, and against Poisson noise.
    Mortality must also have risen, so that a stall in its fall is no shock.
    """
    is_young = (surface.ages >= _YOUNG_ADULTS[0]) & (surface.ages < _YOUNG_ADULTS[1])
    bands = np.stack([np.ones(len(is_young)), is_young])
    years, errors = surface.years, list(_USUAL_ERRORS)
    ordinary = list(range(min(_FEWEST_REFERENCE_YEARS, len(years))))
    run: dict[int, Floats] = {}
    for year in range(len(ordinary), len(years)):
        error, rise, noise = _departure(surface, bands, ordinary[-_REFERENCE_YEARS:], year)
        least, deviations = _TO_GO_ON if run else _TO_BEGIN
        spread = np.maximum(_SD_PER_MEDIAN * np.median(errors[-20:], axis=0), noise)
        is_high = ((rise > least) & (error > deviations * spread)).any()
        if is_high and years[year] - years[min(run, default=year)] < _LONGEST:
            run[year] = error
            continue
        if is_high:  # the level has changed, and only peaks above the new level have passed
            ordinary += [past for past in run if (run[past] - error < 2 * _TO_BEGIN[0]).all()]
        ordinary.append(year)
        errors.append(np.abs(error))
        run = {}
    return np.delete(years, ordinary).tolist()


def _departure(
    surface: Surface, bands: Floats, reference: list[int], year: int
) -> tuple[Floats, Floats, Floats]:
    """Each band's log mortality above the line; above both it and its end; the Poisson error."""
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
    return above[:, 1], above.min(axis=1), np.sqrt((1 + np.sum(lines[:, 1] ** 2)) / expected[:, -1])
