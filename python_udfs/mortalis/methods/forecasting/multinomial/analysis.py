"""One model on one block of counts: its fit, and draws of its parameters by the method chosen."""

import importlib.util
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial import bootstrap, chains, metropolis
from mortalis.methods.forecasting.multinomial.design import Design
from mortalis.methods.forecasting.multinomial.draws import Diagnostics, Draws, progress
from mortalis.methods.forecasting.multinomial.estimation import (
    Estimate,
    maximum_likelihood,
    posterior_mode,
)
from mortalis.methods.forecasting.multinomial.likelihood import Counts

Uncertainty = Literal["hessian", "bootstrap", "metropolis", "nuts"]

# For the samplers, the most that a chain runs to; it stops once it has converged.
DRAWS: dict[Uncertainty, int] = {
    "hessian": 1000,
    "bootstrap": 500,
    "metropolis": 32_000,
    "nuts": 8000,
}
LARGEST_ERROR = 1.0  # of a cell's fitted log odds, for a fit without priors


@dataclass(frozen=True)
class Analysis:
    """`likeliest` is the fit that models are compared by, and `estimate` the one drawn around."""

    likeliest: Estimate
    estimate: Estimate
    uncertainty: Uncertainty
    draws: Draws

    @property
    def has_priors(self) -> bool:
        return self.estimate is not self.likeliest

    @property
    def centre(self) -> Floats:
        """(vector, parameter): what a central figure averages, as a posterior has no one point."""
        if self.draws.diagnostics.chains is None:
            return self.estimate.theta[None]
        return self.draws.theta[:: -(-len(self.draws.theta) // 500)]

    @property
    def fault(self) -> str | None:
        """Why the result is in doubt, if it is."""
        if not (self.likeliest.is_converged and self.estimate.is_converged):
            return "Newton's method was still gaining when it reached its limit of steps."
        if self.estimate.has_run_away:
            return "The model's terms grow without bound while they cancel. Try multinomial_m0."
        return self.draws.diagnostics.fault


def analyse(
    design: Design,
    counts: Counts,
    random: np.random.Generator,
    uncertainty: Uncertainty = "hessian",
    *,
    priors: bool = False,
    draws: int | None = None,
    chain_count: int = 4,
    label: str = "",
) -> Analysis:
    """Priors are used if asked for, for NUTS, for models with a ridge, and for thin data."""
    progress.info("%s: fitting %d parameters", label, design.size)
    likeliest = estimate = maximum_likelihood(design, counts)
    if priors or uncertainty == "nuts" or len(design.terms) > 1 or is_loose(likeliest):
        estimate = posterior_mode(design, counts)
    count = draws or DRAWS[uncertainty]
    if uncertainty == "hessian":
        errors = estimate.root.colour(random.standard_normal((count, design.size)))
        found = Draws(estimate.theta + errors, Diagnostics(count))
    elif uncertainty == "bootstrap":
        found = bootstrap.sample(estimate, random, count, label)
    elif uncertainty == "metropolis":
        stretches = metropolis.stretches(estimate, random, chain_count)
        found = chains.run(estimate, stretches, count, label)
    else:
        from mortalis.methods.forecasting.multinomial import nuts

        stretches = nuts.stretches(estimate, random, chain_count, label)
        found = chains.run(estimate, stretches, count, label)
    return Analysis(likeliest, estimate, uncertainty, found)


def is_loose(fit: Estimate) -> bool:
    """Whether some cell's log odds rest on so few deaths that the likelihood cannot hold them."""
    design = fit.design
    noise = np.random.default_rng(0).standard_normal((100, design.size))
    cells = (design.log_odds(*design.split(fit.theta + move)) for move in fit.root.colour(noise))
    variance = sum((each - fit.log_odds) ** 2 for each in cells) / len(noise)
    return not (fit.is_converged and np.all(variance < LARGEST_ERROR**2))


def require_numpyro() -> None:
    if importlib.util.find_spec("numpyro") is None:
        raise MortalisError(
            "The setting 'multinomial_uncertainty' is 'nuts', which needs NumPyro. Install the "
            'extra from the clone of Mortalis with: pip install ".[bayes]". Or choose hessian, '
            "bootstrap or metropolis."
        )
