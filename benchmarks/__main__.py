"""`python -m benchmarks [NAME...]` prints our times beside the peers', as a Markdown table."""

import argparse
import importlib
import pkgutil
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.harness import Result


def line(result: Result) -> str:
    """One row of the table."""
    cells = [result.task, duration(result.seconds), "", "", "", result.note]
    if peer := result.peer:
        name = peer.name + (" (calibrated)" if peer.is_calibrated else "")
        cells[2:5] = name, duration(peer.seconds), f"{peer.seconds / result.seconds:,.1f}×"
    return f"| {' | '.join(cells)} |"


def duration(seconds: float) -> str:
    """A time to three digits."""
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def main() -> None:
    """Runs the named benchmarks, or all."""
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    names = sorted({module.name for module in found} - {"__main__", "harness"})
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    chosen = parser.parse_args().names or names
    print("| Task | Mortalis | Peer | Peer's time | Ratio | Note |\n|---|--:|---|--:|--:|---|")
    for name in chosen:
        module = importlib.import_module(f"benchmarks.{name}")
        with threadpool_limits(1):  # the checks too: BLAS's threads spin on, and would be timed
            for result in module.run():
                print(line(result), flush=True)


if __name__ == "__main__":
    main()
