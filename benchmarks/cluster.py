"""The cost of sending batches to Dask workers."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Result, measure
from benchmarks.scale import simulate


def run() -> Iterator[Result]:
    """Ten simulated populations, here and on a local cluster."""
    from distributed import LocalCluster

    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        one, ten = (simulate(root / f"{count}.parquet", count) for count in (1, 10))
        measure("Fills the cache of dbt's parse", root / "one", "build", one)
        yield measure("10 simulated populations", root / "here", "build", ten)
        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
        with LocalCluster(n_workers=2, local_directory=scratch, **options) as cluster:
            scheduler = "--vars", f"scheduler: '{cluster.scheduler_address}'"
            yield measure("The 10 on two Dask workers", root / "dask", "build", ten, *scheduler)
