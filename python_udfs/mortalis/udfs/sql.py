"""Offers each UDF to SQL through macros.

The Arrow function itself takes a list of rows and JSON. The macro `life_table(list(t), ...)`
casts its rows and takes named options. The table macro `from life_table(t, ...)` also groups and
unnests.
"""

import dataclasses
import itertools
import json
from collections.abc import Callable

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.udfs import execution
from mortalis.udfs.registry import Columns, Function, registry
from mortalis.udfs.screened import packed, screened
from mortalis.validation import validated

_NUMBERS = itertools.count()
_ASKED = "_table"  # the option by which a table macro says which result it reads
# A table macro's source is the name of a table, view or CTE, or the text of a query.
_SOURCE = r"""query(if(
    regexp_matches(source, '(?i)^[\s(]*(select|from|with|values)\b'), source, 'from ' || source
))"""


def register(connection: duckdb.DuckDBPyConnection, catalog: str = "temp") -> None:
    """Registers every UDF, with its macros in `catalog`. It is safe to repeat."""
    for function in registry().values():
        row_types = {table: _list_type(kinds) for table, kinds in function.results.items()}
        native = create_function(
            connection,
            _adapter(function),
            [_list_type(function.inputs), "varchar"],
            row_types.get(function.name, "") if len(row_types) == 1 else _struct_type(row_types),
        )
        connection.execute(_macros(function, native, catalog))


def attach_scratch(connection: duckdb.DuckDBPyConnection) -> None:
    """Attaches the catalog `scratch`. It lives in memory, so it is gone with the process."""
    connection.execute("attach if not exists ':memory:' as scratch")


def create_function(
    connection: duckdb.DuckDBPyConnection,
    call: Callable[..., pa.Array],
    parameters: list[str],
    result: str,
) -> str:
    """Registers an Arrow function that runs once a row, and returns its name.

    The name is new each time. Connections to one file share their functions, yet a function dies
    with the connection that registered it, and calling it then crashes the process.
    """
    name = f"_mortalis_{next(_NUMBERS)}"
    connection.create_function(  # type: ignore[call-overload]
        name,
        call,
        [connection.type(kind) for kind in parameters],
        connection.type(result),
        type="arrow",
        null_handling="special",
        side_effects=True,  # else the planner may evaluate one call twice
    )
    return name


def _adapter(function: Function) -> Callable[[pa.ChunkedArray, pa.ChunkedArray], pa.Array]:
    def run(groups: pa.ChunkedArray, options: str | None) -> pa.Array:
        given = json.loads(options or "{}")
        asked = given.pop(_ASKED, "")
        settings: object = validated(function.options, given)
        whole = groups.chunk(0) if groups.num_chunks == 1 else groups.combine_chunks()
        result = execution.run(function, whole, settings, asked)
        if not asked:
            return result
        tables = [
            result.field(t) if t == asked else pa.nulls(len(result)) for t in function.results
        ]
        return pa.StructArray.from_arrays(tables, list(function.results))

    def call(groups: pa.ChunkedArray, options: pa.ChunkedArray) -> pa.Array:
        texts = options.unique().to_pylist()
        if len(texts) == 1:
            return run(groups, texts[0])
        positions = [
            pc.indices_nonzero(pc.is_in(options, pa.array([t], options.type))) for t in texts
        ]
        results = [run(groups.take(at), text) for at, text in zip(positions, texts, strict=True)]
        return pa.concat_arrays(results).take(pc.sort_indices(pa.concat_arrays(positions)))

    return call


def _macros(function: Function, native: str, catalog: str) -> str:
    names = [field.name for field in dataclasses.fields(function.options)]
    declared = "".join(f', "{name}" := null' for name in names)
    create = "create or replace " + ("temp macro " if catalog == "temp" else f"macro {catalog}.")

    def call(*further: str) -> str:
        pairs = ", ".join([*(f"'{name}', \"{name}\"" for name in names), *further])
        return f"{native}(_rows::{_list_type(function.inputs)}, json_object({pairs})::varchar)"

    statements = [f"{create}{function.name}(_rows{declared}) as {call()}"]
    source = screened(_SOURCE) if function.is_screened else _SOURCE
    for table in function.results:
        is_alone = len(function.results) == 1
        result = call() if is_alone else call(f"'{_ASKED}', '{table}'") + f".{table}"
        statements.append(
            f"""{create}{table}(source, keys := {list(function.keys)}{declared}) as table
            select * exclude (_all, _rows, _result), unnest(_result, recursive := true)
            from (
                select *, {result} as _result
                from (
                    select
                        columns(lambda name: name in keys or name = '_all'),
                        list({packed("_all", *function.inputs)}) as _rows
                    from (select *, true as _all from {source})
                    group by all
                    order by all
                )
            )"""
        )
    return ";\n".join(statements)


def _struct_type(kinds: Columns) -> str:
    return "struct(" + ", ".join(f'"{name}" {kind}' for name, kind in kinds.items()) + ")"


def _list_type(kinds: Columns) -> str:
    return _struct_type(kinds) + "[]"
