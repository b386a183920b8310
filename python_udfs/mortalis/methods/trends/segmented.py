"""Continuous broken lines by least squares, with the breaks anywhere between the observations.

One local search (Muggeo 2003) often stops short of the best fit. So every set of breaks at whole
observations is scored first, and the best sets are then moved to their exact optimum: on the data,
a break between two observations is a pair of breaks at them whose changes of slope have one sign
(Hudson 1966).
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints
from mortalis.methods.numerics.running_line import FEWEST_POINTS, robust_sd, running_line
from mortalis.methods.numerics.sorting import numbered
from mortalis.methods.numerics.special import stdtrit

SHORTEST_SEGMENT = 3.0
_MOST_KEPT = 40_000  # sets of breaks carried on to one more break; every pair of 280 years
_MOST_REFINED = 24
_GAINS_AT_ONCE = 30_000  # whose working arrays fit the processor's cache
_SMALLEST_DIP = 0.4  # years of life expectancy
_DIP_ERRORS = 4.0


@dataclass(frozen=True)
class BrokenLine:
    """A fit. Errors come from linearising in all parameters, the breaks included."""

    breaks: Floats
    breaks_se: Floats
    slopes: Floats
    slopes_se: Floats
    levels: Floats  # the line at the first x, at each break and at the last x
    t_95: float  # Student's multiplier for 95% intervals
    rss: float
    bic: float
    autocorrelation: float  # of successive residuals; the errors assume none


def passing_dips(x: Floats, y: Floats) -> Flags:
    """Where life expectancy lies far below its local trend, as in a war or a pandemic."""
    if len(x) < FEWEST_POINTS:
        return np.zeros(len(x), dtype=bool)
    residuals = y - running_line(x, y)
    return residuals < -max(_SMALLEST_DIP, _DIP_ERRORS * robust_sd(residuals))


def allowing_for_autocorrelation(fit: BrokenLine, points: int) -> BrokenLine:
    """Widens the errors where successive residuals are correlated beyond chance.

    The points then count for (1 - r) / (1 + r) as many (Santer et al. 2000).
    """
    r = fit.autocorrelation
    if not r > 2 / np.sqrt(points):
        return fit
    r += (2 + 4 * r) / points  # a fitted line biases it down
    factor = np.sqrt(min((1 + r) / max(1 - r, 1e-9), points / 2))
    return replace(fit, breaks_se=factor * fit.breaks_se, slopes_se=factor * fit.slopes_se)


def broken_lines(x: Floats, y: Floats, max_breaks: int) -> list[BrokenLine]:
    """The best fit with no break, with one, and so on while the data allow. `x` rises strictly."""
    search = _Search(x, y)
    fits = [describe(x, y, np.empty(0))]
    sets = np.empty((1, 0), int)
    for count in range(1, min(max_breaks, (len(x) - 4) // 3) + 1):
        sets = search.extend(sets, _MOST_KEPT if count < max_breaks else _MOST_REFINED)
        if not len(sets):
            break
        fits.append(describe(x, y, search.refine(sets[:_MOST_REFINED])))
    return fits


def describe(x: Floats, y: Floats, breaks: Floats) -> BrokenLine:
    """The least-squares line with these breaks. BIC counts 3 parameters and 2 for each break."""
    n, count = len(x), len(breaks)

    def basis(at: Floats) -> Floats:
        return np.column_stack([np.ones(len(at)), np.maximum(at[:, None] - [x[0], *breaks], 0)])

    design = basis(x)
    coefficients = np.linalg.lstsq(design, y)[0]
    residuals = y - design @ coefficients
    rss, freedom = float(residuals @ residuals), n - 2 - 2 * count
    jacobian = np.column_stack([design, x[:, None] > breaks])
    inverse = np.linalg.pinv(jacobian) * np.sqrt(rss / freedom)
    floor = n * (1e-9 * np.abs(y).max()) ** 2 + 1e-300  # rounding error is no evidence of a break
    with np.errstate(all="ignore"):
        return BrokenLine(
            breaks=breaks,
            breaks_se=np.linalg.norm(inverse[count + 2 :], axis=1) / np.abs(coefficients[2:]),
            slopes=np.cumsum(coefficients[1:]),
            slopes_se=np.linalg.norm(np.cumsum(inverse[1 : count + 2], axis=0), axis=1),
            levels=basis(np.array([x[0], *breaks, x[-1]])) @ coefficients,
            t_95=float(stdtrit(freedom, 0.975)),
            rss=rss,
            bic=n * (np.log(2 * np.pi * max(rss, floor) / n) + 1) + (3 + 2 * count) * np.log(n),
            autocorrelation=float(residuals[1:] @ residuals[:-1]) / rss if rss > floor else np.nan,
        )


class _Search:
    """Scores sets of breaks from the inner products of the hinges (x - knot)+, less their trend."""

    def __init__(self, x: Floats, y: Floats) -> None:
        inside = (x >= x[0] + SHORTEST_SEGMENT) & (x <= x[-1] - SHORTEST_SEGMENT)
        self.knots = x[inside]
        line = np.linalg.qr(np.column_stack([np.ones(len(x)), x - x.mean()]))[0]
        hinges = np.maximum(x[:, None] - self.knots, 0)
        hinges -= line @ (line.T @ hinges)
        self.gram, self.moments = hinges.T @ hinges, hinges.T @ (y - y.mean())

    def extend(self, sets: Ints, count: int) -> Ints:
        """The best `count` sets of knots that add a later knot to one of `sets`, best first."""
        found, scores = np.empty((0, sets.shape[1] + 1), int), np.empty(0)
        # Sets that end near each other are scored together, at the knots beyond them alone.
        sets = sets[np.argsort(sets.max(axis=1, initial=0), kind="stable")]
        while len(sets):
            first = sets[0].max(initial=0)
            parents, sets = np.split(sets, [_GAINS_AT_ONCE // (len(self.knots) - first + 1) + 1])
            gains = self._gains(parents, first)
            parent, knot = np.nonzero(gains > _floor(gains, scores, count))
            scores = np.append(scores, gains[parent, knot])
            best = np.argpartition(-scores, min(count, len(scores)) - 1)[:count]
            best = best[np.argsort(-scores[best], kind="stable")]
            found = np.vstack([found, np.column_stack([parents[parent], first + knot])])[best]
            scores = scores[best]
        return found

    def refine(self, sets: Ints) -> Floats:
        """The best breaks that small moves reach from any of `sets`.

        A position 2j is knot j, and 2j + 1 is anywhere between that knot and the next.
        """
        positions = 2 * sets
        moves = np.array(list(product((0, -1, 1), repeat=sets.shape[1])))
        best_gain, best_breaks = -np.inf, self.knots[sets[0]]
        while len(positions):
            tried = np.clip(positions[:, None] + moves, 0, 2 * len(self.knots) - 2)
            once, place = _distinct_rows(tried.reshape(-1, sets.shape[1]))
            gains, breaks = (values[place] for values in self._solve(once))
            gains = gains.reshape(tried.shape[:2])
            if gains.max() > best_gain:
                best_gain, best_breaks = gains.max(), breaks[gains.argmax()]
            improved = gains.max(axis=1) > gains[:, 0] * (1 + 1e-12)
            positions = _distinct_rows(tried[improved, gains[improved].argmax(axis=1)])[0]
        return best_breaks

    @np.errstate(all="ignore")
    def _gains(self, sets: Ints, first: int) -> Floats:
        """The sum of squares that each set explains with each later knot, from knot `first` on."""
        norms, moments = self.gram.diagonal()[first:], self.moments[first:]
        own_moments, explained = self.moments[sets], np.zeros((len(sets), 1))
        factors: list[tuple[Floats, Floats]] = []  # at the set's own knots, and at the others
        for at, knot in enumerate(sets.T):  # Cholesky steps, for every set at once
            own, others = self.gram[knot[:, None], sets], self.gram[knot, first:]
            for earlier_own, earlier_others in factors:
                own -= earlier_own[:, at, None] * earlier_own
                others -= earlier_own[:, at, None] * earlier_others
            scale = 1 / np.sqrt(own[:, at, None])
            own, others, loading = own * scale, others * scale, own_moments[:, at, None] * scale
            factors.append((own, others))
            norms, moments = norms - others * others, moments - loading * others
            own_moments, explained = own_moments - loading * own, explained + loading**2
        last = self.knots[sets[:, -1:]] if factors else -np.inf
        is_later = self.knots[first:] >= last + SHORTEST_SEGMENT
        return np.where(is_later, explained + moments * moments / norms, -np.inf)

    @np.errstate(all="ignore")
    def _solve(self, positions: Ints) -> tuple[Floats, Floats]:
        """The sum of squares explained, -inf if the fit leaves its positions, and the breaks."""
        count = positions.shape[-1]
        left, is_between = positions // 2, positions % 2 == 1
        knots = np.concatenate([left, left + is_between], axis=-1)
        used = np.concatenate([np.ones_like(is_between), is_between], axis=-1)
        is_apart = (knots[..., 1:count] > knots[..., count:-1]).all(axis=-1)
        used &= np.expand_dims(is_apart, -1)
        both = used[..., None] & used[..., None, :]
        gram = np.where(both, self.gram[knots[..., None], knots[..., None, :]], np.eye(2 * count))
        moments = self.moments[knots] * used
        changes = np.linalg.solve(gram, moments[..., None])[..., 0]
        weight = np.nan_to_num(changes[..., count:] / (changes[..., :count] + changes[..., count:]))
        breaks = self.knots[left] + weight * (self.knots[knots[..., count:]] - self.knots[left])
        is_valid = is_apart & ((weight >= 0) & (weight <= 1)).all(axis=-1)
        is_valid &= (np.diff(breaks) >= SHORTEST_SEGMENT).all(axis=-1)
        return np.where(is_valid, np.vecdot(changes, moments), -np.inf), breaks


def _floor(gains: Floats, scores: Floats, count: int) -> float:
    """What one of `gains` must exceed to join the best `count`, of which `scores` are so far."""
    if len(scores) == count:
        return float(scores[-1])
    leaders = np.sort(np.fmax.reduce(gains, axis=1, initial=-np.inf))
    return float(np.nextafter(leaders[-count], -np.inf)) if len(leaders) >= count else -np.inf


def _distinct_rows(values: Ints) -> tuple[Ints, Ints]:
    """The distinct rows in order, and each row's place among them."""
    place = numbered(*values.T)
    rows = np.empty((place.max(initial=-1) + 1, values.shape[1]), int)
    rows[place] = values
    return rows, place
