"""The one error that a user's mistake raises."""

import difflib
from collections.abc import Iterable


class MortalisError(Exception):
    """A fault in the user's input: the message names the place, the cause and the remedy."""


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to `name`, or lists them all."""
    names = sorted(choices)
    nearest = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.6)
    return f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(names)}."
