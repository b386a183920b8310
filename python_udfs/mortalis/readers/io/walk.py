"""Lists the files that the inputs name or hold, for the readers and for a build's stamps.

It imports nothing heavy, since a build with nothing to do must end at once.
"""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from mortalis.errors import MortalisError, suggest

_TOOL_FOLDERS = {"__MACOSX", "__pycache__"}
_DOCUMENTS = re.compile(
    r"\.(md|rst|html?|pdf|docx?|pptx?|png|jpe?g|svg|ya?ml|toml|py|r|[rq]md|ipynb|sql|sh|log|wal)$",
    re.I,
)


class Found(NamedTuple):
    """One file on disk."""

    path: Path  # absolute
    is_named: bool  # by the user, and not merely found in a folder
    is_stray: bool  # prose, code, a picture, a log or this process's own output: never input


def walk(paths: Sequence[Path]) -> list[Found]:
    """The files that `paths` name or hold, each once and in order, without hidden ones."""
    found: dict[Path, bool] = {}
    for path in map(absolute, paths):
        if path.is_dir():
            inside = list(_files_in(path))
            if not inside:
                raise MortalisError(f"{path}: the folder holds no files. Name one that does.")
            found = dict.fromkeys(inside, False) | found
        elif path.is_file():
            found[path] = True
        elif path.exists():
            raise MortalisError(f"{path}: it is not a regular file. Save its content to one.")
        else:
            near = [item.name for item in path.parent.glob("*")]
            advice = suggest(path.name, near) if near else ""
            advice = advice if advice.startswith("Did") else "Check the path."
            raise MortalisError(f"{path}: no such file or folder. {advice}")
    return [
        Found(path, is_named, not is_named and (is_document(path.name) or _is_own_output(path)))
        for path, is_named in sorted(found.items())
    ]


def absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def is_document(name: str) -> bool:
    """Whether its extension says that a file is no table."""
    return _DOCUMENTS.search(name) is not None


def is_hidden(name: str) -> bool:
    return name in _TOOL_FOLDERS or (name.startswith((".", "~$")) and name not in (".", ".."))


def _is_own_output(path: Path) -> bool:
    """Whether this process prints to it, as in `mortalis build . > out.txt`."""
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            stream = os.fstat(descriptor)
            if stream.st_ino and os.path.samestat(stream, path.stat()):
                return True
    return False


def _is_export(folder: Path) -> bool:
    """Whether `mortalis export` wrote a whole warehouse there; results are no input."""
    return any(folder.glob("warehouse_info.*"))


def _files_in(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise MortalisError(f"{error.filename}: {error.strerror}. Change its permissions.")

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        seen.add(Path(parent).resolve())
        folders[:] = [
            name
            for name in sorted(folders)
            if not (is_hidden(name) or _is_export(Path(parent, name)))
            and Path(parent, name).resolve() not in seen
        ]
        paths = (Path(parent, name) for name in names if not is_hidden(name))
        yield from (path for path in paths if path.is_file())
