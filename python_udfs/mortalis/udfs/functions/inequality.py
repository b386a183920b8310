"""Inequality between ordered subgroups, and its trend."""

from collections.abc import Iterator

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods import inequality
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf


@udf(
    required=columns(subgroup_rank=int),
    optional=columns(value=float, std_error=float, exposure=float),
    returns=columns(inequality.Indices),
    keys=("population", "sex", "cause_scheme", "cause", "year"),
)
def inequality_index(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """The gap between the extreme groups, and the slope and relative indices of inequality.

    Give one `value` for each `subgroup_rank`, where the lowest rank is the worst off. Each figure
    is best minus worst, or best over worst. A `std_error` gives intervals. Without `exposure` the
    groups count as equal in size. Rows with no rank are left out.
    """
    for groups, data in batch.rectangles("subgroup_rank"):
        is_ranked = np.isfinite(data["subgroup_rank"][0])
        if not is_ranked.any():
            continue
        if (np.diff(data["subgroup_rank"][0]) == 0).any():
            raise MortalisError(
                "inequality_index got a subgroup_rank twice in one group. Give one row for each, "
                "or name the column that tells them apart in `keys`."
            )
        value, error, size = (data[n][:, is_ranked] for n in ("value", "std_error", "exposure"))
        size = np.where(np.isnan(size).all(axis=1, keepdims=True), 1, size)
        steps = np.diff(data["subgroup_rank"][0, is_ranked])
        lacks_ranks = bool((steps == 1).any() and (steps > 1).any())
        yield rows(groups, inequality.indices(value, error, size, lacks_ranks))


@udf(
    required=columns(year=int),
    optional=columns(value=float, std_error=float),
    returns=columns(inequality.Trend),
    keys=SERIES,
)
def linear_trend(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """The yearly change in `value` by least squares, with its 95% interval.

    The interval is from the scatter about the line, and no narrower than `std_error` implies.
    """
    for groups, data in batch.rectangles():
        yield rows(groups, inequality.trend(data["year"], data["value"], data["std_error"]))
