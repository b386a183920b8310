"""Reads numbers in any national style, and refuses those that could be read two ways."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.io.tables import LINE, Table

MISSING = (
    *("", ".", "..", "...", "…", ":", "-", "–", "—", "--", "?", "*", "x", "[x]", "[c]", "[z]"),
    *("na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "\\n", "missing"),
    *("suppressed", "not applicable", "not available"),
)
SMALL_COUNT = r"^(<|≤|<=) ?([2-9]|1[0-9]|20)$"  # as '<5' stands for a suppressed count
_DASHES = pa.array(["-", "–", "—"])
_GAPS = "[ '’\u00a0\u202f\u2009]"
_EITHER = r"^-?[1-9]\d{0,2}[.,]\d{3}$"
_ENOUGH_GROUPED = 3


def _matches(values: Any, pattern: str) -> Any:
    return pc.match_substring_regex(values, pattern)


def _ungapped(values: Any) -> Any:
    values = pc.replace_substring(values, "−", "-")
    return pc.replace_substring_regex(values, _GAPS + r"(\d{3})", r"\1")


def _marks_shown(values: Any) -> set[str]:
    """The decimal marks that some value proves."""
    clear = values.filter(pc.invert(_matches(values, _EITHER)))
    return {
        mark
        for mark, other in ((".", ","), (",", "."))
        if pc.any(
            _matches(
                clear,
                rf"^[-+]?(\d*|\d{{1,3}}([{other}]\d{{3}})+)[{mark}]\d+([eE][-+]?\d+)?$"
                rf"|^-?\d{{1,3}}([{other}]\d{{3}}){{2,}}$",
            )
        ).as_py()
    }


class Numbers:
    """Parses `columns` of a table. The first batch with a separator settles the decimal mark."""

    def __init__(self, table: Table, columns: Sequence[str], are_fractions: bool = False) -> None:
        self._table, self._columns, self._are_fractions = table, columns, are_fractions
        self._marks: dict[str, str] = {}
        self._shared: str | None = None
        self._dash: bool | None = None

    def decimal(self, column: str) -> str:
        """The decimal mark of `column`, as far as the rows parsed, or else the first, show."""
        if column not in self._marks:
            self.parse(next(self._table.batches(), self._table.sample), column, signed=True)
        return self._marks.get(column, ".")

    def parse(self, batch: pa.Table, column: str, signed: bool = False) -> pa.Array:
        """The column as doubles, NULL where it is missing."""
        text = batch[column].combine_chunks()
        if pc.all(pc.ascii_is_decimal(text), min_count=0).as_py():
            values = text.cast(pa.float64())
        else:
            values = self._parse_styled(batch, column, text)
        self._refuse(batch, column, pc.greater(pc.abs(values), 1e15), "is far too large")
        if not signed:
            self._refuse(batch, column, pc.less(values, 0), "is negative")
        return values

    def _parse_styled(self, batch: pa.Table, column: str, text: pa.Array) -> pa.Array:
        if self._dash_is_nil(batch, text):
            text = pc.if_else(pc.is_in(text, _DASHES), "0", text)
        is_missing = pc.is_in(pc.utf8_lower(text), pa.array(MISSING))
        if not self._table.file.is_private:
            is_missing = pc.or_(is_missing, self._suppressed(text))
        text = pc.if_else(is_missing, None, text)
        if pc.any(_matches(text, r"[^-+.,\deE]")).as_py():
            text = _ungapped(text)
        if column not in self._marks and pc.any(_matches(text, "[.,]")).as_py():
            self._marks[column] = self._mark(batch, column, text)
        mark = self._marks.get(column, ".")
        other = "," if mark == "." else "."
        whole = rf"(\d+|[1-9]\d{{0,2}}([{other}]\d{{2,3}})*[{other}]\d{{3}})"
        valid = _matches(text, rf"^[-+]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?$")
        self._refuse(batch, column, pc.invert(valid), "is not a number")
        text = pc.replace_substring(pc.replace_substring(text, other, ""), mark, ".")
        return text.cast(pa.float64())

    def _suppressed(self, text: pa.Array) -> pa.Array:
        is_small = _matches(text, SMALL_COUNT)
        if pc.any(is_small).as_py():
            message = f"Counts written as {text.filter(is_small)[0].as_py()!r} are read as missing."
            self._table.note("suppressed_counts", message, "warning")
        return is_small

    def _dash_is_nil(self, batch: pa.Table, text: pa.Array) -> bool:
        """Statistical offices write a dash for none: so it is, among small counts with no 0."""
        if self._table.file.is_private or not pc.any(pc.is_in(text, _DASHES)).as_py():
            return False
        if self._dash is None:
            values = self._pooled(batch)
            has_zero = pc.any(_matches(values, "^0([.,]0+)?$")).as_py()
            self._dash = bool(pc.any(_matches(values, "^[1-3]$")).as_py() and not has_zero)
            reading = "0, since no count is written as 0" if self._dash else "a missing value"
            self._table.note("dashes", f"A dash is read as {reading}.", "warning")
        return self._dash

    def _pooled(self, batch: pa.Table) -> pa.ChunkedArray:
        return pa.chunked_array([batch[name].combine_chunks() for name in self._columns])

    def _mark(self, batch: pa.Table, column: str, values: pa.Array) -> str:
        """The column's own values decide, then the other columns', then the likely style."""
        table = self._table
        if table.overrides.decimal:
            return table.overrides.decimal
        shown = _marks_shown(values)
        if len(shown) == 2:
            commas, points = (pc.sum(pc.match_substring(values, mark)).as_py() for mark in ",.")
            return "," if commas > points else "."
        if shown or table.is_typed or table.delimiter is table.sheet is None:
            return min(shown, default=".")
        either = values.filter(_matches(values, _EITHER))
        if self._shared is None and len(either):
            example = either[0].as_py()
            self._shared = self._shared_mark(batch, "." if "." in example else ",")
            if self._shared is None:
                raise table.error(
                    f"{table.file.quote(example)} in column {table.labels[column]!r} could be a "
                    "fraction or thousands, and no other value tells which. Name the decimal mark.",
                    batch[LINE][pc.index(values, example).as_py()].as_py(),
                    {"decimal": "," if "." in example else "."},
                )
        return self._shared or "."

    def _shared_mark(self, batch: pa.Table, seen: str) -> str | None:
        """The decimal mark of a table with numbers such as 1.234, where `seen` is that point."""
        pooled = _ungapped(self._pooled(batch).drop_null())
        shown = _marks_shown(pooled)
        if len(shown) == 1 or self._are_fractions:
            return min(shown, default=seen)
        is_grouping = self._is_grouping(batch, pooled, seen)
        if is_grouping is None:
            return None
        reading = "thousands" if is_grouping else "a fraction"
        self._table.note("number_style", f"Numbers like 1{seen}234 are read as {reading}.")
        return seen if not is_grouping else "," if seen == "." else "."

    def _is_grouping(self, batch: pa.Table, pooled: Any, seen: str) -> bool | None:
        """Whether `seen` marks thousands, where no value proves it either way."""
        grouped = pooled.filter(_matches(pooled, _EITHER))
        whole = pooled.filter(pc.ascii_is_decimal(pooled)).cast(pa.float64())
        unmarked = pc.sum(pc.greater(whole, 999), min_count=0).as_py()
        is_csv = self._table.delimiter == ","
        if is_csv and seen == ",":
            return True
        if unmarked >= len(grouped):  # thousands go unmarked elsewhere
            return False
        # Among counts, small numbers are whole; and deaths do not outnumber people.
        is_mixed = any(
            pc.any(_matches(batch[name], _EITHER)).as_py()
            and pc.any(_matches(batch[name], r"^\d{1,3}$")).as_py()
            for name in self._columns
        )
        largest = pc.max(pc.replace_substring(grouped, ",", ".").cast(pa.float64())).as_py()
        is_outnumbered = 2 * (pc.max(whole).as_py() or 0) > largest
        if len(grouped) >= _ENOUGH_GROUPED and (is_mixed or is_outnumbered):
            return True if 5 * unmarked < len(grouped) else None
        return False if is_csv and not is_mixed else None

    def _refuse(self, batch: pa.Table, column: str, faulty: pa.Array, fault: str) -> None:
        if pc.any(faulty).as_py():
            row = int(np.argmax(np.asarray(pc.fill_null(faulty, False))))
            cell = self._table.file.quote(batch[column][row].as_py())
            raise self._table.error(
                f"{cell} in column {self._table.labels[column]!r} "
                f"{fault}. Correct it, or leave the cell empty if the value is missing.",
                batch[LINE][row].as_py(),
            )
