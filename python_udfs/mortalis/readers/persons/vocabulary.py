"""The names that the columns of person-level files go by, beside those of all tables."""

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
