"""Where the package and its dbt project are."""

from pathlib import Path

PACKAGE = Path(__file__).parent
# An installed package carries the dbt project; in a clone it is at the root.
PROJECT = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
