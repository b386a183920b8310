"""Each cause regressed on the all-cause index of Lee-Carter (Calazans and Queiroz)."""

import functools
from dataclasses import replace

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.fitting import svd
from mortalis.methods.forecasting.fitting.svd import LeeCarterOptions
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Key, Surface
from mortalis.methods.forecasting.interface import (
    Block,
    Bounds,
    ForecastSettings,
    Model,
    Outcomes,
    Parameter,
    Paths,
    Projection,
    each,
)
from mortalis.methods.forecasting.projection import indices, paths
from mortalis.methods.numerics.special import stdtrit
from mortalis.methods.verdict import Withheld, highest_rate


def project(block: Block, options: LeeCarterOptions, settings: ForecastSettings) -> Outcomes:
    """All causes by Lee-Carter, and each cause as ln m = alpha(x) + delta(x) k(t)."""

    @functools.cache
    def all_causes(key: Key, last_year: int) -> tuple[Surface, svd.LeeCarter]:
        whole = options.smoothed(block[key].in_years(block[key].years <= last_year))
        return whole, svd.fit(whole, options.adjustment)

    def fit(surface: Surface, options: LeeCarterOptions, settings: ForecastSettings) -> Projection:
        if surface.key.all_causes not in block:
            raise Withheld("needs_all_causes", "cause_linked needs the deaths from all causes too.")
        is_shared = np.isin(surface.years, block[surface.key.all_causes].years)
        if is_shared.sum() < FEWEST_YEARS or not is_shared[-1]:
            raise Withheld("no_overlap", "The cause has years that all causes lack.")
        whole, model = all_causes(surface.key.all_causes, surface.years[-1])
        trend = indices.trend_of(model.kt, replace(whole, future=surface.future), options)
        term = indices.Term(model.bx, model.kt, trend, stream=whole.key)
        if not surface.key.is_cause:
            noted = surface.noting(*model.notes)
            return indices.project(noted, model.ax, [term], model.starting(options), settings)
        linked = replace(term, index=model.kt[np.isin(whole.years, surface.years)])
        return _regressed(surface.in_years(is_shared), linked, options, settings)

    return each(fit)(block, options, settings)


def _regressed(
    surface: Surface, term: indices.Term, options: LeeCarterOptions, settings: ForecastSettings
) -> Projection:
    """Least squares at each age. Classic paths add the regression's error to that of k."""
    logs, centred = surface.log_rates, term.index - term.index.mean()
    squares, degrees = max(centred @ centred, 1e-300), len(centred) - 2
    delta = logs @ centred / squares
    alpha = logs.mean(axis=1) - delta * term.index.mean()
    residuals = logs - alpha[:, None] - np.outer(delta, term.index)
    scatter = sigma = np.sqrt(np.square(residuals).sum(axis=1) / degrees)
    if surface.smoothed is not None:  # the noise that was smoothed away still blurs the line
        hidden = surface.smoothed.share.mean(axis=1) / surface.fitting_deaths.mean(axis=1).clip(
            min=1
        )
        sigma = np.sqrt(scatter**2 + hidden)
    leverage = 1 / len(centred) + (np.append(0, term.trend.mean) - term.index.mean()) ** 2 / squares
    surface = surface.noting(*surface.filling)
    terms = [replace(term, loading=delta)]
    plain = indices.project(surface, alpha, terms, options, settings, 2 * len(delta))

    def simulate() -> Paths:
        random = settings.random(surface.key, "regression")
        errors = paths.normals(random, len(delta), 1, settings.paths)
        size = np.outer(scatter, np.sqrt(leverage[1:] + (settings.intervals == "classic")))
        return plain.simulate() * np.exp(size.astype(np.float32)[..., None] * errors)

    parameters = [
        Parameter("alpha", alpha, surface.ages, None, sigma * np.sqrt(leverage[0]), degrees),
        Parameter("delta", delta, surface.ages, None, sigma / np.sqrt(squares), degrees),
    ]
    regression = stdtrit(degrees, 0.975) * np.outer(sigma, np.sqrt(1 + leverage[1:]))
    index = paths.NORMAL_LIMITS[-1] * np.outer(delta, term.trend.spread)
    return replace(
        plain,
        simulate=simulate,
        simulate_years=None,
        limits=None,
        parameters=parameters,
        indices=(),
        tables={"forecast_bounds": _bands(plain, regression, np.hypot(regression, index))},
    )


def _bands(projection: Projection, regression: Floats, with_index: Floats) -> Bounds:
    """The paper's 95% bands around a cause's own rate, from their reach on the log scale."""
    surface, logs = projection.surface, np.log(projection.rates)
    reach = np.stack([regression, with_index], axis=-1)
    lower, upper = (
        surface.as_published(paths.as_rates(logs[..., None] + side * reach)) for side in (-1, 1)
    )
    estimate = surface.as_published(projection.rates)[..., None]
    possible = np.maximum(highest_rate(surface.published_ages)[:, None, None], estimate)
    return Bounds(
        measure="unreconciled_rate",
        interval_kind=np.array(["regression", "regression_and_index"], object),
        level=95.0,
        year=surface.future[:, None],
        age=surface.published_ages[:, None, None],
        estimate=estimate,
        lower=lower,
        upper=np.minimum(upper, possible),
    )


MODELS = [
    Model(
        name="cause_linked",
        label="Cause-linked Lee-Carter",
        family="cause",
        description="Each cause follows the all-cause Lee-Carter index, at its own pace by age.",
        project=project,
        options=LeeCarterOptions(),
    )
]
