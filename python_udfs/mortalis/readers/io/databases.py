"""Opens a DuckDB file, whose tables and views are read as the sheets of a workbook are."""

import contextlib
import functools
from collections.abc import Iterator

import duckdb
import pyarrow as pa

from mortalis.readers.io.containers import chosen_sheets, typed_grid
from mortalis.readers.io.files import File, FileError
from mortalis.readers.io.grid import Container, Grid

_RELATIONS = """
    select table_schema, table_name
    from information_schema.tables
    where table_catalog = current_database()
    order by all
"""
_WAREHOUSE_MARK = "warehouse_info"


def _grids(file: File) -> list[Grid]:
    if file.path is None:
        raise file.error("a database cannot be read inside an archive. Unpack it first.")
    try:
        with _connected(file) as connection:
            relations = connection.sql(_RELATIONS).fetchall()
    except FileError:
        if file.is_named or not _mentions_warehouse(file):
            raise
        relations = [("main", _WAREHOUSE_MARK)]
    names = {(name if schema == "main" else f"{schema}.{name}"): (schema, name)
             for schema, name in relations}  # fmt: skip
    if any(name == _WAREHOUSE_MARK for _, name in relations) and file.overrides.sheet is None:
        if file.is_named:
            raise file.error(
                "it is a Mortalis warehouse, whose results are no input. To rebuild it, pass it "
                "as --db. To read tables of your own in it, name them.",
                config={"sheet": ["<your table>"]},
            )
        file.is_stray = True
        file.skip("it is a Mortalis warehouse.")
        return []
    grids = []
    for name in chosen_sheets(file, list(names)):
        try:
            grids.append(typed_grid(functools.partial(_batches, file, *names[name]), sheet=name))
        except FileError as error:
            if file.overrides.sheet is not None or len(names) == 1:
                raise
            file.note("skipped_sheets", f"{name!r} is left out. {error}", "warning")
    return grids


@contextlib.contextmanager
def _connected(file: File) -> Iterator[duckdb.DuckDBPyConnection]:
    try:
        with duckdb.connect(str(file.path), read_only=True) as connection:
            yield connection
    except (duckdb.Error, OSError) as error:
        cause = str(error).partition("\n")[0][:200]
        is_open = any(words in cause for words in ("set lock", "another process", "already open"))
        if is_open or isinstance(error, duckdb.ConnectionException):
            raise file.error("another program has it open for writing. Close it there.") from None
        raise file.error(f"DuckDB cannot read it ({cause}). Mend it, or export it.") from None


def _mentions_warehouse(file: File) -> bool:
    """Whether a database that cannot be opened has a warehouse's mark among its bytes."""
    with file.open() as stream:
        blocks = iter(functools.partial(stream.read, 2**22), b"")
        return any(_WAREHOUSE_MARK.encode() in block for block in blocks)


def _batches(file: File, schema: str, name: str, size: int) -> Iterator[pa.RecordBatch]:
    relation = ".".join('"{}"'.format(part.replace('"', '""')) for part in (schema, name))
    with _connected(file) as connection:
        rows = connection.sql(f"select columns(*)::varchar from {relation}").to_arrow_reader(size)
        yield next(rows, pa.RecordBatch.from_pylist([], rows.schema))
        yield from rows


CONTAINER = Container("duckdb", lambda file, start: start[8:12] == b"DUCK", _grids)
