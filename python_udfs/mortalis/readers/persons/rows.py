"""A person-level table as a relation inside DuckDB. No message here quotes a person's value."""

import glob
import itertools
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.base import Load
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing.numbers import MISSING, Numbers
from mortalis.readers.persons.contract import SCHEMA

_NUMBERS = ("year", "age", "entry_age", "exposure", "income", "wealth", "amount", "weight")
_CODES = ("sex", "marital_status", "died", "urban", "higher_education", "icd_revision")
_IDS = ("person_id", "spouse_id", "household_id")
_TOTAL = r"(?i)^\W*(grand |sub-? ?)?(totals?|sum|i alt|insgesamt)\b"
_TAIL_BYTES = 4096
_serial = itertools.count()


def quoted(value: Any) -> str:
    """A value as a SQL literal."""
    return "null" if value is None else "'" + str(value).replace("'", "''") + "'"


class Rows:
    """One column for each role, and LINE: numbers are doubles, ids integers, the rest labels."""

    def __init__(self, table: Table, load: Load, roles: Mapping[str, str]) -> None:
        self.table, self.load, self.roles = table, load, dict(roles)
        self.name = self.new_name()
        self.joins: list[str] = []
        self.filters: list[str] = []  # conditions on the rows that reach a source
        self.constants = {role for role, name in roles.items() if name not in table.positions}
        self._labels: dict[str, list[str | None]] = {}
        table.file.is_private = True
        if not self._read_directly():
            self._read_in_batches()

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    @staticmethod
    def new_name() -> str:
        return f"{SCHEMA}.part_{next(_serial)}"

    @property
    def source(self) -> str:
        """What to select from: the rows, and the look-up tables joined to them."""
        return " ".join([self.name, *self.joins])

    def optional(self, role: str) -> str:
        return role if role in self else "null"

    def distinct(self, *roles: str) -> list[tuple[Any, ...]]:
        found = f"select distinct {', '.join(roles)} from {self.name}"
        return self.load.query(f"select columns(*)::varchar from ({found}) order by all")

    def labels(self, role: str) -> list[str | None]:
        if role not in self._labels:
            self._labels[role] = [label for (label,) in self.distinct(role)]
        return self._labels[role]

    def join(self, query: str, *roles: str) -> str:
        """Joins a look-up table, whose key_0, key_1... match `roles`, and returns its name."""
        name = self.new_name()
        self.load.query(f"create table {name} as {query}")
        match = [f"{roles[0]}::varchar = {name}.key_0"]
        match += [
            f"{r}::varchar is not distinct from {name}.key_{at}" for at, r in enumerate(roles) if at
        ]
        self.joins.append(f"left join {name} on {' and '.join(match)}")
        return name

    def refuse(self, faults: Mapping[str, str], config: Mapping[str, Any] | None = None) -> None:
        """Stops at the first row that meets a condition, with that condition's message.

        In a message, <count> stands for the number of rows that meet the condition.
        """
        if not faults:
            return
        firsts = ", ".join(f"min(if({condition}, {LINE}, null))" for condition in faults)
        (lines,) = self.load.query(f"select {firsts} from {self.source}")
        for line, (condition, message) in zip(lines, faults.items(), strict=True):
            if line is not None:
                [(count,)] = self.load.query(
                    f"select count(*) from {self.source} where {condition}"
                )
                raise self.table.error(message.replace("<count>", f"{count:,}"), line, config)

    def title(self, role: str) -> str:
        return f"column {self.table.labels[self.roles[role]]!r}"

    def _read_directly(self) -> bool:
        """Lets DuckDB read Parquet, or a CSV that needs no mending. False if it cannot."""
        table, given = self.table, self.table.overrides
        is_joined = any(isinstance(names, list) for names in given.columns.values())
        if not table.path or given.codes or given.where or given.decimal == "," or is_joined:
            return False
        path = quoted(glob.escape(str(table.path.absolute())))
        try:
            if table.delimiter is None:
                self._read_parquet(path)
            elif table.delimiter == "," and not _ends_in_total(table.path):
                self._read_csv(path)
            else:
                return False
        except duckdb.Error:  # its message may quote a row; the slower way explains the fault
            return False
        table.file.row_count = self.load.query(f"select count(*) from {self.name}")[0][0]
        return True

    def _read_parquet(self, path: str) -> None:
        scan = f"read_parquet({path}, hive_partitioning = false, file_row_number = true)"
        described = self.load.query(f"describe from {scan}")
        cells = {
            role: ('"' + described[at][0].replace('"', '""') + '"', described[at][1])
            for role, at in self._positions().items()
        }
        is_typed = all(_is_numeric(cells[role][1]) for role in cells if role in _NUMBERS + _IDS)
        # A view is scanned several times, so text that must be converted is converted once.
        self.load.query(
            f"create {'view' if is_typed else 'table'} {self.name} as "
            f"select {self._typed(cells)}, file_row_number + 1 as {LINE} from {scan}"
        )

    def _read_csv(self, path: str) -> None:
        width = max(self.table.positions.values()) + 1
        columns = {f"c{at}": "varchar" for at in range(width)}
        scan = (
            f"read_csv({path}, auto_detect = false, header = false, columns = {columns}, "
            f"""delim = ',', quote = '"', escape = '"', skip = {self.table.header_line}, """
            "hive_partitioning = false, compression = 'none')"
        )
        cells = {role: (f"c{at}", "VARCHAR") for role, at in self._positions().items()}
        self.load.query(
            f"""create table {self.name}_read as select {self._typed(cells)} from {scan};
            create view {self.name} as
            select *, rowid + {self.table.header_line + 1} as {LINE} from {self.name}_read
            where {" or ".join(f"{role} is not null" for role in cells)}"""
        )

    def _positions(self) -> dict[str, int]:
        positions = self.table.positions
        return {role: positions[name] for role, name in self.roles.items() if name in positions}

    def _read_in_batches(self) -> None:
        numeric = [column for role, column in self.roles.items() if role in _NUMBERS]
        numbers = Numbers(self.table, numeric)
        cells = {role: (role, "DOUBLE" if role in _NUMBERS else "VARCHAR") for role in self.roles}
        statement = f"create table {self.name} as"
        for batch in itertools.chain([self.table.sample[:0]], self.table.batches()):
            batch = self._without_totals(batch)
            parsed = {
                role: numbers.parse(batch, name, signed=True) if name in numeric else batch[name]
                for role, name in self.roles.items()
            }
            with self.load.viewing(batch=pa.table(parsed | {LINE: batch[LINE]})):
                self.load.query(f"{statement} select {self._typed(cells)}, {LINE} from batch")
            statement = f"insert into {self.name}"

    def _without_totals(self, batch: pa.Table) -> pa.Table:
        """Drops rows that begin with `Total` and are mostly empty, as a spreadsheet's last may."""
        names = sorted(self.table.positions, key=self.table.positions.__getitem__)
        is_total = pc.fill_null(pc.match_substring_regex(batch[names[0]], _TOTAL), False)
        if not pc.any(is_total).as_py():
            return batch
        empty = sum(pc.is_null(batch[name]).to_numpy().astype(int) for name in names)
        is_total = pc.and_(is_total, pa.array(2 * empty >= len(names)))
        for line in batch[LINE].filter(is_total).to_pylist()[:1]:
            self.table.note("total_rows", f"Rows of totals are left out, from line {line}.")
        return batch.filter(pc.invert(is_total))

    def _typed(self, cells: Mapping[str, tuple[str, str]]) -> str:
        constants = self.table.overrides.constants
        fixed = {
            role: (quoted(constants[name]), "VARCHAR")
            for role, name in self.roles.items()
            if role not in cells
        }
        return ", ".join(
            f"{_converted(role, *cell)} as {role}" for role, cell in {**cells, **fixed}.items()
        )


