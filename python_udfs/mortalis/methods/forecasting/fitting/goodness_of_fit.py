"""How well fitted rates match a surface's deaths, taken as Poisson counts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import Statistics
from mortalis.methods.numerics.special import gammaln, xlogy


def unit_deviance(deaths: Floats, expected: Floats) -> Floats:
    """2 (D ln(D / mu) - D + mu) for each cell; a cell with no deaths adds 2 mu."""
    return 2 * (xlogy(deaths, deaths) - xlogy(deaths, expected) - deaths + expected)


def poisson_statistics(
    surface: Surface, fitted: Floats, parameters: int, iterations: int | None = None
) -> Statistics:
    """The statistics of `fitted` rates, over the cells that have exposure and a fitted rate.

    The explained variance is that of log rates about each age's mean, in the cells with deaths, or
    of the smoothed log rates if those were fitted. Ages that were spread count as one.
    """
    explained = _explained_variance(surface, fitted) if surface.smoothed else None
    surface, fitted = surface.as_observed(fitted)
    is_used = surface.is_observed & np.isfinite(fitted)
    deaths, expected = surface.deaths[is_used], (fitted * surface.exposure)[is_used]
    kernel = xlogy(deaths, expected) - expected
    return Statistics(
        deviance=2 * (xlogy(deaths, deaths) - deaths - kernel).sum(),
        log_likelihood=(kernel - gammaln(deaths + 1)).sum(),
        parameters=parameters,
        cells=len(deaths),
        explained_variance=_explained_variance(surface, fitted) if explained is None else explained,
        iterations=iterations,
    )


def _explained_variance(surface: Surface, fitted: Floats) -> float:
    has_log = surface.is_observed & np.isfinite(fitted)
    if surface.smoothed is None:
        has_log &= surface.deaths > 0
    logs = np.where(has_log, surface.log_rates, 0)
    means = logs.sum(axis=1) / np.maximum(has_log.sum(axis=1), 1)
    about_means, about_fit = (
        (logs - means[:, None])[has_log],
        logs[has_log] - np.log(fitted[has_log]),
    )
    total, left = about_means @ about_means, about_fit @ about_fit
    return 1 - left / total if total > 1e-12 else np.nan


def jointly(own: Statistics, members: Sequence[Statistics], parameters: int) -> Statistics:
    """A joint fit's figures, summed over its `members`, with its `own` explained variance."""
    return replace(
        own,
        deviance=sum(member.deviance for member in members),
        log_likelihood=sum(member.log_likelihood for member in members),
        cells=sum(member.cells or 0 for member in members),
        parameters=parameters,
    )


def deviance_residuals(surface: Surface, fitted: Floats) -> Floats:
    """Signed square roots of each cell's deviance; NaN in a cell of no weight."""
    expected = np.where(surface.is_observed, fitted * surface.exposure, np.nan)
    size = np.sqrt(unit_deviance(surface.deaths, expected).clip(min=0))
    return np.sign(surface.deaths - expected) * size
