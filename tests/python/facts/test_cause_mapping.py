"""Codes, ranges and labels become the causes of a scheme. Each case is a population."""

import csv

import pytest

from facts import replay
from facts.cases import Warehouse, cells, coded
from mortalis.errors import MortalisError

SCHEMES = ["eight", "six", "four", "chapter", "subchapter", "high", "superhigh", "detailed"]
# Revision, code as written, and its cause in the scheme `detailed`.
SPELLINGS = [
    (7, "420.1", "ischaemic"), (7, "331", "cerebrovascular"), (7, "2", "infectious"),
    (7, "E963", "suicide"), (7, "5710", "digestive"), (8, "0091", "infectious"),
    (8, "430", "cerebrovascular"), (8, "E8120", "accidents"), (9, "11.9", "infectious"),
    (9, "38", "infectious"), (9, "410.", "ischaemic"), (9, "e953.0", "suicide"),
    (9, "850", "accidents"), (9, "1629", "cancer_lung"), (9, "797", "senility"),
    (10, "i21.9", "ischaemic"), (10, " I219 ", "ischaemic"), (10, "I10X", "rheumatic_hypertensive"),
    (10, "I63.-", "cerebrovascular"), (10, "E850", "endocrine_blood"), (10, "A000", "infectious"),
    (10, "G30.1†", "nervous"), (10, "Y87.0", "suicide"), (10, "I60-69", "cerebrovascular"),
    (10, "X60–X84, Y87.0", "suicide"), (11, "8B11.0", "cerebrovascular"), (11, "ba41", "ischaemic"),
    (11, "2C25.Z", "cancer_lung"), (11, "8A00", "nervous"), (11, "PC71", "suicide"),
]  # fmt: skip
OWN_SCHEME = [
    {
        "cause_scheme": "mine",
        "cause": cause,
        "icd_revision": 10,
        "first_code": first,
        "last_code": last,
    }
    for cause, first, last in [("cancer", "C00", "C97"), ("O'Lung {x}", "c33", "C34.9")]
]


def separate(*cases):
    """Each case in a file and population of its own."""
    return [row | {"file_id": number} for number, case in enumerate(cases) for row in case]


@pytest.fixture(scope="module")
def built():
    four_digits = {str(code): 1 for code in [*range(4100, 4110), *range(3890, 3899)]}
    ages = {"0-49": 10, "50+": 30}
    counts = separate(
        coded(
            "nested",
            "icd10",
            {
                None: 100,
                "I00-I99": 50,
                "I20-I25": 20,
                "I21": 5,
                "I60-I69": 9,
                "C00-D48": 30,
                "A00-B99,D50-H95,L00-U99": 5,
                "J00-J99": 4,
                "K00-K93": 3,
                "V01-Y89": 8,
            },
            source="eurostat",
        ),
        coded(
            "chapters",
            "icd9",
            {"140-239": 30, "390-459": 50, "E800-E999": 8, "460-519": 12},
            source="wonder",
        ),
        coded(
            "list 101",
            "101",
            {None: 100, "1064": 50, "1067": 20, "1069": 9, "1026": 30, "1903": 11},
            source="who",
        ),
        coded(
            "list 09B",
            "09B",
            {None: 80, "B27": 20, "B270": 15, "B10": 30, "B101": 25, "162": 25, "B30": 30},
            source="who",
        ),
        coded(
            "list 09N",
            "09N",
            {None: 80, "CH07": 50, "B27": 20, "B29": 9, "S300": 7, "CH02": 30},
            source="who",
        ),
        coded("list 07B", "07B", {None: 80, "B026": 50, "B046": 30}, source="who"),
        coded("substitute", "08A", {None: 80, "A083": 50, "CH17": 30}, source="who"),
        coded("special", "icd10", {"I84": 1, "U071": 20, "U07.0": 2, "I21": 40, "Q": 3}),
        coded("injuries", "icd10", {"I21": 40, "W19": 10, "S72": 10}),
        coded("subtotals", "icd10", {"I21": 40, "I210": 15, "I219": 25, "C34": 10}),
        coded("stems add", "icd10", {"I21": 40, "I219": 25, "C34": 10}),
        coded("lost zeros", "icd9", four_digits | {"389": 5}),
        coded("crossing", "icd10", {"C00-C97": 30, "C90-D09": 4, "I21": 9}, source="ons"),
        coded("nobody died", "icd10", {None: 5, "I21": 3, "C34": 2})
        + cells("nobody died", {"50+": 0}, sex="male"),
        coded("few causes", "icd10", {None: 100, "I21": 20, "C34": 10}),
        coded("above", "label", {None: 1000, "a": 604, "b": 400}),
        [
            *cells("shares", {"50-59": 10, "60+": 50}, source="hmd"),
            *cells("shares", {"50-59": 900, "60+": 800}, "exposure", source="hmd"),
            *coded("shares", "icd10", {None: 48, "I21": 36, "C34": 12}, source="who"),
        ],
        coded("partial", "icd10", {"X70": 6, "K70": 4})
        + cells("partial", {"50+": 100}, source="hmd"),
        [
            row
            for year, step in [(2000, 1), (2001, 2), (2002, 5)]
            for cause, deaths in {
                None: 20 + 9 * step,
                "heart": 8 * step,
                "infarct": step**2,
                "rest": 20 + step,
            }.items()
            for row in cells(
                "labels",
                {age: deaths * n for age, n in ages.items()},
                cause=cause,
                cause_list=cause and "label",
                year=year,
            )
        ],
        *(
            coded(f"spelling {n}", f"icd{revision}", {None: 1, code: 1}, source="register")
            for n, (revision, code, _) in enumerate(SPELLINGS)
        ),
    )
    return Warehouse.of(counts, tables={"cause_ranges": OWN_SCHEME}, cause_schemes=SCHEMES)


