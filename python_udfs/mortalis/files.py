"""Writes a file whole or not at all."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from mortalis.errors import MortalisError

_DEVICES = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)[0-9¹²³]")  # names that Windows reserves


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A hidden path beside `path`, renamed over it if the block ends well and removed if not."""
    if path.is_dir():
        raise MortalisError(f"{path} is a folder. Give -o the name of a file.")
    if path.is_file() and is_duckdb(path):
        raise MortalisError(
            f"{path} is a DuckDB file, and is kept. Give -o another name; --db names the warehouse."
        )
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def is_duckdb(path: Path) -> bool:
    """Whether a file starts as DuckDB's do."""
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


def safe_names(labels: list[str], longest: int = 100) -> list[str]:
    """A distinct name for each label that any file system or spreadsheet accepts."""
    names: list[str] = []
    taken: set[str] = set()
    for label in labels:
        storable = os.fsdecode(label.encode(sys.getfilesystemencoding(), "replace"))
        name = stem = re.sub(r"[^\w-]+", "_", storable)[:longest] or "_"
        if _DEVICES.fullmatch(name):
            name = stem = f"{name}_"
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{stem[: longest - 1 - len(str(number))]}_{number}"
        taken.add(name.lower())
        names.append(name)
    return names
