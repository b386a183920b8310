"""Publishers' layouts, in small simulated files: the forms for which no real file is at hand."""

import io

import pytest
import xlsxwriter

from mortalis.errors import MortalisError


def hmd(title, rows, header="Year Age Female Male Total"):
    top = f"{title}\tLast modified: 01 Jan 2024;  Methods Protocol: v6 (2017)\n\n" * bool(title)
    return (
        top + "\n".join("  " + row.replace(" ", "     ") for row in [header, *rows]) + "\n"
    ).encode()


ROWS = ["2000 0 1.00 2.00 3.00", "2000 1+ 3.00 4.00 7.00"]
SQUARES = [("female", 0, 1), ("female", 1, 3), ("male", 0, 2), ("male", 1, 4)]


def test_of_a_whole_hmd_download_only_the_best_files_are_read(read):
    lexis = ["2000 0 2000 0.5 1 1.5", "2000 0 1999 0.5 1 1.5", "2000 1+ . 3 4 7"]
    files = {
        "Deaths_1x1": hmd("Italy, Deaths (period 1x1), ", ROWS),
        "Deaths_5x1": hmd("Italy, Deaths (period 5x1), ", ["2000 0-4 1 2 3", "2000 5+ 3 4 7"]),
        "Deaths_1x5": hmd("Italy, Deaths (period 1x5), ", ["2000-2004 0+ 1 2 3"]),
        "Deaths_lexis": hmd(
            "Italy,  Deaths (Lexis triangle)", lexis, "Year Age Cohort Female Male Total"
        ),
        "Exposures_1x1": hmd("Italy, Exposure to risk (period 1x1), ", ROWS),
        "cExposures_1x1": hmd("Italy, Exposure to risk (cohort 1x1), ", ROWS),
        "Mx_1x1": hmd("Italy, Death rates (period 1x1), ", ROWS),
        "Population": hmd("Italy, Population size (abridged)", ROWS),
        "E0per": hmd(
            "Italy, Life expectancy at birth (period, 1x1)",
            ["2000 82 76 79"],
            "Year Female Male Total",
        ),
    }
    inputs = "PopName,Year,Sex,Age,AgeInterval,Lexis,RefCode,Access,Deaths,LDB\n"
    found = read(
        {f"ITA/STATS/{name}.txt": data for name, data in files.items()}
        | {"ITA/InputDB/ITAdeath.txt": inputs + "ITA,2000,f,0,1,TL,1,O,7,1\n"}
    )
    assert [name[16:] for name, format in found.files().items() if format] == [
        "Deaths_1x1.txt",
        "Exposures_1x1.txt",
    ]
    assert found.deaths("sex, age") == SQUARES
    assert read(files["Deaths_lexis"]).deaths("sex, age") == SQUARES


@pytest.mark.parametrize(
    ("name", "content", "population"),
    [
        ("GBR_SCO.Deaths_1x1.txt", hmd("", ROWS), "GBR_SCO"),
        ("DEUTNP/STATS/Deaths_1x1.txt", hmd("", ROWS), "DEU"),
        ("x", hmd("Republic of Korea, Deaths (period 1x1), ", ROWS), "KOR"),
        ("x", hmd("New Zealand -- Maori, Deaths (period 1x1), ", ROWS), "NZL_MA"),
        ("x", hmd("France, Civilian Population, Deaths (period 1x1), ", ROWS), "FRACNP"),
        ("x", hmd("Canada-Quebec, Deaths (period 1x1)", ROWS), "Canada-Quebec"),
        (
            "x",
            hmd(
                "Deaths (period 1x1)",
                [f"FRATNP {row}" for row in ROWS],
                "PopName Year Age Female Male Total",
            ),
            "FRA",
        ),
    ],
    ids=range(7),
)
def test_hmd_populations(read, name, content, population):
    found = read(content, name=name)
    assert found.rows("population, source") == [(population, "hmd")]
    assert found.deaths("sex, age") == SQUARES


def test_a_file_with_no_title_is_of_its_neighbours_population(read):
    found = read({"Deaths_1x1.txt": hmd("", ROWS), "e": hmd("Italy, Exposures (period 1x1)", ROWS)})
    assert found.rows("population, measure") == [("ITA", "deaths"), ("ITA", "exposure")]


def test_the_old_territory_closes_the_year_before(read):
    stock = hmd("Italy, Population size (1-year)", ["1920- 0+ 1 1 2", "1920+ 0+ 2 2 4"])
    found = read({"p": stock, "d": hmd("Italy, Deaths (period 1x1)", ROWS)})
    assert found.rows("year, measure, value", "year < 2000") == [
        (1919, "december_31", 1),
        (1920, "january_1", 2),
    ]


