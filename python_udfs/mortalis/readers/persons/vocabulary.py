"""The names that the columns of person-level files go by, beside those of all tables."""

import re

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import SYNONYMS

# Among the names are those of Statistics Denmark's and Statistics Sweden's registers.
_IDS = """personid person pid pnr lopnr subject_id patient_id member_id memberid member_no
    member_number individual_id"""
PERSON = {
    "person_id": f"{_IDS} id",
    "birth": """birth_date birthdate date_of_birth dateofbirth dob dobth birthdat born foed_dag
        birth_year birthyear year_of_birth yob""",
    "death_date": "deathdate date_of_death dateofdeath dod dodth deathdat died_on doddato dodsdat",
    "population": "",
    "sex": "koen",
    "subgroup": "",
    "cause": "",
    "icd_revision": "",
}
DIED = "dead death event deceased is_dead status vital_status exit_reason reason_for_exit"
REGISTER = PERSON | {
    "year": "",
    "age": "",
    "died": f"{DIED} deaths",
    "income": "gross_income annual_income total_income perindkialt_13 perindkialt",
    "wealth": "net_wealth net_worth formrest_ny05",
    "marital_status": "marital civil_status married civst",
    "spouse_id": "spouse partner_id aegte_id",
    "household_id": "household hh_id hhid family_id familie_id",
    "urban": "is_urban",
    "higher_education": "",
}
MIGRATION = {
    "emigration": "emigration_date date_of_emigration emigrated",
    "immigration": "immigration_date date_of_immigration immigrated",
    "direction": "migration migration_type indud_kode",
    "move_date": "migration_date haend_dato date",
}
# A heading alone never gives a column these roles: `weight` may be a body's.
NAMED_ONLY = {"amount": "", "weight": ""}
BIRTH_YEARS = ("birth_year", "birthyear", "year_of_birth", "yob")


def common_names(role: str) -> tuple[str, ...]:
    """The names of a role in tables of every kind."""
    return SYNONYMS.get(role, ())


def names_people(table: Table) -> bool:
    """Whether a heading says that a column holds people's ids. A bare `id` may number any rows."""
    return table.find("person_id", *_IDS.split()) is not None


def is_zero_or_one(table: Table, column: str) -> bool:
    """Whether the first rows hold nothing else in `column`."""
    cells = table.sample[column].drop_null().unique().to_pylist()
    return all(re.fullmatch(r"[01]([.,]0*)?(e\+00?)?", cell, re.I) for cell in cells)


def holds_counts(table: Table) -> bool:
    """Whether a column counts deaths, people or their time, which no row of a register does."""
    counts_people = table.find("mid_year") not in (None, "population")
    counts_deaths = table.has("deaths") and not (
        names_people(table) and is_zero_or_one(table, "deaths")
    )
    return counts_deaths or counts_people or table.find("exposure") is not None
