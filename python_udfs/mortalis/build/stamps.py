"""Short digests that tell whether a table built before is still right."""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path

from mortalis import settings
from mortalis.build.recorded import portable
from mortalis.locations import PACKAGE, PROJECT
from mortalis.readers.io.walk import walk
from mortalis.settings import READER_SETTINGS, Settings

# Those whose version can change a result.
_LIBRARIES = (
    "duckdb",
    "dbt-core",
    "dbt-duckdb",
    "numpy",
    "scipy",
    "statsmodels",
    "pyarrow",
    "pandas",
    "python-calamine",
    "pycountry",
)


def digest(*parts: object) -> str:
    """A digest of plain values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:16]


def of_code() -> str:
    """Changes with any file of the package or of the dbt project, and with a library's version."""
    files = [PROJECT / "dbt_project.yml", PROJECT / "profiles.yml"]
    for folder in (
        PACKAGE,
        *(PROJECT / part for part in ("macros", "models", "seeds", "tests/dbt")),
    ):
        files += sorted(file for file in folder.rglob("*.*") if file.suffix != ".pyc")
    contents = b"".join(file.name.encode() + file.read_bytes() for file in files if file.is_file())
    return digest(hashlib.sha256(contents).hexdigest(), list(map(version, _LIBRARIES)))


def of_inputs(chosen: Settings, target: Path) -> str:
    """Changes when an input is written, added or removed, or is to be read another way."""
    paths = [Path(path) for named in settings.named_files(chosen).values() for path in named]
    states = [
        (found.path, (state := found.path.stat()).st_size, state.st_mtime_ns, state.st_ctime_ns)
        for found in (walk(paths) if paths else [])
        if not found.is_stray and found.path.resolve() != target
    ]
    recorded = portable(chosen, target)
    return digest(states, [recorded[name] for name in READER_SETTINGS])


def log_of(target: Path) -> Path:
    """Where dbt's log of the build of `target` goes."""
    return target.with_name(f"{target.name}.log")
