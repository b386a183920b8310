"""What each command does: a few lines that call the package and print."""

import atexit
import gc
import os
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from rich.console import Console

from mortalis import settings, warehouse
from mortalis.errors import MortalisError
from mortalis.shell import quote


def build(options: Namespace) -> None:
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow's own keeps what is freed
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # dbt runs several models at once
    from mortalis.build import build, recorded
    from mortalis.cli.summary import summary

    # dbt makes millions of objects that live to the end, and collecting among them costs seconds.
    gc.set_threshold(200_000, 30, 100)
    atexit.register(gc.freeze)
    started, target = time.monotonic(), _target(options)
    given = _given(options)
    if options.demo and given.get("data"):
        raise MortalisError("--demo builds simulated data. Give it or your own data, not both.")
    is_named = options.demo or recorded.names_input(given)
    chosen, notices = (
        (settings.resolve(given), []) if is_named else recorded.completed(given, target)
    )
    notices += build(target, chosen, options.select)
    print(summary(target, notices, time.monotonic() - started))


def inspect(options: Namespace) -> None:
    from mortalis import readers
    from mortalis.cli.inspection import describe, together

    chosen = settings.resolve(_given(options))
    files = readers.inspect([Path(path) for path in chosen["data"]], chosen)
    print(*map(describe, files), together(files), sep="\n\n")
    if faulty := [file.name for file in files if file.error]:
        raise MortalisError(f"A build would stop at {', '.join(faulty)}; see above.")


def sql(options: Namespace) -> None:
    from mortalis.cli.query import answer, text_of

    answer(_existing(options), text_of(options.query), options.format)


def tables(options: Namespace) -> None:
    from mortalis.cli import listing

    listing.show(_existing(options), " ".join(options.word) or None, Console(highlight=False))


def help(options: Namespace) -> None:
    from mortalis.cli import manual

    manual.show(options.page, Console(highlight=False))


def report(options: Namespace) -> None:
    from mortalis.report import write_report

    output = options.output or _target(options).with_suffix(".html")
    notice = write_report(_target(options), output)
    print(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB). Open it in a browser.")
    if notice:
        print(notice)


def export(options: Namespace) -> None:
    from mortalis.export import export

    if options.format == "superset":
        from mortalis.export.superset import write_dashboard

        print(*write_dashboard(_target(options), options.output or Path("superset.zip")))
        return
    output = options.output or Path("export")
    print(*export(_target(options), options.tables, options.format, output), sep="\n")


def fetch(options: Namespace) -> None:
    from mortalis.fetch import hmd, who

    publisher = {"who": who, "hmd": hmd}[options.publisher]
    folder = options.output or Path("data", options.publisher)
    print(publisher.TERMS, end="\n\n", flush=True)
    for path, is_new in publisher.fetch(options.names, folder, options.refresh):
        print(f"{path}: {'downloaded' if is_new else 'already here; --refresh gets it again'}")
    print(f"\nNext: mortalis build {quote(folder)}")


def demo(options: Namespace) -> None:
    from mortalis import demo

    demo.write(options.folder, options.seed, options.people)
    folder = quote(options.folder)
    print(f"Wrote simulated files to {folder}. Next: mortalis build {folder}")


def init(options: Namespace) -> None:
    from mortalis.build.own_project import write

    write(options.folder)
    print(f"Wrote a dbt project to {options.folder}. Name your data in its dbt_project.yml, then:")
    print(f"  cd {quote(options.folder)}\n  dbt deps\n  dbt build")
    print("  mortalis tables --db own.duckdb")


def _target(options: Namespace) -> Path:
    return options.db or Path(warehouse.DEFAULT_FILE)


def _existing(options: Namespace) -> Path | None:
    """The warehouse, if there is one. The UDFs also serve the user's own files, without any."""
    return _target(options) if options.db or _target(options).exists() else None


def _given(options: Namespace) -> dict[str, Any]:
    """The settings that the user gave: the config file, under --vars, under the paths."""
    given = settings.read(options.config) if options.config else {}
    given |= settings.parse(options.vars or "", "--vars")
    given |= {"data": options.paths} if options.paths else {}
    return settings.anchored(settings.resolve(given), Path(), list(given))
