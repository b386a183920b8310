"""Computation."""

import re

from mortalis.settings.setting import Setting, Whole

SETTINGS = [
    Setting(
        "memory_limit",
        str | None,
        None,
        "DuckDB's memory limit, such as 4GB; past it, work spills. null fits it to the input",
        rule=re.compile(r"(?i)\d+(\.\d+)? ?[KMGT]i?B").fullmatch,
        wanted="a size, such as 4GB",
        read_by="runner",
    ),
    Setting("seed", Whole, 1, "starts every simulation; the same seed gives the same tables"),
    Setting(
        "scheduler",
        str | None,
        None,
        "address of a Dask scheduler that computes the UDFs' batches",
        read_by="runner",
    ),
    Setting(
        "schema_prefix",
        str,
        "",
        "in a dbt project, starts the name of each of Mortalis's schemas, as in mortalis_raw",
        rule=re.compile(r"([a-z][a-z0-9_]*)?").fullmatch,
        wanted="lower-case letters, digits and _, such as mortalis_",
        read_by="runner",
    ),
]
