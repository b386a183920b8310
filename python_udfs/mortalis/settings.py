"""The settings of a build: the vars of `dbt_project.yml`, with the user's values checked."""

import functools
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from mortalis.errors import MortalisError, suggest

_PACKAGE = Path(__file__).parent
# An installed package carries the dbt project; in a clone it is at the root.
PROJECT = _PACKAGE / "project" if (_PACKAGE / "project").is_dir() else _PACKAGE.parents[1]

Settings = Mapping[str, Any]

# These say how to compute, and change no result.
RESOURCES = ("memory_limit", "scheduler")

_KINDS = {
    bool: "true or false",
    int: "a whole number, zero or more",
    float: "a number",
    str: "text",
    list: "a list, such as [a, b]",
    dict: "a mapping, such as {name: value}",
}
# The kinds that the default does not show.
_DECLARED = {
    "memory_limit": str,
    "scheduler": str,
    "open_age": int,
    "forecast_last_year": int,
    "backtest_origins": list,
    "shock_years": list,
    "income_weight": float,
}
_LISTS_OF_LISTS = ("affluence_merged_groups", "inequality_periods")
# The settings that only SQL reads. Those of the UDFs are checked against their options.
_RULES: dict[str, tuple[Callable[[Any], object], str]] = {
    "memory_limit": (re.compile(r"(?i)\d+(\.\d+)? ?[KMGT]i?B").fullmatch, "a size, such as 4GB"),
    "age_grid": (("common", "yearly").__contains__, "common or yearly"),
    "missing_amounts": (("mean", "positive_mean").__contains__, "mean or positive_mean"),
    "affluence_groups": (range(1, 100).__contains__, "a number from 1 to 99"),
    "affluence_ages": (lambda ages: _ascends(ages, 2), "a first and a last age: [51, 95]"),
    "affluence_merged_groups": (lambda runs: all(map(_is_run, runs)), "neighbours: [[1, 2]]"),
    "inequality_ages": (lambda ages: _ascends(ages), "ages in order: [51, 68, 80]"),
    "inequality_periods": (
        lambda periods: all(_ascends(period, 2) for period in periods),
        "first and last years: [[1990, 1999]]",
    ),
}


@functools.cache
def defaults() -> Settings:
    """Every setting with its default."""
    return yaml.safe_load((PROJECT / "dbt_project.yml").read_text(encoding="utf-8"))["vars"]


def parse(text: str | bytes, origin: str) -> dict[str, Any]:
    """The settings in a YAML text. `origin` names it in errors."""
    try:
        given = yaml.safe_load(text) or {}
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{origin}, line {mark.line + 1}" if mark else origin
        problem = getattr(error, "problem", "unreadable text")
        raise MortalisError(f"{place}: not valid YAML ({problem}). Write `name: value`.") from None
    if not isinstance(given, dict):
        raise MortalisError(
            f"{origin}: expected settings, found {given!r}. Write `name: value`, with the space."
        )
    return given["vars"] if list(given) == ["vars"] and isinstance(given["vars"], dict) else given


def read(config: Path) -> dict[str, Any]:
    """The settings in a config file. Paths in it are relative to its folder."""
    try:
        given = parse(config.read_bytes(), str(config))
    except OSError as error:
        raise MortalisError(f"{config}: {error.strerror}. Check the path after --config.") from None
    return anchored(resolve(given), config.parent, list(given))


def resolve(given: Settings) -> dict[str, Any]:
    """The defaults, overridden by `given`. A single value stands for a list of one."""
    chosen = dict(defaults())
    for name, value in given.items():
        if name not in chosen:
            raise MortalisError(f"Unknown setting {name!r}. {suggest(str(name), chosen)}")
        if value is not None:
            chosen[name] = _checked(name, value)
    for name, (is_valid, wanted) in _RULES.items():
        if chosen[name] is not None and not is_valid(chosen[name]):
            raise MortalisError(f"The setting {name!r} cannot be {chosen[name]!r}. Give {wanted}.")
    merged = [group for run in chosen["affluence_merged_groups"] for group in run]
    if len(set(merged)) < len(merged) or max(merged, default=0) > chosen["affluence_groups"]:
        raise MortalisError(
            "The setting 'affluence_merged_groups' names a group twice, or one above "
            f"affluence_groups ({chosen['affluence_groups']}). Name each group once at most."
        )
    return chosen


def _checked(name: str, value: Any) -> Any:
    kind: Any = _DECLARED.get(name, type(defaults()[name]))
    if name in _LISTS_OF_LISTS and _ascends(value):
        return [value]
    if kind is list and not isinstance(value, list):
        return [value]
    if kind is float and type(value) is int:
        return value
    if kind in _KINDS and (type(value) is not kind or (kind is int and value < 0)):
        raise MortalisError(f"The setting {name!r} cannot be {value!r}. Give {_KINDS[kind]}.")
    return value


def _ascends(values: Any, length: int | None = None) -> bool:
    """Whether `values` is a list of whole numbers in order, `length` of them if that is given."""
    is_numbers = isinstance(values, list) and all(type(v) is int and v >= 0 for v in values)
    return is_numbers and values == sorted(values) and len(values) == (length or len(values) or 1)


def _is_run(groups: Any) -> bool:
    return _ascends(groups) and groups == list(range(max(groups[0], 1), groups[-1] + 1))


def named_files(chosen: Settings) -> dict[str, list[str]]:
    """The paths in each setting that names files or folders."""
    ratios = chosen["comparability_ratios"]
    return {
        "data": [str(path) for path in chosen["data"]],
        "cause_scheme_files": [str(path) for path in chosen["cause_scheme_files"]],
        "comparability_ratios": [] if ratios in ("published", "estimated", "none") else [ratios],
    }


def anchored(chosen: Settings, folder: Path, names: list[str]) -> dict[str, Any]:
    """The settings `names`, with their relative paths taken from `folder`."""
    result = dict(chosen)
    for name, paths in named_files(chosen).items():
        if moved := [str(folder / Path(path).expanduser()) for path in paths]:
            result[name] = moved if isinstance(chosen[name], list) else moved[0]
    return {name: result[name] for name in names}
