"""A simulated register from Parquet to the facts, as one file and as an office's four.

The sizes are 1, 10 and 100 million person-years, or the millions listed in REGISTER_MILLIONS. The
times are wall times of the whole command, dbt's start included. The largest size needs about 15 GB
of free disk in the temporary folder.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from benchmarks.harness import Result, measure
from mortalis.demo.register import FIRST_YEAR, LAST_YEAR, write_register

PEOPLE_PER_MILLION_ROWS = 84_000
_SPLIT = {
    "persons": """select distinct person_id, population, sex, urban, higher_education,
        make_date(year - age - 1, 1 + person_id % 12, 2 + person_id % 27) as birth_date
        from joined""",
    "incomes": "select person_id, year, income, wealth, marital_status, spouse_id from joined",
    "deaths": """select person_id, cause, icd_revision,
        make_date(year, 1 + person_id % 12, 2 + person_id % 27) as death_date
        from joined where died""",
    "migration": f"""select person_id, make_date(max(year), 9, 30) as date, 'out' as direction
        from joined group by person_id having not bool_or(died) and max(year) < {LAST_YEAR}""",
}


def run() -> Iterator[Result]:
    """Builds the facts from each register, and checks that both forms give the same cells."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        write_register(scratch / "small", 1000, seed=1)
        build(scratch / "small", scratch / "first")  # fills the cache of dbt's parse
        for millions in map(int, os.environ.get("REGISTER_MILLIONS", "1 10 100").split()):
            joined, split = scratch / f"joined_{millions}", scratch / f"split_{millions}"
            write_register(joined, millions * PEOPLE_PER_MILLION_ROWS, seed=1)
            rows, deaths = write_split(joined, split)
            facts = []
            for form, source in (("one file", joined), ("four files", split)):
                output = scratch / f"out_{source.name}"
                result = build(source, output)
                facts.append(_facts(output))
                task = f"Register in {form} to facts, {rows / 1e6:.0f} million person-years"
                yield replace(result, task=task)
            assert facts[0] == facts[1], "the split files give other facts than the joined one"
            assert facts[0][0] == deaths, "the facts do not hold the register's deaths"


def build(source: Path, output: Path) -> Result:
    """The facts of the register in `source`. The note gives the peak memory and the CPU time."""
    options = "--select", "fct_mortality fct_cause_mortality", "--vars", "memory_limit: 4GB"
    before = os.times()
    result = measure("", output, "build", source, *options)
    after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])  # the children's user and system times
    return replace(result, note=f"{result.note}, {seconds:.0f} s of CPU")


def write_split(joined: Path, folder: Path) -> tuple[int, int]:
    """Writes the register in `joined` as four files. Gives its rows, and the deaths that count."""
    folder.mkdir()
    shutil.copy(joined / "cpi.csv", folder)
    with duckdb.connect() as connection:
        connection.read_parquet(str(joined / "register.parquet")).create_view("joined")
        for name, query in _SPLIT.items():
            connection.sql(query).write_parquet(str(folder / f"{name}.parquet"))
        counted = f"died and year > {FIRST_YEAR} and age between 51 and 95"
        [(rows, deaths)] = connection.sql(
            f"select count(*), count_if({counted}) from joined"
        ).fetchall()
    return rows, deaths


def _facts(folder: Path) -> tuple[Any, ...]:
    with duckdb.connect(folder / "mortalis.duckdb", read_only=True) as warehouse:
        [(deaths,)] = warehouse.sql("select sum(deaths) from fct_mortality").fetchall()
        tables = ("fct_mortality", "fct_cause_mortality")
        return deaths, *(warehouse.sql(f"from {name} order by all").fetchall() for name in tables)
