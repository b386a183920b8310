"""`mortalis tables`: which table answers what."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from mortalis import catalogue, warehouse
from mortalis.cli.wording import counted
from mortalis.errors import MortalisError
from mortalis.shell import quote

_NAME_WIDTH = 30


def show(target: Path | None, word: str | None, console: Console) -> None:
    """Prints the tables that mention `word`, or all. A table's own name gives its columns."""
    if word and word.endswith(".duckdb"):
        raise MortalisError(f"Name a warehouse with --db: mortalis tables --db {quote(word)}")
    known, rows, word = catalogue.by_name(), _rows(target), word and word.lower()
    if word in known:
        parts = list(_described(word, known[word], rows.get(word)))
    elif word:
        parts = list(_subjects(word, rows))
    else:
        first = [known[name] | {"description": text} for name, text in catalogue.FIRST.items()]
        parts = [*_section("Start with these", first, rows), *_subjects("", rows)]
    if not parts:
        near = "".join(f"Try {name}. " for name in difflib.get_close_matches(word or "", known, 1))
        raise MortalisError(f"No table mentions {word!r}. {near}`mortalis tables` lists them all.")
    for part in parts:
        console.print(part)
    if word not in known:
        console.print(Text("`mortalis tables NAME` describes the columns of one.", "dim"))


def _rows(target: Path | None) -> dict[str, int]:
    """The number of rows in each of our tables that the warehouse has."""
    if target is None:
        return {}
    with warehouse.opened(target) as connection:
        prefix = warehouse.schema_prefix(connection)
        counts = {
            name: warehouse.row_count(connection, prefix + name if "." in name else name)
            for name in catalogue.by_name()
        }
    return {name: count for name, count in counts.items() if count is not None}


def _subjects(word: str, rows: dict[str, int]) -> Iterator[RenderableType]:
    for subject, models in catalogue.tables().items():
        if found := [model for model in models if word in _words(subject, model)]:
            title = (
                "Views for BI tools" if subject == "bi" else subject.replace("_", " ").capitalize()
            )
            yield from _section(title, found, rows)


def _words(subject: str, model: dict[str, Any]) -> str:
    columns = (column["name"] for column in model["columns"])
    text = " ".join([subject, catalogue.name_of(model), model["description"], *columns]).lower()
    return f"{text} {text.replace('_', ' ')}"


def _section(title: str, models: list[Any], rows: dict[str, int]) -> Iterator[RenderableType]:
    yield Text(title, "bold")
    table = Table.grid(padding=(0, 1))
    table.add_column(min_width=_NAME_WIDTH + 2, no_wrap=True)
    table.add_column(min_width=9, justify="right", no_wrap=True)
    table.add_column()
    for model in models:
        name = catalogue.name_of(model)
        answers = re.split(r"(?<=[.?])\s", model["description"])[0]
        answers = re.sub(": one row for .*", ".", answers)  # the table's own page has its grain
        if rows.get(name) == 0:
            answers += f" Needs {catalogue.needs(model)}."
        count = f"{rows[name]:,}" if rows.get(name) else "empty" * (name in rows)
        table.add_row(Text(f"  {name}"), count, Text(answers))
    yield table
    yield ""


def _described(name: str, model: dict[str, Any], count: int | None) -> Iterator[RenderableType]:
    yield Text(name if count is None else f"{name}: {counted(count, 'row')}", "bold")
    if count == 0:
        yield Text(f"It needs {catalogue.needs(model)}.")
    yield Text(f"{model['description']}\n\n{counted(len(model['columns']), 'column')}")
    table = Table.grid(padding=(0, 2))
    table.add_column(no_wrap=True)
    for column in model["columns"]:
        table.add_row(Text(f"  {column['name']}", "bold"), Text(column["description"]))
    yield table
