"""The names that the columns of person-level files go by, beside those of all tables."""

from mortalis.readers.io.tables import Table

PERSON = {
    "person_id": "personid person pid pnr lopnr subject_id patient_id member_id individual_id id",
    "birth": """birth_date birthdate date_of_birth dob dobth birthdat born birth_year birthyear
        year_of_birth yob""",
    "death_date": "deathdate date_of_death dod dodth deathdat died_on",
    "population": "",
    "sex": "",
    "cause": "",
    "icd_revision": "",
}
DIED = "dead death event deceased is_dead status vital_status"
BIRTH_YEARS = ("birth_year", "birthyear", "year_of_birth", "yob")


def holds_counts(table: Table) -> bool:
    """Whether a column counts deaths or people, which no row for one person does."""
    counts_people = table.find("mid_year") not in (None, "population")
    return table.has("deaths") or counts_people or table.find("exposure") is not None
