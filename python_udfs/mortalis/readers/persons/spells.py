"""Follow-up spells: birth, entry, exit and died, as dates, decimal years or ages."""

import re
from collections.abc import Mapping, Sequence

from mortalis.readers.base import Format, Load
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.vocabulary import normal
from mortalis.readers.persons import codes, deaths, identifiers, linking, roles, vocabulary
from mortalis.readers.persons.codes import Columns
from mortalis.readers.persons.contract import SOURCES
from mortalis.readers.persons.dates import OLDEST, Time, is_no_year, times
from mortalis.readers.persons.fields import Fields, read_fields, value
from mortalis.readers.persons.options import PersonOptions
from mortalis.readers.persons.parts import Part, sort_parts
from mortalis.readers.persons.rows import Rows
from mortalis.readers.persons.stocks import FEWEST_TO_JUDGE

_ROLES = {
    **vocabulary.PERSON,
    "entry": """enter entry_date date_of_entry date_entry entered doe start start_date datein
        date_in entry_year entry_time entry_age age_at_entry age_entry start_age agein age_in
        date_d_entree date_entree eintritt eintrittsdatum fecha_de_alta fecha_alta ingangsdatum""",
    "exit": """exit_date date_of_exit date_exit exited exitdat dox end end_date dateout date_out
        stop exit_year exit_time exit_age age_at_exit age_exit end_age ageout age_out
        date_de_sortie date_sortie austritt austrittsdatum fecha_de_baja fecha_baja einddatum""",
    "entry_age": "age_at_entry age_entry",
    "died": f"{vocabulary.DIED} deaths deces tod verstorben fallecido overleden",
    **vocabulary.NAMED_ONLY,
}
_YEAR_HEADING = re.compile(r"year|jahr|annee|jaar|(^|_)(yr|ano|aar)($|_)")
_LAST_PAYMENT = 0.26  # years; a pension paid by the quarter ends at most this long before a death
_CHANCE_MARGIN = 5  # times the coincidences that chance would give
ADVICE = (
    "Under `columns`, `subgroup` groups people by one, `amount` cuts one into bands, and `weight` "
    "weights rates by one."
)


def _recognise(table: Table) -> bool:
    found = roles.find_roles(table, _ROLES).keys()
    if found >= {"entry", "exit"} and ("birth" in found or vocabulary.names_people(table)):
        return True  # whatever else it has: `exposure` may be a dose
    if vocabulary.holds_counts(table):
        return False
    is_followed = "birth" in found or ("died" in found and not table.find("year"))
    return is_followed and bool(found & {"entry", "exit"})


def _read(tables: Sequence[Table], load: Load) -> None:
    found = {table: roles.find_roles(table, _ROLES) for table in tables}
    others = _further_files(found, load)
    given = {"death_date" for part in others if part.has("death_date")}
    given |= {"birth" for part in others if part.kind == "persons" and part.has("birth")}
    mains = []
    for table, own in found.items():
        if lacking := _lacking({*own, *(given if "person_id" in own else ())}):
            example = ", ".join(f"{role}: <column>" for role in lacking)
            table.lacks(
                f"{' and '.join(lacking)}, which spells need. If it has such a column, name it in "
                f"the setting files: {{{table.file.name}: {{columns: {{{example}}}}}}}."
            )
        else:
            roles.refuse_options(table, "spells", "study_end")
            mains.append(rows_of(table, _with_ids(table, own, load), _ROLES, load))
    if not mains:
        return
    linked = [rows for rows in mains if "person_id" in rows]
    sides = linking.read_sides([(part, _side_rows(part, load)) for part in others], True)
    sides = linking.matched(linked, sides) if linked else []
    read = [rows.table for rows in mains]
    names = codes.folder_names(read) if sides else codes.population_names(read)
    parts = []
    for rows, name in zip(mains, names, strict=True):
        fields = linking.link(rows, read_fields(rows, True), sides if rows in linked else [])
        parts.append((rows, labels_and_amounts(rows, fields, name) | _times(rows, fields)))
        if "person_id" not in rows:
            _note_repeated_deaths(*parts[-1])
    add_spells(parts)


