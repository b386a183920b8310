"""What a person-level table says about each of its rows, as SQL, whatever kind of table it is."""

from mortalis.readers.persons import codes, vocabulary
from mortalis.readers.persons.codes import Coded, Column
from mortalis.readers.persons.dates import times
from mortalis.readers.persons.rows import Rows

Fields = dict[str, Column]

# Every field that a table can give, with its SQL type. `birth` and `death` are decimal years.
KINDS = {
    **dict.fromkeys(("population", "sex", "subgroup", "cause_list", "cause"), "varchar"),
    **dict.fromkeys(("birth", "death", "age", "income", "wealth", "amount", "weight"), "double"),
    **dict.fromkeys(("died", "is_married", "is_urban", "has_higher_education"), "boolean"),
    **dict.fromkeys(("birth_date", "death_date"), "date"),
    **dict.fromkeys(("spouse", "household"), "bigint"),
    "marital_status": "varchar",
}
_AS_THEY_ARE = {name: name for name in ("age", "income", "wealth", "amount", "weight")} | {
    "spouse": "spouse_id",
    "household": "household_id",
}
_FLAGS = {"died": "died", "is_urban": "urban", "has_higher_education": "higher_education"}
_MOST_MARITAL_STATES = 30
_MARRIED = ("married", "m", "true", "yes", "gift", "casado", "marie", "verheiratet")


def read_fields(rows: Rows, has_exact_births: bool = False) -> Fields:
    """The fields that `rows` has a column for.

    A whole number for a birth is a year of birth. With `has_exact_births` it is 1 January, unless
    the heading says otherwise.
    """
    fields: Fields = {name: role for name, role in _AS_THEY_ARE.items() if role in rows}
    fields |= {name: codes.flag(rows, role) for name, role in _FLAGS.items() if role in rows}
    fields |= codes.labelled(rows)
    born, died = times(rows, "birth", "death_date")
    if "birth" in rows:
        birth = born.decimal
        if not has_exact_births or rows.roles["birth"] in vocabulary.BIRTH_YEARS:
            birth = f"({birth} + if({born.number} = floor({born.number}), 0.5, 0))"
        fields |= {"birth": birth, "birth_date": born.day}
    if "death_date" in rows:
        fields |= {"death": died.decimal, "death_date": died.day}
    if "marital_status" in rows:
        fields |= _marital_status(rows)
    return fields


def value(rows: Rows, fields: Fields, name: str) -> str:
    """SQL for a field; NULL if there is none."""
    return codes.sql(rows, fields.get(name, "null"), KINDS[name])


def _marital_status(rows: Rows) -> Fields:
    status = codes.recoded(rows, "marital_status", codes.word)
    if len(status.labels) > _MOST_MARITAL_STATES:
        raise rows.table.error(
            f"{rows.title('marital_status')} has too many labels for a marital status. Name the "
            "right column.",
            config={"columns": {"marital_status": "<column>"}},
        )
    # Offices number the states in many ways, so 1 means married only in a column of 0 and 1.
    words = (*_MARRIED, "1") if status.labels <= {"0", "1"} else _MARRIED
    is_married = {key: name in words for key, name in status.meanings.items()}
    if not any(is_married.values()):
        by_spouse = "spouse_id is not null" if "spouse_id" in rows else "null"
        return {"marital_status": status, "is_married": by_spouse}
    return {"marital_status": status, "is_married": Coded(status.roles, is_married)}
