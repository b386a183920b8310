"""The methods as Python functions: a DataFrame in, a DataFrame out, and no warehouse needed."""

import dataclasses
import functools
import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import duckdb

from mortalis import warehouse
from mortalis.errors import MortalisError, recover, suggest
from mortalis.udfs.registry import Function, option_defaults, registry
from mortalis.validation import validated
from mortalis.warehouse import literal, quoted


@functools.cache
def functions() -> Mapping[str, Callable[..., Any]]:
    """A function for each table macro, under the same name."""
    return {table: _wrap(f, table) for f in registry().values() for table in f.results}


def _wrap(function: Function, table: str) -> Callable[..., Any]:
    def call(data: Any, keys: Sequence[str] | None = None, **options: Any) -> Any:
        options = json.loads(json.dumps(options, default=_plain))
        validated(function.options, options)
        arguments = [f"{quoted(k)} := {literal(json.dumps(v))}::json" for k, v in options.items()]
        library = type(data).__module__.partition(".")[0]
        with warehouse.connect(None) as connection:
            connection.register("_data", data.to_arrow_table() if "duckdb" in library else data)
            if keys is not None:
                arguments.append(f"keys := {_keys(keys, connection.table('_data').columns)}")
            result = connection.sql(f"from {table}({', '.join(['_data', *arguments])})")
            try:
                return getattr(result, _CONVERTERS.get(library, "df"))()
            except duckdb.Error as error:
                raise recover(str(error)) or error from None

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
    call.__doc__ = (
        f"{function.description}\n\n`data` is a pandas, Polars or Arrow table with the columns "
        f"{', '.join(function.required)}; the result is of the same kind. It is computed for each "
        f"value of the columns `keys`, by default those it has of {', '.join(function.keys)}."
    )
    return call


_CONVERTERS = {"polars": "pl", "pyarrow": "to_arrow_table"}


def _keys(keys: Sequence[str], columns: Sequence[str]) -> str:
    names = [keys] if isinstance(keys, str) else list(keys)
    for name in names:
        if name not in columns:
            raise MortalisError(f"The data have no column {name!r}. {suggest(name, columns)}")
    return f"[{', '.join(map(literal, names))}]"


def _plain(value: Any) -> Any:
    """What JSON lacks, as what it has: dataclasses, NumPy's values, ranges and sets."""
    if dataclasses.is_dataclass(value):
        return vars(value)
    return value.tolist() if hasattr(value, "tolist") else list(value)
