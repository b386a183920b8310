"""A register: a row for each person and year, in one file or in several that are joined by id."""

from collections import defaultdict
from collections.abc import Sequence

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import Table
from mortalis.readers.persons import codes, deaths, linking, migration, roles, stocks, vocabulary
from mortalis.readers.persons.codes import Coded, Columns
from mortalis.readers.persons.contract import SOURCES
from mortalis.readers.persons.dates import OLDEST, is_no_year
from mortalis.readers.persons.fields import Fields, read_fields, value
from mortalis.readers.persons.parts import AMOUNTS, ROLES, Part, hand_over, sort_parts
from mortalis.readers.persons.rows import Rows

_NEEDS = (("person_id",), ("age", "birth"), ("died", "death_date"))
_PERSONAL = {*AMOUNTS, "birth", "death_date", "direction", "emigration", "immigration"}
_EVENTS = ("deaths", "moves")
_GROUPINGS = ("education", "education_level", "region")
_COPIED = (
    *("marital_status", "is_married", "spouse", "household", "cause_list", "cause"),
    *("is_urban", "has_higher_education", "death", "death_date"),
)
# The source's columns, less what is known only of the whole register, and with the time of death.
_KINDS = {name: kind for name, kind in SOURCES["register"].items() if name != "register"} | {
    "death": "double",
    "death_date": "date",
}


def _recognise(table: Table) -> bool:
    """Any table with people's ids. Those that are deaths on their own are handed on later."""
    found = roles.find_roles(table, ROLES).keys()
    if vocabulary.holds_counts(table):
        return False
    if "person_id" not in found:
        is_followed = vocabulary.marks_deaths(table) or ("died" in found and found & AMOUNTS)
        return found >= AMOUNTS or ("year" in found and bool(is_followed))
    is_of_people = vocabulary.names_people(table) or bool(found & _PERSONAL)
    is_yearly = "year" in found and vocabulary.marks_deaths(table)
    return is_of_people or is_yearly or deaths.recognise(table)


def _read(tables: Sequence[Table], load: Load) -> None:
    parts = sort_parts(tables)
    mains = _mains(parts)
    lacks_deaths = any(not main.has("died", "death_date") for main in mains)
    others = []
    for part in (part for part in parts if part not in mains):
        if part.kind == "deaths" and not lacks_deaths and deaths.recognise(part.table):
            hand_over(part.table, deaths.FORMAT.name, load)
        elif mains and part.has("person_id"):
            others.append(part)
        else:
            part.table.lacks(
                "the rest of a register: a row for each person_id and year, an age or birth_date, "
                "and died or death_date, in one file or several. Add them, or name the columns "
                "that hold them with `columns` in the setting files."
            )
    if mains:
        _check_needs(mains, others)
        _create(mains, others, load)


def _mains(parts: Sequence[Part]) -> list[Part]:
    """The yearly tables that say who is there. The others are joined to them."""

    def fitness(part: Part) -> tuple[bool, ...]:
        if all(part.has(*choices) for choices in _NEEDS):
            return (True,)
        of_people = part.has("age", "birth"), part.has("sex"), not part.has(*AMOUNTS)
        return (False, *of_people, part.has("income"))

    yearly = [part for part in parts if part.kind == "yearly"]
    best = max(map(fitness, yearly), default=())
    return [part for part in yearly if fitness(part) == best or not part.has("person_id")]


def _check_needs(mains: Sequence[Part], others: Sequence[Part]) -> None:
    given = {
        role
        for part in others
        for role in part.roles
        if role == "death_date"
        or part.kind == "yearly"
        or (part.kind, role) == ("persons", "birth")
    } - {"person_id"}
    for main in mains:
        roles.refuse_options(main.table, "a register", "stock_date", "whole_years")
        for choices in _NEEDS:
            if not main.has(*choices) and given.isdisjoint(choices):
                raise main.table.error(
                    f"it looks like a register, but has no column {' or '.join(choices)}. "
                    "Add it or a file that has it, or name the column that holds it.",
                    config={"columns": {choices[0]: "<column>"}},
                )


