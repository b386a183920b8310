"""Simulated input files for fictional populations, written as their publishers would."""

from pathlib import Path

from mortalis.demo.country import write_country


def write(folder: Path, seed: int = 1, people: int | None = None) -> None:
    """Writes the demo's files into `folder`. `people` is the size of the register."""
    folder.mkdir(parents=True, exist_ok=True)
    write_country(folder, seed)
