"""Runs the readers: finds the files, asks each format for its own, and fills the schema `raw`."""

import contextlib
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from mortalis.errors import MortalisError, suggest
from mortalis.readers import contract, overrides
from mortalis.readers.base import Format, Load, formats
from mortalis.readers.formats.counts import near_miss
from mortalis.readers.io.files import File, FileError
from mortalis.readers.io.input_files import on_disk, unpacked
from mortalis.readers.io.tables import NO_HEADER, Table, tables_of
from mortalis.readers.ledger import Entry, Ledger
from mortalis.readers.parsing.countries import population_label
from mortalis.readers.parsing.labels import one_spelling
from mortalis.readers.parsing.vocabulary import measures_named
from mortalis.readers.persons import contract as persons
from mortalis.readers.persons import identifiers
from mortalis.readers.setting_files import read_setting_files

_EXPECTED = (
    "A table of counts needs the columns year, age, deaths and exposure; "
    "`mortalis help inputs` lists the other formats."
)
_READ_BY_HEADINGS = ("counts", "death_records", "person_years", "register", "spells")


def declare(connection: duckdb.DuckDBPyConnection, replace: bool = False) -> None:
    """Creates, empty, each source table that does not exist, or else all of them."""
    connection.execute("create schema if not exists raw")
    create = "create or replace table" if replace else "create table if not exists"
    for name, columns in contract.TABLES.items():
        connection.execute(f"{create} raw.{name} ({columns})")
    persons.declare(connection, replace)


def load(
    connection: duckdb.DuckDBPyConnection, paths: Sequence[Path], settings: Mapping[str, Any]
) -> None:
    """Replaces the source tables with the contents of `paths`."""
    with tempfile.TemporaryDirectory(prefix="mortalis-") as scratch:
        run = Load(connection, settings, Path(scratch))
        files = read(run, paths)
        if paths and not _has_deaths(run):
            raise MortalisError(_without_deaths(files))
        read_setting_files(run)
        _record(run, files)


def read(run: Load, paths: Sequence[Path], keep_going: bool = False) -> list[File]:
    """Fills raw.counts. With `keep_going`, a faulty file is marked and the others are read."""
    declare(run.connection, replace=True)
    stored = on_disk(paths)
    files: list[File] = []
    with contextlib.ExitStack() as archives, _unchanged(stored):
        for file in stored:
            try:
                files += list(unpacked(file, archives))
            except FileError as error:
                if not keep_going:
                    raise
                file.failure = str(error)
                files.append(file)
        _identify(files, run.settings.get("files") or {})
        run.claimed.update({format.name: [] for format in formats()})
        for file in _distinct(files):
            with _marking_faults(keep_going):
                for format, table in _recognised(file):
                    run.claimed[format.name].append(table)
        for format in sorted(formats(), key=lambda format: format.is_read_last):
            _read_format(run, format, run.claimed[format.name], keep_going)
        if run.query("select 1 from raw.counts where source = 'counts' limit 1"):  # no publisher's
            with _marking_faults(keep_going):
                identifiers.refuse_personal_labels(run, files)
    _unify_spellings(run, files)
    return files


def _unify_spellings(run: Load, files: Sequence[File]) -> None:
    """Labels that differ between files only in case or spacing are one label."""
    for key in ("population", "subgroup", "cause") if len(files) > 1 else ():
        rows = "cause_list = 'label'" if key == "cause" else "true"
        written = run.query(f"select distinct {key} from raw.counts where {rows}")
        for label, chosen in one_spelling(label for (label,) in written).items():
            if label != chosen:
                run.query(
                    f"update raw.counts set {key} = ? where {key} = ? and {rows}", chosen, label
                )


@contextlib.contextmanager
def _marking_faults(keep_going: bool) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        if not keep_going or error.file is None:
            raise
        error.file.failure = str(error)


@contextlib.contextmanager
def _unchanged(stored: Sequence[File]) -> Iterator[None]:
    """Refuses a file that changed meanwhile, in place of any error that the change caused."""

    def state(file: File) -> tuple[int, int, int] | None:
        try:
            stat = file.path.stat() if file.path else None
        except OSError:
            return None
        return stat and (stat.st_ino, stat.st_size, stat.st_mtime_ns)

    before = [state(file) for file in stored]
    try:
        yield
    finally:
        for file, was in zip(stored, before, strict=True):
            is_stray = file.is_skipped and not file.is_data  # such as a log beside the inputs
            if state(file) != was and not is_stray:
                raise file.error("it changed while it was read. Build again once it is complete.")


def _identify(files: list[File], setting: Any) -> None:
    files.sort(key=lambda file: (file.name, file.sha256))
    names = [(file.name, str(file.location).lstrip("/")) for file in files]
    assigned = overrides.assign(setting, names) if files else []
    for number, (file, own) in enumerate(zip(files, assigned, strict=True), 1):
        file.id, file.overrides = number, own


