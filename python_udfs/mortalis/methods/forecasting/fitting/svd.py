"""Lee and Carter's (1992) fit by singular value decomposition, and its second stages."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.fitting.goodness_of_fit import unit_deviance
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.projection.indices import IndexOptions, components, summing_to_one
from mortalis.methods.life_tables.life_table import DEMOGRAPHY, life_table

Adjustment = Literal["none", "deaths", "life_expectancy", "deviance"]

SHORTEST_PERIOD = 21
_ITERATIONS = 20
_MOST_VARIANCE_LOST = 0.1  # the share of the log rates' variance that a refit of k may give up

Chosen = TypeVar("Chosen", bound=IndexOptions)


@dataclass(frozen=True, kw_only=True)
class LeeCarterOptions(IndexOptions):
    """`adjustment` is what k is refitted to, year by year."""

    adjustment: Adjustment = "deaths"


@dataclass(frozen=True)
class LeeCarter:
    """ln m = ax + bx kt, with sum(bx) = 1. kt sums to 0 before it is adjusted.

    A `refusal` says why kt was not refitted as asked.
    """

    ax: Floats
    bx: Floats
    kt: Floats
    notes: tuple[str, ...] = ()
    refusal: str | None = None

    def starting(self, options: Chosen) -> Chosen:
        """Without its refit, the last year's fit may be far off: then start from observed rates."""
        return replace(options, jump_off="observed") if self.refusal else options


def fit(surface: Surface, adjustment: Adjustment) -> LeeCarter:
    """ax is the mean log rate; bx and kt are the first singular triple of what remains.

    Where bx has mixed signs, a year's equation for kt can have no root, or one far from the data.
    kt is then left as it is, in all years.
    """
    refitted, plain, lost = _refitted(surface, adjustment)
    if lost <= _MOST_VARIANCE_LOST:
        return refitted
    fault = "has no solution in some years" if np.isnan(lost) else "worsens the fit"
    refusal = (
        f"Adjusting the yearly level of mortality {fault}, so the plain fit was kept and the "
        "forecast starts as observed."
    )
    return replace(plain, notes=(*plain.notes, refusal), refusal=refusal)


def _refitted(surface: Surface, adjustment: Adjustment) -> tuple[LeeCarter, LeeCarter, float]:
    """The fits with kt refitted and plain, and the share of variance lost; NaN without a root."""
    ax = surface.log_rates.sum(axis=1) / len(surface.years)
    centred = surface.log_rates - ax[:, None]
    (bx,), (kt,) = components(centred)
    solved = kt
    if adjustment != "none" and kt.any():
        solved = _solve(_EQUATIONS[adjustment](surface, ax[:, None], bx[:, None]), kt, bx)
    refitted, plain = (
        LeeCarter(ax, *summing_to_one(bx, index), surface.filling)
        for index in (np.where(np.isnan(solved), kt, solved), kt)
    )
    return refitted, plain, np.square(solved - kt).sum() / max(np.vdot(centred, centred), 1e-12)


def linearity_ratios(surface: Surface) -> Floats:
    """For each first year that leaves 21, the mean deviance with a straight kt over that with kt.

    Booth, Maindonald and Smith (2002) fit from the year with the least ratio.
    """
    ratios = []
    for first in surface.years[: len(surface.years) - SHORTEST_PERIOD + 1]:
        part = surface.in_years(surface.years >= first)
        model, time = _refitted(part, "deviance")[0], part.years - part.years.mean()
        line = model.kt.mean() + time * (model.kt[-1] - model.kt[0]) / np.ptp(time)
        base, total = (
            unit_deviance(
                part.deaths, part.exposure * np.exp(model.ax[:, None] + np.outer(model.bx, kt))
            ).sum()
            for kt in (model.kt, line)
        )
        ratios.append(total / base * (1 - 1 / len(surface.ages)))
    return np.array(ratios)


# An equation gives its left side and that side's slope, for each year's k.
Equation = Callable[[Floats], tuple[Floats, Floats]]


def _total_deaths(surface: Surface, ax: Floats, bx: Floats) -> Equation:
    deaths = surface.fitting_deaths.sum(axis=0)

    def equation(kt: Floats) -> tuple[Floats, Floats]:
        expected = surface.exposure * np.exp(ax + bx * kt)
        total = expected.sum(axis=0)
        return np.log(total / deaths), bx[:, 0] @ expected / total

    return equation


def _poisson_score(surface: Surface, ax: Floats, bx: Floats) -> Equation:
    deaths = surface.fitting_deaths

    def equation(kt: Floats) -> tuple[Floats, Floats]:
        expected = surface.exposure * np.exp(ax + bx * kt)
        return bx[:, 0] @ (expected - deaths), bx[:, 0] ** 2 @ expected

    return equation


def _life_expectancy(surface: Surface, ax: Floats, bx: Floats) -> Equation:
    """Both sides use one life table, the R package demography's, with the last age open."""
    nudge = 1e-6

    def expectancy(log_rates: Floats) -> Floats:
        return life_table(
            np.exp(log_rates.T, order="C"), surface.ages, surface.key.sex, DEMOGRAPHY
        ).ex[:, 0]

    observed = expectancy(surface.log_rates)

    def equation(kt: Floats) -> tuple[Floats, Floats]:
        here, beside = expectancy(ax + bx * np.append(kt, kt + nudge)).reshape(2, -1)
        return here - observed, (beside - here) / nudge

    return equation


_EQUATIONS = {
    "deaths": _total_deaths,
    "deviance": _poisson_score,
    "life_expectancy": _life_expectancy,
}


def _solve(equation: Equation, start: Floats, bx: Floats) -> Floats:
    """Newton's method in all years at once; NaN where it finds no root."""
    kt, longest = start.copy(), 1 / np.abs(bx).max()  # no step moves a log rate by more than 1
    for _ in range(_ITERATIONS):
        value, slope = equation(kt)
        step = np.minimum(np.maximum(value / slope, -longest), longest)
        np.subtract(kt, step, out=kt, where=~np.isnan(step))
        if not np.fmax.reduce(np.abs(step)) > 1e-7:
            break
    return np.where(np.abs(step) <= 1e-7, kt, np.nan)