def _with_ids(table: Table, found: Mapping[str, str], load: Load) -> Mapping[str, str]:
    """The roles, with ids under an unknown heading. Without them a repeated spell counts twice."""
    role = next((role for role in ("birth", "entry_age") if role in found), None)
    if "person_id" in found or not role:
        return found
    spare = roles.spare_columns(table, found)
    column = identifiers.repeated_ids(table, load, spare, {role: found[role]}, role)
    if not column:
        return found
    message = (
        f"Column {table.labels[column]!r} behaves like an id, so rows that share a label in it are "
        "taken for one person's. `columns: {person_id: ...}` picks another."
    )
    table.note("guessed_ids", message, "warning")
    return {**found, "person_id": column}


def _lacking(present: set[str]) -> list[str]:
    needs = [("birth", "entry_age"), ("entry",), ("exit",), ("died", "death_date", "cause")]
    if "death_date" in present:  # the death or the end of the study can be the exit
        needs.remove(("exit",))
    return [choices[0] for choices in needs if present.isdisjoint(choices)]


def _further_files(found: Mapping[Table, Mapping[str, str]], load: Load) -> list[Part]:
    """Takes the files of persons and of deaths, unless there is a register that they belong to."""
    waiting = load.claimed.get("register", [])
    parts = sort_parts(waiting)
    with_ids = [own.keys() for own in found.values() if "person_id" in own]
    if not with_ids or any(part.kind == "yearly" for part in parts):
        return []
    lacks_deaths = any(own.isdisjoint({"died", "death_date"}) for own in with_ids)
    taken = [
        part
        for part in parts
        if part.has("person_id")
        and not part.has("direction")
        and (lacks_deaths or not deaths.recognise(part.table))
    ]
    for part in taken:
        part.table.file.format = FORMAT.name
        waiting.remove(part.table)
    return taken


def _side_rows(part: Part, load: Load) -> Rows:
    if part.kind == "deaths":
        return linking.event_rows(part, load)
    roles.refuse_options(part.table, "a file joined to spells")
    usable = {role: name for role, name in part.roles.items() if role in _ROLES}
    if "death_date" not in usable:
        usable.pop("died", None)
    roles.check_config(part.table, usable, _ROLES, "a file joined to spells")
    roles.note_unused(part.table, usable, ADVICE)
    return Rows(part.table, load, usable)


def rows_of(table: Table, found: Mapping[str, str], known: Mapping[str, str], load: Load) -> Rows:
    """The rows of a table of follow-up, with a subgroup if one is named or plain to see."""
    roles.check_config(table, found, known, "a file of follow-up")
    is_grouped = found.keys() & {"subgroup", "amount"}
    guess = None if is_grouped else roles.guess_subgroup(table, found)
    rows = codes.with_guessed_subgroup(table, load, found, guess)
    roles.note_unused(table, rows.roles, ADVICE)
    return rows


def labels_and_amounts(rows: Rows, fields: Fields, name: str) -> dict[str, codes.Column]:
    """The columns of the source that are no times."""
    if fields.keys() >= {"subgroup", "amount"}:
        raise rows.table.error(
            "it has a subgroup and an amount to cut into bands, and people can be grouped in one "
            "way only. Drop one of them."
        )
    amount, weight = (value(rows, fields, field) for field in ("amount", "weight"))
    faults = codes.population_faults(rows, fields)
    if "amount" in fields:
        faults[f"not isfinite({amount})"] = "the amount is infinite. Correct it."
    if "weight" in fields:
        faults[f"({weight} >= 0 and {weight} < 1e13) is not true"] = (
            "the weight is missing, negative or over 10^13, here and in <count> rows in all. "
            "Correct it; a weight of 0 leaves a row out of the weighted rates."
        )
    rows.refuse(faults)
    return {
        "file_id": str(rows.table.file.id),
        "population": codes.population(rows, fields, name),
        "sex": codes.sex(fields),
        "subgroup": "null" if "amount" in fields else codes.subgroup(fields),
        "cause_list": fields.get("cause_list", "null"),
        "cause": fields.get("cause", "null"),
        "amount": amount,
        "weight": weight,
    }


