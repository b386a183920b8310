"""Opens a text file whose columns stand at fixed positions, which the setting `files` gives."""

import functools
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers import limits
from mortalis.readers.io.containers import typed_grid
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Container, Grid


@dataclass(frozen=True)
class FixedWidth:
    # Each column's first and last character, counted from 1 as record layouts do.
    fixed_width: dict[str, tuple[int, int]] = field(default_factory=dict)


def _layout(file: File) -> dict[str, tuple[int, int]]:
    return file.overrides.of(FixedWidth).fixed_width


def _recognise(file: File, start: bytes) -> bool:
    """By the setting, or else by lines of one length that are mostly digits, with no separator."""
    lines = start.splitlines()[:-1]
    is_packed = all(re.fullmatch(rb"[-0-9A-Z]{16,}", line) for line in lines)
    is_numeric = 2 * len(re.findall(rb"\d", start)) > len(start)
    is_even = len(lines) > 2 and len(set(map(len, lines))) == 1
    return bool(_layout(file)) or (is_even and is_packed and is_numeric)


def _grids(file: File) -> list[Grid]:
    if not _layout(file):
        advice = "it seems to have columns of fixed width. Give each one's first and last character"
        if file.is_named:
            raise file.error(f"{advice}.", config={"fixed_width": {"person_id": [1, 10]}})
        file.skip(f"{advice} with `fixed_width` in the setting files.", "warning")
        return []
    for name, (first, last) in _layout(file).items():
        if not 1 <= first <= last:
            raise file.error(
                f"`fixed_width` cannot put {name!r} at [{first}, {last}]. Give its first and last "
                "character, counted from 1."
            )
    return [typed_grid(functools.partial(_batches, file))]


def _batches(file: File, size: int) -> Iterator[pa.Table]:
    layout, encoding = _layout(file), file.overrides.encoding or "utf-8-sig"
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding)
        lines = iter(functools.partial(text.readline, limits.LINE_CHARACTERS), "")
        lines = itertools.islice(lines, file.overrides.header_line or 0, None)
        for number in itertools.count():
            try:
                batch = pa.array(list(itertools.islice(lines, size)), pa.string())
            except UnicodeError:
                message = f"it is not {encoding} text. Name its encoding."
                raise file.error(message, config={"encoding": "cp1252"}) from None
            if number and not len(batch):
                return
            cells = {
                name: pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(batch, first - 1, last))
                for name, (first, last) in layout.items()
            }
            yield pa.table(cells)


OPTIONS = FixedWidth
CONTAINER = Container("fixed_width", _recognise, _grids)
