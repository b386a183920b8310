"""What the labels of a person-level table mean, as SQL. Each distinct label is read in Python."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import cause_lists
from mortalis.readers.parsing.countries import population_of, populations
from mortalis.readers.parsing.labels import is_unknown, sexes
from mortalis.readers.parsing.vocabulary import normal
from mortalis.readers.persons.contract import SCHEMA, SOURCES
from mortalis.readers.persons.rows import Rows, quoted

_YES = "1 true t yes y ja sim oui si"
_NO = "0 false f no n nej nei nein nao non"
_FLAGS = {
    "died": (f"{_YES} dead died death deceased", f"{_NO} alive living censored emigrated"),
    "urban": (f"{_YES} urban city", f"{_NO} rural"),
    "higher_education": (_YES, _NO),
}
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


Columns = Mapping[str, Coded | str]  # of a source, by name: a code, or SQL


def create_source(name: str, parts: Sequence[tuple[Rows, Columns]]) -> None:
    """Makes the source `name` a view of every part. Text becomes enums, which keep rows narrow."""
    load, kinds = parts[0][0].load, dict(SOURCES[name])
    for column, kind in SOURCES[name].items():
        coded = [part[column] for _, part in parts if kind == "varchar"]
        values = {v for code in coded if isinstance(code, Coded) for v in code.meanings.values()}
        if labels := ", ".join(map(quoted, sorted(values - {None}))):
            kinds[column] = Rows.new_name()
            load.query(f"create type {kinds[column]} as enum ({labels})")
        if labels and column == "population":
            load.query(f"insert into {SCHEMA}.populations select unnest([{labels}])")
    selects = []
    for rows, part in parts:
        cells = ", ".join(f'{sql(rows, part[n], kind)} as "{n}"' for n, kind in kinds.items())
        selects.append(f"select {cells} from {rows.source}")
    load.query(f"create or replace view {SCHEMA}.{name} as {' union all '.join(selects)}")


def sql(rows: Rows, column: Coded | str, kind: str) -> str:
    return column.sql(rows, kind) if isinstance(column, Coded) else f"({column})::{kind}"


def shared_columns(rows: Rows, population: str) -> dict[str, Coded]:
    """Population, sex and cause, which every kind of file may have."""
    cause_list, cause = _causes(rows)
    return {
        "population": _populations(rows, population),
        "sex": _sexes(rows) if "sex" in rows else Coded.constant("total"),
        "cause_list": cause_list,
        "cause": cause,
    }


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


def subgroups(rows: Rows) -> Coded:
    if "subgroup" not in rows:
        return Coded.constant("all")
    return recoded(rows, "subgroup", _whole, "unknown")


def word(label: str) -> str:
    return normal(re.sub(r"[.,]0+$", "", label))


def flag(rows: Rows, role: str) -> Coded:
    """True or false for each label. An empty `died` is false only if no label says false."""
    if role not in rows:
        return Coded.constant(None)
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
        refuse_labels(rows, role, unclear, "is neither 1 nor 0", {"<label>": 1, "<other>": 0})
    return Coded.of(role, meanings)


def _labels(rows: Rows, role: str) -> dict[str | None, str | None]:
    """Each label as it is stored, and trimmed."""
    labels = rows.labels(role)
    if len(labels) > _MOST_LABELS:
        raise rows.table.error(
            f"{rows.title(role)} has over {_MOST_LABELS:,} labels, too many for a {role}. "
            "Name the right column.",
            config={"columns": {role: "<column>"}},
        )
    return {label: (label or "").strip() or None for label in labels}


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
        refuse_labels(rows, "sex", strays, "is no sex", {"<label>": "female", "<other>": "male"})
    meanings = sexes(rows.table, labels.values())
    return Coded.of("sex", {raw: meanings[text] for raw, text in labels.items()})


def _populations(rows: Rows, default: str) -> Coded:
    if "population" not in rows:
        rows.table.note("population_name", f"It names no population, so it is called {default}.")
        return Coded.constant(default)
    labels = _labels(rows, "population")
    if None in labels.values():
        message = f"{rows.title('population')} is empty. Fill it in."
        rows.refuse({"coalesce(trim(population), '') = ''": message})
    names = populations(filter(None, labels.values()))
    return Coded.of("population", {raw: names[text] for raw, text in labels.items() if text})


def _causes(rows: Rows) -> tuple[Coded, Coded]:
    """The list and the cause; a row's list means nothing where it has no cause."""
    if "cause" not in rows:
        return Coded.constant(None), Coded.constant(None)
    _labels(rows, "cause")
    by_revision: dict[str | None, list[str]] = defaultdict(list)
    for label, revision in rows.distinct("cause", rows.optional("icd_revision")):
        if not is_unknown(label):
            by_revision[revision].append(label)
    roles = ("cause", "icd_revision") if len(by_revision) > 1 else ("cause",)
    lists, causes = {}, {}
    for revision, labels in by_revision.items():
        stated = None if is_unknown(revision) else revision
        found = cause_lists(rows.table, rows.roles["cause"], map(_whole, labels), stated)
        for label in labels:
            key = (label, revision)[: len(roles)]
            lists[key], causes[key] = found[_whole(label)]
    return Coded(roles, lists), Coded(roles, {**causes, (None,) * len(roles): None})


def _whole(label: str) -> str:
    """A code that was stored as a decimal number, such as 2.0, without its point."""
    return re.sub(r"^(\d+)\.0$", r"\1", label.strip())
