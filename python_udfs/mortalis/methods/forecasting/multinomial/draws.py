"""Draws of the parameters, whichever method made them, and what is known of their quality."""

import logging
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats

progress = logging.getLogger("mortalis.progress")


@dataclass(frozen=True)
class Diagnostics:
    """The quality of a set of draws; NaN or None where a figure does not apply to the method.

    `mixing` is (member, cause, 3): the worst R-hat, bulk and tail size of its fitted probabilities.
    `draws` counts all chains, after warm-up and before thinning. `fault` says why the run has not
    converged, and is None if it has.
    """

    draws: int
    chains: int | None = None
    mixing: Floats | None = None
    divergences: int | None = None
    acceptance: float = np.nan
    fault: str | None = None


@dataclass(frozen=True)
class Draws:
    """Parameter vectors as (draw, parameter)."""

    theta: Floats
    diagnostics: Diagnostics
