"""Opens the files of SAS, Stata, SPSS and R. Their libraries come with the extra `statistical`."""

import contextlib
import functools
import importlib
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError
from mortalis.readers import limits
from mortalis.readers.io.containers import chosen_sheets, typed_grid
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Container, Grid

# Each format's first bytes, the program that writes it, and pyreadstat's function for it.
_FORMATS = {
    rb"\0{12}\xc2\xea\x81\x60": ("SAS", "read_sas7bdat"),
    rb"HEADER RECORD\*{7}LIB": ("SAS", "read_xport"),
    rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\0": ("Stata", "read_dta"),
    rb"\$FL[23]": ("SPSS", "read_sav"),
    rb"RD[XA][23]\n": ("R", "read_rda"),
    rb"X\n\0\0\0[\x02\x03]|A\n[23]\n\d{6}\n\d{6}\n": ("R", "read_rds"),
}
_DAY, _QUARTER_HOUR = 86_400, 900  # seconds
_CHUNK_ROWS = 500_000  # a compressed file is skipped through from its start for each chunk


def _format(start: bytes) -> tuple[str, str] | None:
    return next((found for mark, found in _FORMATS.items() if re.match(mark, start)), None)


def _grids(file: File) -> list[Grid]:
    with file.open() as stream:
        program, function = _format(stream.read(64)) or ("", "")
    name = "rdata" if program == "R" else "pyreadstat"
    try:
        library = importlib.import_module(name)
    except ImportError:
        raise file.error(
            f"it is a file of {program}, which needs the package {name}. Run "
            f"pip install 'mortalis[statistical]', or save it as CSV or Parquet in {program}."
        ) from None
    if program == "R":
        return _data_frames(file, library, function)
    return [typed_grid(functools.partial(_chunks, file, program, getattr(library, function)))]


@contextlib.contextmanager
def _explained(file: File, program: str) -> Iterator[None]:
    """The library's own message is dropped, as it may quote a row."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (MortalisError, MemoryError):
        raise
    except Exception:
        raise file.error(
            f"it is truncated or damaged, or a kind of {program} file that cannot be read. Copy it "
            f"again, or save it as CSV or Parquet in {program}."
        ) from None


def _chunks(file: File, program: str, read: Any, size: int) -> Iterator[pa.Table]:
    """A column whose values all have labels, in its first rows, is read as the labels."""
    source, offset = file.seekable(), 0
    size = size if size < 1000 else _CHUNK_ROWS
    options = {"encoding": file.overrides.encoding} if file.overrides.encoding else {}
    labels: dict[str, Mapping[Any, str]] | None = None
    while True:
        with _explained(file, program):
            if isinstance(source, io.BytesIO):
                source.seek(0)
            columns, about = read(
                source, row_offset=offset, row_limit=size, output_format="dict", **options
            )
            chunk = {name: pa.array(cells, from_pandas=True) for name, cells in columns.items()}
        if labels is None:
            labels = {
                name: known
                for name, known in about.variable_value_labels.items()
                if set(chunk[name][:200].drop_null().to_pylist()) <= known.keys()
            }
        table = pa.table({name: _text(cells, labels.get(name)) for name, cells in chunk.items()})
        if table.num_rows or not offset:
            yield table
        if table.num_rows < size:
            return
        offset += size


def _text(cells: pa.Array, labels: Mapping[Any, str] | None = None) -> pa.Array:
    """These programs hold whole numbers, ids among them, as doubles; 7300000001 stays so."""
    if labels:
        values = cells.to_pylist()
        named = pa.array([labels.get(value) for value in values], pa.string())
        return pc.coalesce(named, _text(cells))
    if not pa.types.is_floating(cells.type):
        return cells.cast(pa.string())
    is_whole = pc.and_(pc.equal(pc.floor(cells), cells), pc.less(pc.abs(cells), 2.0**62))
    whole = pc.if_else(is_whole, cells, None).cast(pa.int64(), safe=False).cast(pa.string())
    return pc.coalesce(whole, cells.cast(pa.string()))


def _data_frames(file: File, rdata: Any, function: str) -> list[Grid]:
    """R's files have no rows to skip to, so they are read whole. Each data frame is a sheet."""
    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": lambda days, _: _r_days(days),
        "POSIXct": _r_times,
        "integer64": _r_long_integers,
    }
    with _explained(file, "R"):
        with file.open() as stream:
            content = stream.read(limits.IN_MEMORY_BYTES + 1)
        if len(content) > limits.IN_MEMORY_BYTES:
            raise file.error("it unpacks to over the limit of 1 GB. Save it as Parquet in R.")
        parsed = rdata.parser.parse_data(content, extension=f".{function.removeprefix('read_')}")

        def converted(part: Any) -> Any:
            return rdata.conversion.convert(replace(parsed, object=part), classes)

        def named(pairs: Any) -> Iterator[tuple[str, Any]]:
            while pairs is not None and pairs.tag is not None:
                yield str(converted(pairs.tag)), pairs.value[0]
                pairs = pairs.value[1]

        # A workspace may also hold functions and fitted models, which cannot be converted.
        objects = named(parsed.object) if function == "read_rda" else [("", parsed.object)]
        frames = {
            name: _r_table(converted(part))
            for name, part in objects
            if (kind := dict(named(part.attributes)).get("class"))
            and "data.frame" in converted(kind)
        }
    return [
        typed_grid(functools.partial(_slices, frames[name]), sheet=name or None)
        for name in chosen_sheets(file, list(frames))
    ]


