"""PC-Axis files (.px), which PxWeb and many statistical offices serve.

A file is a list of statements, KEYWORD[language]("variable")=value; the last is DATA. The
variables of STUB and then of HEADING order its numbers. With KEYS, each row of DATA starts with
its labels in the stub, and rows of zeros are left out.
"""

import codecs
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.formats.cubes.cube import (
    Cube,
    Dimension,
    checked_size,
    content_of,
    long_grid,
    one_line,
)
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Container, Grid

# The texts of each statement, by keyword, language ("" for the main one) and variable.
Statements = Mapping[tuple[str, str, str], list[str]]

_OPENING = re.compile(
    r"\W*(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGES?|CREATION-DATE|DECIMALS|MATRIX|SUBJECT-\w+|TITLE)"
    r'\s*=\s*("[^;]*|\d+\s*);'
)
_STATEMENT = re.compile(
    r'[\s;]*+([\w.-]++)(?:\[([\w-]++)\])?(?:\(\s*+"([^"]*+)"(?:"[^"]*+"|[^")])*+\))?\s*+='
)
_VALUE = re.compile(r'(?:"[^"]*+"|[^";]++)*+')
_REFERENCE_DAY = re.compile(r"(?i)reference (day|date|time)|stichtag|jour de r.f.rence")
_NUMBER = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?$"
_PIECE_CHARACTERS = 2**22


def recognise(file: File, start: bytes) -> bool:
    return _OPENING.match(start.replace(b"\0", b"").decode("ascii", "ignore")) is not None


def grids(file: File) -> list[Grid]:
    statements, data = _statements(file, _text(file))
    language = "en" if {("STUB", "en", ""), ("HEADING", "en", "")} & statements.keys() else ""
    stub, heading = (
        [_dimension(file, statements, language, name) for name in names]
        for names in (statements.get((axis, language, ""), []) for axis in ("STUB", "HEADING"))
    )
    if not stub + heading:
        raise file.error("it has neither STUB nor HEADING. Export it again.")
    size = checked_size(file, [len(dimension.labels) for dimension in stub + heading])
    places = None
    if any(keyword == "KEYS" for keyword, _, _ in statements):
        places, data = _keyed(file, statements, stub, heading, data)
        size = len(places)
    values = _numbers(file, data, size)
    units = set(_texts(statements, "UNITS", language))
    dimensions = stub + heading
    if all(dimension.role != "contents" for dimension in dimensions):
        contents = _texts(statements, "CONTENTS", language)
        dimensions.append(Dimension("contents", contents[:1] or [""], "contents"))
    cube = Cube(
        _title(statements, language),
        dimensions,
        values,
        places,
        min(units) if len(units) == 1 else "",
    )
    return [long_grid(file, cube)]


def _text(file: File) -> str:
    """CODEPAGE is believed only if the bytes are not UTF-8, since offices convert and keep it."""
    content = content_of(file)
    stated = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', content[:4096])
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    usual = ["utf-16"] if is_wide else ["utf-8-sig", *([stated[1].decode()] if stated else [])]
    for encoding in [file.overrides.encoding] if file.overrides.encoding else [*usual, "cp1252"]:
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except (UnicodeError, LookupError):
            continue
    raise file.error("its encoding is unknown. Name it.", config={"encoding": "cp1250"})


def _statements(file: File, text: str) -> tuple[Statements, str]:
    """The statements before DATA, and the text of that."""
    found: dict[tuple[str, str, str], list[str]] = {}
    at = 0
    while opening := _STATEMENT.match(text, at):
        keyword, language, variable = opening.groups("")
        if keyword.upper() == "DATA":
            return found, text[opening.end() :]
        value = _VALUE.match(text, opening.end())
        assert value  # it matches an empty text too
        # A long text is cut into quoted pieces with no comma between them.
        items = re.findall(r'(?:"[^"]*+"\s*+)++|[^",\s]++', value[0])
        found[keyword.upper(), language, variable] = [
            "".join(re.findall('"([^"]*)"', item)) if item[0] == '"' else item for item in items
        ]
        at = value.end()
    line = text.count("\n", 0, at) + 1
    message = "its PC-Axis statements break off before DATA: it is truncated or damaged."
    raise file.error(f"{message} Export it again.", f", line {line}")


