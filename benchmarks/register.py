"""A simulated register from Parquet to the facts, at 1, 10 and 100 million person-years.

The times are wall times of the whole command, dbt's start included. The largest size needs about
15 GB of free disk in the temporary folder.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import duckdb

from benchmarks.harness import Result, measure
from mortalis.demo.register import FIRST_YEAR, write_register

PEOPLE_PER_MILLION_ROWS = 84_000


def run() -> Iterator[Result]:
    """Builds the facts from each register, and checks that they hold its deaths."""
    options = "--select", "fct_mortality fct_cause_mortality", "--vars", "memory_limit: 4GB"
    with tempfile.TemporaryDirectory() as scratch:
        measure("Fills the cache of dbt's parse", Path(scratch, "first"), "build", *options)
        for millions in (1, 10, 100):
            source, output = Path(scratch, f"in_{millions}"), Path(scratch, f"out_{millions}")
            write_register(source, millions * PEOPLE_PER_MILLION_ROWS, seed=1)
            result = measure("", output, "build", source, *options)
            with duckdb.connect(output / "mortalis.duckdb", read_only=True) as warehouse:
                [(rows, recorded, counted)] = warehouse.execute(
                    """select count(*), count_if(died and year > ? and age between 51 and 95),
                        (select sum(deaths) from fct_mortality)
                    from read_parquet(?)""",
                    [FIRST_YEAR, str(source / "register.parquet")],
                ).fetchall()
            assert counted == recorded, "the facts do not hold the register's deaths"
            yield replace(result, task=f"Register to facts, {rows / 1e6:.0f} million person-years")