def _create(mains: Sequence[Part], others: Sequence[Part], load: Load) -> None:
    living = [part for part in (*mains, *others) if part.kind in ("yearly", "persons")]
    is_guessing = not any(part.has("subgroup", *AMOUNTS) for part in living)
    rows = [_rows(part, load, is_guessing and part in living) for part in (*mains, *others)]
    main_rows, other_rows = rows[: len(mains)], rows[len(mains) :]
    sides = linking.read_sides(list(zip(others, other_rows, strict=True)))
    sides = linking.matched(main_rows, sides)
    movers = [own for own in other_rows if migration.has_moves(own)]

    tables = [main.table for main in mains]
    names = codes.folder_names(tables) if others else codes.population_names(tables)
    registers: dict[str, list[tuple[Part, Rows, Fields]]] = defaultdict(list)
    for name, main, own in zip(names, mains, main_rows, strict=True):
        registers[name].append((main, own, linking.link(own, read_fields(own), sides, main.year)))
    columns = []
    for name, files in registers.items():
        amounts = {amount for amount in AMOUNTS if any(_gives(*file[1:], amount) for file in files)}
        columns += [(own, _columns(main, own, given, name, amounts)) for main, own, given in files]

    selects, queries = iter(codes.selects(columns, _KINDS)), []
    for files in registers.values():
        query = " union all ".join(next(selects) for _ in files)
        if any(side.is_yearly for side in sides):  # too large a join to repeat at every scan
            query = stocks.stored(query, load)
        main, _, fields = files[0]
        if "death" in fields:
            can_add_rows = bool(movers) and "age" not in fields
            query = stocks.followed_years(query, main.table, load, can_add_rows)
        queries.append(f"select * from ({query})")
    register = " union all ".join(queries)
    if movers:
        register = migration.resident_rows(register, movers, main_rows)
    populations = codes.labels_of(own["population"] for _, own in columns)
    has_movers = len(populations) > 1 and stocks.shares_ids(register, load)
    key = "'all'::enum ('all')" if has_movers else "population"
    query = f"select *, {key} as register from ({register})"
    codes.create_source("register", query, populations, load)


def _rows(part: Part, load: Load, is_guessing: bool) -> Rows:
    table, found = part.table, dict(part.roles)
    unusable = vocabulary.NAMED_ONLY.keys() | ({"age"} if part.kind == "persons" else set())
    if part.kind == "yearly":
        unusable |= vocabulary.MIGRATION.keys()
    if part.kind == "persons" and not part.has("death_date"):
        unusable |= {"died"}
    if part.has("spouse_id") and part.has("household_id"):
        unusable |= {"spouse_id" if "household_id" in table.overrides.columns else "household_id"}
    found = {role: name for role, name in found.items() if role not in unusable}
    if part.kind in _EVENTS:
        return linking.event_rows(part, load)
    roles.check_config(table, found, vocabulary.REGISTER, "a register")
    roles.refuse_options(table, "a register", "stock_date", "whole_years")
    guess = roles.guess_subgroup(table, found, *_GROUPINGS) if is_guessing else None
    rows = codes.with_guessed_subgroup(table, load, found, guess)
    roles.note_unused(table, rows.roles, "`columns: {subgroup: ...}` groups people by any of them.")
    if part.year not in ("", "year"):
        table.note("year_from_name", f"It has no column year, so all its rows are of {part.year}.")
    return rows


def _gives(rows: Rows, fields: Fields, amount: str) -> bool:
    known = f"select 1 from {rows.source} where {value(rows, fields, amount)} is not null limit 1"
    return amount in fields and bool(rows.load.query(known))


