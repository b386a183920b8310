"""The one error that a user's mistake raises."""

import difflib
import re
import textwrap
from collections.abc import Iterable


class MortalisError(Exception):
    """A fault in the user's input: the message names the place, the cause and the remedy."""


class MortalisWarning(UserWarning):
    """A series gave no result, or the input is doubtful: the message gives the reason."""


class MemoryLimitError(MortalisError):
    """A query needed more than DuckDB's memory limit."""


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to `name`, or lists them all."""
    names = sorted(choices)
    nearest = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.6)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(names)}."


def recover(text: str) -> MortalisError | None:
    """The user's error inside a message of DuckDB, dbt or the system, if there is one."""
    found = re.search(r"MortalisError: (.*?)(?:\n\s*\n\s*(?:At:|LINE \d)|\Z)", text, re.DOTALL)
    if not found:
        return _exhaustion(text)
    first, _, rest = found[1].partition("\n")
    return MortalisError(f"{first}\n{textwrap.dedent(rest)}".strip())


def _exhaustion(text: str) -> MortalisError | None:
    if "No space left" in text:
        return MortalisError("The disk is full. Free some space, or write to another disk.")
    if re.search("Out of Memory|failed to pin block|could not allocate block", text):
        return MemoryLimitError("DuckDB ran out of memory. Raise the setting memory_limit.")
    if "MemoryError" in text:
        return MortalisError("Memory ran out. Lower the setting memory_limit, or free some.")
    return None
