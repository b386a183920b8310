"""A model means one thing, whether `mortalis build` or plain dbt runs it."""

import json
import os
import shlex
import shutil

import duckdb
import pytest

from warehouse.projects import clone, dbt_error

MEAN = "select year, avg(life_expectancy) as mean from {} group by year"
RESULTS = "(select year, unnest(result.longevity, recursive := true) from {})"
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

    # The published file lacks the working models, and the one line that says so can be run.
    advice = dbt_error("run", "--select", "life_tables")
    command = shlex.split(advice.partition("Run: dbt ")[2].splitlines()[0])
    assert command[:3] == ["run", "--select", "+life_tables"]
    assert json.loads(command[4]) == {"data": [str(regions)], "scenarios": scenarios}
    assert dbt_error("run", *command[3:]) is None
    with duckdb.connect(target) as plain:
        assert (
            len(plain.sql("from duckdb_tables() where table_name like 'int_life_tables__%'")) == 4
        )
        assert_same(plain, regional)
        expected = regional.sql(MEAN.format("longevity")).order("year").fetchall()
        found = plain.sql("from intermediate.int_mean order by year").fetchall()
        assert found == [(year, pytest.approx(value)) for year, value in expected]

    # With no vars, a table is made from what was read, and nothing is read in its place.
    assert dbt_error("run", "--select", "life_tables") is None
    assert "--vars" in dbt_error("run", "--select", "+fct_mortality")
    changed = json.dumps({"forecast_horizon": 3, "scenarios": scenarios})
    stale = dbt_error("run", "--select", "int_forecasts", "--vars", changed)
    assert "changes forecast_horizon, but leaves out" in stale
    with duckdb.connect(target) as plain:
        assert_same(plain, regional)


def test_a_contributors_model_follows_its_setting_and_keeps_its_contract(
    tmp_path, mortalis, regions
):
    folder = clone(tmp_path) / "models/analysis/longevity"
    (folder / "own.yml").write_text(OWN_YAML)
    (folder / "own.sql").write_text(
        "{% set name = 'max_' ~ 'breaks' %} select {{ setting(name) }} as value"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "python_udfs"), "DBT_TARGET": "dev"}

    def run(*arguments):
        return mortalis("build", *arguments, "--select", "own", cwd=tmp_path, env=environment)

    for arguments, value in ([regions], 3), (["--vars", "{max_breaks: 1}"], 1):
        assert (result := run(*arguments)).returncode == 0, result.stderr
        with duckdb.connect(tmp_path / "mortalis.duckdb", read_only=True) as connection:
            assert connection.sql("from own").fetchall() == [(value,)]

    (folder / "own.sql").write_text("select 'text' as value, 1 as extra")
    message = run().stderr
    assert "extra is INTEGER in the SQL and absent in the YAML" in message
    assert "value is VARCHAR in the SQL and INTEGER in the YAML" in message