@pytest.mark.parametrize("last", ["2001 0 1.00 2.00 3.00", "2001 0 1.0"])
def test_a_cut_hmd_file_is_refused(read, last):
    with pytest.raises(MortalisError, match=r"line 6: .*truncated"):
        read(hmd("Italy, Deaths (period 1x1)", [*ROWS, last]))


def test_hmd_files_cut_by_hand_keep_their_place_and_date(read):
    found = read(
        {"DeathsSpain2000.txt": hmd("", ROWS), "PopulationSpain2000.txt": hmd("", ROWS[1:])}
    )
    assert found.rows("population, measure") == [("ESP", "deaths"), ("ESP", "january_1")]


def test_hmd_periods_stand_at_their_middle_year(read):
    rows = [row.replace("2000", "2000-2004") for row in ROWS]
    files = {name: hmd(f"Italy, {name} (period 1x5)", rows) for name in ("Deaths", "Exposures")}
    assert read(files).rows("year, period_years, measure") == [
        (2002, 5, "deaths"),
        (2002, 5, "exposure"),
    ]


def test_hmd_life_tables_are_rates_and_give_way_to_counts(read):
    rows = ["2000 0 0.01 0.01 0.1 100000 1000 99100 5049100 50.5"]
    rows += ["2000 1+ 0.02 1.00 50 99000 99000 4950000 4950000 50.0"]
    header = "Year Age mx qx ax lx dx Lx Tx ex"
    files = {
        name: hmd(f"Italy, Life tables (period 1x1), {sex}", rows, header)
        for name, sex in (("a", "Females"), ("b", "Males"), ("c", "Total"))
    }
    files["Mx"] = hmd("Italy, Death rates (period 1x1)", ROWS)
    assert read(files).rows("source, sex, age, measure, value") == [
        ("life_table", sex, age, "death_rate", rate)
        for sex in ("female", "male", "total")
        for age, rate in ((0, 0.01), (1, 0.02))
    ]
    files["Deaths"] = hmd("Italy, Deaths (period 1x1)", ROWS)
    assert read(files).rows("source") == ["hmd"]


def who(*rows):
    deaths = ",".join(f"Deaths{number}" for number in range(1, 27))
    return f"Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,IM_Frmat,{deaths}\n" + "\n".join(rows)


def test_who_age_formats_and_places(read):
    ten_years = "9,1,1,,,," + "1,," * 6 + "0" + "," * 7 + "1"
    found = read(
        who(
            f"4080,,,1990,09B,B00,1,08,08,{ten_years}",
            "2070,901,,2000,104,A000,9,09,09,4" + "," * 25,
        )
    )
    groups = [(0, 1, 1), (1, 4, 1), *((age, 10, 1) for age in range(5, 65, 10)), (65, None, 0)]
    assert found.deaths(where="population = 'FRA' and cause is null") == [*groups, (None, None, 1)]
    assert found.deaths("population, sex, age, cause_list, cause", "year = 2000") == [
        ("BRA-901", "unknown", None, "icd10", "A000", 4)
    ]
    with pytest.raises(MortalisError, match=r"line 2: .*truncated"):
        read(who("4080,,,1990,09B,B00,1,08,08,9,1,1"))


def who_row(cause, format, total, by_column):
    cells = ",".join(str(by_column.get(column, "")) for column in range(2, 27))
    return f"4085,,,2021,104,{cause},1,{format},08,{total},{cells}"


def test_who_hidden_ages_fill_the_room_that_all_causes_leave(read):
    every = dict.fromkeys(range(2, 24), 0) | {21: 2, 22: 11, 23: 21}
    rows = [("AAA", 34, every), ("I219", 31, {22: 10, 23: 20}), ("C349", 2, {}), ("A020", "", {})]
    found = read(who(*(who_row(cause, "01", *row) for cause, *row in rows)))
    assert sum(value for *_, value in found.deaths(where="cause is null")) == 34
    assert found.deaths("age", "cause = 'I219'") == [(75, pytest.approx(1)), (80, 10), (85, 20)]
    hidden = dict(found.deaths("age", "cause = 'C349'"))
    assert sum(hidden.values()) == pytest.approx(2)
    assert hidden.keys() == {75, 80, 85}
    assert max(hidden.values()) <= 1
    assert not found.notes("total_mismatch")


