"""The public surface as it stands: commands, settings, functions and tables."""

import argparse
import importlib
import json
import pkgutil

import mortalis
from mortalis import catalogue, methods, settings
from mortalis.cli import parser
from mortalis.udfs.registry import option_defaults, registry


def commands() -> dict[str, argparse.ArgumentParser]:
    """Each command's parser."""
    [group] = [a for a in parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return dict(group.choices)


def imports() -> list[str]:
    """Each module of `mortalis.methods`, followed by its public functions and classes."""
    lines = []
    for found in pkgutil.walk_packages(methods.__path__, f"{methods.__name__}."):
        module = importlib.import_module(found.name)
        own = (
            n
            for n, v in vars(module).items()
            if getattr(v, "__module__", None) == found.name and callable(v)
        )
        lines.append(" ".join([found.name, *sorted(n for n in own if not n.startswith("_"))]))
    return lines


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
        f"column {catalogue.name_of(model)}.{column['name']} {column['data_type']}"
        for models in catalogue.tables().values()
        for model in models
        for column in model["columns"]
    ]
    return sorted(found)
