"""Keeps dbt's parse of the project, and its compiled Jinja, between builds. Each takes seconds.

dbt's own partial parse is void whenever a var or the database's path differs, as they do in
every build here.
"""

import contextlib
import json
import marshal
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import jinja2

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
    folder, project = _folder(), digest(code, settings.PROJECT)
    for file in folder.glob(f"{project}-*.manifest"):
        with contextlib.suppress(Exception), file.open("rb") as stored:  # damaged: parse again
            names, values = json.loads(stored.readline())
            if values == _values(names, chosen):
                return patches.unpacked(stored.read())
    manifest = parse()
    patches.lighten(manifest)
    tags = {tag for node in manifest.nodes.values() for tag in node.tags}
    names = sorted(tag.removeprefix("var:") for tag in tags if tag.startswith("var:"))
    heading = json.dumps([names, _values(names, chosen)]).encode()
    content = patches.packed(manifest)
    _keep(f"{project}-{_values(names, chosen)}.manifest", heading + b"\n" + content)
    return patches.unpacked(content)


@contextlib.contextmanager
def templates(code: str, manifest: Any) -> Iterator[None]:
    """Within it, the project's Jinja is compiled only if no earlier build has compiled it."""
    name = f"{digest(code, sys.version, jinja2.__version__)}.templates"
    known = {}
    with contextlib.suppress(OSError, EOFError, ValueError, TypeError):  # absent or damaged
        known = marshal.loads((_folder() / name).read_bytes())
    patches.TEMPLATES.update(known)
    yield
    # Only the project's own text is kept, since a user's setting can be a template too.
    ours = {node.raw_code for node in manifest.nodes.values()}
    ours |= {macro.macro_sql for macro in manifest.macros.values()}
    found = {key: compiled for key, compiled in patches.TEMPLATES.items() if key[1] in ours}
    if found.keys() - known.keys():
        _keep(name, marshal.dumps(known | found))


def _folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "mortalis"


def _keep(name: str, content: bytes) -> None:
    file = _folder() / name
    with contextlib.suppress(OSError):
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(file) as partial:
            partial.write_bytes(content)
        for old in sorted(file.parent.glob(f"*{file.suffix}"), key=os.path.getmtime)[:-_MOST_KEPT]:
            old.unlink()


def _values(names: list[str], chosen: settings.Settings) -> str:
    return digest([chosen.get(name) for name in names])
