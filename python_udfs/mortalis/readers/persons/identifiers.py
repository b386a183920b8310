"""Tells by their values which columns hold ids or amounts. No such column becomes a label."""

import re
from collections.abc import Iterable, Mapping, Sequence

from mortalis.readers.base import Load
from mortalis.readers.io.files import File
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.persons.rows import Rows

FAMILY = 4  # people who may share the id of a policy or a household
_FEW_PEOPLE = 3  # a label with no more behind it points at a person or a household
MANY_LABELS = 8  # fewer short labels are taken for groups, however small the file
_MANY_AMOUNTS = 20
_MOST_ROWS = 40  # for one person, on average
YEAR = r"(1[89]|20)\d\d(\.0)?"
_AMOUNT_HEADING = re.compile(r"(?i)pension|annuity|amount|income|wealth|salary|benefit|assured")
_REMEDY = "so publishing its labels would publish people. Name a column of groups in its place"


def is_long_number(label: str | None) -> bool:
    """Whether a label holds a run of four digits or more that is no calendar year."""
    return any(not is_year(run) for run in re.findall(r"\d{4,}", label or ""))


def is_year(text: str) -> bool:
    return re.fullmatch(YEAR, text) is not None


def could_be_ids(table: Table, column: str) -> bool:
    """Whether a column has many labels, and they are neither years nor fractions."""
    labels = table.distinct(column)
    return (
        len(labels) >= MANY_LABELS
        and all(
            not is_numeric(label) or bool(re.fullmatch(r"\d+(\.0)?", label)) for label in labels
        )
        and not all(map(is_year, labels))
    )


def repeated_ids(
    table: Table, load: Load, columns: Iterable[str], of_birth: Mapping[str, str], birth: str
) -> str | None:
    """The first of `columns` whose labels are people's, if some of them stand in several rows.

    Rows with one such label share their `birth`, which is SQL of the roles `of_birth`.
    """
    for column in columns:
        is_many = _MOST_ROWS * len(table.opening[column].unique()) >= table.opening.num_rows
        if not (is_many and could_be_ids(table, column)) or _AMOUNT_HEADING.search(column):
            continue
        rows = Rows(table, load, {"person_id": column, **of_birth})
        [(is_id,)] = load.query(
            f"""select avg((first = last)::integer) filter (size > 1) >= 0.9
                and count(distinct first) > 1
            from (
                select count(*) as size, min({birth}) as first, max({birth}) as last
                from {rows.name} where person_id is not null group by person_id
            )"""
        )
        if is_id:
            return column
    return None


def is_personal(rows: Rows, role: str, labels: Sequence[str]) -> bool:
    """Whether most people nearly have a label to themselves, nearly every label has one
    person, or the labels are amounts."""
    if role in rows.constants or all(map(is_year, labels)):
        return False
    if len(labels) < MANY_LABELS and not any(map(is_long_number, labels)):
        return False
    if _are_amounts(labels, rows.table.labels[rows.roles[role]]):
        return True
    if "exposure" in rows:
        people, period = "ceil(sum(exposure))", ", year"
    elif "person_id" in rows:
        people, period = "approx_count_distinct(person_id)", ""
    else:
        people, period = "count(distinct birth)" if "birth" in rows else "count(*)", ""
    [(is_mostly_few,)] = rows.load.query(
        f"""select 2 * sum(people) filter (people <= {_FEW_PEOPLE}) > sum(people)
            or count(*) filter (people <= 1) >= greatest({MANY_LABELS}, 0.9 * count(*))
        from (
            select max(people) as people
            from (select {role}, {people} as people from {rows.name} group by {role}{period})
            where {role} is not null
            group by {role}
        )"""
    )
    return bool(is_mostly_few)


