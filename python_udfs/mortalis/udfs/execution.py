"""Where a UDF's batches are computed. Every call passes through `run`."""

from typing import Any

import pyarrow as pa

from mortalis.udfs.arrow import evaluate
from mortalis.udfs.registry import Function


def run(function: Function, groups: pa.ListArray, options: Any) -> pa.Array:
    """The function's result for each group, in order."""
    return evaluate(function.name, groups, options)