def _dimension(file: File, statements: Statements, language: str, name: str) -> Dimension:
    labels = statements.get(("VALUES", language, name))
    if not labels:
        raise file.error(f"it has no VALUES for the variable {name[:60]!r}. Export it again.")
    total = statements.get(("ELIMINATION", language, name))
    labels = [
        "Total" if [label] == total and (labels[1:] or "total" in label.lower()) else label
        for label in labels
    ]
    if ("TIMEVAL", language, name) in statements:
        return Dimension(name, labels, "time")
    is_contents = statements.get(("CONTVARIABLE", language, "")) == [name]
    return Dimension(name, labels, "contents" if is_contents else None)


def _texts(statements: Statements, keyword: str, language: str) -> list[str]:
    """The distinct values of a keyword, which may stand once for each of the contents."""
    given = (items for key, items in statements.items() if key[:2] == (keyword, language))
    return list(dict.fromkeys(" ".join(items) for items in given))


def _title(statements: Statements, language: str) -> list[str]:
    """The title, and the day on which people are counted. Other notes name other dates."""
    notes = _texts(statements, "NOTE", language)
    parts = (one_line(part) for note in notes for part in note.split("#"))
    days = _texts(statements, "REFPERIOD", language)
    return [
        *_texts(statements, "TITLE", language),
        *(f"Reference day: {day}" for day in days if len(days) == 1 and re.search(r"[a-z]", day)),
        *filter(_REFERENCE_DAY.match, parts),
    ]


def _keyed(
    file: File,
    statements: Statements,
    stub: Sequence[Dimension],
    heading: Sequence[Dimension],
    data: str,
) -> tuple[np.ndarray, str]:
    """The place in the cube of each number, and the numbers without their keys."""
    indices = []
    for name in statements.get(("STUB", "", ""), []):
        kind = "CODES" if statements.get(("KEYS", "", name)) == ["CODES"] else "VALUES"
        indices.append({key: at for at, key in enumerate(statements.get((kind, "", name), []))})
    keys = re.compile(r'(?m)^[ \t]*+((?:"[^"\n]*+"[ \t,]*+){' + str(len(stub)) + "})")
    try:
        rows = [
            [index[key] for index, key in zip(indices, row.split('"')[1::2], strict=True)]
            for row in keys.findall(data)
        ]
        sizes = [len(dimension.labels) for dimension in stub]
        starts = np.ravel_multi_index(tuple(np.array(rows, int).reshape(-1, len(stub)).T), sizes)
    except (KeyError, ValueError):
        raise file.error(
            "a row of its DATA has keys that it does not list. Export it again."
        ) from None
    width = checked_size(file, [len(dimension.labels) for dimension in heading])
    checked_size(file, [len(rows), width])
    return (starts[:, None] * width + np.arange(width)).ravel(), keys.sub("", data)


def _numbers(file: File, data: str, size: int) -> np.ndarray:
    """A dash is zero; dots, and any other symbol in quotes, stand for a missing number."""
    values, count, start = np.empty(size), 0, 0
    while start < len(data):
        end = data.find("\n", start + _PIECE_CHARACTERS) + 1 or len(data)
        piece = re.sub(r'"[^"\n]*"', _symbol, data[start:end].replace("\x1a", ""))
        cells = pc.utf8_split_whitespace(piece.replace(";", " ").replace(",", " ").strip()).values
        cells = cells.filter(pc.not_equal(cells, ""))
        if count + len(cells) > size:
            raise file.error(f"its DATA hold more than the {size:,} numbers due. Export it again.")
        cells = pc.if_else(pc.equal(cells, "-"), "0", cells)
        is_number = pc.match_substring_regex(cells, _NUMBER)
        strays = cells.filter(pc.invert(pc.or_(is_number, pc.starts_with(cells, ".."))))
        if strays := [cell for cell in strays.unique().to_pylist() if cell not in (".", ":")]:
            raise file.error(f"{file.quote(strays[0])} in its DATA is not a number. Correct it.")
        values[count : count + len(cells)] = pc.if_else(is_number, cells, None).cast(pa.float64())
        count, start = count + len(cells), end
    if count < size:
        message = f"its DATA hold {count:,} of the {size:,} numbers due: it is truncated."
        raise file.error(f"{message} Export it again.")
    return values


def _symbol(quoted: re.Match[str]) -> str:
    text = quoted[0].strip('" ')
    return f" {text} " if text == "-" or re.match(_NUMBER, text) else " .. "


CONTAINER = Container("pc_axis", recognise, grids)
