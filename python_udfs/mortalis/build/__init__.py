"""`mortalis build`: reads the inputs, runs dbt aside, and publishes the result by rename."""

from dataclasses import dataclass, field
from pathlib import Path

from mortalis import warehouse
from mortalis.build import analyst, ledger, stamps
from mortalis.build.ledger import Name
from mortalis.build.workspace import workspace
from mortalis.errors import MortalisError
from mortalis.settings import RESOURCES, Settings


@dataclass(frozen=True)
class Previous:
    """What the last build left at the target, if there was one."""

    build: dict[str, str] = field(default_factory=dict)
    stamps: dict[Name, str | None] = field(default_factory=dict)
    is_whole: bool = False


def build(target: Path, chosen: Settings, selector: str | None = None) -> list[str]:
    """Brings `target` up to date, and returns notices. If it fails, `target` is as it was."""
    target = target.resolve()
    with workspace(target) as folder:
        previous = _previous(target)
        record = {
            "code": stamps.of_code(),
            "inputs": stamps.of_inputs(chosen, target),
            "settings": stamps.digest({k: v for k, v in chosen.items() if k not in RESOURCES}),
        }
        if previous.is_whole and previous.build == record:
            return ["Nothing has changed since the last build."]

        from mortalis.build.run import run  # dbt and the methods take seconds to import

        return run(folder, target, chosen, selector, previous, record)


def _previous(target: Path) -> Previous:
    if not target.exists():
        return Previous()
    if target.is_dir():
        raise MortalisError(f"{target} is a folder. Give --db the name of a file.")
    with warehouse.opened(target) as connection:
        if analyst.is_foreign(connection):
            raise MortalisError(
                f"{target} is a DuckDB file, but not a Mortalis warehouse. "
                "Move it away, or use another --db."
            )
        found = {name: entry.stamp for name, entry in ledger.intact(connection).items()}
        is_whole = len(found) == len(ledger.read(connection)) and all(found.values())
        return Previous(warehouse.info(connection, "build"), found, is_whole)
