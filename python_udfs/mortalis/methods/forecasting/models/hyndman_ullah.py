"""Hyndman and Ullah (2007): smooth curves over age, and several indices."""

from mortalis.methods.forecasting.fitting import functional
from mortalis.methods.forecasting.fitting.functional import FunctionalOptions
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import ForecastSettings, Model, Projection, each
from mortalis.methods.forecasting.projection import indices


def fit(surface: Surface, options: FunctionalOptions, settings: ForecastSettings) -> Projection:
    """The smoothed ln m(x, t) = a(x) + sum of b(x) k(t), with a time series for each k."""
    curves = functional.smoothed(surface)
    if options.robust:
        is_outlier = functional.outliers(curves, surface.deaths)
        surface, curves = functional.without_outliers(surface, is_outlier), curves[:, ~is_outlier]
    mean, loadings, scores = functional.decomposed(
        curves, surface.years, options.components, options.discount
    )
    terms = [
        indices.Term(bx, kt, indices.trend_of(kt, surface, options), indices.term_names(number))
        for number, (bx, kt) in enumerate(zip(loadings, scores, strict=True))
    ]
    return indices.project(surface, mean, terms, options, settings)


MODELS = [
    Model(
        name="hyndman_ullah",
        label="Hyndman-Ullah",
        family="single",
        description="Curves smoothed over age, in several components with a time series each.",
        project=each(fit),
        options=FunctionalOptions(index_model="damped_trend"),
    )
]
