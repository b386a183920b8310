"""All that reaches into dbt's internals, to spare it work that `mortalis build` has no use for.

None of it changes a table. It applies only to the versions in `TESTED`; with any other, dbt runs
as it is, only slower. Plain dbt is never patched, even in a process that has made a build.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any

TESTED = {"dbt-core": "1.11.16", "dbt-common": "1.39.0", "dbt-duckdb": "1.12.0"}
TEMPLATES: dict[tuple[str, str], Any] = {}  # Jinja's compiled code, by environment and source
_SYNTAX_TREES: dict[tuple[str, str], Any] = {}
PROGRESS_EVENTS = ("NodeStart", "NodeFinished")
_CALLED_BY_DBT = {
    "check_schema_exists",
    "create_schema",
    "generate_alias_name",
    "generate_database_name",
    "get_columns_in_relation",
    "list_relations_without_caching",
    "list_schemas",
    "materialization_seed_default",
    "materialization_test_default",
}


@functools.cache
def is_tested() -> bool:
    """Whether the installed dbt is the one that the patches were written for."""
    return all(version(name) == tested for name, tested in TESTED.items())


def lighten(manifest: Any) -> None:
    """Drops from a parsed project what no build reads. Only for a tested dbt.

    dbt binds every macro that it knows afresh for each node, twice, and most of its own are for
    materializations and functions that this project does not use.
    """
    pending = [
        key
        for key, macro in manifest.macros.items()
        if macro.package_name == "mortalis" or macro.name in _CALLED_BY_DBT
    ]
    pending += [key for node in manifest.nodes.values() for key in node.depends_on.macros]
    used: set[str] = set()
    while pending:
        if (key := pending.pop()) not in used:
            used.add(key)
            pending += manifest.macros[key].depends_on.macros
    manifest.macros = {key: macro for key, macro in manifest.macros.items() if key in used}
    manifest.files, manifest.docs, manifest.unit_tests = {}, {}, {}


def packed(manifest: Any) -> bytes:
    """A parsed project as bytes. Only for a tested dbt."""
    from dbt.parser.manifest import extended_mashumaro_encoder

    return manifest.to_msgpack(extended_mashumaro_encoder)


def unpacked(content: bytes) -> Any:
    """The parsed project that `packed` stored."""
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumuro_decoder

    return Manifest.from_msgpack(content, decoder=extended_mashumuro_decoder)


@contextlib.contextmanager
def applied() -> Iterator[None]:
    """Within it dbt is patched."""
    with contextlib.ExitStack() as undoing:
        for owner, name, wrap in _patches() if is_tested() else ():
            if name in vars(owner):
                undoing.callback(setattr, owner, name, vars(owner)[name])
            else:
                undoing.callback(delattr, owner, name)
            setattr(owner, name, wrap(getattr(owner, name)))
        yield


def _patches() -> list[tuple[type, str, Callable[[Any], Any]]]:
    """Each class and method, with what makes the replacement from the original."""
    from dbt.adapters.duckdb.environments.local import LocalEnvironment
    from dbt_common.clients.jinja import MacroFuzzEnvironment
    from dbt_common.dataclass_schema import dbtClassMixin
    from dbt_common.events.event_manager import EventManager

    return [
        # The project's files are ours and plain dbt has validated them; the schemas build slowly.
        (dbtClassMixin, "validate", lambda _: classmethod(lambda kind, data: None)),
        # The log is at the level info, yet each debug event would be built before it is dropped.
        (EventManager, "fire_event", _without_debug),
        # Hundreds of columns share a few descriptions, each of which is a template.
        (MacroFuzzEnvironment, "parse", functools.partial(_remembering, _SYNTAX_TREES)),
        (MacroFuzzEnvironment, "compile", functools.partial(_remembering, TEMPLATES)),
        # The working database is thrown away once its tables are copied.
        (LocalEnvironment, "checkpoint", lambda _: lambda environment: None),
    ]


def _without_debug(fire: Callable[..., None]) -> Callable[..., None]:
    def filtered(manager: Any, e: Any, level: Any = None, *rest: Any, **named: Any) -> None:
        if (level or e.level_tag()) != "debug" or type(e).__name__ in PROGRESS_EVENTS:
            fire(manager, e, level, *rest, **named)

    return filtered


def _remembering(known: dict[tuple[str, str], Any], work: Callable[..., Any]) -> Callable[..., Any]:
    def remembered(environment: Any, source: Any, *rest: Any, **named: Any) -> Any:
        if rest or named or not isinstance(source, str):
            return work(environment, source, *rest, **named)
        if (key := (type(environment).__name__, source)) not in known:
            known[key] = work(environment, source)
        return known[key]

    return remembered
