"""Shows how far a build is: a live bar on a terminal, and lines of text elsewhere."""

import contextlib
import logging
import threading
from collections.abc import Iterator

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

_LOG_SECONDS = 5  # between two lines of a log


class Display(logging.Handler):
    """The stages of a build, and what long fits log on `mortalis.progress`."""

    def __init__(self, bar: Progress) -> None:
        super().__init__()
        self._bar = bar
        self._task = bar.add_task("Starting", total=None)
        self._running: list[str] = []

    def stage(self, text: str, steps: int | None = None) -> None:
        """Starts a stage that has `steps` nodes to run."""
        self._bar.update(self._task, description=text, total=steps, completed=0)
        if not self._bar.console.is_terminal:
            self._bar.console.out(text)

    def node(self, name: str, is_finished: bool) -> None:
        """Notes that a dbt node has started or ended, and names the one that has run longest."""
        others = [other for other in self._running if other != name]
        self._running = running = others if is_finished else [*others, name]
        self._bar.update(self._task, advance=is_finished)
        self._bar.update(self._task, description=self._state([*running, name][0][:32]))

    def log_until(self, done: threading.Event) -> None:
        """Where no bar can be drawn, says every few seconds what is running and what is left."""
        while not done.wait(_LOG_SECONDS):
            if running := self._running:
                self._bar.console.out(f"  {self._state(running[0])}")

    def _state(self, name: str) -> str:
        task = self._bar.tasks[0]
        return f"{name}; {task.remaining or 0:.0f} of {task.total or 0:.0f} left"

    def emit(self, record: logging.LogRecord) -> None:
        self._bar.console.out(record.getMessage())


@contextlib.contextmanager
def display() -> Iterator[Display]:
    """A display on standard error."""
    console = Console(stderr=True, highlight=False)
    columns = (
        SpinnerColumn(),
        TimeElapsedColumn(),
        BarColumn(),
        TextColumn("{task.description}", markup=False),
    )
    logger = logging.getLogger("mortalis.progress")
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        handler = Display(bar)
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
        propagates, logger.propagate = logger.propagate, False
        done = threading.Event()
        if not console.is_terminal:
            threading.Thread(target=handler.log_until, args=[done], daemon=True).start()
        try:
            yield handler
        finally:
            done.set()
            logger.removeHandler(handler)
            logger.propagate = propagates
