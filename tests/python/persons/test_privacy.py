"""No person reaches a file, and no small cell is published."""

import os
import struct
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from facts import replay
from mortalis.demo.register import write_register
from mortalis.methods.disclosure import pool_ages
from mortalis.settings import PROJECT

FEWEST = 5
ID, AMOUNT = "SECRET", 987654.25


@pytest.fixture(scope="module")
def register(tmp_path_factory):
    """A small simulated register in which ids and one amount are easy to search for."""
    folder = tmp_path_factory.mktemp("simulated")
    write_register(folder, 16_000, seed=1)
    frame = pd.read_parquet(folder / "register.parquet", dtype_backend="numpy_nullable")
    frame = frame[frame.year >= 2020].astype({"income": "Float64"})
    for column in ("person_id", "spouse_id"):
        frame[column] = ID + frame[column].astype("string")
    frame.loc[frame.index[::500], "income"] = AMOUNT
    return frame


def leaks(folder):
    marks = (ID.encode(), str(AMOUNT).encode(), struct.pack("d", AMOUNT))
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path for path in files if any(mark in path.read_bytes() for mark in marks)]


def test_a_protected_build_publishes_no_person_and_no_small_cell(register, tmp_path, mortalis):
    register.to_csv(tmp_path / "register.csv.gz", index=False)
    out = tmp_path / "out"
    out.mkdir()
    chosen = f"{{min_cell_deaths: {FEWEST}, affluence_groups: 3, cause_schemes: [six, eight]}}"
    environment = os.environ | {"TMPDIR": str(out)}
    result = mortalis("build", "../register.csv.gz", "--vars", chosen, cwd=out, env=environment)
    assert result.returncode == 0, result.stderr
    assert not leaks(out) and ID not in result.stdout + result.stderr

    with duckdb.connect(out / "mortalis.duckdb", read_only=True) as warehouse:

        def ask(query):
            return warehouse.execute(query).fetchall()

        tables = ask(
            "select schema_name, table_name from duckdb_columns() where column_name = 'deaths'"
        )
        assert len(tables) > 4
        for schema, table in tables:
            assert not ask(f"from {schema}.{table} where deaths between 1e-6 and {FEWEST} - 1e-6")
        assert ask("select distinct cause_scheme from fct_cause_mortality") == [("six",)]
        assert ask("select count(life_expectancy) from longevity where subgroup like '%0_'") == [
            (27,)
        ]
        # A roll-up is the sum of the published cells, so taking them from it leaves nothing.
        assert not ask(
            """select year, deaths from longevity where (sex, subgroup) = ('total', 'all')
            except select year, sum(deaths) from fct_mortality group by year"""
        )


@pytest.mark.parametrize("has_conflict", [False, True])
def test_plain_dbt_leaves_no_person_behind(register, tmp_path, has_conflict):
    conflict = register[register.income == AMOUNT].head(int(has_conflict)).assign(wealth=1)
    pd.concat([register, conflict]).to_csv(tmp_path / "register.csv", index=False)
    out = tmp_path / "out"
    out.mkdir()
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "run"]
    command += ["--select", "+int_person_counts", "--vars", f"data: ['{tmp_path}/register.csv']"]
    command += ["--target-path", out / "target", "--log-path", out / "logs"]
    environment = os.environ | {"MORTALIS_DB": str(out / "mortalis.duckdb"), "TMPDIR": str(out)}
    result = subprocess.run(command, cwd=PROJECT, env=environment, capture_output=True, text=True)
    assert result.returncode == has_conflict, result.stdout
    assert ("differ for one person" in result.stdout) == has_conflict
    assert not leaks(out) and ID not in result.stdout
    with duckdb.connect(out / "mortalis.duckdb", read_only=True) as warehouse:
        assert not warehouse.execute(
            "from duckdb_columns() where column_name = 'person'"
        ).fetchall()


@settings(derandomize=True, deadline=None, max_examples=200)
@given(arrays(float, (4, 9), elements=st.sampled_from([np.nan, 0, 0, 1, 2.5, 4, 30])))
def test_every_band_that_may_be_published_is_large_enough(deaths):
    band, is_safe = pool_ages(deaths, FEWEST)
    assert (np.diff(band) >= 0).all()
    for schedule in deaths[is_safe]:
        for start in set(band[np.isfinite(schedule)]):
            assert np.nansum(schedule[band == start]) >= FEWEST
    assert is_safe[np.nansum(deaths, axis=1) >= max(FEWEST, np.nansum(deaths, axis=1).max())].all()


def test_a_thin_schedule_is_withheld_and_does_not_coarsen_the_others():
    deaths = np.array([[2, 3, 40, 50, 1], [9, 9, 30, 60, 9], [0, 1, 2, 3, 0]], float)
    band, is_safe = pool_ages(deaths, FEWEST)
    assert band.tolist() == [0, 0, 2, 3, 3]
    assert is_safe.tolist() == [True, True, False]


def test_a_small_cause_is_hidden_with_the_next_smallest():
    by_age = {0: {"a": 2, "b": 7, "c": 30}, 50: {"a": 2, "b": 4, "c": 9}, 70: {"a": 5, "c": 6}}
    counts = []
    for (age, causes), width in zip(by_age.items(), (50, 20, None), strict=True):
        cell = {"age": age, "age_width": width}
        counts += [cell | {"measure": "exposure", "value": 1000}]
        counts += [cell | {"value": sum(causes.values())}]
        counts += [
            cell | {"cause_list": "label", "cause": c, "value": n} for c, n in causes.items()
        ]
    found = replay.from_counts(counts, models=("fct_cause_mortality",), min_cell_deaths=FEWEST)
    query = "select age, cause, deaths from fct_cause_mortality where deaths > 0 order by all"
    assert found.execute(query).fetchall() == [
        *[(0, "c", 30), (0, "suppressed", 9), (50, "c", 9), (50, "suppressed", 6)],
        *[(70, "a", 5), (70, "c", 6)],
    ]
