"""Reads age labels, and picks a grid from groups that overlap."""

import datetime
import functools
import re
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

from mortalis.readers.limits import OLDEST_AGE
from mortalis.readers.parsing.labels import is_total, is_unknown
from mortalis.readers.parsing.vocabulary import normal, plain
from mortalis.readers.parsing.words import mentions, words

# Widths that stand for something still to be worked out from the other rows.
BARE = -1  # a lone number: a single age, or the start of a group
REST = -2  # every age above the last one given
PART = -3  # days, weeks or months of the first year
ALL = -4  # the total of all ages


class Age(NamedTuple):
    start: int | None  # None if unknown
    width: int | None  # None if open


# What each kind of word in words.yml stands for.
_SIGNS = {
    "age_filler": "",
    "age_below": "<",
    "age_above": "+",
    "age_from": ">=",
    "age_to": "-",
    "age_before": "- <",
    "one": "1",
}
_SIGN_OF = {word.replace("_", " "): sign for kind, sign in _SIGNS.items() for word in words(kind)}
_WORD = re.compile(rf"\b({'|'.join(sorted(_SIGN_OF, key=len, reverse=True))})\b")
_IN_A_YEAR = {"hours": 8784, "days": 366, "weeks": 53, "months": 12}  # at most
_MONTHS = {
    name: number
    for number, names in {
        1: "jan janv ene gen",
        5: "may mai mag mei maj",
        10: "oct okt out ott",
    }.items()
    for name in names.split()
} | {"apr": 4, "abr": 4, "avr": 4, "sep": 9, "sept": 9, "set": 9}


@functools.lru_cache(maxsize=4096)
def age_of(label: str | None) -> Age | None:
    """The interval that one label names, beside its code or in two languages; else None."""
    if (age := _plain_age(label)) or not label:
        return age
    if coded := re.fullmatch(r"(?:\w+: |[A-Z_]{1,4}\d[\w+-]* )(\d.*|\S+ \d.*)", label):
        return _plain_age(coded[1])
    found = {_plain_age(part) for part in label.split(" / ", 2)} - {None}
    return found.pop() if len(found) == 1 and " / " in label else None


def _plain_age(label: str | None) -> Age | None:
    if is_total(label) or (
        re.fullmatch(r"(?i)total\D*", label or "") and not mentions(label or "", "unknown")
    ):
        return Age(0, ALL)
    if label is None or is_unknown(label):
        return Age(None, None)
    text = (
        re.sub(r"[\u2010-\u2015\u2212~\u301c]", "-", plain(label[:60]))
        .replace("≥", ">=")
        .replace("≤", "<=")
        .lstrip("'=")
        .strip('"')
    )
    text = re.sub(r"^\[([0-9]+\+?|<[0-9]+)\]$", r"\1", text)
    if text in ("y_open", "open-ended age class"):
        return Age(0, REST)
    if mangled := re.fullmatch(r"x([0-9]*)\.+([0-9]*)", text):  # R's names for <1, 1-4 and 85+
        first, last = mangled.groups()
        text = f"{first}-{last}" if first else f"<{last}"
    if dated := _from_date(text):
        return dated
    if normal(text) in words("infant"):
        return Age(0, 1)
    if "neonat" in text:
        return Age(0, PART)
    text = re.sub(r"^(y_?|t|x|age_?)(?=\d|lt|ge)", "", text)
    text = re.sub(r"(?<=\d)-?(?=[^\W\d_])|(?<=[^\W\d_])(?=\d)|_", " ", text)
    if re.match(r"[a-z] \d", text):  # V1 and e0 are names
        return None
    if unit := next((unit for unit in reversed(_IN_A_YEAR) if mentions(text, unit)), None):
        return _in_small_units(text, unit)
    age = _interval(_in_signs(text))
    if age is None and (coded := re.fullmatch(r"[0-9]+[.:)]? +(?:- )?(\w.*|<.*)", text)):
        age = _interval(_in_signs(coded[1])) if re.search(r"\d", coded[1]) else None
    if age == (0, 1) and re.search(r"\(.*\)", text) and mentions(text, "unknown"):
        return Age(0, PART)  # infants whose age in days is unknown
    return age if age and (age.start or 0) + max(age.width or 0, 0) <= OLDEST_AGE + 1 else None


