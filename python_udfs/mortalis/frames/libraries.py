"""Takes a table from pandas, Polars, Arrow, DuckDB or a dict, and gives one of the same kind."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from mortalis.errors import MortalisError


def library_of(data: Any) -> str:
    """The package that a table's type comes from."""
    return type(data).__module__.partition(".")[0]


def to_arrow(data: Any) -> pa.Table:
    """The user's table. A named pandas index counts as columns."""
    if library_of(data) == "polars":
        return (data.collect() if hasattr(data, "collect") else data).to_arrow()
    if "duckdb" in library_of(data):
        return data.to_arrow_table()
    if library_of(data) == "pandas" and hasattr(data, "columns"):
        named = [name for name in data.index.names if name is not None and name not in data.columns]
        data = dict((data.reset_index(named) if named else data).items())
    try:
        if isinstance(data, Mapping):
            return pa.table({str(name): _column(values) for name, values in data.items()})
        return pa.table(data)
    except (TypeError, ValueError) as error:
        raise MortalisError(
            f"The data, of type {type(data).__name__}, are not a table ({error}). Give a pandas, "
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
    nullable = {
        pa.int32(): pd.Int32Dtype(),
        pa.int64(): pd.Int64Dtype(),
        pa.bool_(): pd.BooleanDtype(),
    }
    frame = table.to_pandas(use_threads=False)
    for name, column in zip(table.column_names, table.columns, strict=True):
        if column.null_count and column.type in nullable:
            frame[name] = column.to_pandas(types_mapper=nullable.get)
    return frame


def _column(values: Any) -> Any:
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError):  # numbers among labels, as in 0, 1, "85+"
        return pa.array([None if v is None or v != v else str(v) for v in values])
