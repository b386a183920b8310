"""Stacks the forecast pipeline's surfaces, one for each member and cause, into counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import Key, Surface, aligned
from mortalis.methods.forecasting.multinomial.likelihood import Counts
from mortalis.methods.forecasting.multinomial.projection import History
from mortalis.methods.verdict import Withheld


@dataclass(frozen=True)
class Panel:
    """`surfaces` are those fitted, by (member, cause); `left_out` causes cannot have a trend."""

    surfaces: dict[tuple[int, int], Surface]
    left_out: dict[Key, Withheld]
    history: History
    counts: Counts
    notes: tuple[str, ...]

    def at_every_age(self, cells: Floats) -> Floats:
        """Figures for the ages fitted, with NaN at age 0 if that was left out."""
        padded = np.full(self.history.deaths.shape, np.nan)
        padded[:, :, -cells.shape[2] :] = cells
        return padded

    def rates(self, probabilities: Floats) -> Floats:
        """The rates that give the same expected deaths; NaN in a cell that was not fitted."""
        expected = np.where(self.counts.observed, probabilities * self.counts.at_risk, np.nan)
        return self.at_every_age(expected) / self.history.exposure


def assemble(given: Sequence[Surface], first_year: int, age_width: int) -> Panel:
    """On the ages and years that all share. Years before `first_year` lend their exposure only."""
    whole = [_widened(surface, age_width) for surface in aligned(given)]
    first, is_fitted = whole[0], whole[0].years >= first_year
    years, infants = first.years[is_fitted], int(first.ages[0] == 0 and first.widths[0] == 1)
    usable, left_out = [], {}
    for surface in whole:
        try:
            usable.append(replace(surface, notes=with_trend(surface.in_years(is_fitted)).notes))
        except Withheld as failure:
            left_out[surface.key] = failure

    members = sorted({surface.key.all_causes for surface in usable})
    causes = sorted({surface.key.cause for surface in usable})
    deaths = np.zeros((len(members), len(causes), len(first.ages), len(years)))
    in_use = np.zeros((*deaths.shape[:2], 1, len(years)), dtype=bool)
    exposure = np.zeros((len(members), 1, *first.exposure.shape))
    surfaces = {}
    for surface in usable:
        at = members.index(surface.key.all_causes), causes.index(surface.key.cause)
        surfaces[at], in_use[at] = _years_in_use(surface.in_years(is_fitted), infants)
        deaths[at] = surfaces[at].deaths
        exposure[at[0]] = np.maximum(exposure[at[0]], surface.exposure)
    if not in_use.any():
        raise Withheld("few_deaths", "No cause has deaths in enough of the years for a trend.")

    notes = ["Age 0 is outside the fit, and follows its own trend."] * infants
    at_risk = initial_exposure(exposure, first.years)[:, :, infants:, is_fitted]
    fitted_deaths = deaths[:, :, infants:] * in_use
    dying = fitted_deaths.sum(axis=1, keepdims=True)
    if crowded := np.count_nonzero(dying > at_risk):
        notes.append(f"Cells with more deaths than people at risk were given as many: {crowded}.")
    return Panel(
        surfaces=surfaces,
        left_out=left_out,
        history=History(deaths, exposure[..., is_fitted], first.midpoints),
        counts=Counts(fitted_deaths, np.maximum(at_risk, dying), in_use, years),
        notes=tuple(notes),
    )


def _widened(surface: Surface, width: int) -> Surface:
    """With its ages pooled between multiples of `width`. Age 0 and the top age stay apart."""
    is_start = (np.diff(surface.ages // width, prepend=-1) > 0) | (surface.ages == 1)
    is_start[-1] |= surface.tail is not None or np.isnan(surface.last_width)
    if is_start.all():
        return surface
    note = f"Ages were pooled into groups of {width} years; age_width: 1 keeps them apart."
    return surface.on_ages(surface.ages[is_start]).noting(note)


def _years_in_use(surface: Surface, infants: int) -> tuple[Surface, Flags]:
    """The years in which a cause enters the fit: none, if few of its deaths are past infancy."""
    try:
        older = with_trend(replace(surface, deaths=surface.deaths[infants:], notes=()))
    except Withheld:
        note = "The cause has few deaths above age 0, so each age follows its own trend."
        return surface.noting(note), np.zeros(len(surface.years), dtype=bool)
    return surface, np.isin(surface.years, older.years)


def initial_exposure(exposure: Floats, years: Ints) -> Floats:
    """(E[t-1] + E[t]) / 2, the count on 1 January; E[t] alone where the year before is missing."""
    before = np.roll(exposure, 1, axis=-1) * (np.diff(years, prepend=years[0]) == 1)
    return np.where((before > 0) & (exposure > 0), (before + exposure) / 2, exposure)