def _ends_in_total(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        lines = file.read().decode(errors="replace").splitlines()
    return any(re.match(_TOTAL, line) for line in lines[1:])


def _is_numeric(kind: str) -> bool:
    return kind.endswith("INT") or kind.endswith("INTEGER") or kind in ("DOUBLE", "FLOAT")


def _unless_missing(text: str, markers: Iterable[str] = MISSING) -> str:
    return f"if(lower(trim({text})) in ({', '.join(map(quoted, markers))}), null, trim({text}))"


def _converted(role: str, cell: str, kind: str) -> str:
    """SQL for a role's value, from a cell of the SQL type `kind`."""
    if role in _NUMBERS and kind == "VARCHAR":
        cell = f"coalesce(try_cast({cell} as double), {_unless_missing(cell)}::double)"
    if role in _NUMBERS:
        return f"nullif({cell}::double, 'nan')"
    if role not in _IDS:
        is_quicker = role in _CODES and (kind == "BOOLEAN" or kind.endswith(("INT", "INTEGER")))
        return cell if is_quicker else f"{cell}::varchar"
    if kind in ("BIGINT", "INTEGER", "UINTEGER", "SMALLINT", "USMALLINT"):
        return f"{cell}::bigint"
    # 7, 007 and 7.0 are one id, as spreadsheets and R write it in all these ways.
    text = f"{cell}::varchar"
    markers = ("", ".", "-", "na", "n/a", "nan", "null", "none", "<na>", "#n/a")
    whole = rf"regexp_full_match({text}, ' *-?\d+([.,]0+|(\.\d+)?[eE]\+\d+)? *')"
    return f"""coalesce(
        if({whole}, try_cast(replace({text}, ',', '.') as bigint), null),
        (md5_number_lower({_unless_missing(text, markers)}) >> 1)::bigint
    )"""
