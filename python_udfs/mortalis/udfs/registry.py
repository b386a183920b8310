"""The one list of UDFs, from which the SQL macros, the Python API and the reference are made."""

import functools
import importlib
import inspect
import pkgutil
import typing
from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any, TypeVar

from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.udfs import functions
from mortalis.udfs.batch import Batch, Rows
from mortalis.validation import validated

Columns = dict[str, str]
Compute = Callable[[Batch, Any], Iterable[Rows]]
C = TypeVar("C", bound=Compute)

SERIES = ("population", "sex", "subgroup", "cause_scheme", "cause")

_SQL_TYPES: dict[Any, str] = {
    **dict.fromkeys((float, Floats), "double"),
    **dict.fromkeys((int, Ints), "integer"),
    **dict.fromkeys((bool, Flags), "boolean"),
    **dict.fromkeys((str, Texts), "varchar"),
}
_REGISTRY: dict[str, "Function"] = {}


@dataclass(frozen=True)
class NoOptions:
    """The options of a UDF that has none."""


@dataclass(frozen=True)
class Function:
    """A UDF: one group's rows in, one or more tables of rows out."""

    name: str
    compute: Compute
    options: type
    required: Columns
    optional: Columns
    results: Mapping[str, Columns]
    keys: tuple[str, ...]
    var_prefix: str
    chunk_rows: int
    order: tuple[str, ...] = ()

    @property
    def inputs(self) -> Columns:
        return self.required | self.optional

    @property
    def is_screened(self) -> bool:
        """Whether it works year by year, and takes what the whole series says of each year."""
        return "counts_status" in self.optional and "year" in self.keys

    @property
    def description(self) -> str:
        return inspect.getdoc(self.compute) or ""


def columns(*parts: type | Columns, **named: Any) -> Columns:
    """Column names and SQL types: the `named` ones, then the fields of each result dataclass."""
    found = {name: _sql_type(kind) for name, kind in named.items()}
    for part in parts:
        found |= part if isinstance(part, dict) else columns(**typing.get_type_hints(part))
    return found


def _sql_type(kind: Any) -> str:
    if kind in _SQL_TYPES:
        return _SQL_TYPES[kind]
    if typing.get_origin(kind) is typing.Literal:
        return "varchar"
    return _sql_type(typing.get_args(kind)[0])  # an optional type


def udf(
    *,
    required: Columns,
    optional: Columns | None = None,
    returns: Columns | Mapping[str, Columns],
    keys: Iterable[str] = SERIES,
    var_prefix: str = "",
    chunk_rows: int = 50_000,
    order: Iterable[str] = (),
) -> Callable[[C], C]:
    """Registers `compute(batch, options)` under its own name, with its docstring as the reference.

    Rows reach it sorted by the columns `order`, then the `required` ones, then the `optional` ones.
    `returns` is one table's columns, or several tables by name; each is also a table macro, which
    groups by those of `keys` that its source has. The annotation of `options` is a dataclass whose
    fields become named arguments; a var named `var_prefix` + field, or just field, is checked
    against it before a build starts. Workers take about `chunk_rows` rows at a time.
    """

    def register(compute: C) -> C:
        name = compute.__name__
        is_single = isinstance(next(iter(returns.values())), str)
        _REGISTRY[name] = Function(
            name=name,
            compute=compute,
            options=typing.get_type_hints(compute)["options"],
            required=required,
            optional=optional or {},
            results=typing.cast(Mapping[str, Columns], {name: returns} if is_single else returns),
            keys=tuple(keys),
            var_prefix=var_prefix,
            chunk_rows=chunk_rows,
            order=tuple(order),
        )
        return compute

    return register


@functools.cache
def registry() -> Mapping[str, Function]:
    """Every UDF, by name."""
    for module in pkgutil.iter_modules(functions.__path__):
        importlib.import_module(f"{functions.__name__}.{module.name}")
    return dict(sorted(_REGISTRY.items()))


def option_defaults(function: Function) -> dict[str, Any]:
    """Each option of a UDF with its default, or None if it has none."""
    return {
        field.name: field.default_factory()
        if field.default_factory is not MISSING
        else (None if field.default is MISSING else field.default)
        for field in fields(function.options)
    }


def check_settings(chosen: Mapping[str, Any]) -> None:
    """Raises now for a setting that a UDF's options would refuse later in the build."""
    for function in registry().values():
        names = {
            field.name: name
            for field in fields(function.options)
            for name in (field.name, function.var_prefix + field.name)
            if name in chosen
        }
        validated(function.options, {option: chosen[name] for option, name in names.items()}, names)
