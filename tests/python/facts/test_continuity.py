"""Breaks between ICD revisions, comparability ratios, and ill-defined causes."""

import numpy as np
import pytest

from facts import replay
from facts.cases import Warehouse, cells, coded

YEARS = range(1990, 2000)
CODES = {9: ("486", "410", "250"), 10: ("J18", "I21", "E14")}
SIMULATED = 200


def across_a_change(population, respiratory, ischaemic, other):
    """ICD-9 to 1994, then ICD-10."""
    return [
        row
        for year, *deaths in zip(YEARS, respiratory, ischaemic, other, strict=True)
        for revision in [9 + (year >= 1995)]
        for row in coded(
            population,
            f"icd{revision}",
            dict(zip(CODES[revision], map(float, deaths), strict=True)),
            year=year,
        )
    ]


@pytest.fixture(scope="module")
def estimated():
    """Simulated series whose respiratory deaths fall by a fifth, into `other`, at the change."""
    random = np.random.default_rng(1)
    trend = 4000 * 1.02 ** np.arange(10)
    respiratory = trend * np.repeat([1, 0.8], 5)
    counts = across_a_change("exact", respiratory, [9000] * 10, 21000 - respiratory)
    counts += [row for row in across_a_change("short", *[[99] * 10] * 3) if row["year"] < 1996]
    counts += across_a_change("rare", [2] * 10, [99] * 10, [99] * 10)
    for number in range(SIMULATED):
        noisy = respiratory * random.lognormal(0, 0.04, 10)
        counts += across_a_change(f"run {number}", noisy, [9000] * 10, 21000 - noisy)
    return Warehouse.of(counts, comparability_ratios="estimated")


def test_a_break_is_measured_and_on_request_bridged(estimated):
    breaks = estimated.facts("exact", "cause, year, round(ratio, 6), is_break", "cause_breaks")
    assert ("respiratory", 1995, 0.8, True) in breaks
    assert ("ischaemic", 1995, 1, False) in breaks
    first = estimated.causes("exact", where="year = 1990")
    assert first == pytest.approx({"respiratory": 3200, "ischaemic": 9000, "other": 17800})
    assert (
        estimated.causes("exact", measure="deaths_unadjusted", where="year = 1990")["respiratory"]
        == 4000
    )


def test_the_interval_of_a_break_holds_the_truth_as_often_as_it_says(estimated):
    [(runs, held)] = estimated.rows("""
        select count(*), avg((0.8 between lower_95 and upper_95)::int) from cause_breaks
        where population like 'run%' and cause = 'respiratory'
    """)
    assert runs == SIMULATED
    assert held == pytest.approx(0.955, abs=0.035)


def test_a_break_that_cannot_be_measured_has_a_status(estimated):
    assert ("respiratory", "too_short", None) in estimated.facts(
        "short", "cause, status, ratio", "cause_breaks"
    )
    assert ("respiratory", "too_few_deaths", None) in estimated.facts(
        "rare", "cause, status, ratio", "cause_breaks"
    )


def test_published_ratios_keep_to_their_populations_years_and_ages():
    counts = [
        row
        for population in ("GBRTENW", "FRA", "SWE")
        for year in (1967, 1983, 1984)
        for code in CODES[9]
        for row in cells(
            population,
            {"0-49": 1000, "50+": 1000},
            cause_list="icd9",
            cause=code,
            year=year,
            sex="male",
        )
    ]
    built = Warehouse.of(counts + coded("FRA", "icd10", {"J18": 9, "I21": 9}, year=1999))
    changed = built.rows("""
        select population, year, age, round(deaths) from fct_cause_mortality
        where deaths != deaths_unadjusted and cause != 'other' order by all
    """)
    french = [("FRA", year, age, 860) for year in (1983, 1984) for age in (0, 50)]
    assert changed == [*french, ("GBRTENW", 1983, 50, 789)]
    assert "0.789, after ONS (2002)" in built.findings("comparability_ratio", "GBRTENW")


def test_ill_defined_deaths_are_redistributed_and_then_own_ratios_applied():
    ratios = [
        {"cause_scheme": "eight", "cause": "ischaemic", "last_year": 1999, "ratio": 0.5},
        {"cause_scheme": "eight", "cause": "ischemic", "last_year": 1999, "ratio": 0.5},
    ]
    deaths = {"I21": 60, "E14": 20, "R99": 15, "R54": 5}
    built = Warehouse.of(
        coded("A", "icd10", deaths)
        + coded("A", "icd10", deaths, year=1999)
        + coded("A", "icd10", {"R99": 7}, year=2001),
        tables={"comparability_ratios": ratios},
        comparability_ratios="ratios.csv",
        redistribute_ill_defined=True,
    )
    assert built.causes("A", where="year = 2000") == {"ischaemic": 75, "other": 25}
    assert built.causes("A", where="year = 1999") == {"ischaemic": 37.5, "other": 62.5}
    assert built.causes("A", where="year = 2001") == {"other": 7}
    shares = built.facts("A", "year, ill_defined_share", "ill_defined_shares")
    assert shares == [(1999, 0.2), (2000, 0.2), (2001, 1)]
    assert "ischemic (scheme eight) in ratios.csv matches no" in built.findings(
        "comparability_ratio"
    )


def test_a_high_ill_defined_share_is_a_doubt_unless_chance_explains_it():
    built = Warehouse.of(
        [
            row
            for population, ill_defined, other in (("A", 460, 540), ("B", 50, 950), ("C", 3, 7))
            for row in coded(population, "icd10", {"R99": ill_defined, "I21": other})
            + cells(population, {"50+": 9000}, "exposure")
        ]
    )
    doubts = built.rows("""
        select distinct population, cause_scheme, cause_doubt[:17] from int_all_series
        where cause_doubt is not null
    """)
    assert doubts == [("A", "eight", "46% of the deaths")]
    assert "up to 46%" in built.findings("ill_defined_causes", "A")


def test_a_disease_keeps_its_cause_in_every_revision():
    diseases = {
        "respiratory": ("487", "J10", "1E30"),  # influenza, which ICD-11 files as infectious
        "other_vascular": ("458", "I95", "BA20"),
        "cancer_breast": ("175", "C50", "2C61"),
    }
    counts = [
        row
        for category, codes in diseases.items()
        for revision, code in enumerate(codes, 9)
        for row in coded(category, f"icd{revision}", {code: 1})
    ]
    categories = replay.from_counts(counts, ["int_counted_codes"]).sql("""
        select population, list(category) from raw.counts
        join int_counted_codes using (cause_list, cause)
        join int_icd_ranges on range_id in range_ids group by all
    """)
    assert dict(categories.fetchall()) == {category: [category] * 3 for category in diseases}
