"""One row for each death, in our own layout or in that of DATASUS's SIM. They are counted here."""

import re
from collections.abc import Sequence

from mortalis.readers.base import Format, Load
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.ages import age_of
from mortalis.readers.parsing.countries import population_of
from mortalis.readers.parsing.labels import is_unknown
from mortalis.readers.parsing.vocabulary import MEASURES
from mortalis.readers.persons import codes, vocabulary
from mortalis.readers.persons.codes import Coded, Columns
from mortalis.readers.persons.dates import OLDEST, is_no_year, times
from mortalis.readers.persons.rows import Rows, find_roles

_ROLES = vocabulary.PERSON | {"year": "", "age_label": "", "subgroup": ""}
_SIM_ROLES = {
    "date": "dtobito",
    "coded_age": "idade",
    "coded_sex": "sexo",
    "cause": "causabas",
    "kind": "tipobito",
    "population": "",
    "subgroup": "",
}
_SIM_SEXES = {"1": "male", "m": "male", "2": "female", "f": "female"}
_OPEN_AGE = 110


def _is_sim(table: Table) -> bool:
    return table.has("dtobito", "idade", "sexo")


def _roles(table: Table) -> dict[str, str]:
    age = table.find("age")
    return find_roles(table, _ROLES) | ({"age_label": age} if age else {})


def _recognise(table: Table) -> bool:
    """True if nothing in the table could be a count, so that a row can only be one death."""
    if _is_sim(table):
        return True
    roles = _roles(table)
    if not (roles.keys() & {"year", "death_date"} and roles.keys() & {"age_label", "birth"}):
        return False
    numeric = {
        name
        for name in table.columns
        if any(map(is_numeric, table.sample[name].drop_null().to_pylist()))
    }
    if any(table.find(name) in numeric for name in (*MEASURES, "value")):
        return False
    if "death_date" in roles:
        return table.sample[roles["death_date"]].null_count == 0
    if table.has("person_id") or table.has("age_at_death"):
        return not table.find("died", *vocabulary.DIED.split())
    keys = table.sample.select([name for role, name in roles.items() if role != "person_id"])
    has_repeats = keys.group_by(keys.column_names).aggregate([]).num_rows < keys.num_rows
    return numeric <= set(roles.values()) and (has_repeats or "cause" in roles)


def _read(tables: Sequence[Table], load: Load) -> None:
    parts = []
    for table, population in zip(tables, _population_names(tables, load), strict=True):
        is_sim = _is_sim(table)
        rows = Rows(table, load, find_roles(table, _SIM_ROLES) if is_sim else _roles(table))
        table.note("death_records", "Each row is counted as one death.")
        columns = {
            **codes.shared_columns(rows, population),
            **(_sim_columns(rows) if is_sim else _plain_columns(rows)),
            "subgroup": codes.subgroups(rows),
        }
        cells = [f"{codes.sql(rows, column, 'varchar')} as {n}" for n, column in columns.items()]
        is_death = "kind is distinct from '1'" if "kind" in rows else "true"  # 1 is a stillbirth
        parts.append(
            f"select {table.file.id} as file, {', '.join(cells)} "
            f"from {rows.source} where {is_death}"
        )
    # Files may split a year between them, so a population's are counted together, as its first.
    counts = Rows.new_name()
    load.query(
        f"create table {counts} as {_COUNTS.format(deaths=' union all by name '.join(parts))}"
    )
    for table in {table.file.id: table for table in tables}.values():
        own = load.connection.sql(
            f"select * exclude (file) from {counts} where file = {table.file.id}"
        )
        load.emit(table, "datasus" if _is_sim(table) else "register", own.to_arrow_table())


def _population_names(tables: Sequence[Table], load: Load) -> list[str]:
    """Names from the files, unless just one population has exposure and awaits their deaths."""
    names = [
        re.sub(r"(?i)^deaths?[ _-]+|[ _-]+deaths?$", "", n) for n in codes.population_names(tables)
    ]
    waiting = load.query(
        "select population from raw.counts group by population "
        "having not bool_or(measure in ('deaths', 'death_rate'))"
    )
    if len(waiting) == 1 and len(set(names)) == 1:
        return [waiting[0][0]] * len(tables)
    return [population_of(name) for name in names]


