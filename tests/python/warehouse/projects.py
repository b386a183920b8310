"""Copies of the dbt project, and dbt run on them in this process."""

import shutil

from dbt.cli.main import dbtRunner

from mortalis.settings import PROJECT

PARTS = ("dbt_project.yml", "profiles.yml", "macros", "models", "seeds", "tests/dbt", "python_udfs")


def clone(folder):
    for part in PARTS:
        copy = shutil.copytree if (PROJECT / part).is_dir() else shutil.copy
        copy(PROJECT / part, folder / part)
    return folder


def dbt_error(*arguments):
    """Runs a command in the current folder, and gives its first error, or None."""
    outcome = dbtRunner().invoke([*arguments, "--log-level-file", "none"])
    failed = [r.message for r in getattr(outcome.result, "results", []) if r.status == "error"]
    return None if outcome.success else (failed or [str(outcome.exception)])[0]
