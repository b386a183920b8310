"""The default model. Its parts are in the package `forecasting.ensemble`."""

from dataclasses import dataclass

from mortalis.methods.forecasting.ensemble.constants import ConstantSet
from mortalis.methods.forecasting.ensemble.group import groups
from mortalis.methods.forecasting.ensemble.learnt import LEARNT
from mortalis.methods.forecasting.ensemble.projection import Weights, projections
from mortalis.methods.forecasting.interface import (
    Block,
    Model,
    Options,
    Outcomes,
    Settings,
    attempt,
    grouped,
)
from mortalis.methods.forecasting.shock_years import detection


@dataclass(frozen=True, kw_only=True)
class EnsembleOptions(Options):
    constants: ConstantSet | None = None  # in place of the built-in ones


def project(block: Block, options: EnsembleOptions, settings: Settings) -> Outcomes:
    """Forecasts each population's series in groups, leaving out its shock years."""
    constants = options.constants or LEARNT
    outcomes: Outcomes = {}
    for keys in grouped(block, "sex", "subgroup", "cause_scheme", "cause"):
        population = {key: block[key] for key in keys}
        found, failures = groups(
            population, detection.of_population(population, settings.shock_years)
        )
        outcomes |= failures
        for group in found:
            own = constants.one_cause if group[0].key.is_cause else constants.all_causes
            outcomes |= attempt([s.key for s in group], projections, group, own, settings)
    return outcomes


MODELS = [
    Model(
        name="ensemble",
        label="Ensemble",
        family="combined",
        description="The default: five estimates of the trend, and intervals sized by past errors.",
        project=project,
        options=EnsembleOptions(),
        is_joint=True,
        tables={"ensemble_weights": Weights},
    )
]
