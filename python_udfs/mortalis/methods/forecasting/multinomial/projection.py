"""Future death rates by cause: a central forecast, and simulated paths.

Those at risk are the people in an age group on 1 January, whom others replace as the year goes on.
So a probability becomes a rate when multiplied by the age's usual ratio of those at risk to
person-years, which is near 1.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.interface import Paths
from mortalis.methods.forecasting.multinomial import misfit, unfitted
from mortalis.methods.forecasting.multinomial.analysis import Analysis
from mortalis.methods.forecasting.multinomial.dynamics import Chosen, Dynamics
from mortalis.methods.forecasting.multinomial.likelihood import LARGEST_LOG_ODDS, from_odds
from mortalis.methods.forecasting.projection.paths import as_rates, correlated_by_age, normals

LARGEST_RISE = 10.0  # of a path over the highest rate fitted or forecast at its age
SLOPE_CHANGE = 0.012  # standard deviation of a lasting change in a log rate's yearly slope
_MISFIT_REACH = 10.0  # years of age over which the correlation of the misfit falls to 1 / e


@dataclass(frozen=True)
class History:
    """Deaths (member, cause, age, year) and person-years (member, 1, age, year) at every age.

    That is the ages fitted, and perhaps age 0 before them. `ages` are the intervals' middles.
    """

    deaths: Floats
    exposure: Floats
    ages: Floats


class Drawn(NamedTuple):
    """Each path's parameters, with the indices and the common trend of the years forecast."""

    alpha: Paths
    loadings: Paths
    indices: Paths
    common_trend: Paths


