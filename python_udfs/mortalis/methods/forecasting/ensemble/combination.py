"""The central forecast: the members' slopes, weighted by their record, added to the jump-off."""

from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.forecasting.ensemble import level, trends
from mortalis.methods.forecasting.ensemble.constants import SLOPE_KNOTS, Constants, curve
from mortalis.methods.forecasting.ensemble.panel import Panel, working_rates

_REMEMBERED = 30  # observed years that the filter and the record of errors go back
_ROUGH_SLOPE = -0.015  # the filter's prior drift, which only the first few years feel
_TRIAL_YEARS = 10  # members are judged by forecasts this long
_TIE = 0.08  # errors well below this do not tell members apart
_SHOCK_VARIANCE = 1.0  # so large that a shock year says nothing of a slope or of a yearly step
_OWN_HALF_LIFE, _GROUP_HALF_LIFE = 10, 40


@dataclass(frozen=True)
class History:
    """The latest years of a panel, with what was known in each. It needs no learnt constant.

    `log_rate` is net of any shock's overlay. `peers` [series, series] averages over a sex.
    """

    panel: Panel
    log_rate: Floats
    noise: Floats
    levels: level.Levels
    trends: trends.Trends
    peers: Floats


@dataclass(frozen=True)
class Combination:
    """Slopes as (member, series, year, age), and their weights as (member, series)."""

    slopes: Floats
    weights: Floats

    def weights_at(self, horizons: Floats) -> Floats:
        """Weights as (member, series, horizon).

        Those of a series' own and recent trends pass to the group's long trend, and that one's to
        the typical slope. So related series end up parallel, and no odd slope lasts for ever.
        """
        *fading, group_long, typical = self.weights[..., None]
        own = np.array(fading) * 0.5 ** (horizons / _OWN_HALF_LIFE)
        shared = 1 - own.sum(axis=0)
        group = shared * group_long / (group_long + typical) * 0.5 ** (horizons / _GROUP_HALF_LIFE)
        return np.stack([*own, group, shared - group])

    def change(self, horizons: Floats, origin: int = -1) -> Floats:
        """The change in log rates from the year at index `origin`, as (series, horizon, age)."""
        years = self.weights_at(np.arange(horizons.max())).cumsum(axis=-1)
        chosen = years[..., horizons.astype(int) - 1]
        return chosen.transpose(1, 2, 0) @ self.slopes[:, :, origin].swapaxes(0, 1)

    @property
    def disagreement(self) -> Floats:
        """The variance between the members' latest slopes, as (series, age)."""
        weights, slopes = self.weights[..., None], self.slopes[:, :, -1]
        return (weights * (slopes - (weights * slopes).sum(axis=0)) ** 2).sum(axis=0)


def history(
    panel: Panel, is_part: Flags, is_shock: Flags | None = None, peers: Floats | None = None
) -> History:
    """Trends and levels. The series marked `is_part` are disjoint, and make up the group.

    The filter's drift leaves shock years out. The members then see what lasts of them.
    """
    is_shock = np.zeros(len(panel.years), bool) if is_shock is None else is_shock
    rates = working_rates(panel, is_shock)
    calm = replace(rates, variance=rates.variance + _SHOCK_VARIANCE * is_shock[:, None])
    first = max(len(panel.years) - _REMEMBERED, 0)
    found = trends.estimate(panel, calm, is_part, first)
    levels = level.filtered(panel, rates, found.slopes(_ROUGH_SLOPE).mean(axis=0), first, is_shock)
    if is_shock[first:].any():
        rates.log_rate[:, first:] -= levels.overlay
        variance = np.concatenate([calm.variance[:, :first], rates.variance[:, first:]], axis=1)
        found = trends.estimate(panel, replace(rates, variance=variance), is_part, first)
    return History(
        panel.during(panel.years >= panel.years[first]),
        rates.log_rate[:, first:],
        calm.variance[:, first:],
        levels,
        found,
        np.eye(len(is_part)) if peers is None else peers,
    )


def combine(past: History, constants: Constants) -> Combination:
    """Divides each default weight by the member's mean squared error (Bates and Granger 1969)."""
    slopes = past.trends.slopes(curve(past.panel.middle_ages, SLOPE_KNOTS, constants.typical_slope))
    weights = np.array(constants.weights)[:, None] / (_trial_errors(past, slopes) + _TIE**2)
    return Combination(slopes, weights / weights.sum(axis=0))


def _trial_errors(past: History, slopes: Floats) -> Floats:
    """Each member's mean squared error in past changes of the level, as (member, series)."""
    years, levels = past.panel.years, past.levels
    ends = np.searchsorted(years, years + min(_TRIAL_YEARS, np.ptp(years) / 2))
    starts = np.flatnonzero(ends < len(years))[2:]  # two years give no slope worth judging
    ends = ends[starts]
    change = levels.log_rate[:, ends] - levels.log_rate[:, starts]
    error = change - (years[ends] - years[starts])[:, None] * slopes[:, :, starts]
    weight = 1 / (levels.variance[:, starts] + levels.variance[:, ends] + 0.05**2)
    return (weight * error**2).sum(axis=(2, 3)) / (weight.sum(axis=(1, 2)) + 1e-12)
