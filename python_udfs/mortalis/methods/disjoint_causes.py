"""Finds the causes that add up to all causes, where a list mixes groups with their parts."""

import numpy as np

from mortalis.methods.arrays import Flags, Floats

_MOST_CELLS = 1500
# Causes may well fall short of their total, but only a fault makes them exceed it.
_EXCESS_COST = 10


def disjoint_set(deaths: Floats, all_deaths: Floats) -> Flags:
    """Which columns of `deaths` (cell, cause) to count, so that they best sum to `all_deaths`.

    Minimises the cells' shortfalls and excesses, all_deaths - deaths @ x, over 0 <= x <= 1 as a
    linear programme, and rounds x. Absolute errors let the many exact cells outvote the few in
    which a cause is missing. Where a group is exactly the sum of its parts, the parts count.
    """
    from scipy import sparse
    from scipy.optimize import linprog

    # Every size of cell is kept: infants' causes occur in small cells only.
    step = -(-len(all_deaths) // _MOST_CELLS)
    cells = np.argsort(-all_deaths, kind="stable")[::step]
    unseen = ~deaths[cells].any(axis=0)
    cells = np.union1d(cells, deaths[:, unseen].argmax(axis=0))

    cell_count, cause_count = len(cells), deaths.shape[1]
    slack = sparse.identity(cell_count)
    solution = linprog(
        np.concatenate([np.full(cause_count, -1e-3), np.repeat([1, _EXCESS_COST], cell_count)]),
        A_eq=sparse.hstack([sparse.csr_array(deaths[cells]), slack, -slack]),
        b_eq=all_deaths[cells],
        bounds=[(0, 1)] * cause_count + [(0, None)] * (2 * cell_count),
    )
    return solution.x[:cause_count] > 0.5
