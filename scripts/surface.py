"""The public surface as it stands: commands, settings, functions and tables."""

import argparse
import json
import re
from typing import Any

import yaml

import mortalis
from mortalis import settings
from mortalis.cli import parser
from mortalis.udfs.registry import option_defaults, registry


def commands() -> dict[str, argparse.ArgumentParser]:
    """Each command's parser."""
    [group] = [a for a in parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return dict(group.choices)


def tables() -> dict[str, list[dict[str, Any]]]:
    """The published models of each subject, with shared descriptions filled in."""
    models = settings.PROJECT / "models"
    shared = "".join(path.read_text(encoding="utf-8") for path in models.rglob("*.md"))
    blocks = dict(re.findall(r"{% docs (\w+) %}(.*?){% enddocs %}", shared, re.DOTALL))

    def filled(text: str) -> str:
        text = re.sub(r"""{{\s*doc\(["'](\w+)["']\)\s*}}""", lambda found: blocks[found[1]], text)
        return " ".join(text.split())

    subjects: dict[str, list[dict[str, Any]]] = {}
    for path in sorted(models.rglob("[!_]*.yml")):
        for model in yaml.safe_load(path.read_text(encoding="utf-8")).get("models", []):
            for described in (model, *model["columns"]):
                described["description"] = filled(described["description"])
            subjects.setdefault(path.parent.name, []).append(model)
    return subjects


def names() -> list[str]:
    """Everything that a user's program may rely on, one line each."""
    found = [f"setting {name}" for name in settings.defaults()]
    found += [f"python mortalis.{name}" for name in dir(mortalis)]
    for name, command in commands().items():
        for action in command._actions:
            for flag in action.option_strings or [action.dest.upper()]:
                found += [f"command {name} {flag} {c}".strip() for c in action.choices or [""]]
    for name, function in registry().items():
        found.append(f"function {name} requires {', '.join(function.required)}")
        found += [f"function {name} takes {column}" for column in function.optional]
        found += [
            f"function {name} option {option} = {json.dumps(default, default=vars)}"
            for option, default in option_defaults(function).items()
        ]
        found += [
            f"macro {table}.{column} {kind}"
            for table, columns in function.results.items()
            for column, kind in columns.items()
        ]
    found += [
        f"column {model['name']}.{column['name']} {column['data_type']}"
        for models in tables().values()
        for model in models
        for column in model["columns"]
    ]
    return sorted(found)
