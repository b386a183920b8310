"""Whole default builds, by the wall clock, with the peak memory of all their processes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.harness import REFERENCE, Result, measure

_DATA = REFERENCE / "data"


def simulate(path: Path, populations: int) -> Path:
    """Writes simulated counts for two sexes, 70 years and single ages to 110+."""
    random = np.random.default_rng(1)
    place, male, year, age = np.ogrid[:populations, :2, 1954:2024, :111]
    walk = np.cumsum(random.normal(-0.016, 0.015, (populations, 1, 70, 1)), axis=2)
    level = np.exp(random.normal(0, 0.15, place.shape) + 0.45 * male + walk * (1.5 - age / 90))
    hazard = level * (0.025 * (age == 0) + 0.0006 + 3e-5 * np.exp(0.1 * age))
    hazard = hazard / (1 + hazard)
    births = np.exp(random.uniform(9.5, 13, place.shape))
    exposure = births * np.exp(hazard / 2 - np.cumsum(hazard, axis=-1)) + 0.1
    columns = {
        "population": np.char.add("Simulated ", place.astype(str)),
        "sex": np.array(["female", "male"])[male],
        "year": year,
        "age": np.char.add(age.astype(str), np.where(age == 110, "+", "")),
        "deaths": random.poisson(exposure * hazard),
        "exposure": exposure.round(2),
    }
    flat = {name: np.broadcast_to(values, hazard.shape).ravel() for name, values in columns.items()}
    pq.write_table(pa.table(flat), path)
    return path


def run() -> Iterator[Result]:
    """The targets' builds, from one country to forty."""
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
        forty = simulate(root / "forty.parquet", 40)
        yield measure("40 simulated populations, 70 years", root / "forty", "build", forty)
        report = measure("Their report", root / "forty", "report")
        size = (root / "forty/mortalis.html").stat().st_size
        yield Result(report.task, report.seconds, note=f"a file of {size / 1e6:.1f} MB")
