"""Finds what the readers' modules offer, so that a new one is added in one place.

A module of any subpackage may offer a FORMAT (`base.Format`), a CONTAINER (`io.grid.Container`)
and OPTIONS (a frozen dataclass of further keys for the setting `files`).
"""

import functools
import importlib
import pkgutil
from typing import Any


@functools.cache
def offered(name: str) -> list[Any]:
    """Each distinct object that a module offers under `name`."""
    package = importlib.import_module(__package__)
    modules = [
        importlib.import_module(module.name)
        for module in pkgutil.walk_packages(package.__path__, f"{__package__}.")
        if module.name.count(".") > __name__.count(".")
    ]
    return list(dict.fromkeys(getattr(module, name) for module in modules if hasattr(module, name)))
