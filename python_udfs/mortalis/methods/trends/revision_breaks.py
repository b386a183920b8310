"""The jump in a cause's deaths where the ICD revision changes."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.numerics.special import stdtrit

FEWEST_YEARS = 5
FEWEST_YEARS_A_SIDE = 2
_NORMAL_95 = 1.96


@dataclass(frozen=True)
class Break:
    """Deaths under the new revision over those under the old, with a 95% interval."""

    years_fitted: int
    status: str
    reason: str | None = None
    ratio: float | None = None
    lower_95: float | None = None
    upper_95: float | None = None
    is_break: bool | None = None


def fit_break(years_since: Floats, deaths: Floats, expected: Floats, fewest_deaths: float) -> Break:
    """Fits two parallel lines to log(deaths / expected), before the change and from it.

    The model is `a + b * years_since + jump * (years_since >= 0)`, by least squares, and the ratio
    is exp(jump). The interval is Student's t, and never narrower than Poisson error alone makes it.
    """
    is_after = years_since >= 0
    years = len(deaths)
    if years < FEWEST_YEARS or min(is_after.sum(), (~is_after).sum()) < FEWEST_YEARS_A_SIDE:
        reason = "A trend needs five years, with two on each side of the change."
        return Break(years, "too_short", reason)
    if not (np.all(deaths >= fewest_deaths) and np.all(deaths > 0) and np.all(expected > 0)):
        reason = "A year near the change has too few deaths from this cause."
        return Break(years, "too_few_deaths", reason)

    design = np.column_stack([is_after, years_since, np.ones(years)])
    log_ratio = np.log(deaths / expected)
    solver = np.linalg.pinv(design)
    coefficients = solver @ log_ratio
    freedom = years - design.shape[1]
    scatter = np.sqrt(np.sum((log_ratio - design @ coefficients) ** 2) / freedom)
    student_95 = round(stdtrit(freedom, 0.975), 4)  # as tables print it
    counting_error = np.sqrt(np.mean(1 / deaths))
    margin = np.linalg.norm(solver[0]) * max(student_95 * scatter, _NORMAL_95 * counting_error)
    jump = coefficients[0]
    ratio, lower, upper = np.exp([jump, jump - margin, jump + margin])
    return Break(years, "ok", None, ratio, lower, upper, bool(abs(jump) > margin))