def _plain_columns(rows: Rows) -> Columns:
    birth, death = times(rows, "birth", "death_date")
    year = f"floor({death.decimal})" if "death_date" in rows else "year"
    faults = {is_no_year(year): "the year of death is missing or impossible. Correct it."}
    if "age_label" in rows:
        age, width = _ages(rows)
    else:
        by_dates = f"year(age({death.day}, {birth.day}))"
        age, width = f"coalesce({by_dates}, floor({death.decimal} - {birth.decimal}))", "1"
        faults[f"{birth.decimal} is not null and {age} is null"] = (
            "a year of death and a birth do not give an age. Add a column age or death_date."
        )
        faults[f"{death.decimal} < {birth.decimal}"] = "the death is before the birth. Correct it."
    faults[f"{age} not between 0 and {OLDEST}"] = (
        f"the age is not between 0 and {OLDEST}. Correct it, or leave it empty."
    )
    rows.refuse(faults)
    return {"year": f"{year}::integer", "age": f"{age}::integer", "age_width": width}


def _ages(rows: Rows) -> tuple[str, str]:
    """SQL for the start and width of each row's age: a number of years, or a group such as 85+."""
    number = "try_cast(replace(age_label, ',', '.') as double)"
    found = rows.load.query(f"select distinct age_label from {rows.name} where {number} is null")
    groups = {label: age_of(None if is_unknown(label) else label) for (label,) in found}
    if unclear := [label for label, age in groups.items() if age is None]:
        codes.refuse_labels(rows, "age_label", unclear, "is no age", {"<label>": "85+"})
    starts = {label: age.start for label, age in groups.items() if age}
    widths = {label: age.width and max(age.width, 1) for label, age in groups.items() if age}
    start, width = (Coded.of("age_label", part).sql(rows, "integer") for part in (starts, widths))
    return f"coalesce(floor({number}), {start})", f"if({number} is null, {width}, 1)"


def _sim_columns(rows: Rows) -> Columns:
    """Even an incomplete date ends in its year. An age's first digit is its unit: 0 to 3 for parts
    of a year, 4 for years, and 5 for years past 100.
    """
    ending = r"regexp_extract(date, '(\d{4})(\.0)? *$', 1)"
    year = f"try_cast(if(date like '____-%', date[:4], {ending}) as integer)"
    rows.refuse({is_no_year(year): "DTOBITO does not end in a year. Write it as ddmmyyyy."})
    if "kind" in rows:
        rows.table.note("stillbirths", "Any stillbirths (TIPOBITO 1) are left out.")
    code = "try_cast(coded_age as integer)"
    return {
        "sex": codes.recoded(
            rows, "coded_sex", lambda label: _SIM_SEXES.get(codes.word(label), "unknown"), "unknown"
        ),
        "year": year,
        "age": f"if({code} <= 400 + {OLDEST}, greatest({code} - 400, 0), null)",
        "age_width": "1",
    }


# Ages that nobody died at are zeros. Ages given singly run from 0 to an open interval.
_COUNTS = f"""
with records as (
    select * replace (year::integer as year, age::integer as age, age_width::integer as age_width)
    from ({{deaths}})
), tops as (
    select population, least({_OPEN_AGE}, min(age) filter (where age_width is null)) as top,
        count_if(age_width > 1) = 0 as is_single, min(file) as file
    from records group by population
), deaths as (
    select population, sex, subgroup, year, if(age >= top, top, age) as age,
        if(age < top, age_width, null) as age_width, cause_list, cause, count(*) as value
    from records join tops using (population) group by all
), ages as (
    select population, age, age_width from deaths where age is not null
    union
    select population, age, if(age < top, 1, null)
    from tops, range({_OPEN_AGE + 1}) as singles (age) where is_single and age <= top
), zeros as (
    select *, 0 as value
    from (select distinct population, sex, subgroup from deaths where sex != 'unknown')
    join (select distinct population, year from deaths) using (population)
    join ages using (population)
), some_cause as (
    select population, year, unnest(min(struct_pack(cause_list, cause)))
    from deaths where cause is not null group by population, year
), counts as (
    select population, sex, subgroup, year, age, age_width, sum(value) as value
    from (from deaths union all by name from zeros) group by all
    union all by name
    from deaths where cause is not null
    union all by name  -- a zero marks the causes as known, also where nobody died
    from zeros anti join deaths using (population, sex, subgroup, year)
    join some_cause using (population, year)
)
select counts.*, 'deaths' as measure, file from counts join tops using (population)
"""

FORMAT = Format("death_records", _recognise, _read, rank=23, is_read_last=True)
