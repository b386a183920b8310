"""Ages, years, causes and countries as people write them."""

import pytest

from mortalis.readers.parsing import ages, causes, countries, labels


@pytest.mark.parametrize(
    ("written", "age"),
    [
        (["<1", "< 1 year", "Under 1", "Menor 1 ano", "Y_LT1", "Less than 1 year"], (0, 1)),
        (["1-4", "01-04", "1 – 4", "1 to 4 years", "1 a 4 anos", "Y1-4", "[1,5)", "1_4"], (1, 4)),
        (["From 1 to 4 years", "1 bis unter 5 Jahre", "Aged 1-4", "X1.4", "de 1 à 4 ans"], (1, 4)),
        (["04-Jan", "4-Jan", "Jan-04", "2024-01-04", "2024-04-01", "1/4/2024", "45295"], (1, 4)),
        (["09-May", "05-Sep", "2021-09-05", "09.05.2021", "9. Mai"], (5, 5)),
        (["Oct-14", "14-Oct", "2014-10-01", "10/14/2024", "2024-10-14 00:00:00"], (10, 5)),
        (["85+", "85 +", "85 and over", "85 years or older", ">=85", "≥85", "Y_GE85"], (85, None)),
        (["85 e mais anos", "85 anos e mais", "85plus", "85+ years", "85 ans et plus"], (85, None)),
        (["85 Jahre und älter", "85 y más", "[85,Inf)", "85-", "85+¹"], (85, None)),
        (["T25-34", "25-34 years"], (25, 10)),
        (["F85+ 85 år eller eldre", "A85: 85 and over", "[85+]", "85 i više / 85+"], (85, None)),
        (["85歳以上", "85세 이상", "85 и более"], (85, None)),
        (["7", "7.0", "7 years", "Age 7", "X7", "age_7"], (7, ages.BARE)),
        (["Unknown", "Not Stated", "Idade ignorada", "UNK", "NA"], (None, None)),
        (["Total", "All ages", "TOTAL"], (0, ages.ALL)),
        (["0-27 days", "1 to 11 months"], (0, ages.PART)),
        (["Menores de un año", "On 1st year", "moins d'un an", "jonger dan 1 jaar"], (0, 1)),
        (["90 e +", "90 y más años", "90 år eller eldre", "90 lat i więcej", "ab 90"], (90, None)),
        (["1-Jährige", "1 år", "1 års", "1 rok"], (1, ages.BARE)),
        (["5 tot 10 jaar", "5- bis unter 10-Jährige", "5-9 vuotta", "03 5-9 years"], (5, 5)),
        (["14 and under", "≤14", "14 ans ou moins"], (0, 15)),
        (["12-23 months", "12 to 23 months"], (1, 1)),
        (["12-17 months", "28 days to 4 years", "V1", "e0"], None),
        (["old", "4-1", "7.5", "-3", "999", "1980"], None),
    ],
)
def test_age_labels(written, age):
    assert {label: ages.age_of(label) for label in written} == dict.fromkeys(written, age)


def test_ranges_that_share_a_bound_end_before_it():
    found = ages.ages(["0-1", "1-5", "5-10", "10+"])
    assert list(found.values()) == [(0, 1), (1, 4), (5, 5), (10, None)]
    assert ages.ages(["0-1", "1-4", "5-9"])["0-1"] == (0, 1)


def test_over_an_age_starts_where_the_others_end():
    assert ages.ages(["80-84", ">84"])[">84"] == (85, None)
    assert ages.ages(["80-84", ">85"])[">85"] == (85, None)


def test_a_missing_row_does_not_widen_a_group():
    assert ages.bare_widths([0, 1, 5, 15, 20], False) == {0: 1, 1: 4, 5: 5, 15: 5, 20: 5}
    assert ages.bare_widths([0, 1, 5, 15, 25], False) == {0: 1, 1: 4, 5: 10, 15: 10, 25: 10}
    assert set(ages.bare_widths([60, 61, 63, 64], False).values()) == {1}
    assert set(ages.bare_widths([70, 85], True).values()) == {1}


def test_the_finest_groups_that_cover_the_ages_win():
    groups = [(0, 15), (0, 5), (15, 10), (15, 5), (20, 5), (25, None), (25, 5), (30, None)]
    assert ages.finest(groups) == {(0, 15), (15, 5), (20, 5), (25, 5), (30, None)}


def test_years():
    written = ["2020", "2020.0", "X2020", "2020 (provisional)", "2020p", "2,020", "2020-07-01"]
    assert set(map(labels.year_of, written)) == {2020}
    assert set(map(labels.year_of, ["2019/20", "2015-2019", "20", "2020.5", "2020-03"])) == {None}


@pytest.mark.parametrize(
    ("label", "revision", "code"),
    [
        ("i21.9", 10, "I21.9"),
        ("I21,9", 10, "I21.9"),
        ("I20 – I25", 10, "I20-I25"),
        ("C34 Lung cancer", 10, "C34"),
        ("#Assault (*U01-*U02,X85-Y09, Y87.1)", 10, "U01-U02,X85-Y09,Y87.1"),
        ("390*-459*", 9, "390-459"),
        ("01 Neoplasms", 9, None),
        ("BA41.0", 11, "BA41.0"),
        ("Cancer", 10, None),
    ],
)
def test_codes_in_labels(label, revision, code):
    assert causes.code_in(label, revision) == code


def test_every_source_gives_a_country_the_same_code():
    names = ["France", "FRANCE", "FRA", "FRATNP", "France, Total Population"]
    assert {*map(countries.population_of, names), countries.who_country("4080")} == {"FRA"}
    assert countries.who_country("4310") == countries.population_of("England & Wales") == "GBRTENW"
    assert countries.population_label("GBRTENW") == "England and Wales"
    assert countries.population_label("My fund") == "My fund"


def test_a_column_of_other_places_keeps_its_names():
    assert countries.populations(["Georgia", "Texas", "Ohio"])["Georgia"] == "Georgia"
    assert countries.populations(["Georgia", "Armenia"])["Georgia"] == "GEO"
    assert countries.populations(["NO", "SE"]) == {"NO": "NO", "SE": "SE"}
    assert countries.populations(["NO", "EL"], are_countries=True) == {"NO": "NOR", "EL": "GRC"}
