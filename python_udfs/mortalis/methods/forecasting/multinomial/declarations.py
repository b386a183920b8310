"""The options of the multinomial models, and the columns of their own table."""

from dataclasses import dataclass
from typing import Literal

from mortalis.errors import MortalisError
from mortalis.methods.forecasting.interface import (
    Options,
    require,
)
from mortalis.methods.forecasting.projection import indices
from mortalis.methods.forecasting.time_series import arima


@dataclass(frozen=True, kw_only=True)
class MultinomialOptions(Options):
    """`draws` counts the bootstrap's refits, or limits the length of each of the `chains`.

    An `index_model` or `arima_order` replaces the model's own time series of each index that has a
    drift, as it does in Lee-Carter.
    """

    age_width: int = 5
    priors: bool = False
    draws: int | None = None
    chains: int = 4
    index_model: Literal["random_walk", "arima", "damped_trend"] | None = None
    arima_order: arima.Order | None = None
    unit_root_test: arima.UnitRootTest = "adf"

    def __post_init__(self) -> None:
        super().__post_init__()
        require("age_width", self.age_width, 1, 50)
        require("draws", self.draws, 20, 1_000_000)
        require("chains", self.chains, 2, 64)
        self.index_options()
        if self.bootstrap:
            raise MortalisError(
                "The multinomial models do not take the option 'bootstrap'. Set "
                "multinomial_uncertainty to bootstrap, and give the number of refits as 'draws'."
            )

    def index_options(self) -> indices.IndexOptions | None:
        if self.index_model is None and self.arima_order is None:
            return None
        return indices.IndexOptions(
            index_model=self.index_model or "arima",
            arima_order=self.arima_order,
            unit_root_test=self.unit_root_test,
        )


@dataclass(frozen=True)
class Diagnosis:
    """One series' row of multinomial_diagnostics."""

    uncertainty: str
    has_priors: bool
    base_deviance: float
    chains: int | None
    draws: int
    r_hat: float
    ess_bulk: float
    ess_tail: float
    divergences: int | None
    acceptance: float
    status: str
    reason: str | None