def _distinct(files: Sequence[File]) -> Iterator[File]:
    first: dict[tuple[str, str], File] = {}
    for file in files:
        same = first.setdefault((file.sha256, repr(file.overrides)), file)
        if file.overrides.skip:
            file.skip("the setting `files` says so.")
        elif same is not file and file.bytes:
            file.skip(f"it is the same file as {same.name}.")
        elif not file.failure:
            yield file


def _recognised(file: File) -> list[tuple[Format, Table]]:
    """The tables of a file that some format claims."""
    known = {format.name: format for format in formats()}
    forced = file.overrides.format
    if forced is not None and forced not in known:
        raise file.error(f"there is no format {forced!r}. {suggest(forced, known)}")
    fault = None
    try:
        tables = [] if file.is_stray and not forced else tables_of(file)
    except FileError as error:
        if file.is_data:
            raise
        tables = []
        fault = f"cannot be read. {error}" if measures_named(file.stem) else None
    claims, others = [], []
    for table in tables:
        if forced in _READ_BY_HEADINGS and table.has_no_header:
            raise table.error(NO_HEADER)
        claim = (format for format in known.values() if format.recognise(table))
        format = known[forced] if forced else next(claim, None)
        if format:
            claims.append((format, table))
        else:
            others.append(table)
    if claims:
        file.format = min((format for format, _ in claims), key=lambda format: format.rank).name
    if claims and others:
        listed = ", ".join(str(table.sheet) for table in others)
        file.note("skipped_sheets", f"Sheets with no known table: {listed}.")
    if not claims and not file.is_skipped:
        file.notes.clear()
        cause = "it is in no known format" if tables else "it holds no table"
        cause = cause if file.bytes else "it is empty"
        miss = None if file.is_private else next(filter(None, map(near_miss, tables)), None)
        cause = f"{cause}: {miss}" if miss else cause
        if file.is_named:
            raise file.error(f"{cause}. {_EXPECTED}")
        if miss or fault:
            cause = fault or f"{cause}. Name the columns under `files`, or set skip: true there."
            file.skip(f"it looks like mortality data, but {cause}", "warning")
        else:
            file.skip(f"{cause}.")
    return claims


def _read_format(run: Load, format: Format, tables: list[Table], keep_going: bool) -> None:
    """Reads the tables together, and once more without each file that turns out faulty."""
    while tables:
        with _marking_faults(keep_going):
            format.read(tables, run)
            return
        ids = [table.file.id for table in tables]
        run.query("delete from raw.counts where file_id in (select unnest(?))", ids)
        for table in tables:
            table.file.ledger = Ledger()
        sound = [table for table in tables if not table.file.failure]
        tables = sound if len(sound) < len(tables) else []


def _has_deaths(run: Load) -> bool:
    counted = "select 1 from raw.counts where measure in ('deaths', 'death_rate') limit 1"
    return bool(run.query(counted) or persons.populations(run.connection))


def _without_deaths(files: Sequence[File]) -> str:
    def state(file: File) -> str:
        if file.lacking:
            return f"lacks {file.lacking}"
        return "holds no deaths." if file.format else file.notes[-1].message

    listed = sorted(files, key=lambda file: (not file.lacking, not file.format))[:12]
    lines = "".join(f"\n  {file.name}: {state(file)}" for file in listed)
    more = f"\n  and {len(files) - len(listed)} more" if len(files) > len(listed) else ""
    return f"No input file gives deaths by year and age. Add one that does.{lines}{more}"


def accounts(run: Load, files: Sequence[File]) -> dict[int, list[Entry]]:
    """The ledger of each file that was read."""
    sums: dict[int, dict[str, float]] = defaultdict(dict)
    for file_id, measure, amount in run.query(
        "select file_id, measure, coalesce(fsum(value), 0) from raw.counts group by all"
    ):
        sums[file_id][measure] = amount
    read = (file for file in files if file.format and not file.failure)
    return {file.id: list(file.ledger.entries(sums[file.id])) for file in read}


def _record(run: Load, files: Sequence[File]) -> None:
    for file in files:
        if file.lacking and file.format:
            file.note("incomplete_file", f"It lacks {file.lacking}", "warning")
    counted = (code for (code,) in run.query("select distinct population from raw.counts"))
    codes = sorted({*counted, *persons.populations(run.connection)})
    rows: dict[str, list[tuple[Any, ...]]] = {
        "files": [(f.id, f.name, f.sha256, f.bytes, f.format, f.row_count) for f in files],
        "notes": [(file.id, *note) for file in files for note in file.notes],
        "ledger": [(id, *entry) for id, own in accounts(run, files).items() for entry in own],
        "populations": [(code, population_label(code)) for code in codes],
    }
    for name, values in rows.items():
        if values:
            columns = {str(at): column for at, column in enumerate(zip(*values, strict=True))}
            with run.viewing(recorded=pa.table(columns)):
                run.query(f"insert into raw.{name} from recorded")
