"""A second build does only what a change needs, and a cluster gives what one machine does."""

import json
import re
import shutil
import socket
import subprocess
import sys
import time
from collections import defaultdict

import duckdb
import pandas as pd
import pytest
from distributed import LocalCluster

from mortalis.cli import main
from mortalis.udfs import execution


def contents(connection):
    names = [name for (name,) in connection.sql("show tables").fetchall()]
    return {name: connection.table(name).order("all").fetchall() for name in names}


def test_only_what_a_setting_touches_is_rebuilt(
    hostile, hostile_counts, file_of, mortalis, tmp_path
):
    target = shutil.copy(file_of(hostile), tmp_path / "mortalis.duckdb")
    same = mortalis("build", hostile_counts, cwd=tmp_path)
    assert ("Nothing has changed" in same.stdout, same.stderr) == (True, "")

    changed = mortalis("build", hostile_counts, "--vars", "forecast_horizon: 7", cwd=tmp_path)
    assert "Publishing" in changed.stderr and "Reading" not in changed.stderr
    log = (tmp_path / "mortalis.duckdb.log").read_text()
    models = set(re.findall(r"OK created sql \w+ model main\.(\w+)", log))
    assert "forecast_rates" in models
    assert not models & {"fct_mortality", "life_tables", "aging_fits", "smoothed_rates"}
    with duckdb.connect(target, read_only=True) as rebuilt:
        before, after = contents(hostile), contents(rebuilt)
        assert rebuilt.sql("select max(year) from forecast_rates").fetchall() == [(2026,)]
    assert {name for name in before if before[name] != after[name]} <= models


def test_a_changed_input_refits_only_its_populations_and_gives_a_whole_builds_tables(
    regional, regions, scenarios, assert_same, tmp_path, monkeypatch
):
    counts = pd.read_csv(regions)
    gone = counts[counts.population == "Region 1"].assign(population="Region 1b")
    before = pd.concat([counts[counts.population != "Region 4"], gone], ignore_index=True)
    before.loc[before[before.population == "Region 2"].index[7], "deaths"] += 1
    before.to_csv(tmp_path / "before.csv", index=False)
    target = tmp_path / "mortalis.duckdb"
    build = ["build", "--db", str(target), "--vars", json.dumps({"scenarios": scenarios})]
    assert main([*build, str(tmp_path / "before.csv")]) == 0

    fitted, run = defaultdict(set), execution.run

    def noting(function, groups, options):
        if function.name in ("forecast", "backtest"):
            fitted[function.name].update(groups.flatten().field("population").to_pylist())
        return run(function, groups, options)

    monkeypatch.setattr(execution, "run", noting)
    assert main([*build, str(regions)]) == 0
    assert fitted["forecast"] == fitted["backtest"] == {"Region 2", "Region 4"}
    with duckdb.connect(target, read_only=True) as resumed:
        assert_same(resumed, regional)
        order = "select distinct on (population) population from forecast_rates order by rowid"
        assert resumed.sql(order).fetchall() == [(f"Region {n}",) for n in range(1, 5)]


def test_a_cluster_that_loses_a_worker_gives_the_local_tables(
    regional, regions, scenarios, assert_same, tmp_path, monkeypatch
):
    monkeypatch.setenv("MORTALIS_BATCH_ROWS", "1000")  # as a large input is run, in batches
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, local_directory=tmp_path, **options) as cluster:
        command = [sys.executable, "-m", "mortalis", "build", regions, "--vars"]
        command.append(json.dumps({"scheduler": cluster.scheduler_address, "scenarios": scenarios}))
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
            busy = []
            while not busy and process.poll() is None:
                time.sleep(0.005)
                busy = [w.name for w in list(cluster.scheduler.workers.values()) if w.processing]
            assert busy, "no batch reached the cluster"
            cluster.workers[busy[0]].process.process._process.kill()
    assert process.returncode == 0
    with duckdb.connect(tmp_path / "mortalis.duckdb", read_only=True) as remote:
        assert_same(remote, regional)


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "nonsense://{port}"])
def test_an_unreachable_scheduler_is_a_clear_error(address, tmp_path, capsys):
    with socket.socket() as closed:  # bound, so that nothing else answers there
        closed.bind(("127.0.0.1", 0))
        settings = f"scheduler: '{address.format(port=closed.getsockname()[1])}'"
        assert main(["build", "--db", str(tmp_path / "w.duckdb"), "--vars", settings]) == 1
    assert "no Dask scheduler answers" in capsys.readouterr().err
