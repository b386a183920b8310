"""The unit-root tests and ARIMA candidates behind an index's time series (Černín, chapter 5)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.forecasting.time_series import arima, unit_roots
from mortalis.methods.numerics.special import chdtrc
from mortalis.methods.verdict import Withheld

_PORTMANTEAU_LAGS = 10


@dataclass(frozen=True)
class Candidate:
    """An ARIMA(p, d, q), beside the tests of the index after d differences."""

    p: int
    d: int
    q: int
    years: int
    adf_lags: float
    adf_statistic: float
    adf_p_value: float
    kpss_statistic: float
    kpss_p_value: float
    log_likelihood: float
    aic: float
    bic: float
    sigma: float
    ljung_box_p_value: float
    is_chosen: bool


def candidates(index: Floats, years: Ints, test: arima.UnitRootTest) -> Iterator[Candidate]:
    """Every order that the search tries at the d that `test` chooses; at the others, (0, d, 0)."""
    if len(years) < arima.FEWEST_YEARS:
        reason = f"The tests need {arima.FEWEST_YEARS} years; there are {len(years)}."
        raise Withheld("too_short", reason)
    needed, values = arima.differences_needed(index, years, test), arima.evenly_spaced(index, years)
    for d in range(3):
        differenced = np.diff(values, d)
        adf: tuple[float, float, float] = np.nan, np.nan, np.nan
        kpss = np.nan, np.nan
        if not arima.is_constant(differenced, values):
            adf, kpss = (
                unit_roots.adf_with_lags(differenced, None, "c"),
                unit_roots.kpss(differenced),
            )
        fits = arima.candidates(index, years, d, most_terms=arima.MOST_TERMS * (d == needed))
        best = min(fits, key=lambda fit: fit.bic)
        for fit in fits:
            terms = len(fit.ar) + len(fit.ma)
            yield Candidate(
                *fit.order,
                len(years),
                *adf,
                *kpss,
                log_likelihood=fit.log_likelihood,
                aic=2 * (terms + (fit.constant is not None) + 1 - fit.log_likelihood),
                bic=fit.bic,
                sigma=np.sqrt(fit.sigma2),
                ljung_box_p_value=_ljung_box(fit.residuals, terms),
                is_chosen=d == needed and fit is best,
            )


def _ljung_box(residuals: Floats, terms: int) -> float:
    """The p-value of the residuals' first autocorrelations, if they were white noise."""
    count, centred = len(residuals), residuals - residuals.mean()
    lags = np.arange(1, min(_PORTMANTEAU_LAGS, count // 3) + 1)
    correlations = np.correlate(centred, centred, "full")[count - 1 + lags] / (centred @ centred)
    statistic = count * (count + 2) * np.sum(correlations**2 / (count - lags))
    return float(chdtrc(len(lags) - terms, statistic))
