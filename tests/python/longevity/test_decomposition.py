"""Arriaga's decomposition, against R and against its own identities."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mortalis.methods.life_tables.decomposition import by_cause
from mortalis.methods.life_tables.life_table import DEMOGRAPHY, life_table, widths

AS_IN_R = "infant_rule := 'coale_demeny', within_interval := 'demography'"
AGE = np.array([0, 1, 5, 15, 40, 65, 85])


def sides(table):
    return table.melt(table.columns.drop(["mx1", "mx2"]), var_name="side", value_name="death_rate")


def decompose(first, second, sexes=("male", "male")):
    one, two = (
        life_table(m.sum(axis=0), AGE, s, DEMOGRAPHY)
        for m, s in zip((first, second), sexes, strict=True)
    )
    parts = by_cause(one, two, widths(AGE), first / one.mx, second / two.mx)
    return parts, two.ex[0] - one.ex[0]


def test_reproduces_arriaga_on_demography_tables(query, reference):
    folder = reference / "reference/peers/08_decomposition"
    pairs = pd.read_csv(folder / "pairs.csv").rename(columns={"rule_sex": "sex"})
    expected = pd.read_csv(folder / "expected.csv").merge(pairs[["pair", "sex"]])
    ours = query(f"from arriaga(t, keys := ['pair'], {AS_IN_R})", t=sides(expected))
    both = expected.merge(ours, how="left")
    np.testing.assert_allclose(both.contribution, both.arriaga, rtol=0, atol=1e-9)


def test_causes_share_each_age_by_their_rate_differences(query, reference):
    folder = reference / "reference/peers/08_decomposition"
    rates = pd.read_csv(folder / "input_by_cause.csv").assign(sex="male")
    both = rates.merge(query(f"from arriaga(t, {AS_IN_R})", t=sides(rates)), how="left")
    both["difference"] = both.mx2 - both.mx1
    by_age = both.groupby("age")[["contribution", "difference"]].transform("sum")
    expected = by_age.contribution * both.difference / by_age.difference
    np.testing.assert_allclose(both.contribution, expected, rtol=0, atol=1e-9)

    horiuchi = pd.read_csv(folder / "expected_by_cause.csv").groupby("cause").horiuchi_20.sum()
    np.testing.assert_allclose(both.groupby("cause").contribution.sum(), horiuchi, atol=0.06)


@pytest.mark.parametrize("sexes", [("male", "male"), ("male", "female")])
@pytest.mark.parametrize("nudge", [0, 1e-15, 1e-9])
def test_causes_that_offset_each_other_take_the_limit(sexes, nudge):
    first = np.outer([0.5, 0.5], [0.01, 0.001, 0.0005, 0.001, 0.006, 0.04, 0.2])
    shift = np.outer([1, -1], first[0]) / 5
    parts, _ = decompose(first, (first + shift) * (1 + nudge), sexes)
    nearby, _ = decompose(first, (first + shift) * 1.001)
    np.testing.assert_allclose(parts, nearby, rtol=0.02)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(arrays(float, (2, 3, len(AGE)), elements=st.floats(1e-6, 0.2)))
def test_parts_sum_to_the_gap(rates):
    parts, gap = decompose(*rates, sexes=("male", "female"))
    assert parts.sum() == pytest.approx(gap, rel=1e-9, abs=1e-7)


def test_different_grids_meet_on_the_ages_they_share(query, stationary):
    fine, coarse = stationary(), stationary(range(50, 90, 5))
    coarse = coarse.assign(deaths=coarse.deaths * 0.4)
    rows = pd.concat(
        [
            fine.assign(side=1990, cause="a"),
            coarse.assign(side=2020, cause="a"),
            coarse.assign(side=2020, cause="new"),
        ]
    )
    found = query("from arriaga(t)", t=rows)
    earlier = query("from life_table(fine) where age = 50", fine=fine).ex[0]
    later = query("from longevity(t)", t=coarse.assign(deaths=coarse.deaths * 2)).life_expectancy[0]
    assert found.age.unique().tolist() == list(range(50, 90, 5))
    assert found.contribution.sum() == pytest.approx(later - earlier)
    assert (np.sign(found.contribution) == found.cause.map({"a": 1, "new": -1})).all()


def test_pairs_that_cannot_be_compared_get_a_status(query, stationary):
    whole = stationary().assign(side="a")
    pairs = {
        "bad_sides": [whole],
        "incomparable": [whole, stationary(range(75), end=75).assign(side="b")],
        "no_deaths": [whole, whole.assign(side="b", deaths=0)],
        "incomplete": [whole, whole.assign(side="b", deaths=whole.deaths.mask(whole.age == 30))],
        "bad_ages": [whole, whole.assign(side="b"), whole],
        "ok": [whole, whole.assign(side="b")],
    }
    rows = pd.concat(pd.concat(parts).assign(comparison=name) for name, parts in pairs.items())
    found = query("select distinct comparison, status from arriaga(t)", t=rows)
    assert sorted(found.comparison) == sorted(pairs)
    assert found.status.tolist() == found.comparison.tolist()
