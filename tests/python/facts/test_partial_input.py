"""Input that lacks something still gives what it can. Each case is a population."""

import numpy as np
import pytest

from facts.cases import DEATHS, PEOPLE, PLAIN, Warehouse, both, cells, coded, scaled

RATES = {0: 0.004, "1-49": 0.001, "50-79": 0.02, "80+": 0.125}
HALVES = {0: 50, "1-49": 2500, "50+": 1500}


def rates(population, values=RATES, **columns):
    return cells(population, values, "death_rate", **columns)


def old_causes(population, share):
    """Two causes, each with this share of the deaths that a real population would have."""
    people = {"75-84": 9000, "85+": 3000}
    deaths = scaled({"75-84": 450, "85+": 450}, share)
    return [
        *cells(population, people, "exposure"),
        *cells(population, deaths, cause_list="label", cause="falls"),
        *cells(population, deaths, cause_list="label", cause="stroke"),
    ]


@pytest.fixture(scope="module")
def built():
    return Warehouse.of(
        [
            *rates("rates", sex="female"),
            *rates("rates", scaled(RATES, 2), sex="male"),
            *rates("rates", scaled(RATES, 1.5), sex="total"),
            *rates("rates", scaled(RATES, 0.25), cause_list="label", cause="a"),
            *rates("rates", scaled(RATES, 0.75), cause_list="label", cause="b"),
            *rates("two sexes", sex="female"),
            *rates("two sexes", sex="male"),
            *rates("coarse people"),
            *cells("coarse people", PEOPLE, "mid_year"),
            *rates("counted too", source="hmd", sex="female"),
            *rates("counted too", source="hmd", sex="male"),
            *both("counted too", source="who", sex="total"),
            *rates("extinct", {99: 0.5, 100: 0.6, "101+": None}),
            *cells("lone", {0: None, "1-49": 5, "50+": 6}, cause_list="label", cause="falls"),
            *cells("lone", PEOPLE, "mid_year"),
            *both("later lone", year=1999),
            *coded("later lone", "icd10", {"C34": 9}, year=1999, source="who"),
            *coded("later lone", "icd10", {"C34": 6}, source="who"),
            *both("filled", {0: 4, 1: 6, "2+": 9}, {0: 100, 1: None, "2+": None}, source="wonder"),
            *cells("filled", {0: 111, "1+": 300}, "mid_year", file_id=2),
            *both("same source", {0: 4, 1: 6, "2+": 9}, {0: 100, 1: None, "2+": None}),
            *cells("same source", {"1+": 300}, "exposure", file_id=2),
            *both("regions", subgroup="sound"),
            *both("regions", people=PEOPLE | {0: 0}, subgroup="rounded"),
            *both("conflict"),
            *cells("conflict", {0: 5}, file_id=2),
            *cells("period", scaled(DEATHS, 3), period_years=3),
            *cells("period", scaled(HALVES, 1), "mid_year", year=1999),
            *cells("period", scaled(HALVES, 2), "mid_year", year=2000),
            *cells("period", scaled(HALVES, 6), "mid_year", year=2001),
            *cells("period", scaled(HALVES, 99), "mid_year", year=2002),
            *cells("period mean", scaled(DEATHS, 3), period_years=3),
            *cells("period mean", PEOPLE, "mid_year", period_years=3),
            *cells("no sexes", DEATHS, sex="female"),
            *cells("no sexes", DEATHS, sex="male", file_id=2),
            *cells("no sexes", PEOPLE, "mid_year", sex="total", file_id=3),
            *both("period sums", period_years=3),
            *old_causes("chosen causes", 0.05),
            *old_causes("listed causes", 0.5),
            # Only the women's causes have the ages of their total.
            *coded("sexless", "icd10", {None: 60, "I21": 40, "C34": 20}),
            *coded("sexless", "icd10", {None: 8, "I21": 8}, sex="unknown"),
            *cells("sexless", {"0-49": 5, "50+": 15}, sex="male"),
            *cells("sexless", {"0+": 20}, sex="male", cause_list="icd10", cause="I21"),
        ],
        models=["int_lone_causes"],
    )


def test_rates_alone_are_facts_with_no_counts(built):
    facts = built.facts("rates", "sex, age, round(death_rate, 12), deaths, exposure")
    assert [row[2] for row in facts if row[0] == "male"] == [0.008, 0.002, 0.04, 0.25]
    assert {row[0] for row in facts} == {"female", "male", "total"}
    assert {row[3:] for row in facts} == {(None, None)}
    assert built.facts("coarse people", "distinct deaths, exposure") == [(None, None)]
    assert "no sampling intervals" in built.findings("rates_only", "rates")


