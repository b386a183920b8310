"""Tells from dates of death whether the first and last years of a file are whole."""

from collections.abc import Mapping
from typing import NamedTuple

_LEAST_GAP = 0.05  # of a year; the last days of December are often registered late
_EXPECTED_IN_GAP = 10  # deaths; none occurs by chance once in 20,000 times
_DAYS_OF_A_LONE_YEAR = 30  # fewer distinct dates may be rounded, or a mere extract


class Dated(NamedTuple):
    """The dated deaths of one year. `first` and `last` are fractions of the year."""

    deaths: int
    days: int
    first: float
    last: float


def summary(day: str, deaths: str = "1") -> str:
    """SQL aggregates, in the order of `Dated`, of the dates `day`, each of some `deaths`."""
    fraction = f"(dayofyear({day}) - 0.5) / 366"
    count = f"sum({deaths}) filter ({day} is not null)"
    return f"{count}, count(distinct {day}), min({fraction}), max({fraction})"


def ends_early(years: Mapping[int, Dated]) -> bool:
    """Whether the last year's dates stop well before those of the other years do."""
    *earlier, last = (years[year] for year in sorted(years))
    if not earlier and last.days < _DAYS_OF_A_LONE_YEAR:
        return False
    gap = max((year.last for year in earlier), default=1) - last.last
    yearly = max(last.deaths / last.last, earlier[-1].deaths) if earlier else last.days / last.last
    return gap > _LEAST_GAP and yearly * gap >= _EXPECTED_IN_GAP


def starts_late(years: Mapping[int, Dated]) -> bool:
    mirrored = {-year: own._replace(last=1 - own.first) for year, own in years.items()}
    return ends_early(mirrored)
