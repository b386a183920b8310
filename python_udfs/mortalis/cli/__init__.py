"""The command line. Each command imports what it needs when it runs, so that help is instant."""

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from mortalis import __version__, signals
from mortalis.errors import MortalisError, recover
from mortalis.shell import quote


def parser() -> argparse.ArgumentParser:
    """Every command and flag."""
    top = argparse.ArgumentParser(
        prog="mortalis",
        description="Life tables, aging rates and forecasts from mortality files, in DuckDB.",
    )
    top.add_argument("--version", action="version", version=f"mortalis {__version__}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, text: str, *, db: bool = False) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=text, description=text[0].upper() + text[1:] + ".")
        if db:
            added.add_argument(
                "--db", type=Path, metavar="FILE", help="the warehouse (default: mortalis.duckdb)"
            )
        return added

    build = command("build", "read files, folders and archives, and publish a warehouse", db=True)
    build.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="none reuses the warehouse's own, or builds the demo",
    )
    build.add_argument(
        "--demo", action="store_true", help="build the simulated demo, whatever was there"
    )
    inspect = command("inspect", "say what each file is read as and covers, with no build")
    inspect.add_argument("paths", nargs="+", metavar="PATH")
    for reading in (build, inspect):
        reading.add_argument("--config", type=Path, metavar="FILE", help="a YAML file of settings")
        reading.add_argument("--vars", metavar="YAML", help="settings: '{forecast_horizon: 50}'")
    build.add_argument("--select", metavar="SELECTOR", help="only these tables and what they need")

    sql = command("sql", "run a query, read-only, with every UDF registered", db=True)
    sql.add_argument("query", nargs="?", default="-", help="SQL, a file of it, or - for stdin")
    sql.add_argument("--format", choices=["table", "csv", "json"], default="table")

    tables = command("tables", "list the tables, what each answers, and its rows", db=True)
    tables.add_argument("word", nargs="*", metavar="WORD", help="a subject, or a table's name")

    report = command("report", "write one HTML file of charts that works offline", db=True)
    report.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: mortalis.html")

    export = command("export", "write tables as CSV, Parquet, Excel or HMD's text", db=True)
    export.add_argument("tables", nargs="*", metavar="TABLE", help="none exports all")
    export.add_argument(
        "--format", choices=["csv", "parquet", "xlsx", "excel", "hmd", "qx", "superset"]
    )
    export.add_argument(
        "-o", "--output", type=Path, metavar="PATH", help="a folder or a file (default: export)"
    )

    fetch = command("fetch", "download files from WHO or the Human Mortality Database")
    fetch.add_argument("publisher", choices=["who", "hmd"])
    fetch.add_argument("names", nargs="*", metavar="NAME", help="WHO's parts, or HMD's codes")
    fetch.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="default: data/NAME")
    fetch.add_argument("--refresh", action="store_true", help="download what is cached again")

    demo = command("demo", "write the simulated demo's input files")
    demo.add_argument("folder", nargs="?", type=Path, default=Path("demo"), metavar="FOLDER")
    demo.add_argument("--people", type=int, metavar="N", help="size of the simulated register")
    demo.add_argument("--seed", type=int, default=1, help="default: 1")

    init = command("init", "write a dbt project of your own that has Mortalis as a package")
    init.add_argument("folder", type=Path, metavar="FOLDER")

    manual = command("help", "print a page of the manual")
    manual.add_argument("page", nargs="?", metavar="PAGE", help="none lists them")
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs one command, and turns a user's mistake into one message."""
    options, extra = parser().parse_known_args(arguments)
    if not options.command:
        parser().print_help(sys.stderr)
        return 2
    if extra:
        return _fail(_unexpected(options, extra), 2)
    import duckdb

    from mortalis.cli import commands

    sys.unraisablehook = _interrupt_again
    if isinstance(sys.stdout, io.TextIOWrapper):  # a locale's code page lacks most labels' letters
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        with signals.as_interrupts():
            getattr(commands, options.command)(options)
    except KeyboardInterrupt:
        return _fail("Interrupted. The warehouse is as it was.", 130)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MortalisError as error:
        return _fail(error)
    except duckdb.Error as error:
        return _fail(recover(str(error)) or error)
    except MemoryError:
        return _fail(recover("MemoryError"))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(recover(str(error)) or f"{place}{error.strerror or error}. Check the path.")
    return 0


def _unexpected(options: argparse.Namespace, extra: list[str]) -> str:
    """What to do about arguments that the command does not take."""
    from mortalis.settings import SCHEMA

    first, _, value = extra[0].partition("=")
    name = first.lstrip("-").replace("-", "_")
    known = [setting for setting in SCHEMA if name and name in setting]
    advice = f"See `mortalis {options.command} --help`."
    if first.startswith("--") and known and "vars" in options:
        given = f"{{{min(known, key=len)}: {value or 'VALUE'}}}"
        advice = f"Settings go in --vars: --vars {quote(given)}"
    elif "db" in options and first.endswith((".duckdb", ".db")):
        advice = f"Name a warehouse with --db {quote(first)}"
    elif options.command == "sql" and not first.startswith("-"):
        advice = "Put the query in quotes, and name a warehouse with --db."
    return f"`mortalis {options.command}` does not take {extra[0]}. {advice}"


def _interrupt_again(unraisable: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that arrives inside a finaliser, so it is sent once more."""
    if issubclass(unraisable.exc_type, KeyboardInterrupt):
        threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
    else:
        sys.__unraisablehook__(unraisable)


def _fail(message: object, status: int = 1) -> int:
    print(f"Error: {message}", file=sys.stderr)
    return status
