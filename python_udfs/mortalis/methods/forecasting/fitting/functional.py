"""Functional principal components of smoothed log rates (Hyndman and Ullah 2007)."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.forecasting.ensemble.panel import Panel, working_rates
from mortalis.methods.forecasting.inputs.surface import FEWEST_YEARS, Surface
from mortalis.methods.forecasting.interface import require
from mortalis.methods.forecasting.projection import indices
from mortalis.methods.numerics import splines

_SEGMENTS = 30
_PENALTIES = np.logspace(-1, 4, 6)
_RISING_FROM = 65
_OUTLYING = 4.0  # robust standard deviations
_SD_PER_MEDIAN = 1.4826
_ROBUST_RANK = 2


@dataclass(frozen=True, kw_only=True)
class FunctionalOptions(indices.IndexOptions):
    """`robust` gives no weight to the years whose curves are unlike the others.

    A year weighs `discount` less than the next in the components (Hyndman and Shang 2009).
    """

    components: int = 6
    discount: float = 0.0
    robust: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require("components", self.components, 1, 20)
        require("discount", self.discount, 0, 0.5)


def smoothed(surface: Surface) -> Floats:
    """Each year's log rates as a P-spline in the root of age, weighted by expected deaths.

    One penalty serves all years, chosen by generalised cross-validation. All-cause rates are kept
    from falling after age 65. Rates that were smoothed first need no more.
    """
    if surface.smoothed is not None:
        return surface.log_rates
    rates = working_rates(Panel.of([surface]))
    values, weights = rates.log_rate[0], 1 / rates.variance[0]
    if len(surface.ages) < 2 * splines.DEGREE:
        return values.T
    basis = splines.basis(np.sqrt(surface.midpoints), min(_SEGMENTS, len(surface.ages)))
    weighted = basis.T * weights[:, None]
    penalty = splines.penalty(basis.shape[1]) + 1e-9 * np.eye(basis.shape[1])
    normal, right, fits = weighted @ basis, weighted @ values[..., None], []
    for strength in _PENALTIES:
        inverse = np.linalg.inv(normal + strength * penalty)
        curves = (inverse @ right)[..., 0] @ basis.T
        freedom = values.size - np.vdot(inverse, normal)
        fits.append((np.sum(weights * (values - curves) ** 2) / freedom**2, curves.T))
    best = min(fits, key=lambda fit: fit[0])[1]
    if not surface.key.is_cause:
        is_old = surface.ages >= _RISING_FROM
        best[is_old] = np.maximum.accumulate(best[is_old])
    return best


def decomposed(
    curves: Floats, years: Ints, count: int, discount: float
) -> tuple[Floats, Floats, Floats]:
    """The weighted mean curve, and up to `count` loadings and their indices, as rows."""
    weights = (1 - discount) ** (years[-1] - years)
    mean = np.average(curves, axis=1, weights=weights)
    centred = curves - mean[:, None]
    loadings, _ = indices.components(centred * weights, min(count, len(curves), len(years) - 2))
    return mean, loadings, loadings @ centred


def without_outliers(surface: Surface, is_outlier: Flags) -> Surface:
    if not is_outlier.any():
        return surface
    listed = ", ".join(map(str, surface.years[is_outlier]))
    return surface.in_years(~is_outlier).noting(f"Outlying years given no weight: {listed}.")


def outliers(curves: Floats, deaths: Floats) -> Flags:
    """The years far from the leading robust components, with ages weighted by their deaths.

    Each component is the year's direction along which the median distance is greatest (Croux and
    Ruiz-Gazen 2005), so that a few odd years cannot claim one.
    """
    left = (curves - np.median(curves, axis=1, keepdims=True)).T * deaths.mean(axis=1) ** 0.25
    if len(left) < 4 * FEWEST_YEARS:
        return np.zeros(len(left), bool)
    for _ in range(_ROBUST_RANK):
        directions = left / np.linalg.norm(left, axis=1, keepdims=True).clip(min=1e-12)
        scores = left @ directions.T
        best = np.median(np.abs(scores - np.median(scores, axis=0)), axis=0).argmax()
        left = left - np.outer(scores[:, best], directions[best])
    distance = np.linalg.norm(left, axis=1)
    excess = distance - np.median(distance)
    return excess > _OUTLYING * _SD_PER_MEDIAN * np.median(np.abs(excess)) + 1e-9
