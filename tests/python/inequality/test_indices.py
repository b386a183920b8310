"""The gap, the slope and relative indices, and their trend."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from mortalis.methods.inequality import indices, trend

SIZE = np.array([30.0, 10, 25, 15, 20])
POSITION = np.array([0.15, 0.35, 0.525, 0.725, 0.9])
VALUE = np.array([74.0, 77.5, 78, 81, 82.5])
ERROR = np.array([0.3, 0.6, 0.3, 0.5, 0.4])


def test_indices_match_statsmodels_weighted_least_squares():
    intercept, slope = sm.WLS(VALUE, sm.add_constant(POSITION), weights=SIZE).fit().params
    found = indices(VALUE[None], ERROR[None], SIZE[None])
    assert found.slope_index == pytest.approx(slope)
    assert found.relative_index == pytest.approx((intercept + slope) / intercept)
    assert (found.gap, found.gap_se) == pytest.approx((8.5, 0.5))


@pytest.mark.parametrize("name", ["gap", "slope_index", "relative_index"])
def test_intervals_cover_the_truth_in_95_percent_of_samples(name):
    samples = np.random.default_rng(1).normal(VALUE, ERROR, (20_000, 5))
    found = vars(indices(samples, *np.broadcast_arrays(ERROR, SIZE, samples)[:2]))
    truth = getattr(indices(VALUE[None], ERROR[None], SIZE[None]), name)
    covered = (found[f"{name}_lower_95"] < truth) & (truth < found[f"{name}_upper_95"])
    assert covered.mean() == pytest.approx(0.95, abs=0.005)


def test_trend_matches_scipy_and_is_no_surer_than_its_values():
    year = np.arange(2001.0, 2006)
    fit = stats.linregress(year, VALUE)
    found = trend(year[None], VALUE[None], np.zeros((1, 5)))
    assert (found.slope, found.slope_se) == pytest.approx((fit.slope, fit.stderr))
    assert trend(year[None], year[None], np.ones((1, 5))).slope_se == pytest.approx(10**-0.5)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("[70, 80]", (10, None, "too_few_groups")),
        ("[70]", (None, None, "too_few_groups")),
        ("[null, 72, 74, 76]", (None, 8, "incomplete")),
        ("[9, 1, 0]", (-9, -13.5, "no_ratio")),
    ],
)
def test_an_index_that_cannot_be_had_is_null_with_a_reason(udfs, values, expected):
    groups = f"from unnest({values}) with ordinality as t (value, subgroup_rank)"
    query = f"select gap, round(slope_index, 9), status, reason from inequality_index('{groups}')"
    ((*found, reason),) = udfs.execute(query).fetchall()
    assert tuple(found) == expected and reason