def test_the_analyses_get_rates_alone_as_a_stationary_population(built):
    rows = built.rows("""
        select deaths, exposure, has_counts from int_series
        where population = 'rates' and sex = 'female' order by age
    """)
    deaths, exposure, has_counts = np.array(rows).T
    alive = 1e6 * np.exp(-np.array([0, 0.004, 0.053, 0.653, np.inf]))
    assert deaths == pytest.approx(-np.diff(alive))
    assert deaths / exposure == pytest.approx(list(RATES.values()))
    assert not has_counts.any()


def test_rates_by_cause_need_no_counts_either(built):
    assert built.rows("""
        select cause, round(death_rate, 9), deaths, deaths_unadjusted from fct_cause_mortality
        where population = 'rates' and age = 80 order by all
    """) == [("a", 0.03125, None, None), ("b", 0.09375, None, None)]
    assert built.rows("""
        select sex, round(deaths / exposure, 9), has_counts from int_cause_series
        where population = 'rates' and age = 80 and cause = 'a'
    """) == [("female", 0.03125, False)]


def test_rates_alone_are_not_summed_and_never_displace_counts(built):
    assert built.facts("two sexes", "distinct sex", "int_series") == [("female",), ("male",)]
    assert built.facts("counted too") == PLAIN


def test_a_missing_rate_among_the_oldest_means_that_nobody_is_left(built):
    assert built.facts("extinct", "age, age_width, exposure > 0", "int_series") == [
        (99, 1, True),
        (100, 1, True),
        (101, None, False),
    ]


def test_one_cause_has_rates_but_is_never_all_causes(built):
    expected = [(1, "falls", 0.001), (50, "falls", 0.002)]  # and none where it is suppressed
    assert built.facts("lone", "age, cause, death_rate", "fct_cause_mortality") == expected
    assert built.facts("lone", "age, cause, deaths / exposure", "int_lone_causes") == expected
    assert built.facts("lone") == built.facts("lone", table="int_all_series") == []


def test_causes_with_too_few_deaths_to_be_all_keep_their_own_rates(built):
    assert built.facts("chosen causes") == []
    assert built.facts("chosen causes", "cause, deaths", "fct_cause_mortality") == [
        *[("falls", 22.5)] * 2,
        *[("stroke", 22.5)] * 2,
    ]
    assert built.facts("listed causes", "sum(deaths)") == [(900,)]


def test_deaths_of_unknown_sex_count_once_where_the_sexes_come_from_two_tabulations(built):
    assert built.facts(
        "sexless", "count(distinct tabulation)", "(from int_tabulations where is_chosen)"
    ) == [(2,)]
    assert built.facts("sexless", "round(sum(deaths), 6)") == [(88,)]


def test_a_year_with_one_cause_alone_has_no_other_causes(built):
    assert built.facts("later lone", "year, cause, deaths", "fct_cause_mortality") == [
        (1999, "C34", 9),
        (1999, "other", 81),
        (2000, "C34", 6),
    ]


@pytest.mark.parametrize("population", ["filled", "same source"])
def test_a_second_file_fills_only_the_ages_with_no_population(built, population):
    assert built.facts(population) == [(0, 1, 4, 100), (1, None, 15, 300)]
    assert not built.findings("no_exposure", population)


def test_the_sexes_are_added_to_meet_a_population_of_both(built):
    assert built.facts("no sexes", "age, sex, deaths, exposure")[0] == (0, "total", 8, 100)
    assert built.findings("sexes_pooled", "no sexes")


def test_a_bad_cell_in_one_region_is_a_warning(built):
    assert built.facts("regions", "subgroup, age, death_rate")[0] == ("rounded", 0, None)
    assert built.rows("""
        select deaths, exposure from int_series where population = 'regions' and subgroup = 'all'
        and age = 0
    """) == [(8, 100)]
    assert "zero for regions, female, rounded" in built.findings("deaths_without_exposure")
    assert built.facts("conflict") == PLAIN[1:]
    assert "4 in one and 5 in the other" in built.findings("conflicting_rows", "conflict")


@pytest.mark.parametrize(
    ("population", "deaths", "exposure"),
    [("period", 12, 50 + 100 + 300), ("period mean", 12, 300), ("period sums", 4, 100)],
)
def test_the_deaths_of_a_period_meet_the_exposure_of_all_its_years(
    built, population, deaths, exposure
):
    assert built.facts(population, "age, year, deaths, exposure")[0] == (0, 2000, deaths, exposure)
    assert "3 years" in built.findings("pooled_period", population)


def test_deaths_alone_build_their_facts():
    built = Warehouse.of(cells("A", DEATHS))
    assert built.facts("A", "sum(deaths), count(exposure)") == [(100, 0)]
    assert "100 deaths are in the facts with no rate" in built.findings("no_exposure", "A")
