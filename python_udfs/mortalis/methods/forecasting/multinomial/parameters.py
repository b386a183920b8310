"""Estimates and standard errors on the thesis's scale: loadings sum to 1, and indices to 0."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.forecasting.multinomial.analysis import Analysis
from mortalis.methods.forecasting.multinomial.dynamics import Dynamics
from mortalis.methods.forecasting.multinomial.newton import normalised


@dataclass(frozen=True)
class Parameters:
    """`estimate` and `std_error` are parameter vectors. `dynamics` has one history."""

    estimate: Floats
    std_error: Floats
    dynamics: Dynamics


def summarise(analysis: Analysis) -> Parameters:
    """Errors come from the inverse Hessian or the draws, and are rescaled by the delta method.

    Rescaling each draw instead would divide by sums near zero, and give errors without bound.
    """
    estimate, design = analysis.estimate, analysis.estimate.design
    centre = normalised(design, estimate.counts, analysis.centre).mean(axis=0)
    if analysis.uncertainty == "hessian":
        alpha_variance, covariance = estimate.root.alpha_variances(), estimate.root.covariances()
    else:
        alpha, *parts = design.split(normalised(design, estimate.counts, analysis.draws.theta))
        alpha_variance = alpha.var(axis=0, ddof=1)
        covariance = np.array([np.cov(one.T) for one in np.concatenate(parts, -1).swapaxes(0, 1)])

    alpha, loadings, indices = design.split(centre)
    ages, total = design.ages, loadings.sum(axis=1, keepdims=True)
    loadings = loadings / total
    jacobian = np.zeros_like(covariance)
    jacobian[:, :ages, :ages] = (np.eye(ages) - loadings[..., None]) / total[..., None]
    jacobian[:, ages:, :ages] = indices[..., None]
    jacobian[:, ages:, ages:] = (np.eye(design.years) - 1 / design.years) * total[..., None]
    variance = np.sum(jacobian @ covariance * jacobian, axis=-1)
    indices = indices * total
    return Parameters(
        estimate=design.join(alpha, loadings, indices),
        std_error=np.sqrt(design.join(alpha_variance, variance[:, :ages], variance[:, ages:])),
        dynamics=Dynamics.of(design, estimate.counts.years, indices[None]),
    )
