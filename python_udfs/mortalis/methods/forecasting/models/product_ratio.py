"""The coherent functional model of Hyndman, Booth and Yasmeen (2013)."""

from collections.abc import Iterator, Sequence

import numpy as np

from mortalis.methods.forecasting.fitting import functional
from mortalis.methods.forecasting.fitting.functional import FunctionalOptions
from mortalis.methods.forecasting.inputs.sparse_causes import with_trend
from mortalis.methods.forecasting.inputs.surface import Surface, aligned
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Outcomes,
    Projection,
    attempt,
    grouped,
    members,
)
from mortalis.methods.forecasting.projection import indices
from mortalis.methods.forecasting.projection.indices import Term
from mortalis.methods.forecasting.time_series import index_trends


def project(block: Block, options: FunctionalOptions, settings: ForecastSettings) -> Outcomes:
    outcomes: Outcomes = {}
    for group in grouped(block, settings.coherent_over):
        keys = members(group, settings.coherent_over)
        outcomes |= attempt(keys, fit, [block[key] for key in keys], options, settings)
    return outcomes


def fit(
    surfaces: Sequence[Surface], options: FunctionalOptions, settings: ForecastSettings
) -> Iterator[Projection]:
    """Hyndman-Ullah on the members' geometric mean, and on each one's ratio to that mean.

    The indices of a ratio are stationary AR(1), so it returns to its past average.
    """
    surfaces = [options.smoothed(one) for one in aligned([with_trend(s) for s in surfaces])]
    curves = np.array([functional.smoothed(surface) for surface in surfaces])
    if options.robust:
        is_outlier = functional.outliers(curves.mean(axis=0), surfaces[0].deaths)
        surfaces = [functional.without_outliers(surface, is_outlier) for surface in surfaces]
        curves = curves[..., ~is_outlier]
    product, first = curves.mean(axis=0), surfaces[0]
    mean, *components = functional.decomposed(
        product, first.years, options.components, options.discount
    )
    shared = [
        Term(bx, kt, indices.trend_of(kt, first, options), _common(number), (first.key, "product"))
        for number, (bx, kt) in enumerate(zip(*components, strict=True))
    ]
    for surface, own in zip(surfaces, curves, strict=True):
        rank = options.components if len(surfaces) > 1 else 0
        ratio, *components = functional.decomposed(
            own - product, first.years, rank, options.discount
        )
        terms = [
            Term(
                bx,
                kt,
                index_trends.autoregression(kt, surface.years, surface.future),
                indices.term_names(number),
            )
            for number, (bx, kt) in enumerate(zip(*components, strict=True))
        ]
        yield indices.project(surface, mean + ratio, shared + terms, options, settings)


def _common(number: int) -> tuple[str, str]:
    loading, index = indices.term_names(number)
    return f"common_{loading}", f"common_{index}"


MODELS = [
    Model(
        name="product_ratio",
        label="Product-ratio",
        family="coherent",
        description="Hyndman-Ullah on a group's geometric mean, with stationary ratios to it.",
        project=project,
        options=FunctionalOptions(discount=0.1, drift_years=15),
        is_joint=True,
    )
]
