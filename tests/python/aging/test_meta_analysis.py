"""Pooling and trends against statsmodels, SciPy and simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import linregress
from statsmodels.stats.meta_analysis import combine_effects

from mortalis.methods.trends.meta_analysis import pool, trend


def test_pooling_agrees_with_statsmodels(udfs):
    given = pd.DataFrame(
        {"estimate": [0.10, 0.14, 0.11, 0.16, 0.12], "std_error": [0.01, 0.02, 0.005, 0.01, 0.03]}
    )
    theirs = combine_effects(given.estimate.values, given.std_error.values**2, method_re="dl")
    (ours,) = udfs.sql("from meta_analysis(given)").df().itertuples()
    assert (ours.mean, ours.between_sd**2, ours.q_statistic, ours.p_value) == pytest.approx(
        (theirs.mean_effect_re, theirs.tau2, theirs.q, theirs.test_homogeneity().pvalue)
    )


def test_without_standard_errors_the_trend_is_least_squares(udfs):
    given = pd.DataFrame({"x": [1.0, 2, 4, 7, 8, 9], "estimate": [3.0, 2, 6, 7, 11, None]})
    theirs = linregress(given.x[:5], given.estimate[:5])
    (ours,) = udfs.sql("from meta_analysis(given)").df().itertuples()
    assert (ours.estimates, ours.slope, ours.slope_p_value) == pytest.approx(
        (5, theirs.slope, theirs.pvalue)
    )


def test_constancy_is_rejected_one_time_in_twenty_when_it_holds():
    rng = np.random.default_rng(0)
    errors = rng.uniform(0.002, 0.02, (4000, 20))
    found = pool(rng.normal(0.12, errors), errors)
    assert np.mean(found.p_value < 0.05) == pytest.approx(0.05, abs=0.01)


def test_a_trend_allows_for_correlated_years():
    noise = lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=(4000, 60)))
    years = np.broadcast_to(np.arange(60.0), noise.shape)
    naive, careful = (
        np.mean(trend(noise, None, years, in_sequence).slope_p_value < 0.05)
        for in_sequence in (False, True)
    )
    assert naive > 0.25
    assert careful == pytest.approx(0.05, abs=0.03)
