"""The naive baseline: each age's log rate is a random walk with its own drift."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import (
    ForecastSettings,
    Model,
    Options,
    Parameter,
    Paths,
    Projection,
    each,
)
from mortalis.methods.forecasting.projection import paths, residual_errors


@dataclass(frozen=True, kw_only=True)
class WalkOptions(Options):
    drift_years: int | None = None


def fit(surface: Surface, options: WalkOptions, settings: ForecastSettings) -> Projection:
    """ln m(x, T + h) = ln m(x, T) + h d(x), with variance s(x)^2 (h + h^2 / n) after n years.

    Classic bounds take s from the steps of the observed rates, and a path weights those steps at
    random, which gives it their correlation over ages. Where deaths are few such steps are mostly
    Poisson noise, which does not add up over the years; the other kinds of interval leave it out.
    """
    recent = slice(-max(options.drift_years or len(surface.years), 3), None)
    logs, gaps = surface.log_rates[:, recent], np.diff(surface.years[recent])
    drift = (logs[:, -1] - logs[:, 0]) / gaps.sum()
    shocks = (np.diff(logs) - np.outer(drift, gaps)) / np.sqrt(gaps * (len(gaps) - 1))
    sigma, steps = np.linalg.norm(shocks, axis=1), surface.steps
    central = logs[:, -1:] + np.outer(drift, steps)

    def simulate() -> Paths:
        random = settings.random(surface.key, "random_walk")
        draws = paths.normals(random, len(gaps), len(steps) + 1, settings.paths)
        lengths = np.sqrt(np.diff(steps, prepend=0), dtype=np.float32)[:, None]
        walks = np.cumsum(draws[:, 1:] * lengths, axis=1)
        walks += draws[:, :1] * (steps / np.sqrt(gaps.sum())).astype(np.float32)[:, None]
        log_rates = np.tensordot(shocks.astype(np.float32), walks, axes=1)
        log_rates += central.astype(np.float32)[..., None]
        return paths.as_rates(log_rates)

    window = surface.in_years(surface.years >= surface.years[recent][0])
    line = logs[:, -1:] + np.outer(drift, window.years - window.years[-1])
    is_classic, limits = settings.intervals == "classic", None
    if is_classic:
        spread = np.outer(sigma, np.sqrt(steps + steps**2 / gaps.sum()))
        limits = paths.as_rates(central[..., None] + spread[..., None] * paths.NORMAL_LIMITS)
    with_misfit = residual_errors.linear_simulator(window, line, central, None, True, settings)
    return Projection(
        surface=surface,
        rates=paths.as_rates(central.copy()),
        simulate=simulate if is_classic else with_misfit,
        simulate_years=with_misfit if surface.key.is_cause and not is_classic else None,
        limits=limits,
        parameters=[
            Parameter("drift", drift, surface.ages, std_error=sigma / np.sqrt(gaps.sum())),
            Parameter("sigma", sigma, surface.ages),
        ],
        notes=surface.filling,
    )


MODELS = [
    Model(
        name="random_walk",
        label="Random walk",
        family="single",
        description="The naive baseline: each age's log rate goes on at its own average pace.",
        project=each(fit),
        options=WalkOptions(),
    )
]
