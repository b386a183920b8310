"""The multinomial likelihood of deaths by cause and survivors, and its derivatives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.multinomial.design import Design
from mortalis.methods.numerics.special import gammaln, rel_entr, xlogy

LARGEST_LOG_ODDS = 50.0  # keeps a wild trial step finite


@dataclass(frozen=True)
class Counts:
    """Deaths (member, cause, age, year) among those at risk (member, 1, age, year).

    A missing cell has nobody at risk. `in_use` (member, cause, 1, year) is false where a cause
    could not be recorded, so that its probability is zero.
    """

    deaths: Floats
    at_risk: Floats
    in_use: Flags
    years: Ints

    @cached_property
    def survivors(self) -> Floats:
        return np.maximum(self.at_risk - self.deaths.sum(axis=1, keepdims=True), 0)

    @cached_property
    def observed(self) -> Flags:
        """The cells that count as data."""
        return (self.at_risk > 0) & self.in_use

    @cached_property
    def saturated(self) -> float:
        """The kernel of the log-likelihood when every cell is fitted exactly."""
        outcomes = np.concatenate([self.deaths, self.survivors], axis=1)
        return float(xlogy(outcomes, outcomes).sum() - xlogy(self.at_risk, self.at_risk).sum())

    def odds(self, log_odds: Floats) -> Floats:
        return np.exp(np.minimum(log_odds, LARGEST_LOG_ODDS)) * self.in_use

    def probabilities(self, log_odds: Floats) -> Floats:
        return from_odds(self.odds(log_odds))

    def deviance(self, log_odds: Floats) -> float:
        """2 sum d ln(d / expected d), over causes and survivors."""
        capped = np.minimum(log_odds, LARGEST_LOG_ODDS)
        total_odds = self.odds(log_odds).sum(axis=1, keepdims=True)
        kernel = np.vdot(self.deaths, capped) - np.vdot(self.at_risk, np.log1p(total_odds))
        return 2 * (self.saturated - float(kernel))

    def log_likelihood(self, log_odds: Floats) -> float:
        """With its constant, the log of the multinomial coefficients."""
        outcomes = np.concatenate([self.deaths, self.survivors], axis=1)
        constant = gammaln(self.at_risk + 1).sum() - gammaln(outcomes + 1).sum()
        return float(constant) + self.saturated - self.deviance(log_odds) / 2

    def residuals(self, log_odds: Floats) -> Floats:
        """Deviance residuals of each cause's deaths against all other outcomes; NaN if missing."""
        expected = np.where(self.observed, self.at_risk * self.probabilities(log_odds), np.nan)
        others = np.maximum(self.at_risk - self.deaths, 0)
        half = rel_entr(self.deaths, expected) + rel_entr(others, self.at_risk - expected)
        return np.sign(self.deaths - expected) * np.sqrt(2 * half.clip(min=0))


def from_odds(odds: Floats) -> Floats:
    """q_j = odds_j / (1 + the sum of the odds), for arrays that end in (cause, age, year)."""
    return odds / (1 + odds.sum(axis=-3, keepdims=True))


def score(design: Design, theta: Floats, excess: Floats) -> Floats:
    """The gradient of the log-likelihood, from `excess` = deaths - expected deaths."""
    _, loadings, indices = design.split(theta)
    by_component = design.gather(excess)
    return design.join(
        excess.sum(axis=-1),
        np.einsum("cxt,ct->cx", by_component, indices),
        np.einsum("cxt,cx->ct", by_component, loadings),
    )


def information(design: Design, counts: Counts, theta: Floats, member: int, q: Floats) -> Floats:
    """Minus the Hessian of one member's log-likelihood, over `design.places[member]`.

    The information on a cell's log odds is n (diag(q) - q q'). Parameters of different ages never
    meet in a cell, nor do those of different years, so only the age-by-year blocks are dense.
    """
    causes, ages, years = design.causes, design.ages, design.years
    loadings, indices = (part[design.slots[member]] for part in design.split(theta)[1:])
    at_risk = counts.at_risk[member, 0]

    # Alpha is taken as the loadings of one more slot for each cause, whose index is 1.
    acts_on = np.vstack([np.eye(causes), design.acts_on])
    by_year = np.vstack([np.ones((causes, years)), indices])
    reach = np.tensordot(acts_on, q, axes=1)
    weight = np.tensordot(acts_on[:, None] * acts_on, at_risk * q, axes=1)
    weight -= (at_risk * reach)[:, None] * reach
    age_weight = weight * by_year[:, None, None, :]
    age_age = np.einsum("pqxt,qt->pqx", age_weight, by_year)
    year_year = np.einsum("pqxt,pqx->pqt", weight[causes:, causes:], loadings[:, None] * loadings)
    age_year = age_weight[:, causes:] * loadings[:, :, None]
    slot = np.arange(len(loadings))
    excess = counts.deaths[member] - at_risk * q
    age_year[causes + slot, slot] -= np.tensordot(design.acts_on, excess, axes=1)

    starts = causes * ages + slot * (ages + years)
    of_age = np.r_[np.arange(causes) * ages, starts][:, None] + np.arange(ages)
    of_year = starts[:, None] + ages + np.arange(years)
    matrix = np.zeros((design.places.shape[1],) * 2)
    matrix[of_age[:, None], of_age] = age_age
    matrix[of_year[:, None], of_year] = year_year
    for block, first in zip(age_year.swapaxes(0, 1), starts + ages, strict=True):
        columns, dense = slice(first, first + years), block.reshape(-1, years)
        matrix[of_age.ravel(), columns] = dense
        matrix[columns, of_age.ravel()] = dense.T
    return matrix
