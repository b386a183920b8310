"""Coherent forecasts of a group: a common factor, and each member's passing departure from it."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mortalis.methods.forecasting.fitting import svd
from mortalis.methods.forecasting.fitting.goodness_of_fit import jointly
from mortalis.methods.forecasting.inputs.joint_groups import joined
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import (
    ForecastSettings,
    Model,
    Projection,
    members,
    require,
)
from mortalis.methods.forecasting.projection import indices
from mortalis.methods.forecasting.time_series import index_trends


@dataclass(frozen=True, kw_only=True)
class LiLeeOptions(svd.LeeCarterOptions):
    """`ar1` fixes how much of a member's departure lasts each year, instead of estimating it."""

    ar1: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require("ar1", self.ar1, 0, 1 - 1e-12)


def fit(
    has_own_term: bool, group: Sequence[Surface], options: LiLeeOptions, settings: ForecastSettings
) -> Iterator[Projection]:
    """ln m = a(x) + B(x) K(t) + b(x) k(t), with B K from the pooled members (Li and Lee 2005)."""
    keys = members([surface.key for surface in group], settings.coherent_over)
    parts = [surface for surface in group if surface.key in keys]
    pooled = replace(
        parts[0],
        key=keys[0] if len({key.sex for key in keys}) == 1 else keys[0]._replace(sex="total"),
        deaths=np.sum([part.deaths for part in parts], axis=0),
        exposure=np.sum([part.exposure for part in parts], axis=0),
        smoothed=None,
    )
    factor = svd.fit(options.smoothed(pooled), options.adjustment)
    options = factor.starting(options)
    trend = indices.trend_of(factor.kt, pooled, options)
    common = indices.Term(factor.bx, factor.kt, trend, ("common_bx", "common_kt"), tuple(keys))
    ages, years = pooled.deaths.shape
    count = len(parts) * ages + (1 + has_own_term * len(parts)) * (ages + years - 2)
    projections = []
    for surface in group:
        level, terms = surface.log_rates.mean(axis=1), [common]
        if has_own_term:
            left = surface.log_rates - level[:, None] - np.outer(factor.bx, factor.kt)
            (bx,), (kt,) = indices.components(left)
            bx, kt = indices.summing_to_one(bx, kt)
            own = index_trends.autoregression(kt, surface.years, surface.future, options.ar1)
            terms.append(indices.Term(bx, kt, own))
        noted = surface.noting(*surface.filling, *filter(None, [factor.refusal]))
        projections.append(indices.project(noted, level, terms, options, settings))
    figures = [p.statistics for p in projections if p.surface.key in keys]
    for projection in projections:
        yield replace(projection, statistics=jointly(projection.statistics, figures, count))


MODELS = [
    Model(
        name=name,
        label=label,
        family="coherent",
        description=description,
        project=joined(functools.partial(fit, name == "li_lee")),
        options=LiLeeOptions(adjustment="life_expectancy", jump_off="observed"),
        is_joint=True,
    )
    for name, label, description in [
        ("li_lee", "Li-Lee", "A group's common trend, and each member's fading departure from it."),
        ("common_factor", "Common factor", "One trend for a group, whose ratios stay as they are."),
    ]
]
