"""Trends in life expectancy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Floats
from mortalis.methods.trends.segmented import (
    BrokenLine,
    allowing_for_autocorrelation,
    broken_lines,
    passing_dips,
)
from mortalis.methods.verdict import Verdict, Verdicts, combined
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf

_MOST_BREAKS = 6
_FEWEST_YEARS = 3


@dataclass(frozen=True)
class SegmentOptions:
    """The numbers of breaks that BIC chooses among, and what the fit allows for."""

    max_breaks: int = 3
    min_breaks: int = 0
    skip_shocks: bool = True
    independent_errors: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.min_breaks <= self.max_breaks <= _MOST_BREAKS:
            raise MortalisError(
                f"The setting 'max_breaks' cannot be {self.max_breaks}. "
                f"Choose from {max(self.min_breaks, 0)} to {_MOST_BREAKS}, with min_breaks from 0."
            )


@udf(
    required=columns(year=int),
    optional=columns(life_expectancy=float),
    returns=columns(
        Verdicts,
        segment=int,
        first_year=int,
        last_year=int,
        slope=float,
        slope_se=float,
        lower_95=float,
        upper_95=float,
        break_year=float,
        break_se=float,
        break_lower_95=float,
        break_upper_95=float,
        start_life_expectancy=float,
        end_life_expectancy=float,
        residual_sum_of_squares=float,
        residual_autocorrelation=float,
        bic=float,
    ),
    chunk_rows=2000,
)
def segmented_trend(batch: Batch, options: SegmentOptions) -> Iterator[Rows]:
    """Fits a continuous broken line to `life_expectancy` by `year`, with its breaks chosen by BIC.

    One row for each segment; `break_year` starts it. Years may have gaps, and NULLs are left out.
    So are years far below the local trend, unless `skip_shocks` is false. Intervals are widened
    where residuals are autocorrelated, unless `independent_errors` is true.
    """
    for group, data in batch.groups():
        known = np.isfinite(data["year"] + data["life_expectancy"])
        year, value = data["year"][known], data["life_expectancy"][known]
        if len(year) < _FEWEST_YEARS:
            reason = f"A trend needs life_expectancy in {_FEWEST_YEARS} years; it has {len(year)}."
            yield rows([group], Verdict("too_short", reason).columns, segment=1)
        elif (np.diff(year) == 0).any():
            reason = "A year has several rows: name the columns that tell them apart in keys."
            yield rows([group], Verdict("bad_years", reason).columns, segment=1)
        else:
            yield _fitted(group, year, value, options)


def _fitted(group: int, year: Floats, value: Floats, options: SegmentOptions) -> Rows:
    is_dip = passing_dips(year, value) & options.skip_shocks
    fits = broken_lines(year[~is_dip], value[~is_dip], options.max_breaks)
    best = min(fits[options.min_breaks :] or fits[-1:], key=lambda fit: fit.bic)
    fit = best if options.independent_errors else allowing_for_autocorrelation(best, len(year))
    notes = []
    if is_dip.any():
        listed = ", ".join(f"{dip:.0f}" for dip in year[is_dip])
        notes.append(Verdict("ok", f"Left out as shocks, far below the trend: {listed}."))
    if fit is not best:
        notes.append(Verdict("ok", "Residuals are autocorrelated, so the intervals are widened."))
    return _segments(group, year[~is_dip], fit, combined(*notes))


def _segments(group: int, year: Floats, fit: BrokenLine, verdict: Verdict) -> Rows:
    starts = np.searchsorted(year, fit.breaks, side="right")
    breaks, breaks_se = np.append(np.nan, fit.breaks), np.append(np.nan, fit.breaks_se)
    return rows(
        group,
        verdict.columns,
        segment=np.arange(len(fit.slopes)) + 1,
        first_year=year[np.append(0, starts)],
        last_year=year[np.append(starts, 0) - 1],
        slope=fit.slopes,
        slope_se=fit.slopes_se,
        lower_95=fit.slopes - fit.t_95 * fit.slopes_se,
        upper_95=fit.slopes + fit.t_95 * fit.slopes_se,
        break_year=breaks,
        break_se=breaks_se,
        break_lower_95=breaks - fit.t_95 * breaks_se,
        break_upper_95=breaks + fit.t_95 * breaks_se,
        start_life_expectancy=fit.levels[:-1],
        end_life_expectancy=fit.levels[1:],
        residual_sum_of_squares=fit.rss,
        residual_autocorrelation=fit.autocorrelation,
        bic=fit.bic,
    )
