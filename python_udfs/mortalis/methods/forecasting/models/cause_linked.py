"""Each cause regressed on the all-cause index of Lee-Carter (Calazans and Queiroz)."""

from dataclasses import replace

import numpy as np

from mortalis.methods.forecasting.fitting import svd
from mortalis.methods.forecasting.fitting.svd import LeeCarterOptions
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Surface, Unfit
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Outcomes,
    Parameter,
    Paths,
    Projection,
    each,
)
from mortalis.methods.forecasting.projection import indices, paths


def project(block: Block, options: LeeCarterOptions, settings: ForecastSettings) -> Outcomes:
    """All causes by Lee-Carter, and each cause as ln m = alpha(x) + delta(x) k(t)."""

    def fit(surface: Surface, options: LeeCarterOptions, settings: ForecastSettings) -> Projection:
        whole = block.get(surface.key.all_causes)
        if whole is None:
            raise Unfit("needs_all_causes", "cause_linked needs the deaths from all causes too.")
        whole = replace(whole.in_years(whole.years <= surface.years[-1]), future=surface.future)
        is_shared = np.isin(surface.years, whole.years)
        if is_shared.sum() < FEWEST_YEARS or not is_shared[-1]:
            raise Unfit("no_overlap", "The cause has years that all causes lack.")
        model = svd.fit(whole, options.adjustment)
        trend = indices.trend_of(model.kt, whole, options)
        term = indices.Term(model.bx, model.kt, trend, stream=whole.key)
        if not surface.key.is_cause:
            return indices.project(
                surface.noting(*model.notes), model.ax, [term], options, settings
            )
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
    sigma = np.sqrt(np.square(residuals).sum(axis=1) / degrees)
    leverage = 1 / len(centred) + (np.append(0, term.trend.mean) - term.index.mean()) ** 2 / squares
    surface = surface.noting(*surface.filling)
    terms = [replace(term, loading=delta)]
    plain = indices.project(surface, alpha, terms, options, settings, 2 * len(delta))

    def simulate() -> Paths:
        random = settings.random(surface.key, "regression")
        errors = paths.normals(random, len(delta), 1, settings.paths)
        size = np.outer(sigma, np.sqrt(leverage[1:] + (settings.intervals == "classic")))
        return plain.simulate() * np.exp(size.astype(np.float32)[..., None] * errors)

    parameters = [
        Parameter("alpha", alpha, surface.ages, None, sigma * np.sqrt(leverage[0]), degrees),
        Parameter("delta", delta, surface.ages, None, sigma / np.sqrt(squares), degrees),
    ]
    return replace(plain, simulate=simulate, limits=None, parameters=parameters)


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
