"""Pooling of estimates, as the tests of the aging hypotheses need it."""

from collections.abc import Iterator

import numpy as np

from mortalis.methods.trends.meta_analysis import Pooled, Trend, pool, trend
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf


@udf(
    required=columns(estimate=float),
    optional=columns(std_error=float, x=float, year=int),
    returns=columns(Pooled, Trend, estimates=int),
    keys=(*SERIES, "form"),
)
def meta_analysis(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """The random-effects mean of estimates, Cochran's test that they are equal, and a slope on `x`.

    Without `std_error` the weights are equal. Where each row has a `year` of its own, the slope's
    interval allows for correlation from one year to the next.
    Rows with no estimate are left out.
    """
    order = np.lexsort((batch["year"], batch.group))
    order = order[np.isfinite(batch["estimate"][order])]
    sizes = np.bincount(batch.group[order], minlength=len(batch))
    known = Batch(
        {name: values[order] for name, values in batch.columns.items()},
        np.append(0, np.cumsum(sizes)),
    )
    for groups, data in known.rectangles():
        is_weighted = np.all(data["std_error"] > 0, axis=1)
        is_sequence = np.all(np.diff(data["year"]) > 0, axis=1)
        for weighted, in_sequence in np.unique(np.c_[is_weighted, is_sequence], axis=0):
            alike = (is_weighted == weighted) & (is_sequence == in_sequence)
            estimate = data["estimate"][alike]
            std_error = data["std_error"][alike] if weighted else None
            yield rows(
                groups[alike],
                pool(estimate, std_error),
                trend(estimate, std_error, data["x"][alike], in_sequence),
                estimates=estimate.shape[1],
            )
