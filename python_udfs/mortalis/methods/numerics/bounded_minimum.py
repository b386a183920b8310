"""The minimum of a function of one unknown, without the slow import of scipy.optimize."""

import math
from collections.abc import Callable

_GOLDEN = (3 - math.sqrt(5)) / 2
_PRECISION = math.sqrt(2.2e-16)
_MOST_TRIALS = 500


def bounded_minimum(
    cost: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """Brent's (1973) search: the vertex of a parabola where that is safe, else a golden section."""
    start = low + _GOLDEN * (high - low)
    best = second = third = start, cost(start)
    step = earlier_step = 0.0
    for _ in range(_MOST_TRIALS):
        x, middle = best[0], (low + high) / 2
        shortest = _PRECISION * abs(x) + tolerance / 3
        if abs(x - middle) <= 2 * shortest - (high - low) / 2:
            break
        leap = _to_vertex(best, second, third) if abs(earlier_step) > shortest else math.inf
        if abs(leap) < abs(earlier_step) / 2 and low < x + leap < high:
            is_at_edge = min(x + leap - low, high - x - leap) < 2 * shortest
            earlier_step, step = step, math.copysign(shortest, middle - x) if is_at_edge else leap
        else:
            earlier_step = (low if x >= middle else high) - x
            step = _GOLDEN * earlier_step
        place = x + math.copysign(max(abs(step), shortest), step)
        trial = place, cost(place)
        if trial[1] <= best[1]:
            low, high = (x, high) if place >= x else (low, x)
            best, second, third = trial, best, second
            continue
        low, high = (place, high) if place < x else (low, place)
        if trial[1] <= second[1] or second[0] == x:
            second, third = trial, second
        elif trial[1] <= third[1] or third[0] in (x, second[0]):
            third = trial
    return best[0]


def _to_vertex(*points: tuple[float, float]) -> float:
    """From the first of three points to the vertex of the parabola through them."""
    (x, cost), (w, cost_w), (v, cost_v) = points
    r, q = (x - w) * (cost - cost_v), (x - v) * (cost - cost_w)
    return ((x - v) * q - (x - w) * r) / (2 * (r - q)) if r != q else math.inf
