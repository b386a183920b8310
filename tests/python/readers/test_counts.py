"""Our own layout of counts: what is guessed, what is said about it, and what is refused."""

import io

import pytest
import xlsxwriter
import yaml

from mortalis.errors import MortalisError

HEADER = "year,age,deaths,exposure\n"
PLAIN = HEADER + "2000,0,5,1000\n2000,1+,20,9000\n"


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            HEADER + "2000,0,5,10\n2000,1,-2,10\n",
            r"data.csv, line 3: '-2' in column 'deaths' is neg",
        ),
        (HEADER + "\n\n2000,0,five,10\n", r"line 4: 'five' in column 'deaths' is not a number"),
        (HEADER + "2000,0,5,inf\n", "line 2: 'inf' in column 'exposure' is not a number"),
        (HEADER + "2000,0,5,10\n2000,old,5,10\n", "line 3: 'old' in column 'age' is not an age"),
        (HEADER + "2000,0,5,10\n,1,5,10\n", "line 3: an empty cell in column 'year'"),
        (
            HEADER + "2000,0,5,10\n2000,0,6,10\n",
            "line 3: it conflicts with line 2, .*deaths is 6 here",
        ),
        (PLAIN + "2001,0,5,1000,5\n" + PLAIN[25:], "line 4: it has 5 cells under a header of 4"),
        (
            PLAIN + '2001,"0,5,10\n' + "2001,1,5,10\n" * 9,
            "line 4: a quotation mark is never closed",
        ),
        (PLAIN + '2001,"0,5,10\n2001,1,5,10\n', "line 4: "),
        (HEADER + "2000,0-9,5,10\n2000,5-14,5,10\n", "overlaps others"),
        (HEADER + "2000,0,5,10\n2000,12,10\n2000,2,5,10\n", "line 3: it has 3 cells under"),
        ("year,deaths,exposure\n2000,5,10\n", "lacks a column 'age'"),
        ("age,deaths,exposure\n0,5,10\n", "lacks a column 'year'"),
        ("year,age,exposure\n2000,0,10\n", "No input file gives deaths"),
        ("year,month,age,deaths\n2000,1,0+,5\n2000,2,0+,6\n", "lacks a whole year"),
        (HEADER, "has a header but no rows"),
        ("name,price\ntea,3\n", "in no known format"),
        ("", "it is empty"),
        ("year,age,sex,deaths\n2000,0,0,5\n2000,0,1,5\n", "could mean either sex"),
        ("year,age,sex,deaths\n2000,0,H,5\n2000,0,M,5\n2000,0,F,5\n", "M could be men or women"),
        (
            "year;age;deaths;exposure\n2000;0;1.234;5\n",
            r"(?s)line 2: '1.234' .* fraction or thousands",
        ),
        ("year,age,cause,deaths\n2000,0,410,5\n2000,0,162,5\n", "could be codes of ICD-7, 8 or 9"),
    ],
)
def test_a_fault_is_named_with_its_place(read, content, message):
    with pytest.raises(MortalisError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "year;age;deaths;exposure\n2000;0;1.234;5\n",
        "year,age,cause,deaths\n2000,0,410,5\n2000,0,162,5\n",
        "year,0,1,2\n2000,5,6,7\n",
        "year,lexis,age,deaths\n2000,L,0+,5\n2000,U,0+,6\n",
        "year,age,race,area,deaths\n" + "".join(f"2000,0,{r},{a},5\n" for r in "bw" for a in "ns"),
    ],
)
def test_the_config_in_a_message_settles_the_ambiguity(read, content):
    with pytest.raises(MortalisError) as caught:
        read(content)
    config = yaml.safe_load(str(caught.value).partition("--config:")[2])
    assert read(content, settings=config).deaths()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234", "2.5"], [1.234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1,234", "5678"], [1.234, 5678]),
        (["1.234", "987", "2.000", "3.450"], [1234, 987, 2000, 3450]),
        (["1 234,5", "1'000", "1e3"], [1234.5, 1000, 1000]),
        (["NA", "..", "7"], [None, None, 7]),
        (["-", "1", "7"], [0, 1, 7]),
        (["-", "0", "7"], [None, 0, 7]),
    ],
)
def test_the_rest_of_a_column_decides_its_numbers(read, cells, values):
    rows = "".join(f"2000;{age};{cell}\n" for age, cell in enumerate(cells))
    assert [value for _, value in read("year;age;deaths\n" + rows).deaths("age")] == values


