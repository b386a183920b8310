"""Follow-up spells: birth, entry, exit and died, as dates, decimal years or ages."""

import re
from collections.abc import Mapping, Sequence

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import Table
from mortalis.readers.persons import codes, vocabulary
from mortalis.readers.persons.codes import Columns
from mortalis.readers.persons.dates import OLDEST, is_no_year, times
from mortalis.readers.persons.rows import Rows, find_roles

_ROLES = vocabulary.PERSON | {
    "entry": """enter entry_date date_of_entry date_entry entered doe start start_date entry_year
        entry_time entry_age age_at_entry age_entry start_age""",
    "exit": """exit_date date_of_exit date_exit exited exitdat dox end end_date stop exit_year
        exit_time exit_age age_at_exit age_exit end_age""",
    "entry_age": "age_at_entry age_entry",
    "died": vocabulary.DIED,
    "subgroup": "",
}
_NEEDS = (("birth", "entry_age"), ("entry",), ("exit",), ("died", "death_date"))
_SOCIAL_CLASS = re.compile(r"(ses|social_class|socio_?economic_\w+)(_\d+)?")
_MOST_SUBGROUPS = 20


def _recognise(table: Table) -> bool:
    roles = find_roles(table, _ROLES).keys()
    if vocabulary.holds_counts(table):
        return False
    is_followed = "birth" in roles or ("died" in roles and not table.find("year"))
    return is_followed and bool(roles & {"entry", "exit"})


def _read(tables: Sequence[Table], load: Load) -> None:
    parts = []
    for table, population in zip(tables, codes.population_names(tables), strict=True):
        roles = find_roles(table, _ROLES)
        if lacking := [choices[0] for choices in _NEEDS if not roles.keys() & set(choices)]:
            names = ", ".join(f"{role}: <column>" for role in lacking)
            table.lacks(
                f"{' and '.join(lacking)}, which spells need. If it has such a column, name it in "
                f"the setting files: {{{table.file.name}: {{columns: {{{names}}}}}}}."
            )
            continue
        rows = Rows(table, load, _with_subgroup(table, roles))
        parts.append((rows, _columns(rows, population)))
    if parts:
        codes.create_source("spells", parts)


def _with_subgroup(table: Table, roles: Mapping[str, str]) -> Mapping[str, str]:
    """A column of social class, or the only further column, is the subgroup unless one is named."""
    others = [name for name in table.columns if name not in roles.values()]
    if "subgroup" in roles or not others:
        return roles
    classes = [name for name in others if _SOCIAL_CLASS.fullmatch(name)]
    (name, *rivals) = classes or others
    labels = table.sample[name].unique()
    if rivals or len(labels) > min(_MOST_SUBGROUPS, table.sample.num_rows // 2):
        table.note("subgroup", "It is read as one group; `columns: {subgroup: ...}` splits it.")
        return roles
    table.note(
        "subgroup",
        f"{table.labels[name]!r} is the subgroup; `columns: {{subgroup: ...}}` picks another.",
    )
    return {**roles, "subgroup": name}


def _columns(rows: Rows, population: str) -> Columns:
    born, entered, left, death = times(rows, "birth", "entry", "exit", "death_date")
    birth = born.decimal if "birth" in rows else f"({entered.decimal} - entry_age)"
    if rows.roles.get("birth") in vocabulary.BIRTH_YEARS:
        birth = f"if({birth} = floor({birth}), {birth} + 0.5, {birth})"
        rows.table.note("birth_year", "A whole year of birth stands for the middle of that year.")
    entry, last_seen, died_at = (
        f"({time.decimal} + if({time.number} < 1000, {birth}, 0))"
        for time in (entered, left, death)
    )
    exit = f"least({last_seen}, {died_at})"
    died = f"coalesce({died_at} <= {exit}, {codes.flag(rows, 'died').sql(rows, 'boolean')}, false)"
    rows.refuse(
        {
            is_no_year(birth): ("the birth is missing, or is no date or decimal year. Correct it."),
            f"{entry} is null or {exit} is null": (
                "the entry or the exit is missing. For someone still followed, the exit is the "
                "end of the study."
            ),
            f"{exit} < {entry}": "the exit or death is before the entry. Correct it.",
            f"{entry} < {birth}": "the entry is before the birth. Correct it.",
            f"{exit} > {birth} + {OLDEST}": f"the exit is at an age over {OLDEST}. Correct it.",
        }
    )
    is_date = f"coalesce({left.day}, {death.day}) is not null"
    return {
        **codes.shared_columns(rows, population),
        "file_id": str(rows.table.file.id),
        "person": rows.optional("person_id"),
        "subgroup": codes.subgroups(rows),
        "birth": birth,
        "birth_date": f"if({is_date}, {born.day}, null)",
        "entry": entry,
        "exit": exit,
        "is_exit_a_date": is_date,
        "died": died,
    }


FORMAT = Format("spells", _recognise, _read, rank=20)
