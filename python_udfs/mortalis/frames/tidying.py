"""Gives a user's table the column names and labels that a method takes, as the readers would."""

import warnings
from collections.abc import Callable, Container, Mapping, Sequence
from itertools import pairwise
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import MortalisError, MortalisWarning
from mortalis.readers.parsing.vocabulary import SYNONYMS, normal
from mortalis.udfs.registry import Function

# The columns of a published life table that give its rates, and their letters.
LIFE_TABLE = {"qx": "q", "lx": "l", "ex": "e"}
_SHORT = {"q": "qx", "nqx": "qx", "l": "lx"}  # their other headings, in a table with no deaths
_PEOPLE = (*SYNONYMS["exposure"], "ex", *SYNONYMS["mid_year"])
_NUMBERS = {"double": pa.float64(), "integer": pa.int32(), "boolean": pa.bool_()}


def tidied(table: pa.Table, function: Function, keys: Sequence[str]) -> pa.Table:
    """The columns `keys` and the function's inputs, each under its own name and of its own type."""
    wanted = [*keys, *function.inputs]
    if takes_rates(function):
        names = [_SHORT.get(normal(name), name) for name in table.column_names]
        if len(set(names)) == len(names) and not {*SYNONYMS["deaths"]} & {*map(normal, names)}:
            table = table.rename_columns(names)
        wanted += [
            "year",
            "death_rate",
            *(LIFE_TABLE if {"qx", "lx"} & set(map(normal, table.column_names)) else ()),
        ]
    columns = {name: _plain(table[heading]) for name, heading in _headings(table, wanted).items()}
    if any(name in columns and _is_text(columns[name]) for name in ("sex", "year")):
        columns |= _read_labels(columns)
    if "year" in columns and pa.types.is_temporal(columns["year"].type):
        columns["year"] = pc.year(columns["year"])
    found = pa.table(columns)
    return _with_intervals(found) if "age" in columns and _is_text(columns["age"]) else found


def takes_rates(function: Function) -> bool:
    """Whether a function can work from rates alone, as they are or as nominal counts."""
    return bool({"death_rate", "has_counts"} & function.inputs.keys())


def typed(table: pa.Table, name: str, kind: str) -> pa.Array:
    """A column as its SQL type; NULL throughout if the table lacks it."""
    target = _NUMBERS.get(kind, pa.string())
    if name not in table.column_names:
        return pa.nulls(len(table), target)
    column = table[name].combine_chunks()
    try:
        if kind == "integer" and not pa.types.is_integer(column.type):
            numbers = column.cast(pa.float64())
            column = pc.round(pc.if_else(pc.is_nan(numbers), None, numbers))
            if len(split := numbers.filter(pc.greater(pc.abs(pc.subtract(numbers, column)), 1e-6))):
                raise MortalisError(
                    f"The column {name!r} must hold whole numbers, not {split[0]}. "
                    "An age group is given by its first age."
                )
        return column.cast(target, safe=kind == "integer")
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        raise MortalisError(f"The column {name!r} must hold numbers. {error}") from None


def _headings(table: pa.Table, wanted: Sequence[str]) -> dict[str, str]:
    """The user's heading for each wanted column that the table has. An exact name comes first."""
    plain = {normal(heading): heading for heading in reversed(table.column_names)}
    found = {name: plain[normal(name)] for name in wanted if normal(name) in plain}
    found |= {name: name for name in wanted if name in table.column_names}
    is_life_table = bool({"lx", "qx", "nqx"} & plain.keys())  # whose dx and ex are no counts
    people = plain.get("population")
    lacks_exposure = "exposure" in wanted and not _first(plain, SYNONYMS["exposure"], ())
    has_deaths = _first(plain, SYNONYMS["deaths"], ())
    if people and has_deaths and lacks_exposure and not _is_text(_plain(table[people])):
        found = {name: heading for name, heading in found.items() if heading != people}
        found["exposure"] = people
    for name in wanted:
        if name not in found and not (is_life_table and name in ("deaths", "exposure")):
            synonyms = _PEOPLE if name == "exposure" else SYNONYMS.get(name, ())
            heading = _first(plain, synonyms, found.values())
            if heading and (name != "exposure" or not _is_text(_plain(table[heading]))):
                found[name] = heading
    return found


def _first(plain: Mapping[str, str], names: Sequence[str], taken: Container[str]) -> str | None:
    return next((plain[n] for n in names if n in plain and plain[n] not in taken), None)


def _read_labels(columns: Mapping[str, Any]) -> dict[str, Any]:
    """The sexes and years that are given as text."""
    from mortalis.readers.parsing import labels  # slow to import, and numbers need none of it

    found = {}
    if "sex" in columns and _is_text(columns["sex"]):
        found["sex"] = _mapped(columns["sex"], lambda word: labels.sex_word(word) or word)
    if "year" in columns and _is_text(columns["year"]):
        found["year"] = _read(columns["year"], "year", labels.year_of)
    return found


def _with_intervals(table: pa.Table) -> pa.Table:
    """Reads labels such as 1-4 and 85+. A total over ages is left out, as are unknown ages."""
    from mortalis.readers.parsing import ages

    meanings = ages.ages(pc.unique(table["age"]).to_pylist())
    if unread := [label for label, age in meanings.items() if age is None]:
        raise MortalisError(f"{unread[0]!r} in the column 'age' is not an age. Correct it.")
    intervals = {
        label: age
        for label, age in meanings.items()
        if age and age.start is not None and age.width not in (ages.ALL, ages.REST)
    }
    if unknown := [label for label, age in meanings.items() if age and age.start is None]:
        warnings.warn(
            f"Rows of the age {unknown[0]!r} are left out. mortalis.read spreads them over ages.",
            MortalisWarning,
            stacklevel=5,
        )
    table = table.filter(pc.is_in(table["age"], pa.array(list(intervals), table["age"].type)))
    column = table["age"]
    # Plain numbers may be the starts of groups, which end where the next begins.
    is_labelled = any(age.width is None or age.width > 1 for age in intervals.values())
    if is_labelled and "age_width" not in table.column_names:
        starts = sorted({age.start or 0 for age in intervals.values()})
        gaps = {start: end - start for start, end in pairwise(starts)}

        def width(label: str) -> int | None:
            start, stated = intervals[label]
            return stated if stated is None or stated > 0 else gaps.get(start or 0, 1)

        table = table.append_column("age_width", _mapped(column, width))
    at = table.column_names.index("age")
    return table.set_column(at, "age", _mapped(column, lambda label: intervals[label].start))


def _read(column: Any, name: str, meaning: Callable[[str], Any]) -> Any:
    for label in pc.unique(column).drop_null().to_pylist():
        if meaning(label) is None:
            raise MortalisError(f"{label!r} in the column {name!r} is not a {name}. Correct it.")
    return _mapped(column, meaning)


def _mapped(column: Any, meaning: Callable[[str], Any]) -> Any:
    distinct = pc.unique(column).drop_null()
    meanings = pa.array([meaning(label) for label in distinct.to_pylist()])
    return meanings.take(pc.index_in(column, distinct))


def _plain(column: Any) -> Any:
    """Categories as their values, and text in one type."""
    if pa.types.is_dictionary(column.type):
        column = pa.chunked_array(
            [c.dictionary.cast(_flat(c.dictionary.type)).take(c.indices) for c in column.chunks],
            _flat(column.type.value_type),
        )
    return column.cast(_flat(column.type))


def _flat(kind: pa.DataType) -> pa.DataType:
    return pa.string() if kind in (pa.large_string(), pa.string_view()) else kind


def _is_text(column: Any) -> bool:
    return column.type == pa.string()