@pytest.mark.parametrize(("deaths", "delimiter", "exposure"), [(400, ";", 12345), (1, ",", 12.345)])
def test_deaths_tell_thousands_of_people_from_a_few_person_years(read, deaths, delimiter, exposure):
    rows = HEADER + "".join(f"2000,{age},{deaths},12.345\n" for age in range(3))
    assert read(rows.replace(",", delimiter)).rows("value", "measure = 'exposure'") == [exposure]


def test_m_beside_h_is_women(read):
    found = read("year,age,sex,deaths\n2000,0+,H,5\n2000,0+,M,3\n2000,0+,HM,8\n")
    assert found.deaths("sex") == [("female", 3), ("male", 5)]


def test_exposure_on_every_cause_row_counts_once(read):
    found = read("year,age,cause,deaths,exposure\n2000,0+,I21,5,900\n2000,0+,C34,3,900\n")
    total = "select sum(value) from raw.counts where measure = 'exposure'"
    assert found.connection.sql(total).fetchall() == [(900,)]
    assert found.deaths("cause_list, cause") == [("icd10", "C34", 3), ("icd10", "I21", 5)]


def test_causes_follow_the_revision_of_their_row(read):
    found = read("year,age,cause,icd_revision,deaths\n1990,0+,E850,9,5\n2000,0+,E850,ICD-10,3\n")
    assert found.rows("year, cause_list") == [(1990, "icd9"), (2000, "icd10")]


def test_an_empty_cause_is_the_total_or_an_unknown_one(read):
    rows = "year,age,cause,deaths\n2000,0+,cancer,60\n2000,0+,heart,40\n2000,0+,,{}\n"
    assert (None, 100) in read(rows.format(100)).deaths("cause")
    assert ("unknown", 3) in read(rows.format(3)).deaths("cause")


def test_totals_give_way_to_their_parts_and_a_wrong_one_is_reported(read):
    found = read("""
        year,sex,age,deaths
        2000,F,0,1
        2000,F,1+,2
        2000,F,Total,3
        2000,M,0,3
        2000,M,1+,4
        2000,Total,0,4
        2000,Total,1+,9
        Total,,,10
    """)
    assert [row[-1] for row in found.deaths("sex, age")] == [1, 2, 3, 4]
    assert "line 8: 9 against 6" in found.notes("total_mismatch")


def test_a_total_a_little_above_its_ages_holds_deaths_of_unknown_age(read):
    found = read("year,0,1+,All ages\n2000,10,88,100\n2001,10,60,100\n", name="deaths.csv")
    assert found.deaths("year", "age is null") == [(2000, 2)]
    assert "line 3: 100 against 70" in found.notes("total_mismatch")


def test_a_subtotal_with_no_label_is_not_counted_as_unknown(read):
    found = read(
        "year,sex,age,deaths\n2000,F,0,1\n2000,F,1+,2\n2000,M,0,3\n2000,M,1+,4\n2000,,,10\n"
    )
    assert sum(row[-1] for row in found.deaths("sex, age")) == 10


def test_a_row_given_twice_counts_once_unless_rows_are_to_be_added(read):
    twice = PLAIN + "2000,0,5,1000\n"
    assert read(twice).deaths()[0] == (0, 1, 5)
    assert read(twice, sum_duplicates=True).deaths()[0] == (0, 1, 10)
    by_cause = "year,age,cause,deaths,exposure\n" + "2000,0+,a,1,50\n2000,0+,b,2,50\n" * 2
    assert read(by_cause, sum_duplicates=True).rows("value") == [2, 4, 100]