def _in_signs(text: str) -> str:
    """'1 bis unter 5 jahre' as '1 - < 5'."""
    text = re.sub(r"\([^\d)]*\)|\*+$", "", text)
    text = re.sub(r"(?<=[a-z])[.'’/-](?=[a-z ]|$)|[&'’]", " ", text)
    text = _WORD.sub(lambda word: f" {_SIGN_OF[word[1]]} ", " ".join(text.split()))
    return re.sub(r"([-+<])(?: \1)+", r"\1", " ".join(text.split()))


def _interval(text: str) -> Age | None:
    if match := re.fullmatch(r"([0-9]+)(?:[.,]0+)?", text):
        return Age(int(match[1]), BARE)
    if match := re.fullmatch(r"< ?([1-9][0-9]*)|<= ?([0-9]+)|([0-9]+) <", text):
        return Age(0, int(match[1]) if match[1] else int(match[2] or match[3]) + 1)
    if match := re.fullmatch(
        r"\[?([0-9]+) ?(?:[-+]|- ?\+|- ?999|, ?\+ ?[)\]])|(?:>=?|\+|\[) ?([0-9]+)", text
    ):
        return Age(int(match[1] or match[2]), None)
    if match := re.fullmatch(r"\[?([0-9]+) ?(?:-+|,(?=.*[)\]])| ) ?(<)? ?([0-9]+)([)\]]?)", text):
        start, end = int(match[1]), int(match[3]) + (not match[2] and match[4] != ")")
        return Age(start, end - start) if end > start else None
    return None


def _in_small_units(text: str, unit: str) -> Age | None:
    """A piece of the first year, or months that make whole years, as 12-23 does."""
    numbers = [int(number) for number in re.findall("[0-9]+", text)] or [0]
    has_years = re.search(r"\d (y|an|jahr)", text) is not None
    if not has_years and max(numbers) <= _IN_A_YEAR[unit] and numbers != [12] * len(numbers):
        return Age(0, PART)
    if has_years:
        return Age(0, PART) if numbers[-1] == 1 else None
    bare = " ".join(word for word in text.split() if word not in words("months"))
    start, width = _interval(_in_signs(bare)) or (None, None)
    if start is None or width is None or start % 12 or width % 12:
        return None
    return Age(start // 12, width // 12)


def _from_date(text: str) -> Age | None:
    """The group that a spreadsheet took for a date: 1-4 as 04-Jan, 10-14 as Oct-14."""
    if re.fullmatch(r"[34][0-9]{4}", text):
        text = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text)))
    parts = re.split(r"[-/. ]+", re.sub(r"[ t]00:00(:00)?$", "", text).rstrip("."))
    if len(parts) != 3 and not (len(parts) == 2 and any(part in _MONTHS for part in parts)):
        return None
    if not all(part in _MONTHS or re.fullmatch("[0-9]{1,4}", part) for part in parts):
        return None
    numbers = [_MONTHS.get(part) or int(part) for part in parts]
    year = 0
    if len(numbers) == 3:
        year = numbers.pop(0 if numbers[0] > 31 else 2) % 100
    low, high = sorted(numbers)
    for first, last in ((low, high), (high, year if low == 1 else 0)):
        if first in (1, 5, 10) and last > first and last % 5 == 4:
            return Age(first, last + 1 - first)
    return None


def without_shared_words(labels: Iterable[str | None]) -> dict[str | None, str | None]:
    """Each label, less the words that begin all those that are no ages: 'Residents aged 5-9'."""
    texts = {label: label for label in labels}
    unread = [label for label in texts if label and not age_of(label)]
    columns = takewhile(lambda letters: len(set(letters)) == 1, zip(*unread, strict=False))
    shared = re.match(r"\D*[ ,:]", "".join(letters[0] for letters in columns))
    return texts | {label: label[shared.end() :] for label in unread if shared and len(unread) > 2}


