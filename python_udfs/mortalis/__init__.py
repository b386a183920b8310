"""Mortalis: life tables, aging rates and forecasts, in one DuckDB file or from a DataFrame.

read(paths)             deaths and exposures from files, as a DataFrame
demo_counts()           simulated ones
life_table(counts)      and longevity, aging_fits, smoothed_rates, forecast_rates and the rest
fit_forecast(counts)    a forecast with all its tables, a summary and a plot
build_warehouse(paths)  every table, in one DuckDB file
connect(path)           that file, with each method as a SQL macro
write_report(path)      its charts, as one HTML file
"""

import importlib
from typing import Any

from mortalis import moved

__version__ = "0.2.0"

moved.install()

# The public names that are not DataFrame functions, and their modules.
_HOMES = {
    "Forecast": "notebook.forecasts",
    "MortalisError": "errors",
    "MortalisWarning": "errors",
    "build_warehouse": "notebook.building",
    "connect": "warehouse",
    "demo_counts": "notebook.demo",
    "fit_forecast": "notebook.forecasts",
    "read": "notebook.building",
    "write_report": "notebook.building",
}
# What a newcomer tries first, and the function that does it.
_GUESSES = {
    "build": "build_warehouse",
    "forecast": "fit_forecast",
    "life_tables": "life_table",
    "plot": "fit_forecast(counts).plot",
    "read_hmd": "read",
    "report": "write_report",
}


def __getattr__(name: str) -> Any:
    """Imports the public names on first use, so that the command line starts at once."""
    from importlib.util import find_spec

    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name == "__all__":  # which help() lists
        return __dir__()
    if not name.startswith("_") and not find_spec(f"{__name__}.{name}"):
        from mortalis.frames import functions

        if name in functions():
            globals()[name] = functions()[name]
            return functions()[name]
    hint = f". Use mortalis.{_GUESSES[name]}()." if name in _GUESSES else ""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}{hint}")


def __dir__() -> list[str]:
    from mortalis.frames import functions

    return sorted([*_HOMES, *functions()])