def test_codes_are_read_as_people_write_them(built):
    found = [[*built.causes(f"spelling {n}", "detailed")] for n in range(len(SPELLINGS))]
    assert found == [[cause] for *_, cause in SPELLINGS]


@pytest.mark.parametrize(
    ("population", "expected"),
    [
        (
            "nested",
            {
                "ischaemic": 20,
                "cerebrovascular": 9,
                "other_circulatory": 21,
                "neoplasms": 30,
                "respiratory": 4,
                "digestive": 3,
                "external": 8,
                "other": 5,
            },
        ),
        (
            "list 101",
            {
                "ischaemic": 20,
                "cerebrovascular": 9,
                "other_circulatory": 21,
                "neoplasms": 30,
                "other": 20,
            },
        ),
        ("list 09B", {"ischaemic": 20, "neoplasms": 30, "other_circulatory": 30}),
        (
            "list 09N",
            {"ischaemic": 20, "cerebrovascular": 9, "other_circulatory": 21, "neoplasms": 30},
        ),
        ("substitute", {"ischaemic": 50, "external": 30}),
        ("injuries", {"ischaemic": 40, "external": 10}),
        ("subtotals", {"ischaemic": 40, "neoplasms": 10}),
        ("stems add", {"ischaemic": 65, "neoplasms": 10}),
        ("crossing", {"ischaemic": 9, "neoplasms": 30}),
    ],
)
def test_overlapping_rows_count_once(built, population, expected):
    assert built.causes(population) == expected


def test_covid_has_its_place_and_an_unmapped_code_is_reported(built):
    assert built.causes("special", "chapter") == {"circulatory": 41, "covid_19": 20, "other": 5}
    assert built.causes("special", "six") == {"circulatory": 40, "other": 26}
    assert built.causes("list 101", "superhigh")["covid_19"] == 11
    assert "3 deaths: Q (3)" in built.findings("unmapped_codes")


def test_lost_zeros_are_recovered_from_the_other_codes(built):
    assert built.causes("lost zeros", "six")["infectious"] == 5


def test_a_list_too_coarse_yields_no_rows_and_a_note(built):
    assert built.causes("chapters") == built.causes("list 07B", "four") == {}
    assert built.causes("chapters", "four") == {
        "neoplasms": 30,
        "circulatory": 50,
        "external": 8,
        "other": 12,
    }
    assert "eight has no rows for 2000: it has no single cause for 390-459" in built.findings(
        "scheme_not_supported", "chapters"
    )


def test_a_few_causes_beside_all_causes_keep_their_own_names(built):
    assert built.causes("few causes") == built.causes("partial") == {}
    assert built.causes("few causes", "source") == {"I21": 20, "C34": 10, "other": 70}
    assert built.causes("partial", "source") == {"X70": 6, "K70": 4, "other": 90}


