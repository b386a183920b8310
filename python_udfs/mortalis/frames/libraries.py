"""Takes a table from pandas, Polars, Arrow, DuckDB or a dict, and gives one of the same kind."""

import math
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from mortalis.errors import MortalisError

_BEYOND_ANY_AGE = 120


def library_of(data: Any) -> str:
    """The package that a table's type comes from."""
    return type(data).__module__.partition(".")[0]


def to_arrow(data: Any) -> pa.Table:
    """The user's table. A named pandas index counts as columns."""
    if library_of(data) == "polars" and hasattr(data, "collect_schema"):
        return (data.collect() if hasattr(data, "collect") else data).to_arrow()
    if "duckdb" in library_of(data):
        return data.to_arrow_table()
    if library_of(data) == "pandas" and hasattr(data, "columns"):
        named = [name for name in data.index.names if name is not None and name not in data.columns]
        data = dict((data.reset_index(named) if named else data).items())
    try:
        if isinstance(data, list) and data and isinstance(data[0], Mapping):  # records
            data = {name: [row.get(name) for row in data] for name in data[0]}
        if isinstance(data, Mapping):
            return pa.table({str(name): _column(values) for name, values in data.items()})
        return pa.table(data)
    except (TypeError, ValueError) as error:
        cause = f" ({error})" if isinstance(data, Mapping) else ""
        raise MortalisError(
            f"The data, of type {type(data).__name__}, are not a table{cause}. Give a pandas, "
            "Polars or Arrow table, or a dict of columns. mortalis.read gives one from files."
        ) from None


def from_arrow(table: pa.Table, library: str) -> Any:
    """`table` for Polars or Arrow if the data came from there, and otherwise for pandas."""
    if library == "pyarrow":
        return table
    if library == "polars":
        import polars

        return polars.from_arrow(table)
    import pandas as pd

    # Whole numbers and flags stay so where some are NULL.
    nullable: dict[pa.DataType, Any] = {
        pa.int32(): pd.Int32Dtype(),
        pa.int64(): pd.Int64Dtype(),
        pa.bool_(): pd.BooleanDtype(),
    }
    frame = table.to_pandas(use_threads=False)
    for at, column in enumerate(table.columns):
        if column.null_count and column.type in nullable:
            frame.isetitem(at, nullable[column.type].__from_arrow__(column))
    return frame


def _column(values: Any) -> Any:
    try:
        column = pa.array(values, from_pandas=True)
    except pa.ArrowException:  # numbers among labels, as in 0, 1, "85+"
        return pa.array([None if v is None or v != v else str(v) for v in values])
    kind = getattr(column.type, "value_type", column.type)
    if getattr(kind, "extension_name", "") == "pandas.interval":
        return pa.array([_label(v) if v == v else None for v in values])
    return column


def _label(interval: Any) -> str:
    """The whole numbers in an interval of `pandas.cut`, as a file would label them."""
    first = math.floor(interval.left) + 1 if interval.open_left else math.ceil(interval.left)
    if interval.right >= _BEYOND_ANY_AGE:
        return f"{first}+"
    last = math.ceil(interval.right) - 1 if interval.open_right else math.floor(interval.right)
    return f"{first}-{last}" if last > first else str(first)
