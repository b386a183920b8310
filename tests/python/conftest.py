"""Fixtures that every test shares. A dbt build is slow, so equal builds are made once a run."""

import contextlib
import gc
import hashlib
import importlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import duckdb
import filelock
import pytest
from threadpoolctl import threadpool_limits

from mortalis import cli
from mortalis.udfs import sql

ROOT = Path(__file__).parents[2]
# These take longest, so they start first and the workers end together on short tests.
LONGEST = ("test_dbt.py", "test_routes.py", "test_rebuilds.py", "test_faults.py", "test_report.py")


def pytest_configure():
    gc.set_threshold(200_000, 30, 100)  # as a build does: collecting among dbt's objects is slow


def pytest_collection_modifyitems(items):
    places = {name: place for place, name in enumerate(LONGEST)}
    items.sort(key=lambda item: places.get(item.path.name, len(places)))


@contextlib.contextmanager
def process_restored():
    """Undoes what the command line changes in a process that it takes for its own."""
    with (
        mock.patch.dict(os.environ),
        mock.patch.object(sys, "unraisablehook", sys.unraisablehook),
    ):
        yield


@pytest.fixture(autouse=True)
def nothing_leaks():
    with process_restored():
        yield


@pytest.fixture(scope="session")
def reference():
    """The folder of real files and of other software's results."""
    folder = Path(os.environ.get("MORTALIS_REFERENCE", ROOT.parent / "shared"))
    if not (folder / "data").is_dir():
        reason = f"no reference files at {folder}; set MORTALIS_REFERENCE"
        pytest.skip(reason)
    return folder


@pytest.fixture
def udfs():
    """An empty in-memory database with every UDF registered."""
    with duckdb.connect() as connection:
        sql.register(connection)
        yield connection


@pytest.fixture(scope="session")
def shared_folder(tmp_path_factory):
    """A folder that all of pytest's workers share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session", autouse=True)
def environment(shared_folder):
    """Child processes import this checkout, and leave the user's cache alone."""
    importlib.import_module("scipy.linalg")  # so that its BLAS is limited too
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT / "python_udfs"))
        patch.setenv("XDG_CACHE_HOME", str(shared_folder / "cache"))
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # else each compiles it afresh
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        with threadpool_limits(1):  # pytest's workers fill the cores already
            yield


@pytest.fixture(scope="session")
def mortalis():
    """Runs the command line in a process of its own."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "mortalis", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, **options)

    return run


@pytest.fixture(scope="session")
def in_process():
    """Runs the command line in this process, which saves a build seconds of imports."""

    def run(*arguments, cwd="."):
        with (
            process_restored(),
            contextlib.chdir(cwd),
            contextlib.redirect_stdout(io.StringIO()) as out,
            contextlib.redirect_stderr(io.StringIO()) as err,
        ):
            status = cli.main([*map(str, arguments)])
        return subprocess.CompletedProcess(arguments, status, out.getvalue(), err.getvalue())

    return run


@pytest.fixture(scope="session")
def build(shared_folder, mortalis, in_process):
    """`build(*paths, select=None, **vars)` gives a read-only connection to that warehouse."""

    def run(*paths, select=None, **settings):
        arguments = [*map(str, paths), "--vars", json.dumps(settings, sort_keys=True)]
        arguments += ["--select", select] if select else []
        folder = shared_folder / hashlib.sha256(repr(arguments).encode()).hexdigest()[:12]
        folder.mkdir(exist_ok=True)
        with filelock.FileLock(folder / "lock"):
            if not (folder / "mortalis.duckdb").exists():
                # The demo has a process of its own, in which nothing is imported yet.
                result = (in_process if paths else mortalis)("build", *arguments, cwd=folder)
                assert result.returncode == 0, result.stdout + result.stderr
        return duckdb.connect(folder / "mortalis.duckdb", read_only=True)

    return run


@pytest.fixture(scope="session")
def demo(build):
    """The default build of the simulated demo."""
    return build()


@pytest.fixture(scope="session")
def norway(build, reference):
    """The default build of one HMD country."""
    return build(reference / "data/hmd/NOR_2021-04-15")


@pytest.fixture(scope="session")
def deciles(build, reference):
    """The default build of England by deprivation decile and cause."""
    return build(reference / "data/ses/england_imd_by_cause")


@pytest.fixture(scope="session")
def file_of():
    """`file_of(connection)` is the path of that warehouse."""
    query = "select path from duckdb_databases() where database_name = current_database()"
    return lambda connection: Path(connection.sql(query).fetchall()[0][0])
