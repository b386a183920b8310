"""The life table from rates, against R's demography and MortalityLaws and against identities."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mortalis.methods.life_tables.life_table import (
    DEMOGRAPHY,
    HMD,
    RADIX,
    Convention,
    life_expectancy,
    life_table,
)

CONSTANT_HAZARD = Convention("none", "constant_hazard")
ABRIDGED = np.array([0, 1, *range(5, 90, 5)])


@pytest.mark.parametrize(
    ("method", "convention"), [("demography", DEMOGRAPHY), ("constant_hazard", CONSTANT_HAZARD)]
)
def test_reproduces_r_life_tables(reference, method, convention):
    expected = pd.read_csv(reference / "reference/peers/01_life_tables/expected.csv")
    slices = expected[expected.method == method].groupby("slice")
    assert len(slices) == 12
    for name, peer in slices:
        table = life_table(peer.mx, peer.age, name.split("_")[1], convention)
        ours = {
            "qx": table.qx,
            "lx": table.lx / RADIX,
            "dx": table.dx / RADIX,
            "Lx": table.person_years / RADIX,
            "Tx": table.person_years_above / RADIX,
            "ex": table.ex,
        }
        for column, values in ours.items():
            np.testing.assert_allclose(values, peer[column], rtol=0, atol=1e-9)
        tolerance = 1e-9 if method == "demography" else 1e-4
        has_deaths = peer.mx > 0
        np.testing.assert_allclose(table.ax[has_deaths], peer.ax[has_deaths], atol=tolerance)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    intervals=st.lists(
        st.tuples(st.sampled_from([1, 4, 5, 10, 50]), st.just(0.0) | st.floats(1e-9, 30)),
        max_size=12,
    ),
    first_age=st.sampled_from([0, 51]),
    convention=st.sampled_from([HMD, DEMOGRAPHY, CONSTANT_HAZARD]),
    last_width=st.sampled_from([np.nan, 5.0]),
)
def test_any_rates_give_a_sound_table(intervals, first_age, convention, last_width):
    width = [n for n, _ in intervals]
    age = first_age + np.cumsum([0, *width])
    mx = np.array([*(m for _, m in intervals), 0.3])
    table = life_table(mx, age, "male", convention, last_width=last_width)
    assert np.all((table.qx >= 0) & (table.qx <= 1))
    assert np.all(np.diff(table.lx) <= 0)
    assert np.all((table.ax[:-1] > 0) & (table.ax[:-1] < width))
    np.testing.assert_allclose(table.dx, mx * table.person_years)
    assert table.ex[0] == pytest.approx(table.person_years.sum() / RADIX)
    many = np.tile(mx, (4001, 1))  # enough for the quick way
    lean = life_expectancy(many, age, "male", convention, at=age, last_width=last_width)
    np.testing.assert_allclose(lean[0], table.ex)


def test_a_rate_too_high_for_its_ax_switches_to_a_constant_hazard():
    table = life_table([0.1, 0.6, 0.7], [75, 80, 85], convention=DEMOGRAPHY)
    assert table.qx[1] == pytest.approx(1 - np.exp(-3))
    assert table.is_corrected.tolist() == [False, True, False]


def test_rounding_never_takes_q_past_one():
    mx = np.column_stack([np.linspace(5, 200, 500), np.ones(500)])
    assert np.all(life_table(mx, [100, 105]).lx > 0)


def test_graduated_groups_follow_a_gompertz_curve_of_their_own_slope():
    edges = np.arange(40, 110.001, 0.01)
    survivors = np.exp(-3e-4 * np.exp(0.096 * edges))
    years = ((survivors[1:] + survivors[:-1]) / 200).reshape(14, -1).sum(axis=1)
    mx = -np.diff(survivors[::500]) / years
    table = life_table(mx, np.arange(40, 110, 5))
    assert table.ex[0] == pytest.approx(years.sum() / survivors[0], abs=0.005)


def test_the_infant_rule_applies_only_to_age_zero_and_yields_to_a_given_ax():
    mx = [0.1, 0.01, 0.2]
    by_sex = life_table([mx] * 3, [0, 1, 2], ["female", "male", "total"]).ax[:, 0]
    np.testing.assert_allclose(by_sex, [0.31411, 0.29915, 0.30663])
    assert life_table(mx, [1, 2, 3], "male").ax[0] == 0.5
    assert 0.5 < life_table(mx, [0, 5, 10], "male").ax[0] < 1.5
    assert life_table(mx, [0, 1, 2], ax=[0.2, np.nan, np.nan]).ax[:2].tolist() == [0.2, 0.5]


@pytest.mark.parametrize("age", [ABRIDGED, np.arange(101)])
def test_many_schedules_in_single_precision(age):
    noise = np.random.default_rng(1).lognormal(0, 0.2, (2, 5000, len(age)))
    mx = (3e-4 + 3e-5 * np.exp(0.1 * age)) * noise
    sex = np.array([["female"], ["male"]])
    lean = life_expectancy(mx.astype(np.float32), age, sex, at=[0, 65])
    assert lean.dtype == np.float32
    np.testing.assert_allclose(lean, life_table(mx, age, sex).ex[..., np.isin(age, [0, 65])], 1e-5)
