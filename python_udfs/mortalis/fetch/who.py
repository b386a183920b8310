"""The raw files of the WHO Mortality Database."""

import os
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from mortalis.errors import MortalisError, suggest
from mortalis.fetch.download import download, session

TERMS = (
    "WHO's terms: use these files for non-commercial purposes only, credit WHO as the source, and\n"
    "refer others to WHO for copies. https://www.who.int/data/data-collection-tools/"
    "who-mortality-database"
)

_ADDRESS = (
    "https://cdn.who.int/media/docs/default-source/world-health-data-platform/mortality-raw-data"
)
_PARTS = {f"part{number}": [f"morticd10_part{number}.zip"] for number in range(1, 7)}
_NAMES = {
    **{f"icd{revision}": [f"morticd0{revision}.zip"] for revision in (7, 8, 9)},
    "icd10": [file for files in _PARTS.values() for file in files],
    **_PARTS,
}


def fetch(names: Sequence[str], folder: Path, refresh: bool) -> Iterator[tuple[Path, bool]]:
    """Each file of the named revisions or parts (all, if none), and whether it was downloaded."""
    for name in names:
        if name.lower() not in _NAMES:
            raise MortalisError(f"WHO has no files called {name!r}. {suggest(name, _NAMES)}")
    files = [file for name in names or _NAMES for file in _NAMES[name.lower()]]
    address = os.environ.get("MORTALIS_WHO_URL", _ADDRESS).rstrip("/")
    with session() as client:
        for file in dict.fromkeys([*files, "mort_pop.zip"]):
            if is_needed := refresh or not (folder / file).exists():
                download(client, f"{address}/{file}", folder / file, _check)
            yield folder / file, is_needed


def _check(path: Path) -> None:
    if not zipfile.is_zipfile(path):
        raise MortalisError(
            "WHO's server sent something other than a whole zip archive. Try again, or download "
            "the files from WHO's site."
        )
