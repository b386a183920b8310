"""Stacks the forecast pipeline's surfaces, one for each member and cause, into counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.sparse_causes import with_trend
from mortalis.methods.forecasting.surface import Key, Surface, Unfit, aligned
from mortalis.methods.multinomial.likelihood import Counts
from mortalis.methods.multinomial.projection import History


@dataclass(frozen=True)
class Panel:
    """`surfaces` are those fitted, by (member, cause); `left_out` causes cannot have a trend."""

    surfaces: dict[tuple[int, int], Surface]
    left_out: dict[Key, Unfit]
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


def assemble(given: Sequence[Surface], first_year: int) -> Panel:
    """On the ages and years that all share. Years before `first_year` lend their exposure only."""
    whole = aligned(given)
    is_fitted = whole[0].years >= first_year
    usable, left_out = [], {}
    for surface in whole:
        try:
            usable.append((surface, with_trend(surface.in_years(is_fitted))))
        except Unfit as failure:
            left_out[surface.key] = failure
    if not usable:
        raise Unfit("few_deaths", "No cause has deaths in enough of the years for a trend.")

    members = sorted({surface.key.all_causes for surface, _ in usable})
    causes = sorted({surface.key.cause for surface, _ in usable})
    first, years = whole[0], whole[0].years[is_fitted]
    deaths = np.zeros((len(members), len(causes), len(first.ages), len(years)))
    in_use = np.zeros((*deaths.shape[:2], 1, len(years)), dtype=bool)
    exposure = np.zeros((len(members), 1, *first.exposure.shape))
    surfaces = {}
    for surface, with_deaths in usable:
        at = members.index(surface.key.all_causes), causes.index(surface.key.cause)
        surfaces[at] = replace(surface.in_years(is_fitted), notes=with_deaths.notes)
        deaths[at], in_use[at] = surfaces[at].deaths, np.isin(years, with_deaths.years)
        exposure[at[0]] = np.maximum(exposure[at[0]], surface.exposure)

    notes = []
    infants = int(first.ages[0] == 0 and first.widths[0] == 1)
    if infants:
        notes.append("Age 0 is not fitted, and moves with the next age group.")
    at_risk = initial_exposure(exposure, first.years)[:, :, infants:, is_fitted]
    fitted_deaths = np.ascontiguousarray(deaths[:, :, infants:])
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


def initial_exposure(exposure: Floats, years: Ints) -> Floats:
    """(E[t-1] + E[t]) / 2, the count on 1 January; E[t] alone where the year before is missing."""
    before = np.roll(exposure, 1, axis=-1) * (np.diff(years, prepend=years[0]) == 1)
    return np.where((before > 0) & (exposure > 0), (before + exposure) / 2, exposure)
