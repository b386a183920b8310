"""Nonlinear least squares in a few unknowns, without the slow import of scipy.optimize."""

from collections.abc import Callable

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.linear_algebra import dgesv

_NUDGE = 1e-7
_LONGEST_STEP = 1.0
_MOST_TRIALS = 200
_TOLERANCE = 1e-8  # of a step's gain, as a share of the sum of squares


def minimum(residuals: Callable[[Floats], Floats], start: Floats) -> Floats:
    """The nearest minimum of the sum of squares (Levenberg 1944), for unknowns of size about 1."""
    found, values, damping = start, residuals(start), 1e-3
    identity, squares, is_new = np.eye(len(start)), values.dot(values), True
    nudges = _NUDGE * identity
    for _ in range(_MOST_TRIALS):
        if is_new:
            jacobian = (np.array([residuals(x) for x in found + nudges]) - values) / _NUDGE
            curvature, gradient = jacobian.dot(jacobian.T), jacobian.dot(values)
            size = sum(curvature.diagonal().tolist())
        if not size > 0:
            break
        step = dgesv(curvature + damping * size * identity, -gradient)[2]
        if (longest := max(map(abs, step.tolist()))) > _LONGEST_STEP:
            step *= _LONGEST_STEP / longest
        promised = -step.dot(2 * gradient + curvature.dot(step))
        if promised <= _TOLERANCE * squares:
            break
        trial = residuals(found + step)
        gain = squares - trial.dot(trial)
        damping = max(damping / 5, 1e-9) if gain > promised / 2 else damping * 4
        if is_new := gain > 0:
            found, values, squares = found + step, trial, trial.dot(trial)
    return found
