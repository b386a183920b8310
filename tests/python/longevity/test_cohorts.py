"""Cohort life tables, against HMD's and against rates that belong to cohorts."""

import numpy as np
import pandas as pd
import pytest


def surface(years, ages):
    """Each cohort has one constant rate, which rises by 0.0001 with each year of birth."""
    rows = pd.DataFrame([(year, age) for year in years for age in ages], columns=["year", "age"])
    return rows.assign(death_rate=0.05 + 0.0001 * (rows.year - rows.age - 0.5 - 1900))


def test_is_close_to_hmd_cohort_tables(query, hmd):
    rates = hmd("SWE_2021-09-29", "fltper_1x1").rename(columns={"mx": "death_rate"})
    ours = query("from cohort_life_table(t) where not is_partial", t=rates.assign(sex="female"))
    theirs = hmd("SWE_2021-09-29", "fltcoh_1x1").query("1860 <= year <= 1910")
    both = theirs.merge(ours, how="left", left_on=["year", "age"], right_on=["birth_year", "age"])
    error = (both.ex_y - both.ex_x).abs()
    assert np.mean(error[both.age == 0].to_numpy()) < 0.2
    assert np.max(error[both.age == 65].to_numpy()) < 0.1


def test_follows_the_diagonal_and_labels_partial_tables(query):
    found = query("from cohort_life_table(t)", t=surface(range(1950, 2011), range(60, 111)))
    np.testing.assert_allclose(
        found.mx[found.age < found.followed_to_age],
        (0.05 + 0.0001 * (found.birth_year - 1900))[found.age < found.followed_to_age],
    )
    cohorts = found[found.age == 60].set_index("birth_year")
    assert cohorts.index[~cohorts.is_partial].tolist() == list(range(1890, 1911))
    assert cohorts.ex[1900] == pytest.approx(20, abs=0.01)
    assert cohorts.followed_to_age[1930] == 80
    assert cohorts.ex[1930] == pytest.approx(-np.expm1(-20 * 0.053) / 0.053, abs=0.005)
    assert found[found.birth_year == 1930].age.max() == 79


def test_a_missing_year_ends_the_cohorts_that_meet_it(query):
    rates = surface([*range(1950, 1960), *range(1961, 1970)], range(60, 90, 5))
    found = query("from cohort_life_table(t) where age = 60", t=rates).set_index("birth_year")
    assert found.followed_to_age[[1890, 1898, 1901]].tolist() == [69, 61, 68]
    assert not {1899, 1900} & set(found.index)


def test_those_already_old_in_the_first_year_are_followed_from_then(query):
    found = query(
        "from cohort_life_table(t) where birth_year = 1880 order by age",
        t=surface(range(1950, 2011), range(60, 111)),
    )
    assert (found.first_age[0], found.age[0], found.lx[0]) == (70, 70, 100_000)
    assert found.status[0] == "implausible"  # nobody aged 90 has 21 years to live
    assert found.ex[0] == pytest.approx(1 / 0.048, abs=0.01)


def test_a_low_open_group_gives_the_cohorts_of_single_ages(query, stationary):
    def cohort(starts):
        rates = stationary(starts).eval("death_rate = deaths / exposure")
        years = rates.merge(pd.Series(range(1950, 2001), name="year"), how="cross")
        return query("from cohort_life_table(t) where birth_year = 1890 order by age", t=years)

    np.testing.assert_allclose(
        cohort(range(60, 86)).ex[:36], cohort(range(60, 111)).ex[:36], atol=0.05
    )
