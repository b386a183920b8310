"""Tells ICD codes, ranges of them and people's own labels apart."""

import re
from collections.abc import Iterable

from mortalis.readers.io.tables import Table
from mortalis.readers.parsing.labels import is_total
from mortalis.readers.parsing.vocabulary import normal

Cause = tuple[str | None, str | None]  # cause_list and cause, as in raw.counts
ALL_CAUSES: Cause = (None, None)

_ALL = re.compile(
    r"([0-9]+_)?(total_)?(aaa|all_?causes?(_of_death|_mortality|_combined)?|all_deaths|total_deaths"
    r"|total_causes|todas_(as|las)_causas(_de_m\w+)?|toutes_causes|alle_todesursachen"
    r"|00[01]_e?999|a00_[yz][0-9]{2}|a_r_v_y)(_a00_\w+)?"
)
_CODES = {
    10: r"[A-Z][0-9]{2}(?:[.,]?[0-9X]{1,2})?",
    11: r"[0-9A-Z][A-Z][0-9][0-9A-Z](?:\.[0-9A-Z]{1,2})?",
    9: r"[EN]?[0-9]{1,4}(?:[.,][0-9]{1,2})?",  # and the revisions before it
}
# Chapters that only one of the numeric revisions has.
_TELLING = {"001-138": 7, "400-468": 7, "000-136": 8, "390-458": 8, "001-139": 9, "390-459": 9}


def revision_of(text: str | None) -> int | None:
    """The revision in '10', 'ICD-9' or 'icd_7'."""
    match = re.fullmatch(
        r"(?:icd|cid|cim)?_?0?(7|8|9|10|11)(?:_0|_?codes?|th)?", normal(text or "")
    )
    return int(match[1]) if match else None


def is_all_causes(label: str | None) -> bool:
    return is_total(label) or _ALL.fullmatch(normal(label or "")) is not None


def code_in(label: str, revision: int) -> str | None:
    """The code, range or list of ranges that a label is, or that it gives beside its title."""
    code = _CODES[max(revision, 9)]
    ranges = rf"{code}(?:-{code})?(?:[,;] ?{code}(?:-{code})?)*"
    text = re.sub(r" ?[-–—] ?", "-", re.sub("[*†+]", "", label.upper())).strip()
    match = re.fullmatch(f"({ranges})", text) or re.search(rf"[(\[]({ranges})[)\]]$", text)
    if match is None and revision >= 10:
        match = re.match(rf"({ranges})[ :-]", text)
    if match is None:
        return None
    written = re.sub(r"(?<=[0-9]),(?=[0-9]{1,2}$)", ".", match[1])
    return re.sub("[,;] ?", ",", written)


def cause_lists(
    table: Table, column: str, labels: Iterable[str | None], revision: str | int | None = None
) -> dict[str | None, Cause]:
    """The cause of each label of one column, given the ICD revision if the file states one."""
    found: dict[str | None, Cause] = {}
    named = []
    for label in labels:
        if label is None or is_all_causes(label):
            found[label] = ALL_CAUSES
        else:
            named.append(label)
    number = _revision(table, column, named, revision) if named else None
    codes = {label: code_in(label, number) for label in named} if number else {}
    if 2 * sum(code is not None for code in codes.values()) <= len(named):
        return found | {label: ("label", label) for label in named}
    return found | {label: (f"icd{number}", codes[label] or label) for label in named}


def _revision(table: Table, column: str, labels: list[str], stated: str | int | None) -> int | None:
    if stated is not None:
        number = revision_of(str(stated))
        if number is None and normal(str(stated)) not in ("none", "label", "labels"):
            raise table.error(f"{stated!r} is no ICD revision. Write 7, 8, 9, 10, 11 or none.")
        return number
    if number := revision_of(table.labels.get(column)):
        return number
    for number in (10, 11, 9):
        codes = [code for label in labels if (code := code_in(label, number))]
        if number == 9:
            codes = [code for code in codes if len(code) > 2]
        if 2 * len(codes) <= len(labels):
            continue
        telling = {_TELLING[code] for code in codes if code in _TELLING}
        if number == 9 and len(telling) != 1:
            raise table.error(
                f"causes such as {codes[0]!r} could be codes of ICD-7, 8 or 9. Add a column "
                "icd_revision, or name the revision (none, if they are your own labels).",
                config={"constants": {"icd_revision": 9}},
            )
        number = telling.pop() if number == 9 else number
        table.note("icd_revision", f"Causes such as {codes[0]} are read as ICD-{number} codes.")
        return number
    return None
