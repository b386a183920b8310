"""What to try after a query fails, or finds nothing."""

import difflib
import re

import duckdb

from mortalis import catalogue
from mortalis.errors import suggest
from mortalis.udfs.registry import option_defaults, registry
from mortalis.warehouse import literal

_OTHER_NAMES = {"deaths": "fct_mortality", "causes": "fct_cause_mortality"}
_SAME_COLUMN = (
    ("life_expectancy", "ex", "life_expectancy_no_sum"),
    ("death_rate", "mx"),
    ("death_probability", "qx", "death_probability_no_sum"),
    ("survivors", "lx", "survivors_no_sum"),
    ("country", "population"),
)
_MOST_TABLES = 3
_MOST_VALUES = 8
_TEXT = r"'(?:[^']|'')*'"


def for_error(message: str, query: str, prefix: str = "") -> str | None:
    """A remedy for DuckDB's error, where Mortalis knows a better one."""
    if found := re.search(r'Table with name "?([\w.]+)"? does not exist', message):
        written = re.search(rf"(?i)\w+\.{re.escape(found[1])}\b", query)
        name = written[0] if written else found[1]
        if prefix and name.lower().startswith("bi."):
            return f"This file has the schema_prefix {prefix}. Write {prefix}{name}."
        if name.lower() in catalogue.by_name():
            return f"This file lacks {name}. Build it again, whole."
        return f"There is no table {name}. {_table_like(found[1].lower())}"
    if found := re.search(r'Referenced column "(.+?)" not found', message):
        return _column_like(found[1], query)
    if "in read-only mode" in message:
        return "`mortalis sql` only reads. To write, use mortalis.connect(FILE, read_only=False)."
    if "syntax error" in message and (name := query.strip(" ;\n")) in catalogue.by_name():
        return f'Write "from {name}" for its rows, or `mortalis tables {name}` for its columns.'
    found = re.search(r'Table Function with name "?(\w+)"? does not exist', message)
    if found and found[1] in registry():
        tables = ", ".join(f"{table}(...)" for table in registry()[found[1]].results)
        return f"{found[1]} gives several tables. Select from one of: {tables}."
    if "Table function cannot contain subqueries" in message:
        return (
            "A macro takes the name of a table, or a query as text, but no subquery. Write\n"
            "  with recent as (from fct_mortality where year >= 2020) from life_table(recent)"
        )
    if found := re.search(r'Macro "?(\w+)"?\(\) does not support', message):
        return _unknown_option(found[1], re.findall(r"(\w+)\s*:=", query))
    return None


def for_no_rows(connection: duckdb.DuckDBPyConnection, query: str) -> str | None:
    """Why a query of the warehouse may have found nothing."""
    used = _tables_in(query)
    for name in used:
        if not connection.sql(f"select 1 from {name} limit 1").fetchall():
            return f"{name} is empty. It needs {catalogue.needs(catalogue.by_name()[name])}."
    for column, listed in re.findall(rf"(?i)(\w+)\s*(?:==?|in\s*\()((?:[\s,]*{_TEXT})+)", query):
        for text in re.findall(_TEXT, listed):
            for table in (name for name in used if column.lower() in _columns(name)):
                wanted = text[1:-1].replace("''", "'")
                if hint := _value_like(connection, table, column.lower(), wanted):
                    return hint
    return None


def _value_like(
    connection: duckdb.DuckDBPyConnection, table: str, column: str, text: str
) -> str | None:
    """What to write for a value that the column lacks: its code, its label, or a near one."""
    query = f"select distinct {column}::varchar from {table} where {column} is not null"
    values = {value for (value,) in connection.sql(query).fetchall()}
    if text in values or not values:
        return None
    names = {value.lower(): value for value in sorted(values)}
    if f"dim_{column}" in catalogue.by_name() and "label" in _columns(f"dim_{column}"):
        for code, label in connection.sql(f"select {column}, label from dim_{column}").fetchall():
            if stored := values & {code, label}:
                names = dict.fromkeys([code.lower(), label.lower()], min(stored)) | names
    if text.lower() in names:
        return (
            f"{table} has another name for {text}. Write {column} = {literal(names[text.lower()])}."
        )
    if text in ("total", "all") and table.startswith(("fct_", "bi.")):
        return "This table holds no total beside its parts. Leave out the filter, and sum."
    nearest = [names[name] for name in difflib.get_close_matches(text.lower(), names, n=1)]
    offer = ", ".join(map(literal, nearest or sorted(values)[:_MOST_VALUES]))
    return f"{table} has no {column} {literal(text)}. Try {offer}."


def _tables_in(query: str) -> list[str]:
    words = dict.fromkeys(re.findall(r"[\w.]+", re.sub(_TEXT, "", query.lower())))
    return [word for word in words if word in catalogue.by_name()]


def _columns(table: str) -> list[str]:
    return [column["name"] for column in catalogue.by_name()[table]["columns"]]


def _column_like(name: str, query: str) -> str | None:
    if re.search(rf'(=|\bin\s*\()\s*"{re.escape(name)}"', query):
        return f"Double quotes name a column. Write text in single quotes: {literal(name)}"
    for table in _tables_in(query):
        for same in (names for names in _SAME_COLUMN if name.lower() in names):
            if found := [column for column in same if column in _columns(table)]:
                return f"{table} has no column {name}. There it is called {found[0]}."
    return None


def _table_like(name: str) -> str:
    known = catalogue.by_name()
    holding = [t for t in dict.fromkeys([*catalogue.FIRST, *known]) if name in _columns(t)]
    nearest = [_OTHER_NAMES[name]] if name in _OTHER_NAMES else holding
    nearest = nearest or difflib.get_close_matches(name, known)
    offer = f"Try {', or '.join(nearest[:_MOST_TABLES])}. " if nearest else ""
    return f"{offer}`mortalis tables` lists them all."


def _unknown_option(macro: str, given: list[str]) -> str | None:
    for function in registry().values():
        if macro in (function.name, *function.results):
            options = [*option_defaults(function), "keys"]
            for name in (name for name in given if name not in options):
                return f"{macro} has no option {name!r}. {suggest(name, options)}"
    return None
