"""The reference folder's small inputs give their right results, from file to life table."""

import pytest
import yaml
from pytest import approx

from facts.side_by_side import SideBySide
from mortalis import readers, settings
from mortalis.errors import MortalisError

DEATHS = "select sum(deaths) from fct_mortality"
EXPOSURE = "select sum(exposure) from fct_mortality where year = 2019"
BY_SEX = "select count(distinct sex), sum(deaths) from fct_mortality where year = 2019"
LIFE = (
    "select life_expectancy from longevity where subgroup = 'all' order by sex desc, year limit 1"
)
TABLES = "select count(*) from longevity"
BY_CAUSE = "from fct_cause_mortality where cause_scheme = 'source'"
ONE_CAUSE = f"select count(distinct cause), sum(deaths) {BY_CAUSE}"
SUBGROUPS = "select count(distinct subgroup) from fct_mortality"


def warnings(about="."):
    return (
        "select count(*) from int_input_quality "
        f"where severity = 'warning' and regexp_matches(message, '{about}')"
    )


def causes(scheme, *names):
    sums = ", ".join(f"sum(deaths_unadjusted) filter (cause = '{name}')" for name in names)
    return f"select {sums} from fct_cause_mortality where cause_scheme = '{scheme}'"


def years(value):
    """A life expectancy. How the open age group is closed may move it a little."""
    return approx(value, abs=0.06)


def about(value):
    return approx(value, rel=1e-3)


# For each input, the one row that each query gives.
BUILT = {
    "tables/01_metric_column": {DEATHS: 41_854, EXPOSURE: about(3_158_180)},
    "tables/02_all_causes_label": {DEATHS: 41_854, LIFE: years(76.96)},
    "tables/03_numbered_total": {DEATHS: 41_854},
    "tables/04_national_row": {DEATHS: 41_854, EXPOSURE: 3_158_180},
    "tables/05_year_end_population": {EXPOSURE: approx(1_579_091, abs=0.5)},
    "tables/06_months_past_one": {DEATHS: 18_199, f"{DEATHS} where age = 1": 12, TABLES: 1},
    # Half of those who enter the triangles is 257,307; fewer are alive on the average day.
    "tables/07_triangles": {EXPOSURE: approx(257_000, rel=0.03)},
    "tables/08_weekly": {
        "select max(year), sum(deaths), sum(exposure) from fct_mortality": (
            2022,
            7903,
            approx(1_065_000, rel=0.005),
        ),
        warnings("2023"): 1,
    },
    "tables/09_quarters": {DEATHS: 18_196, EXPOSURE: about(1_579_490)},
    "tables/10_one_cause_heading": {ONE_CAUSE: (1, 10_520), TABLES: 0},
    "tables/11_unheaded_keys": {BY_SEX: (2, 41_854)},
    "tables/12_unheaded_workbook": {BY_SEX: (2, 41_854)},
    **{
        f"tables/13_age_words/{language}.csv": {DEATHS: 18_162, EXPOSURE: 1_578_444}
        for language in ("german", "spanish", "icelandic", "portuguese")
    },
    "tables/14_publisher_headings/ref_date.csv": {DEATHS: 41_854},
    "tables/14_publisher_headings/un_portal.csv": {DEATHS: 41_854},
    "tables/14_publisher_headings/defunciones.csv": {DEATHS: 41_854},
    "tables/14_publisher_headings/policies.csv": {DEATHS: 20},
    **{
        f"tables/16_rates_only/{name}.csv": {
            LIFE: years(78.46),
            "select count(life_expectancy_se) from longevity": 0,
        }
        for name in ("rates", "life_table_2019")
    },
    "tables/17_one_cause_export": {
        f"select sum(deaths), sum(deaths / death_rate) {BY_CAUSE}": (
            109_176,
            approx(157_909_000),
        ),
        TABLES: 0,
    },
    "tables/18_false_suppression": {DEATHS: 1_819_600, warnings(): 0},
    "tables/19_rounded_zero": {
        DEATHS: 18_202,
        "select status from longevity where subgroup = 'Mainland'": "ok",
        warnings("zero"): 1,
    },
    "tables/20_who_special_ages": {
        DEATHS: 41_854,
        "select distinct age_width from fct_mortality where age = 0": 15,
    },
    "tables/22_lone_deaths_file": {f"{DEATHS} where population = 'USA'": 1_819_600},
    "tables/23_spells_with_exposure": {DEATHS: 25},
    "tables/24_who_hidden_ages": {DEATHS: 41_854},
    "tables/25_open_age_population": {LIFE: years(78.50), "select max(age) from fct_mortality": 85},
    "publishers/wonder_partial_year.txt": {
        "select max(year) from longevity": 2024,
        warnings("2025"): 1,
    },
    "publishers/wonder_five_year_groups.txt": {warnings("Export ten-year age groups"): 1},
    "publishers/tabnet_icd9_chapters.csv": {
        causes("chapter", "circulatory", "neoplasms", "external", "respiratory", "digestive"): (
            1000,
            400,
            300,
            200,
            100,
        )
    },
    "publishers/tabnet_infant_age_unknown.csv": {
        # 40 and 80, and their share of the eighth of the deaths that have no age.
        "select list(deaths * 7 / 8 order by year) from fct_mortality where age = 0": approx(
            [40, 80]
        )
    },
    "publishers/sim_covid.csv": {causes("chapter", "covid_19"): 12},
    "publishers/eurostat_residence_hlth_cd_aro.tsv": {DEATHS: 270},
    "publishers/eurostat_flag_N_demo_magec.tsv": {DEATHS: 1800},
    "publishers/causes_across_revisions.csv": {
        causes("chapter", "respiratory", "infectious"): (240, None),
        causes("detailed", "cancer_breast", "cancer_other"): (60, None),
        warnings("no cause of death"): 0,
    },
    "publishers/backslash": {"select distinct population from fct_mortality": "Annuitants"},
    "publishers/hidden_sheet.xlsx": {DEATHS: 1060},
    "publishers/population_spelt_two_ways.csv": {
        "select count(distinct population), sum(deaths) from fct_mortality": (1, 1170)
    },
    "publishers/spells_no_break_space.csv": {SUBGROUPS: 1},
    "publishers/spells_total_row.csv": {DEATHS: 6},
    "publishers/spells_exponent.csv": {DEATHS: 6},
}
CONFIGS = {
    "tables/14_publisher_headings/ref_date.csv": {"*": {"constants": {"measure": "deaths"}}},
    "tables/23_spells_with_exposure": "config.yml",
    "publishers/backslash": "config.yaml",
}
# Populations alone cannot be built: (population, sex, year, measure), and the people.
PEOPLE = {
    "tables/14_publisher_headings/july_estimates.txt": (
        1,
        {"total"},
        {2019},
        "mid_year",
        1_579_090,
    ),
    "tables/15_layered_headings/total_year.csv": (
        1,
        {"female", "male"},
        {2018, 2019},
        "mid_year",
        3_158_180,
    ),
    "tables/15_layered_headings/three_rows.csv": (
        1,
        {"female", "male"},
        {2018, 2019},
        "mid_year",
        3_158_180,
    ),
    "tables/21_legend_row": (2, {"female"}, {2019, 2020}, "january_1", 2 * 1_579_090),
    "publishers/tabnet_population_by_sex.csv": (1, {"female", "male"}, {2021}, "mid_year", 9000),
    "publishers/tabnet_population_by_year.csv": (1, {"total"}, {2020, 2021}, "mid_year", 6000),
    "publishers/tabnet_population_single_ages.csv": (
        1,
        {"total"},
        {2020, 2021},
        "mid_year",
        162_000,
    ),
}
REFUSED = {
    "tables/14_publisher_headings/ref_date.csv": "nothing says whether it holds deaths",
    "publishers/error_cell.xlsx": "row 4.*#REF!",
    "publishers/counts_with_nul.csv": r"line \d.*NUL",
}


