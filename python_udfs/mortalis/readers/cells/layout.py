"""Where a table keeps its keys and its numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.causes import Cause

KEYS = ("population", "sex", "subgroup", "year", "age", "cause", "measure")
# Columns that complete the label of a key.
COMPANIONS = {
    "age": ("age_width", "age_end"),
    "year": ("date", "week", "month", "quarter"),
    "cause": ("icd_revision",),
    "measure": ("unit",),
}
KEY_ROLES = (*KEYS, *(name for names in COMPANIONS.values() for name in names))
HEAD_COUNTS = ("mid_year", "january_1", "december_31")
# In the table `cells`, the slot of a whole year is 0, and that of March is 12 * SLOTS + 3.
SLOTS = 1000
UNFINISHED = -1
# In the table `cells`, rows that share an age grid.
STRATUM = "population, sex, subgroup, year, measure"


def cell_key(*without: str) -> str:
    """The columns that identify a row of the table `cells`."""
    names = (*KEYS, "age_width", "part", "slot", "period_years")
    return ", ".join(name for name in names if name not in without)


class Fixed(NamedTuple):
    """A label that holds for a whole table or column."""

    label: str


@dataclass(frozen=True)
class Value:
    """A column of numbers, with the keys that its heading gives."""

    column: str
    keys: Mapping[str, str]
    per: float = 1  # divides the numbers: 1000 for a rate per 1,000, 0.001 for thousands


class Units(NamedTuple):
    """What holds for a table's numbers where their own labels do not say."""

    rate_per: float | None = 1  # None if only the level of the rates can tell
    people_per: float = 1  # 0.001 for thousands
    counted_on: str | None = "mid_year"  # one of HEAD_COUNTS; None if only the dates can tell


@dataclass(frozen=True)
class Layout:
    """A table of cells. `keys` gives each key, or companion of one, as a column or a label."""

    table: Table
    keys: Mapping[str, str | Fixed]
    values: Sequence[Value]
    prepare: Callable[[pa.Table], pa.Table] = field(default=lambda batch: batch)
    causes: Callable[[str], Cause] | None = None  # where the publisher has a list of its own
    adds_repeats: bool = False  # rows with equal keys are parts of one cell
    omits_empty: bool = False  # a year with no value at all is absent, and not missing
    is_coded: bool = False  # by a publisher: a lone age is one year, and the sex 1 is male
    are_countries: bool = False  # so NO is Norway
    units: Units = Units()  # noqa: RUF009
    whole: str | None = None  # the population or subgroup that is known to total the others
    possible_cause: str | None = None  # what the deaths are of, if too few to be of all causes


def with_columns(batch: pa.Table, **columns: Any) -> pa.Table:
    """`batch` with `columns` added or replaced."""
    return pa.table(dict(zip(batch.column_names, batch.columns, strict=True)) | columns)
