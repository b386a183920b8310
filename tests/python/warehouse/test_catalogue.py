"""The published file as BI tools and analysts meet it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import sqlalchemy

# Filled only when a setting asks for them, or the input has pension amounts.
ON_REQUEST = {
    "forecast_paths",
    "multinomial_diagnostics",
    "forecast_bounds",
    "scenario_effects",
    "amount_weighted_rates",
    "actual_vs_expected_by_amount",
}
READ_ALL = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute("set enable_progress_bar = false")  # a slow query would draw it
names = connection.execute("select table_schema, table_name from information_schema.tables")
for schema, name in sorted(names.fetchall()):
    query = f"select count(*), max(hash(t)) from {schema}.{name} as t"
    print(name, connection.execute(query).fetchall()[0][0])
print(duckdb.__version__)
"""


def tables(connection):
    return [name for (name,) in connection.sql("show tables").fetchall()]


@pytest.fixture(scope="module")
def moved(demo, file_of, tmp_path_factory):
    """The demo in another folder under another name. Its inputs are long gone."""
    return shutil.copy(file_of(demo), tmp_path_factory.mktemp("bi") / "renamed.db")


def test_every_table_and_column_has_a_comment_and_a_plain_type(demo):
    found = demo.sql("""
        select table_name, column_name, data_type, c.comment, t.comment
        from duckdb_columns() as c join duckdb_tables() as t using (table_oid, table_name)
    """).fetchall()
    assert len(found) > 500
    assert [row[:2] for row in found if not (row[3] and row[4])] == []
    assert {row[2] for row in found} <= {"INTEGER", "BIGINT", "DOUBLE", "VARCHAR", "BOOLEAN"}


def test_main_holds_no_working_model_and_the_demo_fills_it(demo):
    assert not [name for name in tables(demo) if name.startswith(("stg_", "int_"))]
    assert {name for name in tables(demo) if not len(demo.table(name))} <= ON_REQUEST


def test_every_build_has_the_same_tables(demo, norway):
    query = "select table_name, column_name, data_type from information_schema.columns order by all"
    assert norway.sql(query).fetchall() == demo.sql(query).fetchall()


@pytest.mark.parametrize(
    "keys", ["population", "sex", "subgroup", "age", "cause_scheme, cause", "model"]
)
def test_a_join_to_a_dimension_neither_drops_nor_repeats_rows(demo, keys):
    dimension, joined = f"dim_{keys.split()[-1]}", 0
    for name in tables(demo):
        if set(keys.split(", ")) <= set(demo.table(name).columns) and name != dimension:
            rows = f"(select {keys} from {name} where {keys.split()[-1]} is not null)"
            assert len(demo.sql(f"from {rows} join {dimension} using ({keys})")) == len(
                demo.sql(f"from {rows}")
            ), name
            joined += 1
    assert joined > 3


def test_duckdb_1_1_reads_what_the_current_driver_reads(moved):
    old = Path(sys.prefix, "duckdb-1.1")
    if not old.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("`make test` installs DuckDB 1.1")

    def read(**environment):
        command = [sys.executable, "-c", READ_ALL, moved]
        return subprocess.check_output(
            command, env=os.environ | environment, text=True
        ).splitlines()

    (*before, old_version), (*now, version) = read(PYTHONPATH=str(old)), read()
    assert (old_version[:4], version) == ("1.1.", duckdb.__version__)
    assert before == now and len(now) > 40


def test_sqlalchemy_reflects_and_reads_every_table(moved, demo):
    engine = sqlalchemy.create_engine(f"duckdb:///{moved}", connect_args={"read_only": True})
    metadata = sqlalchemy.MetaData()
    with engine.connect() as connection:
        for name in tables(demo):
            table = sqlalchemy.Table(name, metadata, autoload_with=connection)
            assert table.columns.keys() == demo.table(name).columns
            rows = connection.execute(table.select().limit(3)).fetchall()
            assert [tuple(row) for row in rows] == demo.table(name).limit(3).fetchall()
    engine.dispose()


def test_labels_pass_through_a_build_unchanged(hostile, hostile_counts, labels):
    for column, expected in labels.items():
        query = f"select distinct {column} from forecast_rates where {column} != 'all'"
        found = {label for (label,) in hostile.sql(query).fetchall()}
        assert found == ({expected} if column == "population" else set(expected))
    assert hostile.sql("select name from source_files").fetchall() == [(hostile_counts.name,)]