def test_pieces_of_the_first_year_are_added(read):
    found = read("year,age,deaths\n2000,0-27 days,4\n2000,28-364 days,2\n2000,1+,9\n")
    assert found.deaths() == [(0, 1, 6), (1, None, 9)]


@pytest.mark.parametrize(
    "content",
    [
        "year,age,age_width,deaths\n2000,0,5,1\n2000,5,10,2\n2000,15,,3\n",
        "year,age_from,age_to,deaths\n2000,0,4,1\n2000,5,14,2\n2000,15,,3\n",
        "year,age_from,age_to,deaths\n2000,0,5,1\n2000,5,15,2\n2000,15,999,3\n",
        "year,age,deaths\n2000,0,1\n2000,5,2\n2000,15+,3\n",
    ],
)
def test_widths(read, content):
    assert read(content).deaths() == [(0, 5, 1), (5, 10, 2), (15, None, 3)]


@pytest.mark.parametrize(("exposure", "width"), [(420, 1), (1300, None)])
def test_the_top_age_of_a_pair_is_judged_from_its_exposure(read, exposure, width):
    ages = zip(range(96, 100), (1000, 750, 560, exposure), strict=True)
    files = {
        "deaths.csv": "year,age,n\n" + "".join(f"2000,{age},9\n" for age in range(96, 100)),
        "pop.csv": "year,age,n\n" + "".join(f"2000,{age},{count}\n" for age, count in ages),
    }
    found = read(files)
    assert found.rows("population, age_width", "age = 99") == [("study", width)]
    assert ("open" if width is None else "closed") in found.notes("top_age")
    assert read(files, top_age="open").rows("age_width", "age = 99") == [None]


def test_a_file_that_lists_only_ages_with_deaths_keeps_single_ages(read):
    ages = {2000: (70, 75, 90), 2001: (61, 67, 78), 2002: (80, 81, 97)}
    rows = "".join(f"{year},{age},1\n" for year in ages for age in ages[year])
    assert read("year,age,deaths\n" + rows).rows("age_width", "age < 97") == [1]


def test_a_further_column_is_the_subgroup_but_a_row_number_or_a_rate_is_not(read):
    rows = [
        f"{n},2000,{age},{region},{n},100,{n / 100}"
        for n, (age, region) in enumerate((a, r) for a in range(5) for r in ("north", "south"))
    ]
    found = read("id,year,age,region,deaths,exposure,crude\n" + "\n".join(rows))
    assert found.rows("subgroup") == ["north", "south"]
    with pytest.raises(MortalisError, match="conflicts"):
        read("id,year,age,deaths\n1,2000,0,1\n2,2000,1,1\n3,2000,2,1\n4,2000,3,1\n5,2000,3,2\n")


@pytest.mark.parametrize(
    ("names", "populations"),
    [
        (["fund.csv"], ["fund"]),
        (["Norway.csv"], ["NOR"]),
        (["fund_female.csv", "fund_male.csv"], ["fund"]),
        (["a/data.csv", "b/data.csv"], ["a", "b"]),
        (["deaths.csv", "exposures.csv"], ["study"]),
        (["deaths/all.csv", "exposures/all.csv"], ["all"]),
        (["x_deaths.csv", "x_exposure.csv", "y_deaths.csv", "y_exposure.csv"], ["x", "y"]),
    ],
)
def test_files_name_their_population(read, names, populations):
    def content(number, name):
        columns = [word for word in ("deaths", "exposure") if word in name] or ["deaths,exposure"]
        return f"year,age,{columns[0]}\n2000,0+,{number}" + ",9" * ("," in columns[0])

    found = read({name: content(number, name) for number, name in enumerate(names)})
    assert found.rows("population") == populations


