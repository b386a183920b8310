"""The setting `files`: what the user says about a file, in place of the readers' guesses."""

import codecs
import functools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, make_dataclass
from fnmatch import fnmatchcase
from typing import Any, Literal, TypeVar

from mortalis.errors import MortalisError, suggest
from mortalis.readers.plugins import offered
from mortalis.validation import validated

Cell = str | int | float | bool
T = TypeVar("T")


@dataclass(frozen=True)
class Overrides:
    """One entry of the setting `files`."""

    skip: bool = False
    format: str | None = None
    sheet: str | int | list[str | int] | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header_line: int | None = None
    decimal: Literal[".", ","] | None = None
    columns: dict[str, Cell | list[Cell]] = field(default_factory=dict)
    constants: dict[str, Cell] = field(default_factory=dict)
    codes: dict[str, dict[str, Cell | None]] = field(default_factory=dict)
    where: dict[str, Cell | list[Cell]] = field(default_factory=dict)
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    top_age: Literal["open", "closed"] | None = None
    rate_per: float | None = None
    sum_duplicates: bool = False
    find_totals: bool = True

    def of(self, options: type[T]) -> T:
        """The further keys that a module declares, as the dataclass that it offers as OPTIONS."""
        names = (key.name for key in fields(options))  # type: ignore[arg-type]
        return options(**{name: getattr(self, name) for name in names if hasattr(self, name)})


@functools.cache
def _with_options() -> type[Overrides]:
    return make_dataclass("Overrides", [], bases=(*offered("OPTIONS"), Overrides), frozen=True)


def texts(value: Cell | Sequence[Cell]) -> list[str]:
    """An override's value, or list of values, as text."""
    return [str(value)] if isinstance(value, Cell) else [str(item) for item in value]


def assign(setting: Any, names: Sequence[Sequence[str]]) -> list[Overrides]:
    """The overrides of each file, given the names it goes by. Later entries add to earlier."""
    if not isinstance(setting, Mapping) or not all(
        isinstance(entry, Mapping) for entry in setting.values()
    ):
        raise MortalisError(
            "The setting 'files' must map each file name or pattern to its overrides, "
            "such as {deaths.csv: {constants: {sex: female}}}."
        )
    merged: list[dict[str, Any]] = [{} for _ in names]
    for pattern, entry in setting.items():
        places = {key: f"files.{pattern}.{key}" for key in entry}
        _check(validated(_with_options(), entry, places), pattern)
        matched = [own for own, known in zip(merged, names, strict=True) if _match(pattern, known)]
        if not matched:
            advice = suggest(str(pattern), {known[0] for known in names[:20]})
            raise MortalisError(f"The setting 'files' names {pattern!r}, not an input. {advice}")
        for own in matched:
            for key, value in entry.items():
                own[key] = {**own.get(key, {}), **value} if isinstance(value, Mapping) else value
    return [validated(_with_options(), own) if own else Overrides() for own in merged]


def _match(pattern: Any, names: Sequence[str]) -> bool:
    """A pattern may part folders as Windows does, or name a file with a backslash in it."""
    names = [name.replace("\\", "/") for name in names]
    tail = "/" + re.sub(r"^(\.{1,2}/|~/)+", "", str(pattern).replace("\\", "/")).strip("/")
    return any(
        f"/{name}".endswith(tail) or f"{tail}/" in f"/{name}" or fnmatchcase(f"/{name}", f"*{tail}")
        for name in names
    )


def _check(entry: Overrides, pattern: str) -> None:
    place = f"The setting 'files.{pattern}"
    if entry.delimiter is not None and (len(entry.delimiter) != 1 or entry.delimiter in '"\r\n'):
        raise MortalisError(f"{place}.delimiter' must be one character, such as ';'.")
    if entry.rate_per is not None and entry.rate_per <= 0:
        raise MortalisError(f"{place}.rate_per' must be positive, such as 100000.")
    try:
        codecs.lookup(entry.encoding or "utf-8")
    except LookupError:
        raise MortalisError(f"{place}.encoding' is unknown. Try cp1250 or utf-16.") from None
