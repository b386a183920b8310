"""What the schema says of one setting, and how a user's value is checked against it."""

import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from mortalis.errors import MortalisError, suggest

Whole = Annotated[int, "zero or more"]

_WANTED: dict[Any, str] = {
    bool: "true or false",
    int: "a whole number, zero or more",
    float: "a number",
    str: "text",
    list: "a list, such as [a, b]",
    dict: "a mapping, such as {name: value}",
}


@dataclass(frozen=True)
class Setting:
    """A dbt var. One that a UDF takes as an option is also held to that option's own rules."""

    name: str
    kind: Any  # a type, such as `int | None` or `list[str]`
    default: Any
    meaning: str
    rule: Callable[[Any], object] | None = None  # a further test, or raises a MortalisError
    wanted: str = ""  # what to give, in the message for a value that fails
    read_by: Literal["models", "readers", "runner"] = "models"  # the runner's change no result
    paths: Callable[[Any], list[str]] | None = None  # the files that a value names

    def checked(self, value: Any) -> Any:
        """`value` in its normal form. A single value stands for a list of one."""
        kinds = typing.get_args(self.kind) if _is_union(self.kind) else (self.kind,)
        if value is None:
            return None if type(None) in kinds else self.default
        for candidate in (value, [value]):
            if _is_a(candidate, self.kind) and (self.rule is None or self.rule(candidate)):
                return candidate
        raise MortalisError(
            f"The setting {self.name!r} cannot be {value!r}. {self._advice(value, kinds[0])}"
        )

    def _advice(self, value: Any, kind: Any) -> str:
        if typing.get_origin(kind) is Literal and not self.wanted:
            return suggest(str(value), typing.get_args(kind))
        plain = int if kind == Whole else typing.get_origin(kind) or kind
        return f"Give {self.wanted or _WANTED[plain]}."


def ascends(values: list[int], length: int | None = None) -> bool:
    """Whether there are some values, in order, and `length` of them if that is given."""
    return values == sorted(values) and len(values) == (length or len(values) or 1)


def _is_union(kind: Any) -> bool:
    return typing.get_origin(kind) in (typing.Union, type(int | None))


def _is_a(value: Any, kind: Any) -> bool:
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if _is_union(kind):
        return any(_is_a(value, part) for part in parts)
    if kind == Whole:
        return type(value) is int and value >= 0
    if origin is Literal:
        return isinstance(value, str) and value in parts
    if origin is list:
        return isinstance(value, list) and all(_is_a(item, parts[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_is_a(item, parts[1]) for item in value.values())
    return kind is Any or type(value) is kind or (kind is float and type(value) is int)
