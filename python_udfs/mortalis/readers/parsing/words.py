"""Looks up the words of words.yml, which holds them in the main European languages."""

import functools
import re
from importlib import resources

import yaml

from mortalis.readers.parsing.vocabulary import KNOWN, normal, plain


@functools.cache
def _lists() -> dict[str, dict[str, str]]:
    text = (resources.files(__package__) / "words.yml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@functools.cache
def words(meaning: str) -> frozenset[str]:
    """The words for `meaning`, in their normal form."""
    entries = (entry for line in _lists()[meaning].values() for entry in line.split(","))
    return frozenset(map(normal, entries))


@functools.cache
def pattern(meaning: str) -> str:
    """A regular expression for any of them, the longest first."""
    return f"(?:{'|'.join(sorted(words(meaning), key=lambda word: (-len(word), word)))})"


def mentions(text: str, meaning: str) -> bool:
    """Whether whole words of `text` have that meaning."""
    return re.search(f"_{pattern(meaning)}_", f"_{normal(text)}_") is not None


def names_a_cause(text: str) -> bool:
    return re.search(f"_{pattern('cause')}", f"_{normal(text)}") is not None


@functools.lru_cache(maxsize=4096)
def restored(word: str) -> str:
    """The one known word that fits a word whose accented letters an earlier program lost."""
    letters = "(?:ae|.)".join(map(re.escape, plain(word).split("\ufffd")))
    known = KNOWN.union(*map(words, _lists()))
    fitting = [other for other in known if re.fullmatch(letters, other)]
    return fitting[0] if len(fitting) == 1 and len(word) > 2 else word


@functools.cache
def month_numbers() -> dict[str, int]:
    """The number of each month's name, and of its first three or four letters."""
    numbers = {
        name[:length]: number
        for line in _lists()["month_names"].values()
        for number, name in enumerate(map(normal, line.split(",")), 1)
        for length in (3, 4, None)
    }
    del numbers["jui"]  # juin or juillet
    return numbers
