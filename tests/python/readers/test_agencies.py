"""Statistics Canada, IHME, the UN, HMD's weekly series and Kannisto-Thatcher, simulated."""

import pytest

from mortalis.errors import MortalisError
from readers.test_publishers import workbook


def csv(*rows):
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def statcan(headings, rows):
    top = ["REF_DATE", "GEO", "DGUID", *headings, "UOM", "SCALAR_ID", "VECTOR", "VALUE"]
    return csv(top, *([2019, place, "x", *keys, "v1", value] for place, *keys, value in rows))


def test_statcan_counts_pair_with_their_population_and_rates_stay_out(read):
    ages = {"all ages": 12, "under 1 year": 2, "1 year and over": 9, "not stated": 1}
    deaths = [
        ["Ontario, place of residence", f"Age at time of death, {age}", "Females", *kind, 0, count]
        for age, count in ages.items()
        for kind in (
            ("Number of deaths", "Number"),
            ("Mortality rate per 1,000 population", "Rate"),
        )
    ]
    people = [["0 years", "Persons", 3, 1.5], ["1 year and over", "Persons", 3, 80.5]]
    people += [["Median age", "Years", 0, 41.2]]
    found = read(
        {
            "13100710.csv": statcan(["Age at time of death", "Sex", "Characteristics"], deaths),
            "17100005.csv": statcan(
                ["Gender", "Age group"], [["Ontario", "Women+", *r] for r in people]
            ),
        }
    )
    assert found.rows("population, sex") == [("CAN-Ontario", "female")]
    assert found.deaths("age") == [(0, 2), (1, 9), (None, 1)]
    assert found.rows("age, value", "measure = 'mid_year'") == [(0, 1500), (1, 80500)]


def test_statcan_causes_have_their_codes_and_one_total(read):
    causes = {"Total, all causes of death [A00-Y89]": 9, "Malignant neoplasms [C00-C97]": 4}
    rows = [["Canada", "0 years and over", cause, "Number", 0, n] for cause, n in causes.items()]
    found = read(statcan(["Age group", "Cause of death (ICD-10)"], rows))
    assert found.deaths("cause_list, cause") == [("icd10", "C00-C97", 4), (None, None, 9)]
    with pytest.raises(MortalisError, match="run from July"):
        read(statcan(["Age group", "Cause"], rows).replace("2019", "2018/2019"))


def test_ihme_rates_give_exposure_and_are_never_added(read):
    ages = {"0-6 days": 3, "7-27 days": 1, "<28 days": 4, "1-5 months": 1, "6-11 months": 1}
    ages |= {"<1 year": 6, "12-23 months": 2, "2+ years": 50, "Age-standardized": 7}
    rows = [
        [measure, "Norway", "Female", age, "Stroke", metric, 2019, count * factor]
        for age, count in ages.items()
        for measure in ("Deaths", "YLLs (Years of Life Lost)")
        for metric, factor in (("Number", 1), ("Rate", 50), ("Percent", 0.01))
    ]
    top = [f"{name}_name" for name in ("measure", "location", "sex", "age", "cause", "metric")]
    found = read(csv([*top, "year", "val"], *rows))
    assert found.deaths("cause, age") == [("Stroke", 0, 6), ("Stroke", 1, 2), ("Stroke", 2, 50)]
    assert found.rows("measure, round(value)", "measure != 'deaths'") == [("exposure", 2000)]


def wpp(prefix, middle, male, female):
    top = ["LocID", "Location", "Variant", "Time", "MidPeriod", "AgeGrp"]
    top += [prefix + sex for sex in ("Male", "Female", "Total")]
    rows = [
        [578, "Norway", "Medium", year, year + middle, age, male, female, male + female]
        for year in (2021, 2022, 2023)
        for age in ("0", "1+")
    ]
    return csv(top, *rows)


