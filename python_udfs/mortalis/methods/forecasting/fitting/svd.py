"""Lee and Carter's (1992) fit by singular value decomposition, and its second stages."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.fitting.goodness_of_fit import unit_deviance
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.projection.indices import IndexOptions, components, summing_to_one
from mortalis.methods.life_tables.life_table import DEMOGRAPHY, life_expectancy

Adjustment = Literal["none", "deaths", "life_expectancy", "deviance"]

SHORTEST_PERIOD = 21
_ITERATIONS = 20


@dataclass(frozen=True, kw_only=True)
class LeeCarterOptions(IndexOptions):
    """`adjustment` is what k is refitted to, year by year."""

    adjustment: Adjustment = "deaths"


@dataclass(frozen=True)
class LeeCarter:
    """ln m = ax + bx kt, with sum(bx) = 1. kt sums to 0 before it is adjusted."""

    ax: Floats
    bx: Floats
    kt: Floats
    notes: tuple[str, ...] = ()


def fit(surface: Surface, adjustment: Adjustment) -> LeeCarter:
    """ax is the mean log rate; bx and kt are the first singular triple of what remains."""
    ax = surface.log_rates.mean(axis=1)
    (bx,), (kt,) = components(surface.log_rates - ax[:, None])
    notes = surface.filling
    if adjustment != "none":
        solved = _solve(_EQUATIONS[adjustment](surface, ax[:, None], bx[:, None]), kt, bx)
        if unsolved := np.isnan(solved).sum():
            notes += (f"Years in which kt could not be refitted and was kept: {unsolved}.",)
        kt = np.where(np.isnan(solved), kt, solved)
    return LeeCarter(ax, *summing_to_one(bx, kt), notes)


def linearity_ratios(surface: Surface) -> Floats:
    """For each first year that leaves 21, the mean deviance with a straight kt over that with kt.

    Booth, Maindonald and Smith (2002) fit from the year with the least ratio.
    """
    ratios = []
    for first in surface.years[: len(surface.years) - SHORTEST_PERIOD + 1]:
        part = surface.in_years(surface.years >= first)
        model, time = fit(part, "deviance"), part.years - part.years.mean()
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
    def equation(kt: Floats) -> tuple[Floats, Floats]:
        expected = surface.exposure * np.exp(ax + bx * kt)
        total = expected.sum(axis=0)
        return np.log(total / surface.deaths.sum(axis=0)), bx[:, 0] @ expected / total

    return equation


def _poisson_score(surface: Surface, ax: Floats, bx: Floats) -> Equation:
    def equation(kt: Floats) -> tuple[Floats, Floats]:
        expected = surface.exposure * np.exp(ax + bx * kt)
        return bx[:, 0] @ (expected - surface.deaths), bx[:, 0] ** 2 @ expected

    return equation


def _life_expectancy(surface: Surface, ax: Floats, bx: Floats) -> Equation:
    """Both sides use one life table, the R package demography's, with the last age open."""
    nudge = 1e-6

    def expectancy(log_rates: Floats) -> Floats:
        return life_expectancy(np.exp(log_rates).T, surface.ages, surface.key.sex, DEMOGRAPHY)

    observed = expectancy(surface.log_rates)

    def equation(kt: Floats) -> tuple[Floats, Floats]:
        here, beside = np.split(expectancy(ax + bx * np.append(kt, kt + nudge)), 2)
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
        step = np.clip(value / slope, -longest, longest)
        kt -= np.nan_to_num(step)
        if not (np.abs(step) > 1e-7).any():
            break
    return np.where(np.abs(step) <= 1e-7, kt, np.nan)
