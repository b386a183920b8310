"""Intervals for directly standardised rates."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.life_tables import standardisation
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf


@udf(
    required=columns(rate=float, variance=float, one_death=float),
    returns=columns(rate=float, lower_95=float, upper_95=float),
    keys=(*SERIES, "year", "standard", "age_range"),
    chunk_rows=250_000,
)
def gamma_interval(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """The 95% interval of a directly standardised rate (Fay and Feuer 1997).

    Give a row for each age group, or one for all. With w the group's weight over its exposure, its
    `rate` is w times its deaths, its `variance` w squared times its deaths, and `one_death` is w.
    """
    group = batch.group
    rate, variance = (
        np.bincount(group, batch[name], len(batch)).astype(float) for name in ("rate", "variance")
    )
    one_death = np.zeros(len(batch))
    np.maximum.at(one_death, group, batch["one_death"])
    lower, upper = standardisation.gamma_interval(rate, variance, one_death)
    yield rows(np.arange(len(batch)), rate=rate, lower_95=lower, upper_95=upper)
