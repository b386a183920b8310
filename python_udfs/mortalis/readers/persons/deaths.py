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
from mortalis.readers.persons import codes, coverage, roles, vocabulary
from mortalis.readers.persons.codes import Coded, Columns
from mortalis.readers.persons.dates import OLDEST, is_no_year, times
from mortalis.readers.persons.options import PersonOptions
from mortalis.readers.persons.roles import find_roles
from mortalis.readers.persons.rows import Rows

_ROLES = vocabulary.PERSON | {"year": "", "age_label": ""}
_NEEDS = (("year", "death_date"), ("age_label", "birth"))
_SIM_ROLES = {
    "date": "dtobito",
    "coded_age": "idade",
    "coded_sex": "sexo",
    "cause": "causabas",
    "kind": "tipobito",
    "icd_revision": "",
    "population": "",
    "subgroup": "",
}
_SIM_SEXES = {"1": "male", "m": "male", "2": "female", "f": "female"}
_OPEN_AGE = 110
_SIM_COVID, _COVID, _FIRST_COVID_YEAR = "B342", "U07.1", 2020


def _is_sim(table: Table) -> bool:
    return table.has("dtobito", "idade", "sexo")


def _roles(table: Table) -> dict[str, str]:
    age = table.find("age")
    return find_roles(table, _ROLES) | ({"age_label": age} if age else {})


def recognise(table: Table) -> bool:
    """True if nothing in the table could be a count, so that a row can only be one death."""
    if _is_sim(table):
        return True
    found = _roles(table)
    if any(map(found.keys().isdisjoint, _NEEDS)):
        return False
    numeric = {
        name
        for name in table.columns
        if any(map(is_numeric, table.sample[name].drop_null().to_pylist()))
    }
    if "death_date" in found:  # beside it, a numeric `population` is the code of an area
        numeric.discard("population")
    if any(table.find(name) in numeric for name in (*MEASURES, "value")):
        return False
    if "death_date" in found:
        return table.sample[found["death_date"]].null_count == 0
    if table.has("person_id") or table.has("age_at_death"):
        return not table.find("died", *vocabulary.DIED.split())
    keys = table.sample.select([name for role, name in found.items() if role != "person_id"])
    has_repeats = keys.group_by(keys.column_names).aggregate([]).num_rows < keys.num_rows
    return numeric <= set(found.values()) and (has_repeats or "cause" in found)


def _read(tables: Sequence[Table], load: Load) -> None:
    names, records = _population_names(tables, load), Rows.new_name()
    parts = [_records(table, name, load) for table, name in zip(tables, names, strict=True)]
    load.query(
        f"create table {records} as "
        f"select *, count(*) as deaths from ({' union all by name '.join(parts)}) group by all"
    )
    for name in dict.fromkeys(names):
        files = [table for table, own in zip(tables, names, strict=True) if own == name]
        _drop_part_years(records, files, load)
    # Files may split a year between them, so a population's are counted together, as its first.
    counts = Rows.new_name()
    load.query(f"create table {counts} as {_COUNTS.format(deaths=records)}; drop table {records}")
    for table in {table.file.id: table for table in tables}.values():
        own = load.connection.sql(
            f"select * exclude (file) from {counts} where file = {table.file.id}"
        )
        load.emit(table, "datasus" if _is_sim(table) else "register", own.to_arrow_table())


def _records(table: Table, name: str, load: Load) -> str:
    """A query with a row for each death in `table`."""
    known = _SIM_ROLES if _is_sim(table) else _ROLES
    found = find_roles(table, known) if _is_sim(table) else _roles(table)
    roles.check_config(table, found, known, "a file of deaths")
    roles.refuse_options(table, "a file of deaths", "whole_years")
    for choices in () if _is_sim(table) else _NEEDS:
        if found.keys().isdisjoint(choices):
            table.require(choices[0].removesuffix("_label"))
    rows = Rows(table, load, found)
    table.note("death_records", "Each row is counted as one death.")
    _check_ids(rows)
    labels = codes.labelled(rows)
    columns: dict[str, codes.Column] = {
        "population": codes.population(rows, labels, name),
        "sex": codes.sex(labels),
        "subgroup": codes.subgroup(labels),
        "cause_list": labels.get("cause_list", "null"),
        "cause": labels.get("cause", "null"),
    }
    columns |= _sim_columns(rows, columns["cause"]) if _is_sim(table) else _plain_columns(rows)
    cells = [f"{codes.sql(rows, column, 'varchar')} as {n}" for n, column in columns.items()]
    is_death = "kind is distinct from '1'" if "kind" in rows else "true"  # 1 is a stillbirth
    return f"select {table.file.id} as file, {', '.join(cells)} from {rows.source} where {is_death}"


