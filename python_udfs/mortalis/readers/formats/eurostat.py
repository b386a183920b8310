"""Eurostat's deaths, causes of death and population: TSV, CSV, JSON-stat and workbooks."""

import functools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Format, Load
from mortalis.readers.cells import Fixed, Layout, Value, read_cells, with_columns
from mortalis.readers.formats import eurostat_sheets, selection
from mortalis.readers.io.tables import LINE, Table, by_file
from mortalis.readers.ledger import Reason
from mortalis.readers.parsing import labels
from mortalis.readers.parsing.causes import ALL_CAUSES, Cause, is_all_causes
from mortalis.readers.parsing.countries import country
from mortalis.readers.parsing.vocabulary import measures_named, normal

_TIMES = ("time_period", "time")
_VALUES = ("obs_value", "value", "values")
_ATTRIBUTES = re.compile(r"dataflow|structure|last_update|obs_|conf_|flag|action|column_|.*__")
_KEYS = {"geo": "population", "sex": "sex", "age": "age", "icd10": "cause"}
# Of a dimension with several values, the first of these that it has is read.
_PREFERRED = {
    "freq": ("A", "Annual"),
    "unit": ("NR", "Number", "PER", "Person"),
    # The population counts residents, so their deaths come before those in the country.
    "resid": (
        "TOT_RESID",
        "All deaths of residents in or outside their home country",
        "TOT_IN",
        "All deaths reported in the country",
    ),
    "agedef": ("COMPLET", "Age in completed years"),
}
_DATASETS = {"pjan": "january_1", "magec": "deaths", "hlth_cd": "deaths"}
_LEFT_OUT: dict[str, tuple[Reason, str]] = {
    "geo": ("total", "Groups of countries, such as the EU"),
    "icd10": ("part", "Causes with no range of codes"),
}
_FLAGS = {
    "b": "a break in the series",
    "c": "confidential",
    "d": "a different definition",
    "e": "estimated",
    "i": "imputed",
    "p": "provisional",
    "u": "of low reliability",
}
_FLAGGED = r"^(?P<value>[-0-9.,: ]*[0-9:]) *(?P<flags>[a-z]*) *(?:[@|]? *[A-Z]*)$"
_AGGREGATE = re.compile(r"(EU|EA|EEA|EFTA)([0-9_].*)?|(European|Euro area).*")
# These stand beside FR and DE, with other borders.
_VARIANTS = {
    **dict.fromkeys(("FX", "France (metropolitan)", "Metropolitan France"), "FRA-METROPOLITAN"),
    **dict.fromkeys(("DE_TOT", "Germany including former GDR"), "DEU-WITH-GDR"),
}


def recognise(table: Table) -> bool:
    dimensions = _dimensions(table)
    has_marks = bool({"unit", "freq"} & set(dimensions)) or table.has("dataflow")
    is_long = "geo" in dimensions and has_marks and bool(_values(table))
    return is_long or eurostat_sheets.is_sheet(table)


def _packed(table: Table) -> str | None:
    """The column of the TSV form, whose heading lists the dimensions."""
    return next((name for name, label in table.labels.items() if ",geo" in label), None)


def _dimensions(table: Table) -> dict[str, str]:
    """The column of each dimension."""
    if packed := _packed(table):
        return {normal(name): packed for name in table.labels[packed].split("\\")[0].split(",")}
    names = {
        name.removesuffix("_time_period").removesuffix("_time"): name for name in table.positions
    }
    after = (
        {at + 1 for name, at in table.positions.items()} if table.has("structure_name") else set()
    )
    return {
        dimension: name
        for dimension, name in names.items()
        if not (_ATTRIBUTES.match(name) or name in _VALUES or labels.year_of(name))
        and not (after and table.labels[name][:1].isupper() and table.labels[name] != "TIME_PERIOD")
    }


def _values(table: Table) -> list[Value]:
    if any(map(table.has, _TIMES)):
        return [Value(name, {}) for name in _VALUES if table.has(name)][:1]
    return [Value(name, {"year": name}) for name in table.columns if labels.year_of(name)]


def read(tables: Sequence[Table], load: Load) -> None:
    sheets = list(filter(eurostat_sheets.is_sheet, tables))
    workbooks = map(eurostat_sheets.long_table, by_file(sheets))
    for table in (*(table for table in tables if table not in sheets), *workbooks):
        if layout := _layout(table):
            read_cells([layout], load, "eurostat")


def _layout(table: Table) -> Layout | None:
    found: dict[str, set[str]] = defaultdict(set)
    for batch in table.batches():
        for dimension, cells in _unpacked(table, batch).items():
            found[dimension].update(cells.drop_null().unique().to_pylist())
    if not (found["geo"] and _values(table)):
        raise table.error("it lacks Eurostat's column geo, or any row. Download it again.")
    wanted = _wanted(table, found)
    if found["unit"] and wanted["unit"].isdisjoint(_PREFERRED["unit"]):
        table.lacks("counts: it holds rates. Use a data set with the unit NR, such as hlth_cd_aro.")
        return None
    if not found["age"]:
        table.lacks("ages. Use a data set by age, such as demo_magec.")
        return None
    keys: dict[str, str | Fixed] = {key: name for name, key in _KEYS.items() if found[name]}
    if time := next(filter(found.get, _TIMES), None):
        keys["year"] = time
    measure = _measure(table, has_causes="cause" in keys)
    keys["measure"] = Fixed(measure)
    others = [n for n in found if len(found[n]) > 1 and n not in (*_KEYS, *_TIMES, *_PREFERRED)]
    if others:
        table.note("subgroup_column", f"The dimension {others[0]} is read as the subgroup.")
        keys["subgroup"] = others[0]
    prepare = functools.partial(_prepare, table, wanted, measure)
    causes = _cause if "icd10" in wanted else None
    return Layout(table, keys, _values(table), prepare, causes, is_coded=True, omits_empty=True)


