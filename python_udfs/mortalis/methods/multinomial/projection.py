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
from mortalis.methods.forecasting.model import Paths
from mortalis.methods.forecasting.paths import as_rates, correlated_by_age
from mortalis.methods.multinomial import misfit
from mortalis.methods.multinomial.analysis import Analysis
from mortalis.methods.multinomial.dynamics import Dynamics
from mortalis.methods.multinomial.likelihood import LARGEST_LOG_ODDS, from_odds

INFANT_YEARS = 5  # the last years, which set the level of infants' rates
_MISFIT_REACH = 10.0  # years of age over which the correlation of the misfit falls to 1 / e
_LEAST = 1e-15  # probability or rate


@dataclass(frozen=True)
class History:
    """Deaths (member, cause, age, year) and person-years (member, 1, age, year) at every age.

    That is the ages fitted, and perhaps age 0 before them. `ages` are the intervals' middles.
    """

    deaths: Floats
    exposure: Floats
    ages: Floats


class Drawn(NamedTuple):
    """Each path's parameters. `indices` hold the last year fitted, and then those forecast."""

    alpha: Paths
    loadings: Paths
    indices: Paths


class Outlook:
    """The rates `steps` years after the last one fitted.

    Infants, whom the fit leaves out, follow the next age group from their own recent level. Unless
    `is_classic`, rates start from the level of each age's misfit, and paths add its future.
    """

    def __init__(self, analysis: Analysis, history: History, steps: Ints, is_classic: bool) -> None:
        self.analysis, self.history = analysis, history
        self.steps, self.is_classic = steps, is_classic
        self.design, self.counts = analysis.estimate.design, analysis.estimate.counts
        self.infants = len(history.ages) - self.design.ages
        self.rows = np.arange(-self.infants, self.design.ages).clip(min=0)

    @cached_property
    def central(self) -> Floats:
        """(member, cause, age, step)."""
        alpha, loadings, indices = self.design.split(self.analysis.centre)
        changes = Dynamics.of(self.design, self.counts.years, indices).expected(self.steps[-1])
        future = indices[..., -1:] + changes[..., self.steps - 1]
        log_odds = self._mean_log_odds(alpha, loadings, future)
        rates = self._probabilities(log_odds, self.counts.in_use) * self._ratio
        if not self.is_classic:
            rates *= np.exp([found.level for found in self._misfits])[..., None]
        return rates

    def draw(self, random: np.random.Generator, paths: int) -> Drawn:
        """What all members' paths share."""
        analysis, design = self.analysis, self.design
        chosen = np.resize(random.permutation(len(analysis.draws.theta)), paths)
        alpha, loadings, indices = design.split(analysis.draws.theta[chosen])
        # A draw around the maximum of the likelihood is rougher than the index that it stands for.
        past = indices if analysis.has_priors else design.split(analysis.likeliest.theta[None])[2]
        dynamics = Dynamics.of(design, self.counts.years, past)
        changes = dynamics.simulate(random, paths, self.steps[-1])[..., self.steps - 1]
        future = indices[..., -1:] + np.insert(changes, 0, 0, axis=-1)
        return Drawn(*(part.astype(np.float32) for part in (alpha, loadings, future)))

    def paths(self, drawn: Drawn, member: int, random: np.random.Generator) -> Paths:
        """(cause, age, step, path): one member's true rates."""
        log_odds = self.design.products(drawn.loadings, drawn.indices, self.design.slots[member])
        log_odds += drawn.alpha[:, member, ..., None]
        q = self._probabilities(log_odds, self.counts.in_use[member])
        infants = np.s_[..., : self.infants, :]  # their level is known, if the next age's is not
        q[infants] *= self._fitted[member][infants][..., -1:] / q[infants][..., :1]
        rates = np.moveaxis(q[..., 1:] * self._ratio[member], 0, -1).clip(min=_LEAST)
        log_rates = np.log(rates, dtype=np.float32, order="C")
        if not self.is_classic:
            for cause, own in enumerate(log_rates):
                own += self._misfit_paths(member, cause, random, own.shape[-1])
        return as_rates(log_rates)

    def _misfit_paths(
        self, member: int, cause: int, random: np.random.Generator, paths: int
    ) -> Floats:
        """The level's error, its walk, a drift of it that the fit would have hidden, and shocks."""
        found, at = self._misfits[member], np.s_[cause, :, None, None]

        def noise(years: int) -> Paths:
            draws = correlated_by_age(random, self.history.ages, years * paths, _MISFIT_REACH)
            return draws.reshape(-1, paths, years).swapaxes(1, 2)

        lengths = np.sqrt(np.diff(self.steps, prepend=0))[:, None]
        walk = np.cumsum(noise(len(self.steps)) * lengths, axis=1)
        walk += noise(1) * self.steps[:, None] / np.sqrt(np.ptp(self.counts.years))
        start = found.level[at] + np.sqrt(found.level_variance[at]) * noise(1)
        shocks = np.sqrt(found.shock_variance[at]) * noise(len(self.steps))
        return start + np.sqrt(found.step_variance[at]) * walk + shocks

    def _mean_log_odds(self, alpha: Floats, loadings: Floats, indices: Floats) -> Floats:
        each = map(self.design.log_odds, alpha, loadings, indices)
        return sum(each, np.zeros(1)) / len(alpha)

    def _probabilities(self, log_odds: Floats, in_use: Flags) -> Floats:
        """At every age, of the causes in use in the last year."""
        odds = np.exp(log_odds.clip(max=LARGEST_LOG_ODDS)) * in_use[..., -1:]
        return from_odds(odds)[..., self.rows, :].clip(min=_LEAST)

    @cached_property
    def _fitted(self) -> Floats:
        log_odds = self._mean_log_odds(*self.design.split(self.analysis.centre))
        return self.counts.probabilities(log_odds)[:, :, self.rows]

    @cached_property
    def _ratio(self) -> Floats:
        """(member, cause, age, 1): what a probability is multiplied by to give a rate."""
        deaths, exposure, cut = self.history.deaths, self.history.exposure, self.infants
        at_risk, person_years = self.counts.at_risk.sum(axis=-1), exposure[:, :, cut:].sum(axis=-1)
        ratio = np.ones(deaths.shape[:-1])
        np.divide(at_risk, person_years, out=ratio[..., cut:], where=person_years > 0)
        recent = np.s_[:, :, :cut, -INFANT_YEARS:]
        expected = np.sum(self._fitted[recent] * exposure[recent], axis=-1)
        np.divide(
            deaths[recent].sum(axis=-1) + 0.5, expected, out=ratio[..., :cut], where=expected > 0
        )
        return ratio[..., None]

    @cached_property
    def _misfits(self) -> list[misfit.Misfit]:
        expected = self._fitted * self._ratio * self.history.exposure
        return [
            misfit.follow(deaths * (mean > 0), mean, self.history.ages, self.counts.years)
            for deaths, mean in zip(self.history.deaths, expected, strict=True)
        ]
