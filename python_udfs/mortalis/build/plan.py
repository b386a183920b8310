"""Decides, from dbt's graph, which models must run and which tables can be taken over."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from mortalis.build.graph import DIGESTS, READER, Graph
from mortalis.build.ledger import Name
from mortalis.build.stamps import digest
from mortalis.settings import Settings


@dataclass(frozen=True)
class Plan:
    """What a build does. Each table that it publishes is run, reused or left empty."""

    tables: dict[Name, Any]  # with the model that declares its columns
    run: list[str]  # the unique ids of models, seeds and tests
    resume: list[str]  # those of them that need run only for the populations that changed
    reuse: list[Name]
    leave_empty: list[Name]
    stand_ins: list[Any]  # working models of an absent subject, to be created with no rows
    stamps: dict[Name, str | None]  # None for a table that is not up to date
    readers: dict[str, set[str]]  # for each working table that runs, the nodes that read it
    reads_inputs: bool


def make(
    manifest: Any,
    chosen: Settings,
    record: Mapping[str, str],
    previous: Mapping[Name, str | None],
    selected: set[str] | None,
    absent: set[str],
) -> Plan:
    """The least work that brings the `selected` nodes (all, if None) up to date.

    `record` stamps the code and the inputs, and `previous` holds the stamps of the last build.
    A model tagged with one of `absent`, such as `by_cause`, would be empty, as would one tagged
    `needs:NAME` while that setting is off. It is not run, and nor is what only it needs; its
    contract gives its columns, so one without a contract does run.
    """
    graph = Graph(manifest)
    absent = absent | {f"needs:{name}" for name, value in chosen.items() if not value}

    def values(names: Iterable[str]) -> dict[str, Any]:
        return {name: chosen[name] for name in names}

    # A stamp's first half is of the rules that make a table from the series.
    rules = {key: digest(record["code"], values(graph.rules(key))) for key in graph.published}
    stamps = {
        key: rules[key] + digest(record["inputs"], values(graph.settings(key)))
        for key in graph.published
    }
    tables = graph.published.keys() - graph.views
    reused = {key for key in tables if previous.get(graph.published[key]) == stamps[key]}
    empty = {k for k, n in graph.nodes.items() if n.columns and absent.intersection(n.tags)}
    empty -= graph.views
    settled = reused | empty
    run = graph.needed(set(graph.published) if selected is None else selected, settled)
    if selected is None and READER in run:  # a whole build leaves out no test
        run = graph.needed(run | graph.tested(), settled)
    ready = run | settled
    # A table that describes the build is made whatever is selected, but then from empty parents.
    current = settled | {key for key in run if ready.issuperset(graph.parents(key))}
    tests = graph.tests(run, ready)
    same_rules = {
        k for k in tables if (previous.get(graph.published[k]) or "").startswith(rules[k])
    }
    has_digests = previous.get(graph.published[DIGESTS]) is not None
    return Plan(
        tables={name: graph.nodes[key] for key, name in graph.published.items()},
        run=[*run, *tests],
        resume=graph.resumable(run, tests, same_rules) if has_digests else [],
        reuse=[graph.published[key] for key in reused],
        leave_empty=[name for key, name in graph.published.items() if key not in run | reused],
        stand_ins=[graph.nodes[key] for key in empty - graph.published.keys()],
        stamps={
            name: stamps[key] if key in current | graph.views else None
            for key, name in graph.published.items()
        },
        readers=graph.readers(run, tests),
        reads_inputs=READER in run,
    )
