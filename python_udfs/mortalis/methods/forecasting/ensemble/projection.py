"""Puts a group's jump-off, trends and spread together as the pipeline's projections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.methods.forecasting.ensemble import spread
from mortalis.methods.forecasting.ensemble.combination import combine
from mortalis.methods.forecasting.ensemble.constants import Constants
from mortalis.methods.forecasting.ensemble.group import history_of
from mortalis.methods.forecasting.ensemble.trends import MEMBERS
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import Parameter, Paths, Projection, Settings
from mortalis.methods.forecasting.projection import paths


@dataclass(frozen=True)
class Weights:
    """Each member's share in the change of rates into each year forecast."""

    member: Texts
    year: Ints
    weight: Floats


def projections(
    group: Sequence[Surface], constants: Constants, settings: Settings
) -> Iterator[Projection]:
    """The projection of each surface of one group."""
    past = history_of(group)
    combination = combine(past, constants)
    record = spread.record(past, combination)
    level = past.levels.log_rate[:, -1]
    horizons = np.arange(1.0, max(surface.steps[-1] for surface in group) + 1)
    centres = level[:, None] + combination.change(horizons)
    weights = combination.weights_at(horizons - 1)

    @cache
    def shared_draws() -> Paths:
        key = group[0].key
        random = settings.random(key.population, key.cause_scheme, key.cause, "ensemble")
        return spread.standard_draws(random, len(group[0].future), settings.paths)

    def simulate(surface: Surface, centre: Floats, errors: spread.Errors) -> Paths:
        own = settings.random(surface.key, "ensemble")
        log_rates = errors.draw(surface.steps, shared_draws(), own)
        log_rates += centre.astype(np.float32)[..., None]
        return paths.as_rates(log_rates)

    for series, errors in enumerate(spread.errors(past, record, constants)):
        surface = group[series]
        ahead = surface.steps - 1
        centre = centres[series, ahead].T
        by_age = partial(Parameter, age=surface.ages)
        slopes = combination.slopes[:, series, -1]
        yield Projection(
            surface=surface,
            rates=paths.as_rates(centre.copy()),
            simulate=partial(simulate, surface, centre, errors),
            parameters=[
                by_age(
                    "jump_off", level[series], std_error=np.diag(errors.jump_off_covariance) ** 0.5
                ),
                by_age(
                    "drift",
                    combination.weights[:, series] @ slopes,
                    std_error=errors.slope_variance**0.5,
                ),
                by_age("sigma", errors.step_variance**0.5),
                *(by_age(f"drift_{name}", own) for name, own in zip(MEMBERS, slopes, strict=True)),
            ],
            tables={
                "ensemble_weights": Weights(
                    np.array(MEMBERS, object)[:, None], surface.future, weights[:, series, ahead]
                )
            },
        )