class Outlook:
    """The rates `steps` years after the last one fitted.

    Unless `is_classic`, rates start from the level of each age's misfit, and paths add its future.
    Cells outside the fit do so in any case, having no other source of error.
    """

    def __init__(
        self,
        analysis: Analysis,
        history: History,
        steps: Ints,
        is_classic: bool,
        chosen: Chosen | None = None,
    ) -> None:
        self.chosen = chosen
        self.analysis, self.history, self.steps = analysis, history, steps
        self.design, self.counts = analysis.estimate.design, analysis.estimate.counts
        self.fitted_ages = np.s_[..., -self.design.ages :, :]
        self.is_fitted = np.zeros((*history.deaths.shape[:-1], 1), dtype=bool)
        self.is_fitted[self.fitted_ages] = self.counts.in_use[..., -1:]
        self.has_misfit = ~self.is_fitted | (not is_classic)
        self.trend = unfitted.fit(history.deaths, history.exposure, self.counts.years)
        person_years = history.exposure[self.fitted_ages].sum(axis=-1, keepdims=True)
        self.ratio = (self.counts.at_risk.sum(axis=-1, keepdims=True) + 1) / (person_years + 1)

    @cached_property
    def central(self) -> Floats:
        """(member, cause, age, step)."""
        levels = np.array([found.level for found in self._misfits])[..., None]
        return self._expected * np.exp(levels * self.has_misfit)

    def draw(self, random: np.random.Generator, paths: int) -> Drawn:
        """What all members' paths share."""
        analysis, design = self.analysis, self.design
        chosen = np.resize(random.permutation(len(analysis.draws.theta)), paths)
        alpha, loadings, indices = design.split(analysis.draws.theta[chosen])
        # A draw around the maximum of the likelihood is rougher than the index that it stands for.
        past = indices if analysis.has_priors else design.split(analysis.likeliest.theta[None])[2]
        dynamics = Dynamics.of(design, self.counts.years, past, self.chosen)
        changes = dynamics.simulate(random, paths, self.steps[-1])
        future = indices[..., -1:] + changes[..., self.steps - 1]
        parts = alpha, loadings, future, self._common_trend(loadings, indices)
        return Drawn(*(part.astype(np.float32) for part in parts))

    def paths(self, drawn: Drawn, member: int, random: np.random.Generator) -> Paths:
        """(cause, age, step, path): one member's true rates."""
        log_odds = self.design.products(drawn.loadings, drawn.indices, self.design.slots[member])
        log_odds += drawn.alpha[:, member, ..., None] + drawn.common_trend
        odds = np.exp(log_odds.clip(max=LARGEST_LOG_ODDS)) * self.counts.in_use[member, ..., -1:]
        errors = self.trend.slope_error[member] * normals(random, len(odds))[:, None, None]
        trend = self._expected[member] * np.exp(errors[..., None] * self.steps)
        rates = self._within(from_odds(odds) * self.ratio[member], trend, self.is_fitted[member])
        log_rates = np.log(np.moveaxis(rates, 0, -1) + 1e-30, dtype=np.float32, order="C")
        for cause, own in enumerate(log_rates):
            has_misfit = self.has_misfit[member, cause, ..., None]
            own += has_misfit * self._misfit_paths(member, cause, random, len(odds))
        highest = np.maximum(self._past[member].max(axis=-1, keepdims=True), self.central[member])
        ceiling = np.log(LARGEST_RISE * highest, dtype=np.float32)[..., None]
        return as_rates(np.minimum(log_rates, ceiling))

    def _misfit_paths(
        self, member: int, cause: int, random: np.random.Generator, paths: int
    ) -> np.ndarray:
        """The level's error, its walk, shocks, and a slope that the fit hid or that is to come."""
        found, at = self._misfits[member], np.s_[cause, :, None, None]

        def noise(years: int) -> Paths:
            draws = correlated_by_age(random, self.history.ages, years * paths, _MISFIT_REACH)
            return draws.reshape(-1, paths, years).swapaxes(1, 2)

        lengths = np.sqrt(np.diff(self.steps, prepend=0))[:, None]
        walk = np.cumsum(noise(len(self.steps)) * lengths, axis=1)
        slope_variance = found.step_variance[at] / np.ptp(self.counts.years) + SLOPE_CHANGE**2
        slope = np.sqrt(slope_variance) * noise(1) * self.steps[:, None]
        start = found.level[at] + np.sqrt(found.level_variance[at]) * noise(1)
        shocks = np.sqrt(found.shock_variance[at]) * noise(len(self.steps))
        return start + slope + np.sqrt(found.step_variance[at]) * walk + shocks

    def _common_trend(self, loadings: Floats, indices: Floats) -> Floats:
        """(vector, cause, age, step): what restores the members' mean trend to terms with no drift.

        On the ridge, every member's own term trends against the shared one. The shared drift alone
        would then be a trend that no member ever had.
        """
        design, years = self.design, self.counts.years
        if design.has_drift.all():
            return np.zeros((1, 1, 1, 1))
        straight = (indices[..., -1:] - indices[..., :1]) / np.ptp(years) * self.steps
        expected = Dynamics.of(design, years, indices).expected(self.steps[-1])[..., self.steps - 1]
        lost = (straight - expected) * ~design.has_drift[:, None] / design.members
        return sum((design.products(loadings, lost, at) for at in design.slots), np.zeros(1))

    def _within(self, fitted: Floats, others: Floats, is_fitted: Flags) -> Floats:
        """Rates at every age: `others`, but those at the ages `fitted` where there is a fit."""
        np.copyto(others[self.fitted_ages], fitted, where=is_fitted[self.fitted_ages])
        return others

    def _mean_log_odds(self, indices: Floats) -> Floats:
        """Over the central vectors, with these `indices`."""
        alpha, loadings, _ = self.design.split(self.analysis.centre)
        return sum(map(self.design.log_odds, alpha, loadings, indices), np.zeros(1)) / len(alpha)

    def _rates(self, log_odds: Floats, in_use: Flags, steps: Ints) -> Floats:
        q = from_odds(np.exp(log_odds.clip(-LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)) * in_use)
        return self._within(q * self.ratio, self.trend.at(steps), self.is_fitted)

    @cached_property
    def _past(self) -> Floats:
        indices, years = self.design.split(self.analysis.centre)[2], self.counts.years
        return self._rates(self._mean_log_odds(indices), self.counts.in_use, years - years[-1])

    @cached_property
    def _expected(self) -> Floats:
        _, loadings, indices = self.design.split(self.analysis.centre)
        changes = Dynamics.of(self.design, self.counts.years, indices, self.chosen).expected(
            self.steps[-1]
        )
        log_odds = self._mean_log_odds(indices[..., -1:] + changes[..., self.steps - 1])
        log_odds += self._common_trend(loadings, indices).mean(axis=0)
        return self._rates(log_odds, self.counts.in_use[..., -1:], self.steps)

    @cached_property
    def _misfits(self) -> list[misfit.Misfit]:
        expected = self._past * self.history.exposure
        return [
            misfit.follow(deaths * (mean > 0), mean, self.history.ages, self.counts.years)
            for deaths, mean in zip(self.history.deaths, expected, strict=True)
        ]
