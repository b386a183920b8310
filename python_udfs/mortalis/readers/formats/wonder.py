"""Exports of CDC WONDER's mortality databases, in any grouping."""

import functools
import re
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import code_in
from mortalis.readers.parsing.labels import year_of
from mortalis.readers.parsing.vocabulary import normal

# What a grouping, or a filter of the footer, stands for. Any other is a subgroup.
_KINDS = {
    "refused": r"^mcd|^multiple_cause|^month|^week|^mmwr|^infant_age|^place_of_death|^autopsy",
    "year": r"^year",
    "age": r"(^|_)ages?(_|$)",
    "sex": r"^(sex|gender)$",
    "cause": r"icd|cause|injury|induced",
    "population": r"(^|_)(states?|county|counties|region|division)(_|$)",
}
_KEYS = ("population", "sex", "subgroup", "year", "age", "cause")
_SETTINGS = re.compile(r"(dataset|query|title|group_by|show_|calculate|rate_options|standard_pop)")
_FINEST_FIRST = ("cause_of_death", "sub_chapter", "list", "chapter")


def recognise(table: Table) -> bool:
    has_marks = table.has("notes") or table.has("crude_rate")
    return table.has("deaths") and has_marks and bool(_groupings(table))


def _groupings(table: Table) -> list[str]:
    return [name for name in table.columns if table.has(f"{name}_code")]


def _kind(name: str) -> str:
    return next((kind for kind, words in _KINDS.items() if re.search(words, name)), "subgroup")


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        table.require("deaths")
        fewest = min((_fewest_deaths(batch) for batch in table.batches()), default=0)
        query = _query(table)
        if fewest >= 10 and query.get("show_suppressed", "True") != "True":
            message = "WONDER left out the rows with fewer than 10 deaths, so deaths are too few."
            table.note("suppressed_rows", message, "warning")
        if layout := _layout(table, query):
            read_cells([layout], load, "wonder")


def _fewest_deaths(batch: pa.Table) -> int:
    counts = batch["deaths"].filter(pc.match_substring_regex(batch["deaths"], "^[1-9][0-9]{0,8}$"))
    return pc.min(counts.cast(pa.int64())).as_py() or 0


def _query(table: Table) -> dict[str, str]:
    """The parameters in the first part of the footer, where a long one runs over several lines."""
    text = "\n".join(" ".join(row.filled) for row in table.remarks)
    if table.remarks and "Query" not in text and "---" in text:
        raise table.error("its footer is cut short: the file is truncated. Export it again.")
    parameters = text.partition("Query Parameters:")[2].partition("\n---")[0]
    found = re.findall(r"^([^:;()\n]+): (.*(?:\n(?![^:;()\n]+: ).*)*)", parameters, re.M)
    return {normal(name): value.replace("\n", " ").strip() for name, value in found}


def _layout(table: Table, query: Mapping[str, str]) -> Layout | None:
    grouped = {
        kind: [name for name in _groupings(table) if _kind(name) == kind]
        for kind in (*_KINDS, "subgroup")
    }
    filters = {
        name: value
        for name, value in query.items()
        if not _SETTINGS.match(name) and not re.match(r"All\b(?! other)", value)
    }
    chosen = {
        kind: "; ".join(value for name, value in filters.items() if _kind(name) == kind)
        for kind in grouped
    }
    years = table.sample["year"][:1].to_pylist() if table.has("year") else [chosen["year"]]
    year = year_of(years[0]) if years else None
    if lack := _lack(table, grouped, year):
        table.lacks(lack)
        return None
    if chosen["refused"]:
        message = f"It holds only the deaths with {chosen['refused'][:200]}."
        table.note("filtered_deaths", message, "warning")
    revision = 10 if (year or 0) >= 1999 else 9 if (year or 0) >= 1979 else 8
    keys: dict[str, str | Fixed] = {kind: f"_{kind}" for kind in _KEYS if grouped[kind]}
    keys = _filtered_keys(chosen, revision) | keys | {"icd_revision": Fixed(str(revision))}
    values = [Value("deaths", {"measure": "deaths"})]
    values += [Value("population", {"measure": "mid_year"})] * ("population" in table.positions)
    coded = _coded_column(table, grouped["cause"], revision)
    prepare = functools.partial(_prepare, grouped, coded, bool(chosen["cause"]))
    return Layout(table, keys, values, prepare, is_coded=True)


def _lack(table: Table, grouped: Mapping[str, list[str]], year: int | None) -> str | None:
    if grouped["refused"]:
        name = table.labels[grouped["refused"][0]]
        return f"whole years of deaths, each counted once. Export it again without {name}."
    if year is None:
        return "calendar years: it pools them. Export it again grouped by Year."
    if not grouped["age"]:
        return "ages. Export it again grouped by an age group too."
    return None


def _filtered_keys(chosen: Mapping[str, str], revision: int) -> dict[str, str | Fixed]:
    """The keys that appear only in the footer."""
    place = re.sub(r" \([0-9A-Z-]+\)", "", chosen["population"])
    keys = {
        "population": f"USA-{place}" if place else "USA",
        "sex": "total" if ";" in chosen["sex"] else chosen["sex"],
        "subgroup": chosen["subgroup"],
        "year": chosen["year"],
    }
    if chosen["cause"]:
        causes = [part.strip() for part in chosen["cause"].split(";")]
        codes = [
            code_in(part.split(" (")[0], revision) or code_in(part, revision) for part in causes
        ]
        keys["cause"] = ",".join(filter(None, codes)) if all(codes) else chosen["cause"]
    return {key: Fixed(label) for key, label in keys.items() if label}


def _coded_column(table: Table, names: list[str], revision: int) -> str | None:
    """The one column that gives the finest ICD codes, if any does."""
    for name in (name for words in _FINEST_FIRST for name in names if words in name):
        for column in (f"{name}_code", name):
            labels = table.sample[column].drop_null().to_pylist()
            if 2 * sum(code_in(label, revision) is not None for label in labels) > len(labels):
                return column
    return None


def _prepare(
    grouped: Mapping[str, list[str]], coded: str | None, is_partial: bool, batch: pa.Table
) -> pa.Table:
    """Joins the columns of each key. A subtotal is kept only if it spans all of them."""
    keys, kept = {}, pa.repeat(True, len(batch))
    for kind in filter(grouped.get, _KEYS):
        names = grouped[kind]
        cells = [batch[name] for name in names]
        is_whole = functools.reduce(pc.and_, map(pc.is_valid, cells))
        is_total = functools.reduce(pc.and_, map(pc.is_null, cells))
        is_wanted = kind != "population" and not (kind == "cause" and is_partial)
        kept = pc.and_(kept, pc.or_(is_whole, pc.and_(is_total, is_wanted)))
        if kind == "population":
            label = pc.binary_join_element_wise("USA", cells[-1], "-")
        elif kind == "age":
            label = batch[min(names, key=lambda name: ("single" not in name, "five" not in name))]
        elif kind == "cause" and coded:
            label = batch[coded]
        else:
            label = pc.binary_join_element_wise(*cells, " / ")
        keys[f"_{kind}"] = pc.fill_null(label, "Total")
    if "population" in batch.column_names:  # 0 where a cause cannot occur at an age or sex
        keys["population"] = pc.replace_substring_regex(batch["population"], "^0$", "NA")
    return with_columns(batch, **keys).filter(kept)


FORMAT = Format("wonder", recognise, read)