def test_who_numbers_that_a_spreadsheet_grouped(read):
    cells = dict.fromkeys(range(2, 24), 5) | {22: '"1,200"', 23: '"2,300"'}
    assert read(who(who_row("AAA", "01", '"3,600"', cells))).deaths("age", "age = 85") == [
        (85, 2300)
    ]


def test_who_special_ages_join_a_blank_column_to_the_group_before(read):
    rows = [("AAA", 9, {2: 3, 9: 2, 10: 4}), ("C349", 9, {2: 1, 3: 2, 9: 2, 10: 4})]
    found = read(who(*(who_row(cause, "NS", *row) for cause, *row in rows)))
    assert found.deaths() == [(0, 15, 3), (15, 5, 2), (20, None, 4)]


def wonder(groups, rows, *parameters):
    header = ["Notes", *(name + code for name in groups for code in ("", " Code"))]
    lines = ["\t".join([*(f'"{name}"' for name in header), "Deaths", "Population", "Crude Rate"])]
    for *cells, deaths, population in rows:
        keys = [
            f'"{part}"' if part else "" for cell in cells for part in (cell * 2)[:2] or ("", "")
        ]
        note = "" if all(cells) else '"Total"'
        lines.append("\t".join([note, *keys, str(deaths), str(population), "Unreliable"]))
    footer = ["---", "Dataset: Underlying Cause of Death", "Query Parameters:", *parameters, "---"]
    return "\n".join([*lines, *(f'"{line}"' for line in footer)]).encode()


def test_wonder_keys_from_the_footer_and_single_ages(read):
    ages = [("< 1 year", "0"), ("1 year", "1"), ("2 years", "2")]
    rows = [[ages[0], 30, 900], [ages[1], "Suppressed", 800], [ages[2], 12, "Not Applicable"]]
    footer = ["Sex: Female", "States: Georgia (13)", "Race: White", "Year/Month: 2019"]
    footer += ["ICD-10 Codes: C00-D48 (Neoplasms); I20-I25 (Ischaemic heart", "diseases)"]
    found = read(wonder(["Single-Year Ages"], [*rows, [(), 42, 1700]], *footer))
    assert found.deaths() == [(0, 1, 30), (1, 1, None), (2, 1, 12)]
    assert found.rows("population, sex, subgroup, year, cause", "measure = 'deaths'") == [
        ("USA-Georgia", "female", "White", 2019, "C00-D48,I20-I25")
    ]


def test_wonder_subtotals_are_not_counted_again(read):
    year, age, state = ("2020",), ("85+ years", "85+"), ("Ohio", "39")
    chapter, part = ("Circulatory", "I00-I99"), ("Ischaemic", "I20-I25")
    rows = [
        [state, year, age, chapter, part, 20, 500],
        [state, year, age, chapter, ("Stroke", "I60-I69"), 10, 500],
        [state, year, age, chapter, (), 30, 500],
        [state, year, age, (), (), 30, 500],
        [state, year, (), (), (), 30, 500],
        [state, (), (), (), (), 30, 500],
        [(), (), (), (), (), 30, 500],
    ]
    groups = ["State", "Year", "Ten-Year Age Groups", "ICD Chapter", "ICD Sub-Chapter"]
    assert read(wonder(groups, rows)).deaths("population, cause") == [
        ("USA-Ohio", "I20-I25", 20),
        ("USA-Ohio", "I60-I69", 10),
        ("USA-Ohio", None, 30),
    ]
    with pytest.raises(MortalisError, match="each counted once"):
        read(wonder([*groups[:4], "Multiple Cause of death"], rows))


YOUNG, MIDDLE, OLD = ("< 1 year", "1"), ("1-84 years", "1-84"), ("85+ years", "85+")


@pytest.mark.parametrize(
    ("last", "footer"),
    [("2025 (provisional and partial)", []), ("2025", ["Year/Month: 2024; Jan., 2025; May, 2025"])],
)
def test_wonder_leaves_out_a_partial_year(read, last, footer):
    rows = [[(year,), OLD, 20, 500] for year in ("2024 (provisional)", last)]
    found = read(wonder(["Year", "Ten-Year Age Groups"], rows, *footer))
    assert found.rows("year") == [2024]
    assert "2025" in found.notes("unfinished_year")
    ledger = "select amount from raw.ledger where measure = 'deaths' and reason = 'unfinished_year'"
    assert found.connection.sql(ledger).fetchall() == [(20,)]


