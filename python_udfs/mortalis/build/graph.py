"""What a build needs to know of dbt's graph: which nodes read which, and which settings."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

from mortalis.build.ledger import Name
from mortalis.settings import READER_SETTINGS, RESOURCES, SCHEMA

READER = "model.mortalis.read_input"
COUNTS = "model.mortalis.stg_counts"
RECORD = "model.mortalis.warehouse_info"  # the settings and versions, written afresh by every run
DIGESTS = "model.mortalis.int_population_digests"  # it sizes the batches, and changes no row
# These describe a build whatever was selected, and pull in no mart that was not.
_ALWAYS = {"warehouse_info", "source_files", "data_quality"}


class Graph:
    """The models and seeds of a manifest, by unique id."""

    def __init__(self, manifest: Any) -> None:
        self._tests = {key: n for key, n in manifest.nodes.items() if n.resource_type == "test"}
        self.nodes = {key: n for key, n in manifest.nodes.items() if key not in self._tests}
        self.marts = {key for key, n in self.nodes.items() if getattr(n, "access", "") == "public"}
        # A working table tagged `kept` is published too, which spares a later build the inputs.
        self.published: dict[str, Name] = {
            key: (node.schema, node.alias)
            for key, node in self.nodes.items()
            if key in self.marts or "kept" in node.tags
        }
        self.views = {key for key in self.marts if is_view(self.nodes[key])}
        self._series = self.parents(DIGESTS)
        self._read = settings_read(lambda key: (self.nodes[key].tags, self._sources(key)))
        self._read_after_series = settings_read(
            lambda key: (self.nodes[key].tags, self._sources(key) - self._series)
        )

    def parents(self, key: str) -> set[str]:
        """The nodes that one is made from. The record of the build is written before any runs."""
        return set() if key == RECORD else self.nodes.keys() & self.nodes[key].depends_on_nodes

    def _sources(self, key: str) -> set[str]:
        return self.parents(key) - {DIGESTS}

    def rules(self, key: str) -> frozenset[str]:
        """The settings that a node's rows depend on, once the series are given."""
        return self._read_after_series(key) - set(RESOURCES)

    def settings(self, key: str) -> frozenset[str]:
        """The settings that a node's rows depend on."""
        return (frozenset(SCHEMA) if key == RECORD else self._read(key)) - set(RESOURCES)

    def needed(self, wanted: set[str], settled: set[str]) -> set[str]:
        """What must run for the `wanted` nodes, and for those that describe the build."""
        always = {key for key in self.marts if self.nodes[key].name in _ALWAYS} | self.views
        found: set[str] = set()
        pending = list(wanted | always)
        while pending:
            if (key := pending.pop()) not in found and key not in settled:
                found.add(key)
                pending += self.parents(key) - (self.marts if key in always else set())
        return found

    def resumable(self, run: set[str], tests: list[str], same_rules: set[str]) -> list[str]:
        """The batched nodes of `run` that may leave out the populations whose series are unchanged.

        A published one takes their rows from the last build, if that had the `same_rules`.
        A working one goes without them, if none of those that read it needs them.
        """
        readers = {key: self.nodes[key] for key in run} | {key: self._tests[key] for key in tests}

        @functools.cache
        def is_apart(key: str) -> bool:
            """Whether a population's rows depend on its own series alone."""
            node = self.nodes[key]
            if key in self._series or node.resource_type == "seed":
                return True
            claims = node.config.materialized == "batched" or "by_population" in node.tags
            is_joined = "joins_populations" in node.tags
            return claims and not is_joined and all(map(is_apart, self._sources(key)))

        @functools.cache
        def may_skip(key: str) -> bool:
            if key in self._tests or not is_apart(key):
                return False
            if key in self.published:
                return key in same_rules
            return all(may_skip(k) for k, node in readers.items() if key in node.depends_on_nodes)

        return [k for k in run if self.nodes[k].config.materialized == "batched" and may_skip(k)]

    def readers(self, run: set[str], tests: list[str]) -> dict[str, set[str]]:
        """For each working table in `run`, the nodes that read it, also through views.

        The view of the raw counts stands for that table, which is the only large one of the input.
        """
        kinds = {key: self.nodes[key].config.materialized for key in run}
        inlined = {key for key in run if kinds[key] == "ephemeral"}
        unstored = inlined | {key for key in run if is_view(self.nodes[key])} - {COUNTS}

        @functools.cache
        def tables(key: str) -> set[str]:
            parents = run.intersection((self._tests.get(key) or self.nodes[key]).depends_on_nodes)
            return (parents - unstored).union(*map(tables, parents & unstored))

        working = run - unstored - self.published.keys()
        readers = (run - inlined).union(tests)
        return {key: {reader for reader in readers if key in tables(reader)} for key in working}

    def tested(self) -> set[str]:
        """The nodes that any data test reads."""
        return {key for test in self._tests.values() for key in test.depends_on_nodes} & set(
            self.nodes
        )

    def tests(self, run: set[str], ready: set[str]) -> list[str]:
        """The data tests of the nodes that `run`, as far as all that they read is `ready`."""
        return [
            key
            for key, test in self._tests.items()
            if run.intersection(test.depends_on_nodes)
            and not _is_in_contract(test)
            and ready.issuperset(self.nodes.keys() & test.depends_on_nodes)
        ]


def _is_in_contract(test: Any) -> bool:
    """Whether a data test repeats the check that its table passed as it was made."""
    return hasattr(test, "test_metadata") and test.test_metadata.name == "sound_table"


def is_view(model: Any) -> bool:
    """Whether a model is a view. One that is published holds no rows, so every build makes it."""
    return model.config.materialized == "mortalis_view"


def settings_read(
    describe: Callable[[str], tuple[Iterable[str], Iterable[str]]],
) -> Callable[[str], frozenset[str]]:
    """A function from a node to the settings that it reads, itself or through its parents.

    `describe` gives a node's tags, in which the macros note each setting read, and its parents.
    """

    @functools.cache
    def read(key: str) -> frozenset[str]:
        tags, parents = describe(key)
        noted = {tag.partition(":")[2] for tag in tags if tag.startswith(("setting:", "var:"))}
        own = frozenset(noted).union(READER_SETTINGS if key == READER else ())
        return own.intersection(SCHEMA).union(*map(read, parents))

    return read