def _wanted(table: Table, found: Mapping[str, set[str]]) -> dict[str, set[str]]:
    """The values that are read, of each dimension that has others."""
    wanted = {"geo": {geo for geo in found["geo"] if not _AGGREGATE.fullmatch(geo)}}
    for name, preferred in _PREFERRED.items():
        if found[name]:
            wanted[name] = {next((v for v in preferred if v in found[name]), min(found[name]))}
    if found["icd10"] and not any(" " in code for code in found["icd10"]):
        wanted["icd10"] = {code for code in found["icd10"] if _cause(code)[0] != "label"}
    for name, values in wanted.items():
        if left := sorted(found[name] - values):
            message = f"Rows with {name} {', '.join(left[:12])} are left out."
            if name in _PREFERRED:
                message += f" It is read for {min(values)}; `where` under `files` picks another."
            table.note("rows_left_out", message)
    return wanted


def _measure(table: Table, has_causes: bool) -> str:
    """Deaths and population have the same dimensions: only the data set's name tells."""
    if stated := labels.stated_measure(table) or (has_causes and "deaths"):
        return stated
    columns = [name for name in ("dataflow", "structure_id") if table.has(name)]
    names = [label or "" for name in columns for label in table.sample[name][:1].to_pylist()]
    text = " ".join([*names, table.file.stem]).lower()
    named = [measure for word, measure in _DATASETS.items() if word in text]
    named = named or measures_named(" ".join(table.title))[:1] or measures_named(text)
    if len(named) != 1:
        raise table.error(
            "nothing says whether it holds deaths or population. Keep the data set's code in the "
            "file's name, or give the measure (deaths or january_1).",
            config={"constants": {"measure": "deaths"}},
        )
    return "january_1" if named[0] == "mid_year" else named[0]


def _unpacked(table: Table, batch: pa.Table) -> dict[str, pa.ChunkedArray]:
    """The codes of each dimension, without the label that may follow as in 'F:Females'."""
    dimensions = _dimensions(table)
    if packed := _packed(table):
        parts = pc.split_pattern(pc.fill_null(batch[packed], ""), ",")
        short = batch.filter(pc.not_equal(pc.list_value_length(parts), len(dimensions)))
        if len(short):
            raise table.error("it lacks a dimension. Download it again.", short[LINE][0].as_py())
        cells = {name: pc.list_element(parts, at) for at, name in enumerate(dimensions)}
    else:
        cells = {dimension: batch[name] for dimension, name in dimensions.items()}
    return {
        name: pc.replace_substring_regex(column, r"^([\w-]+):.*", r"\1")
        for name, column in cells.items()
    }


def _unflagged(table: Table, batch: pa.Table) -> dict[str, pa.ChunkedArray]:
    """The numbers without the flags that follow them, as in '12 bp' and ': @C'. Flags are noted."""
    numbers = {}
    flags = [batch[name] for name in table.positions if re.match("obs_flag|flag", name)]
    for column in (value.column for value in _values(table)):
        parts = pc.extract_regex(batch[column], _FLAGGED)
        numbers[column] = pc.coalesce(pc.struct_field(parts, "value"), batch[column])
        flags.append(pc.struct_field(parts, "flags"))
    written = (text for cells in flags for text in cells.drop_null().unique().to_pylist())
    for flag in sorted({*"".join(text for text in written if len(text) < 5)} & _FLAGS.keys()):
        table.note("flags", f"Eurostat flags some of its numbers as {_FLAGS[flag]} ({flag}).")
    return numbers


def _prepare(
    table: Table, wanted: Mapping[str, set[str]], measure: str, batch: pa.Table
) -> pa.Table:
    batch = with_columns(batch, **_unpacked(table, batch))
    if "unit" in wanted:  # rates and shares are no counts, and have no place in the ledger
        batch = batch.filter(selection.among(batch["unit"], wanted["unit"]))
    batch = with_columns(batch, **_unflagged(table, batch))
    measures = {value.column: measure for value in _values(table)}
    for name, values in wanted.items():
        unwanted = pc.invert(selection.among(batch[name], values))
        reason, detail = _LEFT_OUT.get(name, ("not_chosen", f"Rows with another {name}"))
        batch = selection.without(table, batch, unwanted, measures, reason, detail)
    if not len(batch):
        return batch
    return with_columns(batch, geo=labels.mapped(table, batch, "geo", _population, "a place"))


def _population(geo: str) -> str:
    name = re.sub(r" \((until|under) .*\)", "", geo)  # Germany (until 1990 former territory ...)
    return _VARIANTS.get(geo) or country(name, two_letters=True) or geo


def _cause(code: str) -> Cause:
    """A_B is A00-A99,B00-B99. Remainders such as I_OTH and named groups have no ranges."""
    if is_all_causes(code):
        return ALL_CAUSES
    parts = [f"{part}00-{part}99" if len(part) == 1 else part for part in code.split("_")]
    if all(re.fullmatch(r"[A-Z][0-9]{2,3}(-[A-Z][0-9]{2,3})?", part) for part in parts):
        return "icd10", ",".join(parts)
    return "label", code


FORMAT = Format("eurostat", recognise, read)