def _are_amounts(labels: Sequence[str], heading: str) -> bool:
    """Codes are whole and about one length; amounts have cents, or span several powers of ten."""
    bare = (re.sub(r"[ ,.'](?=\d{3}(\D|$))", "", label) for label in labels)  # 1,234.50
    numbers = [re.fullmatch(r"\W? ?(\d+)(?:[.,](\d+))? ?\W?", label) for label in bare]
    found = [number for number in numbers if number]
    if len(found) <= max(_MANY_AMOUNTS, 0.9 * len(labels)):
        return False
    lengths = {len(number[1]) for number in found}
    has_cents = any(int(number[2] or 0) for number in found)
    spans = len(lengths) > 2
    return max(lengths) > 3 and (has_cents or spans or bool(_AMOUNT_HEADING.search(heading)))


def refuse_personal(rows: Rows, role: str, labels: Sequence[str]) -> None:
    if is_personal(rows, role, labels):
        raise rows.table.error(
            f"{rows.title(role)} behaves like an id or an amount, {_REMEDY}. In spells, "
            "`columns: {amount: ...}` cuts an amount into bands.",
            config={"columns": {role: "<a column of groups>"}},
        )


def refuse_personal_labels(load: Load, files: Sequence[File]) -> None:
    """Refuses a table of counts whose subgroups or populations are each a person or a family."""
    for file_id, role, is_one_life in load.query(_FEW_DEATHS_EACH):
        if not (is_one_life or load.query(_FEW_AGES_EACH.format(role=role), file_id)[0][0]):
            continue
        file = next(file for file in files if file.id == file_id)
        file.is_private = True
        file.notes.clear()
        load.query("delete from raw.counts where file_id = ?", file_id)
        raise file.error(
            f"each {role} in it behaves like one person or family, {_REMEDY}, or drop the column, "
            "and have the rows added up.",
            config={"sum_duplicates": True},
        )


# One life has one sex, one year of birth, and deaths in one year at most. The numbers prove
# nothing: they may be in days, or weighted by an amount. A table of just one age is let pass.
_FEW_DEATHS_EACH = f"""
with series as (
    select
        file_id, population, subgroup, min(sex) as first_sex, max(sex) as last_sex,
        min(age) as youngest, max(age) as oldest,
        min(year - age) as latest_birth, max(year - age - age_width) as earliest_birth,
        min(year) filter (measure = 'deaths' and value > 0) as first_death,
        max(year) filter (measure = 'deaths' and value > 0) as last_death,
        count(*) filter (measure = 'deaths' and value > 0) as filled,
        count(*) filter (measure = 'deaths' and value = 0) as empty
    from raw.counts group by all
), labels as (
    select
        file_id, role, label, min(youngest) as youngest, max(oldest) as oldest,
        max(earliest_birth) <= min(latest_birth) and min(first_sex) = max(last_sex)
            and min(first_death) is not distinct from max(last_death)
            and not regexp_full_match(label, '{YEAR}') as is_one_life,
        sum(filled) as filled, sum(empty) as empty,
        regexp_matches(label, '\\d{{5}}') as is_long_number
    from (
        select *, unnest(['subgroup', 'population']) as role,
            unnest([subgroup, population]) as label
        from series
    )
    group by file_id, role, label
)
select file_id, role, count(*) filter (is_one_life) >= 0.9 * count(*) as are_lives
from labels group by file_id, role
having (
        are_lives
        or sum(empty) > sum(filled) and count(*) filter (filled <= {FAMILY}) >= 0.9 * count(*)
    )
    and (count(*) >= {MANY_LABELS} or (count(*) > 1 and bool_and(is_long_number)))
    and min(youngest) < max(oldest)
order by all
"""

# An area with few deaths has a cell for every age. A family has cells for its members' ages alone.
_FEW_AGES_EACH = f"""
with cells as (
    select distinct {{role}} as label, year, age from raw.counts where file_id = ?
), ages as (
    select year, count(distinct age) as of_all from cells group by year
), labels as (
    select label, year, count(*) as own from cells group by all
)
select avg((own <= {FAMILY} and own < of_all)::integer) >= 0.9
from labels join ages using (year)
"""
