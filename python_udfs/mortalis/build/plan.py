"""Decides, from dbt's graph, which models must run and which tables can be taken over."""

import functools
import re
from collections.abc import Mapping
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

    run: list[str]  # dbt's selectors for the models, seeds and tests
    reuse: list[Name]
    leave_empty: dict[Name, Any]  # with the model that declares its columns
    stamps: dict[Name, str | None]
    reads_inputs: bool
    relations: set[Name]  # all that plain dbt would make, working models and sources too


def make(
    manifest: Any,
    chosen: Settings,
    origin: str,
    previous: Mapping[Name, str | None],
    selected: set[str] | None,
) -> Plan:
    """The least work that brings the `selected` nodes (all, if None) up to date.

    `origin` stamps the code and the inputs, and `previous` holds the stamps of the last build.
    """
    nodes = {key: n for key, n in manifest.nodes.items() if n.resource_type in ("model", "seed")}
    published = {key: (n.schema, n.alias) for key, n in nodes.items() if _is_published(n)}

    @functools.cache
    def uses(key: str) -> frozenset[str]:
        """The settings that a node or macro depends on, itself or through others."""
        if key == _RECORD:
            return frozenset(chosen) - frozenset(RESOURCES)
        if key in nodes:
            text, parents = nodes[key].raw_code, nodes[key].depends_on_nodes
            macros = nodes[key].depends_on_macros
        elif key.startswith("macro.mortalis."):
            text, parents = manifest.macros[key].macro_sql, []
            macros = [macro for macro in manifest.macros[key].depends_on.macros if macro != key]
        else:
            return frozenset()
        return frozenset(_SETTING.findall(text)).union(*map(uses, [*parents, *macros]))

    stamps = {
        key: digest(origin, {name: chosen.get(name) for name in uses(key)}) for key in published
    }
    reused = {key for key, name in published.items() if previous.get(name) == stamps[key]}
    marts = {key for key, (schema, _) in published.items() if schema == "main"}
    wanted = set(published) if selected is None else selected & nodes.keys()
    pending = list(wanted | {key for key in published if nodes[key].name in _ALWAYS})
    run: set[str] = set()
    while pending:
        if (key := pending.pop()) not in run | reused:
            run.add(key)
            parents = nodes[key].depends_on_nodes if key in nodes else []
            is_lenient = key in nodes and nodes[key].name in _ALWAYS
            pending += [p for p in parents if not (is_lenient and p in marts)]
    ready = run | reused
    whole = reused | {
        key for key in run & nodes.keys() if ready >= set(nodes[key].depends_on_nodes)
    }
    tests = [
        node
        for node in manifest.nodes.values()
        if node.resource_type == "test"
        and run.intersection(node.depends_on_nodes)
        and ready.issuperset(node.depends_on_nodes)
    ]
    return Plan(
        run=[".".join(node.fqn) for node in (*(nodes[key] for key in run & nodes.keys()), *tests)],
        reuse=[published[key] for key in reused],
        leave_empty={name: nodes[key] for key, name in published.items() if key not in ready},
        stamps={name: stamps[key] if key in whole else None for key, name in published.items()},
        reads_inputs=any(key.startswith("source.") and key != _RECORD for key in run),
        relations={(n.schema, n.identifier) for n in (*nodes.values(), *manifest.sources.values())},
    )


def _is_published(node: Any) -> bool:
    """Marts are; so is a working table tagged `kept`, which spares a later build the inputs."""
    return node.config.materialized == "table" and (node.schema == "main" or "kept" in node.tags)
