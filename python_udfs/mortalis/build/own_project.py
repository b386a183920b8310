"""`mortalis init`: a dbt project of the user's own, with Mortalis as a package."""

import json
from pathlib import Path

from mortalis.errors import MortalisError
from mortalis.locations import PROJECT

_EXAMPLE = PROJECT / "examples/own_project"
_PARTS = ("dbt_project.yml", "profiles.yml", "models/life_expectancy_by_decade.sql")
_IGNORED = "*.duckdb\n*.duckdb.*\n.user.yml\ndbt_packages/\nlogs/\npackage-lock.yml\ntarget/\n"
_PACKAGES = """\
packages:
  # Where Mortalis is installed. On another machine, set MORTALIS_PROJECT to the folder that
  # `python -c "from mortalis.settings import PROJECT; print(PROJECT)"` prints.
  - local: >-
      {{ env_var('MORTALIS_PROJECT', %s) }}
"""


def write(folder: Path) -> None:
    """Writes the project into `folder`, and replaces no file there."""
    texts = {part: (_EXAMPLE / part).read_text(encoding="utf-8") for part in _PARTS}
    texts["packages.yml"] = _PACKAGES % json.dumps(PROJECT.as_posix(), ensure_ascii=False)
    if taken := [part for part in texts if (folder / part).exists()]:
        raise MortalisError(f"{folder / taken[0]} exists, and is kept. Name a new folder.")
    if not (folder / ".gitignore").exists():
        texts[".gitignore"] = _IGNORED
    for part, text in texts.items():
        (folder / part).parent.mkdir(parents=True, exist_ok=True)
        (folder / part).write_text(text, encoding="utf-8")
