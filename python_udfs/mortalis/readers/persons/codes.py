"""What the labels of a person-level table mean, as SQL. Each distinct label is read in Python."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from mortalis.readers.base import Load
from mortalis.readers.io.files import FileError
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import cause_lists
from mortalis.readers.parsing.countries import population_of, populations
from mortalis.readers.parsing.labels import is_unknown, one_spelling, sex_word, sexes, tidied
from mortalis.readers.parsing.vocabulary import normal
from mortalis.readers.persons import identifiers, vocabulary
from mortalis.readers.persons.contract import SCHEMA, SOURCES
from mortalis.readers.persons.rows import Rows, quoted

_YES = "1 true t yes y ja sim oui si"
_NO = "0 false f no n nej nei nein nao non"
_ALIVE = """alive living censored emigrated emigration other active in_force inforce in_payment
    current deferred retired retirement lapse lapsed surrender surrendered withdrawn withdrawal
    transfer transferred transfer_out left matured maturity lost lost_to_follow_up
    end_of_study"""
_FLAGS = {
    "died": (f"{_YES} dead died death deceased death_in_service", f"{_NO} {_ALIVE}"),
    "direction": (
        "out e u emigration emigrated emigrant exit leave udvandring utvandring",
        "in i immigration immigrated immigrant entry return indvandring invandring",
    ),
    "urban": (f"{_YES} urban city", f"{_NO} rural"),
    "higher_education": (_YES, _NO),
}
_NO_CAUSE = ("", "na", "n_a", "nan", "null", "none")
_SEX_CODES = {"<label>": "female", "<other>": "male"}
_RARE = 20  # rows
_FEW_LABELS = 24
_MOST_LABELS = 100_000


@dataclass(frozen=True)
class Coded:
    """A column's meaning for each combination of labels in the columns `roles`."""

    roles: tuple[str, ...]
    meanings: Mapping[tuple[str | None, ...], Any]

    @classmethod
    def of(cls, role: str, meanings: Mapping[Any, Any]) -> "Coded":
        return cls((role,), {(label,): meaning for label, meaning in meanings.items()})

    @classmethod
    def constant(cls, meaning: Any) -> "Coded":
        return cls((), {(): meaning})

    @property
    def labels(self) -> frozenset[Any]:
        return frozenset(self.meanings.values()) - {None}

    def sql(self, rows: Rows, kind: str) -> str:
        def typed(meaning: Any) -> str:
            return f"{quoted(meaning)}::{kind}"

        if len(set(self.meanings.values())) <= 1:
            return typed(next(iter(self.meanings.values()), None))
        blank = next((value for key, value in self.meanings.items() if key[0] is None), None)
        if len(self.meanings) <= _FEW_LABELS and len(self.roles) == 1:
            whens = [f"when {quoted(key)} then {typed(v)}" for (key,), v in self.meanings.items()]
            return f"case {self.roles[0]} {' '.join(whens)} else {typed(blank)} end"
        keys = {f"key_{at}": key for at, key in enumerate(zip(*self.meanings, strict=True))}
        texts = [None if value is None else str(value) for value in self.meanings.values()]
        columns = {name: pa.array(cells, pa.string()) for name, cells in keys.items()}
        with rows.load.viewing(meanings=pa.table(columns | {"meaning": texts})):
            query = f"select * replace (meaning::{kind} as meaning) from meanings"
            return f"coalesce({rows.join(query, *self.roles)}.meaning, {typed(blank)})"


@dataclass(frozen=True)
class Linked:
    """A field from joined tables: the first of `values`, in SQL, that is not NULL."""

    values: tuple[str, ...]
    labels: frozenset[Any]

    def after(self, rows: Rows, first: "Column", kind: str) -> "Linked":
        return Linked((sql(rows, first, kind), *self.values), self.labels | labels_of([first]))

    def otherwise(self, label: str) -> "Linked":
        return Linked((*self.values, quoted(label)), self.labels | {label})

    def sql(self, rows: Rows, kind: str) -> str:
        return f"coalesce({', '.join(f'({value})::{kind}' for value in self.values)})"


Column = Coded | Linked | str  # a plain string is SQL
Columns = Mapping[str, Column]


