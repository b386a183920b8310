"""Mortalis: life tables, aging rates and forecasts in one DuckDB file.

`connect(path)` opens a warehouse with every UDF registered. Each table macro is also a function
here, from a DataFrame to a DataFrame: `mortalis.life_table(counts)`.
"""

from typing import Any

from mortalis import moved

__version__ = "0.1.0"

moved.install()


def __getattr__(name: str) -> Any:
    """Imports the public names on first use, so that the command line starts at once."""
    from importlib.util import find_spec

    if name == "connect":
        from mortalis.warehouse import connect

        return connect
    if name == "MortalisError":
        from mortalis.errors import MortalisError

        return MortalisError
    if not name.startswith("_") and not find_spec(f"{__name__}.{name}"):
        from mortalis.frames import functions

        if name in functions():
            return functions()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    from mortalis.frames import functions

    return sorted(["MortalisError", "connect", *functions()])
