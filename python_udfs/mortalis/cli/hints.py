"""What to try after a query fails, or finds nothing."""

import difflib
import re

import duckdb

from mortalis import catalogue
from mortalis.errors import suggest
from mortalis.udfs.registry import option_defaults, registry
from mortalis.warehouse import literal

_OTHER_NAMES = {"deaths": "fct_mortality", "causes": "fct_cause_mortality"}
_MOST_TABLES = 3


def for_error(message: str, query: str) -> str | None:
    """A remedy for DuckDB's error, where Mortalis knows a better one."""
    if found := re.search(r'Table with name "?([\w.]+)"? does not exist', message):
        return f"There is no table {found[1]}. {_table_like(found[1].lower())}"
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
    texts = [text.replace("''", "'") for text in re.findall(r"'((?:[^']|'')*)'", query)]
    named = """
        select population, text from dim_population, unnest(?::varchar[]) as _(text)
        where lower(text) in (lower(label), lower(population)) and text != population
    """
    for code, text in connection.execute(named, [texts]).fetchall():
        return f"{text} is stored as its code. Write population = {literal(code)}."
    known = catalogue.by_name()
    used = [name for name in re.findall(r"[\w.]+", query.lower()) if name in known]
    for name in used:
        if not connection.sql(f"select 1 from {name} limit 1").fetchall():
            return f"{name} is empty. It needs {catalogue.needs(known[name])}."
    if "total" in texts and any(name.startswith(("fct_", "bi.")) for name in used):
        return "This table holds no total beside its parts. Leave out the filter, and sum."
    return None


def _table_like(name: str) -> str:
    known = catalogue.by_name()
    holding = [
        table
        for table in dict.fromkeys([*catalogue.FIRST, *known])
        if any(column["name"] == name for column in known[table]["columns"])
    ]
    nearest = [_OTHER_NAMES[name]] if name in _OTHER_NAMES else holding
    nearest = nearest or difflib.get_close_matches(name, known)
    offer = f"Try {' or '.join(nearest[:_MOST_TABLES])}. " if nearest else ""
    return f"{offer}`mortalis tables` lists them all."


def _unknown_option(macro: str, given: list[str]) -> str | None:
    for function in registry().values():
        if macro in (function.name, *function.results):
            options = [*option_defaults(function), "keys"]
            for name in (name for name in given if name not in options):
                return f"{macro} has no option {name!r}. {suggest(name, options)}"
    return None
