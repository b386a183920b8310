"""Reads files, builds warehouses and writes reports from Python."""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mortalis import warehouse
from mortalis.errors import MortalisError, MortalisWarning

if TYPE_CHECKING:
    import pandas as pd

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]


def build_warehouse(
    paths: Paths = (),
    db: str | PathLike[str] = warehouse.DEFAULT_FILE,
    *,
    config: str | PathLike[str] | None = None,
    select: str | None = None,
    demo: bool = False,
    quiet: bool = False,
    **settings: Any,
) -> Path:
    """Does what `mortalis build` does, prints its summary, and returns the warehouse's path.

    Arguments:
        paths: files, folders and archives. With none, it reuses those that `db` was built from,
            or builds the simulated demo.
        db: the warehouse to write.
        config: a YAML file of settings.
        select: only these tables and what they need, as a dbt selector.
        demo: builds the simulated demo, whatever `db` holds.
        quiet: prints nothing.
        settings: any setting, such as forecast_horizon=50. `mortalis help settings` lists them.

    Example:
        >>> file = mortalis.build_warehouse("data/norway", forecast_horizon=50)
        >>> mortalis.connect(file).sql("from longevity").df()
    """
    from mortalis.frames import plain

    db = Path(db).expanduser()
    flags = {"db": db, "config": config, "select": select}
    arguments = [f"--{flag}={value}" for flag, value in flags.items() if value]
    arguments += ["--vars", json.dumps(settings, default=plain, ensure_ascii=False)]
    arguments += ["--demo"] * demo
    # In a process of its own, dbt and the workers leave the notebook's state and memory alone.
    command = [sys.executable, "-m", "mortalis", "build", *arguments, "--", *_listed(paths)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
    ) as process:
        try:
            summary, log = process.communicate()
        except KeyboardInterrupt:
            process.terminate()  # which lets it clean up
            process.communicate()
            raise
    if process.returncode:
        raise MortalisError(f"\n{log}".partition("\nError: ")[2].strip() or log.strip())
    if not quiet:
        print(summary.partition("\nNext\n")[0].rstrip())
    return db


def read(paths: Paths, *, by_cause: bool = False, **settings: Any) -> "pd.DataFrame":
    """Deaths and exposures from any files that Mortalis reads, as a build would have them.

    Each warning about the input is raised as a MortalisWarning.

    Arguments:
        paths: files, folders and archives.
        by_cause: gives deaths by cause, as in fct_cause_mortality.
        settings: any setting, such as open_age=90, or config="settings.yml".

    Example:
        >>> counts = mortalis.read(["Deaths_1x1.txt", "Exposures_1x1.txt"])
        >>> mortalis.longevity(counts)
    """
    table = "fct_cause_mortality" if by_cause else "fct_mortality"
    listed = _listed(paths)
    if not listed:
        raise MortalisError("No file was named. mortalis.demo_counts() gives simulated counts.")
    with tempfile.TemporaryDirectory(prefix="mortalis-") as folder:
        file = Path(folder, warehouse.DEFAULT_FILE)
        build_warehouse(listed, file, select=table, quiet=True, **settings)
        with warehouse.opened(file) as connection:
            found = """
                select concat_ws(': ', coalesce(file, population), message) from data_quality
                where severity = 'warning'
            """
            for (message,) in connection.sql(found).fetchall():
                warnings.warn(message, MortalisWarning, stacklevel=2)
            return connection.table(table).df()


def write_report(
    db: str | PathLike[str] = warehouse.DEFAULT_FILE, output: str | PathLike[str] | None = None
) -> Path:
    """Does what `mortalis report` does, and returns the path of the HTML file.

    Arguments:
        db: the warehouse.
        output: the file to write. By default it has the warehouse's name, and stands beside it.

    Example:
        >>> mortalis.write_report("norway.duckdb")
    """
    from mortalis import report

    source = Path(db).expanduser()
    target = Path(output).expanduser() if output else source.with_suffix(".html")
    if notice := report.write_report(source, target):
        warnings.warn(notice, MortalisWarning, stacklevel=2)
    return target


def _listed(paths: Paths) -> list[str]:
    if hasattr(paths, "columns"):
        raise MortalisError(
            "Name files, not a DataFrame. Save it first, with to_parquet('counts.parquet'), or "
            "give it straight to a function such as mortalis.longevity."
        )
    return [str(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