def _columns(part: Part, rows: Rows, fields: Fields, name: str, amounts: set[str]) -> Columns:
    """The source's columns. `year` is the one in which the row's person is at risk."""
    birth, death, died, income, wealth = (
        value(rows, fields, field) for field in ("birth", "death", "died", "income", "wealth")
    )
    year = f"({part.year} + 1)" if stocks.is_year_end(part.table) else part.year
    age = f"floor({value(rows, fields, 'age')})" if "age" in fields else f"floor({year} - {birth})"
    population = codes.population(rows, fields, name)
    faults = {
        "person_id is null": f"{rows.title('person_id')} is empty. Give every row an id.",
        **part.year_faults,
        f"({age} between 0 and {OLDEST}) is not true": (
            f"the age on 1 January is missing, or not between 0 and {OLDEST}. Correct it, or the "
            "person's birth."
        ),
        f"greatest(abs({income}), abs({wealth})) >= 1e13": (
            "an amount is infinite or over 10^13. Correct it, or give amounts in a larger unit."
        ),
        f"{death} is not null and {is_no_year(death)}": (
            "the date of death is no date or year. Correct it."
        ),
        f"({died} and {death} >= {year} + 1) or (not {died} and floor({death}) = {year})": (
            linking.contradiction(rows)
        ),
        **codes.population_faults(rows, fields),
    }
    rows.refuse(faults)
    if "died" in fields and "death" not in fields:
        _check_dies_once(rows, died, year)
    return {
        **{field: fields.get(field, "null") for field in _COPIED},
        **_ranking(rows, fields, amounts),
        "file_id": str(rows.table.file.id),
        "population": population,
        "sex": codes.sex(fields),
        "person": "person_id",
        "year": year,
        "amounts_year": part.year,
        "age": age,
        "death_year": f"if({died}, {year}, floor({death}))",
    }


def _check_dies_once(rows: Rows, died: str, year: str) -> None:
    """A flag for `alive`, or for `died in any year`, would put the deaths in the first year."""
    [(always, flagged)] = rows.load.query(
        f"""with flagged as (
            select min({year}) as first, max({year}) as last from {rows.source}
            where {died} group by person_id, {rows.optional("population")}::varchar
        )
        select count(*) filter (last > first and first = (select min(first) from flagged)), count(*)
        from flagged"""
    )
    if always >= stocks.FEWEST_TO_JUDGE and 2 * always > flagged:
        raise rows.table.error(
            f"its column of deaths marks {always:,} people in the first year and again later, so "
            "it does not mean 'died during this year'. If 1 means alive, say so with `codes`. If "
            "it means 'died in any year', give a death_date in its place."
        )


def _ranking(rows: Rows, fields: Fields, amounts: set[str]) -> Columns:
    """A subgroup for people who are not ranked, or else the amounts that they are ranked by."""
    note = rows.table.note
    if "subgroup" in fields or not amounts:
        if amounts:
            message = "People are grouped by its subgroup, so they are not ranked by affluence."
            note("subgroup", message, "warning")
        elif fields.keys() & AMOUNTS:
            note("one_amount", "Its amounts are all empty, so people are not ranked.", "warning")
        return {"subgroup": codes.subgroup(fields), "income": "null", "wealth": "null"}
    if len(amounts) == 1:
        (given,), (absent,) = amounts, AMOUNTS - amounts
        if given == "income" and rows.load.settings.get("income_weight") == 0:
            raise rows.table.error("it gives income alone, and income_weight is 0. Raise that.")
        note("one_amount", f"It gives no {absent}, so people are ranked by {given}.", "warning")
    if "marital_status" not in fields:
        message = "It has no marital_status, so people are ranked within year, age and sex alone."
        note("no_marital_status", message, "warning")
    elif "wealth" in amounts and not fields.keys() & {"spouse", "household"}:
        note("no_spouse_id", "It has no spouse_id or household_id, so wealth counts as shared.")
    given_amounts = {
        name: value(rows, fields, name) if name in amounts else "0" for name in AMOUNTS
    }
    return {"subgroup": Coded.constant(None), **given_amounts}


FORMAT = Format("register", _recognise, _read, rank=21)
