"""Nonlinear least squares in a few unknowns, without the slow import of scipy.optimize."""

from collections.abc import Callable

import numpy as np

from mortalis.methods.arrays import Floats

_NUDGE = 1e-7
_LONGEST_STEP = 1.0
_MOST_TRIALS = 200
_TOLERANCE = 1e-8  # of a step's gain, as a share of the sum of squares


def minimum(residuals: Callable[[Floats], Floats], start: Floats) -> Floats:
    """The nearest minimum of the sum of squares (Levenberg 1944), for unknowns of size about 1."""
    found, values, damping = start, residuals(start), 1e-3
    identity, jacobian = np.eye(len(start)), None
    for _ in range(_MOST_TRIALS):
        if jacobian is None:
            jacobian = np.array([residuals(x) - values for x in found + _NUDGE * identity]) / _NUDGE
        curvature, gradient = jacobian @ jacobian.T, jacobian @ values
        if not curvature.trace() > 0:
            break
        step = -np.linalg.solve(curvature + damping * curvature.trace() * identity, gradient)
        step *= _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP)
        promised = -step @ (2 * gradient + curvature @ step)
        if promised <= _TOLERANCE * (values @ values):
            break
        trial = residuals(found + step)
        gain = values @ values - trial @ trial
        damping = max(damping / 5, 1e-9) if gain > promised / 2 else damping * 4
        if gain > 0:
            found, values, jacobian = found + step, trial, None
    return found
