"""A gap in life expectancy, split by age (Arriaga 1984) and by cause.

The two tables share one grid, with ages on the last axis; causes add an axis before it. The parts
sum to the second table's expectancy less the first's.
"""

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.life_tables.life_table import LifeTable


def by_age(first: LifeTable, second: LifeTable) -> Floats:
    """Arriaga's direct and indirect effects together: z(x) - z(x + n), with z = l1 (e2 - e1)."""
    ahead = first.lx / first.lx[..., :1] * (second.ex - first.ex)
    return -np.diff(ahead, append=0)


@np.errstate(all="ignore")
def by_cause(
    first: LifeTable, second: LifeTable, width: Floats, first_shares: Floats, second_shares: Floats
) -> Floats:
    """Each age's part, shared in proportion to the causes' differences in rates.

    That is the part times (m2_i - m1_i) / (m2 - m1), which blows up where the all-cause rates
    nearly agree. There the ratio of part to difference gives way to its limit, and what this leaves
    (the effect of a different ax) is shared as deaths are.
    """
    part = by_age(first, second)
    difference = second.mx - first.mx
    limit = _effect_of_rate(first, second, width)
    ratio = part / difference
    is_stable = (np.abs(difference) > 1e-6 * first.mx) & (np.abs(ratio / limit - 1) < 0.5)
    effect = np.where(is_stable, ratio, limit)

    def each_cause(values: Floats) -> Floats:
        return values[..., None, :]

    differences = each_cause(second.mx) * second_shares - each_cause(first.mx) * first_shares
    remainder = each_cause(part - effect * difference) * (first_shares + second_shares) / 2
    return each_cause(effect) * differences + remainder


@np.errstate(all="ignore")
def abridge(table: LifeTable, starts: Ints, width: Floats) -> LifeTable:
    """The table in wider intervals that begin at the indices `starts`; l and e are kept."""
    dx, lived = (np.add.reduceat(v, starts, axis=-1) for v in (table.dx, table.person_years))
    lx, ex = table.lx[..., starts], table.ex[..., starts]
    ax = np.where(dx > 0, (lived - width * (lx - dx)) / dx, width / 2)
    return LifeTable(
        mx=dx / lived,
        ax=np.where(np.isnan(width), ex, ax),
        qx=dx / lx,
        lx=lx,
        dx=dx,
        person_years=lived,
        person_years_above=lx * ex,
        ex=ex,
        is_corrected=np.logical_or.reduceat(table.is_corrected, starts, axis=-1),
    )


@np.errstate(all="ignore")
def abridge_shares(table: LifeTable, shares: Floats, starts: Ints) -> Floats:
    """The causes' shares of the table's deaths in the same wider intervals."""
    dx = np.add.reduceat(table.dx[..., None, :] * shares, starts, axis=-1)
    total = dx.sum(axis=-2, keepdims=True)
    return np.where(total > 0, dx / total, shares[..., starts])


def _effect_of_rate(first: LifeTable, second: LifeTable, width: Floats) -> Floats:
    """An age's part for each unit of m2 - m1; exact where the tables have the same ax."""
    following = np.append(second.ex[..., 1:], np.zeros_like(second.ex[..., :1]), axis=-1)
    ax = (first.ax + second.ax) / 2
    closed = (ax * following + (width - ax) * second.ex) / (1 + (width - ax) * first.mx)
    return -first.lx / first.lx[..., :1] * np.where(np.isnan(width), first.ex * second.ex, closed)
