"""The time series of a fit's indices, on the scale that they are published on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import ForecastSettings, Index
from mortalis.methods.forecasting.multinomial.design import Design
from mortalis.methods.forecasting.multinomial.dynamics import Chosen, Dynamics
from mortalis.methods.forecasting.multinomial.parameters import Parameters
from mortalis.methods.forecasting.projection import indices, paths
from mortalis.methods.forecasting.time_series.index_trends import Trend


@dataclass(frozen=True)
class TimeSeries:
    """`fitted` is (component, year). `trends` replace the model's own, by component."""

    design: Design
    surface: Surface
    settings: ForecastSettings
    fitted: Floats
    trends: dict[int, Trend]
    dynamics: Dynamics

    @classmethod
    def of(
        cls,
        design: Design,
        parameters: Parameters,
        surface: Surface,
        options: indices.IndexOptions | None,
        settings: ForecastSettings,
    ) -> "TimeSeries":
        """With `options`, each index that has a drift follows the time series that they ask for."""
        fitted = design.split(parameters.estimate)[2]
        if options is None:
            return cls(design, surface, settings, fitted, {}, parameters.dynamics)
        yearly = replace(surface, future=np.arange(surface.years[-1], surface.future[-1]) + 1)
        components = np.flatnonzero(design.has_drift & np.isfinite(fitted).all(axis=1))
        trends = [indices.trend_of(fitted[at], yearly, options) for at in components]
        chosen = Chosen(
            components,
            fitted[components],
            np.array([trend.mean for trend in trends]) - fitted[components, -1:],
            lambda: indices.deviations(trends, (surface.key, "multinomial"), options, settings),
        )
        dynamics = replace(parameters.dynamics, chosen=chosen)
        by_component = dict(zip(components.tolist(), trends, strict=True))
        return cls(design, surface, settings, fitted, by_component, dynamics)

    def index(self, component: int) -> Index:
        surface, fitted = self.surface, self.fitted[component]
        return Index(
            self._name(component),
            surface.years,
            fitted,
            surface.future,
            fitted[-1] + self._expected[component],
            lambda: fitted[-1] + self._bounds[component],
        )

    def notes(self, components: Ints) -> list[str]:
        """Says which time series the user's options gave each of these indices."""
        chosen = (at for at in components if at in self.trends)
        return [f"{self._name(at)} follows {self.trends[at].name}." for at in chosen]

    def _name(self, component: int) -> str:
        return f"{self.design.component_terms[component].prefix}kt"

    @cached_property
    def _expected(self) -> Floats:
        steps = self.surface.steps
        return self.dynamics.expected(steps[-1])[0][:, steps - 1]

    @cached_property
    def _bounds(self) -> Floats:
        steps, random = self.surface.steps, self.settings.random(self.surface.key, "index bounds")
        changes = self.dynamics.simulate(random, self.settings.paths, steps[-1])[..., steps - 1]
        return paths.quantiles(np.moveaxis(changes, 0, -1))
