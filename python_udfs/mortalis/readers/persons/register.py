"""A register, with one row for a person alive on 1 January of a year, and its price index."""

import re
from collections.abc import Sequence

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import Table
from mortalis.readers.persons import codes, vocabulary
from mortalis.readers.persons.codes import Coded, Columns
from mortalis.readers.persons.dates import OLDEST, is_no_year, times
from mortalis.readers.persons.rows import Rows, find_roles

_ROLES = vocabulary.PERSON | {
    "year": "",
    "age": "",
    "died": vocabulary.DIED,
    "income": "gross_income annual_income total_income",
    "wealth": "net_wealth net_worth",
    "marital_status": "marital civil_status married",
    "spouse_id": "spouse partner_id",
    "urban": "is_urban",
    "higher_education": "",
}
_NEEDS = (
    ("person_id",),
    ("year",),
    ("age", "birth"),
    ("died", "death_date"),
    ("income",),
    ("wealth",),
)
_MARRIED = ("married", "m", "1", "true", "yes", "gift", "casado", "marie", "verheiratet")


def _recognise(table: Table) -> bool:
    roles = find_roles(table, _ROLES)
    if vocabulary.holds_counts(table):
        return False
    amounts = len(roles.keys() & {"income", "wealth"})
    is_yearly = "year" in roles and "died" in roles and table.has("person_id")
    return is_yearly or amounts + ("person_id" in roles) >= 2


def _read(tables: Sequence[Table], load: Load) -> None:
    parts = []
    for table, population in zip(tables, codes.population_names(tables), strict=True):
        roles, named_year = find_roles(table, _ROLES), _year_in_name(table)
        for choices in _NEEDS:
            if not roles.keys() & set(choices) and not (named_year and choices == ("year",)):
                raise table.error(
                    f"it looks like a register, but has no column {' or '.join(choices)}. "
                    "Add it, or name the column that holds it.",
                    config={"columns": {choices[0]: "<column>"}},
                )
        rows = Rows(table, load, roles)
        if "year" not in rows:
            table.note(
                "year_from_name", f"It has no column year, so all its rows are of {named_year}."
            )
        parts.append((rows, _columns(rows, population, "year" if "year" in rows else named_year)))
    codes.create_source("register", parts)


def _year_in_name(table: Table) -> str:
    years = set(re.findall(r"(?<!\d)(?:1[89]|20)\d\d(?!\d)", table.file.name))
    return years.pop() if len(years) == 1 else ""


def _columns(rows: Rows, population: str, year: str) -> Columns:
    birth, death = times(rows, "birth", "death_date")
    age = "floor(age)" if "age" in rows else f"floor({year} - {_birth(rows, birth.decimal)})"
    died = codes.flag(rows, "died").sql(rows, "boolean")
    death_year = f"floor({death.decimal})"
    faults = {
        "person_id is null": f"{rows.title('person_id')} is empty. Give every row an id.",
        f"{is_no_year(year)} or {year} != floor({year})": (
            "the year is missing, or is no calendar year. Write it with four digits."
        ),
        f"({age} between 0 and {OLDEST}) is not true": (
            f"the age on 1 January is missing, or not between 0 and {OLDEST}. Correct it."
        ),
        "greatest(abs(income), abs(wealth)) >= 1e13": (
            "an amount is infinite or over 10^13. Correct it, or give amounts in a larger unit."
        ),
    }
    if "death_date" in rows:
        faults[f"{death_year} is not null and {is_no_year(death_year)}"] = (
            f"the value in {rows.title('death_date')} is no date or year. Correct it."
        )
    rows.refuse(faults)
    return {
        **codes.shared_columns(rows, population),
        **_marital_status(rows),
        "file_id": str(rows.table.file.id),
        "person": "person_id",
        "spouse": rows.optional("spouse_id"),
        "year": year,
        "age": age,
        "income": "income",
        "wealth": "wealth",
        "death_year": f"if({died}, {year}, {death_year})",
        "is_urban": codes.flag(rows, "urban"),
        "has_higher_education": codes.flag(rows, "higher_education"),
    }


def _birth(rows: Rows, decimal: str) -> str:
    """A bare year of birth is some time after its 1 January."""
    return f"({decimal} + 0.5)" if rows.roles.get("birth") in vocabulary.BIRTH_YEARS else decimal


def _marital_status(rows: Rows) -> Columns:
    if "marital_status" not in rows:
        message = "It has no marital_status, so people are ranked within year, age and sex alone."
        rows.table.note("no_marital_status", message, "warning")
        return {"marital_status": Coded.constant(None), "is_married": "null"}
    status = codes.recoded(rows, "marital_status", codes.word)
    is_married = {key: name in _MARRIED for key, name in status.meanings.items()}
    if not any(is_married.values()):  # labels of another language or code
        by_spouse = "spouse_id is not null" if "spouse_id" in rows else "null"
        return {"marital_status": status, "is_married": by_spouse}
    if "spouse_id" not in rows:
        rows.table.note("no_spouse_id", "It has no spouse_id, so wealth counts as already shared.")
    return {"marital_status": status, "is_married": Coded(status.roles, is_married)}


FORMAT = Format("register", _recognise, _read, rank=21)
