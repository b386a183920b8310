"""A model means one thing, whether `mortalis build` or plain dbt runs it."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import duckdb
import pytest

from warehouse.projects import clone, dbt_error, parsed

MEAN = "select year, avg(life_expectancy) as mean from {} group by year"
RESULTS = "(select year, unnest(result.longevity, recursive := true) from {})"
OWN_PART = "create or replace table intermediate.int_forecasts__{} as select 'mine' as label"
OWN_SQL = """
{% set name = 'max_' ~ 'breaks' %}
{% if setting(name) == '2' %} select 'text' as value, 1 as extra
{% else %} select {{ setting(name) }} as value {% endif %}
"""
# The clone's package finds the clone's models, so the builds need a process. One serves them all.
BUILDS = """
import json, shutil, sys
from mortalis.cli import main
for number, arguments in enumerate(json.loads(sys.argv[1])):
    if main(["build", *arguments, "--select", "own"]) == 0:
        shutil.copy("mortalis.duckdb", f"built_{number}.duckdb")
"""
OWN_YAML = """
models:
  - name: own
    description: A model that a contributor adds.
    columns: [{name: value, data_type: integer, description: A setting's value.}]
"""


def test_plain_dbt_in_batches_gives_every_table_of_mortalis_build(
    regional, regions, scenarios, file_of, assert_same, tmp_path, monkeypatch
):
    monkeypatch.chdir(clone(tmp_path))
    monkeypatch.setenv("MORTALIS_BATCH_ROWS", "500")
    mean = MEAN.format(RESULTS.format("{{ ref('int_life_tables') }}"))
    (tmp_path / "models/analysis/longevity/working/int_mean.sql").write_text(mean)
    target = shutil.copy(file_of(regional), tmp_path / "mortalis.duckdb")
    parse = parsed()

    def run(*arguments):
        return dbt_error("run", "--no-write-json", *arguments, parse=parse)

    # The published file lacks the working models, and the one line that says so can be run.
    advice = run("--select", "life_tables")
    command = shlex.split(advice.partition("Run: dbt ")[2].splitlines()[0])
    assert command[:3] == ["run", "--select", "+life_tables"]
    assert json.loads(command[4]) == {"data": [str(regions)], "scenarios": scenarios}
    assert run(*command[3:]) is None
    with duckdb.connect(target) as plain:
        assert (
            len(plain.sql("from duckdb_tables() where table_name like 'int_life_tables__%'")) == 4
        )
        assert_same(plain, regional)
        expected = regional.sql(MEAN.format("longevity")).order("year").fetchall()
        found = plain.sql("from intermediate.int_mean order by year").fetchall()
        assert found == [(year, pytest.approx(value)) for year, value in expected]

    # With no vars, a table is made from what was read, and nothing is read in its place.
    assert run("--select", "life_tables") is None
    assert "--vars" in run("--select", "+fct_mortality")
    changed = json.dumps({"forecast_horizon": 3, "scenarios": scenarios})
    stale = run("--select", "int_forecasts", "--vars", changed)
    assert "changes forecast_horizon, but leaves out" in stale

    # A user's table that is named like a batch is neither dropped nor replaced.
    with duckdb.connect(target) as plain:
        plain.execute(f"{OWN_PART.format(1)}; {OWN_PART.format(9)}")
    refusal = run("--select", "int_forecasts", *command[3:])
    assert "int_forecasts__1, intermediate.int_forecasts__9" in refusal
    assert "schema_prefix" in refusal
    with duckdb.connect(target) as plain:
        own = "from intermediate.int_forecasts__1, intermediate.int_forecasts__9"
        assert plain.sql(own).fetchall() == [("mine", "mine")]
        assert_same(plain, regional)


def test_a_contributors_model_follows_its_setting_and_keeps_its_contract(tmp_path, hostile_counts):
    folder = clone(tmp_path) / "models/analysis/longevity"
    (folder / "own.yml").write_text(OWN_YAML)
    (folder / "own.sql").write_text(OWN_SQL)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "python_udfs"), "DBT_TARGET": "dev"}
    builds = [str(hostile_counts)], ["--vars", "{max_breaks: 1}"], ["--vars", "{max_breaks: 2}"]
    command = [sys.executable, "-c", BUILDS, json.dumps(builds)]
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    message, built = result.stderr, sorted(tmp_path.glob("built_*"))

    assert [file.stem for file in built] == ["built_0", "built_1"], message
    for file, value in zip(built, (3, 1), strict=True):
        with duckdb.connect(file, read_only=True) as connection:
            assert connection.sql("from own").fetchall() == [(value,)]
    assert "extra is INTEGER in the SQL and absent in the YAML" in message
    assert "value is VARCHAR in the SQL and INTEGER in the YAML" in message
