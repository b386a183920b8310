"""The UDFs on a user's own tables: from `mortalis sql`, `mortalis.connect` and DataFrames."""

import gc
import io
import json
import os
import re

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import mortalis
from mortalis.cli import main

# Under a constant hazard m, life expectancy is 1 / m at every age.
COUNTS = {"area": ["a"] * 3 + ["b"] * 3, "age": [0, 1, 5] * 2, "exposure": [1000.0] * 6}
COUNTS["deaths"] = [20.0] * 3 + [50.0] * 3
OPTIONS = {"within_interval": "constant_hazard", "infant_rule": "none"}
QUERY = """
    select area, round(ex, 6) as ex
    from life_table('from read_csv(''counts.csv'')', keys := ['area'],
        within_interval := 'constant_hazard', infant_rule := 'none')
    where age = 0 order by area
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(COUNTS).to_csv("counts.csv", index=False)
    (tmp_path / "query.sql").write_text(f"set threads = 1; {QUERY};")


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_dataframe_gives_one_of_its_own_kind(make):
    result = mortalis.life_table(make(COUNTS), keys=["area"], **OPTIONS)
    assert type(result) is type(make(COUNTS))
    assert pa.table(result)["ex"].to_pylist() == pytest.approx([50] * 3 + [20] * 3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"keys": ["aera"]}, "Did you mean 'area'?"),
        ({"infant_rul": "none"}, "Did you mean 'infant_rule'?"),
        ({"data": pd.DataFrame(COUNTS).drop(columns="age")}, "no column 'age'"),
    ],
)
def test_a_mistake_in_python_is_our_own_error(change, message):
    with pytest.raises(mortalis.MortalisError, match=message):
        mortalis.life_table(**{"data": pd.DataFrame(COUNTS), "keys": ["area"], **change})


@pytest.mark.parametrize("source", [QUERY, "query.sql", "-"])
def test_sql_comes_from_the_line_a_file_or_standard_input(source, capsys, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(QUERY))
    assert main(["sql", source, "--format", "csv"]) == 0
    assert capsys.readouterr().out == "area,ex\na,50.0\nb,20.0\n"


def test_sql_prints_json_and_tables(capsys):
    assert main(["sql", QUERY, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out) == [{"area": "a", "ex": 50}, {"area": "b", "ex": 20}]
    assert main(["sql", QUERY]) == 0
    assert re.search(r"│ a +│ +50.0 │", capsys.readouterr().out)


def test_sql_is_read_only_and_says_what_is_missing(hostile, file_of, capsys):
    assert main(["sql", "drop table life_tables", "--db", str(file_of(hostile))]) == 1
    assert "only reads" in capsys.readouterr().err
    assert main(["sql", "from life_tables"]) == 1
    assert "run `mortalis build`" in capsys.readouterr().err


def test_a_table_macro_on_the_facts_gives_the_published_table(norway, file_of):
    with mortalis.connect(file_of(norway)) as connection:
        [(gap, rows)] = connection.sql("""
            with facts as (from fct_mortality where year >= 2000)
            select max(abs(own.ex - life_tables.ex)), count(*)
            from life_table(facts) as own join life_tables using (population, sex, year, age)
        """).fetchall()
    assert (gap, rows) == (pytest.approx(0, abs=1e-9), 2 * 21 * 111)


def test_connections_to_one_file_outlive_one_another(hostile, file_of):
    first, second = mortalis.connect(file_of(hostile)), mortalis.connect(file_of(hostile))
    first.close()
    del first
    gc.collect()
    assert second.sql(QUERY).fetchall() == [("a", 50), ("b", 20)]


def test_output_is_utf8_in_any_locale(mortalis, tmp_path):
    narrow = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    query = "select chr(235) as letter"
    result = mortalis("sql", query, "--format", "csv", cwd=tmp_path, env=narrow, encoding="utf-8")
    assert result.stdout.split() == ["letter", "ë"]
