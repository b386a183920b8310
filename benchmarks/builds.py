"""Whole default builds beside the last release's, by the wall clock, with their peak memory."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.harness import (
    REFERENCE,
    RELEASE_NAME,
    ROOT,
    Peer,
    Result,
    compared,
    measure,
    released,
)
from benchmarks.scale import simulate

_NORWAY = REFERENCE / "data/hmd/NOR_2021-04-15"
_REPEATED_CALL = """
import sys, pandas, mortalis
from benchmarks.harness import timed
counts = pandas.read_parquet(sys.argv[1]).query("year == 2023 and sex == 'male'")
counts["age"] = counts.age.str.rstrip("+").astype(int)
print(timed(lambda: mortalis.life_table(counts), repeats=21))
"""


def run() -> Iterator[Result]:
    """Small input, the demo, a panel of countries, and forty simulated populations."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        release = released(root)
        small = _small(root / "small.csv")
        yield compared(
            "300 rows, the first build on a machine", root / "first", release, "build", small
        )
        yield compared("300 rows", root / "small", release, "build", small)
        yield compared("Norway, 175 years", root / "norway", release, "build", _NORWAY)
        yield measure("The same again", root / "norway", "build", _NORWAY)
        changed = "--vars", "forecast_horizon: 40"
        yield measure("A changed forecast setting", root / "norway", "build", _NORWAY, *changed)
        yield compared("The demo", root / "demo", release, "build")
        yield from _panel(root, release)
        forty = simulate(root / "forty.parquet", 40)
        yield compared("40 simulated populations", root / "forty", release, "build", forty)
        yield _repeated_call(simulate(root / "one.parquet", 1), release)


def _small(path: Path) -> Path:
    """Thirty years of one simulated series, in ten age groups from 50."""
    counts = pd.read_parquet(simulate(path.with_suffix(".parquet"), 1))
    counts["age"] = (counts.age.str.rstrip("+").astype(int) // 5 * 5).clip(upper=95)
    counts = counts.query("sex == 'female' and year >= 1994 and age >= 50")
    counts = counts.groupby(["year", "age"], as_index=False)[["deaths", "exposure"]].sum()
    counts.assign(age=counts.age.astype(str).replace("95", "95+")).to_csv(path, index=False)
    return path


def _panel(root: Path, release: Path) -> Iterator[Result]:
    """The panel but for Belarus, which the release cannot build, and then with it."""
    counts = pd.read_csv(REFERENCE / "panel/counts.csv.gz", dtype=str)
    folder, is_added = root / "countries", counts.population == "BLR"
    folder.mkdir()
    counts[~is_added].to_csv(folder / "panel.csv", index=False)
    whole = compared("The panel without Belarus", root / "panel", release, "build", folder)
    yield whole
    counts[is_added].to_csv(folder / "added.csv", index=False)
    added = measure("Belarus added", root / "panel", "build", folder)
    yield replace(added, note=f"{added.seconds / whole.seconds:.2f} of the whole build")


def _repeated_call(counts: Path, release: Path) -> Result:
    old, new = (
        float(
            subprocess.check_output(
                [sys.executable, "-c", _REPEATED_CALL, counts],
                cwd=ROOT,
                env=os.environ | {"PYTHONPATH": str(code), "OPENBLAS_NUM_THREADS": "1"},
            )
        )
        for code in (release, ROOT / "python_udfs")
    )
    note = f"{new / old:.2f} of its time"
    return Result("mortalis.life_table, repeated", new, Peer(RELEASE_NAME, old), note)
