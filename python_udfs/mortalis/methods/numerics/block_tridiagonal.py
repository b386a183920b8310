"""Positive definite block-tridiagonal systems, in time linear in the number of blocks.

A matrix is an array (block, 2, size, size): each diagonal block, then the one to its right. Only
the upper triangle of a diagonal block is read.
"""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import late

dpotrf, dtrtri = late("scipy.linalg.lapack", "dpotrf"), late("scipy.linalg.lapack", "dtrtri")


@dataclass(frozen=True)
class Factor:
    """A block Cholesky factor: each diagonal block inverted, and what joins it to the next."""

    inverses: Floats
    links: Floats

    @classmethod
    def of(cls, matrix: Floats) -> "Factor":
        inverses, links = np.empty((2, *matrix[:, 0].shape))
        remainder = matrix[0, 0].copy()
        for i, (inverse, link) in enumerate(zip(inverses, links, strict=True)):
            # LAPACK works in place on a transpose, which has Fortran's order.
            root, fault = dpotrf(remainder.T, lower=True, overwrite_a=True)
            if fault:
                raise np.linalg.LinAlgError("the matrix is not positive definite")
            inverse[:] = dtrtri(root, lower=True, overwrite_c=True)[0]
            if i + 1 < len(matrix):
                np.dot(inverse, matrix[i, 1], link)
                remainder = matrix[i + 1, 0] - link.T.dot(link)
        return cls(inverses, links[:-1])

    def selected_inverse(self) -> Floats:
        """Those blocks of the inverse that the matrix itself has (Takahashi et al. 1973)."""
        result = np.empty((len(self.inverses), 2, *self.inverses[0].shape))
        diagonals, rights = result[:, 0], result[:, 1]
        np.matmul(self.inverses.mT, self.inverses, out=diagonals)
        carries = self.inverses[:-1].mT @ -self.links
        rights[-1] = 0
        for i in reversed(range(len(carries))):
            diagonals[i] += np.dot(carries[i], diagonals[i + 1], rights[i]).dot(carries[i].T)
        return result
