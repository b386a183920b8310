"""Reads the labels of sexes, years and totals."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.errors import suggest
from mortalis.readers.io.tables import LINE, Table
from mortalis.readers.parsing.vocabulary import MEASURES, measures_named, normal
from mortalis.readers.parsing.words import pattern, words

LAST_YEAR = 2999
_TOTAL = re.compile(
    "all_categories(_.*)?|"
    rf"(0+_)?({pattern('totalled')}_)?{pattern('total')}(_{pattern('totalled')})?"
)
_UNKNOWN = re.compile(
    rf"((age|sex|idade|edad|alter|alder|leeftijd)_)?{pattern('unknown')}?(_age|_alder)?"
)
_SEXES = {
    **dict.fromkeys(words("female"), "female"),
    **dict.fromkeys(words("male"), "male"),
    **dict.fromkeys(words("both_sexes"), "total"),
    **dict.fromkeys(("u", "i", "x", "other", "indeterminate"), "unknown"),
}
_NO_SEXES = ("man", "homes", "mann", "nok")  # in a title, they are more often other words
_NUMBERED = {"1": "male", "2": "female", "3": "total", "9": "unknown"}


@functools.lru_cache(maxsize=2**15)  # each batch of WHO's files has thousands of codes
def tidied(label: str | None, is_code: bool = False) -> str | None:
    """A label with one kind of space and of accent, and 1.0 or 1E+00 as 1 unless it is a code."""
    if label is None or (label.isascii() and label.isalnum()):
        return label
    text = " ".join(unicodedata.normalize("NFC", label).split())
    is_whole = re.fullmatch(r"[0-9]+[.,]0{1,2}|[0-9](\.[0-9]+)?[eE]\+0[0-9]", text)
    return f"{float(text.replace(',', '.')):.12g}" if is_whole and not is_code else text


def one_spelling(labels: Iterable[str]) -> dict[str, str]:
    """For each label, the one that stands for all that differ from it only in case or spacing."""
    keys = {label: "".join(label.casefold().split()) for label in labels}
    ranked = sorted(keys, key=lambda label: (label.isupper(), label.islower(), -len(label), label))
    chosen = {keys[label]: label for label in reversed(ranked)}
    return {label: chosen[key] for label, key in keys.items()}


def mapped(
    table: Table, batch: pa.Table, column: str, meaning: Callable[[Any], Any], kind: str
) -> pa.Array:
    """The meaning of each cell of a column. A label that means None is refused as not `kind`."""
    encoded = pc.dictionary_encode(batch[column].combine_chunks(), null_encoding="encode")
    labels = encoded.dictionary.to_pylist()
    meanings = [meaning(tidied(label) or "") for label in labels]
    if None in meanings:
        at = meanings.index(None)
        line = batch[LINE][pc.index(encoded.indices, at).as_py()].as_py()
        raise unreadable(table, table.labels.get(column, column), labels[at], kind, line)
    return pa.array(meanings).take(encoded.indices)


def unreadable(table: Table, column: str, label: str | None, kind: str, line: int) -> Exception:
    cell = table.file.quote(label)
    return table.error(f"{cell} in column {column!r} is not {kind}. Correct it.", line)


@functools.lru_cache(maxsize=4096)
def is_total(label: str | None) -> bool:
    return _TOTAL.fullmatch(normal(label or "")) is not None


def is_unknown(label: str | None) -> bool:
    return _UNKNOWN.fullmatch(normal(label or "")) is not None


def sex_word(label: str) -> str | None:
    """The sex that a word names, whatever stands beside it."""
    word = re.sub(
        r"^[0-9]+_(?=[^0-9]{3})", "", normal(re.sub(r" \(.*\)$", "", label))
    )  # '1 Males (n)'
    return (
        "total" if is_total(label) else None if word == "no" == label.lower() else _SEXES.get(word)
    )


def sexes_named(text: str) -> set[str]:
    """The single sexes that whole words of a name or title mention."""
    long = (word for word in normal(text).split("_") if len(word) > 2 and word not in _NO_SEXES)
    return {_SEXES[word] for word in long if _SEXES.get(word) in ("female", "male")}


def year_of(label: str | None) -> int | None:
    """The calendar year in '2020', '2020.0', 'X2020', '2020 (provisional)' or '2020-07-01'."""
    match = re.fullmatch(
        r"(?:[xy]|yr|year)?[ _]?([12])[,. ]?([0-9]{3})"
        r"(?:[.,]0+|-[01][0-9]-[0-3][0-9][ t0:]*| ?[pre*]+| ?[(\[].*[)\]])?",
        (label or "").strip().lower(),
    )
    return int(match[1] + match[2]) if match else None


def sexes(
    table: Table, labels: Iterable[str | None], is_coded: bool = False
) -> dict[str | None, str]:
    """The sex of each label of one column; the labels beside it tell what M and numbers mean.

    `is_coded` says that the publisher documents 1 as male and 2 as female.
    """
    words = {label: normal(tidied(label) or "") for label in labels}
    seen = set(words.values())
    meanings = _SEXES | _NUMBERED
    if "h" in seen and "m" in seen:
        if "f" in seen:
            raise _unclear(table, "it holds H, M and F, so M could be men or women", words)
        meanings["m"] = "female"
        table.note("sex_codes", "Beside H for men, the sex M is read as women.")
    if "0" in seen:
        if not {"1", "2"} <= seen:
            raise _unclear(table, "numbers that start from 0 could mean either sex", words)
        raise _unclear(table, "0 could mean both sexes or an unknown sex", words)
    if seen & {"1", "2"} and not is_coded:
        table.note("sex_codes", "The sex 1 is read as male and 2 as female (ISO 5218).")
    found = {}
    for label, word in words.items():
        sex = (
            meanings.get(word) or sex_word(label or "") or ("unknown" if is_unknown(word) else None)
        )
        if sex is None:
            raise _unclear(table, f"{table.file.quote(label)} is not a known label", words)
        found[label] = sex
    return found


def _unclear(table: Table, why: str, words: dict[str | None, str]) -> Exception:
    codes = {
        label: sex_word(word) or "female, male, total or unknown"
        for label, word in list(words.items())[:8]
        if label and (len(label) < 12 or not table.file.is_private)
    }
    message = f"the column of sexes is unclear: {why}. Correct it, or say what each label means."
    return table.error(message, config={"codes": {"sex": codes}})


def stated_measure(table: Table) -> str | None:
    """The measure that the user says a whole file holds."""
    given = table.overrides.constants.get("measure")
    if given is not None and not measures_named(str(given)):
        raise table.error(f"there is no measure {given!r}. {suggest(str(given), MEASURES)}")
    return None if given is None else measures_named(str(given))[0]
