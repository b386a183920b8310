"""Positive definite banded systems.

A matrix is an array (row, offset): each diagonal entry, then those to its right.
"""

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.linear_algebra import dpbsv


def solve(band: Floats, right: Floats) -> tuple[Floats, Floats]:
    """The solution, and the diagonal of the Cholesky factor, which overwrites `band`."""
    # LAPACK works in place on a transpose, which has Fortran's order.
    root, solution, fault = dpbsv(band.T, right, lower=1, overwrite_ab=1)
    if fault:
        raise np.linalg.LinAlgError("the matrix is not positive definite")
    return solution, root[0]


def gram_terms(design: Floats, reach: int) -> Floats:
    """Each row's term of design' design, as bands (term, row, offset) with offsets to `reach`."""
    size = design.shape[1]
    terms = np.zeros((len(design), size, reach + 1))
    for offset in range(min(reach + 1, size)):
        terms[:, : size - offset, offset] = design[:, : size - offset] * design[:, offset:]
    return terms
