"""Decodes a text file and splits it into rows, whatever its encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv

from mortalis.readers import limits
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import SAMPLE_ROWS, Block, Grid, Row, is_numeric
from mortalis.readers.parsing.vocabulary import KNOWN, normal
from mortalis.readers.parsing.words import restored

SPACES = " "  # as a delimiter, any run of white space
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_BLOCK_CHARACTERS = 4 * 2**20
_DAMAGED_WORD = re.compile(r"(?<![a-zA-Z])[a-zA-Z]{0,20}\ufffd[a-zA-Z\ufffd]{0,20}")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def text_grid(file: File, start: bytes) -> Grid | None:
    """The rows of a file that begins with `start`; None unless it is delimited text."""
    encoding = file.overrides.encoding or _encoding(start)
    if encoding is None:
        return None
    head = next(_blocks(file, encoding, 2**18), "")
    lines = head.split("\n")[: 2 * SAMPLE_ROWS]
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))
    delimiter = file.overrides.delimiter or (declared[1] if declared else _delimiter(lines))
    if delimiter is None:
        return None
    is_utf8 = encoding == "utf-8-sig" and not file.notes
    return Grid(
        head=list(_rows(file, "\n".join(lines), delimiter, 1)),
        blocks=lambda after, width: _split(file, encoding, delimiter, after, width),
        preamble=lines,
        delimiter=delimiter,
        path=file.path if is_utf8 and delimiter != SPACES else None,
    )


def _encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    is_binary = even + odd > len(start) / 20 or re.search(rb"[\x01-\x08\x0e-\x19]", start)
    return None if (even or odd) and is_binary else "utf-8-sig"


def _blocks(file: File, encoding: str, size: int) -> Iterator[str]:
    """The text in pieces that end with a row, with newlines as line ends."""
    total, page = 0, None
    errors = "surrogateescape" if encoding == "utf-8-sig" else "strict"
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, errors)
        try:
            while block := text.read(size):
                block += text.readline(limits.LINE_CHARACTERS)
                if '"' in block and block.count('"') % 2:
                    block += _rest_of_quote(text)
                if _has_long_line(block):
                    raise file.error(
                        f"a line is longer than the limit of {limits.LINE_CHARACTERS:,} "
                        "characters. Save it as a table, one row a line."
                    )
                if "\0" in block:
                    line = _line_at(file, encoding, total + block.index("\0"))
                    raise file.error(
                        "it has a NUL byte, so it is damaged or no text. Remove the byte, or copy "
                        "the file again.",
                        f", line {line}",
                    )
                total += len(block)
                file.check_size(total)
                if not block.isascii() and re.search(r"[\udc80-\udcff]", block):
                    page = page or _code_page(file, block)
                    block = _mended(block, page)
                if "\ufffd" in block:
                    block = _DAMAGED_WORD.sub(lambda word: restored(word[0]), block)
                yield block.replace("\ufeff", "")
        except UnicodeError:
            raise file.error(
                f"it is truncated, or not {encoding} text. Copy it again, or name its encoding.",
                config={"encoding": "cp1252"},
            ) from None


def _line_at(file: File, encoding: str, place: int) -> int:
    """The line of a character. Counting lines only for a fault keeps sound files quick."""
    line = 1
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "surrogateescape")
        while block := text.read(min(place, 2**20)):
            line, place = line + block.count("\n"), place - len(block)
    return line


def _rest_of_quote(text: io.TextIOWrapper) -> str:
    rest = ""
    for _ in range(20):
        rest += text.readline(limits.LINE_CHARACTERS)
        if rest.count('"') % 2:
            break
    return rest


def _has_long_line(block: str) -> bool:
    start = 0
    while len(block) - start > limits.LINE_CHARACTERS:
        start = block.rfind("\n", start, start + limits.LINE_CHARACTERS + 1) + 1
        if start == 0:
            return True
    return False


def _code_page(file: File, block: str) -> str:
    """The Windows code page of the bytes of `block` that are not UTF-8."""
    words = re.findall(r"[A-Za-z]*[\udc80-\udcff][A-Za-z\udc80-\udcff]*", block)[:1000]
    sample = " ".join(words).encode(errors="surrogateescape")
    # Signs such as superscript 3, inside words, are Central European letters.
    sign = rb"[\x8d\x8f\x9d\x9f\xa3\xa5\xaf\xb3\xb9\xbf]"
    central = rb"[A-Za-z\xc0-\xff]" + sign + rb"[a-z]|(^| )[\xa3\xaf][a-z\xe0-\xff]"
    has_runs = re.search(rb"[\x80-\xff]{4}", sample)
    if has_runs and re.fullmatch(rb"[ \xa8\xb8\xc0-\xff]*", sample):
        page = "cp1251"
    elif not has_runs and re.search(central, sample):
        page = "cp1250"
    elif not (has_runs or re.search(rb"([\x81-\x9f][^ ]){3}", sample)):
        page = "cp1252"
    else:
        message = "it is neither UTF-8 nor in a Latin or Cyrillic code page. Name its encoding."
        raise file.error(message, config={"encoding": "cp932"})
    file.note(
        "encoding",
        f"It is not UTF-8, and is read as Windows-{page[2:]}. "
        "If labels come out garbled, set `encoding` under `files`.",
    )
    return page


def _mended(block: str, page: str) -> str:
    """`block` with each byte that was not UTF-8 read in the code page."""
    letters = bytes(range(128, 256)).decode(page, errors="replace")
    return block.translate(dict(zip(range(0xDC80, 0xDD00), letters, strict=True)))


def _cells(lines: list[str], delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    if delimiter == SPACES:
        lines = [" ".join(line.split()) + "\n" for line in lines]
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(lines: list[str]) -> str | None:
    """The first delimiter that cuts about the most rows of data into equally many cells."""
    scores = {}
    for delimiter in _DELIMITERS:
        try:
            rows = [row for row in _cells(lines[:SAMPLE_ROWS], delimiter) if len(row) > 1]
        except csv.Error:
            rows = []
        headers = {len(row) for row in rows[:5] if _is_header(row)}
        widths = Counter(len(r) for r in rows if len(r) in headers or any(map(is_numeric, r)))
        scores[delimiter] = max(widths.values(), default=0)
    best = max(scores.values())
    if best == 0:
        return next((mark for mark in _DELIMITERS[:-1] if mark in lines[0]), None)
    return next(delimiter for delimiter, score in scores.items() if score >= 0.5 * best)


def _is_header(row: list[str]) -> bool:
    """Known names, or years: the rows below them count even where they hold no number."""
    names = [normal(cell) for cell in row]
    return len(KNOWN.intersection(names)) > 2 or all(re.fullmatch("[0-9]{4}", n) for n in names[1:])


def _rows(file: File, block: str, delimiter: str, first: int) -> Iterator[Row]:
    reader = _cells([line + "\n" for line in block.split("\n")], delimiter)
    line = first
    try:
        for cells in reader:
            if any(cell.count("\n") > 5 for cell in cells) and not _is_footnote(cells, delimiter):
                raise csv.Error
            yield Row(line, [cell.strip() for cell in cells])
            line = first + reader.line_num
    except csv.Error:
        raise file.error(
            "a quotation mark is never closed, or a cell is far too long. Mend the line.",
            f", line {line}",
        ) from None


def _is_footnote(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted text of many lines is prose, and not rows that a stray quote swallowed."""
    rows = re.findall(rf"(?m){re.escape(delimiter)}[0-9.]+$", cells[0])
    return not any(cells[1:]) and len(rows) < 2


def _split(file: File, encoding: str, delimiter: str, after: int, width: int) -> Iterator[Block]:
    """The rows below line `after`: through Arrow where a piece is regular, else one by one."""
    line = 1
    for block in _blocks(file, encoding, _BLOCK_CHARACTERS):
        if line <= after:
            *passed, block = block.split("\n", after - line + 1)
            line += len(passed)
            if line <= after or not block:
                continue
        if block.isspace():
            line += block.count("\n")
            continue
        count = block.count("\n") + (not block.endswith("\n"))
        regular = _regular(block, delimiter, width)
        if regular is not None and regular.num_rows == count:
            yield Block(np.arange(line, line + count), regular.columns, [])
        else:
            yield Block.of(_rows(file, block, delimiter, line), width)
        line += block.count("\n")


def _regular(block: str, delimiter: str, width: int) -> pa.Table | None:
    if delimiter == SPACES:
        block = "\n".join(" ".join(line.split()) for line in block.split("\n"))
    elif f'{delimiter} "' in block or not delimiter.isascii():
        return None
    names = [str(position) for position in range(width)]
    try:
        return pyarrow.csv.read_csv(
            pa.BufferReader(block.encode()),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**25),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
