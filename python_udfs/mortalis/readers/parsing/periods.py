"""Reads labels of time: years, their months, weeks and quarters, dates, and runs of years."""

import datetime
import functools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from mortalis.readers.parsing.labels import is_total, is_unknown, year_of
from mortalis.readers.parsing.vocabulary import normal, plain
from mortalis.readers.parsing.words import mentions, month_numbers, pattern, words

PARTS = {"quarter": 4, "month": 12, "week": 52, "day": 365}  # that a whole year has, at least
UNKNOWN_PART = 999
_LONGEST_PERIOD = 50
_LONGEST_POOLED = 5  # years; 2001_12 is more likely a month
_YEAR = r"(1[5-9]\d\d|2[01]\d\d)"
_STOCK_DAYS = {
    (1, 1): "january_1",
    (12, 31): "december_31",
    (6, 30): "mid_year",
    (7, 1): "mid_year",
}


class Period(NamedTuple):
    year: int  # the first, of several
    years: int = 1
    unit: str | None = None  # a key of PARTS, for a part of a year
    part: int = 0  # its number in the year
    date: datetime.date | None = None
    is_unfinished: bool = False  # its label says so

    @property
    def middle(self) -> int:
        return self.year + (self.years - 1) // 2

    @property
    def stock(self) -> str | None:
        """The measure that a head count of this date is."""
        return _STOCK_DAYS.get((self.date.month, self.date.day)) if self.date else None


@functools.lru_cache(maxsize=4096)
def period_of(label: str | None) -> Period | None:
    """The time that one label names; None if it names none."""
    if not label or len(label) > 80 or not re.search(r"\d{3}", label):
        return None
    text = re.sub(r"[\u2010-\u2015\u2212]", "-", plain(label)).rstrip("* ")
    if footnoted := re.fullmatch(rf"{_YEAR}(?: \d\)?|\d\))", text):
        return Period(int(footnoted[1]))
    if re.fullmatch(r"\d{4}/\d\d", text) and (run := _run_of_years(text)) and run.years == 1:
        return run
    if found := _date(text) or _part_of_year(text) or _run_of_years(text):
        return found
    years = re.findall(rf"(?<!\d){_YEAR}(?!\d)", text)
    rest = normal(text.replace(years[0], " ")) if years else ""
    if len(set(years)) == 1 and (mentions(rest, "unfinished") or _is_some_months(rest)):
        return Period(int(years[0]), is_unfinished=True)
    if year := year_of(label):
        return Period(year)
    is_year = rest in words("provisional") or rest in ("mid", "jan_dec", "january_december")
    if len(years) == 1 and (is_year or rest in words("year")):
        return Period(int(years[0]))
    bare = re.sub(r" ?[(\[][^()\[\]]*[)\]]$", "", text)
    return period_of(bare) if bare != text else None


def _is_some_months(words_: str) -> bool:
    """Whether it is a range such as Jan-Jun, which starts a year and does not end it."""
    months = [month_numbers().get(word) for word in words_.split("_") if word not in ("to", "a")]
    return len(months) == 2 and months[0] == 1 and months[1] not in (None, 12)


def _date(text: str) -> Period | None:
    text = re.sub(r"[ t]\d\d:\d\d[:\d.z+]*$", "", text)
    parts = [
        part for part in _words(text) if part not in ("de", "of", "st", "er", "th", "nd", "rd")
    ]
    if len(parts) != 3 or not (year := next((p for p in parts if re.fullmatch(_YEAR, p)), None)):
        return None
    first, second = (part for at, part in enumerate(parts) if at != parts.index(year))
    if first in month_numbers() or second in month_numbers():
        name, day = (first, second) if first in month_numbers() else (second, first)
        orders = [(str(month_numbers()[name]), day)]
    else:
        orders = [(first, second)] if parts[0] == year else [(second, first), (first, second)]
    for month, day in orders:
        try:
            return Period(int(year), date=datetime.date(int(year), int(month), int(day)))
        except (ValueError, OverflowError):
            continue
    return None


def _words(text: str) -> list[str]:
    return re.findall(r"[0-9]+|[^\W\d_]+", text)


def _part_of_year(text: str) -> Period | None:
    match = re.fullmatch(rf"{_YEAR}(\D.*)", text) or re.fullmatch(rf"(.*\D){_YEAR}", text)
    if match is None:
        return None
    year, rest = match.groups() if re.fullmatch(_YEAR, match[1]) else match.groups()[::-1]
    if re.fullmatch(r"[-./]\d\d|\d\d?[/.-]", rest):
        rest = f"m{rest}"
    for unit in ("month", "quarter", "week"):
        if re.search("[a-z]", rest) and (part := part_of(rest, unit)) not in (
            None,
            0,
            UNKNOWN_PART,
        ):
            return Period(int(year), unit=unit, part=part or 0)
    if re.fullmatch(r"-?w99", rest):
        return Period(int(year), unit="week", part=UNKNOWN_PART)
    return None


def _run_of_years(text: str) -> Period | None:
    match = re.fullmatch(rf"{_YEAR} ?(-|/|_|to|a|bis) ?(\d\d|\d{{4}})", text)
    if match is None:
        return None
    first, last = int(match[1]), int(match[3])
    last = last if last > 99 else first + (last - first) % 100
    if match[2] == "/" and last == first + 1:  # twelve months that straddle a new year
        return Period(first)
    return Period(first, last + 1 - first) if 0 <= last - first < _LONGEST_PERIOD else None