def add_spells(parts: Sequence[tuple[Rows, Columns]]) -> None:
    """Adds to the source of spells, and notes what each file holds."""
    selects = codes.selects(parts, SOURCES["spells"])
    for (rows, _), select in zip(parts, selects, strict=True):
        [(count, dead, years)] = rows.load.query(
            "select count(*), count(*) filter (died), coalesce(fsum(exit - entry), 0) "
            f"from ({select})"
        )
        message = f"Its {count:,} rows hold {dead:,} deaths in {years:,.0f} person-years."
        rows.table.note("follow_up", message)
        for role in sorted(rows.roles.keys() & vocabulary.NAMED_ONLY.keys()):
            _check_amounts_of_the_dead(rows, role, select)
    populations = codes.labels_of(columns["population"] for _, columns in parts)
    query = " union all ".join(selects)
    codes.create_source("spells", query, populations, parts[0][0].load)


def _check_amounts_of_the_dead(rows: Rows, role: str, select: str) -> None:
    """A fund's current pension is 0 or empty once it has ceased, which would mark the dead."""
    [(dead, of_dead, of_living)] = rows.load.query(
        f"""select count(*) filter (died), avg(has_none) filter (died),
            avg(has_none) filter (not died)
        from (select died, (coalesce({role}, 0) = 0)::integer as has_none from ({select}))"""
    )
    if dead >= FEWEST_TO_JUDGE and of_living is not None and of_dead > of_living + 0.5:
        raise rows.table.error(
            f"{rows.title(role)} is 0 or empty for most who died, but not for the living, so it "
            "seems to be cleared at death. Give the amount that was paid before the death."
        )


def _in_mid_year(rows: Rows, role: str, time: str) -> str:
    """`time`, but a column of whole calendar years is read as the middle of each, if its heading
    says that they are years. Otherwise a death in 2015 would fall at the end of 2014."""
    if role not in rows or role in rows.constants:
        return time
    is_year = f"regexp_full_match(trim({role}), '{identifiers.YEAR}')"
    all_years = f"select bool_and({is_year}) from {rows.source} where {time} is not null"
    if not rows.load.query(all_years)[0][0]:
        return time
    if _YEAR_HEADING.search(normal(rows.table.labels[rows.roles[role]])):
        message = f"A whole year in {rows.title(role)} stands for the middle of that year."
        rows.table.note("whole_year_times", message, "warning")
        return f"({time} + 0.5)"
    if role != "entry":
        message = (
            f"A whole year in {rows.title(role)} is read as 1 January, so a death then counts in "
            "the year before. If it is the year of the event, add 0.5 to it."
        )
        rows.table.note("whole_year_times", message, "warning")
    return time


def _times(rows: Rows, fields: Fields) -> dict[str, codes.Column]:
    entered, left = times(rows, "entry", "exit")
    start = _in_mid_year(rows, "entry", entered.decimal)
    stop = _in_mid_year(rows, "exit", left.decimal)
    death = _in_mid_year(rows, "death_date", value(rows, fields, "death"))
    birth = value(rows, fields, "birth") if "birth" in fields else f"({start} - entry_age)"
    if rows.roles.get("birth") in vocabulary.BIRTH_YEARS:
        rows.table.note("birth_year", "A whole year of birth stands for the middle of that year.")
    death_day = value(rows, fields, "death_date")
    entry, last_seen, died_at = (
        f"({time} + if({time} < 1000, {birth}, 0))" for time in (start, stop, death)
    )
    flag = _flag(rows, fields)
    # Where the flag says that a death ended the spell, an exit just before it is the last payment.
    is_paid_to = (
        f"({flag} and {died_at} > {last_seen} and {died_at} <= {last_seen} + {_LAST_PAYMENT})"
    )
    ended = f"if({is_paid_to}, {died_at}, least({last_seen}, {died_at}))"
    study_end = rows.table.overrides.of(PersonOptions).study_end
    end = Time(f"date '{study_end}'") if study_end else Time()
    exit = f"least({ended}, {end.decimal})"
    died = f"coalesce({died_at} <= {exit}, {flag} and {ended} <= {exit}, false)"
    is_too_late = f"coalesce({entry} > {end.decimal}, false)"

    faults = {
        is_no_year(birth): "the birth is missing, or is no date or decimal year. Correct it.",
        f"{entry} is null": "the entry is missing. Fill it in.",
        f"{flag} and {ended} is null": "a death has neither an exit nor a date. Fill it in.",
        f"{ended} < {entry}": "the exit or death is before the entry. Correct it.",
        f"{entry} < {birth}": "the entry is before the birth. Correct it.",
        f"{exit} > {birth} + {OLDEST}": f"the exit is at an age over {OLDEST}. Correct it.",
    }
    if "died" in fields and "death" in fields:
        is_within = f"{died_at} <= coalesce({last_seen}, {died_at})"
        clash = f"({flag} and {died_at} is null) or (not {flag} and {is_within})"
        faults = {clash: linking.contradiction(rows)} | faults
    rows.refuse(faults)
    message = (
        "the exit is missing, here and in <count> rows in all. For people who are still followed, "
        "give the end of the study."
    )
    rows.refuse({f"{exit} is null": message}, {"study_end": "<yyyy-mm-dd>"})
    _note_cases(
        rows,
        paid_to=is_paid_to,
        after_exit=f"{died_at} > {ended}",
        censored=f"not {is_too_late} and ({ended} is null or {ended} > {exit})",
        too_late=is_too_late,
    )
    rows.filters.append(f"not {is_too_late}")
    is_date = f"coalesce({left.day}, {death_day}, if({ended} is null, {end.day}, null)) is not null"
    return {
        "person": _person(rows, fields),
        "amount_year": "null",
        "birth": birth,
        "birth_date": f"if({is_date}, {value(rows, fields, 'birth_date')}, null)",
        "entry": entry,
        "exit": exit,
        "is_exit_a_date": is_date,
        "died": died,
    }


