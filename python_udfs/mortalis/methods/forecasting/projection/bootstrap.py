"""Parameter uncertainty for any model, by refitting it to redrawn deaths (Brouhns et al. 2005)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Options,
    Outcomes,
    Parameter,
    Paths,
    Projection,
)


def bootstrapped(
    outcomes: Outcomes, model: Model, block: Block, options: Options, settings: ForecastSettings
) -> Outcomes:
    """The same central forecasts, with paths and standard errors from the refitted models."""
    refits = []
    for number in range(options.bootstrap):
        seed = int(settings.random("bootstrap", number).integers(2**62))
        share = replace(settings, seed=seed, paths=max(-(-settings.paths // options.bootstrap), 2))
        redrawn = {
            key: replace(
                surface, deaths=np.array(share.random(key, "deaths").poisson(surface.deaths), float)
            )
            for key, surface in block.items()
        }
        refits.append(model.project(redrawn, options, share))

    result = dict(outcomes)
    for key, outcome in outcomes.items():
        sound = [
            refit
            for refit in (by_key.get(key) for by_key in refits)
            if isinstance(refit, Projection) and np.isfinite(refit.rates).all()
        ]
        if isinstance(outcome, Projection) and sound:
            result[key] = _pooled(outcome, sound, settings.paths, options.bootstrap)
    return result


def _pooled(own: Projection, refits: Sequence[Projection], count: int, asked: int) -> Projection:
    def simulate() -> Paths:
        paths = np.concatenate([refit.simulate() for refit in refits], axis=-1)
        return paths.take(np.arange(count), axis=-1, mode="wrap")

    def with_error(parameter: Parameter) -> Parameter:
        estimates = [
            np.asarray(other.estimate, float)
            for refit in refits
            for other in refit.parameters
            if other.parameter == parameter.parameter
            and np.shape(other.estimate) == np.shape(parameter.estimate)
        ]
        is_of_trend = parameter.age is None and parameter.year is None
        if is_of_trend or len(estimates) < 2:
            return parameter
        return replace(parameter, std_error=np.std(estimates, axis=0, ddof=1), degrees=np.inf)

    return replace(
        own,
        simulate=simulate,
        simulate_years=None,
        limits=None,
        parameters=[with_error(parameter) for parameter in own.parameters],
        notes=(*own.notes, f"Bootstrap refits used: {len(refits)} of {asked}."),
    )
