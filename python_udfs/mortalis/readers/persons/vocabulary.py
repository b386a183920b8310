"""The names that the columns of person-level files go by, beside those of all tables."""

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import SYNONYMS

# Among the names are those of Statistics Denmark's and Statistics Sweden's registers.
_IDS = """personid person pid pnr lopnr subject_id patient_id member_id memberid member_no
    member_number individual_id matricule versichertennummer"""
PERSON = {
    "person_id": f"{_IDS} id",
    "birth": """birth_date birthdate date_of_birth dateofbirth dob dobth birthdat born foed_dag
        birth_year birthyear year_of_birth yob date_de_naissance date_naissance geburtsdatum
        fecha_de_nacimiento fecha_nacimiento geboortedatum""",
    "death_date": """deathdate date_of_death dateofdeath dod dodth deathdat died_on doddato dodsdat
        date_de_deces date_deces sterbedatum todesdatum fecha_de_defuncion overlijdensdatum""",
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
FLAG = r"(?i)^([01]([.,]0*)?(e\+00?)?|true|false|yes|no|y|n|dead|alive)$"
BIRTH_YEARS = ("birth_year", "birthyear", "year_of_birth", "yob")


def common_names(role: str) -> tuple[str, ...]:
    """The names of a role in tables of every kind."""
    return SYNONYMS.get(role, ())


def names_people(table: Table) -> bool:
    """Whether a heading says that a column holds people's ids. A bare `id` may number any rows."""
    return table.find("person_id", *_IDS.split()) is not None


def all_match(rows: pa.Table, column: str, pattern: str) -> bool:
    """Whether every cell of `column` that is not empty matches `pattern`."""
    return pc.all(pc.match_substring_regex(rows[column], pattern)).as_py() is not False


def marks_deaths(table: Table) -> bool:
    """Whether a column says of each row's person that they died or did not."""
    column = table.find("died", "is_dead", "deceased", "vital_status")
    return column is not None and all_match(table.sample, column, FLAG)


def holds_counts(table: Table) -> bool:
    """Whether a column counts deaths, people or their time, which no row of a register does."""
    counts_people = table.find("mid_year") not in (None, "population")
    counts_deaths = table.has("deaths") and not (
        names_people(table) and all_match(table.sample, "deaths", FLAG)
    )
    return counts_deaths or counts_people or table.find("exposure") is not None
