"""Statistics Canada's CSV for database loading, in English or French."""

import functools
import re
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.formats import selection
from mortalis.readers.formats.life_tables import is_life_table
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import labels
from mortalis.readers.parsing.countries import country
from mortalis.readers.parsing.vocabulary import measures_named, normal

_COLUMNS = {
    "year": ("ref_date", "periode_de_reference"),
    "population": ("geo",),
    "unit": ("uom", "unite_de_mesure"),
    "scale": ("scalar_id", "identificateur_scalaire"),
    "value": ("value", "valeur"),
}
# What a dimension stands for, by its heading. Any other is the subgroup.
_KINDS = {
    "age": r"(^|_)ages?(_|$)",
    "sex": r"^(sex|sexe|gender|genre)(_|$)",
    "cause": r"cause",
    "statistic": r"^(characteristics?|caracteristiques?|statistics?|estimat)",
}
_NOTES = re.compile(
    r"dguid|uom_id|scalar_factor|vector|coordinate|status|symbol|terminated|decimals"
    r"|identificateur_.*|facteur_scalaire|vecteur|coordonnees?|statut|symbole|termine|decimales"
)
_COUNTED = re.compile(r"(?i)number|nombre|persons|personnes")
_NO_AGE = re.compile(r"(?i)median|average|mean|m.dian|moyen")


def _column(table: Table, role: str) -> str | None:
    return next(filter(table.has, _COLUMNS[role]), None)


def recognise(table: Table) -> bool:
    is_theirs = all(_column(table, role) for role in ("year", "population", "unit", "value"))
    return is_theirs and not is_life_table(table)


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        if layout := _layout(table):
            read_cells([layout], load, "statcan")


def _dimensions(table: Table) -> dict[str, list[str]]:
    """The columns of each kind, among those that are the table's own."""
    common = {name for names in _COLUMNS.values() for name in names}
    own = (name for name in table.positions if name not in common and not _NOTES.fullmatch(name))
    kinds: dict[str, list[str]] = {kind: [] for kind in (*_KINDS, "subgroup")}
    for name in own:
        fitting = (kind for kind, words in _KINDS.items() if re.search(words, name))
        kinds[next(fitting, "subgroup")].append(name)
    return kinds


def _layout(table: Table) -> Layout | None:
    year, place, unit, value = (
        table.require(_column(table, role) or _COLUMNS[role][0])
        for role in ("year", "population", "unit", "value")
    )
    kinds = _dimensions(table)
    found = selection.distinct(table, [year, unit, *kinds["statistic"], *kinds["subgroup"]])
    counted = {
        name: [label for label in found[name] if _is_count(label)]
        for name in (unit, *kinds["statistic"])
    }
    if lack := _lack(kinds, counted, found[year]):
        table.lacks(lack)
        return None
    for name, kept in counted.items():
        if left := [label for label in found[name] if label not in kept]:
            table.note("rows_left_out", f"Rows of {selection.listed(left)} are no counts.")
    keys: dict[str, str | Fixed] = {"year": year, "population": place, "icd_revision": Fixed("10")}
    keys |= {kind: kinds[kind][0] for kind in ("age", "sex", "cause") if kinds[kind]}
    if groups := [name for name in kinds["subgroup"] if len(found[name]) > 1]:
        keys["subgroup"] = _one_subgroup(table, groups)
    keys["measure"] = Fixed(_measure(table, kinds, counted))
    prepare = functools.partial(_prepare, table, keys, counted)
    return Layout(table, keys, [Value(value, {}, _per(table, counted))], prepare, is_coded=True)


def _is_count(label: str) -> bool:
    return _COUNTED.match(label) is not None


def _lack(
    kinds: Mapping[str, list[str]], counted: Mapping[str, list[str]], years: Sequence[str]
) -> str | None:
    if not kinds["age"]:
        return "ages. Use a table by age group, such as 13-10-0710."
    if not all(counted.values()):
        return "counts: it holds rates or shares. Download its numbers of deaths too."
    spans = (re.fullmatch(r"([0-9]{4})/([0-9]{4})", year) for year in years)
    if any(span and int(span[2]) == int(span[1]) + 1 for span in spans):
        return "calendar years: its years run from July. Use a table such as 13-10-0710."
    return None


