"""JSON-stat 1 and 2, as the APIs of PxWeb, Eurostat and many statistical offices answer."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mortalis.readers import limits
from mortalis.readers.formats.cubes.cube import Cube, Dimension, checked_size, content_of, long_grid
from mortalis.readers.io.containers import chosen_sheets
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import Container, Grid

_MARKS = re.compile(
    rb'"class"\s*:\s*"(dataset|collection|bundle)"|"dimension"\s*:\s*\{|"version"\s*:\s*"2\.0"'
    rb'|"value"\s*:\s*(\[\s*(null|-?\d)|\{\s*"\d+"\s*:)|"status"\s*:\s*\{\s*"\d+"|"dataset"\s*:\s*\{'
)
_ROLES: dict[str, Any] = {"time": "time", "metric": "contents"}
# Each costs an object in memory, whatever the cube's size.
_CONTAINERS = 2_000_000


def recognise(file: File, start: bytes) -> bool:
    is_object = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
    if is_object and not _MARKS.search(start):  # the marks may follow long notes
        with file.open() as stream:
            start = stream.read(2**20)
        return b'"dimension"' in start and b'"category"' in start
    return is_object


def grids(file: File) -> list[Grid]:
    """One for each data set. None for other JSON."""
    content = content_of(file)
    if b'"dimension"' not in content and content.rstrip().endswith(b"}"):
        return []
    lists = content.count(b"[") + content.count(b"{")
    if content.count(b",") > limits.SHEET_CELLS or lists > _CONTAINERS:
        message = (
            f"it holds over the limit of {limits.SHEET_CELLS:,} values or {_CONTAINERS:,} lists."
        )
        raise file.error(f"{message} Export a part of the table.")
    try:
        document = json.loads(content.decode(file.overrides.encoding or "utf-8-sig"))
        cubes = {name: _cube(file, dataset) for name, dataset in _datasets(document)}
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise file.error(
            f"it is truncated, or not valid JSON-stat ({str(error)[:100]}). Download it again."
        ) from None
    names = chosen_sheets(file, list(cubes))
    return [long_grid(file, cubes[name], name if len(cubes) > 1 else None) for name in names]


def _datasets(document: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    """A data set, those of a collection, or those of a bundle (version 1)."""
    members = {"dataset": document} if "dimension" in document else document
    if document.get("class") == "collection":
        members = {str(at): item for at, item in enumerate(document["link"]["item"], 1)}
    for name, member in members.items():
        if isinstance(member, dict) and "dimension" in member and "value" in member:
            yield name, member


def _cube(file: File, dataset: Mapping[str, Any]) -> Cube:
    described = dataset["dimension"]
    layout = dataset if "size" in dataset else described  # version 1 keeps it among the dimensions
    sizes = list(map(int, layout["size"]))
    size = checked_size(file, sizes)
    roles = {name: role for role, names in (layout.get("role") or {}).items() for name in names}
    is_eurostat = dataset.get("source") in ("ESTAT", "Eurostat")
    dimensions = []
    for name, count in zip(layout["id"], sizes, strict=True):
        codes, labels = _categories(described[name]["category"])
        if len(codes) != count:
            raise ValueError(f"{name} has {len(codes)} categories, and the size {count}")
        heading = str(described[name].get("label") or name)
        role = _ROLES.get(roles.get(name, ""))
        dimensions.append(
            Dimension(name, codes) if is_eurostat else Dimension(heading, labels, role)
        )
    given, places = dataset["value"], None
    if isinstance(given, dict):
        places, given = np.array(list(map(int, given)), np.int64), list(given.values())
        if ((places < 0) | (places >= size)).any():
            raise ValueError("a value lies outside its dimensions")
    elif len(given) != size:
        raise ValueError(f"it has {len(given):,} of the {size:,} values due")
    values = _numbers(given)
    if isinstance(status := dataset.get("status"), dict) and places is None:
        nil = np.array([int(at) for at, symbol in status.items() if symbol == "-"], int)
        values[nil] = np.nan_to_num(values[nil])  # PxWeb writes a dash for none
    metrics = [described.get(name, {}) for name in roles if roles[name] == "metric"]
    unit, day = _unit_and_day(metrics[0]) if metrics else ("", "")
    title = [str(dataset.get("label") or ""), f"Reference day: {day}" * bool(day)]
    return Cube(title, dimensions, values, places, unit)


def _categories(category: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """The codes in their order, and their labels."""
    labels = category.get("label") or {}
    index = category.get("index") or list(labels)
    codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    return list(map(str, codes)), [str(labels.get(code, code)) for code in codes]


def _numbers(given: list[Any]) -> np.ndarray:
    """Some offices write a symbol in place of null."""
    if any(isinstance(value, str) for value in given):
        symbols = {"-": 0, **dict.fromkeys(("", ":", ".", "..", "...", "....", "x", "*"))}
        given = [symbols.get(value, value) for value in given]
    values = np.array(given, float)
    if values.ndim != 1 or np.isinf(values).any():
        raise ValueError("its values are not a list of numbers")
    return values


def _unit_and_day(metric: Mapping[str, Any]) -> tuple[str, str]:
    """The unit, and the day on which people are counted, if all the contents share them."""
    described = (metric["category"].get("unit") or {}).values()
    units = {str(unit.get("base") or unit.get("label") or "") for unit in described}
    days = set(map(str, ((metric.get("extension") or {}).get("refperiod") or {}).values()))
    return min(units) if len(units) == 1 else "", min(days) if len(days) == 1 else ""


CONTAINER = Container("json_stat", recognise, grids)
