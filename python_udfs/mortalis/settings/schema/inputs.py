"""Input."""

from typing import Any

from mortalis.settings.setting import Setting

SETTINGS = [
    Setting(
        "data",
        list[str | int | float],
        [],
        "files, folders and archives to read; none reuses those of the last build",
        read_by="readers",
        paths=lambda paths: [str(path) for path in paths],
    ),
    Setting(
        "files",
        dict[str, Any],
        {},
        "per file or pattern, what overrides the readers' guesses",
        read_by="readers",
    ),
    Setting(
        "input_tables",
        list[str],
        [],
        "in a dbt project, your own models (name) or sources (source.table) to read as input",
        read_by="readers",
    ),
]