def sql(rows: Rows, column: Column, kind: str) -> str:
    return f"({column})::{kind}" if isinstance(column, str) else column.sql(rows, kind)


def labels_of(columns: Iterable[Column]) -> frozenset[Any]:
    return frozenset().union(*(one.labels for one in columns if not isinstance(one, str)))


def selects(parts: Sequence[tuple[Rows, Columns]], kinds: Mapping[str, str]) -> list[str]:
    """A query for each part, all of the same types. Text becomes enums, which keep rows narrow."""
    load, types = parts[0][0].load, dict(kinds)
    for column in (column for column, kind in kinds.items() if kind == "varchar"):
        if labels := sorted(labels_of(part[column] for _, part in parts)):
            types[column] = Rows.new_name()
            load.query(f"create type {types[column]} as enum ({', '.join(map(quoted, labels))})")
    queries = []
    for rows, part in parts:
        cells = ", ".join(f'{sql(rows, part[n], kind)} as "{n}"' for n, kind in types.items())
        kept = " and ".join(rows.filters) or "true"
        queries.append(f"select {cells} from {rows.source} where {kept}")
    return queries


def create_source(name: str, query: str, populations: Iterable[str], load: Load) -> None:
    """Makes the source `name` a view of `query`, after any rows that another reader gave it."""
    columns = ", ".join(f'"{column}"' for column in SOURCES[name])
    load.query(f"insert into {SCHEMA}.populations select unnest(?::varchar[])", list(populations))
    part = Rows.new_name()
    load.query(f"create view {part} as select {columns} from ({query})")
    load.query(f"insert into {SCHEMA}.parts values (?, ?)", name, part)
    parts = load.query(f"select part from {SCHEMA}.parts where source = ? order by rowid", name)
    whole = " union all ".join(f"select * from {part}" for (part,) in parts)
    load.query(f"create or replace view {SCHEMA}.{name} as {whole}")


def labelled(rows: Rows) -> dict[str, Coded]:
    """Population, sex, subgroup and cause, as far as `rows` has them."""
    found = {"sex": _sexes(rows)} if "sex" in rows else {}
    if "population" in rows:
        found["population"] = _populations(rows)
    if "subgroup" in rows:
        texts = _texts(rows, "subgroup")
        identifiers.refuse_personal(rows, "subgroup", texts)
        found["subgroup"] = recoded(rows, "subgroup", one_spelling(texts).get, "unknown")
    if "cause" in rows:
        found["cause_list"], found["cause"] = _causes(rows)
    return found


def with_guessed_subgroup(
    table: Table, load: Load, roles: Mapping[str, str], guess: str | None
) -> Rows:
    """The rows, with the column `guess` as their subgroup unless it is personal or an outcome."""
    rows = Rows(table, load, {**roles, "subgroup": guess} if guess else roles)
    if guess and (
        identifiers.is_personal(rows, "subgroup", _texts(rows, "subgroup", None))
        or _tells_the_outcome(rows)
    ):
        del rows.roles["subgroup"]
    elif guess:
        heading = table.labels[guess]
        advice = "`columns: {subgroup: ...}` picks another."
        table.note("subgroup", f"{heading!r} is the subgroup; {advice}")
    return rows


def _tells_the_outcome(rows: Rows) -> bool:
    """Whether each label of the subgroup goes with one outcome, as `open` and `closed` do."""
    if "died" not in rows and "death_date" not in rows:
        return False
    outcome = "died::varchar" if "died" in rows else "coalesce(death_date, '') = ''"
    found = rows.load.query(f"select subgroup, {outcome}, count(*) from {rows.name} group by all")
    labels, outcomes, counts = zip(*found, strict=True) if found else ((), (), ())
    is_one_each = len(set(labels)) == len(labels) and len(set(outcomes)) > 1
    return is_one_each and sum(counts) >= _RARE


def population(rows: Rows, given: Columns, default: str) -> Column:
    if "population" in given:
        return given["population"]
    rows.table.note("population_name", f"It names no population, so it is called {default}.")
    return Coded.constant(default)


def population_faults(rows: Rows, given: Columns) -> dict[str, str]:
    if not isinstance(linked := given.get("population"), Linked):
        return {}
    message = "no file gives this person's population. Add them to the file that has that column."
    return {f"{linked.sql(rows, 'varchar')} is null": message}


