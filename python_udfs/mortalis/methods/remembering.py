"""Keeps the latest results of a function of arrays, since every model asks for the same ones."""

import functools
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

_KEPT = 128  # results: those of a population's series at two origins
_MOST_CELLS = 30_000  # in an array; more than one series has, and too many to keep


class _Frozen(NamedTuple):
    content: bytes
    kind: str
    shape: tuple[int, ...]


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """For a pure function that changes no argument, and whose callers change no result."""

    @functools.lru_cache(maxsize=_KEPT)
    def known(*values: Any, **named: Any) -> T:
        call: Callable[..., T] = function
        return call(*map(_thawed, values), **{name: _thawed(v) for name, v in named.items()})

    @functools.wraps(function)
    def recalled(*values: P.args, **named: P.kwargs) -> T:
        if any(getattr(value, "size", 0) > _MOST_CELLS for value in (*values, *named.values())):
            return function(*values, **named)
        return known(*map(_frozen, values), **{name: _frozen(v) for name, v in named.items()})

    return recalled


def _frozen(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        return _Frozen(value.tobytes(), value.dtype.str, value.shape)
    return np.nan if isinstance(value, float) and np.isnan(value) else value  # equal as one object


def _thawed(value: Any) -> Any:
    if isinstance(value, _Frozen):
        return np.frombuffer(value.content, value.kind).reshape(value.shape)
    return value