@pytest.mark.parametrize(
    "content",
    [
        "year,age,deaths_female,deaths_male,pop_female,pop_male\n2000,0+,1,2,10,20\n",
        "Year,Age,Male deaths,Female deaths,Total deaths,Male exposure,Female exposure\n"
        "2000,0+,2,1,3,20,10\n",
        ",,Females,,Males,\nYear,Age,Deaths,Population,Deaths,Population\n2000,0+,1,10,2,20\n",
        ",,Deaths,,Exposure,\nYear,Age,F,M,F,M\n2000,0+,1,2,10,20\n",
        "year,age,sex,measure,value\n2000,0+,F,Deaths,1\n2000,0+,M,Deaths,2\n"
        "2000,0+,F,Population,10\n2000,0+,M,Population,20\n",
        "Year,Age,Sex,Dx,Ex\n2000,0+,F,1,10\n2000,0+,M,2,20\n",
        "Year,Age,Sex,Number of deaths,Exposure (person-years)\n2000,0+,F,1,10\n2000,0+,M,2,20\n",
        "Year of death,Age group (years),Gender,Deaths (n),Mid-year population estimate\n"
        "2000,0+,F,1,10\n2000,0+,M,2,20\n",
        workbook(
            Women=[["Year", "Age", "Deaths", "Exposure"], [2000, "0+", 1, 10]],
            Men=[["Year", "Age", "Deaths", "Exposure"], [2000, "0+", 2, 20]],
            About=[["Simulated data"]],
        ),
        workbook(
            Deaths=[["Year", "Age", "Female", "Male"], [2000, "0+", 1, 2]],
            Population=[["Year", "Age", "Female", "Male"], [2000, "0+", 10, 20]],
        ),
    ],
    ids=range(10),
)
def test_sexes_and_measures_may_run_across_columns_or_sheets(read, content):
    assert read(content).rows("population, sex, measure = 'deaths', value") == [
        ("data", "female", False, 10),
        ("data", "female", True, 1),
        ("data", "male", False, 20),
        ("data", "male", True, 2),
    ]


@pytest.mark.parametrize(
    "content",
    [
        '"","2000","2001"\n"0",1,2\n"1+",3,4\n',
        '"2000" "2001"\n"0" 1 2\n"1+" 3 4\n',
        "Age/Year;X2000;X2001;Total\n0;1;2;3\n1+;3;4;7\nTotal;4;6;10\n",
        "Deaths by year, age\n\n,0,1+\n2000,1,3\n2001,2,4\nSource: simulated, 2020\n",
        workbook(
            **{"2000": [["Age", "N"], [0, 1], ["1+", 3]], "2001": [["Age", "N"], [0, 2], ["1+", 4]]}
        ),
    ],
    ids=range(5),
)
def test_matrices(read, content):
    found = read(content, name="deaths.csv")
    assert found.deaths("year, age") == [(2000, 0, 1), (2000, 1, 3), (2001, 0, 2), (2001, 1, 4)]


@pytest.mark.parametrize(
    ("columns", "overrides"),
    [
        ("deaths_cancer,deaths_heart", {}),
        ("Deaths (cancer),Deaths (heart)", {}),
        ("cancer,heart", {"columns": {"deaths": ["cancer", "heart"]}}),
    ],
)
def test_causes_may_run_across_columns(read, columns, overrides):
    found = read(f"year,age,exposure,{columns}\n2000,0+,90,1,2\n", **overrides)
    assert found.deaths("cause") == [("cancer", 1), ("heart", 2)]
    assert found.rows("value", "measure = 'exposure'") == [90]


def test_other_figures_beside_the_counts_are_not_read(read):
    others = "deaths_expected,deaths_lower,Deaths (%),death_rate,pop,ex"
    found = read(f"year,age,deaths,exposure,{others}\n2000,0+,5,90,1,2,3,4,6,7\n")
    assert found.rows("measure, cause, value") == [("deaths", None, 5), ("exposure", None, 90)]
    assert "deaths_expected" in found.notes("unused_columns")


