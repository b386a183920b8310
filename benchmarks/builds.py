"""Whole default builds, by the wall clock, with the peak memory of all their processes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import REFERENCE, Result, measure

_DATA = REFERENCE / "data"


def run() -> Iterator[Result]:
    """Real files and the demo."""
    norway = _DATA / "hmd/NOR_2021-04-15"
    who = _DATA / "who/morticd10_part6.zip", _DATA / "who/mort_pop.zip"
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        yield measure("Norway, the first build on a machine", root / "first", "build", norway)
        yield measure("Norway, 175 years", root / "one", "build", norway)
        yield measure("The same again", root / "one", "build", norway)
        changed = "--vars", "forecast_horizon: 40"
        yield measure("A changed forecast setting", root / "one", "build", norway, *changed)
        yield measure("mortalis --help", root / "one", "--help")
        yield measure("mortalis sql", root / "one", "sql", "select count(*) from life_tables")
        yield measure("The demo", root / "demo", "build")
        deciles = _DATA / "ses/england_imd_by_cause"
        yield measure("England by decile and cause", root / "deciles", "build", deciles)
        yield measure("WHO's part 6", root / "who", "build", *who)
