"""Finds, by arithmetic alone, which rows of a matrix are sums of other rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

EVEN = 0.005  # rows with less unevenness keep one ratio, as in invented data
_EXACT = 0.001  # the share by which a subtotal may differ from its parts
_NEARLY = {2: 0.01, 3: 0.03}  # the same for the total of two parts, and of three or more
_EXCESS = 1.05  # parts that add up to this much of their total overlap
_FEWEST_CELLS = {"total": 3, "subtotal": 8}  # with fewer, a sum may fit by chance
_SEARCHED = 60  # of the largest rows, whose parts are sought in any order
_MOST_PARTS = 400


@dataclass
class Sums:
    """Rows by their number."""

    total: int | None = None  # of all the others
    is_by_name: bool = False  # its label shows that, and the others are only some of its parts
    subtotals: dict[int, list[int]] = field(default_factory=dict)  # each with its parts
    overlapping: list[int] = field(default_factory=list)  # they divide the total a second time
    cannot_add: bool = False  # the parts exceed the total, and no choice of them makes it


def find_sums(
    rows: np.ndarray, stated: np.ndarray | None, may_be_sum: Sequence[bool], rounding: np.ndarray
) -> Sums:
    """`rows` are in the file's order, and `stated` is their total, if a label gives one.

    `rounding` is how far each column's total may be from its parts because they are rounded.
    """
    found = Sums()
    everything = rows.sum(axis=0)
    if stated is not None and _is_sum(stated, everything, _NEARLY[2], rounding):
        return found
    sizes = rows.sum(axis=1)
    largest = int(sizes.argmax())
    can_total = stated is None and may_be_sum[largest]
    if can_total and _is_total(rows, largest, np.flatnonzero(sizes).tolist(), rounding):
        found.total = largest
        return found
    free = sizes > 0  # not yet a part of another
    for rank, row in reversed(list(enumerate(np.argsort(-sizes, kind="stable").tolist()))):
        if may_be_sum[row] and np.count_nonzero(rows[row]) >= _FEWEST_CELLS["subtotal"]:
            others = np.flatnonzero(free & (sizes < sizes[row]))
            if parts := _parts(rows, sizes, rows[row], others, row, rank < _SEARCHED):
                found.subtotals[row] = parts
                free[parts] = False
    tops = np.flatnonzero(free).tolist()
    if can_total and (
        _is_total(rows, largest, tops, rounding)
        or (largest in found.subtotals and _divide_again(rows, largest, tops))
        or is_surely_divided(rows[largest], np.delete(rows, largest, axis=0))
    ):
        found.total = largest
        found.subtotals.pop(largest, None)
    total = stated if found.total is None else rows[found.total]
    if total is not None:
        _choose_parts(rows, total, found)
    return found


def find_second_division(rows: np.ndarray, found: Sums) -> None:
    """With no total, the first rows may still add up to the same as the rest do."""
    leaves = [row for row in range(len(rows)) if row not in (*found.subtotals, *found.overlapping)]
    is_telling = np.count_nonzero(rows.sum(axis=0)) >= _FEWEST_CELLS["subtotal"]
    if not is_telling or len(np.unique(rows[leaves], axis=0)) < len(leaves):
        return
    ends, everything = rows[leaves].cumsum(axis=0), rows[leaves].sum(axis=0)
    for times in (2, 3, 4):
        for count in range(2, len(leaves) - 1):
            if _is_sum(everything, times * ends[count - 1], _EXACT):
                kept = leaves[:count] if times > 2 else max(leaves[:count], leaves[count:], key=len)
                found.overlapping += [row for row in leaves if row not in kept]
                return


def times_divided(whole: np.ndarray, parts: np.ndarray) -> int:
    """How many times the rows `parts` make `whole`, as by region and by county; else 0."""
    times = round(parts.sum() / whole.sum())
    share = _NEARLY[3 if times == 1 and len(parts) > 2 else 2]
    return times if len(parts) > times and _is_sum(times * whole, parts.sum(axis=0), share) else 0


def is_surely_divided(whole: np.ndarray, parts: np.ndarray) -> bool:
    """Parts that keep one ratio throughout make a sum whenever their sizes happen to."""
    times = times_divided(whole, parts)
    if not times or np.count_nonzero(whole) < _FEWEST_CELLS["subtotal"]:
        return False
    misfit = np.abs(times * whole - parts.sum(axis=0)).sum() / parts.sum()
    return unevenness(parts) > max(2 * misfit, EVEN)


def unevenness(rows: np.ndarray) -> float:
    """The share by which the rows depart from keeping one ratio in every column."""
    expected = np.outer(rows.sum(axis=1), rows.sum(axis=0)) / rows.sum()
    return float(np.abs(rows - expected).sum() / rows.sum())


def _is_sum(
    total: np.ndarray, parts: np.ndarray, share: float, rounding: np.ndarray | float = 0
) -> bool:
    allowed = share * total.sum()
    beyond_rounding = np.maximum(np.abs(total - parts) - rounding, 0).sum()
    return bool(abs(total.sum() - parts.sum()) <= allowed and beyond_rounding <= allowed)


def _is_total(rows: np.ndarray, row: int, among: list[int], rounding: np.ndarray) -> bool:
    parts = [other for other in among if other != row]
    if len(parts) < 2 or np.count_nonzero(rows[row]) < _FEWEST_CELLS["total"]:
        return False
    return _is_sum(rows[row], rows[parts].sum(axis=0), _NEARLY[min(len(parts), 3)], rounding)


def _divide_again(rows: np.ndarray, row: int, tops: list[int]) -> bool:
    """Whether the other rows are none, or make `row` once or several times more."""
    rest = rows[[other for other in tops if other != row]].sum(axis=0)
    times = round(rest.sum() / rows[row].sum())
    return _is_sum(times * rows[row], rest, _NEARLY[2])


def _parts(
    rows: np.ndarray, sizes: np.ndarray, total: np.ndarray, among: np.ndarray, at: int, search: bool
) -> list[int]:
    """Two or more rows of `among` that make `total`, which stands in the file at `at`."""

    def candidates() -> Iterator[np.ndarray]:
        for run in (among[among > at], among[among < at][::-1]):
            misses = np.abs(sizes[run].cumsum() - total.sum())
            if len(run) and misses.min() <= _EXACT * total.sum():
                yield run[: int(misses.argmin()) + 1]
        if search:
            yield _solved(rows, total, among)

    for parts in candidates():
        if len(parts) > 1 and _is_sum(total, rows[parts].sum(axis=0), _EXACT):
            return sorted(parts.tolist())
    return []


def _solved(rows: np.ndarray, total: np.ndarray, among: np.ndarray) -> np.ndarray:
    """The rows that least squares with no negative weights gives a weight of about 1."""
    from scipy.optimize import nnls

    excess = np.maximum(rows[among] - total, 0).sum(axis=1)
    within = among[excess <= _EXACT * rows[among].sum(axis=1)]
    if not 1 < len(within) <= min(_MOST_PARTS, int(np.count_nonzero(total)) // 2):
        return within
    try:
        weights = nnls(rows[within].T, total)[0]
    except RuntimeError:  # it did not converge
        return within
    return within[weights > 0.5]


def _choose_parts(rows: np.ndarray, total: np.ndarray, found: Sums) -> None:
    """Where the smallest parts exceed their total, keeps as many as make it once."""
    sums = {found.total, *found.subtotals}
    leaves = np.array([row for row in range(len(rows)) if row not in sums], dtype=int)
    sizes = rows.sum(axis=1)
    if sizes[leaves].sum() <= _EXCESS * total.sum():
        return
    distinct = np.sort(leaves[np.unique(rows[leaves], axis=0, return_index=True)[1]])
    choices = [distinct, _solved(rows, total, distinct)]
    ends = np.concatenate([[0], sizes[distinct].cumsum()])
    for start in range(len(distinct)):
        end = int(np.abs(ends - ends[start] - total.sum()).argmin())
        if abs(ends[end] - ends[start] - total.sum()) <= _NEARLY[2] * total.sum():
            choices.append(distinct[start:end])
    for choice in sorted(choices, key=len, reverse=True):
        if _is_sum(total, rows[choice].sum(axis=0), _NEARLY[2]):
            found.overlapping = sorted(set(leaves.tolist()) - set(choice.tolist()))
            return
    found.cannot_add = True
