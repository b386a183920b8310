"""Which column of a person-level table plays which role. No part of a config is passed over."""

import re
from collections.abc import Mapping

from mortalis.errors import suggest
from mortalis.readers.io.tables import Table
from mortalis.readers.persons import identifiers, vocabulary
from mortalis.readers.persons.options import PersonOptions

_TIMES = ("birth", "entry", "exit", "death_date", "died", "year", "age", "age_label")
_SOCIAL_CLASS = re.compile(r"(ses|social_class|socio_?economic_\w+)(_\d+)?")
_MOST_SUBGROUPS = 20


def find_roles(table: Table, synonyms: Mapping[str, str]) -> dict[str, str]:
    """The column that plays each role; a column plays one at most."""
    roles: dict[str, str] = {}
    for role, names in synonyms.items():
        if role in vocabulary.NAMED_ONLY and role not in table.overrides.columns:
            continue
        column = table.find(role, *names.split())
        if column and column not in roles.values():
            roles[role] = column
    return roles


def check_config(
    table: Table, roles: Mapping[str, str], synonyms: Mapping[str, str], kind: str
) -> None:
    """Refuses a role that a `kind` of file has no use for, and a constant that replaces a time."""
    given = table.overrides
    for setting, names in (("columns", given.columns), ("constants", given.constants)):
        for name in sorted(names.keys() - set(roles.values())):
            raise table.error(
                f"`{setting}` gives the role {name!r}, which {kind} has no use for. "
                f"{suggest(name, synonyms)}"
            )
    for role, name in roles.items():
        if name in given.constants and (heading := _displaced(table, role, name, synonyms)):
            if role == "exit":
                raise table.error(
                    f"the constant exit would replace the dates in column {heading!r}. To end the "
                    "spells that have no exit, give the end of the study in its place.",
                    config={"study_end": given.constants[name]},
                )
            if role in _TIMES:
                raise table.error(
                    f"the constant {name} would replace the values in column {heading!r}. "
                    "Remove the constant, or the column."
                )
            message = f"The constant {name} replaces the values in column {heading!r}."
            table.note("constant_replaces_column", message, "warning")


def refuse_options(table: Table, kind: str, *usable: str) -> None:
    """Refuses each key of PersonOptions that is set, other than the `usable` ones."""
    for key, value in vars(table.overrides.of(PersonOptions)).items():
        if value and key not in usable:
            raise table.error(
                f"it is read as {kind}, to which `{key}` does not apply. Remove that."
            )


def _displaced(table: Table, role: str, name: str, synonyms: Mapping[str, str]) -> str | None:
    names = [role, *synonyms.get(role, "").split(), *vocabulary.common_names(role)]
    rivals = (table.labels[rival] for rival in names if rival in table.positions)
    return table.shadowed.get(name) or next(rivals, None)


def spare_columns(table: Table, roles: Mapping[str, str]) -> list[str]:
    return [name for name in table.positions if name not in roles.values()]


def guess_subgroup(table: Table, roles: Mapping[str, str], *likely: str) -> str | None:
    """A column of social class, one with a `likely` name, or else the only further column."""
    outcomes = (*vocabulary.DIED.split(), *vocabulary.common_names("exposure"))
    spare = [name for name in spare_columns(table, roles) if name not in outcomes]
    named = [name for name in spare if _SOCIAL_CLASS.fullmatch(name)]
    candidates = named or [name for name in likely if name in spare][:1] or spare
    if len(candidates) != 1:
        return None
    labels = table.sample[candidates[0]].unique().to_pylist()
    is_few = len(labels) <= min(_MOST_SUBGROUPS, table.sample.num_rows // 2)
    return candidates[0] if is_few and not any(map(identifiers.is_long_number, labels)) else None


def note_unused(table: Table, roles: Mapping[str, str], advice: str = "") -> None:
    headings = [table.labels[name] for name in spare_columns(table, roles)]
    shown = [text for text in table.quotable(headings) if not identifiers.is_long_number(text)]
    if shown:
        message = f"Columns not used: {', '.join(shown[:20])}. {advice}"
        table.note("unused_person_columns", message.strip())
