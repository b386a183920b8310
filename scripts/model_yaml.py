"""Finds a slip in the YAML of a published table, before the reference pages are made from it."""

import re
from pathlib import Path
from typing import Any

import yaml

from mortalis.errors import MortalisError, suggest

_KEYS = {
    "model": {"name": str, "description": str, "columns": list},
    "column": {"name": str, "data_type": str, "description": str},
}


def check(models: Path) -> None:
    """Raises for the first slip under the folder `models`, and names its file."""
    shared = "".join(path.read_text(encoding="utf-8") for path in models.rglob("*.md"))
    blocks = re.findall(r"{% docs (\w+) %}", shared)
    for path in sorted(models.rglob("[!_]*.yml")):
        text = path.read_text(encoding="utf-8")
        document = _parsed(path, text)
        _require(path, "the file", document, {"models": list})
        for model in document["models"]:
            _require(path, _named("model", model), model, _KEYS["model"])
            for column in model["columns"]:
                _require(path, _named("column", column), column, _KEYS["column"])
        for name in re.findall(r"""doc\(["'](\w+)["']\)""", text):
            if name not in blocks:
                advice = suggest(name, blocks)
                raise MortalisError(f"{path}: no docs block is named {name!r}. {advice}")


def _parsed(path: Path, text: str) -> Any:
    try:
        return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise MortalisError(
            f"{place}: not valid YAML ({problem}). Check the indents, and quote text with a colon."
        ) from None


def _named(kind: str, entry: Any) -> str:
    has_name = isinstance(entry, dict) and "name" in entry
    return f"the {kind} {entry['name']}" if has_name else f"a {kind}"


def _require(path: Path, subject: str, entry: Any, keys: dict[str, type]) -> None:
    for key, kind in keys.items():
        if not isinstance(entry, dict) or entry.get(key) is None:
            raise MortalisError(f"{path}: {subject} lacks `{key}`. Add it, or check its spelling.")
        if not isinstance(entry[key], kind):
            wanted = "text" if kind is str else "a list"
            raise MortalisError(f"{path}: in {subject}, `{key}` must be {wanted}.")