def sex(given: Columns) -> Column:
    return _or_unknown(given.get("sex", Coded.constant("total")))


def subgroup(given: Columns) -> Column:
    return _or_unknown(given.get("subgroup", Coded.constant("all")))


def _or_unknown(column: Column) -> Column:
    return column.otherwise("unknown") if isinstance(column, Linked) else column


def folder_names(tables: Sequence[Table]) -> list[str]:
    """A name for the population of files that are joined: that of their folder."""
    folders = [re.sub(r"\d+", "", table.file.folder).strip(" _-.") for table in tables]
    if len(set(folders)) == 1 and len({table.file.folder for table in tables}) > 1:
        return [population_of(folders[0] or "register")] * len(tables)  # a folder for each year
    return [population_of(table.file.folder) for table in tables]


def population_names(tables: Sequence[Table]) -> list[str]:
    """A name for each file's population. Files whose names differ only in numbers share one."""
    stems = [table.file.stem for table in tables]
    bare = [re.sub(r"\d+", "", stem).strip(" _-.") for stem in stems]
    return [
        population_of(stem if len(tables) == 1 else name or table.file.folder)
        for table, stem, name in zip(tables, stems, bare, strict=True)
    ]


def recoded(rows: Rows, role: str, meaning: Callable[[str], Any], blank: Any = None) -> Coded:
    """`meaning` of each trimmed label, and `blank` for an empty cell."""
    labels = _labels(rows, role)
    return Coded.of(role, {raw: meaning(text) if text else blank for raw, text in labels.items()})


def word(label: str) -> str:
    return normal(re.sub(r"[.,]0+$", "", tidied(label) or ""))


def flag(rows: Rows, role: str) -> Coded:
    """True or false for each label. An empty `died` is false only if no label says false."""
    if role not in rows:
        return Coded.constant(None)
    if role == "died" and _holds_causes(rows):
        rows.table.note("died_from_cause", "Any cause of death, other than 0, counts as a death.")
        return has_cause(rows, role)
    yes, no = (words.split() for words in _FLAGS[role])
    labels = _labels(rows, role)
    meanings = {
        raw: True if word(text or "") in yes else False if word(text or "") in no else None
        for raw, text in labels.items()
    }
    unclear = [raw for raw in labels if meanings[raw] is None]
    if role != "died" or False not in meanings.values():
        unclear = [raw for raw in unclear if not is_unknown(labels[raw])]
    if unclear:
        one, other = ("out", "in") if role == "direction" else (1, 0)
        codes = {"<label>": one, "<other>": other}
        refuse_labels(rows, role, unclear, f"is neither {one} nor {other}", codes)
    return Coded.of(role, meanings)


def _holds_causes(rows: Rows) -> bool:
    """Whether the column that is named as `died` is, by its own heading, one of causes."""
    return normal(rows.table.labels[rows.roles["died"]]) in vocabulary.common_names("cause")


def has_cause(rows: Rows, role: str) -> Coded:
    alive = _FLAGS["died"][1].replace(" other ", " ").split()
    return recoded(rows, role, lambda text: word(text) not in (*alive, *_NO_CAUSE), False)


def _texts(rows: Rows, role: str, most: int | None = _MOST_LABELS) -> list[str]:
    return sorted(set(filter(None, _labels(rows, role, most).values())))


def _labels(rows: Rows, role: str, most: int | None = _MOST_LABELS) -> dict[str | None, str | None]:
    """Each label as it is stored, and tidied."""
    labels = rows.labels(role)
    if most and len(labels) > most:
        raise rows.table.error(
            f"{rows.title(role)} has over {_MOST_LABELS:,} labels, too many for a {role}. "
            "Name the right column.",
            config={"columns": {role: "<column>"}},
        )
    return {label: tidied(label, is_code=role == "cause") or None for label in labels}


def refuse_labels(
    rows: Rows, role: str, labels: Sequence[str | None], fault: str, codes: Mapping[str, Any]
) -> None:
    is_faulty = " or ".join(f"{role} is not distinct from {quoted(label)}" for label in labels[:50])
    message = f"the value in {rows.title(role)} {fault}. Correct it, or say what each label means."
    rows.refuse({is_faulty: message}, {"codes": {role: dict(codes)}})


