"""Exports of TabNet, the table builder of Brazil's DATASUS."""

import functools
import itertools
import re
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.formats import selection
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import labels
from mortalis.readers.parsing.causes import ALL_CAUSES, Cause, code_in
from mortalis.readers.parsing.countries import population_of
from mortalis.readers.parsing.vocabulary import normal

# What the variable of the rows, the columns or a filter stands for. Any other is a subgroup.
_KINDS = {
    "year": r"ano(_do_obito)?$|periodo",
    "age": r"faixa_etaria|fx_etaria|idade",
    "sex": r"sexo",
    "cause": r".*(cid|causa)",
    "population": r"municipio|unidade_da|unid_|uf|regiao|capital|microrr|macrorr",
}
_NUMERALS = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX XX XXI XXII"
_RANGES = {
    9: """001-139 140-239 240-279 280-289 290-319 320-389 390-459 460-519 520-579 580-629 630-679
        680-709 710-739 740-759 760-779 780-799 E800-E999""",
    10: """A00-B99 C00-D48 D50-D89 E00-E90 F00-F99 G00-G99 H00-H59 H60-H95 I00-I99 J00-J99 K00-K93
        L00-L99 M00-M99 N00-N99 O00-O99 P00-P96 Q00-Q99 R00-R99 S00-T98 V01-Y98 Z00-Z99 U00-U85""",
}
# The same numeral is another chapter in each revision: VII is circulatory in ICD-9, and IX in 10.
_CHAPTERS = {
    revision: dict(zip(_NUMERALS.split(), ranges.split(), strict=False))
    for revision, ranges in _RANGES.items()
}
_AGES = {
    r"menos (que|de) 1 ano.*": "<1",
    r"menor (de )?1 ano \(ign.*": "under 365 days",  # infants of unknown age: a part of age 0
}


def recognise(table: Table) -> bool:
    lines = [normal(line) for line in table.title]
    has_measure = any(line.startswith(("obitos", "populacao")) for line in lines)
    return has_measure and any(line.startswith("periodo") for line in lines)


def _kind(variable: str) -> str:
    kinds = (kind for kind, words in _KINDS.items() if re.match(words, normal(variable)))
    return next(kinds, "subgroup")


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        if layout := _layout(table):
            read_cells([layout], load, "datasus")


def _layout(table: Table) -> Layout | None:
    title = [line.strip('";, \t') for line in table.title]
    subject = _subject(title)
    first, *columns = table.positions
    down, across = _kind(table.labels[first]), _across(subject, table.labels[first])
    keys: dict[str, str | Fixed] = {**_filters(title), down: first}
    measure = "mid_year" if normal(subject).startswith("populacao") else "deaths"
    keys["measure"] = Fixed(measure)
    year = keys.get("year")
    if across != "year" and (
        year is None or (isinstance(year, Fixed) and not labels.year_of(*year))
    ):
        table.lacks("calendar years. Choose one Período, or Ano do Óbito for rows or columns.")
        return None
    if "age" not in (down, across):
        table.lacks("ages. Choose Faixa Etária for the rows or the columns.")
        return None
    # Under a filter, the total is not that of all causes; and a total of places is no place.
    has_total = {
        kind: kind != "population" and (kind == "age" or kind not in _filters(title))
        for kind in (down, across)
    }
    values = [
        Value(name, {across: _label(across, table.labels[name])} if across else {})
        for name in columns
        if name != "total" or has_total[across]
    ]
    prepare = functools.partial(
        _prepare,
        table,
        down,
        has_total[down],
        dict.fromkeys((value.column for value in values), measure),
    )
    causes = functools.partial(_cause, _revision(title))
    return Layout(table, keys, values, prepare, causes, is_coded=True)


def _subject(title: Sequence[str]) -> str:
    """The line that names the table's variables. The system's name above it may look like one."""
    return next((line for line in title[::-1] if " por " in line and ":" not in line), "")


def _revision(title: Sequence[str]) -> int:
    return 9 if re.search(r"CID[- ]?0?9", " ".join(title), re.I) else 10


def _across(subject: str, down: str) -> str | None:
    """The columns' variable, in 'Óbitos por Sexo e Ano' or in 'Óbitos por Sexo segundo Ano'."""
    variables = re.split(r" e | segundo ", subject.rpartition(" por ")[2])
    return next((_kind(name) for name in variables if _kind(name) != _kind(down)), None)


def _filters(title: Sequence[str]) -> dict[str, Fixed]:
    """The keys that appear only in the title."""
    keys = {"population": Fixed(population_of(title[0].rpartition(" - ")[2] if title else "BRA"))}
    below = itertools.dropwhile(lambda line: line != _subject(title), title)
    for variable, _, chosen in (line.partition(":") for line in below if ":" in line):
        kind, chosen = _kind(variable), chosen.strip()
        if kind == "cause":
            numerals, ranges = re.findall(r"\b([IVX]+)\.", chosen), _CHAPTERS[_revision(title)]
            chosen = ",".join(ranges.get(numeral, numeral) for numeral in numerals) or chosen
        if kind != "age" and chosen:
            keys[kind] = Fixed("total" if kind == "sex" and "," in chosen else _label(kind, chosen))
    return keys


def _label(kind: str, text: str) -> str:
    """A place goes by its name, without its number."""
    if kind == "age":
        return next((age for words, age in _AGES.items() if re.match(words, text, re.I)), text)
    return re.sub(r"^[. ]*[0-9]* *", "", text) or text if kind == "population" else text


def _prepare(
    table: Table, down: str, has_total: bool, measures: Mapping[str, str], batch: pa.Table
) -> pa.Table:
    first, *columns = table.positions
    rows = labels.mapped(table, batch, first, lambda text: _label(down, text) or None, "a label")
    numbers = {
        name: pc.replace_substring_regex(
            pc.replace_substring_regex(batch[name], "^-$", "0"), r"\.([0-9]{3})", r"\1"
        )
        for name in columns
    }
    subtotals = "^Regi.o " if pc.any(pc.starts_with(batch[first], "..")).as_py() else "^$"
    left_out = pc.match_substring_regex(rows, subtotals + ("" if has_total else "|^Total$"))
    batch = with_columns(batch, **{first: rows}, **numbers)
    return selection.without(
        table, batch, left_out, measures, "total", "Totals of places or causes"
    )


def _cause(revision: int, label: str) -> Cause:
    if labels.is_total(label):
        return ALL_CAUSES
    chapter = re.match(r"Cap ([IVX]+)$|([IVX]+)\.", label)
    code = (
        _CHAPTERS[revision].get(chapter[1] or chapter[2]) if chapter else code_in(label, revision)
    )
    return (f"icd{revision}", code) if code else ("label", label)


FORMAT = Format("datasus", recognise, read)
