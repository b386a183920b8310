"""Builds of hundreds of populations, and the cost of sending batches to Dask."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.builds import simulate
from benchmarks.harness import Result, measure


def run() -> Iterator[Result]:
    """Forty populations on a local Dask cluster, and four hundred on this machine alone."""
    from distributed import LocalCluster

    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        forty = simulate(root / "forty.parquet", 40)
        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
        with LocalCluster(n_workers=2, local_directory=scratch, **options) as cluster:
            scheduler = "--vars", f"scheduler: '{cluster.scheduler_address}'"
            yield measure(
                "40 populations on two Dask workers", root / "dask", "build", forty, *scheduler
            )
        many = simulate(root / "many.parquet", 400)
        yield measure("400 simulated populations, 70 years", root / "many", "build", many)
