"""Where a UDF's batches are computed: here, in worker processes, or on a Dask cluster.

Every call passes through `run`. A group's result does not depend on its neighbours, so the tables
are the same wherever and however the work is split.
"""

import contextlib
import ctypes
import gc
import importlib
import io
import logging
import logging.handlers
import multiprocessing
import os
import platform
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError
from mortalis.udfs.arrow import evaluate
from mortalis.udfs.registry import Function, registry

PROGRESS = logging.getLogger("mortalis.progress")
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_MOST_WORKERS = 8  # each holds its own NumPy and SciPy, about 100 MB
_LARGE_RESULT_BYTES = 30_000_000
_WORKER_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",  # also for SciPy's, which loads at its first use
    # glibc would hand each freed array back to the system, and fault it in again for the next.
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}
_executor: Executor | None = None


def run(function: Function, groups: pa.ListArray, options: Any, asked: str = "") -> pa.Array:
    """The function's result for each group, in order. See `evaluate` for `asked`."""
    chunks = _chunks(groups, function.chunk_rows)
    if _executor is None:
        return _joined([evaluate(function.name, chunk, options, asked) for chunk in chunks])
    # Concatenating copies a slice, so that it is sent without the rest of its buffer.
    futures = [
        _executor.submit(_evaluate_apart, function.name, pa.concat_arrays([chunk]), options)
        for chunk in chunks
    ]
    try:
        return _joined([_unpacked(future.result()) for future in futures])
    except BrokenProcessPool:
        raise MortalisError(
            f"A worker process died while computing {function.name}, perhaps for lack of memory. "
            "Free some, or lower the setting memory_limit, and build again."
        ) from None


def _joined(results: list[pa.Array]) -> pa.Array:
    return results[0] if len(results) == 1 else pa.concat_arrays(results)


def _evaluate_apart(name: str, groups: pa.ListArray, options: Any) -> bytes:
    """A worker's task. After a large one it hands the memory that it has freed to the system."""
    packed = _packed(evaluate(name, groups, options))
    if len(packed) > _LARGE_RESULT_BYTES and platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
    return packed


def _packed(result: pa.Array) -> bytes:
    """Arrow's own format, which is read without a copy."""
    batch, sink = pa.RecordBatch.from_arrays([result], ["result"]), io.BytesIO()
    with pa.ipc.new_stream(sink, batch.schema) as stream:
        stream.write_batch(batch)
    return sink.getvalue()


def _unpacked(packed: bytes) -> pa.Array:
    return pa.ipc.open_stream(packed).read_next_batch().column(0)


def _chunks(groups: pa.ListArray, chunk_rows: int) -> list[pa.ListArray]:
    """Runs of whole groups, of about equal size and about `chunk_rows` rows at most."""
    if not len(groups):
        return [groups]
    ends = np.cumsum(pc.list_value_length(groups).fill_null(0).to_numpy())
    marks = np.linspace(0, ends[-1], -(-ends[-1] // chunk_rows) + 1)[1:-1]
    cuts = np.unique([0, *(np.searchsorted(ends, marks) + 1), len(groups)])
    return [groups[start:stop] for start, stop in pairwise(cuts)]


@contextlib.contextmanager
def workers(scheduler: str | None) -> Iterator[None]:
    """Within it, batches go to the Dask `scheduler`, or else to a worker process for each core."""
    global _executor
    with _cluster(scheduler) if scheduler else _processes() as _executor:
        try:
            yield
        finally:
            _executor = None


@contextlib.contextmanager
def _processes() -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")
    messages = context.Queue()
    listener = logging.handlers.QueueListener(messages, PROGRESS)  # type: ignore[arg-type]
    count = min(CORES, _MOST_WORKERS)
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, context, _start_worker, (messages,))
    added = {name: value for name, value in _WORKER_ENVIRONMENT.items() if name not in os.environ}
    os.environ.update(added)
    for _ in range(count):
        pool.submit(int)  # starts the workers now, so that their imports overlap dbt's
    for name in added:
        del os.environ[name]
    listener.start()
    try:
        yield pool
    finally:
        listener.stop()
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        pool.shutdown(cancel_futures=True)


def _start_worker(messages: Any) -> None:
    from threadpoolctl import threadpool_limits

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    PROGRESS.addHandler(logging.handlers.QueueHandler(messages))
    PROGRESS.setLevel(logging.INFO)
    registry()
    for module in ("scipy.special", "scipy.linalg"):  # while dbt starts, not at their first use
        importlib.import_module(module)
    gc.freeze()  # else each collection walks through all that is imported
    threadpool_limits(1)  # the workers fill the cores already


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise MortalisError(
            "The setting 'scheduler' needs Dask. In the clone, run: pip install \".[cluster]\""
        ) from None
    try:
        client = Client(address, timeout=3, set_as_default=False)
    except (OSError, ValueError):
        raise MortalisError(
            f"The setting 'scheduler': no Dask scheduler answers at {address!r}. Start one, "
            "correct the address, or remove the setting to compute on this machine."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=10)
        except TimeoutError:
            raise MortalisError(
                f"The Dask scheduler at {address!r} has no workers. Start some with `dask worker`."
            ) from None
        yield client.get_executor(pure=False)
