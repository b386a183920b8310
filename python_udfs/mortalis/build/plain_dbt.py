"""What is checked before plain dbt runs our models, in a file that it changes in place."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb

from mortalis import settings, warehouse
from mortalis.build import ownership, recorded
from mortalis.build.graph import READER, RECORD, settings_read
from mortalis.build.ledger import Name
from mortalis.errors import MortalisError
from mortalis.readers import contract
from mortalis.settings import READER_SETTINGS, RESOURCES, Settings
from mortalis.shell import quote

_BATCH_ENDING = re.compile(r"__([0-9]+|filling)$")  # of the tables that hold a model's batches


@dataclass(frozen=True)
class Node:
    """One of our models or seeds, as dbt's graph has it."""

    name: str
    database: str
    schema: str
    materialized: str
    parents: list[str]
    tags: list[str]

    @property
    def place(self) -> Name | None:
        """Where it is stored, unless it is inlined or lives in memory."""
        is_stored = self.materialized != "ephemeral" and self.database != "scratch"
        return (self.schema, self.name) if is_stored else None


@dataclass(frozen=True)
class Run:
    """A dbt command that selects some of our nodes."""

    command: str
    nodes: Mapping[str, Node]
    selected: frozenset[str]
    raw: str  # the schema of the sources
    named: frozenset[str]  # the vars of the command line

    @property
    def reads_input(self) -> bool:
        return READER in self.selected


def checked(connection: duckdb.DuckDBPyConnection, file: Path, run: Run, chosen: Settings) -> Any:
    """The settings to record. It raises if the run would lose, mix or lack something."""
    present, ours = ownership.relations(connection), ownership.ours(connection)
    _refuse_clashes(run, present.keys() - ours)
    if run.command == "seed":
        return None
    last = recorded.of(connection, file, run.raw) if ours else {}
    if last and not run.reads_input and not recorded.names_input(chosen):
        chosen = {**chosen, **{name: last[name] for name in READER_SETTINGS}}
    _refuse_missing_parents(run, ours, chosen, last)
    if last:
        _refuse_forgotten(run, file, chosen, last)
        if not run.reads_input:  # a setting that this run neither names nor reads stays as it was
            defaults, used = settings.defaults(), _settings_used(run, run.selected - {RECORD})
            unread = chosen.keys() - run.named - used
            chosen = {**chosen, **{n: last[n] for n in unread if chosen[n] == defaults[n]}}
        _refuse_stale(connection, run, ours, recorded.portable(chosen, file), file, last)
    return chosen


def _refuse_clashes(run: Run, theirs: Iterable[Name]) -> None:
    written = {run.nodes[key].place for key in run.selected}
    written |= {node.place for node in run.nodes.values() if node.materialized == "seed"}
    written |= {(run.raw, name) for name in (*contract.TABLES, "build")}
    names = [
        f"{schema}.{name}"
        for schema, name in theirs
        if (schema.lower(), _BATCH_ENDING.sub("", name.lower())) in written
    ]
    if names:
        raise MortalisError(
            f"Mortalis did not make {', '.join(sorted(names))}, so it will not replace "
            f"{'them' if names[1:] else 'it'}. Set the var schema_prefix, such as "
            "`schema_prefix: mortalis_`, to move all of Mortalis's schemas aside."
        )


def _refuse_missing_parents(run: Run, ours: set[Name], chosen: Settings, last: Settings) -> None:
    for key in sorted(run.selected):
        for parent in _stored_parents(run, key):
            node = run.nodes[parent]
            is_loaded = node.materialized == "seed"  # before the models, if it is not selected
            if parent not in run.selected and node.place not in ours and not is_loaded:
                given = {name: chosen[name] for name in run.named if name in chosen}
                wanted = " ".join(f"+{run.nodes[key].name}" for key in _ends(run))
                raise MortalisError(
                    f"{run.nodes[key].name} needs {node.name}, which is not kept in the file. Run: "
                    f"dbt {run.command} --select {wanted}{_as_vars({**last, **given})}"
                )


def _refuse_forgotten(run: Run, file: Path, chosen: Settings, last: Settings) -> None:
    """A var that the last run was given, and this one needs, must not fall back in silence."""
    if not recorded.names_input(last):
        return
    defaults = settings.defaults()
    used = _settings_used(run, run.selected - {RECORD})
    forgotten = [
        name
        for name in sorted(used - run.named - set(RESOURCES))
        if chosen[name] == defaults[name] != last[name]
    ]
    if run.reads_input and recorded.names_input(chosen):
        return  # it starts afresh, from data that it names
    if forgotten or run.reads_input:
        given = {name: chosen[name] for name in run.named - {"data"} if name in chosen}
        raise MortalisError(
            f"{file} was built with a value of {', '.join(forgotten) or 'data'} that this run "
            f"lacks. To keep its data and settings, pass{_as_vars({**last, **given})}"
        )


def _refuse_stale(
    connection: duckdb.DuckDBPyConnection,
    run: Run,
    ours: set[Name],
    chosen: Settings,
    file: Path,
    last: Settings,
) -> None:
    """A table that is left out of the run must not depend on a setting that the run changes."""
    before = recorded.portable(last, file)
    changed = {name for name in chosen if chosen[name] != before[name]} - set(RESOURCES)
    if not run.reads_input and changed & set(READER_SETTINGS):
        raise MortalisError(
            f"The var {min(changed & set(READER_SETTINGS))} differs from that of the last run, "
            "but read_input is not selected. Run without --select."
        )
    inherited = settings_read(
        lambda key: (run.nodes[key].tags, run.nodes[key].parents) if key in run.nodes else ([], [])
    )
    for key, node in sorted(run.nodes.items()):
        if key in run.selected or key == RECORD or node.place not in ours:
            continue
        stale = changed & inherited(key)
        if stale and node.materialized != "mortalis_view" and _has_rows(connection, node):
            raise MortalisError(
                f"This run changes {', '.join(sorted(stale))}, but leaves out {node.name}, which "
                "was made with the last value. Run without --select, so that no table is stale."
            )


def _has_rows(connection: duckdb.DuckDBPyConnection, node: Node) -> bool:
    table = warehouse.quoted(node.schema, node.name)
    return bool(connection.sql(f"select 1 from {table} limit 1").fetchall())


def _stored_parents(run: Run, key: str) -> set[str]:
    """The parents of a node, looking through those that are inlined."""
    found: set[str] = set()
    for parent in run.nodes[key].parents:
        if parent in run.nodes:
            is_inlined = run.nodes[parent].materialized == "ephemeral"
            found |= _stored_parents(run, parent) if is_inlined else {parent}
    return found


def _ends(run: Run) -> list[str]:
    """The selected nodes that no other selected node is made from."""
    return sorted(run.selected.difference(*(_stored_parents(run, key) for key in run.selected)))


def _settings_used(run: Run, keys: Iterable[str]) -> set[str]:
    own = settings_read(
        lambda key: (
            run.nodes[key].tags,
            [
                p
                for p in run.nodes[key].parents
                if p in run.nodes and run.nodes[p].materialized == "ephemeral"
            ],
        )
    )
    return set().union(*map(own, keys))


def _as_vars(chosen: Settings) -> str:
    """The flag that gives these settings, after a space; nothing if all are the defaults."""
    changed = settings.changed(chosen)
    return f" --vars {quote(json.dumps(changed, ensure_ascii=False))}" if changed else ""
