"""One row for each death, in our own layout or in that of DATASUS's SIM. They are counted here."""

from collections.abc import Mapping, Sequence

from mortalis.readers.ages import age_of
from mortalis.readers.base import Format, Load
from mortalis.readers.countries import country, population_of
from mortalis.readers.grid import is_numeric
from mortalis.readers.labels import is_unknown
from mortalis.readers.persons import codes, vocabulary
from mortalis.readers.persons.codes import Coded, Columns
from mortalis.readers.persons.dates import times
from mortalis.readers.persons.rows import Rows, find_roles
from mortalis.readers.tables import Table
from mortalis.readers.vocabulary import MEASURES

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
_OPEN_AGE, _OLDEST = 110, 130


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
    parts, default = [], _population(tables, load)
    for table in tables:
        rows = Rows(table, load, find_roles(table, _SIM_ROLES) if _is_sim(table) else _roles(table))
        table.note("death_records", "Each row is counted as one death.")
        columns = {**codes.shared_columns(rows, default), "subgroup": codes.subgroups(rows)}
        columns |= _sim_columns(rows) if _is_sim(table) else _plain_columns(rows)
        cells = [f"{codes.sql(rows, column, 'varchar')} as {n}" for n, column in columns.items()]
        is_death = "kind is distinct from '1'" if "kind" in rows else "true"  # 1 is a stillbirth
        parts.append(f"select {', '.join(cells)} from {rows.source} where {is_death}")
    source = "datasus" if all(map(_is_sim, tables)) else "register"
    # Files of one population may split a year between them, so they are counted together.
    counts = load.connection.sql(_COUNTS.format(deaths=" union all by name ".join(parts)))
    load.emit(tables[0], source, counts.to_arrow_table())


def _population(tables: Sequence[Table], load: Load) -> str:
    """The one population that has exposure but no deaths yet; else a name from the files."""
    waiting = load.query(
        "select population from raw.counts group by population "
        "having not bool_or(measure in ('deaths', 'death_rate'))"
    )
    if len(waiting) == 1:
        return waiting[0][0]
    name = codes.population_names(tables)[0]
    return country(name.replace("deaths", "").strip(" _-")) or population_of(name)


def _plain_columns(rows: Rows) -> Columns:
    birth, death = times(rows, "birth", "death_date")
    year = f"floor({death.decimal})" if "death_date" in rows else "year"
    faults = {
        f"({year} between 1000 and 2200) is not true": "the year of death is missing or wrong. Correct it."
    }
    if "age_label" in rows:
        age, width = _ages(rows)
    else:
        by_dates = f"year(age({death.day}, {birth.day}))"
        age, width = f"coalesce({by_dates}, floor({death.decimal} - {birth.decimal}))", "1"
        faults[f"{birth.decimal} is not null and {age} is null"] = (
            "a year of death and a birth do not give an age. Add a column age or death_date."
        )
        faults[f"{death.decimal} < {birth.decimal}"] = "the death is before the birth. Correct it."
    rows.refuse(
        faults
        | {
            f"{age} not between 0 and {_OLDEST}": f"the age is not between 0 and {_OLDEST}. Correct it, or leave it empty."
        }
    )
    return {"year": f"{year}::integer", "age": f"{age}::integer", "age_width": width}


def _ages(rows: Rows) -> tuple[str, str]:
    """SQL for the start and width of each row's age: a number of years, or a group such as 85+."""
    number = "try_cast(replace(age_label, ',', '.') as double)"
    found = rows.load.query(f"select distinct age_label from {rows.name} where {number} is null")
    groups = {label: age_of(None if is_unknown(label) else label) for (label,) in found}
    if unclear := [label for label, age in groups.items() if age is None]:
        codes.refuse_labels(rows, "age_label", unclear, "is no age", {"<label>": "85+"})
    spans: Mapping[str | None, tuple[int | None, int | None]] = {
        label: (age.start, age.width and max(age.width, 1)) for label, age in groups.items() if age
    }
    start, width = (
        Coded.of("age_label", {label: span[at] for label, span in spans.items()}).sql(
            rows, "integer"
        )
        for at in (0, 1)
    )
    return f"coalesce(floor({number}), {start})", f"if({number} is null, {width}, 1)"


def _sim_columns(rows: Rows) -> Columns:
    """A date ends in its year. An age is a unit (0 to 3 under a year, 4 years, 5 past 100) and two digits."""
    year = r"try_cast(if(date like '____-%', date[:4], regexp_extract(date, '(\d{4})(\.0)? *$', 1)) as int)"
    rows.refuse(
        {
            f"({year} between 1000 and 2200) is not true": "DTOBITO does not end in a year. Write it as ddmmyyyy."
        }
    )
    if "kind" in rows:
        rows.table.note("stillbirths", "Any stillbirths (TIPOBITO 1) are left out.")
    code = "try_cast(coded_age as integer)"
    return {
        "sex": codes.recoded(
            rows, "coded_sex", lambda label: _SIM_SEXES.get(codes.word(label), "unknown"), "unknown"
        ),
        "year": year,
        "age": f"case when {code} < 400 then 0 when {code} <= 400 + {_OLDEST} then {code} - 400 end",
        "age_width": "1",
    }


# Ages that nobody died at are zeros. Ages given singly run from 0 to an open interval.
_COUNTS = f"""
with records as (
    select * replace (year::integer as year, age::integer as age, age_width::integer as age_width)
    from ({{deaths}})
), tops as (
    select population, least({_OPEN_AGE}, min(age) filter (where age_width is null)) as top,
        count_if(age_width > 1) = 0 as is_single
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
)
select population, sex, subgroup, year, age, age_width, sum(value) as value, 'deaths' as measure
from (from deaths union all by name from zeros) group by all
union all by name
select *, 'deaths' as measure from deaths where cause is not null
"""

FORMAT = Format("death_records", _recognise, _read, rank=23, is_read_last=True)
