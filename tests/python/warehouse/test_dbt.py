"""Plain dbt in a fresh clone, and proof that its data tests can fail."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import yaml

from mortalis.udfs import sql
from warehouse.projects import clone, dbt_error, parsed


def dbt(*arguments):
    program = "import gc; gc.set_threshold(200_000); from dbt.cli.main import cli; cli()"
    command = [sys.executable, "-c", program, *arguments]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-5000:] + result.stderr


def compiled_tests(folder):
    """The SQL of each data test that dbt has just run."""
    results = json.loads((folder / "target/run_results.json").read_text())["results"]
    assert {result["status"] for result in results} - {"no-op"} == {"pass", "success"}
    return {
        result["unique_id"].split(".")[2]: result["compiled_code"]
        for result in results
        if result["unique_id"].startswith("test.")
    }


def finds(connection, test, fault):
    """Whether `test` fails once `fault` is planted. The fault is then undone."""
    connection.begin()
    try:
        connection.execute(fault)
        return bool(connection.sql(f"from ({test}) limit 1").fetchall())
    finally:
        connection.rollback()


def planted_faults(connection, tests):
    """Each data test's name, with SQL that it must find."""
    for file in sorted(Path(__file__).parents[1].glob("*/faults.yml")):
        for name, faults in yaml.safe_load(file.read_text()).items():
            yield from (
                (name, fault) for fault in ([faults] if isinstance(faults, str) else faults)
            )
    tables = sorted(dict(connection.sql("select table_name, 1 from duckdb_tables()").fetchall()))
    for name in [name for name in tests if name.startswith("sound_table_")]:
        table = next(table for table in tables if f'"main"."{table}"' in tests[name])
        columns = connection.table(table)
        yield name, f"insert into {table} default values; insert into {table} default values"
        doubles = [
            c for c, kind in zip(columns.columns, columns.types, strict=True) if kind == "DOUBLE"
        ]
        for column, value in zip(doubles[:1] + doubles[-1:], ("nan", "inf"), strict=False):
            yield name, f"""insert into {table} ("{column}") values ('{value}')"""


def test_dbt_builds_a_fresh_clone_and_each_data_test_finds_its_planted_fault(
    tmp_path, demo, assert_same, monkeypatch
):
    monkeypatch.chdir(clone(tmp_path))
    monkeypatch.setenv("MORTALIS_BATCH_ROWS", "1")  # a batch for each population
    dbt("build")
    tests = compiled_tests(tmp_path)
    with duckdb.connect(tmp_path / "mortalis.duckdb") as connection:
        assert connection.sql("from intermediate.int_forecasts__2").fetchall()
        assert_same(connection, demo)
        sql.register(connection)
        faults = list(planted_faults(connection, tests))
        assert {name for name, _ in faults} == set(tests)
        assert [fault for fault in faults if not finds(connection, tests[fault[0]], fault[1])] == []

    assert dbt_error("docs", "generate", "--no-compile") is None
    manifest = json.loads((tmp_path / "target/manifest.json").read_text())
    assert "model.mortalis.int_series" in manifest["parent_map"]["model.mortalis.int_life_tables"]
    assert (tmp_path / "target/index.html").exists()


def test_dbt_test_runs_the_models_first_in_a_fresh_clone(tmp_path, hostile_counts, monkeypatch):
    monkeypatch.chdir(clone(tmp_path))
    for later_layer in ("analysis", "bi"):  # which the facts' tests would only wait for
        shutil.rmtree(tmp_path / "models" / later_layer)
    for file in (*tmp_path.glob("models/meta/data_quality.*"), tmp_path / "models/_exposures.yml"):
        file.unlink()
    settings = "--vars", json.dumps({"data": [str(hostile_counts)]})
    test = "test", *settings, "--select", "fct_mortality"
    assert dbt_error(*test, parse=parsed(*settings)) is None
    assert len(compiled_tests(tmp_path)) > 1
    assert not (tmp_path / "mortalis.duckdb").exists()
