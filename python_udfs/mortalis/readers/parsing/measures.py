"""Reads what a label says that numbers are: their measure, and the unit that they come in."""

import functools
import re
from typing import NamedTuple

from mortalis.readers.parsing.periods import stock_named
from mortalis.readers.parsing.vocabulary import measures_named, normal
from mortalis.readers.parsing.words import mentions, pattern, words

PER = re.compile(
    rf"(?:^|_){pattern('per')}_?(100_?000|100k|10_?000|1_?000_?000|1_?000|million|thousand|mil)(?=_|$)"
)
THOUSANDS = re.compile(
    rf"(?:^|_)(?:{pattern('in')}_)?(?:{pattern('thousands')}|1?_?000s|x_?1_?000|in_1_?000"
    r"|1_?000_(?:persons|people|personen|personer|inhabitants))(?=_|$)|\((?:'|1[ ,.]?)?000\)"
)
MILLIONS = re.compile(rf"(?:^|_)(?:{pattern('in')}_)?{pattern('millions')}(?=_|$)")
_BASES = {"100k": 1e5, "million": 1e6, "thousand": 1e3, "mil": 1e3}


class Measured(NamedTuple):
    measure: str
    per: float | None  # divides the numbers, if the labels state it
    is_dated: bool  # for a head count: the labels say on which day


def stated_base(text: str) -> float | None:
    """The 100,000 of 'per 100,000'."""
    match = PER.search(normal(text))
    if match is None:
        return 1000 if "‰" in text else None
    return _BASES.get(match[1]) or float(match[1].replace("_", ""))


def multiple_named(text: str) -> int | None:
    """The 1,000 of 'in thousands'."""
    if stated_base(text):
        return None
    if THOUSANDS.search(normal(text)) or THOUSANDS.search(text):
        return 1000
    if mentions(text, "ten_thousands"):
        return 10_000
    return 10**6 if MILLIONS.search(normal(text)) else None


def is_other_figure(label: str) -> bool:
    """Whether it names a share, a bound, births or the like."""
    is_bound = re.search(r"(^|_)(lower|upper)$", normal(label)) is not None
    return "%" in label or is_bound or mentions(label, "percent") or mentions(label, "other_figure")


def is_rate(label: str) -> bool:
    return mentions(label, "rate") or stated_base(label) is not None


def is_unit(label: str) -> bool:
    """Whether it is Number, Rate, Percent or the like, and could not name a group of people."""
    name = normal(label)
    is_plain_rate = re.fullmatch(
        rf"((crude|death|mortality|age_specific)_)*{pattern('rate')}", name
    )
    is_percent = label.strip("() ") == "%" or name in words("percent")
    is_number = name in words("number") or name.startswith("number_of_")
    return bool(
        is_number or is_plain_rate or is_percent or stated_base(label) or multiple_named(label)
    )


@functools.lru_cache(maxsize=4096)
def measured(label: str, unit: str | None = None) -> Measured | None:
    """None for figures that are not read."""
    text = f"{label} {unit or ''}"
    named = measures_named(label)
    if is_other_figure(text) or not (named or is_rate(label)):
        return None
    if is_rate(text) or named[0] == "death_rate":
        is_of_people = named and named[0] not in ("deaths", "death_rate") and not is_rate(label)
        return None if is_of_people else Measured("death_rate", stated_base(text), False)
    per = 1 / multiple if (multiple := multiple_named(text)) else None
    if named[0] != "mid_year":
        return Measured(named[0], per, True)
    stock = None if label == "mid_year" else stock_named(text)
    return Measured(stock or "mid_year", per, stock is not None)
