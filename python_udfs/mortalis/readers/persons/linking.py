"""Joins further files to a register or to spells by id: persons, yearly amounts, deaths."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mortalis.readers.base import Load
from mortalis.readers.persons import codes, roles
from mortalis.readers.persons.codes import Linked
from mortalis.readers.persons.fields import KINDS, Fields, read_fields
from mortalis.readers.persons.parts import Part
from mortalis.readers.persons.rows import Rows

# A file of deaths knows nothing of the living, so its other columns would mark those who die.
_ROLES_OF_A_DEATH = (
    "person_id",
    "death_date",
    "cause",
    "icd_revision",
    "emigration",
    "immigration",
)
_OF_A_DEATH = ("death", "death_date", "cause_list", "cause")


@dataclass(frozen=True, eq=False)
class Side:
    """Files with the same fields, as one table with a row for a person, or a person and year."""

    name: str
    is_yearly: bool
    fields: dict[str, Linked]
    first: Rows  # of the files, for messages

    @property
    def is_deaths(self) -> bool:
        return self.fields.keys() <= set(_OF_A_DEATH)


def event_rows(part: Part, load: Load) -> Rows:
    """The rows of a file of deaths or of moves, of which only the event itself is used."""
    table, kind = part.table, f"a joined file of {part.kind}"
    used = {r: n for r, n in part.roles.items() if part.kind == "moves" or r in _ROLES_OF_A_DEATH}
    roles.check_config(table, used, dict.fromkeys(used, ""), kind)
    roles.refuse_options(table, kind)
    roles.note_unused(table, used)
    return Rows(table, load, used)


def read_sides(parts: Sequence[tuple[Part, Rows]], has_exact_births: bool = False) -> list[Side]:
    """The tables that `parts` make. Those with no field, as of migration alone, make none."""
    stacks: dict[tuple[bool, frozenset[str]], list[tuple[Rows, Fields]]] = defaultdict(list)
    for part, rows in parts:
        fields = read_fields(rows, has_exact_births)
        faults = {"person_id is null": f"{rows.title('person_id')} is empty. Give every row an id."}
        if part.kind == "deaths":
            fields = {name: fields[name] for name in _OF_A_DEATH if name in fields}
            faults[f"{fields['death']} is null"] = "the date of death is missing. Fill it in."
        if part.kind == "persons" and "died" in fields and "death" in fields:
            died = codes.sql(rows, fields.pop("died"), "boolean")
            faults[f"{died} != ({fields['death']} is not null)"] = contradiction(rows)
        if part.kind == "yearly":
            faults |= part.year_faults
        rows.refuse(faults)
        keys = {"key_person": "person_id", "key_year": part.year or "null"}
        if fields:
            stacks[part.kind == "yearly", frozenset(fields)].append((rows, fields | keys))
    return [_stored(stack, is_yearly) for (is_yearly, _), stack in stacks.items()]


def contradiction(rows: Rows) -> str:
    """The message for a flag that does not agree with the dates of death."""
    flag = rows.title("died") if "died" in rows else "the column of deaths"
    return (
        f"{flag} contradicts the dates of death in <count> rows, of which this is the first. "
        "It is read as 1 for a death. Correct the rows, or say what its labels mean with `codes`."
    )


def _stored(stack: Sequence[tuple[Rows, Fields]], is_yearly: bool) -> Side:
    (first, fields), name = stack[0], Rows.new_name()
    kinds = {field: KINDS[field] for field in fields if field in KINDS}
    selects = codes.selects(stack, {"key_person": "bigint", "key_year": "smallint"} | kinds)
    # Under their own names, the fields would hide the columns of the rows that they are joined to.
    renamed = ", ".join(f'"{field}" as linked_{field}' for field in kinds)
    query = f"select key_person, key_year, {renamed} from ({' union all '.join(selects)})"
    first.load.query(f"create table {name} as {query}")
    if not is_yearly and _repeats(first.load, name):
        first.load.query(f"create or replace table {name} as select distinct * from {name}")
        if count := _repeats(first.load, name):
            raise first.table.error(
                f"{count:,} of its rows repeat an id with other values. Keep one row for each "
                "person, or add a column year."
            )
    labels = {field: codes.labels_of(own[field] for _, own in stack) for field in kinds}
    linked = {field: Linked((f"{name}.linked_{field}",), labels[field]) for field in kinds}
    return Side(name, is_yearly, linked, first)


def _repeats(load: Load, name: str) -> int:
    return int(load.query(f"select count(*) - count(distinct key_person) from {name}")[0][0])


def link(rows: Rows, own: Fields, sides: Sequence[Side], year: str = "") -> Fields:
    """Joins `sides` to `rows`. A field is the row's own, or else the first that a side has."""
    fields = dict(own)
    for side in sides:
        same_year = f" and {year} = {side.name}.key_year" if side.is_yearly else ""
        rows.joins.append(f"left join {side.name} on person_id = {side.name}.key_person{same_year}")
        for name, linked in side.fields.items():
            if name == "death" and name in fields:
                mine, theirs = (codes.sql(rows, one, "double") for one in (fields[name], linked))
                message = (
                    f"the year of death differs from that in {side.first.table.name}, in <count> "
                    "rows, of which this is the first. Correct one of the files."
                )
                rows.refuse({f"floor({mine}) != floor({theirs})": message})
            fields[name] = (
                linked.after(rows, fields[name], KINDS[name]) if name in fields else linked
            )
    return fields


def check_matches(mains: Sequence[Rows], name: str, side: Rows, what: str) -> None:
    """Counts the ids of the table `name` that `mains` lack. If they lack all, it is refused."""
    ids = " union all ".join(f"select person_id as key_person from {rows.name}" for rows in mains)
    [(given, lost)] = side.load.query(
        f"""with given as (select distinct key_person from {name})
        select (select count(*) from given), count(*)
        from given anti join ({ids}) using (key_person)"""
    )
    main = mains[0].table.name
    if lost and lost == given:
        raise side.table.error(
            f"none of its ids is in {main}. Write the ids alike in both, or leave this file out.",
            config={"skip": True},
        )
    main += " and the files like it" * (len(mains) > 1)
    side.table.note("joined_by_id", f"It is joined by id to {main}.")
    if lost:
        message = f"{what} whose id has no row in {main}: {lost:,}. They are left out."
        side.table.note("unmatched_ids", message, "warning")


def matched(mains: Sequence[Rows], sides: Sequence[Side]) -> list[Side]:
    """The sides, once their ids are checked. Persons and deaths become one, to be joined once."""
    for side in sides:
        check_matches(mains, side.name, side.first, "Deaths" if side.is_deaths else "People")
    found: list[Side] = []
    for side in sides:
        mates = (
            one for one in found if not one.is_yearly and one.fields.keys().isdisjoint(side.fields)
        )
        if mate := None if side.is_yearly else next(mates, None):
            found[found.index(mate)] = _merged(mate, side)
        else:
            found.append(side)
    return found


def _merged(one: Side, other: Side) -> Side:
    name, load = Rows.new_name(), one.first.load
    load.query(
        f"""create table {name} as
        select * from {one.name} full join (select * exclude (key_year) from {other.name})
        using (key_person);
        drop table {one.name}; drop table {other.name}"""
    )
    fields = {
        field: Linked((f"{name}.linked_{field}",), linked.labels)
        for field, linked in (one.fields | other.fields).items()
    }
    return Side(name, False, fields, other.first if other.is_deaths else one.first)
