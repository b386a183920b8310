"""What every benchmark shares: timing, the peers' calibrated times, and one form of result.

A benchmark module has `def run() -> Iterable[Result]`. It checks that answers agree, then times.
"""

import csv
import functools
import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

ROOT = Path(__file__).parents[1]
REFERENCE = Path(os.environ.get("MORTALIS_REFERENCE", ROOT.parent / "shared"))
PEERS = REFERENCE / "reference" / "peers"
RELEASE, RELEASE_NAME = "eb59ad9", "Mortalis 0.1.0"  # the commit that builds are compared with


@dataclass(frozen=True)
class Peer:
    """Another program's time for the same task."""

    name: str
    seconds: float
    is_calibrated: bool = False  # scaled from another machine, not run here


@dataclass(frozen=True)
class Result:
    """Our time for one task, beside a peer's if there is one."""

    task: str
    seconds: float
    peer: Peer | None = None
    note: str = ""


def timed(work: Callable[[], object], repeats: int = 7) -> float:
    """The median CPU seconds of `work`, after a warm-up."""
    work()
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    return statistics.median(seconds)


@functools.cache
def calibration() -> float:
    """This machine's time for the workload that the recorded timings are scaled by."""
    return timed(lambda: np.linalg.svd(np.random.default_rng(0).standard_normal((600, 600))))


def calibrated(peer: str, task: str) -> Peer:
    """An R package's recorded time for `task`, scaled to this machine."""
    with (PEERS / "12_timings" / "timings_r.csv").open(newline="") as file:
        ratios = {(row["peer"], row["task"]): float(row["ratio"]) for row in csv.DictReader(file)}
    return Peer(peer, ratios[peer, task] * calibration(), is_calibrated=True)


def in_r(package: str, data: pd.DataFrame, fit: str, answer: str) -> tuple[Peer, float] | None:
    """Runs the R expression `fit` on `data`, if R and `package` are installed.

    Returns its median CPU time, and the number `answer`, an expression of `fit`, to check against.
    """
    script = f"""
        if (!suppressMessages(require({package}))) quit(status = 3)
        data <- read.csv(file("stdin"))
        work <- function() {{ set.seed(1); {fit} }}
        fit <- work()
        cat(median(replicate(3, sum(system.time(work())[1:2]))), format({answer}, digits = 15))
    """
    if not shutil.which("Rscript"):
        return None
    ran = subprocess.run(
        ["Rscript", "-e", script],
        input=data.to_csv(index=False),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    if ran.returncode == 3:
        return None
    if ran.returncode:
        raise RuntimeError(ran.stderr)
    seconds, found = map(float, ran.stdout.split()[-2:])
    return Peer(f"R's {package}", seconds), found


def released(folder: Path) -> Path:
    """The last release's code, from git, as the folder to import it from."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "released", filter="data")
    return folder / "released/python_udfs"


def compared(task: str, folder: Path, release: Path, *arguments: object) -> Result:
    """One command by today's code, straight after the same by the `release`."""
    old = measure(task, folder.with_name(f"{folder.name}_released"), *arguments, code=release)
    new = measure(task, folder, *arguments)
    note = f"{new.seconds / old.seconds:.2f} of its time; {new.note} against {old.note}"
    return Result(task, new.seconds, Peer(RELEASE_NAME, old.seconds), note)


def measure(
    task: str, folder: Path, *arguments: object, code: Path = ROOT / "python_udfs"
) -> Result:
    """The wall time of one command in `folder`, and the peak memory of all its processes.

    The cache of dbt's parse is in the folder's parent.
    """
    folder.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "mortalis", *map(str, arguments)]
    environment = os.environ | {"XDG_CACHE_HOME": str(folder.parent), "PYTHONPATH": str(code)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    started, peak = time.monotonic(), 0
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        while process.returncode is None:
            try:
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                process.wait(0.25)
            except (psutil.NoSuchProcess, psutil.TimeoutExpired):
                continue
        seconds = time.monotonic() - started
        output.seek(0)
        if process.returncode:
            raise RuntimeError(output.read())
    return Result(task, seconds, note=f"{peak / 1e9:.2f} GB" if seconds > 3 else "")