def _r_table(frame: Any) -> pa.Table:
    """A cell of a list column becomes its values, with commas between."""

    def joined(cell: Any) -> Any:
        return ", ".join(map(str, cell)) if isinstance(cell, np.ndarray | list | dict) else cell

    plain = (cells.map(joined) if cells.dtype == object else cells for _, cells in frame.items())
    columns = [_text(_plain(pa.array(cells, from_pandas=True))) for cells in plain]
    return pa.table(columns, list(map(str, frame.columns)))


def _r_days(days: Any) -> Any:
    """R counts days from 1970, as doubles or integers. Inf stands for an end that has not come."""
    import pandas as pd

    whole = np.floor(np.ma.filled(np.ma.asarray(days).astype(float), np.nan))
    is_missing = ~np.isfinite(whole)
    dates = pa.array(np.where(is_missing, 0, whole).astype(np.int32), mask=is_missing)
    return pd.arrays.ArrowExtensionArray(dates.cast(pa.date32()))


def _r_times(seconds: Any, attributes: Mapping[str, Any]) -> Any:
    """The day in the column's time zone. With none named, the nearest, as midnight is usual."""
    seconds = np.ma.filled(np.ma.asarray(seconds).astype(float), np.nan)
    zone = str(next(iter(attributes.get("tzone", [])), ""))
    if not zone:
        is_midnight = np.all(seconds[np.isfinite(seconds)] % _QUARTER_HOUR == 0)
        return _r_days(seconds / _DAY + 0.5 * is_midnight)
    is_missing = ~np.isfinite(seconds)
    whole = pa.array(np.where(is_missing, 0, seconds).astype(np.int64), mask=is_missing)
    local = pc.local_timestamp(whole.cast(pa.timestamp("s", zone))).cast(pa.int64())
    return _r_days(local.to_numpy(zero_copy_only=False) / _DAY)


def _r_long_integers(bits: Any, _: Any) -> Any:
    """The package bit64, by which data.table reads long ids, keeps integers in doubles' bits."""
    import pandas as pd

    values = np.asarray(bits).astype(float).view(np.int64)
    return pd.arrays.IntegerArray(values, values == np.iinfo(np.int64).min)


def _plain(cells: Any) -> pa.Array:
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    return cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells


def _slices(table: pa.Table, size: int) -> Iterator[pa.Table]:
    for start in range(0, max(table.num_rows, 1), size):
        yield table.slice(start, size).combine_chunks()


CONTAINER = Container("statistical", lambda file, start: _format(start) is not None, _grids)
