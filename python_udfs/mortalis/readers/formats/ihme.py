"""IHME's results of the Global Burden of Disease: deaths, their rates, and population."""

import functools
import re
from collections.abc import Collection, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.formats import selection
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import ALL_CAUSES
from mortalis.readers.parsing.vocabulary import normal

_RATE_PER = 100_000
_KEYS = {"population": "location", "sex": "sex", "age": "age", "cause": "cause", "year": "year"}
# The measure of each of IHME's measures and metrics that is read.
_MEASURES = {
    ("deaths", "number"): "deaths",
    ("deaths", "rate"): "death_rate",
    ("population", "number"): "mid_year",
}
# Parts of the first year of life, each with one of the finer parts that it holds.
_COARSER = {
    "<28 days": ("0-6 days", "Early Neonatal"),
    "Neonatal": ("0-6 days", "Early Neonatal"),
    "Post Neonatal": ("1-5 months",),
    "28-364 days": ("1-5 months",),
}

# The rate of the commonest cause is the least rounded.
_EXPOSURES = """
    select
        population, sex, subgroup, year, age, deaths.age_width, 'exposure' as measure,
        arg_max(deaths.line, (deaths.value, deaths.cause)) as line,
        arg_max(deaths.value / nullif(rates.value, 0), (deaths.value, deaths.cause)) as value
    from (from raw.counts where file_id = $file and measure = 'deaths') as deaths
    inner join (from raw.counts where file_id = $file and measure = 'death_rate') as rates
        using (population, sex, subgroup, year, age)
    where deaths.cause is not distinct from rates.cause
    group by all
"""


def _column(table: Table, name: str) -> str | None:
    """IHME writes location, location_name, or both that and location_id."""
    pattern = rf"{name}(_group)?(_name)?(_x)?" + ("|year_id" if name == "year" else "")
    return next((column for column in table.columns if re.fullmatch(pattern, column)), None)


def _value(table: Table) -> str | None:
    return next((name for name, label in table.labels.items() if normal(label) == "val"), None)


def recognise(table: Table) -> bool:
    return bool(_value(table)) and all(_column(table, name) for name in ("measure", "location"))


def read(tables: Sequence[Table], load: Load) -> None:
    for table in tables:
        if layouts := _layouts(table):
            read_cells(layouts, load, "ihme")
            _exposures_from_rates(table, load)
            table.note("modelled", "IHME's numbers are modelled estimates, not registered deaths.")


def _layouts(table: Table) -> list[Layout]:
    """One for each measure and metric that is read."""
    keys = {key: column for key, name in _KEYS.items() if (column := _column(table, name))}
    if _column(table, "rei"):
        table.lacks("all deaths: it holds those laid to risk factors. Download causes of death.")
        return []
    if "year" not in keys:
        message = "it has no column of years. Give its year."
        raise table.error(message, config={"constants": {"year": "<its year>"}})
    keys["age"] = table.require(keys.get("age", "age"))
    value = table.require(_value(table) or "val")
    kinds = [table.require(_column(table, "measure") or "measure"), _column(table, "metric")]
    found = selection.distinct(table, [keys["age"], *filter(None, kinds)])
    written = [{normal(label) for label in found[name]} if name else {"number"} for name in kinds]
    layouts = []
    for kind, measure in _MEASURES.items():
        if kind[0] in written[0] and kind[1] in written[1]:
            wanted = {name: label for name, label in zip(kinds, kind, strict=True) if name}
            values = [Value(value, {"measure": measure}, _RATE_PER if "rate" in kind else 1)]
            if measure == "deaths" and table.has("population"):
                values.append(Value("population", {"measure": "mid_year"}))
            ages = keys["age"], found[keys["age"]]
            prepare = functools.partial(_prepare, table, wanted, *ages, {value: measure})
            fixed: dict[str, str | Fixed] = {**keys}
            layouts.append(Layout(table, fixed, values, prepare, _cause, is_coded=True))
    read_words = {word for kind in _MEASURES for word in kind}
    left = [w for name in kinds if name for w in found[name] if normal(w) not in read_words]
    if not layouts:
        table.lacks("deaths. Download the measure Deaths, with the metrics Number and Rate.")
    elif left:
        table.note("rows_left_out", f"Rows of {selection.listed(left)} are left out.")
    return layouts


def _cause(label: str) -> tuple[str | None, str | None]:
    return ALL_CAUSES if normal(label) == "all_causes" else ("label", label)


def _prepare(
    table: Table,
    wanted: Mapping[str, str],
    age: str,
    ages: Collection[str],
    measures: Mapping[str, str],
    batch: pa.Table,
) -> pa.Table:
    for name, label in wanted.items():
        batch = batch.filter(pc.equal(selection.relabelled(batch[name], normal), label))
    batch = batch.filter(pc.invert(pc.starts_with(batch[age], "Age-standardi")))
    totals = [name for name, finer in _COARSER.items() if any(part in ages for part in finer)]
    is_total = selection.among(batch[age], totals)
    batch = selection.without(table, batch, is_total, measures, "total", "Totals of infant ages")
    labels = selection.relabelled(batch[age], lambda text: re.sub("12.*23 months", "1", text))
    return with_columns(batch, **{age: labels})


def _exposures_from_rates(table: Table, load: Load) -> None:
    """Deaths over their rate are the person-years. The rates of those series then go."""
    own = f"file_id = {table.file.id}"
    if not load.query(f"from raw.counts where {own} and measure = 'mid_year' limit 1"):
        exposures = load.connection.sql(_EXPOSURES, params={"file": table.file.id}).to_arrow_table()
        load.emit(table, "ihme", exposures)
        if len(exposures):
            table.note("exposure", "Its exposures are its numbers of deaths over its rates.")
    load.query(
        f"""
        delete from raw.counts
        where {own} and measure = 'death_rate' and (population, sex, year) in (
            select (population, sex, year) from raw.counts where {own} and measure = 'deaths'
        )
        """
    )


FORMAT = Format("ihme", recognise, read, rank=20)