def _check_ids(rows: Rows) -> None:
    """Nobody dies twice. Ids that mostly recur are those of a register with no column of deaths."""
    if not vocabulary.names_people(rows.table) or "person_id" not in rows:
        return
    person = f"(person_id, {rows.optional('population')})"
    [(count, people)] = rows.load.query(
        f"select count(*), count(distinct {person}) from {rows.name} where person_id is not null"
    )
    if 4 * people < 3 * count and rows.table.overrides.format is None:
        raise rows.table.error(
            "its ids recur, so a row is not a death. If it is a register, add a column died or a "
            "file of deaths, or name the column that holds them.",
            config={"columns": {"died": "<column>"}},
        )
    if people < count:
        message = f"Rows that repeat an id: {count - people:,}. Each counts as a death."
        rows.table.note("repeated_ids", message, "warning")


def _drop_part_years(records: str, tables: Sequence[Table], load: Load) -> None:
    """Deaths of a part of the first or last year would be set against the exposure of all of it."""
    if any(table.overrides.of(PersonOptions).whole_years for table in tables):
        return
    is_own = f"file in ({', '.join(str(table.file.id) for table in tables)})"
    found = load.query(
        f"select year::integer, {coverage.summary('day::date', 'deaths')} from {records} "
        f"where {is_own} group by all having count(day) > 0"
    )
    years = {year: coverage.Dated(*dated) for year, *dated in found}
    ends = [(max, coverage.ends_early), (min, coverage.starts_late)]
    partial = {end(years) for end, is_partial in ends if years and is_partial(years)}
    if partial and partial == years.keys():
        raise tables[0].error(
            "its dates of death cover no whole calendar year, so rates from it would be too low. "
            "Add the other months or, if nobody died in them, say so.",
            config={"whole_years": True},
        )
    by_id = {table.file.id: table for table in tables}
    for year in sorted(partial):
        rows = f"{records} where {is_own} and year = '{year}'"
        for file, deaths in load.query(f"select file, sum(deaths) from {rows} group by file"):
            reason = f"The dates of death cover only a part of {year}"
            by_id[file].file.ledger.pass_over("deaths", deaths, "unfinished_year", f"{reason}.")
            by_id[file].note(
                "unfinished_year",
                f"{reason}, so its {deaths:,} deaths are left out. If the year is whole, set "
                "whole_years for the file.",
                "warning",
            )
        load.query(f"delete from {rows}")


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
    return {
        "year": f"{year}::integer",
        "age": f"{age}::integer",
        "age_width": width,
        "day": death.day,
    }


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


def _sim_columns(rows: Rows, cause: codes.Column) -> Columns:
    """Even an incomplete date ends in its year. An age's first digit is its unit: 0 to 3 for parts
    of a year, 4 for years, and 5 for years past 100. The code 000 is an unknown age.
    """
    ending = r"regexp_extract(date, '(\d{4})(\.0)? *$', 1)"
    year = f"try_cast(if(date like '____-%', date[:4], {ending}) as integer)"
    rows.refuse({is_no_year(year): "DTOBITO does not end in a year. Write it as ddmmyyyy."})
    if "kind" in rows:
        rows.table.note("stillbirths", "Any stillbirths (TIPOBITO 1) are left out.")
    code = "try_cast(coded_age as integer)"
    digits = r"lpad(regexp_replace(date, '\.0$|\D', '', 'g'), 8, '0')"
    return {
        "sex": codes.recoded(
            rows, "coded_sex", lambda label: _SIM_SEXES.get(codes.word(label), "unknown"), "unknown"
        ),
        "year": year,
        "age": f"if({code} between 1 and 400 + {OLDEST}, greatest({code} - 400, 0), null)",
        "age_width": "1",
        "day": f"coalesce(try_cast(date as date), try_strptime({digits}, '%d%m%Y')::date)",
        "cause": _sim_cause(rows, cause, year),
    }


def _sim_cause(rows: Rows, cause: codes.Column, year: str) -> codes.Column:
    """Brazil codes COVID-19 as B34.2, where other countries use U07.1."""
    if "cause" not in rows:
        return cause
    is_covid = (
        f"upper(replace(trim(cause), '.', '')) = '{_SIM_COVID}' and {year} >= {_FIRST_COVID_YEAR}"
    )
    if rows.load.query(f"select 1 from {rows.name} where {is_covid} limit 1"):
        message = (
            f"From {_FIRST_COVID_YEAR}, B34.2 is read as COVID-19 ({_COVID}), as SIM codes it."
        )
        rows.table.note("covid_code", message)
    return f"if({is_covid}, '{_COVID}', {codes.sql(rows, cause, 'varchar')})"


# Ages that nobody died at are zeros. Ages given singly run from 0 to an open interval.
_COUNTS = f"""
with records as (
    select * replace (year::integer as year, age::integer as age, age_width::integer as age_width)
    from {{deaths}}
), tops as (
    select population, least({_OPEN_AGE}, min(age) filter (where age_width is null)) as top,
        count_if(age_width > 1) = 0 as is_single, min(file) as file
    from records group by population
), deaths as (
    select population, sex, subgroup, year, if(age >= top, top, age) as age,
        if(age < top, age_width, null) as age_width, cause_list, cause, sum(records.deaths) as value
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

FORMAT = Format("death_records", recognise, _read, rank=23, is_read_last=True)
