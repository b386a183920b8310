"""Simulated input files for fictional populations, written as their publishers would."""

from pathlib import Path

from mortalis.demo.country import write_country
from mortalis.demo.register import write_register
from mortalis.errors import MortalisError

PEOPLE = 186_000  # the fewest that give each affluence group a reliable life table


def write(folder: Path, seed: int = 1, people: int | None = None) -> None:
    """Writes the demo's files into `folder`. `people` is the size of the register; 0 is none."""
    people = PEOPLE if people is None else people
    if min(people, seed) < 0:
        raise MortalisError("--people and --seed cannot be negative.")
    folder.mkdir(parents=True, exist_ok=True)
    write_country(folder, seed)
    if people:
        write_register(folder, people, seed)
