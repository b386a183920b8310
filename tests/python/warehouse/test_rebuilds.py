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
    hostile, hostile_counts, file_of, in_process, tmp_path
):
    target = shutil.copy(file_of(hostile), tmp_path / "mortalis.duckdb")
    same = in_process("build", hostile_counts, cwd=tmp_path)
    assert ("Nothing has changed" in same.stdout, same.stderr) == (True, "")

    changed = in_process("build", hostile_counts, "--vars", "forecast_horizon: 7", cwd=tmp_path)
    assert "Publishing" in changed.stderr and "Reading" not in changed.stderr
    log = (tmp_path / "mortalis.duckdb.log").read_text()
    models = set(re.findall(r"OK created sql \w+ model published\.main\.(\w+)", log))
    assert "forecast_rates" in models
    assert not models & {"fct_mortality", "life_tables", "aging_fits", "smoothed_rates"}
    with duckdb.connect(target, read_only=True) as rebuilt:
        before, after = contents(hostile), contents(rebuilt)
        assert rebuilt.sql("select max(year) from forecast_rates").fetchall() == [(2026,)]
    assert {name for name in before if before[name] != after[name]} <= models


def build_on_a_cluster_that_loses_a_worker(folder, counts, settings):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, local_directory=folder, **options) as cluster:
        command = [sys.executable, "-m", "mortalis", "build", counts, "--vars"]
        command.append(json.dumps({"scheduler": cluster.scheduler_address, **settings}))
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
            busy = []
            while not busy and process.poll() is None:
                time.sleep(0.005)
                busy = [w.name for w in list(cluster.scheduler.workers.values()) if w.processing]
            assert busy, "no batch reached the cluster"
            cluster.workers[busy[0]].process.process._process.kill()
    assert process.returncode == 0
    return duckdb.connect(folder / "mortalis.duckdb", read_only=True)


def test_a_rebuild_refits_only_changed_populations_and_equals_a_whole_build_on_a_cluster(
    regional, regions, scenarios, file_of, assert_same, in_process, tmp_path, monkeypatch
):
    monkeypatch.setenv("MORTALIS_BATCH_ROWS", "800")  # as a large input is run, in batches
    counts = pd.read_csv(regions).replace("Region 2", "Region 5")  # one leaves, and one joins
    counts.loc[counts[counts.population == "Region 3"].index[7], "deaths"] += 1
    counts.to_csv(changed := tmp_path / "changed.csv", index=False)
    target = shutil.copy(file_of(regional), tmp_path / "rebuilt.duckdb")
    fitted, run = defaultdict(set), execution.run

    def noting(function, groups, *rest):
        if function.name in ("forecast", "backtest"):
            fitted[function.name].update(groups.flatten().field("population").to_pylist())
        return run(function, groups, *rest)

    monkeypatch.setattr(execution, "run", noting)
    settings = {"scenarios": scenarios}
    result = in_process("build", changed, "--db", target, "--vars", json.dumps(settings))
    assert "The counts of 2 of 4 populations are as they were" in result.stdout, result
    assert fitted["forecast"] == fitted["backtest"] == {"Region 3", "Region 5"}
    with (
        duckdb.connect(target, read_only=True) as rebuilt,
        build_on_a_cluster_that_loses_a_worker(tmp_path, changed, settings) as whole,
    ):
        assert_same(rebuilt, whole)
        populations = rebuilt.sql("select population from forecast_rates").df().population
        assert populations.is_monotonic_increasing


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "nonsense://{port}"])
def test_an_unreachable_scheduler_is_a_clear_error(address, tmp_path, capsys):
    with socket.socket() as closed:  # bound, so that nothing else answers there
        closed.bind(("127.0.0.1", 0))
        settings = f"scheduler: '{address.format(port=closed.getsockname()[1])}'"
        assert main(["build", "--db", str(tmp_path / "w.duckdb"), "--vars", settings]) == 1
    assert "no Dask scheduler answers" in capsys.readouterr().err