@pytest.mark.parametrize(
    ("absent", "warns"), [([], False), ([4], True), ([1, 4], True), ([0, 3], True)]
)
def test_wonder_warns_of_suppression_only_if_a_row_is_absent(read, absent, warns):
    rows = [[(year,), age, 20, 500] for year in ("2019", "2020") for age in (YOUNG, MIDDLE, OLD)]
    rows = [row for at, row in enumerate(rows) if at not in absent]
    rows.append([("2019",), ("Not Stated", "NS"), 11, "Not Applicable"])
    found = read(wonder(["Year", "Age Group"], rows, "Show Suppressed: False"))
    assert bool(found.notes("suppressed_rows")) == warns


def test_wonder_months_become_whole_years(read):
    months = [(year, month) for year in (2019, 2020) for month in range(1, 13)][:15]
    rows = [
        [(str(year),), (f"{month}, {year}", f"{year}/{month:02}"), OLD, 20, "Not Applicable"]
        for year, month in months
    ]
    rows.append([("2019",), (), (), 240, 5000])
    assert read(wonder(["Year", "Month", "Age Group"], rows)).deaths("year") == [(2019, 240)]


def test_wonder_population_export(read):
    people = (
        '"Notes","Ages","Ages Code","Yearly July 1st Estimates","Yearly July 1st Estimates Code"'
    )
    people += ',Population\n,"85+ years","85+","2019","2019",700\n'
    deaths = wonder(["Year", "Age Group"], [[("2019",), OLD, 20, "Not Applicable"]])
    found = read({"a.txt": deaths, "b.csv": people})
    assert found.rows("population, year, age, value", "measure = 'mid_year' and value > 0") == [
        ("USA", 2019, 85, 700)
    ]


EUROSTAT = [
    ("Y_LT1", "5 p", "4"),
    ("Y1", "2 ", "1 ep"),
    ("Y2", ": ", "3"),
    ("Y_OPEN", "9 ", "8"),
    ("UNK", "1", "0"),
    ("TOTAL", "17", "16"),
]
OPEN_AGE_VARIES = [
    (2000, 0, 1, 5),
    (2000, 1, 1, 2),
    (2000, 2, None, 9),
    (2000, None, None, 1),
    (2001, 0, 1, 4),
    (2001, 1, 1, 1),
    (2001, 2, 1, 3),
    (2001, 3, None, 8),
]


def test_eurostat_tsv(read):
    rows = [f"A,NR,F,{a},{geo}\t{x}\t{y}\t: @N" for a, x, y in EUROSTAT for geo in ("EL", "EU28")]
    text = "\n".join(["freq,unit,sex,age,geo\\TIME_PERIOD\t2000 \t2001 \t2002 ", *rows])
    found = read({"estat_demo_magec.tsv": text, "estat_demo_pjan.tsv": text + "\n"})
    assert found.deaths("year, age, age_width") == OPEN_AGE_VARIES
    assert found.rows("population, measure") == [("GRC", "deaths"), ("GRC", "january_1")]
    with pytest.raises(MortalisError, match="deaths or population"):
        read(text)


def test_eurostat_tsv_whose_first_rows_are_missing_or_flagged(read):
    rows = [f"A,NR,F,Y{age},TOTAL,TOT_IN,AT\t: \t5 p" for age in range(9)]
    rows += ["A,NR,F,Y0,TOTAL,TOT_RESID,AT\t7 \t7 "]
    text = "\n".join(["freq,unit,sex,age,icd10,resid,geo\\TIME_PERIOD\t2000 \t2001 ", *rows])
    assert read(text).deaths("year") == [(2000, 7), (2001, 7)]
    found = read(text, where={"resid": "TOT_IN"})
    assert found.deaths("year") == [(2001, 5)]
    assert "provisional" in found.notes("flags")
    with pytest.raises(MortalisError, match="no rows to read"):
        read(text.replace(",AT", ",EU28"))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS",
            "ESTAT:DEMO_MAGEC(1.0),01/01/24 23:00:00,A,NR,F,{age},EL,{year},{value},p,",
        ),
        (
            "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            "ESTAT:DEMO_MAGEC(1.0),x,A:Annual,NR:Number,F:Females,{age}:Age,EL:Greece,{year},"
            "{value},",
        ),
        (
            "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,unit,Unit of measure,"
            "sex,Sex,age,Age class,geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,"
            "Observation value",
            "dataflow,ESTAT:DEMO_MAGEC(1.0),Deaths by age and sex,A,Annual,NR,Number,F,Females,"
            "{age},Aged {age},EL,Greece,{year},,{value},",
        ),
    ],
    ids=["codes", "codes with labels", "version 2"],
)
def test_eurostat_sdmx(read, header, row):
    lines = [
        row.format(age=age, year=year, value=value.strip(": ep"))
        for age, *values in EUROSTAT
        for year, value in zip((2000, 2001), values, strict=True)
    ]
    found = read("\n".join([header, *lines]))
    assert found.deaths("year, age, age_width") == OPEN_AGE_VARIES
    assert found.rows("population, sex, subgroup") == [("GRC", "female", "all")]


