"""A simulated register from Parquet to the facts, at 1, 10 and 100 million person-years.

The times are wall times of the whole command, dbt's start included. The largest size needs about
15 GB of free disk in the temporary folder.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.harness import Result
from mortalis.demo.register import FIRST_YEAR, write_register

PEOPLE_PER_MILLION_ROWS = 84_000


def run() -> Iterator[Result]:
    for millions in (1, 10, 100):
        with tempfile.TemporaryDirectory() as folder:
            write_register(Path(folder), millions * PEOPLE_PER_MILLION_ROWS, seed=1)
            yield measure(Path(folder))


def measure(folder: Path) -> Result:
    """Builds the facts from the register in `folder`, and checks that they hold its deaths."""
    with tempfile.TemporaryDirectory() as output:
        database = Path(output) / "register.duckdb"
        command = [sys.executable, "-m", "mortalis", "build", str(folder), "--db", str(database)]
        command += ["--select", "fct_mortality fct_cause_mortality", "--vars", "memory_limit: 4GB"]
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        assert status == 0, "the build failed"
        with duckdb.connect(database, read_only=True) as warehouse:
            ((rows, recorded, counted),) = warehouse.execute(
                """select count(*), count_if(died and year > ? and age between 51 and 95),
                    (select sum(deaths) from fct_mortality)
                from read_parquet(?)""",
                [FIRST_YEAR, str(folder / "register.parquet")],
            ).fetchall()
    assert counted == recorded, "the facts do not hold the register's deaths"
    note = f"{usage.ru_utime + usage.ru_stime:.0f} CPU s; peak {usage.ru_maxrss / 2**20:.1f} GB"
    return Result(f"Register to facts, {rows / 1e6:,.0f} million person-years", seconds, note=note)
