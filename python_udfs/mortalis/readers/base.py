"""What a reader is, how readers are found, and what they write to."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.countries import population_of
from mortalis.readers.plugins import offered


@dataclass(frozen=True)
class Load:
    """One run of the readers."""

    connection: duckdb.DuckDBPyConnection
    settings: Mapping[str, Any]
    scratch: Path
    claimed: dict[str, list[Table]] = field(default_factory=dict)  # by format, before any is read

    def emit(self, table: Table, source: str, rows: pa.Table | duckdb.DuckDBPyRelation) -> None:
        """Appends `rows`, whose columns are named as in raw.counts, as read from `table`."""
        names = rows.column_names if isinstance(rows, pa.Table) else rows.columns
        constants = table.overrides.constants
        fixed: dict[str, Any] = {"file_id": table.file.id, "source": source}
        if "subgroup" not in names:
            fixed["subgroup"] = str(constants.get("subgroup", "all"))
        if "population" in constants:
            fixed["population"] = population_of(str(constants["population"]))
        columns = [name for name in names if name not in fixed]
        columns += [f"${name} as {name}" for name in fixed]
        with self.viewing(emitted=rows):
            self.connection.execute(
                f"insert into raw.counts by name select {', '.join(columns)} from emitted", fixed
            )

    @contextmanager
    def viewing(self, **relations: Any) -> Iterator[None]:
        """Lets SQL see Arrow tables under the given names."""
        for name, relation in relations.items():
            self.connection.register(name, relation)
        try:
            yield
        finally:
            for name in relations:
                self.connection.unregister(name)

    def query(self, sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()


@dataclass(frozen=True)
class Format:
    """A kind of file. A module of `formats` or `persons` offers one under the name FORMAT."""

    name: str
    recognise: Callable[[Table], bool]
    read: Callable[[Sequence[Table], Load], None]  # is given all the tables it recognised
    rank: int = 10  # formats are tried from the lowest
    is_read_last: bool = False  # it looks at what the others have read


def formats() -> list[Format]:
    """The format of each module in the readers' subpackages, in the order they are tried."""
    return sorted(offered("FORMAT"), key=lambda format: (format.rank, format.name))
