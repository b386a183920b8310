"""Observed over expected deaths."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.death_ratios import DeathRatio, ratio_of
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf


@udf(
    required=columns(deaths=float, expected_deaths=float),
    optional=columns(expected_variance=float),
    returns=columns(DeathRatio, deaths=float, expected_deaths=float),
    keys=(*SERIES, "reference"),
)
def death_ratio(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Sums `deaths` and `expected_deaths`, and gives their ratio with its exact 95% interval.

    Rows that lack either are left out. `expected_variance` is for expected deaths that are
    themselves uncertain.
    """
    is_known = (batch["deaths"] >= 0) & (batch["expected_deaths"] >= 0)
    deaths, expected, variance = (
        np.bincount(batch.group, np.nan_to_num(batch[name]) * is_known, len(batch)).astype(float)
        for name in ("deaths", "expected_deaths", "expected_variance")
    )
    found = ratio_of(deaths, expected, variance)
    yield rows(np.arange(len(batch)), found, deaths=deaths, expected_deaths=expected)
