"""DuckDB files as input, and the walk that finds the inputs."""

import bz2
import subprocess
import sys
from pathlib import PurePosixPath

import duckdb
import pytest

from mortalis import readers
from mortalis.errors import MortalisError
from mortalis.readers.io.input_files import common_folder
from mortalis.readers.io.walk import walk

COUNTS = "year,age,deaths,exposure\n2000,0,3,100\n2000,1+,5,900\n"
TABLES = """
    create table deaths as from (values (2000, '0', 3), (2000, '1+', 5)) t(year, age, deaths);
    create schema "my ""own";
    create view "my ""own".people as select year, age, 1.125 * deaths as exposure from deaths;
    create table shopping as select 'milk' as item, [1] as sizes
"""


def database(path, statements):
    with duckdb.connect(path) as connection:
        connection.execute(statements)
    return path.read_bytes()


def test_tables_and_views_are_read_as_sheets_and_a_warehouse_is_passed_over(read, tmp_path):
    mine = database(tmp_path / "a.duckdb", TABLES)
    built = database(tmp_path / "b.duckdb", f"{TABLES}; create table warehouse_info (key text)")
    found = read({"mine.duckdb": mine, "built.duckdb": built})
    assert found.rows("population, measure, age, value") == [
        ("mine", "deaths", 0, 3),
        ("mine", "deaths", 1, 5),
        ("mine", "exposure", 0, 3.375),
        ("mine", "exposure", 1, 5.625),
    ]
    assert "Mortalis warehouse" in found.notes("skipped_file")
    with pytest.raises(MortalisError, match="pass it as --db"):
        read(built, name="built.duckdb")


def test_a_database_open_for_writing_is_named(raw, tmp_path):
    database(tmp_path / "mine.duckdb", TABLES)
    with duckdb.connect(tmp_path / "mine.duckdb"), pytest.raises(MortalisError, match="Close it"):
        readers.load(raw, [tmp_path / "mine.duckdb"], {})


def test_the_walk_tells_strays_and_imports_nothing_heavy(tmp_path):
    for name in ("a.csv", "b.txt", "build.log", "report.html", ".git/HEAD", "x/warehouse_info.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    strays = {found.path.name: found.is_stray for found in walk([tmp_path])}
    assert strays == {"a.csv": False, "b.txt": False, "build.log": True, "report.html": True}
    script = (
        "import sys, pathlib; from mortalis.readers.io.walk import walk;"
        "print([f.path.name for f in walk([pathlib.Path()]) if not f.is_stray],"
        "{'duckdb', 'numpy', 'pyarrow', 'yaml'} & set(sys.modules))"
    )
    with (tmp_path / "b.txt").open("w") as output:
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, stdout=output, check=True)
    assert (tmp_path / "b.txt").read_text().strip() == "['a.csv'] set()"


def test_paths_as_windows_writes_them(read):
    files = {".\\data\\claims.csv": {"constants": {"sex": "male"}}}
    assert read({"data/claims.csv": COUNTS}, settings={"files": files}).rows("sex") == ["male"]
    assert common_folder([PurePosixPath("/a/b"), PurePosixPath("D:/b")]) == ""


def test_bzip2_at_any_level(read):
    assert read({"a.csv.bz2": bz2.compress(COUNTS.encode(), 1)}).deaths("age") == [(0, 3), (1, 5)]


def test_a_population_that_stands_on_each_added_row_counts_once(read):
    text = "year,batch,age,deaths,population\n" + "".join(
        f"2000,{batch},0+,{batch},10000\n" for batch in range(1, 13)
    )
    assert read(text, sum_duplicates=True).rows("measure, value") == [
        ("deaths", 78),
        ("mid_year", 10_000),
    ]
