"""The account of one file: what it holds, and what the readers left out or added, and why."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

Reason = Literal[
    "total",  # it sums other numbers of the file
    "part",  # another number of the file holds it
    "repeat",
    "unfinished_year",
    "averaged",  # head counts of several dates, which become one
    "reread",  # the numbers prove to be another measure than their heading suggests
    "remainder",  # added: what a total holds beyond its parts
    "better_source",
    "unusable",
    "not_chosen",
]


class Entry(NamedTuple):
    """A row of raw.ledger. The reason `held` gives all that the file holds."""

    measure: str
    reason: str
    detail: str
    amount: float


class Ledger:
    """Sums of one file's counts. Rates cannot be added, and are not entered."""

    def __init__(self) -> None:
        self._seen: dict[str, float] = defaultdict(float)
        self._passed_over: dict[str, float] = defaultdict(float)
        self._left_out: dict[tuple[str, str, str], float] = defaultdict(float)

    def hold(self, measure: str, amount: float) -> None:
        """Enters numbers as they stand in the file, before any is left out."""
        self._seen[measure] += amount

    def leave_out(self, measure: str, amount: float, reason: Reason, detail: str) -> None:
        """Enters numbers that were held, and are not in raw.counts; negative if they are added."""
        self._left_out[measure, reason, detail] += amount

    def pass_over(self, measure: str, amount: float, reason: Reason, detail: str) -> None:
        """Enters numbers that a format drops before it hands the others on."""
        self._passed_over[measure] += amount
        self.leave_out(measure, amount, reason, detail)

    def has_left_out(self, detail: str) -> bool:
        return any(detail == own for *_, own in self._left_out)

    def entries(self, read: Mapping[str, float]) -> Iterator[Entry]:
        """The account, given the sums in raw.counts. They stand in where nothing was held."""
        left_out = [Entry(*key, amount) for key, amount in self._left_out.items() if amount]
        measures = {*read, *self._seen, *(entry.measure for entry in left_out)} - {"death_rate"}
        for measure in sorted(measures):
            own = sorted(entry for entry in left_out if entry.measure == measure)
            if measure in self._seen:
                held = self._seen[measure] + self._passed_over[measure]
            else:
                held = read.get(measure, 0) + sum(entry.amount for entry in own)
            yield Entry(measure, "held", "All the numbers in the file", held)
            yield from own
