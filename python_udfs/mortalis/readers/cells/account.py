"""Enters in a file's ledger what each step takes out of the table `cells`."""

from mortalis.readers.base import Load
from mortalis.readers.io.files import File
from mortalis.readers.ledger import Reason

_ROUNDING = 1e-12


class Account:
    """Starts from `cells` as they are read, which is all that the file holds."""

    def __init__(self, file: File, load: Load) -> None:
        self._ledger, self._load = file.ledger, load
        self._sums = self._summed()
        for measure, amount in self._sums.items():
            self._ledger.hold(measure, amount)

    def enter(self, reason: Reason, detail: str) -> None:
        """Gives the reason for whatever has changed since the last entry."""
        before, self._sums = self._sums, self._summed()
        for measure in {*before, *self._sums}:
            was, now = before.get(measure, 0), self._sums.get(measure, 0)
            self._ledger.hold(measure, 0)
            if abs(was - now) > _ROUNDING * was:
                self._ledger.leave_out(measure, was - now, reason, detail)

    def _summed(self) -> dict[str, float]:
        sums = "select measure::varchar, coalesce(fsum(value), 0) from cells group by measure"
        return dict(self._load.query(sums))
