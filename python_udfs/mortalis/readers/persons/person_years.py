"""An experience file: a row for each member and period, with their exposure and a 0 or 1 death."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa

from mortalis.readers.base import Format, Load
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.persons import codes, identifiers, roles, spells, vocabulary
from mortalis.readers.persons.dates import OLDEST, is_no_year
from mortalis.readers.persons.fields import read_fields, value
from mortalis.readers.persons.parts import hand_over
from mortalis.readers.persons.rows import Rows
from mortalis.readers.persons.vocabulary import FLAG, all_match

_ROLES = {
    **{
        role: names
        for role, names in vocabulary.PERSON.items()
        if role not in ("birth", "death_date")
    },
    "year": "",
    "age": "",
    "exposure": "",
    "died": " ".join([*vocabulary.common_names("deaths"), vocabulary.DIED]),
    **vocabulary.NAMED_ONLY,
}
_LONGEST = 1.01  # years; 366 days over 365 is a little more than one
_A_YEAR_AT_MOST = r"(?i)^(0?[.,]\d+|0|1([.,]0(0\d*)?)?|\d([.,]\d+)?e-\d+|[01]([.,]0*)?e\+00?)$"


def _recognise(table: Table) -> bool:
    """By a heading for ids, or else by the values: no row has over one death or one year."""
    found = roles.find_roles(table, _ROLES)
    if not found.keys() >= {"year", "age", "exposure", "died"}:
        return False
    deaths, exposure = found["died"], found["exposure"]
    if vocabulary.names_people(table):
        is_flag = deaths not in vocabulary.common_names("deaths")
        return is_flag or all_match(table.sample, deaths, FLAG)

    def is_of_persons(rows: pa.Table) -> bool:
        return all_match(rows, deaths, FLAG) and all_match(rows, exposure, _A_YEAR_AT_MOST)

    if not table.sample.num_rows or not is_of_persons(table.sample):
        return False
    keys = table.sample.select([name for name in found.values() if name not in (deaths, exposure)])
    has_repeats = keys.group_by(keys.column_names).aggregate([]).num_rows < keys.num_rows
    has_more = found.keys() & {"person_id", "subgroup", "population"} or roles.spare_columns(
        table, found
    )
    return bool(has_repeats or has_more) and all(map(is_of_persons, table.batches()))


def _read(tables: Sequence[Table], load: Load) -> None:
    parts = []
    for table, name in zip(tables, codes.population_names(tables), strict=True):
        found = roles.find_roles(table, _ROLES)
        roles.refuse_options(table, "person-years")
        ages = table.sample[found["age"]].drop_null().to_pylist()
        if any("-" in age or not is_numeric(age) for age in ages):
            _add_up_as_counts(table, found, load)
            continue
        ids = found["person_id"] if vocabulary.names_people(table) else _ids(table, found, load)
        rows = spells.rows_of(table, found | ({"person_id": ids} if ids else {}), _ROLES, load)
        fields = read_fields(rows)
        died = f"coalesce({value(rows, fields, 'died')}, false)"
        times = _as_spells(rows, died)
        parts.append((rows, spells.labels_and_amounts(rows, fields, name) | times))
        if ids:
            _note_repeats(rows, died)
    if parts:
        spells.add_spells(parts)


def _ids(table: Table, found: dict[str, str], load: Load) -> str | None:
    """The column of people's ids, where no heading names one."""
    bare = [found["person_id"]] if "person_id" in found else []
    columns = [*bare, *roles.spare_columns(table, found)]
    of_birth = {role: found[role] for role in ("year", "age")}
    return identifiers.repeated_ids(table, load, columns, of_birth, "year - floor(age)")


def _note_repeats(rows: Rows, died: str) -> None:
    [(count,)] = rows.load.query(
        f"""select count(distinct person_id) from (
            select person_id from {rows.source}
            group by person_id, year, {rows.optional("population")}::varchar
            having count_if({died}) > 1 or sum(exposure) > {_LONGEST}
        )"""
    )
    if count:
        message = (
            f"People with two deaths, or over a year of exposure, in one year: {count:,}. Every "
            "row counts, so remove any that repeat another."
        )
        rows.table.note("repeated_ids", message, "warning")


def _add_up_as_counts(table: Table, found: dict[str, str], load: Load) -> None:
    """Ages in groups make no spells. They are summed, once their labels have passed."""
    if named := sorted(found.keys() & vocabulary.NAMED_ONLY.keys()):
        raise table.error(f"`{named[0]}` needs ages in single years. Give them, or remove it.")
    kept = ("person_id", "population", "subgroup", "year", "exposure")
    codes.labelled(Rows(table, load, {role: found[role] for role in kept if role in found}))
    table.overrides = table.file.overrides = replace(table.overrides, sum_duplicates=True)
    hand_over(table, "counts", load)


def _as_spells(rows: Rows, died: str) -> dict[str, str]:
    """Each row as a spell from 1 January, the person's birthday, so that it stays in its cell."""
    rows.refuse(
        {
            f"{is_no_year('year')} or year != floor(year)": (
                "the year is missing, or is no calendar year. Write it with four digits."
            ),
            f"(age between 0 and {OLDEST}) is not true": (
                f"the age is missing, or not between 0 and {OLDEST}. Correct it."
            ),
            f"(exposure between 0 and {_LONGEST}) is not true": (
                "one person's exposure in a year is missing, or not between 0 and 1, here and in "
                "<count> rows in all. Give it in years."
            ),
        }
    )
    return {
        "person": "null",
        "amount_year": "year",
        "birth": "year - floor(age)",
        "birth_date": "null",
        "entry": "year",
        "exit": "year + least(exposure, 1)",
        "is_exit_a_date": "false",
        "died": died,
    }


FORMAT = Format("person_years", _recognise, _read, rank=24)
