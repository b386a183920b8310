"""Prints the figures of Ribeiro (2015) beside Mortalis's, then a summary of the differences."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import REFERENCE
from mortalis.warehouse import connect
from scripts.published import INPUTS, TABLES, compare, summarise


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.published", description=__doc__)
    parser.add_argument("--db", type=Path, help="keeps the warehouse here, for a quick second run")
    kept = parser.parse_args().db
    if not (REFERENCE / "reference/published").is_dir():
        parser.error(f"no published figures under {REFERENCE}; set MORTALIS_REFERENCE")

    with tempfile.TemporaryDirectory() as folder:
        file = kept or Path(folder, "published.duckdb")
        paths = [REFERENCE / "data" / name for name in INPUTS]
        build = ["-m", "mortalis", "build", *paths, "--select", TABLES, "--db", file]
        if subprocess.run([sys.executable, *map(str, build)], stdout=sys.stderr).returncode:
            sys.exit(1)
        with connect(file) as warehouse:
            both = compare(REFERENCE, warehouse)

    digits = "{:.5g}".format
    print(both.dropna().to_string(index=False, float_format=digits), end="\n\n")
    print(summarise(both).to_string(float_format=digits))


if __name__ == "__main__":
    main()
