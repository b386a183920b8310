"""Life-table deaths as a composition (Oeppen 2008): parts that sum to 1, by cause and age."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.projection.indices import components
from mortalis.methods.numerics.special import softmax

_LEAST_LOG_PART = -60.0


@dataclass(frozen=True)
class Composition:
    """d(t) is proportional to ax exp(sum of bx kt). ax sums to 1; each bx has unit length.

    `singular_values` are all of the centred log-ratios', to choose the rank by.
    """

    ax: Floats
    bx: Floats
    kt: Floats
    singular_values: Floats


def decompose(parts: Floats, rank: int) -> Composition:
    """The leading singular triples of the centred log-ratios of `parts`, given as [part, year]."""
    logs = np.log(parts)
    centre = logs.mean(axis=1)
    ratios = logs - centre[:, None]
    ratios -= ratios.mean(axis=0)
    values = np.linalg.svd(ratios, compute_uv=False)
    return Composition(softmax(centre), *components(ratios, rank), values)


def log_rates(
    log_parts: NDArray[Any],
    widths: Floats,
    lived: Floats,
    top: float = 1.0,
    *,
    open_rates: NDArray[Any] | None = None,
    pool_from: int | None = None,
) -> NDArray[Any]:
    """Log rates from the logs of deaths in any scale, both as [cause, age, ...].

    m = d / (n l(x + n) + a d), where those who die have `lived` a years of the interval. Deaths do
    not determine the last rate of all causes: it is `open_rates`, or else `top` times the one
    before. The ages from the position `pool_from` are given as one.
    """
    logs = np.maximum(log_parts - log_parts.max(axis=(0, 1)), _LEAST_LOG_PART)
    parts = np.exp(logs)
    deaths = parts.sum(axis=0)
    person_years, survivors = np.empty_like(deaths), deaths[-1].copy()
    for at in reversed(range(len(deaths) - 1)):
        person_years[at] = widths[at] * survivors + lived[at] * deaths[at]
        survivors += deaths[at]
    if open_rates is None:
        open_rates = top * deaths[-2] / person_years[-2]
    person_years[-1] = deaths[-1] / open_rates
    if pool_from is not None:
        logs[:, pool_from] = np.log(parts[:, pool_from:].sum(axis=1))
        person_years[pool_from] = person_years[pool_from:].sum(axis=0)
        logs, person_years = logs[:, : pool_from + 1], person_years[: pool_from + 1]
    return logs - np.log(person_years.clip(min=1e-37))
