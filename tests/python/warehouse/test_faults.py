"""Real faults during real builds: the last warehouse and the analyst's own objects survive each."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys

import duckdb
import pytest

from mortalis.build import memory, progress
from mortalis.cli import main
from scripts.release import ANALYST

COUNTS = "year,age,deaths,exposure\n2000,0,5,1000\n2000,1-49,20,40000\n2000,50+,{},20000\n"
BUILD = ["build", "counts.csv", "--select", "fct_mortality"]


@pytest.fixture(scope="module")
def original(tmp_path_factory, in_process):
    folder = tmp_path_factory.mktemp("original")
    (folder / "counts.csv").write_text(COUNTS.format(475))
    result = in_process(*BUILD, cwd=folder)
    assert result.returncode == 0, result.stderr
    with duckdb.connect(folder / "mortalis.duckdb") as connection:
        connection.execute(ANALYST)
    return folder / "mortalis.duckdb"


@pytest.fixture
def target(original, tmp_path, monkeypatch):
    """A warehouse of 500 deaths with an analyst's objects, beside an input of 600."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "counts.csv").write_text(COUNTS.format(575))
    return shutil.copy(original, tmp_path / "mortalis.duckdb")


def deaths(path):
    """The deaths in a warehouse, read through each of the analyst's objects."""
    with duckdb.connect(path, read_only=True) as connection:
        assert connection.sql("from notes").fetchall() == [(7, "keep me", "good")]
        return connection.sql('select twice(deaths) / 2 from "my work".total').fetchall()[0][0]


@contextlib.contextmanager
def at_stage(stage):
    """A build that has just begun `stage`."""
    command = [sys.executable, "-m", "mortalis", *BUILD]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}

    def heed():  # a shell's background job ignores these, and would pass that on
        for stop in (signal.SIGINT, signal.SIGHUP):
            signal.signal(stop, signal.SIG_DFL)

    with subprocess.Popen(command, start_new_session=True, preexec_fn=heed, **pipes) as process:
        assert any(line.startswith(stage) for line in process.stderr), f"never reached {stage}"
        yield process


