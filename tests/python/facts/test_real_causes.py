"""Publishers' files against their check figures and an independent mapping."""

import pytest

from facts import replay
from facts.cases import CHECKS, Warehouse

SCHEMES = ["eight", "six", "four", "chapter", "subchapter", "high", "superhigh", "detailed"]


def built(reference, *paths, **given):
    files = (reference / "data" / path for path in paths)
    return Warehouse(replay.from_files(*files, models=(*replay.FACTS, *CHECKS), **given))


@pytest.fixture(scope="module")
def nordic(reference):
    return built(reference, "who/nordic_1960_2015", cause_schemes=SCHEMES)


def test_every_scheme_runs_unbroken_from_icd7_to_icd10(nordic):
    spans = nordic.rows("""
        select count(distinct (population, year)), min(icd_revision), max(icd_revision),
            round(sum(deaths) filter (population = 'SWE' and year = 1960), 6), round(sum(deaths), 4)
        from fct_cause_mortality group by cause_scheme
    """)
    [(total,)] = nordic.rows("select sum(value) from raw.counts where cause is null")
    assert spans == [(55 + 55 + 56, 7, 10, 75_093, total)] * len(SCHEMES)
    assert "mort_pop.zip" in nordic.findings("no_exposure", "SWE")
    assert not nordic.findings("causes_short_of_total") + nordic.findings("unmapped_codes")


def test_six_equals_the_reference_but_for_denmarks_unknown_ages(nordic, reference):
    differences = nordic.rows(
        """
        select population, count(*) - count(deaths_unadjusted),
            sum(abs(deaths_unadjusted - expected.deaths)) filter (year not between 1989 and 1993),
            sum(abs(deaths_unadjusted - expected.deaths)) <= 10
        from read_csv(?) as expected
        left join (from fct_cause_mortality where cause_scheme = 'six')
            using (population, sex, cause, year, age)
        group by all order by all
        """,
        str(reference / "reference/multinomial/denmark_sweden_six_causes.csv"),
    )
    assert differences == [("DNK", 0, 0, True), ("SWE", 0, 0, True)]
    assert "10 deaths" in nordic.findings("unknown_age", "DNK")


def test_portugals_chapters_are_found_and_its_missing_covid_row_shows(reference):
    portugal = built(reference, "ine_portugal")
    assert len(portugal.causes("ine_portugal", "source")) == 17 + 1
    assert portugal.facts("ine_portugal", "sum(deaths) filter (year = 2019)") == [(111_813,)]
    assert "2020-2024, by 31,667 deaths and most in 2021 (10.4%)" in portugal.findings(
        "causes_short_of_total"
    )


def test_ineds_defects_show(reference):
    france = built(reference, "ined", cause_schemes=["six"])
    assert "1925-1999" in france.findings("causes_short_of_total")
    assert "over sexes" in france.findings("total_mismatch")


def test_the_deciles_need_no_config(deciles):
    groups = "select count(distinct subgroup), min(year) from longevity where life_expectancy > 70"
    assert deciles.sql(groups).fetchall() == [(11, 2001)]
    [(note,)] = deciles.sql(
        "select message from data_quality where check_name = 'no_exposure'"
    ).fetchall()
    assert "1981-2000" in note
