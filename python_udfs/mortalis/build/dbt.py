"""Runs dbt in this process, with its log in a file and its failures as one message."""

import contextlib
import json
import logging
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from dbt.cli.main import dbtRunner

from mortalis import settings
from mortalis.build import manifests, patches, plugin, publish
from mortalis.errors import MortalisError, recover, suggest


class Dbt:
    """The dbt project, parsed once, working on `database` with its own files in `folder`."""

    def __init__(
        self, database: str, folder: Path, chosen: settings.Settings, code: str, log: Path
    ) -> None:
        self._database, self._code = database, code
        self.log = log
        changed = {
            name: _inert(value)
            for name, value in settings.changed(chosen).items()
            if name not in ("data", "files", "schema_prefix")
        }
        self._options = [
            *("--project-dir", str(settings.PROJECT), "--profiles-dir", str(settings.PROJECT)),
            *("--target-path", str(folder / "target")),
            *("--log-path", str(folder), "--log-level", "none"),
            *("--log-level-file", "info", "--log-format-file", "text", "--no-use-colors"),
            *("--log-file-max-bytes", "0", "--no-write-json", "--no-partial-parse"),
            *("--vars", json.dumps(changed, default=str)),
        ]
        self._own_log = folder / "dbt.log"
        self.manifest: Any = None
        self.manifest = manifests.cached(code, chosen, lambda: self._invoke(["parse"]))

    def select(self, selector: str) -> set[str]:
        """The unique ids of the models and seeds that a dbt selector names."""
        options = ["--resource-type", "model", "seed", "--output", "json"]
        listed = self._invoke(["ls", *options, "--output-keys", "unique_id", "-s", selector])
        if not listed:
            names = [
                node.name
                for node in self.manifest.nodes.values()
                if getattr(node, "access", "") == "public"
            ]
            raise MortalisError(f"--select {selector} names no table. {suggest(selector, names)}")
        return {json.loads(line)["unique_id"] for line in listed}

    def build(
        self,
        nodes: list[str],
        resumed: list[str],
        on_node: Callable[[str, bool], None],
        on_success: Callable[[str], None],
    ) -> None:
        """Runs just `nodes`, and tells `on_node` each one's name as it starts and as it ends.

        A node leaves the list when it succeeds, so after a failure the list holds what is left.
        """
        if not nodes:
            return

        def listen(event: Any) -> None:
            if event.info.name in patches.PROGRESS_EVENTS:
                node, is_finished = event.data.node_info, event.info.name == "NodeFinished"
                on_node(node.node_name, is_finished)
                is_sound = is_finished and node.node_status in ("success", "pass")
                if is_sound and node.unique_id in nodes:
                    nodes.remove(node.unique_id)
                    on_success(node.unique_id)

        for node in nodes:  # one tag is found far quicker than hundreds of names
            self.manifest.nodes[node].tags += ["planned", *(["resumed"] if node in resumed else [])]
        # Not --fail-fast: a node that it cancels can keep its transaction, and block a second try.
        command = ["build", "--indirect-selection", "empty"]
        command += ["--exclude-resource-type", "unit_test", "-s", "tag:planned"]
        with manifests.templates(self._code, self.manifest):
            self._invoke(command, [listen])

    def close(self) -> None:
        """Closes dbt's connection to the database."""
        with patches.applied():
            plugin.release()

    def _invoke(self, command: list[str], callbacks: list[Any] | None = None) -> Any:
        with _managed(self._database), patches.applied():
            outcome = dbtRunner(self.manifest, callbacks).invoke([*command, *self._options])
        if self._own_log.exists():
            self.log.write_bytes(self._own_log.read_bytes())
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        if not outcome.success:
            raise self._failure(outcome)
        return outcome.result

    def _failure(self, outcome: Any) -> MortalisError:
        failed = [
            r for r in getattr(outcome.result, "results", []) if r.status in ("error", "fail")
        ]
        reports = [f"{result.node.name}: {result.message}" for result in failed]
        reports = reports or [str(outcome.exception)]
        for report in reports:
            if known := recover(report):
                return known
        return MortalisError(
            f"The build failed in {reports[0].partition('At:')[0].strip()}\n"
            f"This is a fault in Mortalis, not in your files. dbt's log is {self.log}."
        )


@contextlib.contextmanager
def _managed(database: str) -> Iterator[None]:
    """Within it dbt works on `database`, and heeds none of the user's own DBT_ variables."""
    ours = {"MORTALIS_DB": database, "MORTALIS_PUBLISHED": publish.CATALOG}
    outer = {n: v for n, v in os.environ.items() if n.startswith("DBT_") or n in ours}
    for name in outer:
        del os.environ[name]
    os.environ.update(ours)
    plugin.managed.set()
    # On a full disk the build says so once, not with a traceback for each line of the log.
    was_loud, logging.raiseExceptions = logging.raiseExceptions, False
    try:
        yield
    finally:
        plugin.managed.clear()
        for name in ours:
            del os.environ[name]
        os.environ.update(outer)
        for handler in logging.getLogger("file_log").handlers:  # Windows removes no open file
            with contextlib.suppress(OSError):
                handler.close()
        logging.raiseExceptions = was_loud


def _inert(value: Any) -> Any:
    """dbt renders a var that is a string as Jinja; a quoted expression renders as itself."""
    is_jinja = isinstance(value, str) and "{" in value
    return "{{ " + json.dumps(value, ensure_ascii=False) + " }}" if is_jinja else value
