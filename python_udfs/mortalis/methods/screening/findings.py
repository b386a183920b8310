"""What screening finds, and how results and fits take it into account."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from mortalis.methods.arrays import Flags, Floats
from mortalis.methods.verdict import OK, Verdict, combined

if TYPE_CHECKING:
    from mortalis.methods.screening.grid import Grid


@dataclass(frozen=True)
class Finding:
    """Counts in doubt: those of one year, from `first_age` up to but not including `age_end`."""

    status: str
    year: float
    reason: str
    first_age: float = 0.0
    age_end: float = np.inf


@dataclass(frozen=True)
class Screening:
    """What was found in a series. It holds for the series' causes of death too.

    `sound` has the counts that are not in doubt, in bands of ages.
    """

    findings: tuple[Finding, ...] = ()
    sound: "Grid | None" = field(default=None, compare=False, repr=False)

    def doubts(self, year: Floats, age: Floats, age_width: Floats) -> Flags:
        """Which rows to keep out of a fit. Its arguments broadcast, and may be on other ages."""
        result = np.zeros(np.broadcast(year, age, age_width).shape, bool)
        if not self.findings:
            return result
        end = np.where(np.isnan(age_width), np.inf, age + age_width)
        for found in self.findings:
            result |= (year == found.year) & (age < found.age_end) & (end > found.first_age)
        return result

    def of_year(self, year: float, from_age: float = 0) -> Verdict:
        """The verdict on a result that uses one year's counts as they are, from an age on."""
        found = [f for f in self.findings if f.year == year and f.age_end > from_age]
        found.sort(key=lambda f: f.status != "bad_counts")
        return combined(*(Verdict(f.status, f.reason) for f in found[:3])) if found else OK

    @property
    def mistyped_years(self) -> list[float]:
        """The years that a fit must not even span."""
        return [found.year for found in self.findings if found.status == "bad_years"]

    @property
    def notes(self) -> tuple[str, ...]:
        """What to tell the user of a fit that left the doubted rows out."""
        if not self.findings:
            return ()
        years = sorted({found.year for found in self.findings})
        listed = ", ".join(f"{year:.0f}" for year in years)
        when = listed if len(years) <= 5 else f"{len(years)} years"
        return (f"Doubtful counts of {when} were left out. {self.findings[-1].reason}",)


def place(year: float, age: float, end: float) -> str:
    """Such as "Age 5-9 in 2020". A series with no years has the year 0."""
    ages = "+" if np.isinf(end) else "" if end == age + 1 else f"-{end - 1:.0f}"
    return f"Age {age:.0f}{ages}" + (f" in {year:.0f}" if year else "")
