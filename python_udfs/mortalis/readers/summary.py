"""Says what each input file was read as and what it covers, with no build."""

import contextlib
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from mortalis.readers.base import Load
from mortalis.readers.io.files import File, Note
from mortalis.readers.ledger import Entry
from mortalis.readers.loading import accounts, read

_COVERAGE = """
    with series as (
        select
            file_id,
            coalesce(
                sum(value) filter (cause is null), sum(value) filter (cause is not null)
            ) as deaths
        from raw.counts
        where measure = 'deaths'
        group by file_id, population, sex, subgroup, year
    ),

    totals as (select file_id, sum(deaths) as deaths from series group by file_id),

    coverage as (
        select
            file_id,
            list(distinct measure) as measures,
            list(distinct population) as populations,
            list(distinct sex) as sexes,
            list(distinct subgroup) as subgroups,
            list(distinct cause_list) as cause_lists,
            [min(year), max(year)] as years,
            min(age) || ' to ' || max(age + coalesce(age_width, 1) - 1)
                || if(max(age) = max(age) filter (age_width is null), '+', '') as ages,
            count(distinct cause) as causes
        from raw.counts
        group by file_id
    )

    select * from coverage left join totals using (file_id)
"""
_FIRST_ROWS = """
    select line, population, sex, subgroup, year, age, age_width, cause, measure, value
    from raw.counts
    where file_id = ?
    order by line, year, age, sex, subgroup, measure, cause
    limit 4
"""
# A count of 1 January or 31 December serves the years on both sides of it.
_RATES = """
    with given as (
        select distinct population, year, measure from raw.counts where value is not null
    )

    select population, min(year), max(year)
    from given
    where measure = 'death_rate' or measure = 'deaths' and exists (
        from given as people
        where people.population = given.population and (
            people.measure != 'deaths' and people.year = given.year
            or people.measure = 'january_1' and people.year = given.year + 1
            or people.measure = 'december_31' and people.year = given.year - 1
        )
    )
    group by population
    order by population
"""
_TIDY = """
    select counts.* exclude (file_id, line), file, line
    from raw.counts
    inner join names using (file_id)
    order by population, sex, subgroup, year, age, measure, cause nulls first, file
"""
_DENOMINATORS = {"exposure", "mid_year", "january_1", "december_31"}


@dataclass(frozen=True)
class FileSummary:
    """One input file or archive member."""

    name: str
    format: str | None  # None if it was skipped
    rows: int
    notes: tuple[Note, ...]
    lacks: str | None  # what it needs beside it, or in it, to give rates
    error: str | None
    measures: tuple[str, ...] = ()
    populations: tuple[str, ...] = ()
    sexes: tuple[str, ...] = ()
    subgroups: tuple[str, ...] = ()
    cause_lists: tuple[str, ...] = ()
    years: tuple[int, ...] | None = None  # the first and the last
    ages: str = ""
    causes: int = 0
    deaths: float | None = None
    is_about_persons: bool = False
    ledger: tuple[Entry, ...] = ()
    first_rows: tuple[Mapping[str, Any], ...] = ()  # as understood; none for a file about persons
    rates: tuple[tuple[str, int, int], ...] = ()  # the populations and years that the files give


def inspect(paths: Sequence[Path], settings: Mapping[str, Any]) -> list[FileSummary]:
    """A summary of each file. A faulty file is reported, and does not stop the others."""
    with _scratch_run(settings) as run:
        files = read(run, paths, keep_going=True)
        rows = run.connection.sql(_COVERAGE).to_arrow_table().to_pylist()
        coverage = {row.pop("file_id"): row for row in rows}
        ledgers, rates = accounts(run, files), run.query(_RATES)
        return [
            replace(
                summary,
                is_about_persons=file.is_private,
                ledger=tuple(ledgers.get(file.id, ())),
                first_rows=() if file.is_private else _first_rows(run, file),
                rates=tuple(row for row in rates if row[0] in summary.populations),
            )
            for file in files
            for summary in [_summary(file, coverage)]
        ]


def _first_rows(run: Load, file: File) -> tuple[Mapping[str, Any], ...]:
    return tuple(run.connection.sql(_FIRST_ROWS, params=[file.id]).to_arrow_table().to_pylist())


def tidy_rows(paths: Sequence[Path], settings: Mapping[str, Any]) -> tuple[pa.Table, list[str]]:
    """The rows of raw.counts that `paths` give, each with its file's name, and the warnings."""
    with _scratch_run(settings) as run:
        files = read(run, paths)
        names = pa.table({"file_id": [f.id for f in files], "file": [f.name for f in files]})
        with run.viewing(names=names):
            rows = run.connection.sql(_TIDY).to_arrow_table()
    warnings = [(f.name, note) for f in files for note in f.notes if note.severity == "warning"]
    return rows, [f"{name}: {note.message}" for name, note in warnings]


@contextlib.contextmanager
def _scratch_run(settings: Mapping[str, Any]) -> Iterator[Load]:
    with (
        tempfile.TemporaryDirectory(prefix="mortalis-") as scratch,
        duckdb.connect(Path(scratch, "inspect.duckdb")) as connection,
    ):
        connection.execute("set enable_progress_bar = false")
        yield Load(connection, settings, Path(scratch))


def _summary(file: File, coverage: Mapping[int, dict[str, Any]]) -> FileSummary:
    covered: dict[str, Any] = {
        name: tuple(sorted(filter(None, value))) if isinstance(value, list) else value
        for name, value in coverage.get(file.id, {}).items()
        if value is not None
    }
    lacks = file.lacking or _missing_half(covered, coverage)
    return FileSummary(
        file.name, file.format, file.row_count, tuple(file.notes), lacks, file.failure, **covered
    )


def _missing_half(covered: Mapping[str, Any], coverage: Mapping[int, Any]) -> str | None:
    """What no file gives for any population of this one."""
    if not covered:
        return None
    given = {
        measure
        for other in coverage.values()
        if not set(other["populations"]).isdisjoint(covered["populations"])
        for measure in other["measures"]
    }
    if given.isdisjoint({"deaths", "death_rate"}):
        return "deaths. Add a file of them for the same population."
    if given.isdisjoint({*_DENOMINATORS, "death_rate"}):
        return "exposures. Add a file of them, or of population counts, for the same population."
    return None
