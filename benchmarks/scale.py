"""Builds of tens and hundreds of simulated populations."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.harness import Result, measure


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
    """Forty populations, and ten times as many."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        one, forty, many = (simulate(root / f"{count}.parquet", count) for count in (1, 40, 400))
        measure("Fills the cache of dbt's parse", root / "one", "build", one)
        few = measure("40 simulated populations", root / "forty", "build", forty)
        yield few
        report = measure("Their report", root / "forty", "report")
        size = (root / "forty/mortalis.html").stat().st_size
        yield replace(report, note=f"a file of {size / 1e6:.1f} MB")
        result = measure("400 simulated populations", root / "many", "build", many)
        size = (root / "many/mortalis.duckdb").stat().st_size
        note = f"{result.seconds / few.seconds:.1f} times the 40; {result.note}"
        yield replace(result, note=f"{note}; a file of {size / 1e9:.1f} GB")
