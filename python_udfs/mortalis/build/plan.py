"""Decides, from dbt's graph, which models must run and which tables can be taken over."""

import functools
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from mortalis.build.ledger import Name
from mortalis.build.stamps import digest
from mortalis.settings import RESOURCES, Settings

_SETTING = re.compile(r"""\b(?:setting|var)\(\s*['"](\w+)['"]""")
_RECORD = "source.mortalis.build.build"  # the settings and versions, written afresh by every build
# These describe a build whatever was selected, and pull in no mart that was not.
_ALWAYS = {"warehouse_info", "source_files", "data_quality"}


@dataclass(frozen=True)
class Plan:
    """What a build does. Each table that it publishes is run, reused or left empty."""

    tables: dict[Name, Any]  # with the model that declares its columns
    run: list[str]  # the unique ids of models, seeds and tests
    reuse: list[Name]
    leave_empty: list[Name]
    stamps: dict[Name, str | None]  # None for a table that is not up to date
    reads_inputs: bool
    relations: set[Name]  # all that plain dbt would make, working models and sources too


def make(
    manifest: Any,
    chosen: Settings,
    origin: str,
    previous: Mapping[Name, str | None],
    selected: set[str] | None,
    absent: set[str],
) -> Plan:
    """The least work that brings the `selected` nodes (all, if None) up to date.

    `origin` stamps the code and the inputs, and `previous` holds the stamps of the last build.
    A mart tagged with one of `absent`, such as `by_cause`, would be empty and is not run.
    """
    nodes = {key: n for key, n in manifest.nodes.items() if n.resource_type in ("model", "seed")}
    published = {key: (n.schema, n.alias) for key, n in nodes.items() if _is_published(n)}
    marts = {key for key, (schema, _) in published.items() if schema == "main"}
    always = {key for key in marts if nodes[key].name in _ALWAYS}
    uses = _settings_used(manifest, frozenset(chosen) - frozenset(RESOURCES))
    stamps = {key: digest(origin, {name: chosen[name] for name in uses(key)}) for key in published}
    reused = {key for key, name in published.items() if previous.get(name) == stamps[key]}
    settled = reused | {key for key in marts if absent.intersection(nodes[key].tags)}

    run: set[str] = set()
    pending = list(published if selected is None else selected | always)
    while pending:
        if (key := pending.pop()) not in run | settled:
            run.add(key)
            parents = set(nodes[key].depends_on_nodes if key in nodes else [])
            pending += parents - marts if key in always else parents
    ready = run | settled
    whole = settled | {key for key in run & marts if ready.issuperset(nodes[key].depends_on_nodes)}
    tests = [
        key
        for key, node in manifest.nodes.items()
        if node.resource_type == "test"
        and run.intersection(node.depends_on_nodes)
        and ready.issuperset(node.depends_on_nodes)
    ]
    return Plan(
        tables={name: nodes[key] for key, name in published.items()},
        run=[*(run & nodes.keys()), *tests],
        reuse=[published[key] for key in reused],
        leave_empty=[name for key, name in published.items() if key not in run | reused],
        stamps={n: stamps[k] if k in whole | (run - marts) else None for k, n in published.items()},
        reads_inputs=any(key.startswith("source.") and key != _RECORD for key in run),
        relations={(n.schema, n.identifier) for n in (*nodes.values(), *manifest.sources.values())},
    )


def _settings_used(manifest: Any, known: frozenset[str]) -> Callable[[str], frozenset[str]]:
    """A function from a node or macro to the settings that it reads, itself or through others."""

    @functools.cache
    def uses(key: str) -> frozenset[str]:
        if node := manifest.nodes.get(key):
            text, others = node.raw_code, [*node.depends_on_nodes, *node.depends_on_macros]
        elif key.startswith("macro.mortalis."):
            text, others = manifest.macros[key].macro_sql, manifest.macros[key].depends_on.macros
        else:
            return known if key == _RECORD else frozenset()
        inherited = (uses(other) for other in others if other != key)
        return known.intersection(_SETTING.findall(text)).union(*inherited)

    return uses


def _is_published(node: Any) -> bool:
    """Marts are; so is a working table tagged `kept`, which spares a later build the inputs."""
    return node.config.materialized in ("mortalis_table", "batched") and (
        node.schema == "main" or "kept" in node.tags
    )
