"""Recognises input files by content and loads them into the schema `raw`, dbt's sources.

The names are imported on first use, so that `io.walk` can list the inputs without DuckDB or Arrow.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mortalis.readers.loading import declare, load
    from mortalis.readers.parsing.countries import population_label
    from mortalis.readers.summary import FileSummary, inspect, tidy_rows

__all__ = ["FileSummary", "declare", "inspect", "load", "population_label", "tidy_rows"]

_MODULES = {
    "declare": "loading",
    "load": "loading",
    "population_label": "parsing.countries",
    "FileSummary": "summary",
    "inspect": "summary",
    "tidy_rows": "summary",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
