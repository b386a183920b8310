"""The default model. Its parts are in the package `forecasting.ensemble`."""

from dataclasses import dataclass

from mortalis.methods.forecasting.ensemble.constants import ConstantSet
from mortalis.methods.forecasting.ensemble.group import groups
from mortalis.methods.forecasting.ensemble.learnt import LEARNT
from mortalis.methods.forecasting.ensemble.level import SHOCK_HALF_LIFE
from mortalis.methods.forecasting.ensemble.projection import Weights, projections
from mortalis.methods.forecasting.interface import (
    Block,
    ForecastSettings,
    Model,
    Options,
    Outcomes,
    attempt,
    grouped,
    require,
)
from mortalis.methods.forecasting.shock_years import detection


@dataclass(frozen=True, kw_only=True)
class EnsembleOptions(Options):
    constants: ConstantSet | None = None  # in place of the built-in ones
    shock_half_life: float = SHOCK_HALF_LIFE  # years in which the rest of a shock halves

    def __post_init__(self) -> None:
        super().__post_init__()
        require("shock_half_life", self.shock_half_life, 0.1, 1000)


def project(block: Block, options: EnsembleOptions, settings: ForecastSettings) -> Outcomes:
    """Forecasts each population's series in groups, with the same shock years."""
    constants = options.constants or LEARNT
    outcomes: Outcomes = {}
    for keys in grouped(block, "sex", "subgroup", "cause_scheme", "cause"):
        population = {key: block[key] for key in keys}
        shock_years = detection.of_population(population, settings.shock_years)
        found, failures = groups(population, shock_years)
        outcomes |= failures
        for group in found:
            own = constants.one_cause if group[0].key.is_cause else constants.all_causes
            outcomes |= attempt(
                [s.key for s in group],
                projections,
                group,
                own,
                settings,
                shock_years,
                options.shock_half_life,
            )
    return outcomes


MODELS = [
    Model(
        name="ensemble",
        label="Ensemble",
        family="combined",
        description="The default: five trends, cohorts and convergence, with learnt intervals.",
        project=project,
        options=EnsembleOptions(),
        is_joint=True,
        tables={"ensemble_weights": Weights},
    )
]
