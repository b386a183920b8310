"""Tables as statistical offices export them, and what `inspect` says of them."""

import gzip
import io

import pytest
import xlsxwriter

from mortalis import readers
from mortalis.cli import inspection
from mortalis.errors import MortalisError
from mortalis.readers import limits
from readers.simulated import AGES, deaths, total

DEATHS = [
    (2018, "female", 0, 1), (2018, "female", 65, 30), (2018, "male", 0, 2), (2018, "male", 65, 40),
    (2019, "female", 0, 5), (2019, "female", 65, 70), (2019, "male", 0, 6), (2019, "male", 65, 80),
]  # fmt: skip
LAYERED = "Deaths\n,2018,,2019,\n,women,men,women,men\n0-64,1,2,5,6\n65+,30,40,70,80\n"
FORMS = {
    "layers": LAYERED,
    "unheaded keys": "Gestorbene;;;\n;;2018;2019\nweiblich;unter 65 Jahre;1;5\n"
    'weiblich;65 Jahre und mehr;30;70\nmännlich;unter 65 Jahre;2;6\nmännlich;ab 65;40;80\n___\n"'
    + "Eine Fußnote.\n" * 9
    + '"\n',
    "labels once": "Deaths,,,,\n,,,2018,2019\n00 Land,0-64,men,2,6\n,,women,1,5\n,65+,men,40,80\n"
    ",,women,30,70\n\nSpecial value:,,,,\n:,not available,,,\n",
    "joined headings": "Age,Deaths women 2018,Deaths men 2018,Deaths women 2019,Deaths men 2019\n"
    "0-64,1,2,5,6\n65+,30,40,70,80\n",
    "total and year": "Döda\nålder,kön,Total 2018,Total 2019\n0-64 år,kvinnor,1,5\n"
    "0-64 år,män,2,6\n65+ år,kvinnor,30,70\n65+ år,män,40,80\n",
    "sections": "Deaths,,\nAge,2018,2019\nFemales,,\n0-64,1,5\n65+,30,70\nMales,,\n0-64,2,6\n"
    "65+,40,80\nSource: simulated,,\n",
    "stacked": "Deaths\nsex:,Female\n\nAge,2018,2019\n0-64,1,5\n65+,30,70\n\n"
    "sex:,Male\n\nAge,2018,2019\n0-64,2,6\n65+,40,80\n",
    "stacked years": "Deaths,,\n2018,,\nAge,F,M\n0-64,1,2\n65+,30,40\n2019,,\nAge,F,M\n0-64,5,6\n"
    "65+,70,80\n",
    "side by side": "Deaths,,,,,,\nFemales,,,,Males,,\nAge,2018,2019,,Age,2018,2019\n"
    "0-64,1,5,,0-64,2,6\n65+,30,70,,65+,40,80\n",
    "named layer": "Deaths,,,\n,,Age group,\n,,0-64,65+\nYear,Sex,no.,no.\n2018,F,1,30\n"
    "2018,M,2,40\n2019,F,5,70\n2019,M,6,80\n",
    "centred": "Deaths,,,,,,\n,,2018,,,2019,\nAge,Total,F,M,Total,F,M\n0-64,3,1,2,11,5,6\n"
    "65+,70,30,40,150,70,80\n",
    "rates beside": "Mortality,,,,,\n,,Deaths,,Percent,\nYear,Age,F,M,F,M\n2018,0-64,1,2,3.2,4.8\n"
    "2018,65+,30,40,96.8,95.2\n2019,0-64,5,6,6.7,7.0\n2019,65+,70,80,93.3,93.0\n",
    "opaque headings": "Deaths\nA,B,C,Total\n"
    + "".join(f"{y},{s},{a}{'+' if a else '-64'},{n}\n" for y, s, a, n in DEATHS),
    "lost accents": "Gestorbene;;;\n;;2018;2019\nweiblich;0-64;1;5\n"
    "weiblich;65 und \ufffdlter;30;70\nm\ufffdnnlich;0-64;2;6\n"
    "m\ufffdnnlich;65 und \ufffdlter;40;80\n",
    "sexes with totals": "Deaths,,\nSex and age,2018,2019\nWomen,31,75\n0-64,1,5\n65-89,30,70\n"
    "90+,0,0\nMen,42,86\n0-64,2,6\n65-89,40,80\n90+,0,0\nTotal,73,161\n",
    "sex in a caption": "Deaths,,\nDeaths of women by age,,\nAge,2018,2019\n0-64,1,5\n65+,30,70\n"
    "Deaths of men by age,,\nAge,2018,2019\n0-64,2,6\n65+,40,80\n",
    "sex in the corner": "Deaths,,\nWomen,Age,\nYear,0-64,65+\n2018,1,30\n2019,5,70\n,,\n"
    "Men,Age,\nYear,0-64,65+\n2018,2,40\n2019,6,80\n",
    "years within words": "SEX,AGE,BASE2018_X,DEATHS2018_X,DEATHS2019_X\n2,0-64,9,1,5\n"
    "2,65+,9,30,70\n1,0-64,9,2,6\n1,65+,9,40,80\n",
    "a footnote on a year": LAYERED.replace("2019", "2019 1"),
    "codes and labels": "FREQ,SEX: Sex,AGE: Age,TIME_PERIOD,Overledenen_1\n"
    + "".join(
        f"A,{1 + (s == 'female')}: {s},A{a}: {a}{'+' if a else '-64'},{y},{n}\n"
        for y, s, a, n in DEATHS
    ),
    "japanese": "年次,性別,年齢,死亡数\n"
    + "".join(
        f"{y}年,{'男' if s == 'male' else '女'},{'65歳以上' if a else '0〜64歳'},{n}\n"
        for y, s, a, n in DEATHS
    ),
    "html": "<html><table><tr><td colspan=5>Deaths<tr><th rowspan=2>Age<th colspan=2>2018"
    "<th colspan=2>2019<tr><th>F<th>M<th>F<th>M<tr><td>0-64<td>1<td>2<td>5<td>6"
    "<tr><td>65+<sup>1</sup><td>30<td>40<td>70<td>80</table></html>",
    "xml": '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
    '<Worksheet ss:Name="Deaths"><Table><Row><Cell ss:Index="2" ss:MergeAcross="1">2018</Cell>'
    "<Cell>2019</Cell></Row>"
    + "".join(
        f"<Row>{''.join(f'<Cell><Data>{cell}</Data></Cell>' for cell in line.split(','))}</Row>"
        for line in LAYERED.splitlines()[2:]
    )
    + "</Table></Worksheet></Workbook>",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_deaths(read, form):
    found = read(FORMS[form], name="export.xls")
    assert found.deaths("year, sex, age", "value > 0") == DEATHS
    assert found.rows("subgroup") == ["all"]
    assert not found.unexplained()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAYERED.replace(",70,", ",7o,"), "line 5: '7o' .* is not a number"),
        (LAYERED.removesuffix(",80\n"), "line 5: its cells do not fit"),
        ("year,age,deaths\n2000,0\0,1\n2000,1+,2\n", "line 2: it has a NUL byte"),
        (FORMS["html"][:-30], "no whole table"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(MortalisError, match=message):
        read(text)


def test_the_setting_files_can_name_a_layer(read):
    assert read(LAYERED, where={"Heading 2": "men"}).rows("sex") == ["male"]


def test_thousands_in_a_title_or_a_column_multiply(read):
    assert read("Deaths (thousands)\nage,2018,2019\n0+,1.5,2\n").total() == 3500
    assert read("year,age,unit,scale,deaths\n2019,0+,Persons,thousands,2\n").total() == 2000


def test_a_hidden_sheet_is_left_out_and_an_error_cell_is_named(read):
    def workbook(error):
        content = io.BytesIO()
        with xlsxwriter.Workbook(content) as book:
            for name in ("final", "draft & old"):
                sheet = book.add_worksheet(name)
                for at, row in enumerate(
                    [["year", "age", "deaths"], [2000, 0, 1], [2000, "1+", 2]]
                ):
                    sheet.write_row(at, 0, row)
                sheet.write_formula("C2", "=A9", None, error)
            sheet.hide()
        return content.getvalue()

    found = read(workbook(1))
    assert found.total() == 3
    assert "draft & old" in found.notes("hidden_sheets")
    with pytest.raises(MortalisError, match="'draft & old', row 2: '#REF!'"):
        read(workbook("#REF!"), sheet="draft & old")


def test_an_unread_file_that_looks_like_mortality_data_is_a_warning(read):
    others = {"b.csv": "place,deaths\nA,1\nB,2\n", "c.csv": "item,price\ntea,3\n"}
    found = read({"a.csv": LAYERED, **others})
    warnings = found.connection.sql("select message from raw.notes where severity = 'warning'")
    [(message,)] = warnings.fetchall()
    assert "no column of years or of ages" in message


def test_a_file_past_a_limit_is_refused_before_its_rows_are_read(read, monkeypatch):
    monkeypatch.setattr(limits, "RATIO_FREE_BYTES", 2**20)
    with pytest.raises(MortalisError, match="unpacks to more than the limit"):
        read(gzip.compress(b"year,age,deaths\n2000,0,x\n" + b"\n" * 2**23), name="a.gz")
    monkeypatch.setattr(limits, "CROSS_TABLE_CELLS", 5)
    with pytest.raises(MortalisError, match="cross-table of more than the limit"):
        read(LAYERED)
    with pytest.raises(MortalisError, match=r"limit of .* XML or HTML"):
        read("<table><tr><td colspan=999999999></table>")


def test_inspect_shows_the_ledger_the_first_rows_and_whether_there_are_rates(tmp_path):
    (tmp_path / "a.csv").write_text(FORMS["centred"])
    files = readers.inspect([tmp_path], {})
    text = inspection.describe(files[0])
    assert "line 4: a, female, 2018, age 0-64: deaths 1" in text
    assert "deaths: 468 in the file, 234 read" in text
    assert "-234: Totals over sexes" in text
    assert "deaths but no rates for a" in inspection.together(files)
    (tmp_path / "b.csv").write_text("year,age,exposure\n2019,0+,900\n")
    assert "(2019 to 2019)" in inspection.together(readers.inspect([tmp_path], {}))
    rows, warnings = readers.tidy_rows([tmp_path], {})
    assert (rows["file"].to_pylist().count(f"{tmp_path.name}/a.csv"), warnings) == (8, [])


def test_a_table_may_continue_to_the_right(read):
    text = (
        "Deaths 2019,,,,,,\nAge,Men,Women,,Age,Men,Women\n0-4,1,2,,50-79,5,6\n5-49,3,4,,80+,7,8\n"
    )
    assert read(text).deaths("age", "sex = 'male'") == [(0, 1), (5, 3), (50, 5), (80, 7)]


def test_no_run_of_a_continued_table_is_lost_when_it_is_made_long(read):
    top = "Deaths 2019,,,,,,,,\nAge,Total,North,South,,Age,Total,North,South\n"
    assert read(f"{top}0-4,3,1,2,,50-79,11,5,6\n5-49,7,3,4,,80+,15,7,8\n").total() == 36


def test_all_ages_may_stand_a_row_above_groups_that_give_only_their_start(read):
    text = """
        Deaths 2019,,,,,,,
        ,All ages,Age,,,,,
        Sex,,0,1-4,5-,10-,15-,20+
        Males,21,1,2,3,4,5,6
        Females,27,2,3,4,5,6,7
    """
    found = read(text)
    groups = [(0, 1), (1, 4), (5, 5), (10, 5), (15, 5), (20, None)]
    assert (found.rows("age, age_width"), found.total()) == (groups, 48)


def test_headings_may_join_their_keys_with_semicolons(read):
    top = ",".join(
        f"{sex};{age};2019;[osoba]" for sex in ("men", "women") for age in ("0-64", "65+")
    )
    found = read(
        f"Kod,Nazwa,{top}\n02,Alpha,1,20,3,40\n04,Beta,2,30,5,60\n", name="zgony.csv", delimiter=","
    )
    assert found.deaths("sex, age", "subgroup = 'Beta'")[-1] == ("male", 65, 30)


def test_large_counts_below_unheaded_keys_are_not_taken_for_ids(read):
    ages = ["unter 1 Jahr", *(f"{age}-Jährige" for age in range(1, 4)), "4 Jahre und mehr"]
    rows = (f"{sex};{age};26423;25998;25623" for sex in ("männlich", "weiblich") for age in ages)
    text = "\n".join(
        ["Gestorbene;;;;", ";;1956;1957;1958", *rows, ";Insgesamt;264230;259980;256230"]
    )
    assert read(text).total(where="year = 1956") == 264_230


def printed(areas):
    """Three rows an area, with a name that is too long for one row broken at its bar."""
    lines = ["Deaths 2019", "Area,," + ",".join(AGES)]
    for name, parts in areas:
        first, _, second = name.partition("|")
        for label, sex in zip((first, second, ""), ("P", "M", "F"), strict=True):
            groups = [part + own for part in parts for own in ("MF" if sex == "P" else sex)]
            counts = (str(sum(deaths(age, group) for group in groups)) for age in AGES)
            lines.append(",".join([label, sex, *counts]))
    return "\n".join(lines) + "\n"


COUNTIES = [(f"{name}ton", name) for name in "abcdefgh"] + [("Long-|name", "i"), ("Isle of|J", "j")]
BOARDS = [("aton", "abc"), ("Middle", "def"), ("Far", "ghij")]


def test_areas_as_they_are_printed_hold_each_death_once(read):
    text = printed([("", "abcdefghij"), *COUNTIES, *BOARDS]).replace("90+\n,P", "90+\nExamplia\n,P")
    found = read(text)
    assert found.rows("subgroup") == ["Isle of J", "Longname", *(name for name, _ in COUNTIES[:8])]
    assert found.total() == total(deaths, *(part + sex for part in "abcdefghij" for sex in "MF"))
    assert not found.unexplained()


def test_two_areas_of_one_name_are_refused_unless_a_total_settles_them(read):
    with pytest.raises(MortalisError, match="'aton' stands twice"):
        read(printed([*COUNTIES, ("aton", "k")]))


def test_a_continued_table_ends_where_another_begins(read):
    text = "Deaths 2019,,,,,\nAge,M,F,Age,M,F\n0-19,1,2,40-59,5,6\n20-39,3,4,60+,7,8\n"
    assert read(text + ",,Summary,,M,F\n,,Under 40,,4,6\n").total() == 36


def test_a_workbook_of_unlike_tables_offers_its_sheets(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, heading, count in (("Now", "deaths", 5), ("Before", "Number of deaths", 9)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["year", "age", heading, "subgroup"])
            sheet.write_row(1, 0, [2019, "0+", count, "all"])
    with pytest.raises(MortalisError, match=r"(?s)unlike tables.*'Now', 'Before'.*sheet:"):
        read(content.getvalue(), "a.xlsx")
    assert read(content.getvalue(), "a.xlsx", sheet="Now").total() == 5


def test_a_title_may_name_the_population_that_its_deaths_are_of(read):
    assert read(LAYERED.replace("Deaths", "Deaths (rural population)")).total() == 234


def test_a_sheets_name_may_give_a_period_with_an_underscore(read):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet("1930_32_men")
        for at, row in enumerate([["age", "deaths"], ["0-64", 3], ["65+", 9]]):
            sheet.write_row(at, 0, row)
    found = read(content.getvalue(), "a.xlsx")
    assert found.rows("year, period_years, sex") == [(1931, 3, "male")]