def workbook(*sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return content.getvalue()


def browser_sheet(sex, age, numbers):
    return [
        ["Data extracted on 01/01/2024 from [ESTAT]"],
        ["Dataset:", "Deaths by age and sex [demo_magec__custom_1]"],
        [],
        ["Unit of measure", None, "Number"],
        ["Sex", None, sex],
        ["Age class", None, age],
        [],
        ["TIME", "2000", None, "2001", None],
        ["GEO (Labels)"],
        ["European Union - 27 countries (from 2020)", 99, None, 99, None],
        ["Germany (until 1990 former territory of the FRG)", numbers[0], "p", numbers[1], None],
        [],
        ["Special value"],
        [":", "not available"],
    ]


def explorer_block(sex, age, numbers):
    heading = [[], ["SEX", sex], ["AGE", age], ["UNIT", "Number"], [], ["GEO/TIME", "2000", "2001"]]
    return [*heading, ["Germany", *numbers], [], ["Special value:"], [":", "not available"]]


@pytest.mark.parametrize("is_browser", [True, False])
def test_eurostat_workbooks(read, is_browser):
    blocks = [("Females", "Less than 1 year", (5, 4)), ("Females", "1 year or over", (9, 8))]
    rows = [["Deaths by age and sex [demo_magec]"]]
    rows += [row for block in blocks for row in explorer_block(*block)]
    sheets = [browser_sheet(*block) for block in blocks] if is_browser else [rows]
    found = read(workbook(*sheets), name="export.xlsx")
    assert found.rows("population, sex, source") == [("DEU", "female", "eurostat")]
    assert found.deaths("year, age") == [(2000, 0, 5), (2000, 1, 9), (2001, 0, 4), (2001, 1, 8)]


def tabnet(title, *rows):
    return "\n".join([*title, *(";".join(row) for row in rows), " Fonte: simulado"]).encode(
        "latin-1"
    )


def test_tabnet_numerals_of_icd9_and_infants_of_unknown_age(read):
    title = ["Mortalidade - Brasil", "Óbitos por Capítulo CID-9 e Faixa Etária det", "Período:1990"]
    header = ["Capítulo CID-9", "0 a 364 dias", "Menor 1 ano (ign)", "1 ano e mais"]
    rows = [["VII. Circulatório", "1", "2", "9"], ["XVII.Causas externas", "4", "-", "5"]]
    assert read(tabnet(title, header, *rows)).deaths("cause_list, cause", "age = 0") == [
        ("icd9", "390-459", 3),
        ("icd9", "E800-E999", 4),
    ]


def test_tabnet_population_under_a_title_that_names_other_variables(read):
    title = ["População Residente - Estimativas por Município, Idade e Sexo - Brasil"]
    title += ["População residente por Idade simples e Sexo", "Período:2021"]
    rows = [["Menos que 1 ano de idade", "10", "20"], ["1 ano e mais", "30", "40"]]
    deaths = "country,year,age,deaths\nBrazil,2021,0+,1\n"
    found = read(
        {"p.csv": tabnet(title, ["Idade simples", "Masculino", "Feminino"], *rows), "d.csv": deaths}
    )
    assert found.rows("population, sex, age, value", "measure = 'mid_year' and age = 0") == [
        ("BRA", "female", 0, 20),
        ("BRA", "male", 0, 10),
    ]


def test_tabnet_by_chapter_with_keys_in_the_title(read):
    text = """ Mortalidade - Brasil
Óbitos p/Residênc por Capítulo CID-10 e Faixa Etária
Sexo: Fem
Período:2020
"Capítulo CID-10";"Menor 1 ano";"1 anos e mais";"Idade ignorada";"Total"
"II.  Neoplasias (tumores)";-;1.200;-;1.200
"IX.  Doenças do aparelho circulatório";3;900;1;904
"Total";3;2.100;1;2.104
 Fonte: simulado
"""
    found = read(text.encode("latin-1"))
    assert found.rows("population, sex, year, source") == [("BRA", "female", 2020, "datasus")]
    assert found.deaths("cause, age", "age = 1") == [
        ("C00-D48", 1, 1200),
        ("I00-I99", 1, 900),
        (None, 1, 2100),
    ]
    with pytest.raises(MortalisError, match="lacks calendar years"):
        read(text.replace("2020", "2018-2020").encode())