def _note_repeated_deaths(rows: Rows, own: Mapping[str, codes.Column]) -> None:
    """With no ids, only deaths that share their days of birth and exit show repeated rows."""
    [(deaths, distinct, possible)] = rows.load.query(
        f"""select count(*), count(distinct (born, ended)),
            count(distinct born) * count(distinct ended)
        from (
            select {own["birth"]} as born, {own["exit"]} as ended
            from {rows.source} where {own["died"]}
        )"""
    )
    by_chance = deaths**2 / max(possible, 1)
    if deaths - distinct > _CHANCE_MARGIN * (by_chance + 1):
        message = (
            f"Deaths with the same birth and exit as another: {deaths - distinct:,}, too many for "
            "chance. Every row counts, so remove any that repeat another, or add a person_id."
        )
        rows.table.note("repeated_rows", message, "warning")


def _person(rows: Rows, fields: Fields) -> str:
    """SQL for whose spell a row is. Rows with one id and different births are different people."""
    if "person_id" not in rows or "birth" not in rows:
        return rows.optional("person_id")
    birth = value(rows, fields, "birth")
    [(shared,)] = rows.load.query(
        f"""select count(*) from (
            select 1 from {rows.source} where person_id is not null
            group by person_id, {rows.optional("population")}::varchar
            having min({birth}) != max({birth})
        )"""
    )
    if not shared:
        return "person_id"
    message = f"Ids that have several dates of birth: {shared:,}. Each birth is taken for a person."
    rows.table.note("shared_ids", message, "warning")
    return f"if(person_id is null, null, hash(person_id, {birth}) >> 1)"


def _flag(rows: Rows, fields: Fields) -> str:
    """SQL for whether a death ended the spell. With nothing else to go by, a cause says so."""
    if fields.keys() & {"died", "death"}:
        return value(rows, fields, "died")
    message = "It has no column died, so a row with a cause, other than 0, counts as a death."
    rows.table.note("died_from_cause", message, "warning")
    return codes.has_cause(rows, "cause").sql(rows, "boolean")


_CASES = {
    "paid_to": (
        "death_after_exit",
        "warning",
        "Spells marked as deaths that end up to three months before the date of death: {:,}. "
        "They are followed to the death.",
    ),
    "after_exit": (
        "death_after_exit",
        "warning",
        "Rows with a date of death after their exit: {:,}. These spells end alive.",
    ),
    "censored": ("study_end", "info", "Spells that are ended, alive, at study_end: {:,}."),
    "too_late": ("study_end", "info", "Spells that begin after study_end are left out: {:,}."),
}


def _note_cases(rows: Rows, **conditions: str) -> None:
    counts = ", ".join(f"count(*) filter ({condition})" for condition in conditions.values())
    (found,) = rows.load.query(f"select {counts} from {rows.source}")
    for case, count in zip(conditions, found, strict=True):
        check, severity, message = _CASES[case]
        if count:
            rows.table.note(check, message.format(count), severity)


FORMAT = Format("spells", _recognise, _read, rank=20)