def test_sheets_that_repeat_each_others_keys_are_subgroups(read):
    sheet = [["year", "age", "deaths", "exposure"], [2000, "0+", 1, 10]]
    assert read(workbook(North=sheet, South=sheet)).rows("subgroup") == ["North", "South"]
    assert read(workbook(Spain=sheet, Italy=sheet)).rows("population") == ["ESP", "ITA"]
    assert read(workbook(North=sheet, South=sheet), sheet="South").rows("subgroup") == ["all"]


def test_labels_written_once_for_a_block_of_rows_hold_for_all_of_it(read):
    found = read("year,sex,age,deaths\n2000,F,0,1\n,,1+,2\n,M,0,3\n,,1+,4\n2001,F,0,5\n,,1+,6\n")
    assert found.deaths("year, sex, age") == [
        (2000, "female", 0, 1),
        (2000, "female", 1, 2),
        (2000, "male", 0, 3),
        (2000, "male", 1, 4),
        (2001, "female", 0, 5),
        (2001, "female", 1, 6),
    ]


@pytest.mark.parametrize(
    ("heading", "rate"), [("mx", 0.04), ("rate", 40), ("rate", 4000), ("rate per 10000", 400)]
)
def test_rates_come_per_person_year(read, heading, rate):
    found = read(f"year,age,{heading},exposure\n2000,70+,{rate},500\n")
    assert found.rows("value", "measure = 'death_rate'") == [0.04]


def test_a_population_in_thousands_is_multiplied(read):
    found = read("year,age,deaths,Population (thousands)\n2000,0+,5,1.5\n")
    assert found.rows("value", "measure = 'mid_year'") == [1500]


def test_overrides(read):
    found = read(
        "When|Band|G|Gone|Lives|Kind\n2000|0+|0|5|90|final\n2000|0+|1|6|80|final\n2000|0+|1|7|80|draft\n",
        columns={"year": "When", "age": "Band", "sex": "G", "deaths": "Gone", "january_1": "Lives"},
        codes={"sex": {0: "female", 1: "male"}},
        constants={"population": "Sweden", "subgroup": "insured"},
        where={"Kind": "final"},
    )
    assert found.deaths("population, subgroup, sex") == [
        ("SWE", "insured", "female", 5),
        ("SWE", "insured", "male", 6),
    ]
    assert found.rows("measure") == ["deaths", "january_1"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"dta.csv": {}}, "names 'dta.csv', not an input. Did you mean 'data.csv'"),
        ({"data.csv": {"shet": "a"}}, "files.data.csv.shet.*Did you mean 'sheet'"),
        ({"data.csv": {"columns": {"age": "Agee"}}}, "no column 'Agee'.*Did you mean 'age'"),
        ({"data.csv": {"constants": {"sx": "F"}}}, "'sx' is no column.*Did you mean 'sex'"),
        ({"data.csv": {"format": "count"}}, "Did you mean 'counts'"),
        ({"data.csv": {"format": "who"}}, "lacks the column"),
        ({"data.csv": {"encoding": "martian"}}, "encoding' is unknown"),
        (["data.csv"], "must map each file name"),
    ],
)
def test_a_faulty_override_is_refused(read, files, message):
    with pytest.raises(MortalisError, match=message):
        read(PLAIN, settings={"files": files})


def test_the_files_that_settings_name(read, tmp_path):
    (tmp_path / "mine.csv").write_text("Cause;ICD revision;First code;Last code\nlung;10;C33;C34\n")
    (tmp_path / "ratios.csv").write_text(
        "sex;cause_scheme;cause;last_year;ratio\nF;six;other;1998;1,025\n"
    )
    settings = {
        "cause_scheme_files": [str(tmp_path / "mine.csv")],
        "comparability_ratios": str(tmp_path / "ratios.csv"),
    }
    sql = read(PLAIN, settings=settings).connection.sql
    assert sql("from raw.cause_ranges").fetchall() == [("mine", "lung", 10, "C33", "C34")]
    assert sql("from raw.comparability_ratios").fetchall() == [
        (None, "female", "six", "other", None, 1998, None, None, 1.025)
    ]
