"""Builds many small inputs in one run of the models, each under populations of its own."""

from collections import defaultdict

import duckdb
import pyarrow as pa

from facts import replay
from mortalis import readers, settings
from mortalis.errors import MortalisError

_FILES_A_CASE = 100
_TABLES = """
    select
        database_name || '.' || schema_name || '.' || table_name,
        list(column_name order by column_index)
    from duckdb_columns()
    where schema_name in ('raw', 'persons')
    group by all
"""


def _renamed(columns, case, number):
    own = {
        "file_id": f"file_id + {number * _FILES_A_CASE}",
        "population": f"'{case}|' || population",
        "name": f"'{case}|' || name" if "sha256" in columns else "name",
    }
    return ", ".join(f"{own[name]} as {name}" if name in own else f'"{name}"' for name in columns)


class SideBySide:
    """`inputs` gives each case its paths and its setting `files`. Other settings are shared."""

    def __init__(self, inputs, models, **given):
        self.connection, self._errors = duckdb.connect(config={"threads": 1}), {}
        self._models = [*models, "int_input_quality"]
        kept = defaultdict(list)
        with duckdb.connect(config={"threads": 1}) as alone:
            for number, (case, (paths, files)) in enumerate(inputs.items()):
                try:
                    readers.load(alone, paths, settings.resolve({**given, "files": files}))
                except MortalisError as error:
                    self._errors[case] = error
                    continue
                for table, columns in alone.sql(_TABLES).fetchall():
                    query = f"select {_renamed(columns, case, number)} from {table}"
                    kept[table].append(alone.sql(query).to_arrow_table())
        self.connection.execute("attach ':memory:' as scratch")
        self.connection.execute("create schema raw; create schema scratch.persons")
        for table, pieces in kept.items():
            filled = [piece for piece in pieces if piece.num_rows] or pieces[:1]
            self.connection.register("kept", pa.concat_tables(filled, promote_options="permissive"))
            self.connection.execute(f"create table {table} as from kept")
        replay.replay(self.connection, self._models, **given)

    def rows(self, case, query):
        """The result as if the case had been built alone, or the error that it stopped with."""
        if case in self._errors:
            raise self._errors[case]
        own = []
        for model in self._models:
            keys = [c for c in self.connection.table(model).columns if c in ("population", "file")]
            plain = ", ".join(f"replace({key}, '{case}|', '') as {key}" for key in keys)
            test = " or ".join(f"starts_with({key}, '{case}|')" for key in keys)
            own.append(f"{model} as (select * replace ({plain}) from main.{model} where {test})")
        return self.connection.sql(f"with {', '.join(own)} from ({query})").fetchall()
