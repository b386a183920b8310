"""`mortalis build`: reads the inputs, runs dbt aside, and publishes the result by rename."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from mortalis import warehouse
from mortalis.build import analyst, ledger, recorded, stamps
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
    data: list[str] = field(default_factory=list)


def build(target: Path, chosen: Settings, selector: str | None = None) -> list[str]:
    """Brings `target` up to date, and returns notices. If it fails, `target` is as it was."""
    target = target.resolve()
    if chosen["input_tables"]:
        raise MortalisError(
            "The setting 'input_tables' names the models of a dbt project; `mortalis init` writes "
            "one. To read the tables of a DuckDB file, give that file as a path."
        )
    with workspace(target) as folder:
        previous = _previous(target)
        record = {
            "code": stamps.of_code(),
            "inputs": stamps.of_inputs(chosen, target),
            "settings": stamps.digest(
                {k: v for k, v in recorded.portable(chosen, target).items() if k not in RESOURCES}
            ),
        }
        if previous.is_whole and previous.build == record:
            return ["Nothing has changed since the last build."]

        from mortalis.build.run import run  # dbt and the methods take seconds to import

        notices = run(folder, target, chosen, selector, previous, record)
    before, now = (
        {(target.parent / path).resolve() for path in paths}
        for paths in (previous.data, recorded.portable(chosen, target)["data"])
    )
    if not before <= now:
        notices.append(f"It replaces the build of {', '.join(previous.data)}.")
    if chosen["schema_prefix"]:
        notices.append("schema_prefix is for dbt projects. Here the tables are in the schema main.")
    return notices


def _previous(target: Path) -> Previous:
    if not target.exists():
        return Previous()
    if target.is_dir():
        raise MortalisError(f"{target} is a folder. Give --db the name of a file.")
    with warehouse.opened(target) as connection:
        if prefix := warehouse.schema_prefix(connection):
            raise MortalisError(
                f"{target} belongs to a dbt project, with the schema_prefix {prefix}. "
                "Build it with dbt, or use another --db."
            )
        if analyst.is_foreign(connection):
            raise MortalisError(
                f"{target} is a DuckDB file, but not a Mortalis warehouse. "
                "Move it away, or use another --db."
            )
        found = {name: entry.stamp for name, entry in ledger.intact(connection).items()}
        is_whole = len(found) == len(ledger.read(connection)) and all(found.values())
        data = json.loads(warehouse.info(connection, "setting").get("data", "[]"))
        return Previous(warehouse.info(connection, "build"), found, is_whole, data)
