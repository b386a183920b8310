"""How quickly a file past each stated limit is refused, in a process held to 2 GB."""

import bz2
import gzip
import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import xlsxwriter

from benchmarks.harness import Result
from mortalis.readers import limits

MEMORY_BYTES = 2 * 10**9
_HEADER, _ROW = b"year,age,deaths,exposure\n", b"2000,0,5,1000\n"
_PC_AXIS = b'DECIMALS=0;STUB="a","b";VALUES("a")="0";VALUES("b")="0";DATA='
_MEGABYTE = 2**20


def _zip(path: Path, megabytes: Mapping[str, int], start: bytes = b"") -> None:
    """Members of zeros, after enough noise to keep the archive within the packing ratio."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, size in megabytes.items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.write(start + os.urandom(size * 2_000))
                for _ in range(size):
                    member.write(bytes(_MEGABYTE))


def _vast_archive(path: Path) -> None:
    """A sparse file: one member of 51 GB that takes no disk."""
    member = tarfile.TarInfo("deaths.csv")
    member.size = limits.UNPACKED_BYTES + 2**30
    path.write_bytes(member.tobuf())
    os.truncate(path, member.size + 2**12)


def _crowded_tar(path: Path) -> None:
    member = tarfile.TarInfo("deaths.csv").tobuf()
    path.write_bytes(member * 10 * limits.ARCHIVE_MEMBERS)


def _nested(path: Path) -> None:
    content = _HEADER + _ROW
    for _ in range(limits.ARCHIVE_DEPTH + 1):
        content = gzip.compress(content)
    path.write_bytes(content)


def _vast_sheet(path: Path) -> None:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "year")
        sheet.write(1_000_000, 16_000, 1)
    path.write_bytes(content.getvalue())


def _vast_cross_table(path: Path) -> None:
    years = "".join(f",{year}," for year in range(1921, 2021))
    row = "85+" + ",1" * 200 + "\n"
    path.write_text(f"Deaths by age\n{years}\nAge{',Women,Men' * 100}\n{row * 60_000}")


FILES: dict[str, Callable[[Path], object]] = {
    "an archive of 51 GB": _vast_archive,
    "14 GB packed 10,000 to 1": lambda path: path.write_bytes(
        bz2.compress(_HEADER) + bz2.compress(_ROW * 10**6) * 1000
    ),
    "a workbook of 1.1 GB": lambda path: _zip(path, {"[Content_Types].xml": 0, "xl/a.xml": 1100}),
    "Parquet of 1.1 GB in a zip": lambda path: _zip(path, {"a.parquet": 1100}, b"PAR1"),
    "archives five deep": _nested,
    "a zip of 100,001 members": lambda path: _zip(
        path, dict.fromkeys(map(str, range(limits.ARCHIVE_MEMBERS + 1)), 0)
    ),
    "a tar of a million members": _crowded_tar,
    "a sheet that spans 16 billion cells": _vast_sheet,
    "100,000 columns": lambda path: path.write_bytes(b"a," * 10**5 + b"\n" + b"1," * 10**5 + b"\n"),
    "a gzip of 400 million empty lines": lambda path: path.write_bytes(
        gzip.compress(_HEADER) + gzip.compress(b"\n" * 10**7) * 40
    ),
    "a PC-Axis file of 300 MB": lambda path: path.write_bytes(_PC_AXIS + b"1 " * 150 * _MEGABYTE),
    "a PC-Axis file that spans a trillion cells": lambda path: path.write_bytes(
        _PC_AXIS.replace(b'"0"', b'"0",' * 10**6)
    ),
    "JSON-stat of 60 million values": lambda path: path.write_bytes(
        b'{"class": "dataset", "dimension": {}, "value": [' + b"1," * 6 * 10**7 + b"1]}"
    ),
    "JSON-stat that spans a trillion cells": lambda path: path.write_bytes(
        b'{"class": "dataset", "dimension": {}, "size": [1000000, 1000000], "value": {}}'
    ),
    "a cross-table of 12 million cells": _vast_cross_table,
    "an HTML table of 70 MB": lambda path: path.write_bytes(
        b"<html><table>" + b"<tr><td>1</td></tr>" * 4 * 10**6
    ),
    "an HTML table that spans a billion cells": lambda path: path.write_bytes(
        b"<html><table>" + b'<tr><td colspan="1000">1</td></tr>' * 10**6 + b"</table>"
    ),
    "a line of 200 MB": lambda path: path.write_bytes(_HEADER + b"1," * 10**8),
}


def run() -> Iterator[Result]:
    """Checks that each build ends with one message about a limit."""
    for name, write in FILES.items():
        with tempfile.TemporaryDirectory() as folder:
            write(Path(folder, "input"))
            started = time.monotonic()
            ended = subprocess.run(
                [sys.executable, "-m", "mortalis", "build", "input"],
                cwd=folder,
                capture_output=True,
                text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES,) * 2),
            )
            seconds = time.monotonic() - started
        is_told = "limit" in ended.stderr and "Traceback" not in ended.stderr
        assert ended.returncode == 1 and is_told, f"{name}: {ended.stderr}"
        yield Result(f"Refusing {name}", seconds)
