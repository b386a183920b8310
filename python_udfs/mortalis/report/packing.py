"""Packs the queries' rows by population, so that the page unpacks only those that it shows."""

import base64
import gzip
from collections import defaultdict
from collections.abc import Mapping

import duckdb

from mortalis.warehouse import literal, quoted

SELECTORS = ("population", "sex", "subgroup", "cause_scheme", "cause")
_DIGITS = 4  # significant; the page prints no more


def packs(connection: duckdb.DuckDBPyConnection, queries: Mapping[str, str]) -> dict[str, str]:
    """For each population, gzipped JSON: one entry of columns for each query and selection."""
    entries = defaultdict(list)
    for name, query in queries.items():
        for population, entry in connection.sql(_entries(connection, name, query)).iter_rows():
            entries[population].append(entry)
    return {
        population: base64.b64encode(
            gzip.compress(f"[{','.join(parts)}]".encode(), 6, mtime=0)
        ).decode()
        for population, parts in entries.items()
    }


def _entries(connection: duckdb.DuckDBPyConnection, name: str, query: str) -> str:
    rows = connection.sql(query)
    kinds = dict(zip(rows.columns, rows.types, strict=True))
    keys = ", ".join(key for key in SELECTORS if key in kinds)
    values = {quoted(column): kind for column, kind in kinds.items() if column not in SELECTORS}
    cells = (f"{c} := {_rounded(c) if kind == 'DOUBLE' else c}" for c, kind in values.items())
    columns = (f"{c} := list_transform(cells, lambda cell: cell.{c})" for c in values)
    return f"""
        select population, to_json({{
            'query': {literal(name)},
            'key': struct_pack({keys}),
            'columns': struct_pack({", ".join(columns)})
        }})
        from (
            select {keys}, list_sort(list(struct_pack({", ".join(cells)}))) as cells
            from ({query})
            group by all
        )
        order by all
    """


def _rounded(column: str) -> str:
    """To its significant digits, but never beyond the whole number."""
    magnitude = f"floor(log10(greatest(abs({column}), 1e-6)))::integer + 1"
    return f"round({column}, greatest({_DIGITS} - ({magnitude}), 0))"
