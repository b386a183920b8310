"""Reading and mapping WHO's part 6, and ten copies of it under earlier years, as whole builds."""

import math
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path

import duckdb

from benchmarks.harness import REFERENCE, Result, measure

PART_6 = REFERENCE / "data" / "who" / "morticd10_part6.zip"
_YEAR_COLUMN, _YEARS_COVERED = 3, 3


def run() -> Iterable[Result]:
    totals = []
    with tempfile.TemporaryDirectory() as scratch:
        for copies in (1, 1, 10):  # the first only fills the cache of dbt's parse
            folder = Path(scratch, str(len(totals)))
            rows = _write_copies(folder.with_suffix(".csv"), copies)
            arguments = "build", folder.with_suffix(".csv"), "--select", "fct_cause_mortality"
            result = measure(f"WHO rows to facts, {rows:,} rows", folder, *arguments)
            with duckdb.connect(folder / "mortalis.duckdb", read_only=True) as connection:
                [(total,)] = connection.sql(
                    "select sum(deaths) from fct_cause_mortality"
                ).fetchall()
            if totals:
                assert math.isclose(total, copies * totals[0])
                yield result
            totals.append(total)


def _write_copies(path: Path, copies: int) -> int:
    with zipfile.ZipFile(PART_6) as archive:
        header, *lines = archive.read(archive.namelist()[0]).decode().splitlines()
    with path.open("w") as file:
        print(header, file=file)
        for copy in range(copies):
            for line in lines:
                cells = line.split(",", _YEAR_COLUMN + 1)
                cells[_YEAR_COLUMN] = str(int(cells[_YEAR_COLUMN]) - copy * _YEARS_COVERED)
                print(",".join(cells), file=file)
    return copies * len(lines)
