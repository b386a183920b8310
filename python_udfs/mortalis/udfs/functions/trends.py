"""Trends in life expectancy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Floats
from mortalis.methods.trends.segmented import BrokenLine, broken_lines
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf

_MOST_BREAKS = 6
_FEWEST_YEARS = 3


@dataclass(frozen=True)
class SegmentOptions:
    """The numbers of breaks that BIC chooses among."""

    max_breaks: int = 3
    min_breaks: int = 0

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
        status=str,
        reason=str,
    ),
    chunk_rows=2000,
)
def segmented_trend(batch: Batch, options: SegmentOptions) -> Iterator[Rows]:
    """Fits a continuous broken line to `life_expectancy` by `year`, with its breaks chosen by BIC.

    One row for each segment; `break_year` starts it. Years may have gaps, and NULLs are left out.
    """
    for group, data in batch.groups():
        known = np.isfinite(data["year"] + data["life_expectancy"])
        year, value = data["year"][known], data["life_expectancy"][known]
        if len(year) < _FEWEST_YEARS:
            reason = f"A trend needs life_expectancy in {_FEWEST_YEARS} years; it has {len(year)}."
            yield rows([group], segment=1, status="too_short", reason=reason)
        elif (np.diff(year) == 0).any():
            reason = "A year has several rows: name the columns that tell them apart in keys."
            yield rows([group], segment=1, status="bad_years", reason=reason)
        else:
            fits = broken_lines(year, value, options.max_breaks)
            allowed = fits[options.min_breaks :] or fits[-1:]
            yield _segments(group, year, min(allowed, key=lambda fit: fit.bic))


def _segments(group: int, year: Floats, fit: BrokenLine) -> Rows:
    starts = np.searchsorted(year, fit.breaks, side="right")
    breaks, breaks_se = np.append(np.nan, fit.breaks), np.append(np.nan, fit.breaks_se)
    is_correlated = fit.autocorrelation > 2 / np.sqrt(len(year))
    return rows(
        group,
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
        status="ok",
        reason="Residuals are autocorrelated, so the intervals are too narrow."
        if is_correlated
        else None,
    )
