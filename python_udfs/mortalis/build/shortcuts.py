"""Spares dbt the work that `mortalis build` has no use for, about a third of its time.

Plain dbt takes none of these shortcuts, and a test checks that both give the same tables.
"""

import functools
from collections.abc import Callable
from typing import Any

from dbt.adapters.duckdb.environments.local import LocalEnvironment
from dbt_common.clients.jinja import MacroFuzzEnvironment
from dbt_common.dataclass_schema import dbtClassMixin
from dbt_common.events.event_manager import EventManager

PROGRESS_EVENTS = ("NodeStart", "NodeFinished")


@functools.cache
def take() -> None:
    """Applies them, once a process."""
    # The project's files are ours and plain dbt has validated them; building the schemas is slow.
    _replace(dbtClassMixin, "validate", lambda _: classmethod(lambda kind, data: None))
    # The log is at the level info, yet each debug event would be built before it is dropped.
    _replace(EventManager, "fire_event", _without_debug)
    # Hundreds of columns share a few descriptions, each of which is a template.
    _replace(MacroFuzzEnvironment, "parse", _remembering)
    _replace(MacroFuzzEnvironment, "compile", _remembering)
    # The working file is deleted once its tables are copied.
    _replace(LocalEnvironment, "checkpoint", lambda _: lambda environment: None)


def _replace(owner: type, name: str, wrap: Callable[[Any], Any]) -> None:
    setattr(owner, name, wrap(getattr(owner, name)))


def _without_debug(fire: Callable[..., None]) -> Callable[..., None]:
    def filtered(manager: Any, e: Any, level: Any = None, *rest: Any, **named: Any) -> None:
        if (level or e.level_tag()) != "debug" or type(e).__name__ in PROGRESS_EVENTS:
            fire(manager, e, level, *rest, **named)

    return filtered


def _remembering(work: Callable[..., Any]) -> Callable[..., Any]:
    known: dict[tuple[type, str], Any] = {}

    def remembered(environment: Any, source: Any, *rest: Any, **named: Any) -> Any:
        if rest or named or not isinstance(source, str):
            return work(environment, source, *rest, **named)
        if (key := (type(environment), source)) not in known:
            known[key] = work(environment, source)
        return known[key]

    return remembered