def ages(labels: Iterable[str | None]) -> dict[str | None, Age | None]:
    """The interval of each label of one column, where 5-10 beside 10-15 ends before 10."""
    found = {label: age_of(text) for label, text in without_shared_words(labels).items()}
    # In a row of 5-, 10-, 15-, each group runs to the next.
    unended = {
        age.start: label
        for label, age in found.items()
        if age and re.search(r"\d ?[-–]$", label or "")
    }
    highest = max((age.start or 0 for age in found.values() if age), default=0)
    for start in unended if len(unended) > 2 else ():
        found[unended[start]] = Age(start, None if start == highest else BARE)
    known = {label: age for label, age in found.items() if age and age.start is not None}
    spans = {label: (age.start or 0, age.width or 0) for label, age in known.items()}
    ends = {start + abs(width) for start, width in spans.values() if width}
    for label, (start, _) in spans.items():
        if re.match(r">(?!=)|\+", _in_signs(plain(label or ""))) and start + 1 in ends:
            found[label], spans[label] = Age(start + 1, None), (start + 1, 0)
    starts = {start for start, _ in spans.values()}
    ranges = {label: (start, start + width) for label, (start, width) in spans.items() if width > 1}
    touching = sum(end - 1 in starts for _, end in ranges.values())
    all_touch = len(ranges) > 2 and touching >= len(ranges) - 1
    for label, (start, end) in ranges.items():
        if all_touch or (end - 1 in starts and end not in starts):
            found[label] = Age(start, end - 1 - start)
    return found


def stated_width(start: int, width: str | None, end: str | None, is_inclusive: bool) -> int | None:
    """The width that a column of widths or of last ages gives: None if open, 0 if unreadable."""
    text = plain(width or end or "")
    if text in ("", ".", "+", "na", "nan", "null", "none", "inf", "infinity", "open", "-1"):
        return None
    match = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", text)
    years = 0 if match is None else int(match[1]) - (0 if width else start - is_inclusive)
    return None if start + years > OLDEST_AGE else years


def bare_widths(starts: Sequence[int], is_single: bool) -> dict[int, int]:
    """The width of each lone number among the sorted `starts` of one year's groups.

    Groups never narrow with age, so a longer step before a shorter one is a missing row.
    `is_single` says that other years of the file have single ages.
    """
    steps = [later - start for start, later in pairwise(starts)]
    on_fives = all(start % 5 == 0 for start in starts if start > 4) and max(starts) > 4
    is_grouped = bool(steps) and (on_fives or min(steps) > 1)
    if not is_grouped or (is_single and (len(starts) < 8 or not on_fives)):
        return dict.fromkeys(starts, 1)
    return {start: min(steps[at:] or steps[-1:]) for at, start in enumerate(starts)}


def finest(groups: Iterable[tuple[int, int | None]]) -> set[tuple[int, int | None]]:
    """The groups, none overlapping, that cover the most ages in the most pieces."""
    best: dict[int, tuple[int, int, tuple[tuple[int, int | None], ...]]] = {0: (0, 0, ())}
    for start, width in sorted(groups, key=lambda group: (end_of(*group), group[0])):
        end = end_of(start, width)
        before = max((chain for at, chain in best.items() if at <= start), key=_worth)
        chain = (before[0] + end - start, before[1] + 1, (*before[2], (start, width)))
        best[end] = max(best.get(end, chain), chain, key=_worth)
    return set(max(best.values(), key=_worth)[2])


def end_of(start: int, width: int | None) -> int:
    return OLDEST_AGE + 2 if width is None else start + width


def _worth(chain: tuple[int, int, object]) -> tuple[int, int]:
    return chain[:2]


def age_label(start: int, width: int | None) -> str:
    if width is None:
        return f"{start}+"
    return f"{start}-{start + width - 1}" if width > 1 else str(start)
