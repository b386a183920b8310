"""Splits counts in age groups into single ages (Rizzi, Gampe and Eilers 2015).

The penalised composite link model takes each group's count as Poisson, with the sum of a smooth
curve over its ages as the mean. Each group is then rescaled, so that its total is kept exactly.
"""

from typing import Any

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics import splines
from mortalis.methods.numerics.special import xlogy

KNOT_SPACING = 3  # years
SMOOTHNESS = 100.0  # the weight of the coefficients' squared differences, beside the deviance
MAX_STEPS = 100


@np.errstate(all="ignore")
def ungroup(counts: Floats, edges: Ints, exposure: Floats | None = None) -> Floats:
    """Counts (schedule, group) as (schedule, age), for ages `edges[0]` to `edges[-1] - 1`.

    `edges` are the groups' first ages, and then an age that closes the last. With `exposure` by
    single age the rates are smooth, else the counts themselves. Age 0, where it is a group of its
    own, is left out of the curve. A schedule with a missing or negative count is all NaN.
    """
    edges = np.asarray(edges, dtype=np.int64)
    widths = np.diff(edges)
    is_valid = np.min(counts, axis=1, keepdims=True) >= 0
    shares = np.ones((len(counts), widths.sum()))
    skip = int(edges[0] == 0 and widths[0] == 1)
    fits = np.flatnonzero(is_valid[:, 0] & (counts[:, skip:].sum(axis=1) > 0))
    if widths.max() > 1 and fits.size:
        if exposure is None:
            curve = _smooth_counts(counts[fits, skip:], edges[skip:])
        else:
            curve = _curve(counts[fits, skip:], widths[skip:], exposure[fits, skip:], order=2)
        shares[fits, skip:] = np.fmax(curve, 1e-200)
    group = np.repeat(np.arange(len(widths)), widths)
    totals = np.add.reduceat(shares, edges[:-1] - edges[0], axis=1)
    return np.where(is_valid, counts[:, group] * (shares / totals[:, group]), np.nan)


def _smooth_counts(counts: Floats, edges: Ints) -> Floats:
    """Where the ages run past 110, an empty group after them bends the curve's tail down."""
    ages = edges[-1] - edges[0]
    if edges[-1] > 110:
        counts, edges = np.pad(counts, [(0, 0), (0, 1)]), np.append(edges, edges[-1] + 5)
    offset = np.ones((len(counts), edges[-1] - edges[0]))
    return _curve(counts, np.diff(edges), offset, order=3)[:, :ages]


def _curve(counts: Floats, widths: Ints, offset: Floats, order: int) -> Floats:
    """The smooth counts by single age, by Fisher scoring with halved steps."""
    ages = np.arange(widths.sum(), dtype=float)
    basis = splines.basis(ages, max(len(ages) // KNOT_SPACING, 1))
    size = basis.shape[1]
    # The weak first difference settles the curve where a few groups cannot.
    penalty = SMOOTHNESS * splines.penalty(size, order) + 1e-3 * splines.penalty(size, 1)
    members = np.repeat(np.eye(len(widths)), widths, axis=1)
    room = _times(members, offset)
    counts = np.where(room > 0, counts, 0)

    def evaluate(coefficients: Floats, fits: Ints) -> tuple[Floats, Floats]:
        curve = offset[fits] * np.exp(_times(basis, coefficients))
        fitted = _times(members, curve)
        cost = 2 * (fitted - xlogy(counts[fits], fitted)).sum(axis=1)
        return curve, cost + np.vecdot(coefficients, _times(penalty, coefficients))

    level = np.log((counts + 0.01 * counts.mean(axis=1, keepdims=True)) / room)
    level = np.where(room > 0, level, np.min(level, axis=1, keepdims=True))
    spread: Any = np.linalg.solve(basis.T @ basis + splines.penalty(size), basis.T @ members.T)
    coefficients = _times(spread, level)
    live = np.arange(len(counts))
    curve, cost = evaluate(coefficients, live)
    stride = np.ones(len(counts))

    for _ in range(MAX_STEPS):
        fitted = np.fmax(_times(members, curve[live]), 1e-100)
        jacobian = members * curve[live, None] @ basis
        weighted = jacobian.swapaxes(1, 2) / fitted[:, None]
        score = _times(weighted, counts[live] - fitted) - _times(penalty, coefficients[live])
        information = weighted @ jacobian + penalty + 1e-8 * np.eye(size)
        step = np.linalg.solve(information, score[:, :, None])[:, :, 0]
        trial = coefficients[live] + stride[live, None] * step
        new_curve, new_cost = evaluate(trial, live)
        is_better = new_cost <= cost[live]
        moved = live[is_better]
        coefficients[moved], curve[moved] = trial[is_better], new_curve[is_better]
        cost[moved] = new_cost[is_better]
        stride[live] = np.where(is_better, np.minimum(2 * stride[live], 1), stride[live] / 4)
        live = live[(np.vecdot(score, step) > 1e-4) & (stride[live] > 1e-6)]
        if not live.size:
            break
    return curve


def _times(matrix: Floats, vectors: Floats) -> Floats:
    """One product for each row of `vectors`, so that no row's rounding depends on the others."""
    return (matrix @ vectors[:, :, None])[:, :, 0]