def _one_subgroup(table: Table, columns: Sequence[str]) -> str:
    if columns[1:]:
        heading = table.labels[columns[1]]
        raise table.error(
            f"both {table.labels[columns[0]]!r} and {heading!r} divide its rows. Keep one value "
            "of either, such as its total.",
            config={"where": {heading: table.sample[columns[1]][0].as_py()}},
        )
    table.note("subgroup_column", f"{table.labels[columns[0]]!r} is read as the subgroup.")
    return columns[0]


def _measure(table: Table, kinds: Mapping[str, list[str]], counted: Mapping[str, list[str]]) -> str:
    """Tables of deaths say so in a heading; those of population count persons on 1 July."""
    if stated := labels.stated_measure(table):
        return stated
    words = [*kinds["age"], *kinds["statistic"], *(w for kept in counted.values() for w in kept)]
    text = normal(" ".join(words))
    if kinds["cause"] or re.search("death|deces", text):
        return "deaths"
    named = measures_named(table.file.stem) or ["mid_year"] * ("person" in text)
    if len(named) != 1:
        raise table.error(
            "nothing says whether it holds deaths or population. Give the measure (deaths or "
            "mid_year).",
            config={"constants": {"measure": "deaths"}},
        )
    return named[0]


def _per(table: Table, counted: Mapping[str, list[str]]) -> float:
    """SCALAR_ID is the power of ten that the numbers are in."""
    column = _column(table, "scale")
    powers = {
        str(labels.tidied(power))
        for batch in (table.batches() if column else ())
        for power in _counts(batch, counted)[column].drop_null().unique().to_pylist()
    }
    if len(powers) > 1 or not powers <= set("0123456789"):
        raise table.error("its counts differ in SCALAR_ID. Keep the rows of one with `where`.")
    return 10.0 ** -int(min(powers, default=0))


def _counts(batch: pa.Table, counted: Mapping[str, list[str]]) -> pa.Table:
    masks = (selection.among(batch[name], kept) for name, kept in counted.items())
    return batch.filter(functools.reduce(pc.and_, masks))


def _prepare(
    table: Table,
    keys: Mapping[str, str | Fixed],
    counted: Mapping[str, list[str]],
    batch: pa.Table,
) -> pa.Table:
    batch = _counts(batch, counted)
    batch = batch.filter(pc.invert(selection.where(batch[keys["age"]], _NO_AGE.search)))
    renames = {
        "year": lambda label: label.replace("/", "-"),
        "population": _place,
        "age": _age,
        "sex": _total,
        "subgroup": _total,
        "cause": _cause,
    }
    columns = {
        str(keys[key]): selection.relabelled(batch[keys[key]], rename)
        for key, rename in renames.items()
        if key in keys
    }
    return with_columns(batch, **columns)


def _place(label: str) -> str:
    """'Ontario, place of residence' is CAN-Ontario."""
    name = re.sub(r", (place|lieu) .*", "", label)
    return country(name) or f"CAN-{name}"


def _age(label: str) -> str:
    """Without the heading that it may repeat, as in 'Age at time of death, 1 to 4 years'."""
    text = label.rpartition(", ")[2]
    if re.search(r"(?i)not stated|non d.clar|non pr.cis", text):
        return "unknown"
    return "Total" if re.match(r"(?i)tous les .ges", text) else text


def _total(label: str) -> str:
    return "Total" if re.match(r"(?i)total\b|les deux sexes", label) else label


def _cause(label: str) -> str:
    """The codes stand in square brackets, which the shared layer expects to be round."""
    return "Total" if label.startswith("Total, ") else re.sub(r"\[([^\[]*)\]$", r"(\1)", label)


FORMAT = Format("statcan", recognise, read, rank=20)
