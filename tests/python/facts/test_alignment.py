"""Deaths meet their exposures, and sources meet each other. Each case is a population."""

import pytest

from facts import replay
from facts.cases import DEATHS, PEOPLE, PLAIN, Warehouse, both, cells, coded, scaled
from mortalis import settings
from mortalis.errors import MortalisError

FIVES = {f"{age}-{age + 4}": 1 for age in range(0, 80, 5)}


@pytest.fixture(scope="module")
def built():
    rates = {age: DEATHS[age] / PEOPLE[age] for age in DEATHS}
    return Warehouse.of(
        [
            *both(
                "grids",
                {0: 1, "1-4": 2, "5-14": 3, "15+": 4},
                {"0-4": 10, "5-9": 20, "10-14": 30, "15-64": 40, "65+": 50},
            ),
            *both("years", FIVES | {"80+": 3}, FIVES | {"80+": 3}, year=2000),
            *both(
                "years", FIVES | {"80-84": 2, "85+": 5}, FIVES | {"80-84": 2, "85+": 5}, year=2001
            ),
            *both("years", {"0-64": 1, "65+": 1}, {"0-64": 1, "65+": 1}, year=1950),
            *both("closed", {0: 4, "1-49": 6}),
            *cells("rates", rates, "death_rate"),
            *cells("rates", PEOPLE, "exposure"),
            *cells("quotients", {0: 4, 1: 0, 2: 9, 3: 0}),
            *cells("quotients", {0: 0.04, 1: 0, 2: 0.0225, 3: None}, "death_rate"),
            *cells("stocks", DEATHS),
            *cells("stocks", scaled(PEOPLE, 0.5), "january_1"),
            *cells(
                "stocks",
                {"0-0": 150, "1-9": 500, "10-49": 7000, "50+": 4500},
                "january_1",
                year=2001,
            ),
            *cells("stocks", DEATHS, year=2001),
            *cells("pooled sexes", DEATHS, sex="total"),
            *cells("pooled sexes", scaled(PEOPLE, 0.5), "mid_year", sex="female", source="who"),
            *cells("pooled sexes", scaled(PEOPLE, 0.5), "mid_year", sex="male", source="who"),
            *both("twice"),
            *both("twice", file_id=2),
            *cells("twice", {"0-49": 10, "50+": 90}, file_id=3),
            *both("rivals", source="hmd"),
            *both("rivals", scaled(DEATHS, 2), source="who"),
            *both("rivals", scaled(DEATHS, 2), source="who", year=2001),
            *both("sexes", sex="total", source="hmd"),
            *both("sexes", sex="female"),
            *both("sexes", sex="male"),
            *both("one sex", sex="total"),
            *both("one sex", sex="male", source="hmd"),
            *both("groups"),
            *both("groups", subgroup="a"),
            *both("groups", subgroup="b"),
            *both("groups", subgroup="a", year=2001),
            *both("roll", sex="female"),
            *both("roll", {"0-49": 1, "50+": 2}, {"0-49": 10, "50+": 20}, sex="male"),
            *both("roll", sex="female", year=2001),
            *both("gap", DEATHS | {"1-49": None}),
            *both("gap", dict.fromkeys(DEATHS), year=2001),
            *both("unknown", DEATHS | {None: 10}, sex="male"),
            *both("unknown", scaled(DEATHS, 3), sex="female"),
            *cells("unknown", {0: 8}, sex="unknown"),
            *both("ageless", {None: 50}),
            *cells("bare", DEATHS),
            *coded("one cause", "icd10", {"C34": 5, "C50": 7}),
            *cells("one cause", PEOPLE, "exposure"),
            *both("oldest", {99: 1, "100+": 0.5}, {99: 2, "100+": 0}),
        ]
    )


def test_deaths_and_exposures_meet_on_their_common_grid(built):
    assert built.facts("grids") == [(0, 5, 3, 10), (5, 10, 3, 50), (15, None, 4, 90)]
    assert built.findings("ages_pooled", "grids")


def test_years_meet_on_one_grid_but_a_coarse_year_stays_apart(built):
    tops = [row for row in built.facts("years", "year, age, age_width, deaths") if row[2] is None]
    assert tops == [(1950, 65, None, 1), (2000, 80, None, 3), (2001, 80, None, 7)]


def test_ages_beyond_the_deaths_are_not_taken_for_zero_deaths(built):
    assert built.facts("closed") == PLAIN[:2]


@pytest.mark.parametrize("population", ["rates", "pooled sexes", "twice"])
def test_other_forms_give_the_plain_table(built, population):
    assert built.facts(population, "age, age_width, round(deaths, 9), exposure") == PLAIN


def test_deaths_over_rates_give_exposure_and_a_zero_rate_borrows_it(built):
    assert built.facts("quotients", "age, round(exposure, 9)") == [
        (0, 100),
        (1, 200),
        (2, 400),
        (3, 0),
    ]
    assert "2 cells" in built.findings("exposure_filled", "quotients")


