"""Sorts the files that share ids by what one of their rows is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from mortalis.readers.base import Load
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import measures_named
from mortalis.readers.persons import vocabulary
from mortalis.readers.persons.dates import is_no_year
from mortalis.readers.persons.roles import find_roles

ROLES = vocabulary.REGISTER | vocabulary.MIGRATION | vocabulary.NAMED_ONLY
AMOUNTS = {"income", "wealth"}
_CHANGING = {*AMOUNTS, "age", "died", "marital_status", "spouse_id", "household_id"}
_DEATH_HEADINGS = {"year_of_death", "death_year", "age_at_death"}


@dataclass(eq=False)
class Part:
    """A table with ids. A row is a person's year, a person, a death, or a migration."""

    table: Table
    kind: Literal["yearly", "persons", "deaths", "moves"]
    roles: dict[str, str]
    year: str = ""  # SQL for the year of a yearly row

    def has(self, *choices: str) -> bool:
        return any(role in self.roles for role in choices)

    @property
    def year_faults(self) -> dict[str, str]:
        condition = f"{is_no_year(self.year)} or {self.year} != floor({self.year})"
        return {
            condition: "the year is missing, or is no calendar year. Write it with four digits."
        }


def sort_parts(tables: Sequence[Table]) -> list[Part]:
    parts = [_part(table) for table in tables]
    # Ids with a year and an age could be deaths or the living. Beside dated deaths they are alive.
    if any(part.kind != "yearly" and part.has("death_date") for part in parts):
        return parts
    return [_as_deaths(part) if _could_be_deaths(part) else part for part in parts]


def hand_over(table: Table, format: str, load: Load) -> None:
    """Leaves a table to a format that is read later."""
    table.file.format = format
    if table not in load.claimed.setdefault(format, []):
        load.claimed[format].append(table)


def _part(table: Table) -> Part:
    roles = find_roles(table, ROLES)
    if "direction" in roles and roles.keys() & {"move_date", "year"}:
        date = roles.get("move_date") or roles["year"]
        return Part(table, "moves", _only(roles, "person_id", "direction") | {"move_date": date})
    if roles.get("move_date") == "date" and ("cause" in roles or _is_named_deaths(table)):
        roles.setdefault("death_date", "date")
    roles = {role: name for role, name in roles.items() if role not in ("direction", "move_date")}
    year = "year" if "year" in roles else _year_in_name(table) if roles.keys() & _CHANGING else ""
    part = Part(table, "yearly" if year else "persons", roles, year)
    return _as_deaths(part) if _is_deaths(part) else part


def _is_deaths(part: Part) -> bool:
    table = part.table
    if part.has("died", *AMOUNTS) or (part.has("year") and _ids_recur(part)):
        return False
    if part.has("death_date"):
        return _is_full(part, "death_date")
    is_said = _is_named_deaths(table) or _DEATH_HEADINGS & {*table.columns}
    return part.has("year") and bool(is_said or (part.has("cause") and _is_full(part, "cause")))


def _is_named_deaths(table: Table) -> bool:
    return "deaths" in measures_named(table.sheet or table.file.stem)


def _could_be_deaths(part: Part) -> bool:
    is_bare = not part.has("died", "death_date", *AMOUNTS) and not _ids_recur(part)
    return is_bare and part.has("year") and part.has("age", "birth")


def _as_deaths(part: Part) -> Part:
    roles = dict(part.roles)
    if "death_date" not in roles:
        roles["death_date"] = roles.pop("year")
    return Part(part.table, "deaths", roles)


def _only(roles: dict[str, str], *kept: str) -> dict[str, str]:
    return {role: name for role, name in roles.items() if role in kept}


def _is_full(part: Part, role: str) -> bool:
    return bool(part.table.sample[part.roles[role]].null_count == 0)


def _ids_recur(part: Part) -> bool:
    """Whether the first rows have clearly fewer ids than rows."""
    if not part.has("person_id"):
        return False
    ids = part.table.sample[part.roles["person_id"]]
    return len(ids.unique()) < 0.75 * len(ids)


def _year_in_name(table: Table) -> str:
    years = set(re.findall(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)", table.file.name))
    return years.pop() if len(years) == 1 else ""
