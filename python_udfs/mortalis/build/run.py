"""The stages of a build that has work to do."""

import contextlib
import functools
import importlib
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from mortalis import signals, sources, warehouse
from mortalis.build import Previous, ledger, memory, plan, progress, publish, recorded, stamps
from mortalis.build.graph import DIGESTS
from mortalis.errors import MemoryLimitError, MortalisError
from mortalis.readers.io.walk import walk
from mortalis.settings import Settings, defaults
from mortalis.udfs import execution, sql
from mortalis.udfs.registry import check_settings
from mortalis.warehouse import literal

if TYPE_CHECKING:
    from mortalis.build.dbt import Dbt

_SMALL_BYTES = 50_000


def run(
    folder: Path,
    target: Path,
    chosen: Settings,
    selector: str | None,
    previous: Previous,
    record: dict[str, str],
) -> list[str]:
    """Builds what `previous` lacks, publishes at `target`, and returns notices."""
    signals.start_tracker()
    # dbt shares the database by this name, and takes its last part for the catalog's.
    database = f":memory:{uuid.uuid4().hex}/memory"
    with (
        progress.display() as display,
        duckdb.connect(database, config=dict(warehouse.STORAGE)) as work,
        contextlib.ExitStack() as closing,
    ):
        is_large = _is_large(chosen)
        if chosen["scheduler"] or is_large:  # they start while the input is read
            closing.enter_context(execution.workers(chosen["scheduler"]))
        check_settings(chosen)
        sql.attach_scratch(work)
        work.execute("set temp_directory = ?", [str(folder / "spill")])
        if chosen["memory_limit"]:
            work.execute("set memory_limit = ?", [chosen["memory_limit"]])
        publish.start(work, folder, target)

        def read() -> None:
            display.stage("Reading the input" if chosen["data"] else "Simulating the demo")
            sources.read_inputs(work, chosen, folder)

        # New input is read before dbt runs, so that a fault in a file is told at once.
        is_new = any(previous.build.get(part) != record[part] for part in ("code", "inputs"))
        if is_new:
            with _importing_dbt() if is_large else contextlib.nullcontext():
                read()
        display.stage("Starting dbt")
        from mortalis.build.dbt import Dbt

        log = stamps.log_of(target)
        start_dbt = functools.partial(Dbt, database, folder, chosen, record["code"], log)
        dbt = start_dbt()
        closing.callback(dbt.close)
        steps = plan.make(
            dbt.manifest,
            recorded.portable(chosen, target),
            record,
            previous.stamps if previous.stamps and _attach_previous(work, target) else {},
            dbt.select(selector) if selector else None,
            sources.absent_subjects(work, chosen) if is_new else set(),
        )
        if steps.reads_inputs and not is_new:
            read()
        _prepare(work, steps, recorded.portable(chosen, target))
        _run_nodes(work, steps, dbt, start_dbt, display, not chosen["memory_limit"])
        notices = _kept_populations(work) if steps.resume else []
        work.execute("detach database if exists previous")
        if stamps.of_inputs(chosen, target) != record["inputs"]:
            raise MortalisError("An input changed during the build. Build again once it is still.")

        display.stage("Publishing")
        with work.cursor() as cursor:
            cursor.execute(f"use {publish.CATALOG}")
            ledger.write(cursor, steps.stamps, record)
        notices += publish.publish(work, steps, folder, target)
    if unbuilt := [name for name in steps.leave_empty if not steps.stamps[name]]:
        notices.append(f"--select left {len(unbuilt)} tables empty.")
    return notices


def _run_nodes(
    work: duckdb.DuckDBPyConnection,
    steps: plan.Plan,
    dbt: "Dbt",
    start_again: Callable[[], "Dbt"],
    display: progress.Display,
    chooses_memory: bool,
) -> None:
    """Runs the plan's models and tests. If Mortalis's own memory limit stops one, it goes on."""
    pending = list(steps.run)
    with work.cursor() as cursor, contextlib.closing(memory.Budget(work)) as budget:
        sweeper = memory.Sweeper(cursor, dbt.manifest.nodes, steps.readers)
        if chooses_memory and steps.reads_inputs:
            budget.impose()

        def succeeded(node: str) -> None:
            sweeper.succeeded(node)
            if node == DIGESTS:  # the analyses start
                budget.ease()
                _halve_threads(work)

        try:
            display.stage(f"Running {len(pending)} models and tests", len(pending))
            dbt.build(pending, steps.resume, display.node, succeeded)
        except MemoryLimitError:
            if not chooses_memory:
                raise
            budget.lift()
            display.stage("Running the rest with more memory", len(pending))
            start_again().build(pending, steps.resume, display.node, succeeded)


def _halve_threads(work: duckdb.DuckDBPyConnection) -> None:
    """Several analyses and their workers run at once, so splitting each query only adds work."""
    with work.cursor() as cursor:
        cursor.execute("set threads = greatest(current_setting('threads') // 2, 1)")


@contextlib.contextmanager
def _importing_dbt() -> Iterator[None]:
    """Imports dbt, which takes seconds, while DuckDB reads on the other cores."""
    # Two threads that import one package can each see it half made, so the readers' come first.
    importlib.import_module("mortalis.readers.loading")
    with ThreadPoolExecutor(1) as beside:
        beside.submit(importlib.import_module, "dbt.cli.main")
        yield


def _attach_previous(work: duckdb.DuckDBPyConnection, target: Path) -> bool:
    """Attaches the last build as `previous`, unless someone has since opened it to write."""
    try:
        work.execute(f"attach {literal(target)} as previous (type duckdb, read_only)")
    except (duckdb.IOException, duckdb.BinderException):
        return False
    return True


def _prepare(work: duckdb.DuckDBPyConnection, steps: plan.Plan, chosen: Settings) -> None:
    """Makes the tables that no model will: the record, those that are reused, and the empty."""
    work.execute("create schema if not exists raw")
    work.from_arrow(sources.record(chosen)).create("raw.build")
    for name in steps.reuse:
        publish.reuse(work, name)
    if not steps.resume:
        work.execute("detach database if exists previous")
    for model in (*(steps.tables[name] for name in steps.leave_empty), *steps.stand_ins):
        publish.create_empty(work, model)


def _kept_populations(work: duckdb.DuckDBPyConnection) -> list[str]:
    """A notice of how many populations a rebuild found unchanged."""
    digests = "intermediate.int_population_digests"
    [(kept, count)] = work.sql(f"""
        select count(earlier.digest), count(*)
        from {publish.CATALOG}.{digests}
        left join previous.{digests} as earlier using (population, digest)
    """).fetchall()
    notice = f"The counts of {kept} of {count} populations are as they were in the last build."
    return [notice] if 0 < kept < count else []


def _is_large(chosen: Settings) -> bool:
    """Whether there is enough to fit to pay for starting worker processes."""
    paths = [Path(path) for path in chosen["data"]]
    is_costly = chosen["forecast_models"] != defaults()["forecast_models"]
    size = sum(
        found.path.stat().st_size for found in (walk(paths) if paths else []) if not found.is_stray
    )
    return not paths or is_costly or size > _SMALL_BYTES
