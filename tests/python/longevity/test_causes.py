"""Multiple decrement and deleted causes, against constant hazards and known populations."""

import numpy as np
import pandas as pd
import pytest


def by_cause(counts, **shares):
    return pd.concat(
        counts.assign(cause=cause, deaths=counts.deaths * share) for cause, share in shares.items()
    )


def test_deleting_a_constant_hazard_leaves_the_others(query):
    counts = pd.DataFrame({"age": range(20, 86), "deaths": 400.0, "exposure": 10_000.0})
    counts["age_width"] = pd.array([1] * 65 + [None], "Int64")
    found = query(
        "from cause_deleted(t, old_age_smoothing := 'none') order by cause",
        t=by_cause(counts, a=0.25, b=0.75, never=0),
    )
    np.testing.assert_allclose(found.life_expectancy, [1 / 0.03, 1 / 0.01, 1 / 0.04], rtol=2e-4)
    np.testing.assert_allclose(found.years_gained, found.life_expectancy - 25, atol=1e-9)
    np.testing.assert_allclose(found.death_probability, [0.25, 0.75, 0])


def test_deleting_a_cause_equals_a_table_of_the_other_deaths(query, stationary):
    counts = stationary(range(101))
    share = 0.5 * np.exp(-(((counts.age - 60) / 25) ** 2))
    deleted = query(
        "from cause_deleted(t, old_age_smoothing := 'none') where cause = 'a'",
        t=by_cause(counts, a=share, b=1 - share),
    )
    rest = query("from longevity('from t where cause = ''b''', old_age_smoothing := 'none')")
    assert deleted.life_expectancy[0] == pytest.approx(rest.life_expectancy[0], abs=0.002)


def test_decrements_share_out_the_deaths_of_a_finer_table(query, stationary):
    rows = pd.concat(
        [
            stationary().assign(cause="all"),
            by_cause(stationary([0, 50]), a=[0.2, 0.6], b=[0.8, 0.4]),
        ]
    )
    found = query("from multiple_decrement(t) where cause = 'a' order by age", t=rows)
    table = query("from life_table('from t where cause = ''all''') order by age")
    np.testing.assert_allclose(found.dx, table.dx * np.where(table.age < 50, 0.2, 0.6))
    np.testing.assert_allclose(found.lx[50:], table.lx[50:] * 0.6)


@pytest.mark.parametrize(("starts", "end", "age"), [([25, 50], None, 0), ([0, 50], 75, 75)])
def test_shares_are_not_stretched_over_ages_that_have_no_causes(
    query, stationary, starts, end, age
):
    causes = by_cause(stationary(starts, end=end), a=0.5, b=0.5)
    found = query("from cause_deleted(t)", t=pd.concat([stationary().assign(cause="all"), causes]))
    assert found.reason.tolist() == [f"No causes are given for age {age}."]


def test_an_extended_table_takes_the_shares_of_the_last_age(query, stationary):
    counts = stationary(range(51, 96), end=96)
    table = query("select age, age_width, mx as death_rate from life_table(t)", t=counts)
    rows = pd.concat([table.assign(cause="all"), by_cause(counts, a=0.2, b=0.8)])
    found = query("from multiple_decrement(t) where age = 96 order by cause", t=rows)
    np.testing.assert_allclose(found.death_share, [0.2, 0.8])


def test_what_the_causes_leave_of_all_deaths_is_unlisted(query, stationary):
    found = query("from cause_deleted(t)", t=by_cause(stationary(), all=1, a=0.3))
    assert dict(zip(found.cause, found.death_probability, strict=True)) == pytest.approx(
        {"a": 0.3, "unlisted": 0.7}
    )


@pytest.mark.parametrize(("share", "status"), [(0.2, "ok"), (0.75, "inflated"), (1, "unbounded")])
def test_a_cause_that_fills_the_open_interval_is_flagged(query, stationary, share, status):
    shares = np.array([0.1] * 17 + [share])
    rows = by_cause(stationary(range(0, 90, 5)), a=shares, b=1 - shares)
    row = query("from cause_deleted(t) where cause = 'a'", t=rows).iloc[0]
    assert row.status == status
    assert np.isnan(row.years_gained) == (status == "unbounded")


def test_gains_in_a_tiny_population_are_flagged(query, stationary):
    rows = by_cause(stationary(range(0, 90, 5), births=20), a=0.1, b=0.9)
    assert query("from cause_deleted(t) where cause = 'a'", t=rows).status[0] == "unreliable"


def test_a_lone_death_at_the_top_does_not_decide_the_gain(query, stationary):
    counts = stationary(births=5000)
    share = np.where(counts.age < 108, 0.3, 1)
    found = query(
        "from cause_deleted(t) where cause = 'a'", t=by_cause(counts, a=share, b=1 - share)
    )
    even = query("from cause_deleted(t) where cause = 'a'", t=by_cause(counts, a=0.3, b=0.7))
    assert found.status[0] == "ok"
    assert found.years_gained[0] == pytest.approx(even.years_gained[0], abs=0.05)


@pytest.mark.parametrize("open_age", [75, 85])
def test_gains_on_a_low_open_group_are_those_of_single_ages(query, stationary, open_age):
    single = stationary()
    cancer = 0.4 * np.exp(-(((single.age - 65) / 25) ** 2))
    heart = 0.5 * np.minimum(single.age / 95, 1) ** 2
    single = by_cause(single, cancer=cancer, heart=heart, rest=1 - cancer - heart)
    start = np.minimum(single.age // 5 * 5, open_age)
    wide = single.assign(age=start).groupby(["cause", "age"], as_index=False).sum()
    wide["age_width"] = pd.array(np.where(wide.age < open_age, 5, None), "Int64")
    truth, found = (query("from cause_deleted(t) order by cause", t=t) for t in (single, wide))
    np.testing.assert_allclose(found.years_gained, truth.years_gained, rtol=0.05)
