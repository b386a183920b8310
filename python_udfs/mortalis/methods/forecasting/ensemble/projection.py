"""Puts a group's jump-off, trends and spread together as the pipeline's projections."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.methods.forecasting.ensemble import centre, spread
from mortalis.methods.forecasting.ensemble.combination import combine
from mortalis.methods.forecasting.ensemble.constants import Constants
from mortalis.methods.forecasting.ensemble.group import banded_history
from mortalis.methods.forecasting.ensemble.level import SHOCK_HALF_LIFE
from mortalis.methods.forecasting.ensemble.trends import MEMBERS
from mortalis.methods.forecasting.inputs.surface import Surface
from mortalis.methods.forecasting.interface import ForecastSettings, Parameter, Paths, Projection
from mortalis.methods.forecasting.projection import paths


@dataclass(frozen=True)
class Weights:
    """Each member's share in the change of rates into each year forecast."""

    member: Texts
    year: Ints
    weight: Floats


def projections(
    group: Sequence[Surface],
    constants: Constants,
    settings: ForecastSettings,
    shock_years: Sequence[int] = (),
    shock_half_life: float = SHOCK_HALF_LIFE,
) -> Iterator[Projection]:
    """The projection of each surface of one group."""
    bands, past = banded_history(group, shock_years)
    combination = combine(past, constants)
    horizons = np.arange(1.0, max(surface.steps[-1] for surface in group) + 1)
    terms = centre.terms(past, combination, constants, horizons, shock_half_life)
    lasting = bands.log_rates(past.levels.log_rate[:, -1])
    centres = lasting[:, None] + sum(terms.values()) @ bands.spline
    weights = combination.weights_at(horizons - 1)
    is_threatened = settings.shock_years != [] and past.panel.years[-1] in spread.PANDEMIC_YEARS
    record = spread.record(past, combination)
    errors = spread.errors(past, record, constants, spread.PANDEMIC_THREAT * is_threatened)

    # By series and age. The slopes are those into the first year.
    overlay = past.levels.overlay[:, -1] @ bands.spline
    slopes = dict(zip(MEMBERS, combination.slopes[:, :, -1], strict=True))
    slopes |= {name: terms[name][:, 0] for name in ("cohort", "convergence")}
    drift = terms["members"][:, 0] + slopes["cohort"] + slopes["convergence"]
    estimates = {"shock_overlay": overlay} if overlay.any() else {}
    estimates |= {f"drift_{name}": slope @ bands.spline for name, slope in slopes.items()}
    jump_off_sd, slope_sd, step_sd = (
        bands.interpolated(np.sqrt(variance))
        for variance in (
            constants.jump_off_scale**2 * past.levels.variance[:, -1],
            np.array([own.slope_variance + own.era_sd**2 for own in errors]),
            np.array([own.step_variance for own in errors]),
        )
    )

    pairs = paths.pairs_among(settings.paths)

    @cache
    def shared_draws(years: int) -> Paths:
        key = group[0].key
        random = settings.random(key.population, key.cause_scheme, key.cause, "ensemble")
        return spread.standard_draws(random, years, pairs)

    def simulate(series: int, positions: Ints | slice) -> Paths:
        surface = group[series]
        steps, own = surface.steps[positions], settings.random(surface.key, "ensemble")
        pattern = paths.half_normals(own, len(surface.ages), 1, pairs)
        is_for_cohorts = len(steps) > settings.horizon
        drawn = errors[series].draw(
            steps, shared_draws(len(steps)), own, shock_half_life, is_for_cohorts, [pattern[:, 0]]
        )
        if is_banded := len(drawn) < len(surface.ages):
            drawn = paths.mixed(bands.spline.T, drawn)
            pattern *= np.sqrt(bands.pattern_variance[series], dtype=np.float32)[:, None, None]

        def deviations(ages: slice) -> Paths:
            return drawn[ages] + pattern[ages] if is_banded else drawn[ages]

        return paths.paired_rates(centres[series, steps - 1].T, deviations, settings.paths)

    jump_off, drift, members = lasting + overlay, drift @ bands.spline, np.array(MEMBERS, object)
    for series, surface in enumerate(group):
        ahead = surface.steps - 1
        by_age = partial(Parameter, age=surface.ages)
        yield Projection(
            surface=surface,
            rates=paths.as_rates(centres[series, ahead].T),
            simulate=partial(simulate, series, slice(None)),
            simulate_years=partial(simulate, series),
            parameters=[
                by_age("jump_off", jump_off[series], std_error=jump_off_sd[series]),
                by_age("drift", drift[series], std_error=slope_sd[series]),
                by_age("sigma", step_sd[series]),
                *(by_age(name, values[series]) for name, values in estimates.items()),
            ],
            tables={
                "ensemble_weights": Weights(
                    members[:, None], surface.future, weights[:, series, ahead]
                )
            },
        )
