"""Positive definite block-tridiagonal systems, in time linear in the number of blocks.

A matrix is an array (block, 2, size, size): each diagonal block, then the one to its right.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from mortalis.methods.arrays import Floats


@dataclass(frozen=True)
class Factor:
    """A block Cholesky factor: each diagonal block inverted, and what joins it to the next."""

    inverses: list[Floats]
    links: list[Floats]

    @classmethod
    def of(cls, matrix: Floats) -> "Factor":
        inverses: list[Floats] = []
        links: list[Floats] = []
        for diagonal, right in matrix:
            remainder = diagonal - links[-1].T @ links[-1] if links else diagonal
            root, fault = dpotrf(remainder, lower=True)
            if fault:
                raise np.linalg.LinAlgError("the matrix is not positive definite")
            inverses.append(dtrtri(root, lower=True, overwrite_c=True)[0])
            if len(inverses) < len(matrix):
                links.append(inverses[-1] @ right)
        return cls(inverses, links)

    def solve(self, right: Floats) -> Floats:
        """The solution for a right side of shape (block, size)."""
        x = right.copy()
        for i, inverse in enumerate(self.inverses):
            x[i] = inverse @ (x[i] - x[i - 1] @ self.links[i - 1] if i else x[i])
        for i, inverse in reversed(list(enumerate(self.inverses))):
            x[i] = (x[i] - self.links[i] @ x[i + 1] if i < len(self.links) else x[i]) @ inverse
        return x

    def selected_inverse(self) -> Floats:
        """Those blocks of the inverse that the matrix itself has (Takahashi et al. 1973)."""
        result = np.zeros((len(self.inverses), 2, *self.inverses[0].shape))
        for i, inverse in reversed(list(enumerate(self.inverses))):
            result[i, 0] = inverse.T @ inverse
            if i < len(self.links):
                carry = inverse.T @ self.links[i]
                result[i, 1] = -carry @ result[i + 1, 0]
                result[i, 0] -= result[i, 1] @ carry.T
        return result
