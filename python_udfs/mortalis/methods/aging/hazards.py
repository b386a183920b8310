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
    slope = rate * (1 - rate)

    def curvature(weights: Floats) -> Floats:
        weights = weights * slope * (1 - 2 * rate)
        by_x = weights * x
        mixed = by_x.sum(axis=1)
        return np.array([[weights.sum(axis=1), mixed], [mixed, np.vecdot(by_x, x)]]).T

    return Expansion(rate, np.array([slope, slope * x]).swapaxes(0, 1), curvature)


def closed(theta: Floats, covariates: Floats) -> Expansion:
    """a e^(bx) / (1 + g (e^(bx) - 1) / b) + c, in (ln a, b, g, c) (Vaupel et al. 1979).

    g is gamma times a, which straightens the ridge that the likelihood has in gamma and a.
    """
    x = covariates[:, 0]
    log_a, b, g, c = theta.T[:, :, None]
    growth, per_b = np.exp(b * x), 1 / b
    integral = (growth - 1) * per_b
    frailty = 1 / (1 + g * integral)
    rise = growth * frailty
    senescent = np.exp(log_a) * rise
    # by_g and by_b are the derivatives of ln senescent.
    by_g = -integral * frailty
    slowing_per_g = (x * rise + by_g) * per_b
    slowing = g * slowing_per_g
    by_b = x - slowing

    jacobian = np.empty((4, *x.shape))
    jacobian[0], jacobian[3] = senescent, 1
    np.multiply(senescent, by_b, out=jacobian[1])
    np.multiply(senescent, by_g, out=jacobian[2])

    def curvature(weights: Floats) -> Floats:
        total = np.zeros((4, 4, len(x)))
        total[0, :3] = total[:3, 0] = np.vecdot(jacobian[:3], weights)
        weights = weights * senescent
        bend = (x * x * rise - 2 * slowing_per_g) * (g * per_b)
        total[1, 1] = np.vecdot(weights, by_b * by_b + slowing * slowing - bend)
        total[1, 2] = total[2, 1] = np.vecdot(weights, by_b * by_g - slowing_per_g * frailty)
        total[2, 2] = 2 * np.vecdot(weights * by_g, by_g)
        return total.T

    return Expansion(senescent + c, jacobian.swapaxes(0, 1), curvature)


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
        lambda weights: design * (weights * senescent)[:, None] @ design.mT,
    )
