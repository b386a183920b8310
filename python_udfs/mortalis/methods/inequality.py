"""Summaries of a gradient over ordered groups, and of its course in time.

Arrays are (comparison, group), from the worst off to the best off, or (series, year).
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.life_tables.reliability import Z_95
from mortalis.methods.numerics.special import stdtrit
from mortalis.methods.verdict import Verdicts, judged

FEWEST_GROUPS = 3  # a line through two points says no more than their gap


@dataclass(frozen=True)
class Indices:
    """Each figure is the best off minus the worst off, or the best off over the worst off."""

    groups: Ints
    gap: Floats
    gap_se: Floats
    gap_lower_95: Floats
    gap_upper_95: Floats
    slope_index: Floats
    slope_index_se: Floats
    slope_index_lower_95: Floats
    slope_index_upper_95: Floats
    relative_index: Floats
    relative_index_lower_95: Floats
    relative_index_upper_95: Floats
    status: Texts
    reason: Texts
    is_reliable: Flags


@dataclass(frozen=True)
class Trend:
    """A straight line's yearly change."""

    first_year: Ints
    last_year: Ints
    years: Ints
    mean: Floats
    slope: Floats
    slope_se: Floats
    lower_95: Floats
    upper_95: Floats


@np.errstate(all="ignore")
def indices(value: Floats, std_error: Floats, size: Floats, lacks_ranks: bool = False) -> Indices:
    """The gap between the extremes, and the slope and relative indices of inequality.

    Each group sits at the middle of its share of the population, on a scale from 0 (worst off) to
    1. A line is fitted to the values by least squares, weighted by size (Pamuk 1985). Its slope is
    the slope index; its value at 1 over its value at 0 is the relative index (Mackenbach and Kunst
    1997). Both ends are linear in the values, which are independent, so their errors are exact;
    the ratio's interval is by the delta method on its logarithm.
    """
    share = np.nan_to_num(size) / np.nansum(size, axis=1, keepdims=True)
    position = share.cumsum(axis=1) - share / 2
    is_known = np.isfinite(value) & (share > 0)
    groups = is_known.sum(axis=1)

    weight = np.where(is_known & (groups >= FEWEST_GROUPS)[:, None], share, 0)
    weight /= weight.sum(axis=1, keepdims=True)
    centre = np.sum(weight * position, axis=1, keepdims=True)
    to_slope = weight * (position - centre)
    to_slope /= np.sum(to_slope * position, axis=1, keepdims=True)
    to_worst = weight - centre * to_slope
    to_best = to_worst + to_slope

    def total(terms: Floats) -> Floats:
        return np.where(groups > 0, np.sum(terms, axis=1, where=is_known), np.nan)

    slope, slope_se = total(to_slope * value), np.sqrt(total((to_slope * std_error) ** 2))
    worst, best = total(to_worst * value), total(to_best * value)
    ratio = np.where((worst > 0) & (best > 0), best / worst, np.nan)
    to_log_ratio = to_best / best[:, None] - to_worst / worst[:, None]
    spread = np.exp(Z_95 * np.sqrt(total((to_log_ratio * std_error) ** 2)))

    gap = np.where(groups > 1, value[:, -1] - value[:, 0], np.nan)
    gap_se = np.where(np.isfinite(gap), np.hypot(std_error[:, -1], std_error[:, 0]), np.nan)
    return Indices(
        groups,
        *(gap, gap_se, gap - Z_95 * gap_se, gap + Z_95 * gap_se),
        *(slope, slope_se, slope - Z_95 * slope_se, slope + Z_95 * slope_se),
        *(ratio, ratio / spread, ratio * spread),
        **vars(_verdicts(groups, value.shape[1], ratio, lacks_ranks)),
    )


def _verdicts(groups: Ints, expected: int, ratio: Floats, lacks_ranks: bool) -> Verdicts:
    is_fitted = groups >= FEWEST_GROUPS
    return judged(
        [
            (
                "too_few_groups",
                ~is_fitted,
                f"An index needs {FEWEST_GROUPS} or more groups with a value.",
            ),
            (
                "incomplete",
                is_fitted & (groups < expected),
                "Some groups have no value; the line is fitted to the others.",
            ),
            ("missing_groups", lacks_ranks, "The ranks skip a number, so a group seems missing."),
            (
                "no_ratio",
                is_fitted & np.isnan(ratio),
                "The line is not positive at both ends, so it gives no ratio.",
            ),
        ]
    )


@np.errstate(all="ignore")
def trend(year: Floats, value: Floats, std_error: Floats) -> Trend:
    """The least-squares line through the known values, with Student's interval for its slope.

    The slope's error comes from the scatter about the line, but is never less than the values' own
    errors imply. Years count as independent.
    """
    is_known = np.isfinite(value) & np.isfinite(year)
    count = is_known.sum(axis=1)

    def total(terms: Floats) -> Floats:
        return np.sum(terms, axis=1, where=is_known)

    mean = total(value) / count
    time = year - (total(year) / count)[:, None]
    spread = total(time**2)
    slope = total(time * value) / spread
    scatter = total((value - mean[:, None] - slope[:, None] * time) ** 2) / (count - 2)
    sampling = total((time * np.nan_to_num(std_error)) ** 2) / spread
    error = np.where(count > 2, np.sqrt(np.maximum(scatter, sampling) / spread), np.nan)
    margin = stdtrit(count - 2, 0.975) * error
    first = np.min(year, axis=1, where=is_known, initial=np.inf)
    last = np.max(year, axis=1, where=is_known, initial=-np.inf)
    return Trend(first, last, count, mean, slope, error, slope - margin, slope + margin)