def _sexes(rows: Rows) -> Coded:
    labels = _labels(rows, "sex")
    # In a row that has slipped, this could be an id or an amount, which no message may quote.
    strays = [raw for raw, text in labels.items() if re.search(r"\d\d|.{16}", text or "")]
    if strays:
        refuse_labels(rows, "sex", strays, "is no sex", _SEX_CODES)
    try:
        meanings = sexes(rows.table, labels.values())
    except FileError:  # it lists the labels, and a rare word may be somebody's name
        rare = f"select sex::varchar from {rows.name} group by all having count(*) < {_RARE}"
        words = [raw for (raw,) in rows.load.query(rare) if len(labels[raw] or "") > 2]
        if strays := [raw for raw in words if not sex_word(raw)] or (
            list(labels) if len(labels) > _FEW_LABELS else []
        ):
            refuse_labels(rows, "sex", strays, "is no sex", _SEX_CODES)
        raise
    return Coded.of("sex", {raw: meanings[text] for raw, text in labels.items()})


def _populations(rows: Rows) -> Coded:
    labels = _labels(rows, "population")
    identifiers.refuse_personal(rows, "population", _texts(rows, "population"))
    if None in labels.values():
        message = f"{rows.title('population')} is empty. Fill it in."
        rows.refuse({"coalesce(trim(population), '') = ''": message})
    names = populations(filter(None, labels.values()))
    return Coded.of("population", {raw: names[text] for raw, text in labels.items() if text})


def _causes(rows: Rows) -> tuple[Coded, Coded]:
    """The list and the cause; a row's list means nothing where it has no cause."""
    labels = _labels(rows, "cause")
    # No list of causes has codes of six digits, but a slipped column of ids or amounts has.
    if strays := [raw for raw, text in labels.items() if re.search(r"\d{6}", text or "")]:
        refuse_labels(rows, "cause", strays, "is no cause of death", {"<label>": "R99"})
    revisions = _labels(rows, "icd_revision") if "icd_revision" in rows else {}
    if strays := [raw for raw, text in revisions.items() if re.search(r"\d{3}|.{16}", text or "")]:
        refuse_labels(rows, "icd_revision", strays, "is no ICD revision", {"<label>": 10})
    by_revision: dict[str | None, list[str]] = defaultdict(list)
    for label, revision in rows.distinct("cause", rows.optional("icd_revision")):
        if not is_unknown(label) and word(label) != "0":
            by_revision[revision].append(label)
    roles = ("cause", "icd_revision") if len(by_revision) > 1 else ("cause",)
    lists, causes = {}, {}
    for revision, written in by_revision.items():
        stated = None if is_unknown(revision) else revision
        found = cause_lists(rows.table, rows.roles["cause"], map(_whole, written), stated)
        for label in written:
            key = (label, revision)[: len(roles)]
            lists[key], causes[key] = found[_whole(label)]
    own = {key[0] for key, kind in lists.items() if kind == "label"}
    if len(own) > _FEW_LABELS:
        _refuse_free_text(rows, own)
    return Coded(roles, lists), Coded(roles, {**causes, (None,) * len(roles): None})


def _refuse_free_text(rows: Rows, labels: set[str | None]) -> None:
    """Labels that are no ICD codes are published as they are, so they must be shared."""
    who = "distinct person_id" if "person_id" in rows else "*"
    people = dict(rows.load.query(f"select cause, count({who}) from {rows.name} group by cause"))
    alone = sum(people[label] == 1 for label in labels)
    if 4 * alone > 3 * sum(people[label] for label in labels):
        raise rows.table.error(
            f"{rows.title('cause')} behaves like an id or free text: most people have a label of "
            "their own, which would be published. Give ICD codes or groups of causes.",
            config={"columns": {"cause": "<a column of causes>"}},
        )


def _whole(label: str) -> str:
    """A code that was stored as a decimal number, such as 2.0, without its point."""
    return re.sub(r"^(\d+)\.0$", r"\1", tidied(label, is_code=True) or "")
