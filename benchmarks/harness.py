"""What every benchmark shares: timing, the peers' calibrated times, and one form of result.

A benchmark module has `def run() -> Iterable[Result]`. It checks that answers agree, then times.
"""

import csv
import functools
import os
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

ROOT = Path(__file__).parents[1]
REFERENCE = Path(os.environ.get("MORTALIS_REFERENCE", ROOT.parent / "shared"))
PEERS = REFERENCE / "reference" / "peers"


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
    """The median CPU seconds of `work` on one thread, after a warm-up."""
    with threadpool_limits(1):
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