def with_whole_periods(text: str) -> str:
    """A title or a sheet's name, with a short period such as 1930/32 or 1930_32 written out."""

    def whole(written: re.Match[str]) -> str:
        run = _run_of_years(written[0].replace("–", "-"))
        if run is None or not 1 < run.years <= _LONGEST_POOLED:
            return written[0]
        return f"{run.year}-{run.year + run.years - 1}"

    return re.sub(r"(?<!\d)\d{4}[-–/_](\d{4}|\d\d)(?![-/_.]?\d)", whole, text)


def part_of(label: str | None, unit: str) -> int | None:
    """The number in '3', 'March', 'Q3' or 'Week 03'; 0 for a total, and None for anything else."""
    if is_total(label):
        return 0
    if is_unknown(label) or label == "99":
        return UNKNOWN_PART
    parts = [
        word for word in _words(plain(label or "")) if word not in ("st", "nd", "rd", "th", "e")
    ]
    parts = [word for word in parts if word not in words(unit)]
    if len(parts) != 1:
        return None
    if unit == "month" and parts[0] in month_numbers():
        return month_numbers()[parts[0]]
    is_part = re.fullmatch("[0-9]{1,2}", parts[0]) and 0 < int(parts[0]) <= PARTS[unit] + (
        unit == "week"
    )
    return int(parts[0]) if is_part else None


def within(year: Period, label: str | None, unit: str) -> Period | None:
    """The part of `year` that a further column of months, weeks, quarters or dates gives."""
    if unit != "date" and (part := part_of(label, unit)) is not None:
        return year._replace(unit=unit, part=part) if part else Period(year.year)
    own = period_of(label)
    return own if own and (own.unit or own.date) else None


def periods(labels: Iterable[str | None]) -> dict[str | None, Period | None]:
    """The time of each label of one column, where the others tell what 2010-12 or 3/4/2020 is."""
    found = {label: period_of(label) for label in labels}
    short = {label: label for label in found if label and re.fullmatch(r"\d{4}[-/]\d\d", label)}
    runs = {label: _run_of_years(label) for label in short}
    if runs and all(runs.values()) and len({run.years for run in runs.values() if run}) == 1:
        found.update(runs.items())
    slashed = {
        label: [int(part) for part in match.groups()]
        for label in found
        if label and (match := re.fullmatch(rf"(\d\d?)/(\d\d?)/{_YEAR}", label)) and found[label]
    }
    days = {second for _, second, _ in slashed.values()}
    firsts = {first for first, _, _ in slashed.values()}
    if slashed and max(firsts) <= 12 and (max(days) > 12 or len(days) < len(firsts)):
        for label, (month, day, year) in slashed.items():
            found[label] = period_of(f"{year}-{month}-{day}")
    spans = sorted({(one.year, one.years) for one in found.values() if one and one.years > 1})
    if len(spans) > 1 and all(a + length - 1 == b for (a, length), (b, _) in pairwise(spans)):
        # 2010-2015 beside 2015-2020: each ends where the next begins.
        found = {
            label: one._replace(years=one.years - 1) if one and one.years > 1 else one
            for label, one in found.items()
        }
    return found


def with_dates_as_parts(found: Sequence[Period | None]) -> list[Period | None]:
    """Where a year has many dates, each stands for its quarter, month, week or day."""
    dates = sorted({one.date for one in found if one and one.date})
    steps = sorted((later - date).days for date, later in pairwise(dates))
    by_year = defaultdict(list)
    for date in dates:
        by_year[date.year].append(date)
    if not any(
        len(own) > 1 and any((d.month, d.day) not in _STOCK_DAYS for d in own)
        for own in by_year.values()
    ):
        return list(found)
    step = steps[len(steps) // 2]
    unit = "day" if step < 7 else "week" if step < 28 else "month" if step < 89 else "quarter"

    def part(date: datetime.date) -> int:
        day = date.timetuple().tm_yday
        numbers = {"day": day, "week": (day + 6) // 7, "month": date.month}
        return numbers.get(unit, (date.month + 2) // 3)

    return [
        Period(one.date.year, unit=unit, part=part(one.date)) if one and one.date else one
        for one in found
    ]


def stock_named(text: str) -> str | None:
    """The kind of head count that a heading or a title states, such as 'on 31 December'."""
    if mentions(text, "exported") and ":" in text:
        return None
    spaced = "_".join(_words(plain(text)))
    month = f"({'|'.join(month_numbers())})"
    dates = [
        (month_numbers()[name], int(day))
        for day, name in re.findall(
            rf"(?<![0-9])(\d\d?)_(?:(?:st|er|th|de|of|o)_)*{month}(?![a-z])", spaced
        )
        + [pair[::-1] for pair in re.findall(rf"(?<![a-z]){month}_(\d\d?)(?![0-9])", spaced)]
    ]
    numeric = re.findall(r"(?<![\d./])(31[./] ?12|0?1\. ?0?1(?=\.)|30[./] ?0?6)(?!\d)", text)
    dates += [
        (int(date.replace("/", ".").split(".")[1]), int(re.split("[./]", date)[0]))
        for date in numeric
    ]
    named = {_STOCK_DAYS[date] for date in dates if date in _STOCK_DAYS}
    if re.search(f"(^|_){pattern('mid_year')}(_|$)", spaced):
        return "mid_year"
    named |= {"january_1"} if mentions(text, "year_start") else set()
    named |= {"december_31"} if mentions(text, "year_end") else set()
    return named.pop() if len(named) == 1 else None
