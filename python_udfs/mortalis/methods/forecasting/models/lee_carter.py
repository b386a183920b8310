"""Lee-Carter by SVD, and the two variants that differ from it only in their options."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.forecasting.fitting import svd
from mortalis.methods.forecasting.inputs import thin_counts
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import ForecastSettings, Model, Projection, each
from mortalis.methods.forecasting.projection import indices


@dataclass(frozen=True, kw_only=True)
class PeriodOptions(svd.LeeCarterOptions):
    """`choose_period` starts the fit in the year from which kt is most nearly straight."""

    choose_period: bool = False


def fit(surface: Surface, options: PeriodOptions, settings: ForecastSettings) -> Projection:
    if (
        options.choose_period
        and surface.smoothed is None
        and len(surface.years) > svd.SHORTEST_PERIOD
    ):
        first = surface.years[np.argmin(svd.linearity_ratios(surface))]
        surface = surface.in_years(surface.years >= first)
        note = f"The fit starts in {first}, from when the trend of mortality is straightest."
        surface = surface.noting(note)
    model = svd.fit(surface, options.adjustment)
    if model.refusal and options.may_smooth(surface) and thin_counts.has_noisy_ages(surface):
        return fit(thin_counts.smoothed(surface), options, settings)
    options = model.starting(options)
    term = indices.Term(model.bx, model.kt, indices.trend_of(model.kt, surface, options))
    return indices.project(surface.noting(*model.notes), model.ax, [term], options, settings)


MODELS = [
    Model(
        name="lee_carter",
        label="Lee-Carter",
        family="single",
        description="One index of mortality, by SVD, refitted to each year's deaths.",
        project=each(fit),
        options=PeriodOptions(),
    ),
    Model(
        name="lee_miller",
        label="Lee-Miller",
        family="single",
        description="Lee-Carter refitted to life expectancy, starting from observed rates.",
        project=each(fit),
        options=PeriodOptions(first_year=1950, adjustment="life_expectancy", jump_off="observed"),
    ),
    Model(
        name="booth_maindonald_smith",
        label="Booth-Maindonald-Smith",
        family="single",
        description="Lee-Carter refitted to deaths by age, on the years with a straight index.",
        project=each(fit),
        options=PeriodOptions(adjustment="deviance", choose_period=True),
    ),
]
