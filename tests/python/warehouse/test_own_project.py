"""Mortalis as a package in a user's dbt project: it keeps their tables, and mixes no data."""

import subprocess
import sys

import duckdb
import pytest

from mortalis.cli import main
from warehouse.projects import dbt_error, parsed

# A constant hazard of 0.04 leaves 25 years to live, at any age.
COUNTS = """
    select 'Mine' as population, year, age, 40 as deaths, 1000 as exposure
    from unnest([2001, 2002]) as _(year), unnest(['60-64', '65+']) as a(age)
"""


@pytest.fixture
def project(tmp_path, monkeypatch, capsys):
    """What `mortalis init` writes, beside a file that holds the user's own raw.counts."""
    assert main(["init", str(tmp_path / "own")]) == 0
    monkeypatch.chdir(tmp_path / "own")
    (tmp_path / "own/models/unrelated.sql").write_text("select 1 as x")
    (tmp_path / "own/models/my_counts.sql").write_text(COUNTS)
    with duckdb.connect("own.duckdb") as connection:
        connection.execute("create schema raw; create table raw.counts as select 'mine' as label")
    assert dbt_error("deps") is None
    return tmp_path / "own"


def run(selector, *settings):
    arguments = "run", "--no-write-json", "--select", selector, *settings
    return dbt_error(*arguments, parse=parsed(*settings))


def rows(query):
    with duckdb.connect("own.duckdb") as connection:
        return connection.sql(query).fetchall()


def test_a_package_reads_the_users_model_and_leaves_their_tables_alone(project, capsys):
    listing = "select table_schema || '.' || table_name from information_schema.tables order by 1"
    no_prefix = "--vars", "{schema_prefix: '', their_own: 1}"
    assert run("unrelated", *no_prefix) is None
    assert rows(listing) == [("main.unrelated",), ("raw.counts",)]
    refusal = run("+fct_mortality", *no_prefix)
    assert "did not make raw.counts" in refusal and "schema_prefix" in refusal

    mine = "--vars", "{input_tables: [my_counts]}"
    assert run("+life_expectancy_by_decade", *mine) is None
    assert rows("from raw.counts") == [("mine",)]
    query = "select population, decade, life_expectancy_at_65 from life_expectancy_by_decade"
    assert rows(query) == [("Mine", 2000, pytest.approx(25))]
    ours = {name.partition(".")[0] for (name,) in rows(listing)} - {"main", "raw"}
    assert "mortalis_main" in ours and all(name.startswith("mortalis_") for name in ours)

    # The file is free as soon as dbt returns, so another process can write to it.
    opening = "import duckdb; duckdb.connect('own.duckdb').execute('create table late (x int)')"
    subprocess.run([sys.executable, "-c", opening], check=True)

    forgotten = run("+fct_mortality")
    assert """--vars '{"input_tables": ["my_counts"]}'""" in forgotten
    assert rows("select distinct population from mortalis_main.fct_mortality") == [("Mine",)]
    capsys.readouterr()
    assert main(["sql", "--db", "own.duckdb", "select sum(deaths) from fct_mortality"]) == 0
    assert "160" in capsys.readouterr().out
    assert main(["sql", "--db", "own.duckdb", "from bi.mortality"]) == 1
    assert "Write mortalis_bi.mortality" in capsys.readouterr().err

    (project / "models/dim_sex.sql").write_text("select 1 as x")
    settings = project / "dbt_project.yml"
    settings.write_text(settings.read_text().replace("before_root: true", "before_root: false"))
    assert "dim_sex.sql has the name of one of Mortalis's" in run("fqn:*", *mine)


def test_init_replaces_no_file(tmp_path, capsys):
    (tmp_path / "profiles.yml").write_text("mine")
    assert main(["init", str(tmp_path)]) == 1
    assert "profiles.yml exists" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["profiles.yml"]
