"""Writes a command that the user can paste into their own shell."""

import os
import shlex
import subprocess


def quote(argument: object, is_windows: bool = os.name == "nt") -> str:
    """One argument. Windows' shells take double quotes, and need none around a backslash."""
    text = str(argument)
    if not is_windows:
        return shlex.quote(text)
    if any(letter in text for letter in "&|<>^(){},;'"):  # which list2cmdline would leave bare
        return subprocess.list2cmdline([f" {text}"]).replace(" ", "", 1)
    return subprocess.list2cmdline([text])
