"""Publishers' layouts, in small simulated files: the forms for which no real file is at hand."""

import pytest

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
    rows = [f"A,NR,F,{a},{geo}\t{x}\t{y}\t: c" for a, x, y in EUROSTAT for geo in ("EL", "EU28")]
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
    assert read(text).deaths("year") == [(2001, 5)]
    assert read(text, where={"resid": "TOT_RESID"}).deaths("year") == [(2000, 7), (2001, 7)]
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
