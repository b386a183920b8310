"""Turns a user's mapping into a checked dataclass, or into one clear message."""

import dataclasses
import json
import re
import typing
from collections.abc import Mapping
from typing import Any, TypeVar

from mortalis.errors import MortalisError, suggest

T = TypeVar("T")

_ADAPTERS: dict[type, Any] = {}


def validated(
    kind: type[T], values: Mapping[str, Any], known_as: Mapping[str, str] | None = None
) -> T:
    """`values` as the dataclass `kind`. None takes the default. Errors use `known_as`."""
    from pydantic import ValidationError

    given = {name: value for name, value in values.items() if value is not None}
    try:
        return _adapter(kind).validate_json(json.dumps(given, default=str), extra="forbid")
    except ValidationError as error:
        fault = error.errors()[0]
    if fault["type"] in ("list_type", "tuple_type") and len(fault["loc"]) == 1:
        name = str(fault["loc"][0])  # a single value stands for a list of one
        return validated(kind, given | {name: [given[name]]}, known_as)
    raise MortalisError(_explain(kind, fault, known_as or {}))


def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    if kind not in _ADAPTERS:
        _ADAPTERS[kind] = TypeAdapter(kind)
    return _ADAPTERS[kind]


def _explain(kind: type, fault: Mapping[str, Any], known_as: Mapping[str, str]) -> str:
    first, *rest = [part for part in fault["loc"] if isinstance(part, str)] or ["options"]
    place = ".".join([known_as.get(first, first), *rest])
    if fault["type"] in ("extra_forbidden", "unexpected_keyword_argument"):
        return f"Unknown setting {place!r}. {suggest(str(fault['loc'][-1]), _names(kind))}"
    if fault["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
        advice = suggest(str(fault["input"]), choices)
    else:
        advice = f"{fault['msg']}."
    return f"The setting {place!r} cannot be {fault['input']!r}. {advice}"


def _names(kind: Any) -> set[str]:
    """The field names of `kind` and of every dataclass inside it."""
    if not dataclasses.is_dataclass(kind):
        return {name for part in typing.get_args(kind) for name in _names(part)}
    hints = typing.get_type_hints(kind)
    return set(hints).union(*map(_names, hints.values()))
