"""What has been found out about a table of no known publisher."""

import re
from dataclasses import dataclass, field

from mortalis.readers.cells.layout import Fixed, Value
from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import Table
from mortalis.readers.parsing import ages
from mortalis.readers.parsing.numbers import MISSING, SMALL_COUNT

_OLD_AGE = 70


@dataclass
class Guess:
    """The keys and the columns of numbers found in a table."""

    table: Table
    keys: dict[str, str | Fixed] = field(default_factory=dict)
    values: list[Value] = field(default_factory=list)
    is_by_values: bool = False  # no heading names its ages, its years or its numbers
    possible_cause: str | None = None

    def gives(self, key: str) -> bool:
        return key in self.keys or any(key in value.keys for value in self.values)

    @property
    def is_counts(self) -> bool:
        """Whether it is meant as a table of counts, though it may lack something."""
        measures = {value.keys["measure"] for value in self.values if "measure" in value.keys}
        has_numbers = any(is_numbers(self.table, value.column) for value in self.values)
        is_prose = not (self.table.file.is_data or (has_numbers and self.table.sample.num_rows))
        is_enough = self.gives("year") + self.gives("age") + min(len(measures), 2) >= 2
        return is_enough and not is_prose

    @property
    def reaches_old_age(self) -> bool:
        column = self.keys.get("age")
        written = self.table.distinct(column) if isinstance(column, str) else []
        found = ages.ages([*written, *(value.keys.get("age") for value in self.values)]).values()
        return any(age and (age.start or 0) >= _OLD_AGE for age in found)

    @property
    def absent(self) -> str | None:
        """The first column that it needs and lacks."""
        keys = (key for key in ("year", "age") if not self.gives(key))
        return next(keys, None if self.values else "deaths")

    @property
    def lack(self) -> str | None:
        if not self.absent:
            return None
        found = ", ".join(map(repr, self.table.quotable(self.table.labels.values())[:8])) or "none"
        remedy = "Add the column, or name the one that holds it."
        return f"a column {self.absent!r}; it has {found}. {remedy}"


def unused(found: Guess) -> list[str]:
    used = {*found.keys.values(), *(value.column for value in found.values)}
    return [name for name in found.table.positions if name not in used]


def sampled(table: Table, column: str) -> list[str]:
    """The first values of a column."""
    cells = table.sample[column].drop_null().to_pylist()
    return [cell for cell in cells if cell.lower() not in MISSING]


def is_numbers(table: Table, column: str) -> bool:
    cells = sampled(table, column)
    numbers = sum(is_numeric(cell) or bool(re.match(SMALL_COUNT, cell)) for cell in cells)
    return 2 * numbers >= len(cells)
