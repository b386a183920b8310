"""The augmented Dickey-Fuller and KPSS tests of whether a series is stationary."""

import math
from typing import Literal, NamedTuple

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.remembering import remembered

AdfTerms = Literal["n", "c", "ct"]  # none, a constant, or a constant and a trend


class _Distribution(NamedTuple):
    """MacKinnon's (1994) polynomials in t for the normal score of its p-value."""

    least: float
    switch: float
    most: float
    below: tuple[float, ...]
    above: tuple[float, ...]


_DICKEY_FULLER = {
    "n": _Distribution(
        -19.04, -1.04, np.inf, (0.6344, 1.2378, 0.032496), (0.4797, 0.93557, -0.06999, 0.033066)
    ),
    "c": _Distribution(
        -18.83, -1.61, 2.74, (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)
    ),
    "ct": _Distribution(
        -16.18, -2.89, 0.7, (3.2512, 1.6047, 0.049588), (2.5261, 0.61654, -0.37956, -0.060285)
    ),
}
# Critical values and their p-values (Kwiatkowski, Phillips, Schmidt and Shin 1992, table 1).
_KPSS_LEVELS = (0.347, 0.463, 0.574, 0.739), (0.1, 0.05, 0.025, 0.01)


def adf(values: Floats, lags: int | None = None, terms: AdfTerms = "c") -> tuple[float, float]:
    """The augmented Dickey-Fuller t and its p-value; `lags` by BIC, up to Schwert's bound."""
    return adf_with_lags(values, lags, terms)[1:]


@remembered  # the choice of differences and the published tests ask for the same
def adf_with_lags(
    values: Floats, lags: int | None = None, terms: AdfTerms = "c"
) -> tuple[int, float, float]:
    """The lags that `adf` used, and its two figures."""
    if lags is None:
        lags = _best_lags(values, terms)
    design, changes = _regression(values, lags, terms)
    inverse = np.linalg.pinv(design)
    estimates = inverse @ changes
    variance = np.square(changes - design @ estimates).sum() / (len(changes) - len(estimates))
    t = float(estimates[0] / np.sqrt(variance * inverse[0] @ inverse[0]))
    table = _DICKEY_FULLER[terms]
    if t < table.least or t > table.most:
        return lags, t, float(t > table.most)
    powers = table.below if t <= table.switch else table.above
    return lags, t, math.erfc(-np.polyval(powers[::-1], t) / math.sqrt(2)) / 2


def kpss(values: Floats) -> tuple[float, float]:
    """The KPSS statistic for a stationary level, at 3 sqrt(n) / 13 lags, and its p-value.

    The p-value is read from a table, and so lies between 0.01 and 0.1.
    """
    count, centred = len(values), values - values.mean()
    lags = int(3 * math.sqrt(count) / 13)
    long_run = centred @ centred + sum(
        2 * (1 - lag / (lags + 1)) * centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)
    )
    statistic = float(np.square(np.cumsum(centred)).sum() / (count * long_run))
    return statistic, float(np.interp(statistic, *_KPSS_LEVELS))


def _best_lags(values: Floats, terms: AdfTerms) -> int:
    """The number with the least BIC, each fitted to the same years."""
    # In a short series Schwert's bound leaves so few years that the most lags always win.
    most = min(math.ceil(12 * (len(values) / 100) ** 0.25), len(values) // 4)
    design, changes = _regression(values, most, terms)
    # The last column of R holds what each regressor in turn explains, and then what is left.
    parts = np.zeros(design.shape[1] + 1)
    explained = np.asarray(np.linalg.qr(np.column_stack([design, changes]), mode="r"))[:, -1]
    parts[: len(explained)] = explained**2
    squares = parts[::-1].cumsum()[: most + 1][::-1]
    with np.errstate(divide="ignore"):
        bic = len(changes) * np.log(squares) + np.arange(most + 1) * np.log(len(changes))
    return int(bic.argmin())


def _regression(values: Floats, lags: int, terms: AdfTerms) -> tuple[Floats, Floats]:
    """Columns for the last level, the `terms` and the last `lags` changes; and the next change."""
    changes = np.diff(values)
    time = np.arange(len(changes) - lags)
    fixed = [time**power for power in range({"n": 0, "c": 1, "ct": 2}[terms])]
    earlier = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
    return np.column_stack([values[lags:-1], *fixed, *earlier]), changes[lags:]
