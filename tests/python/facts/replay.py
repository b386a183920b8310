"""Runs the project's SQL models in memory, without the seconds that dbt takes to start."""

import functools
import json
import re
from types import SimpleNamespace

import duckdb
import jinja2
import pyarrow as pa
import yaml

from mortalis import errors, readers, settings
from mortalis.udfs import sql

FACTS = ("fct_mortality", "fct_cause_mortality", "int_input_quality")
_JINJA = jinja2.Environment(extensions=["jinja2.ext.do"])
_CELL = {
    "file_id": 1, "line": None, "source": "counts", "population": "A", "sex": "female",
    "subgroup": "all", "year": 2000, "age": 0, "age_width": None, "cause_list": None,
    "cause": None, "measure": "deaths", "value": None, "period_years": None,
}  # fmt: skip


def from_files(*paths, models=FACTS, **given):
    """A connection with `models` built from these input files, under the settings `given`."""
    connection = duckdb.connect(config={"threads": 1})
    readers.load(connection, paths, settings.resolve(given))
    return replay(connection, models, **given)


def from_counts(counts, models=FACTS, tables=None, **given):
    """The same from rows of `raw.counts`, which need only the columns that matter."""
    connection = duckdb.connect(config={"threads": 1})
    readers.declare(connection)
    filled = [_CELL | {"line": line} | row for line, row in enumerate(counts, 2)]
    files = [{"file_id": n, "name": f"{n}.csv"} for n in {row["file_id"] for row in filled}]
    for table, rows in {"counts": filled, "files": files, **(tables or {})}.items():
        connection.register("given", pa.Table.from_pylist(rows))
        connection.execute(f"insert into raw.{table} by name from given")
    return replay(connection, models, **given)


def replay(connection, models=FACTS, **given):
    """Builds `models`, and all that they need, from the connection's schema `raw`."""
    sql.register(connection)
    chosen = json.dumps(settings.resolve(given))
    built = {"read_input"}  # the caller has filled `raw`

    def build(name):
        if name in built:
            return
        built.add(name)
        statement, needs = _compiled(name, chosen)
        for need in needs:
            build(need)
        try:
            connection.execute(statement)
        except duckdb.Error as error:
            error.add_note(f"in the model {name}")
            raise errors.recover(str(error)) or error from None

    for model in models:
        build(model)
    return connection


def rebuild(connection, model, **given):
    """Builds one model again, from its parents as they stand."""
    connection.execute(_compiled(model, json.dumps(settings.resolve(given)))[0])


@functools.cache
def _compiled(name, chosen):
    path = next(
        p
        for kind in ("models", "seeds", "tests/dbt")
        for p in _project_files(kind)
        if p.stem == name and p.suffix != ".yml"
    )
    if path.suffix == ".csv":
        types = _seed_types().get(name)
        options = f", types = {types}" if types else ""
        return f"create or replace table {name} as from read_csv('{path}'{options})", []

    needs, config, values = [], {}, json.loads(chosen)
    context = {
        "ref": lambda need: needs.append(need) or need,
        "source": lambda name, table: f"{'scratch.' * (name == 'persons')}{name}.{table}",
        "builtins": {"var": values.get},
        "config": lambda **options: config.update(options) or "",
        "tojson": json.dumps,
    }
    context["var"] = values.get
    context["mortalis"] = macros = SimpleNamespace()
    vars(macros).update(vars(_macros().make_module(context)))
    query = _template(path).render(context | vars(macros))
    is_view = (
        config.get("materialized") in ("mortalis_view", "ephemeral") or "staging" in path.parts
    )
    return f"create or replace {'view' if is_view else 'table'} {name} as {query}", needs


@functools.cache
def _project_files(folder):
    return sorted((settings.PROJECT / folder).rglob("*.*"))


@functools.cache
def _seed_types():
    documents = (
        p.read_text(encoding="utf-8") for p in _project_files("seeds") if p.suffix == ".yml"
    )
    seeds = (seed for text in documents for seed in yaml.safe_load(text)["seeds"])
    return {seed["name"]: seed.get("config", {}).get("column_types") for seed in seeds}


@functools.cache
def _macros():
    texts = (p.read_text(encoding="utf-8") for p in _project_files("macros") if p.suffix == ".sql")
    macros = re.findall(r"{%-? macro .*?endmacro -?%}", "".join(texts), re.DOTALL)
    return _JINJA.from_string("".join(m for m in macros if "macro var(" not in m))


@functools.cache
def _template(path):
    return _JINJA.from_string(path.read_text(encoding="utf-8"))
