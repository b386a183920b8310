"""Keeps the latest results of a function of arrays, since every model asks for the same ones."""

import functools
import hashlib
from collections.abc import Callable, Hashable
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

_KEPT = 128  # results: those of a population's series at two origins
_MOST_CELLS = 30_000  # in an array; more than one series has, and too many to keep
_LARGEST_KEY = 200  # cells; a larger array is known by its digest


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """For a pure function that changes no argument, and whose callers change no result."""
    call: Callable[..., T] = function

    @functools.lru_cache(maxsize=_KEPT)
    def results(*key: Hashable) -> list[T]:
        return []

    @functools.wraps(function)
    def recalled(*values: P.args, **named: P.kwargs) -> T:
        key: list[Any] = list(named)
        for value in (*values, *named.values()):
            if not isinstance(value, np.ndarray):
                key.append(np.nan if value != value else value)  # NaN is equal as one object
            elif value.size <= _LARGEST_KEY:
                key.append((value.tobytes(), value.dtype, value.shape))
            elif value.size <= _MOST_CELLS:
                key.append((hashlib.sha256(value.ravel().data).digest(), value.dtype, value.shape))
            else:
                return function(*values, **named)
        if not (known := results(*key)):
            known.append(call(*map(_own, values), **{name: _own(v) for name, v in named.items()}))
        return known[0]

    return recalled


def _own(value: Any) -> Any:
    """A copy in one layout, so that a result is the same for every caller, and stays so."""
    if isinstance(value, np.ndarray):
        value = value.copy()
        value.flags.writeable = False
    return value
