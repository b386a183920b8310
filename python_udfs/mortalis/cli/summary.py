"""The few lines that a build ends with."""

from pathlib import Path


def summary(target: Path, notices: list[str], seconds: float) -> str:
    """What was read, the headline results, the warnings, and what to try next."""
    return "\n".join([f"Built {target} in {seconds:.0f} s.", *notices])
