"""The settings of a build: the user's values, from YAML, checked against the schema."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import yaml

from mortalis.errors import MortalisError, suggest
from mortalis.locations import PROJECT as PROJECT
from mortalis.settings.schema import SCHEMA, SUBJECTS

Settings = Mapping[str, Any]

# These say how to compute, and change no result.
RESOURCES = tuple(name for name, setting in SCHEMA.items() if setting.read_by == "runner")
# A change to any other setting needs no input read again.
READER_SETTINGS = tuple(name for name, setting in SCHEMA.items() if setting.read_by == "readers")


def defaults() -> Settings:
    """Every setting with its default."""
    return {name: setting.default for name, setting in SCHEMA.items()}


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
    """The defaults, overridden by `given`, each checked and in its normal form."""
    chosen = dict(defaults())
    for name, value in given.items():
        if name not in SCHEMA:
            raise MortalisError(_unknown(str(name)))
        chosen[name] = SCHEMA[name].checked(value)
    for subject in SUBJECTS:
        if hasattr(subject, "check_together"):
            subject.check_together(chosen)
    return chosen


def _unknown(name: str) -> str:
    key, colon, value = name.partition(":")
    advice = f"Add a space: `{key}: {value}`." if colon else suggest(name, SCHEMA)
    return f"Unknown setting {name!r}. {advice}"


def named_files(chosen: Settings) -> dict[str, list[str]]:
    """The paths in each setting that names files or folders."""
    return {name: s.paths(chosen[name]) for name, s in SCHEMA.items() if s.paths}


def with_paths(chosen: Settings, change: Callable[[Path], Path]) -> dict[str, Any]:
    """The settings, with each path that they name passed through `change`."""
    result = dict(chosen)
    for name, paths in named_files({**defaults(), **chosen}).items():
        if moved := [str(change(Path(path).expanduser())) for path in paths]:
            result[name] = moved if isinstance(chosen[name], list) else moved[0]
    return result


def anchored(chosen: Settings, folder: Path, names: list[str]) -> dict[str, Any]:
    """The settings `names`, with their relative paths taken from `folder`."""
    moved = with_paths(chosen, lambda path: folder / path)
    return {name: moved[name] for name in names}


def changed(chosen: Settings) -> dict[str, Any]:
    """Those of the settings that are not at their defaults."""
    return {name: value for name, value in chosen.items() if value != SCHEMA[name].default}
