"""The methods as Python functions: a DataFrame in, a DataFrame out, and no warehouse needed."""

import dataclasses
import functools
import inspect
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

from mortalis.errors import MortalisError
from mortalis.frames import calling, libraries
from mortalis.frames.docstrings import docstring
from mortalis.udfs.registry import Function, option_defaults, registry
from mortalis.validation import validated


@functools.cache
def functions() -> Mapping[str, Callable[..., Any]]:
    """A function for each table macro, under the same name."""
    return {table: _wrap(f, table) for f in registry().values() for table in f.results}


def options_of(function: Function, given: Mapping[str, Any]) -> Any:
    """A caller's keyword arguments as the function's checked options."""
    if not given:  # the defaults need no check, and the checker is slow to import
        return function.options()
    return validated(function.options, json.loads(json.dumps(given, default=plain)))


def _wrap(function: Function, table: str) -> Callable[..., Any]:
    def call(data: Any, keys: Sequence[str] | None = None, **options: Any) -> Any:
        chosen = options_of(function, options)
        try:
            tables = calling.results(function, libraries.to_arrow(data), keys, chosen, table)
        except MortalisError as error:  # it names the UDF, which may give several tables
            raise MortalisError(str(error).replace(f"{function.name} ", f"{table} ", 1)) from None
        calling.warn_of_missing(tables, table)
        return libraries.from_arrow(tables[table], libraries.library_of(data))

    parameter = inspect.Parameter
    call.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            parameter("data", parameter.POSITIONAL_OR_KEYWORD),
            parameter("keys", parameter.POSITIONAL_OR_KEYWORD, default=None),
            *(
                parameter(name, parameter.KEYWORD_ONLY, default=default)
                for name, default in option_defaults(function).items()
            ),
        ]
    )
    call.__name__ = call.__qualname__ = table
    call.__module__ = "mortalis"
    call.__doc__ = docstring(function, table)
    return call


def plain(value: Any) -> Any:
    """What JSON lacks, as what it has: dataclasses, NumPy's values, paths, ranges and sets."""
    if isinstance(value, PathLike):
        return str(value)
    if dataclasses.is_dataclass(value):
        return vars(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if not isinstance(value, Iterable):
        raise MortalisError(f"{value!r} is no value for a setting. Give text, a number or a list.")
    return list(value)
