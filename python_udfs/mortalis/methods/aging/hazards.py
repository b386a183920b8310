"""The hazards of the laws of mortality, with analytic derivatives for `likelihood.maximise`.

The first covariate is x, the age counted from the origin of the fit.
"""

import numpy as np

from mortalis.methods.aging.likelihood import Expansion
from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import expit


def kannisto(theta: Floats, covariates: Floats) -> Expansion:
    """a e^(bx) / (1 + a e^(bx)), in (ln a, b) (Thatcher, Kannisto and Vaupel 1998)."""
    x = covariates[:, 0]
    rate = expit(theta[:, :1] + theta[:, 1:] * x)
    design = np.stack([np.ones_like(x), x], axis=1)
    slope = rate * (1 - rate)
    return Expansion(
        rate,
        design * slope[:, None],
        lambda weights: _weighted_square(design, weights * slope * (1 - 2 * rate)),
    )


def closed(theta: Floats, covariates: Floats) -> Expansion:
    """a e^(bx) / (1 + g (e^(bx) - 1) / b) + c, in (ln a, b, g, c) (Vaupel et al. 1979).

    g is gamma times a, which straightens the ridge that the likelihood has in gamma and a.
    """
    x = covariates[:, 0]
    log_a, b, g, c = theta.T[:, :, None]
    growth = np.exp(b * x)
    integral = (growth - 1) / b
    by_b = (x * growth - integral) / b
    frailty = 1 / (1 + g * integral)
    senescent = np.exp(log_a) * growth * frailty
    slowing = g * by_b * frailty
    gradient = np.stack([np.ones_like(x), x - slowing, -integral * frailty], axis=1)

    def curvature(weights: Floats) -> Floats:
        weights = weights * senescent
        total = np.zeros((len(x), 4, 4))
        total[:, :3, :3] = _weighted_square(gradient, weights)
        by_b_twice = (x * x * growth - 2 * by_b) / b
        total[:, 1, 1] += np.vecdot(weights, slowing**2 - g * by_b_twice * frailty)
        total[:, 2, 2] += np.vecdot(weights, gradient[:, 2] ** 2)
        total[:, 1, 2] -= np.vecdot(weights, by_b * frailty**2)
        total[:, 2, 1] = total[:, 1, 2]
        return total

    jacobian = np.concatenate([gradient * senescent[:, None], gradient[:, :1]], axis=1)
    return Expansion(senescent + c, jacobian, curvature)


def survivorship(theta: Floats, covariates: Floats) -> Expansion:
    """a e^(bx) s(x)^gamma + c, in (ln a, b, gamma, c), with ln s as the second covariate."""
    ones = np.ones_like(covariates[:, :1])
    design = np.concatenate([ones, covariates, 0 * ones], axis=1)
    senescent = np.exp(theta[:, None] @ design)[:, 0]
    jacobian = design * senescent[:, None]
    jacobian[:, 3] = 1
    return Expansion(
        senescent + theta[:, 3:],
        jacobian,
        lambda weights: _weighted_square(design, weights * senescent),
    )


def _weighted_square(design: Floats, weights: Floats) -> Floats:
    return design * weights[:, None] @ design.swapaxes(1, 2)
