"""The stages of a build that has work to do."""

import contextlib
import functools
from pathlib import Path

import duckdb

from mortalis import sources, warehouse
from mortalis.build import Previous, ledger, memory, plan, progress, publish, recorded, stamps
from mortalis.errors import MemoryLimitError, MortalisError
from mortalis.readers.io.walk import walk
from mortalis.settings import Settings, defaults
from mortalis.udfs import execution, sql
from mortalis.udfs.registry import check_settings
from mortalis.warehouse import literal

_SMALL_BYTES = 50_000
# The working file is deleted afterwards, so it need not survive a crash.
_THROWAWAY = """
    pragma disable_checkpoint_on_shutdown;
    set fsync_mode = 'none';
    set checkpoint_threshold = '100GB';
"""


def run(
    folder: Path,
    target: Path,
    chosen: Settings,
    selector: str | None,
    previous: Previous,
    record: dict[str, str],
) -> list[str]:
    """Builds in `folder` what `previous` lacks, publishes at `target`, and returns notices."""
    check_settings(chosen)
    database = folder / warehouse.DEFAULT_FILE
    with (
        progress.display() as display,
        duckdb.connect(database, config=dict(warehouse.STORAGE)) as work,  # dbt shares it
        contextlib.ExitStack() as closing,
    ):
        sql.attach_scratch(work)
        work.execute(_THROWAWAY)
        if chosen["memory_limit"]:
            work.execute("set memory_limit = ?", [chosen["memory_limit"]])

        if chosen["scheduler"] or _is_large(chosen):  # they start while the input is read
            closing.enter_context(execution.workers(chosen["scheduler"]))

        def read() -> None:
            display.stage("Reading the input" if chosen["data"] else "Simulating the demo")
            sources.read_inputs(work, chosen, folder)

        # New input is read before dbt starts, so that a fault in a file is told at once.
        is_new = any(previous.build.get(part) != record[part] for part in ("code", "inputs"))
        if is_new:
            read()
        display.stage("Starting dbt")
        from mortalis.build.dbt import Dbt

        start_dbt = functools.partial(Dbt, database, chosen, record["code"], stamps.log_of(target))
        dbt = start_dbt()
        closing.callback(dbt.close)
        selected = dbt.select(selector) if selector else None
        absent = sources.absent_subjects(work) if is_new else set()
        steps = plan.make(
            dbt.manifest,
            recorded.portable(chosen, target),
            record,
            previous.stamps,
            selected,
            absent,
        )
        if steps.reads_inputs and not is_new:
            read()
        work.execute("create schema if not exists raw")
        work.from_arrow(sources.record(recorded.portable(chosen, target))).create("raw.build")
        if steps.reuse or steps.resume:
            work.execute(f"attach {literal(target)} as previous (type duckdb, read_only)")
            publish.copy_tables(work, "previous", database.stem, steps.reuse)
        for name in steps.leave_empty:
            publish.create_empty(work, name, steps.tables[name])
        for model in steps.stand_ins:
            publish.create_empty(work, (model.schema, model.alias), model)

        if steps.reads_inputs and not chosen["memory_limit"]:
            memory.economise(work)
        pending = list(steps.run)
        dbt.tag(steps.resume, "resumed")
        try:
            display.stage(f"Running {len(pending)} models and tests", len(pending))
            dbt.build(pending, display.node)
        except MemoryLimitError:
            if chosen["memory_limit"]:
                raise
            work.execute("reset memory_limit")
            display.stage("Running the rest with more memory", len(pending))
            dbt = start_dbt()
            dbt.tag(steps.resume, "resumed")
            dbt.build(pending, display.node)
        work.execute("detach database if exists previous")
        if stamps.of_inputs(chosen, target) != record["inputs"]:
            raise MortalisError("An input changed during the build. Build again once it is still.")

        display.stage("Publishing")
        ledger.write(work, steps.stamps, record)
        notices = publish.publish(work, steps, folder, target)
    if unbuilt := [name for name in steps.leave_empty if not steps.stamps[name]]:
        notices.append(f"--select left {len(unbuilt)} tables empty.")
    return notices


def _is_large(chosen: Settings) -> bool:
    """Whether there is enough to fit to pay for starting worker processes."""
    paths = [Path(path) for path in chosen["data"]]
    is_costly = chosen["forecast_models"] != defaults()["forecast_models"]
    size = sum(
        found.path.stat().st_size for found in (walk(paths) if paths else []) if not found.is_stray
    )
    return not paths or is_costly or size > _SMALL_BYTES