def test_wpp_csv_is_in_thousands_and_ends_with_its_estimates(read):
    found = read(
        {
            "WPP2022_DeathsBySingleAgeSex.csv": wpp("Death", 0.5, 0.25, 0.125),
            "WPP2022_Population1JanuaryBySingleAgeSex.csv": wpp("Pop", 0, 30.5, 29.25),
        }
    )
    assert found.rows("population, measure, year, value", "sex = 'male'") == [
        ("NOR", "deaths", 2021, 250),
        ("NOR", "january_1", 2021, 30500),
        ("NOR", "january_1", 2022, 30500),
    ]
    assert "after 2021" in found.notes("projections")


def test_wpp_workbook_reads_its_title_and_only_the_sheet_of_estimates(read):
    def sheet(variant, year):
        title = [["World Population Prospects 2024"], ["File MORT/01-3: Female deaths (thousands)"]]
        top = ["Index", "Variant", "Region, subregion, country or area *", "Location code", "Year"]
        rows = [
            [1, variant, "Regions", 1828, None, "...", "..."],
            [2, variant, "Norway", 578, year, 0.05, 20.5],
        ]
        return [*title, [], [*top, "0", "1+"], *rows]

    found = read(workbook(sheet("Estimates", 2023), sheet("Medium", 2024)), name="un.xlsx")
    assert found.deaths("population, sex, year, age") == [
        ("NOR", "female", 2023, 0, 50),
        ("NOR", "female", 2023, 1, 20500),
    ]


def test_the_un_portal_leaves_out_projections_and_other_indicators(read):
    top = ["Location", "Indicator", "Variant", "TimeLabel", "EstimateMethod", "AgeLabel", "Value"]
    rows = [
        ["Norway", indicator, "Median", year, method, "0+", value]
        for indicator, value in (
            ("Deaths by age", 5),
            ("Population by age", 900),
            ("Life expectancy", 80),
        )
        for year, method in ((2023, "Interpolation"), (2024, "Projection"))
    ]
    assert read(csv(top, *rows)).rows("year, measure, value") == [
        (2023, "deaths", 5),
        (2023, "mid_year", 900),
    ]


@pytest.mark.parametrize("is_pooled", [True, False])
def test_stmf_weeks_become_whole_years_with_their_exposure(read, is_pooled):
    ages = ["0-14", "15-64", "65-74", "75-84", "85+", "Total"]
    coded = [kind + age.replace("-", "_").replace("+", "p") for kind in "DR" for age in ages]
    rows = []
    for year, weeks in ((2020, 53), (2021, 30)):
        for week in range(1, weeks + 1):
            for sex, share in (("f", 1), ("m", 1), ("b", 2)):
                deaths = [week % 2 * share] * 5
                rates = [count * 52 / (5200 * share) for count in deaths]
                rows.append(["NOR", year, week, sex, *deaths, sum(deaths), *rates, rates[0]])
    found = read(
        csv(["CountryCode", "Year", "Week", "Sex", *(coded if is_pooled else ages * 2)], *rows)
    )
    assert found.rows("year, measure, round(value, 6)") == [
        (2020, "deaths", 27),
        (2020, "exposure", 5300),
    ]
    assert found.rows("sex") == ["female", "male"]
    assert "NOR 2021" in found.notes("unfinished_year")


TRIANGLES = """Year, Age,Triangle,Cohort, Population,  Deaths
2000,  80,   1,     1920,     1000,         36
2000,  80,   2,     1919,      940,         30
2001,  80,   1,     1921,        .,          .
2001,  80,   2,     1920,      964,          .
"""


def test_kannisto_thatcher_head_counts_are_not_added(read):
    found = read(TRIANGLES, name="mnorway.txt")
    assert found.rows("population, sex, year, measure, value") == [
        ("NOR", "male", 2000, "deaths", 66),
        ("NOR", "male", 2000, "exposure", (940 + 964) / 2 + (36 - 30) / 6),
    ]
    found = read(TRIANGLES, name="finland.txt", constants={"population": "Old"})
    assert found.rows("population, sex, value", "measure = 'exposure'") == [("Old", "total", 953)]
