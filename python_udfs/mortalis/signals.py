"""Makes a request to stop, or a closed terminal, clean up as Ctrl-C does."""

import contextlib
import signal
import threading
from collections.abc import Iterator

_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextlib.contextmanager
def as_interrupts() -> Iterator[None]:
    """Within it, those signals raise KeyboardInterrupt. One that is ignored or handled stays so."""
    is_main = threading.current_thread() is threading.main_thread()
    taken = [stop for stop in _STOPS if is_main and signal.getsignal(stop) == signal.SIG_DFL]
    for stop in taken:
        signal.signal(stop, _interrupt)
    try:
        yield
    finally:
        for stop in taken:
            signal.signal(stop, signal.SIG_DFL)


def start_tracker() -> None:
    """Starts Python's tracker of semaphores so that it outlives a closed terminal.

    Otherwise the workers or dbt start it, and its death fills a clean exit with tracebacks.
    """
    if not hasattr(signal, "pthread_sigmask"):
        return
    from multiprocessing import resource_tracker

    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    try:
        resource_tracker.ensure_running()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _interrupt(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second one must not cut the cleaning short
    raise KeyboardInterrupt