@pytest.fixture(scope="module")
def built(reference):
    def files(case):
        given = CONFIGS.get(case, {})
        if isinstance(given, str):
            return yaml.safe_load((reference / "cases" / case / given).read_bytes())["files"]
        return given

    return SideBySide(
        {case: ([reference / "cases" / case], files(case)) for case in BUILT},
        ["fct_mortality", "fct_cause_mortality", "longevity", "source_reconciliation"],
        cause_schemes=["chapter", "detailed"],
    )


def test_no_table_is_left_out(reference):
    folders = {path.name for path in (reference / "cases/tables").iterdir() if path.is_dir()}
    assert folders <= {case.split("/")[1] for case in (*BUILT, *PEOPLE)}


@pytest.mark.parametrize("case", BUILT)
def test_a_case_gives_its_figures(built, case):
    for query, expected in BUILT[case].items():
        row = expected if isinstance(expected, tuple) else (expected,)
        assert built.rows(case, query) == [
            tuple(approx(v) if isinstance(v, int) else v for v in row)
        ], query
    assert not built.rows(case, "from source_reconciliation where outcome = 'unexplained'")


@pytest.mark.parametrize("case", PEOPLE)
def test_a_population_alone_is_read(reference, case):
    table, _ = readers.tidy_rows([reference / "cases" / case], settings.resolve({}))
    rows = table.to_pylist()
    populations, sexes, years, [measure] = (
        {row[key] for row in rows} for key in ("population", "sex", "year", "measure")
    )
    people = sum(row["value"] for row in rows if row["year"] == max(years))
    assert (len(populations), sexes, years, measure, people) == PEOPLE[case]


@pytest.mark.parametrize("case", REFUSED)
def test_a_case_is_refused_with_its_cause(reference, raw, case):
    with pytest.raises(MortalisError, match=REFUSED[case]):
        readers.load(raw, [reference / "cases" / case], {})