def test_shares_of_wide_ages_apply_to_the_narrow_deaths_of_another_source(built):
    assert built.causes("shares", where="age = 50") == {"ischaemic": 7.5, "neoplasms": 2.5}
    assert built.causes("shares", measure="deaths_unadjusted", where="cause_age = 50") == {
        "ischaemic": 36,
        "neoplasms": 12,
    }


def test_a_series_with_no_deaths_has_its_causes_too(built):
    sexes = built.facts("nobody died", "distinct sex", "fct_cause_mortality")
    assert sexes == [("female",), ("male",)]


def test_nested_labels_are_found_from_the_counts(built):
    assert built.causes("labels", "source") == {"heart": 2560, "rest": 2720}
    assert "not counted: infarct." in built.findings("nested_labels", "labels")


def test_causes_above_their_total_are_scaled_and_reported(built):
    assert built.causes("above", "source")["b"] == pytest.approx(400 / 1.004)
    assert built.causes("above", "source", "deaths_unadjusted") == {"a": 604, "b": 400}
    assert "by 4 deaths" in built.findings("causes_above_total", "above")


def test_an_own_scheme_takes_the_narrowest_range_in_the_revisions_it_defines(built):
    assert built.causes("shares", "mine") == {"O'Lung {x}": 15, "other": 45}
    assert built.causes("list 09B", "mine") == {}
    assert "mine has no rows" in built.findings("scheme_not_supported", "list 09B")


def test_the_hierarchy(built):
    query = "select chapter, high, superhigh from dim_cause where (cause_scheme, cause) = (?, ?)"
    assert built.rows(query, "subchapter", "eye") == [("nervous", "sensory", "nervous")]
    assert built.rows(query, "high", "endocrine_blood") == [(None, "endocrine_blood", "other")]
    orphans = "from fct_cause_mortality anti join dim_cause using (cause_scheme, cause)"
    assert built.rows(orphans) == []


def test_no_code_has_two_categories(built):
    assert (
        built.rows("select 1 from int_icd_ranges group by icd_revision, first having count(*) > 1")
        == []
    )


def test_every_icd10_code_falls_in_the_chapter_that_who_gives_it(reference):
    chapters = {
        "I": "infectious", "II": "neoplasms", "III": "blood", "IV": "endocrine", "V": "mental",
        "VI": "nervous", "VII": "nervous", "VIII": "nervous", "IX": "circulatory",
        "X": "respiratory", "XI": "digestive", "XII": "skin", "XIII": "musculoskeletal",
        "XIV": "genitourinary", "XV": "maternal", "XVI": "perinatal", "XVII": "congenital",
        "XVIII": "ill_defined", "XX": "external",
    }  # fmt: skip
    with (reference / "data/icd/icd10_2019_codes.csv").open(encoding="utf-8") as file:
        entries = {row["code"]: row for row in csv.DictReader(file)}

    def chapter(code):
        return chapter(entries[code]["parent"]) if entries[code]["parent"] else chapters.get(code)

    codes = [code for code in entries if code[1:3].isdigit() and "-" not in code and code < "Y90"]
    counts = [
        row
        for code in codes
        if chapter(code)
        for row in coded(chapter(code), "icd10", {code: 1}, source="who")
    ]
    connection = replay.from_counts(counts, ["int_code_causes"])
    placed = connection.sql("""
        select count(*), count(*) filter (chapter = population)
        from raw.counts
        join int_counted_codes as codes on counts.cause = codes.cause
        join int_code_causes as causes on codes.code = causes.code and cause_scheme = 'source'
    """)
    assert placed.fetchall() == [(len(counts), len(counts))]
    assert len(counts) > 9000


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cause_schemes": ["chapters"]}, "Did you mean 'chapter'"),
        (
            {"tables": {"cause_ranges": [OWN_SCHEME[0] | {"last_code": "lung"}]}},
            "not a range of ICD-10",
        ),
        (
            {"tables": {"cause_ranges": [OWN_SCHEME[0], OWN_SCHEME[1] | {"last_code": "D09"}]}},
            "overlap",
        ),
        ({"tables": {"cause_ranges": [OWN_SCHEME[0] | {"cause_scheme": "six"}]}}, "name is taken"),
    ],
)
def test_a_bad_scheme_is_refused(given, message):
    with pytest.raises(MortalisError, match=message):
        replay.from_counts(cells("A", {0: 1}), ["int_schemes", "int_icd_ranges"], **given)
