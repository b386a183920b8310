"""Gives `dbt test` the working models, which a fresh clone and a published file both lack."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import yaml

from mortalis import settings, warehouse
from mortalis.build import recorded


def testable(path: Path, flags: Any) -> str:
    """The database to test: `path`, or one in dbt's target folder, run with the file's settings."""
    project = Path(flags.PROJECT_DIR or ".")
    if yaml.safe_load((project / "dbt_project.yml").read_bytes())["name"] != "mortalis":
        return str(path)  # a user's own project is tested as it stands
    last: dict[str, Any] = {}
    if path.exists():
        with warehouse.opened(path) as connection:
            if connection.sql("from duckdb_views() where view_name = 'stg_counts'").fetchall():
                return str(path)
            last = recorded.of(connection, path)
    folder = Path(project, flags.TARGET_PATH or "target", "for_tests").absolute()
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    print(f"{path} holds no working models to test, so they are first run in {folder}.", flush=True)
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "run", "--quiet"]
    command += ["--vars", json.dumps(settings.changed(last) | flags.VARS)]
    command += ["--target-path", str(folder), "--project-dir", str(project)]
    command += ["--profiles-dir", flags.PROFILES_DIR]
    subprocess.run(command, env=os.environ | {"MORTALIS_DB": str(folder / path.name)}, check=True)
    return str(folder / path.name)
