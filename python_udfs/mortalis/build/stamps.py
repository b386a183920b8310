"""Short digests that tell whether a table built before is still right."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path

from mortalis import settings
from mortalis.locations import PACKAGE
from mortalis.settings import READER_SETTINGS, Settings


def digest(*parts: object) -> str:
    """A digest of plain values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:16]


def of_code() -> str:
    """Changes with any file of the package or of the dbt project."""
    parts = ("dbt_project.yml", "profiles.yml", "macros", "models", "seeds", "tests/dbt")
    files = _files([PACKAGE, *(settings.PROJECT / part for part in parts)])
    contents = (file.read_bytes() for file in files if "__pycache__" not in file.parts)
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]


def of_inputs(chosen: Settings, target: Path) -> str:
    """Changes when an input is written, added or removed, or is to be read another way."""
    paths = [Path(path) for named in settings.named_files(chosen).values() for path in named]
    ours = (target, log_of(target))
    states = [
        (file.resolve(), (state := file.stat()).st_size, state.st_mtime_ns, state.st_ctime_ns)
        for file in _files(paths)
        if file.resolve() not in ours and f".{target.name}.build" not in file.parts
    ]
    return digest(states, [chosen[name] for name in READER_SETTINGS])


def log_of(target: Path) -> Path:
    """Where dbt's log of the build of `target` goes."""
    return target.with_name(f"{target.name}.log")


def _files(paths: Iterable[Path]) -> list[Path]:
    found = []
    for path in paths:
        walk = os.walk(path, followlinks=True)
        found += [path, *sorted(Path(folder, name) for folder, _, names in walk for name in names)]
    return [file for file in found if file.is_file()]
