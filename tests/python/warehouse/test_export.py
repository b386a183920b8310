"""`mortalis export`, read back by other libraries."""

import functools
import shutil
import zipfile

import duckdb
import openpyxl
import pandas as pd
import pytest
import yaml

from mortalis.cli import main
from mortalis.export import excel


@pytest.fixture
def export(hostile, file_of, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: main(["export", "--db", str(file_of(hostile)), *arguments])


@pytest.mark.parametrize("form", ["csv", "parquet", "xlsx"])
def test_a_table_reads_back_whole(export, hostile, form):
    assert export("fct_cause_mortality", "-o", f"causes.{form}") == 0
    read_excel = functools.partial(pd.read_excel, engine="openpyxl")
    read = {"csv": pd.read_csv, "parquet": pd.read_parquet, "xlsx": read_excel}[form]
    expected = hostile.table("fct_cause_mortality").df()
    numbers = dict.fromkeys(expected.select_dtypes("number"), float)
    pd.testing.assert_frame_equal(read(f"causes.{form}").astype(numbers), expected.astype(numbers))


def test_all_tables_go_to_a_folder_and_csv_warns_of_formulas(export, hostile, tmp_path, capsys):
    assert export() == 0
    names = {f"{name}.csv" for (name,) in hostile.sql("show tables").fetchall()}
    assert {path.name for path in (tmp_path / "export").iterdir()} == names
    assert "starts as a formula" in capsys.readouterr().out


def test_a_long_table_is_split_and_its_text_stays_text(export, hostile, labels, monkeypatch):
    monkeypatch.setattr(excel, "SHEET_ROWS", 500)
    assert export("fct_cause_mortality", "--format", "excel") == 0
    book = openpyxl.load_workbook("export/mortalis.xlsx")
    assert book.sheetnames == ["fct_cause_mortality", "fct_cause_mortality_2"]
    assert sum(sheet.max_row - 1 for sheet in book) == len(hostile.table("fct_cause_mortality"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert set(labels["cause"]) <= {cell.value for cell in cells}


def test_life_tables_in_hmds_layout_match_hmds_own_file(norway, reference, file_of, tmp_path):
    assert (
        main(["export", "--db", str(file_of(norway)), "--format", "hmd", "-o", str(tmp_path)]) == 0
    )
    ours, theirs = (
        pd.read_csv(path, sep=r"\s+", skiprows=2)
        for path in (
            tmp_path / "NOR.fltper_1x1.txt",
            reference / "data/hmd/NOR_2021-04-15/fltper_1x1.txt.gz",
        )
    )
    assert list(ours) == list(theirs)
    pd.testing.assert_frame_equal(ours[["Year", "Age"]], theirs[["Year", "Age"]])
    assert (ours.ex - theirs.ex)[ours.index % 111 <= 100].abs().max() < 0.021


def test_labels_cannot_steer_file_names(export, tmp_path):
    assert export("--format", "hmd") == 0
    assert [path.parent.name for path in tmp_path.rglob("*.txt")] == ["export"] * 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["life_table"], "Did you mean 'life_tables'?"),
        (["-o", "all.csv"], "can hold one table"),
        (["--format", "parquet", "-o", "x.csv"], "not a name for the format parquet"),
    ],
)
def test_a_mistake_is_named(export, capsys, arguments, message):
    assert export(*arguments) == 1
    assert message in capsys.readouterr().err


def test_exports_follow_a_schema_prefix(hostile, file_of, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with duckdb.connect("mortalis.duckdb") as own:
        own.execute(f"attach '{shutil.copy(file_of(hostile), 'built.duckdb')}' as built")
        own.execute("""
            create schema our_main; create schema our_bi; create schema our_raw;
            create table our_raw.build (x integer);
            comment on table our_raw.build is 'Made by Mortalis as build.';
            create table our_main.longevity as from built.longevity;
        """)
        for (view,) in own.sql(
            "select view_name from duckdb_views() where schema_name = 'bi'"
        ).fetchall():
            own.execute(f"create table our_bi.{view} as from built.bi.{view}")
    assert main(["export"]) == main(["export", "bi.mortality", "-o", "rates.csv"]) == 0
    assert len(pd.read_csv("export/longevity.csv")) == len(hostile.table("longevity"))
    assert len(pd.read_csv("rates.csv")) == len(hostile.sql("from bi.mortality"))

    assert main(["export", "--format", "superset"]) == 0
    with zipfile.ZipFile("superset.zip") as bundle, duckdb.connect("mortalis.duckdb") as own:
        datasets = [yaml.safe_load(bundle.read(n)) for n in bundle.namelist() if "datasets/" in n]
        found = {
            metric["metric_name"]: own.sql(f"select {metric['expression']} from {view}").fetchall()
            for dataset in datasets
            for view in [f"{dataset['schema']}.{dataset['table_name']}"]
            for metric in dataset["metrics"]
            if dataset["table_name"] in ("mortality", "life_expectancy")
        }
    assert found["Deaths"] == hostile.sql("select sum(deaths) from fct_mortality").fetchall()
    assert 20 < found["Life expectancy"][0][0] < 50  # from age 50: an average, not a sum


def test_an_analysts_table_with_an_odd_name_is_exported(tmp_path):
    with duckdb.connect(tmp_path / "w.duckdb") as connection:
        connection.execute("""create table "../a.b ""c" as select 1 as x""")
    assert main(["export", "--db", str(tmp_path / "w.duckdb"), "-o", str(tmp_path / "out")]) == 0
    assert (tmp_path / "out/_a_b_c.csv").read_text() == "x\n1\n"
