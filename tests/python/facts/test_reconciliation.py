"""Every number of a file has an outcome. Each case is a file."""

import pytest

from facts import replay
from facts.cases import DEATHS, PEOPLE, Warehouse, both, cells, coded, scaled

FIVES = {f"{age}-{age + 4}": 1000 for age in range(60, 85, 5)} | {"85+": 10_000}
LEDGER = [
    {"file_id": 8, "measure": "deaths", "reason": "held", "amount": 207},
    {"file_id": 8, "measure": "deaths", "reason": "total", "amount": 100},
]


@pytest.fixture(scope="module")
def built():
    return Warehouse.of(
        [
            *both("A", source="hmd"),
            *cells("A", PEOPLE, "exposure", source="hmd", year=1999),
            *both("A", scaled(DEATHS, 2), source="who", file_id=2),
            *cells("A", {0: 4}, source="hmd", file_id=3),
            *coded("B", "icd10", {None: 100, "I21": 30, "C34": 70}, file_id=4),
            *coded("C", "icd10", {"I00-I99": 60, "I20-I25": 25, "C00-C97": 40}, file_id=5),
            *both("D", {0: None, "1-4": 3, "5+": 6, None: 3}, {"0-4": 10, "5+": 20}, file_id=6),
            *cells("E", DEATHS, file_id=7),
            *cells("E", PEOPLE, "january_1", file_id=7),
            *cells("E", PEOPLE, "january_1", file_id=7, year=2001),
            *cells("F", DEATHS, file_id=8),
            *both("G", FIVES, FIVES, source="hmd", file_id=9),
            *cells("G", FIVES | {"80-84": 2000, "85+": 9000}, source="who", file_id=9),
            *both("H", FIVES, FIVES, source="hmd", file_id=9),
            *cells("H", scaled(FIVES, 1.02), source="who", file_id=9),
            *both("I", source="zeta", file_id=10),
            *both("I", source="alpha", file_id=10),
            *both("I", source="zeta", file_id=10, year=2001),
            *both("I", source="who", file_id=10, year=2001),
        ],
        tables={"ledger": LEDGER},
    )


@pytest.mark.parametrize(
    ("file", "measure", "expected"),
    [
        (1, "deaths", {"in_facts": 100}),
        (1, "exposure", {"in_facts": 8100, "not_needed": 8100}),
        (2, "deaths", {"better_source": 200}),
        (2, "exposure", {"better_source": 8100}),
        (3, "deaths", {"repeat": 4}),
        (4, "deaths", {"in_facts": 100, "by_cause": 100}),
        (5, "deaths", {"in_facts": 100, "overlapping_codes": 25}),
        (6, "deaths", {"in_facts": 8, "beside_missing": 4}),
        (7, "january_1", {"averaged": 16200}),
        (8, "deaths", {"in_facts": 100, "total": 100, "unexplained": 7}),
    ],
)
def test_a_files_numbers_are_divided_among_their_outcomes(built, file, measure, expected):
    query = (
        "select outcome, amount, in_file from source_reconciliation where (file, measure) = (?, ?)"
    )
    rows = built.rows(query, f"{file}.csv", measure)
    assert {outcome: amount for outcome, amount, _ in rows} == expected
    assert {in_file for *_, in_file in rows} == {sum(expected.values())}


def test_only_an_unexplained_difference_is_a_warning(built):
    query = "select file, severity from int_input_quality where check_name like 'unexplained%'"
    assert built.rows(query) == [("8.csv", "warning")]


def test_two_sources_with_equal_totals_are_compared_by_age(built):
    assert "from age 85: 10,000 against 9,000" in built.findings("sources_disagree", "G")
    assert not built.findings("sources_disagree", "H")


def test_unknown_sources_rank_last_and_by_name(built):
    assert built.facts("I", "distinct year, source") == [(2000, "alpha"), (2001, "who")]


@pytest.mark.parametrize(
    "loss",
    [
        "delete from int_disjoint_deaths where population = 'C' and code = 'C00-C97'",
        "update int_spread_deaths set deaths = 0",
        "update int_listed_deaths set deaths = deaths + 1 where population = 'D' and age = 5",
    ],
)
def test_a_death_lost_on_the_way_is_found(built, loss):
    """In a list with no total, and in a year with a missing count."""
    built.connection.begin()
    try:
        built.connection.execute(loss)
        for model in ("int_aligned_counts", "fct_mortality", "int_death_balances"):
            replay.rebuild(built.connection, model)
        replay.rebuild(built.connection, "deaths_are_conserved")
        assert len(built.rows("from deaths_are_conserved")) == 1
    finally:
        built.connection.rollback()


def test_protection_leaves_no_sum_to_subtract_from():
    connection = replay.from_counts(both("A"), ["source_reconciliation"], min_cell_deaths=5)
    assert connection.sql("from source_reconciliation").fetchall() == []
