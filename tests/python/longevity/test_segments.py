"""Segmented regression, against R's segmented, an exhaustive search and simulated trends."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from mortalis.methods.trends.segmented import broken_lines, describe

AS_IN_R = "skip_shocks := false, independent_errors := true"
YEAR = np.arange(1950.0, 2020)


def trend(year):
    return 65 + 0.4 * (year - 1950) - 0.25 * np.maximum(year - 1980.4, 0)


@pytest.mark.parametrize("breaks", [1, 2, 3])
def test_finds_the_global_optimum_of_r_segmented(query, reference, breaks):
    def read(name):
        table = pd.read_csv(reference / f"reference/peers/07_segmented/{name}.csv")
        return table.query(f"n_breaks == {breaks}") if "n_breaks" in table else table

    series = read("input").merge(read("slices")).rename(columns={"e0": "life_expectancy"})
    found = query(
        f"from segmented_trend(t, min_breaks := {breaks}, max_breaks := {breaks}, {AS_IN_R})",
        t=series,
    )
    for peer in read("expected_summary").itertuples():
        ours = found[found.population + "_" + found.sex == peer.slice].sort_values("segment")
        assert ours.residual_sum_of_squares.iloc[0] <= peer.rss_search * (1 + 1e-6)
        if peer.rss > peer.rss_search * (1 + 1e-6):
            continue
        slopes = read("expected_slopes").query("slice == @peer.slice")
        knots = read("expected_breaks").query("slice == @peer.slice")
        assert ours.bic.iloc[0] == pytest.approx(peer.bic, abs=1e-3)
        np.testing.assert_allclose(ours.break_year[1:], knots.estimate, rtol=0, atol=0.01)
        np.testing.assert_allclose(ours.slope, slopes.slope, rtol=0, atol=1e-4)
        if (ours.break_year[1:] % 1 != 0).all():  # errors jump at a whole year
            np.testing.assert_allclose(ours.slope_se, slopes.se, rtol=0.01)
            np.testing.assert_allclose(ours.break_se[1:], knots.se, rtol=0.01)
            np.testing.assert_allclose(ours.upper_95, slopes.hi95, rtol=0, atol=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_no_pair_of_breaks_on_a_fine_grid_fits_better(seed):
    year = np.delete(YEAR[:22], [7, 8, 15])
    value = np.random.default_rng(seed).normal(size=len(year)).cumsum()
    grid = np.arange(1953, 1968.1, 0.25)
    pairs = [np.array([a, b]) for a in grid for b in grid if b >= a + 3]
    best = min(describe(year, value, pair).rss for pair in pairs)
    assert broken_lines(year, value, 2)[2].rss <= best * (1 + 1e-9)


def test_intervals_hold_the_truth_and_bic_finds_the_break():
    noise = np.random.default_rng(1).normal(0, 0.2, (600, len(YEAR)))
    lines = [broken_lines(YEAR, trend(YEAR) + errors, 2) for errors in noise]
    assert np.mean([min(fits, key=lambda fit: fit.bic) is fits[1] for fits in lines]) > 0.85
    held = [
        np.abs(
            [*(fit.breaks - 1980.4) / fit.breaks_se, *(fit.slopes - [0.4, 0.15]) / fit.slopes_se]
        )
        < fit.t_95
        for _, fit, _ in lines
    ]
    np.testing.assert_allclose(np.mean(held, axis=0), 0.95, atol=0.03)


def test_short_flat_and_broken_series(query):
    with_gap = YEAR[(YEAR < 1960) | (YEAR > 1964)]
    series = {
        "two years": (YEAR[:2], [70, 71]),
        "five years": (YEAR[:5], [70, 71, 71.5, 73, 74]),
        "flat": (YEAR, 70),
        "repeated": ([*YEAR, *YEAR], 70),
        "with a gap": (with_gap, trend(with_gap)),
    }
    rows = pd.concat(
        pd.DataFrame({"population": name, "year": year, "life_expectancy": value})
        for name, (year, value) in series.items()
    )
    found = query("from segmented_trend(t) order by population, segment", t=rows)
    assert found.status.tolist() == ["ok", "ok", "bad_years", "too_short", "ok", "ok"]
    np.testing.assert_allclose(found.slope, [1, 0, np.nan, np.nan, 0.4, 0.15], atol=1e-9)
    assert found.break_year.iloc[-1] == pytest.approx(1980.4)
    assert found[["first_year", "last_year"]][-2:].values.tolist() == [[1950, 1980], [1981, 2019]]


def test_too_many_breaks_are_refused(query):
    with pytest.raises(duckdb.Error, match="'max_breaks' cannot be 40"):
        query("from segmented_trend('select 2000 as year', max_breaks := 40)")


def test_intervals_allow_for_autocorrelated_years(query):
    shocks = np.random.default_rng(0).normal(0, 0.1, (300, len(YEAR)))
    values = 65 + 0.2 * (YEAR - 1950) + lfilter([1], [1, -0.6], shocks)
    rows = pd.concat(
        pd.DataFrame({"population": str(number), "year": YEAR, "life_expectancy": value})
        for number, value in enumerate(values)
    )
    widened, plain = (
        query(f"from segmented_trend(t, max_breaks := 0, independent_errors := {flag})", t=rows)
        for flag in (False, True)
    )
    assert ((plain.lower_95 < 0.2) & (plain.upper_95 > 0.2)).mean() < 0.75
    assert ((widened.lower_95 < 0.2) & (widened.upper_95 > 0.2)).mean() > 0.88
