"""Copies of the dbt project, and dbt run on them in this process."""

import shutil

from dbt.cli.main import dbtRunner

from mortalis.build import patches
from mortalis.settings import PROJECT

PARTS = ("dbt_project.yml", "profiles.yml", "macros", "models", "seeds", "tests/dbt", "python_udfs")


def clone(folder):
    for part in PARTS:
        copy = shutil.copytree if (PROJECT / part).is_dir() else shutil.copy
        copy(PROJECT / part, folder / part)
    return folder


def places(folder):
    """The options that run the project where it stands, with dbt's own files in `folder`."""
    project = "--project-dir", str(PROJECT), "--profiles-dir", str(PROJECT)
    return *project, "--target-path", str(folder), "--log-path", str(folder)


def parsed(*options):
    """dbt's parse of the project in the current folder, under the patches that halve its time."""
    with patches.applied():
        outcome = dbtRunner().invoke(
            ["parse", "--no-write-json", *options, "--log-level-file", "none"]
        )
    assert outcome.success, outcome.exception
    return patches.packed(outcome.result)


def dbt_error(*arguments, parse=None, log_level="none"):
    """Runs plain dbt in the current folder, and gives its first error, or None.

    dbt parses afresh whenever a var changes. It is spared that if it is lent a `parse`, which
    holds until a file changes, or a var that a model reads with `var`.
    """
    runner = dbtRunner(parse and patches.unpacked(parse))
    outcome = runner.invoke([*arguments, "--log-level-file", log_level])
    failed = [r.message for r in getattr(outcome.result, "results", []) if r.status == "error"]
    return None if outcome.success else (failed or [str(outcome.exception)])[0]