def test_stocks_are_averaged_and_one_alone_is_no_exposure(built):
    exposures = [row[2] for row in built.facts("stocks", "year, age, exposure")]
    assert exposures == [100, 5000, 3000, None, None, None]
    assert "2001" in built.findings("no_exposure", "stocks")


def test_precedence_picks_one_source_for_each_year(built):
    assert built.facts("rivals", "distinct year, source") == [(2000, "hmd"), (2001, "who")]
    assert "from hmd, not from who" in built.findings("source_precedence", "rivals")


def test_facts_are_disjoint_in_sex_and_subgroup(built):
    assert built.facts("sexes", "distinct sex") == [("female",), ("male",)]
    assert built.facts("one sex", "distinct sex") == [("total",)]
    assert built.facts("groups", "distinct subgroup") == [("a",), ("b",)]


def test_a_roll_up_needs_all_its_members_and_takes_their_common_grid(built):
    series = built.facts("roll", "sex, year, age, deaths, exposure", "int_series")
    assert [row[1:] for row in series if row[0] == "total"] == [
        (2000, 0, 11, 5110),
        (2000, 50, 92, 3020),
    ]
    years = built.facts("groups", "distinct subgroup, year", "int_series")
    assert years == [("a", 2000), ("a", 2001), ("all", 2000), ("b", 2000)]


def test_missing_is_not_zero(built):
    assert built.facts("gap") == [PLAIN[0], PLAIN[2]]
    assert built.facts("gap", table="int_series") == [PLAIN[0], (1, 49, 0, 0), PLAIN[2]]
    assert "4 cells of 2000-2001" in built.findings("missing_deaths", "gap")


def test_unknown_ages_and_sexes_are_spread_in_proportion(built):
    deaths = [row[2] for row in built.facts("unknown", "sex, age, deaths")]
    assert deaths == pytest.approx([12 + 6, 18, 270, 4.4 + 2, 6.6, 99])
    assert "10 deaths" in built.findings("unknown_age", "unknown")
    assert "8 deaths" in built.findings("unknown_sex", "unknown")


def test_deaths_without_ages_or_exposure_stay_in_the_facts_only(built):
    assert built.facts("ageless") == [(0, None, 50, 8100)]
    assert built.facts("bare", "sum(deaths), sum(exposure)") == [(100, None)]
    assert (
        built.facts("ageless", table="int_series") == built.facts("bare", table="int_series") == []
    )
    assert built.findings("no_ages", "ageless") and built.findings("no_exposure", "bare")


def test_one_cause_never_passes_for_all_causes(built):
    assert built.facts("one cause") == []
    assert built.findings("one_cause_only", "one cause")


def test_the_oldest_may_die_with_no_exposure(built):
    assert built.facts("oldest", "age, death_rate") == [(99, 0.5), (100, None)]
    assert built.findings("zero_exposure", "oldest")


def test_settings_choose_the_source_the_open_age_and_yearly_grids():
    singles = dict.fromkeys(range(90), 1) | {"90+": 1}
    counts = [
        *both("A", source="hmd"),
        *both("A", singles, singles, source="who"),
        *both("A", FIVES | {"80+": 3}, FIVES | {"80+": 3}, source="who", year=2001),
    ]
    settings = {"source_precedence": ["who"], "open_age": 77, "age_grid": "yearly"}
    connection = replay.from_counts(counts, ["fct_mortality"], **settings)
    tops = connection.sql("select year, age, deaths from fct_mortality where age_width is null")
    assert tops.fetchall() == [(2000, 77, 14), (2001, 75, 4)]


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        (
            both("A") + cells("A", {0: 5}, file_id=2),
            "1.csv, line 2 and 2.csv, line 8 disagree.* 4 .* 5 ",
        ),
        (
            both("A") + cells("A", {"0-49": 12}, file_id=2),
            "disagree.* 12 in one and 10 in the other",
        ),
        (
            both("A", people=PEOPLE | {0: 0}),
            "1.csv, line 5: the exposure is zero for A, female, 2000, age 0",
        ),
        (both("A", people=PEOPLE | {0: None}), "1.csv, line 5: the exposure is missing"),
        (
            both("A") + both("B") + both("C") + cells("A", {0: 5}) + cells("B", {0: 5}),
            "disagree.* There are 2 such cases",
        ),
        (coded("A", "icd10", {"C34": 0.1}, measure="death_rate"), "none for all causes"),
        (cells("A", PEOPLE, "exposure"), "there are no deaths"),
    ],
)
def test_bad_input_is_refused(counts, message):
    with pytest.raises(MortalisError, match=message):
        replay.from_counts(counts, ["fct_mortality"])


def test_a_misspelt_source_is_refused_before_any_file_is_read():
    with pytest.raises(MortalisError, match=r"source_precedence names 'hdm'.* Did you mean 'hmd'"):
        settings.resolve({"source_precedence": ["hdm"]})
