"""Reading and mapping WHO's part 6, and ten copies of it under earlier years, as whole builds."""

import math
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable
from pathlib import Path

import duckdb

from benchmarks.harness import REFERENCE, Result

PART_6 = REFERENCE / "data" / "who" / "morticd10_part6.zip"
_YEAR_COLUMN, _YEARS_COVERED = 3, 3


def run() -> Iterable[Result]:
    totals = []
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            rows = _write_copies(folder / "Morticd10", copies)
            seconds, wall, peak_bytes = _build(folder)
            with duckdb.connect(folder / "mortalis.duckdb", read_only=True) as connection:
                totals += connection.sql("select sum(deaths) from fct_cause_mortality").fetchall()[
                    0
                ]
        assert math.isclose(totals[-1], copies * totals[0])
        note = f"dbt's start included; {wall:.0f} s wall, peak {peak_bytes / 1e9:.2f} GB"
        yield Result(f"WHO rows to facts, {rows:,} rows", seconds, note=note)


def _write_copies(path: Path, copies: int) -> int:
    with zipfile.ZipFile(PART_6) as archive:
        header, *lines = archive.read(archive.namelist()[0]).decode().splitlines()
    with path.open("w") as file:
        print(header, file=file)
        for copy in range(copies):
            for line in lines:
                cells = line.split(",", _YEAR_COLUMN + 1)
                cells[_YEAR_COLUMN] = str(int(cells[_YEAR_COLUMN]) - copy * _YEARS_COVERED)
                print(",".join(cells), file=file)
    return copies * len(lines)


def _build(folder: Path) -> tuple[float, float, int]:
    """CPU seconds, wall seconds and peak memory of a build of the facts."""
    command = [sys.executable, "-m", "mortalis", "build", "Morticd10"]
    started = time.perf_counter()
    process = subprocess.Popen(
        [*command, "--select", "fct_cause_mortality"], cwd=folder, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, time.perf_counter() - started, peak_bytes
