"""Reads numbers in any national style, and refuses those that could be read two ways."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.tables import LINE, Table

MISSING = (
    *("", ".", "..", "...", "…", ":", "-", "–", "—", "--", "?", "*", "x", "[x]", "[c]", "[z]"),
    *("na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "\\n", "missing"),
    *("suppressed", "not applicable", "not available"),
)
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
        self._shared: set[str] = set()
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
        text = pc.if_else(is_missing, None, text)
        if pc.any(_matches(text, r"[^-+.,\deE]")).as_py():
            text = _ungapped(text)
        if column not in self._marks and pc.any(_matches(text, "[.,]")).as_py():
            self._marks[column] = self._mark(batch, column, text.drop_null())
        mark = self._marks.get(column, ".")
        other = "," if mark == "." else "."
        whole = rf"(\d+|[1-9]\d{{0,2}}([{other}]\d{{2,3}})*[{other}]\d{{3}})"
        valid = _matches(text, rf"^[-+]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?$")
        self._refuse(batch, column, pc.invert(valid), "is not a number")
        text = pc.replace_substring(pc.replace_substring(text, other, ""), mark, ".")
        return text.cast(pa.float64())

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
        table = self._table
        if table.overrides.decimal:
            return table.overrides.decimal
        if table.path and not table.delimiter:
            return "," if _marks_shown(values) == {","} else "."
        shown = _marks_shown(values)
        if not shown and not self._shared:
            for name in self._columns:
                self._shared |= _marks_shown(_ungapped(batch[name].drop_null()))
        either = values.filter(_matches(values, _EITHER))
        if len(shown) == 2:
            commas, points = (pc.sum(pc.match_substring(values, mark)).as_py() for mark in ",.")
            return "," if commas > points else "."
        if shown or len(self._shared) == 1 or not len(either):
            return next(iter(shown or self._shared), ".") if shown or len(either) else "."
        example = either[0].as_py()
        seen, other = (".", ",") if "." in example else (",", ".")
        whole = values.filter(pc.ascii_is_decimal(values))
        if self._are_fractions:
            return seen
        if pc.any(pc.greater(pc.utf8_length(whole), 3)).as_py():
            mark = seen  # thousands go unmarked elsewhere in the column
        elif self._groups_thousands(batch, seen):
            mark = other
        elif table.delimiter == "," and (seen == "," or not len(whole)):
            mark = "."
        else:
            line = batch[LINE][pc.index(batch[column], example).as_py()].as_py()
            raise table.error(
                f"{table.file.quote(example)} in column {table.labels[column]!r} could be "
                "a fraction or thousands, and no other value tells which. Name the decimal mark.",
                line,
                {"decimal": other},
            )
        reading = "a fraction" if mark == seen else "thousands"
        table.note("number_style", f"Numbers like 1{seen}234 are read as {reading}.")
        return mark

    def _groups_thousands(self, batch: pa.Table, mark: str) -> bool:
        """Whether small numbers are whole, while several others have three digits after `mark`."""
        values = self._pooled(batch)
        grouped = pc.and_(_matches(values, _EITHER), pc.match_substring(values, mark))
        small = _matches(values, r"^\d{1,3}$")
        return pc.sum(grouped).as_py() >= _ENOUGH_GROUPED and pc.any(small).as_py()

    def _refuse(self, batch: pa.Table, column: str, faulty: pa.Array, fault: str) -> None:
        if pc.any(faulty).as_py():
            row = int(np.argmax(np.asarray(pc.fill_null(faulty, False))))
            cell = self._table.file.quote(batch[column][row].as_py())
            raise self._table.error(
                f"{cell} in column {self._table.labels[column]!r} "
                f"{fault}. Correct it, or leave the cell empty if the value is missing.",
                batch[LINE][row].as_py(),
            )
