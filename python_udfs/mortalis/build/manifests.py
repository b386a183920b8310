"""Keeps dbt's parse of the project between builds: it takes seconds and seldom changes.

dbt's own partial parse is void whenever a var or the database's path differs, as they do in
every build here.
"""

import contextlib
import os
import re
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dbt.contracts.graph.manifest import Manifest
from dbt.parser.manifest import extended_mashumaro_encoder, extended_mashumuro_decoder

from mortalis import settings
from mortalis.build.stamps import digest
from mortalis.files import replacing

_MOST_KEPT = 8


def cached(code: str, chosen: settings.Settings, parse: Callable[[], Any]) -> Any:
    """The manifest that `parse` gives for this `code` stamp. With no usable cache, it parses."""
    steering = {name: chosen.get(name) for name in _steering_vars()}
    key = digest(code, settings.PROJECT, version("dbt-core"), version("dbt-duckdb"), steering)
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mortalis"
    file = folder / f"{key}.manifest"
    with contextlib.suppress(Exception):  # absent, cut short or from other libraries: parse again
        return Manifest.from_msgpack(file.read_bytes(), decoder=extended_mashumuro_decoder)
    manifest = parse()
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(file) as partial:
            partial.write_bytes(manifest.to_msgpack(extended_mashumaro_encoder))
        for old in sorted(folder.glob("*.manifest"), key=os.path.getmtime)[:-_MOST_KEPT]:
            old.unlink()
    return manifest


def _steering_vars() -> set[str]:
    """The vars that can change the graph. One read through `setting` is only ever a literal."""
    files = [settings.PROJECT / "dbt_project.yml"]
    for part in ("macros", "models", "tests/dbt"):
        files += (settings.PROJECT / part).rglob("*.*")
    text = b"".join(file.read_bytes() for file in files)
    return {name.decode() for name in re.findall(rb"""\bvar\(\s*['"](\w+)['"]""", text)}
