"""Time series for a model's indices. Each takes years with gaps, and gives a `Trend`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.remembering import remembered

_SLOWEST_DAMPING = 0.98


@dataclass(frozen=True)
class Trend:
    """An index's future: `mean + innovations @ z + drift_error * u`, for standard normal z and u.

    `residuals` are the past innovations. `parameters` are (estimate, standard error) by name.
    """

    name: str
    mean: Floats
    innovations: Floats
    drift_error: Floats
    residuals: Floats
    parameters: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def spread(self) -> Floats:
        """The standard deviation in each year."""
        return np.sqrt(np.square(self.innovations).sum(axis=1) + self.drift_error**2)


def random_walk(index: Floats, years: Ints, future: Ints) -> Trend:
    """A random walk with drift d = (k(T) - k(1)) / n over n years: variance s^2 (h + h^2 / n)."""
    span, steps = years[-1] - years[0], future - years[-1]
    gaps, drift = years[1:] - years[:-1], (index[-1] - index[0]) / span
    residuals = (index[1:] - index[:-1] - drift * gaps) / np.sqrt(gaps)
    sigma = np.sqrt(residuals @ residuals / (len(gaps) - 1))
    error = sigma / np.sqrt(span)
    return Trend(
        "a random walk with drift",
        index[-1] + drift * steps,
        sigma * unit_walk(steps),
        error * steps,
        residuals,
        {"drift": (drift, error), "sigma": (sigma, np.nan)},
    )


@remembered
def unit_walk(steps: Ints) -> Floats:
    """The matrix that takes independent draws to a walk of unit yearly variance, `steps` ahead."""
    return np.tri(len(steps)) * np.sqrt(np.diff(steps, prepend=0))


def autoregression(index: Floats, years: Ints, future: Ints, phi: float | None = None) -> Trend:
    """A stationary AR(1) about zero, with `phi` in [0, 1) by exact likelihood unless given."""
    steps, before = future - years[-1], np.append(0, index[:-1])
    # Most gaps are alike. That before the first year is endless.
    gaps, gap = np.unique(np.diff(years, prepend=-np.inf), return_inverse=True)

    def innovations(phis: Floats) -> tuple[Floats, Floats]:
        """They are scaled to one year's size. The sum of the scales' logarithms is given too."""
        kept = phis[:, None] ** gaps
        scale = np.sqrt((1 - kept**2) / (1 - phis[:, None] ** 2))
        return (index - kept[:, gap] * before) / scale[:, gap], np.log(scale) @ np.bincount(gap)

    if phi is None:
        phi = 0.5
        for reach in (0.5, 0.01, 0.0002):
            phis = np.linspace(phi - reach, phi + reach, 101).clip(0, 0.999)
            errors, log_scales = innovations(phis)
            squares = np.vecdot(errors, errors) + np.finfo(float).tiny
            phi = float(phis[np.argmin(len(index) * np.log(squares) / 2 + log_scales)])
    residuals = innovations(np.array([phi]))[0][0]
    sigma = np.sqrt(np.mean(residuals**2))
    fresh = np.sqrt((1 - phi ** (2 * np.diff(steps, prepend=0))) / (1 - phi**2))
    return Trend(
        "AR(1)",
        index[-1] * phi**steps,
        sigma * np.tril(phi ** np.abs(steps[:, None] - steps)) * fresh,
        np.zeros(len(steps)),
        residuals,
        {"ar1": (phi, np.sqrt((1 - phi**2) / len(index))), "sigma": (sigma, np.nan)},
    )


def damped_drift(index: Floats, years: Ints, future: Ints) -> Trend:
    """A random walk whose drift fades: the damped trend of an index too smooth to show a slope."""
    walk = random_walk(index, years, future)
    damping = np.cumsum(_SLOWEST_DAMPING ** np.arange(1, future[-1] - years[-1] + 1))
    mean = index[-1] + walk.parameters["drift"][0] * damping[future - years[-1] - 1]
    return replace(walk, name="a random walk with a fading drift", mean=mean)


def damped_trend(index: Floats, years: Ints, future: Ints) -> Trend:
    """Exponential smoothing with a damped trend (Gardner and McKenzie 1985), by a grid search.

    Absent years are interpolated. The slope starts as that of the first ten years.
    """
    values = np.interp(np.arange(years[0], years[-1] + 1), years, index)
    axes = (
        np.linspace(0.1, 1, 10),
        (0, 0.02, 0.05, 0.1, 0.2, 0.4),
        (0.8, 0.9, 0.95, _SLOWEST_DAMPING),
    )
    alpha, share, phi = (axis.ravel() for axis in np.meshgrid(*axes))
    level, slope = np.full_like(phi, values[0]), np.full_like(phi, np.diff(values[:11]).mean())
    errors = np.empty((len(values) - 1, len(phi)))
    for error, value in zip(errors, values[1:], strict=True):
        error[:] = value - level - phi * slope
        level, slope = value - (1 - alpha) * error, phi * slope + alpha * share * error
    best = np.argmin(np.square(errors).sum(axis=0))
    steps = future - years[-1]
    damping = np.append(0, np.cumsum(phi[best] ** np.arange(1, steps[-1] + 1)))
    weights = np.append(1, alpha[best] * (1 + share[best] * damping[1:]))
    lag = steps[:, None] - np.arange(1, steps[-1] + 1)
    response = np.where(lag < 0, 0, weights[lag.clip(min=0)])
    sigma = np.sqrt(np.square(errors[:, best]).sum() / max(len(years) - 4, 1))
    estimates = {"alpha": alpha[best], "phi": phi[best], "sigma": sigma}
    return Trend(
        "a damped trend",
        level[best] + slope[best] * damping[steps],
        sigma * np.linalg.cholesky(response @ response.T),
        np.zeros(len(steps)),
        errors[:, best],
        {name: (value, np.nan) for name, value in estimates.items()},
    )
