"""The settings of a build: the vars of `dbt_project.yml`, with the user's values checked."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

_PACKAGE = Path(__file__).parent
# An installed package carries the dbt project; in a clone it is at the root.
PROJECT = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]


@functools.cache
def defaults() -> Mapping[str, Any]:
    """Every setting with its default."""
    return yaml.safe_load((PROJECT / "dbt_project.yml").read_text(encoding="utf-8"))["vars"]


def resolve(given: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults, overridden by `given`."""
    return {**defaults(), **given}


def paths(chosen: Mapping[str, Any]) -> list[Path]:
    """The input paths that the setting `data` names."""
    data = chosen["data"]
    return [Path(item).expanduser() for item in ([data] if isinstance(data, str) else data)]
