"""Future death rates by cause: a central forecast, and simulated paths.

Those at risk are the people in an age group on 1 January, whom others replace as the year goes on.
So a probability becomes a rate when multiplied by the age's usual ratio of those at risk to
person-years, which is near 1.
"""

from dataclasses import dataclass
from functools import cached_property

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
_LEAST_RATE = 1e-15


@dataclass(frozen=True)
class History:
    """Deaths (member, cause, age, year) and person-years (member, 1, age, year) at every age.

    That is the ages fitted, and perhaps age 0 before them. `ages` are the intervals' middles.
    """

    deaths: Floats
    exposure: Floats
    ages: Floats


class Outlook:
    """The rates `steps` years after the last one fitted.

    Infants, whom the fit leaves out, follow the next age group at their own recent level. Unless
    `is_classic`, rates start from the level of each age's misfit, and paths add its future.
    """

    def __init__(self, analysis: Analysis, history: History, steps: Ints, is_classic: bool) -> None:
        self.analysis, self.history, self.steps, self.is_classic = (
            analysis,
            history,
            steps,
            is_classic,
        )
        self.design, self.counts = analysis.estimate.design, analysis.estimate.counts
        self.infants = len(history.ages) - self.design.ages
        self.rows = np.r_[[0] * self.infants, : self.design.ages].astype(int)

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
        return rates.clip(min=_LEAST_RATE)

    def draw(self, random: np.random.Generator, paths: int) -> tuple[Paths, Paths, Paths]:
        """Alpha, loadings and future indices for each path, which all members' paths share."""
        theta = self.analysis.draws.theta
        alpha, loadings, indices = self.design.split(
            theta[np.resize(random.permutation(len(theta)), paths)]
        )
        # A draw around the maximum of the likelihood is rougher than the index that it stands for.
        likeliest = self.design.split(self.analysis.likeliest.theta[None])[2]
        past = indices if self.analysis.has_priors else likeliest
        changes = Dynamics.of(self.design, self.counts.years, past).simulate(
            random, paths, self.steps[-1]
        )
        future = indices[..., -1:] + changes[..., self.steps - 1]
        return alpha.astype(np.float32), loadings.astype(np.float32), future.astype(np.float32)

    def paths(
        self, drawn: tuple[Paths, Paths, Paths], member: int, random: np.random.Generator
    ) -> Paths:
        """(cause, age, step, path): one member's true rates."""
        alpha, loadings, future = drawn
        log_odds = alpha[:, member, :, :, None] + self.design.products(
            loadings, future, self.design.slots[member]
        )
        rates = self._probabilities(log_odds, self.counts.in_use[member]) * self._ratio[member]
        log_rates = np.log(
            np.moveaxis(rates, 0, -1).clip(min=_LEAST_RATE), dtype=np.float32, order="C"
        )
        if not self.is_classic:
            for cause, own in enumerate(log_rates):
                own += self._misfit_paths(self._misfits[member], cause, random, len(alpha))
        return as_rates(log_rates)

    def _misfit_paths(
        self, found: misfit.Misfit, cause: int, random: np.random.Generator, paths: int
    ) -> Floats:
        """The level's error, its walk, a drift of it that the fit would have hidden, and shocks."""
        ages, count = self.history.ages, 2 * len(self.steps) + 2
        noise = np.stack(
            [correlated_by_age(random, ages, paths, _MISFIT_REACH) for _ in range(count)], 1
        )
        start, drift, (moves, shocks) = (
            noise[:, :1],
            noise[:, 1:2],
            np.split(noise[:, 2:], 2, axis=1),
        )
        walk = np.cumsum(moves * np.sqrt(np.diff(self.steps, prepend=0))[:, None], axis=1)
        walk += drift * self.steps[:, None] / np.sqrt(np.ptp(self.counts.years))
        level, level_variance, step_variance, shock_variance = (
            figure[cause, :, None, None] for figure in vars(found).values()
        )
        return (
            level
            + np.sqrt(level_variance) * start
            + np.sqrt(step_variance) * walk
            + np.sqrt(shock_variance) * shocks
        )

    def _mean_log_odds(self, alpha: Floats, loadings: Floats, indices: Floats) -> Floats:
        each = map(self.design.log_odds, alpha, loadings, indices)
        return sum(each, np.zeros(1)) / len(alpha)

    def _probabilities(self, log_odds: Floats, in_use: Flags) -> Floats:
        """At every age, of the causes in use in the last year."""
        odds = np.exp(log_odds.clip(max=LARGEST_LOG_ODDS)) * in_use[..., -1:]
        return from_odds(odds)[..., self.rows, :]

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
