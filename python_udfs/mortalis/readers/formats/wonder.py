"""Exports of CDC WONDER's databases of mortality and of population, in any grouping."""

import functools
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.formats import selection
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages
from mortalis.readers.parsing.causes import code_in
from mortalis.readers.parsing.periods import period_of
from mortalis.readers.parsing.vocabulary import normal

# What a grouping, or a filter of the footer, stands for. Any other is a subgroup.
_KINDS = {
    "refused": r"^mcd|^multiple_cause|^week|^mmwr|^infant_age|^place_of_death|^autopsy",
    "year": r"^year|^month",
    "age": r"(^|_)ages?(_|$)",
    "sex": r"^(sex|gender)$",
    "cause": r"icd|cause|injury|induced",
    "population": r"(^|_)(states?|county|counties|region|division)(_|$)",
}
_KEYS = ("population", "sex", "subgroup", "year", "age", "cause")
_SETTINGS = re.compile(r"(dataset|query|title|group_by|show_|calculate|rate_options|standard_pop)")
_FEWEST_SHOWN = 10  # deaths in a row; WONDER suppresses fewer
_FINEST_FIRST = ("cause_of_death", "sub_chapter", "list", "chapter")


def recognise(table: Table) -> bool:
    has_marks = table.has("notes") or table.has("crude_rate")
    has_numbers = table.has("deaths") or table.has("notes", "population")
    return has_numbers and has_marks and bool(_groupings(table))


def _groupings(table: Table) -> list[str]:
    return [name for name in table.columns if table.has(f"{name}_code")]


def _kind(name: str) -> str:
    return next((kind for kind, words in _KINDS.items() if re.search(words, name)), "subgroup")


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        batches = list(table.batches())  # WONDER exports 75,000 rows at most
        query = _query(table)
        if batches and table.has("deaths") and _hides_rows(table, pa.concat_tables(batches), query):
            message = "WONDER left out the rows with fewer than 10 deaths, so deaths are too few."
            table.note("suppressed_rows", message, "warning")
        if layout := _layout(table, query):
            read_cells([layout], load, "wonder" if table.has("deaths") else "wonder_population")


def _hides_rows(table: Table, rows: pa.Table, query: Mapping[str, str]) -> bool:
    """Whether small counts are suppressed without a mark, and some row is in fact absent."""
    counts = rows["deaths"].filter(pc.match_substring_regex(rows["deaths"], "^[1-9][0-9]{0,8}$"))
    fewest = pc.min(counts.cast(pa.int64())).as_py() or 0
    if fewest < _FEWEST_SHOWN or query.get("show_suppressed", "True") == "True":
        return False
    groupings = _groupings(table)
    for name in groupings:
        rows = rows.filter(selection.where(rows[name], lambda label: label != "Not Stated"))
    kinds = {
        kind: [name for name in groupings if _kind(name) == kind] for kind in (*_KINDS, "subgroup")
    }
    # The groupings of one kind nest, as counties do in states; subgroups cross.
    crossed = [names for kind, names in kinds.items() if names and kind != "subgroup"]
    crossed += [[name] for name in kinds["subgroup"]]
    if len(rows) < math.prod(len(rows.group_by(names).aggregate([])) for names in crossed):
        return True
    if any(_kind(name) == "age" and not value.startswith("All") for name, value in query.items()):
        return False
    labels = [label for name in kinds["age"][:1] for label in rows[name].unique().to_pylist()]
    spans = [age for age in map(ages.age_of, labels) if age and age.start is not None]
    ends = {0} | {(start or 0) + abs(width) for start, width in spans if width}
    return any(start not in ends for start, _ in spans)


def _unfinished_years(table: Table, query: Mapping[str, str]) -> set[int]:
    """Those that are labelled as partial, or of which the query chose only some months."""
    chosen = "; ".join(value for name, value in query.items() if _kind(name) == "year")
    months = Counter(re.findall(r"\b(?:[A-Z][a-z]{2}\.|May), ([0-9]{4})", chosen))
    columns = [name for name in _groupings(table) if _kind(name) == "year"]
    labels = [label for own in selection.distinct(table, columns).values() for label in own]
    partial = (
        re.match(r"\s*([0-9]{4}).*partial", label) for label in [*labels, *chosen.split(";")]
    )
    years = [year for year, count in months.items() if count < 12]
    return set(map(int, [*years, *(match[1] for match in partial if match)]))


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
    dated = [table.sample[name].drop_null().to_pylist() for name in grouped["year"]]
    periods = map(period_of, dated[0] if dated else [chosen["year"]])
    years = [period.year if period and period.years == 1 else None for period in periods]
    year, unfinished = next(iter(years), None), _unfinished_years(table, query)
    if lack := _lack(table, grouped, year, set(years) <= unfinished):
        table.lacks(lack)
        return None
    if unfinished:
        message = f"{', '.join(map(str, sorted(unfinished)))} is not a whole year, and is left out."
        table.note("unfinished_year", message, "warning")
    if chosen["refused"]:
        message = f"It holds only the deaths with {chosen['refused'][:200]}."
        table.note("filtered_deaths", message, "warning")
    revision = 10 if (year or 0) >= 1999 else 9 if (year or 0) >= 1979 else 8
    keys: dict[str, str | Fixed] = {kind: f"_{kind}" for kind in _KEYS if grouped[kind]}
    keys = _filtered_keys(chosen, revision) | keys | {"icd_revision": Fixed(str(revision))}
    values = [Value("deaths", {"measure": "deaths"})] * table.has("deaths")
    values += [Value("population", {"measure": "mid_year"})] * ("population" in table.positions)
    coded = _coded_column(table, grouped["cause"], revision)
    if not values:
        table.require("deaths")
    measures = {value.column: value.keys["measure"] for value in values}

    def prepare(batch: pa.Table) -> pa.Table:
        batch, is_subtotal = _joined(grouped, coded, bool(chosen["cause"]), batch)
        batch = selection.without(table, batch, is_subtotal, measures, "total", "Subtotals")
        if not (unfinished and grouped["year"]):
            return batch
        is_partial = selection.where(
            batch["_year"], lambda label: label[:4] in map(str, unfinished)
        )
        return selection.without(
            table, batch, is_partial, measures, "unfinished_year", "A partial year"
        )

    return Layout(table, keys, values, prepare, is_coded=True)


def _lack(
    table: Table, grouped: Mapping[str, list[str]], year: int | None, is_unfinished: bool
) -> str | None:
    if grouped["refused"]:
        name = table.labels[grouped["refused"][0]]
        return f"whole years of deaths, each counted once. Export it again without {name}."
    if year is None:
        return "calendar years: it pools them. Export it again grouped by Year."
    if is_unfinished:
        return f"a whole year: {year} is partial. Export it again with earlier years."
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


def _joined(
    grouped: Mapping[str, list[str]], coded: str | None, is_partial: bool, batch: pa.Table
) -> tuple[pa.Table, pa.Array]:
    """Joins the columns of each key, and marks the subtotals that do not span all of them."""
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
        elif kind == "year" and "month" in names:
            label = pc.replace_substring(batch["month_code"], "/", "M")
        elif kind == "cause" and coded:
            label = batch[coded]
        else:
            label = pc.binary_join_element_wise(*cells, " / ")
        keys[f"_{kind}"] = pc.fill_null(label, "Total")
    if "population" in batch.column_names:  # 0 where a cause cannot occur at an age or sex
        keys["population"] = pc.replace_substring_regex(batch["population"], "^0$", "NA")
    return with_columns(batch, **keys), pc.invert(kept)


FORMAT = Format("wonder", recognise, read)
