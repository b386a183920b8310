"""The stub by which editors and mypy see the functions that `mortalis` makes as it runs."""

import textwrap

import mortalis
from mortalis.frames import functions
from mortalis.udfs.registry import option_defaults, registry

_HEAD = """\
# Written by `python -m scripts.reference`; edit the source, not this file.
# fmt: off
# ruff: noqa
from collections.abc import Sequence
from typing import Any

"""


def stub() -> str:
    """The text of `mortalis/__init__.pyi`."""
    text = _HEAD + "".join(
        f"from mortalis.{home} import {name} as {name}\n" for name, home in mortalis._HOMES.items()
    )
    text += "\n__version__: str\n"
    for function in registry().values():
        options = "".join(
            f"    {name}: {_kind(default)} = ...,\n"
            for name, default in option_defaults(function).items()
        )
        for table in function.results:
            help_text = textwrap.indent(functions()[table].__doc__, "    ").strip()
            text += f"\ndef {table}(\n    data: Any,\n    keys: Sequence[str] | None = None,\n"
            text += (
                f"    *,\n{options}" * bool(options) + f') -> Any:\n    r"""{help_text}\n    """\n'
            )
    return text


def _kind(default: object) -> str:
    return {bool: "bool", int: "int | None", float: "float", str: "str"}.get(type(default), "Any")
