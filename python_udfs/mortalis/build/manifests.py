"""Keeps dbt's parse of the project between builds: it takes seconds and seldom changes.

dbt's own partial parse is void whenever a var or the database's path differs, as they do in
every build here.
"""

import contextlib
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mortalis import settings
from mortalis.build import patches
from mortalis.build.stamps import digest
from mortalis.files import replacing

_MOST_KEPT = 8


def cached(code: str, chosen: settings.Settings, parse: Callable[[], Any]) -> Any:
    """The manifest that `parse` gives for this `code` stamp. With no usable cache, it parses.

    A parse holds for any settings that agree in the vars which its models read to steer Jinja.
    Its file starts with a line that names those vars and digests their values.
    """
    if not patches.is_tested():
        return parse()
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mortalis"
    project = digest(code, settings.PROJECT)
    for file in folder.glob(f"{project}-*.manifest"):
        with contextlib.suppress(Exception), file.open("rb") as stored:  # damaged: parse again
            names, values = json.loads(stored.readline())
            if values == _values(names, chosen):
                return patches.unpacked(stored.read())
    manifest = parse()
    tags = {tag for node in manifest.nodes.values() for tag in node.tags}
    names = sorted(tag.removeprefix("var:") for tag in tags if tag.startswith("var:"))
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(folder / f"{project}-{_values(names, chosen)}.manifest") as partial:
            heading = json.dumps([names, _values(names, chosen)]).encode()
            partial.write_bytes(heading + b"\n" + patches.packed(manifest))
        for old in sorted(folder.glob("*.manifest"), key=os.path.getmtime)[:-_MOST_KEPT]:
            old.unlink()
    return manifest


def _values(names: list[str], chosen: settings.Settings) -> str:
    return digest([chosen.get(name) for name in names])