@contextlib.contextmanager
def held_open(statement="select 1", read_only=False):
    """Within it another process has the warehouse open, and has run `statement`."""
    program = f"""if True:
        import duckdb, sys
        with duckdb.connect("mortalis.duckdb", read_only={read_only}) as connection:
            connection.execute("set enable_progress_bar = false").execute({statement!r})
            print("open", flush=True)
            sys.stdin.read()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        assert process.stdout.readline() == "open\n"
        yield


@pytest.fixture
def build_meanwhile(in_process, monkeypatch):
    """Runs a build, and calls `intrude` once it has read its input."""
    stage = progress.Display.stage

    def run(intrude):
        def announce(display, text, *steps):
            stage(display, text, *steps)
            if text == "Starting dbt":
                intrude()

        monkeypatch.setattr(progress.Display, "stage", announce)
        return in_process(*BUILD)

    return run


def test_a_build_killed_at_any_stage_loses_nothing_and_the_next_clears_up(target, in_process):
    for stage in ("Reading", "Starting dbt", "Running", "Publishing"):
        with at_stage(stage) as process:
            process.kill()
            process.stderr.read()  # ends only when the workers, which share it, have gone too
        assert deaths(target) in ((500, 600) if stage == "Publishing" else (500,))
    leftover = target.parent / ".mortalis.duckdb.build/work/persons.tmp"
    leftover.parent.mkdir(parents=True, exist_ok=True)
    leftover.write_text("person 1")

    with held_open(read_only=True):  # by a BI tool, all through the rebuild
        result = in_process(*BUILD)
    assert result.returncode == 0, result.stderr
    assert deaths(target) == 600
    assert sorted(path.name for path in target.parent.iterdir()) == [
        "counts.csv",
        "mortalis.duckdb",
        "mortalis.duckdb.log",
    ]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_build_that_is_told_to_stop_cleans_up_quietly(target, stop):
    with at_stage("Running") as process:
        os.killpg(process.pid, stop)
        message = process.stderr.read()
    assert (process.returncode, "Traceback" in message) == (130, False), message
    assert deaths(target) == 500
    assert not list(target.parent.glob(".*"))


def test_a_second_build_is_refused_and_a_changed_input_is_noticed(
    target, build_meanwhile, mortalis
):
    def intrude():
        second = mortalis(*BUILD)
        assert (second.returncode, "Another build is writing" in second.stderr) == (1, True)
        (target.parent / "counts.csv").write_text(COUNTS.format(675))

    assert "changed during the build" in build_meanwhile(intrude).stderr
    assert deaths(target) == 500


def test_a_writer_who_comes_during_the_build_keeps_their_work_and_so_do_we(
    target, build_meanwhile, in_process
):
    writer = held_open("create table late as select 1 as x")
    with contextlib.ExitStack() as writing:
        message = build_meanwhile(lambda: writing.enter_context(writer)).stderr
        refusal = in_process(*BUILD).stderr
    assert "open for writing" in message and "mortalis_new.duckdb" in message
    assert "open for writing" in refusal
    assert deaths(target) == 500
    with duckdb.connect(target) as old, duckdb.connect("mortalis_new.duckdb") as new:
        assert old.sql("from late").fetchall() == [(1,)]
        assert new.sql("select sum(deaths) from fct_mortality").fetchall() == [(600,)]


def test_clashes_broken_views_and_unsaved_changes_are_kept_and_reported(target, in_process):
    crashing_writer = """if True:
        import duckdb, os
        writer = duckdb.connect("mortalis.duckdb")
        writer.execute('''
            create or replace table life_tables as select 'my own' as label;
            create index by_label on life_tables (label);
            insert into source_files (name) values ('added by hand');
            create table gone as select 1 as x; create view broken as from gone; drop table gone;
        ''')
        os._exit(0)
    """
    subprocess.run([sys.executable, "-c", crashing_writer], check=True)
    assert target.with_suffix(".duckdb.wal").exists()

    result = in_process(*BUILD)
    assert "now life_tables_own" in result.stdout and "view broken" in result.stdout, result
    assert deaths(target) == 600
    with duckdb.connect(target) as connection:
        assert connection.sql("from life_tables_own").fetchall() == [("my own",)]
        assert connection.sql("from source_files_own where name = 'added by hand'").fetchall()
        assert connection.sql("from duckdb_views() where view_name = 'broken'").fetchall()
        assert connection.sql("from duckdb_indexes() where index_name = 'by_label'").fetchall()
        with pytest.raises(duckdb.ConstraintException):
            connection.execute("insert into notes (id) values (7)")


@pytest.fixture
def small_disk(target):
    """The warehouse on a file system of its own, with little room to spare."""
    disk = target.parent / "disk"
    disk.mkdir()
    size = f"size={target.stat().st_size + 600_000}"
    mount = ["mount", "-t", "tmpfs", "-o", size, "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("mounting a small file system needs root on Linux")
    yield shutil.copy(target, disk / target.name)
    subprocess.run(["umount", disk], check=True)


def test_a_full_disk_and_a_read_only_folder_are_named(small_disk, mortalis):
    full = mortalis(*BUILD, "--db", small_disk)
    assert (full.returncode, "disk is full" in full.stderr) == (1, True), full.stderr
    assert "Traceback" not in full.stderr
    assert not list(small_disk.parent.glob(".*"))
    subprocess.run(["mount", "-o", "remount,ro", small_disk.parent], check=True)
    assert "Read-only file system" in mortalis(*BUILD, "--db", small_disk).stderr
    assert deaths(small_disk) == 500


def run_sql(statement):
    def change(path):
        with duckdb.connect(path) as connection:
            connection.execute(statement)

    return change


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_text("my thesis"), "not a DuckDB file"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "cannot be opened"),
        (run_sql("drop table warehouse_info"), "not a Mortalis warehouse"),
        (run_sql("update warehouse_info set value = 2 where key = 'format_version'"), "Upgrade"),
    ],
)
def test_a_strange_file_at_the_target_is_left_alone(target, capsys, damage, message):
    damage(target)
    before = target.read_bytes()
    assert main(BUILD) == 1
    assert message in capsys.readouterr().err
    assert target.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vars", "{forecast_horizn: 5}"], "Did you mean 'forecast_horizon'?"),
        (["--vars", "{forecast_horizon: soon}"], "'forecast_horizon' cannot be 'soon'"),
        (["--vars", "{forecast_models: lee_cater}"], "Did you mean 'lee_carter'?"),
        (["--vars", "{infant_rule: coale}"], "'infant_rule' cannot be 'coale'"),
        (["--vars", "{affluence_merged_groups: [1, 3]}"], "Give neighbours"),
        (["--vars", "{seed: [1"], "--vars, line 1: not valid YAML"),
        (["--vars", "seed:3"], "with the space"),
        (["--config", "absent.yml"], "absent.yml: No such file"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_a_mistake_is_one_message(target, capsys, arguments, message):
    assert main(["build", *arguments]) == 1
    assert message in capsys.readouterr().err
    assert deaths(target) == 500


def test_a_build_that_outgrows_its_own_memory_limit_lifts_it(target, in_process, monkeypatch):
    monkeypatch.setattr(memory, "LEAST_BYTES", 4e6)
    result = in_process(*BUILD)
    assert (result.returncode, "with more memory" in result.stderr) == (0, True), result.stderr
    assert deaths(target) == 600


def test_with_no_data_named_a_build_reuses_what_the_warehouse_records(target, in_process):
    (target.parent / "elsewhere").mkdir()
    arguments = "build", "--db", target, "--select", "fct_mortality"
    with (
        (target.parent / "build.log").open("w") as log,  # a log among the inputs is no input
        contextlib.redirect_stderr(log),
    ):
        assert main(["build", ".", "--vars", "{open_age: 1}", *BUILD[2:]]) == 0
    (target.parent / "counts.csv").write_text(COUNTS.format(675))
    result = in_process(*arguments, cwd=target.parent / "elsewhere")
    assert "Reused its settings and its data" in result.stdout, result.stderr
    assert deaths(target) == 700
    with duckdb.connect(target, read_only=True) as connection:
        assert connection.sql("select max(age) from fct_mortality").fetchall() == [(1,)]


def test_the_demo_never_takes_the_place_of_data_that_are_gone(target, capsys):
    (target.parent / "counts.csv").unlink()
    assert main(["build"]) == 1
    assert "counts.csv, which is gone" in capsys.readouterr().err
    assert deaths(target) == 500
