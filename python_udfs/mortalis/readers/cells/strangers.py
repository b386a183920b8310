"""Judges labels that are empty or unreadable by their share of the file's numbers."""

import re
from collections.abc import Callable, Mapping, Sequence

from mortalis.readers.base import Load
from mortalis.readers.cells.layout import COMPANIONS
from mortalis.readers.cells.meanings import Labels
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.measures import measured
from mortalis.readers.parsing.periods import period_of

# Rows with a key left empty are totals if they hold more than this share of the file.
_TOTALS_SHARE = {"age": 0.3, "sex": 0.3, "subgroup": 0.45, "cause": 0.45}
_TOTAL_OVER_PARTS = (0.99, 1.05)  # it may hold some whose age or sex is unknown
_READERS: dict[str, Callable[[str], object]] = {
    "age": ages.age_of,
    "year": period_of,
    "sex": lambda label: labels.sex_word(label) or label in ("1", "2", "3", "9"),
}


def judge_strangers(seen: Mapping[str, Labels], load: Load) -> None:
    meant = [measured(label or "", unit) for label, unit in seen["measure"].numbers]
    names = [one.measure if one else None for one in meant]
    wanted = "deaths" if "deaths" in names else next((n for n in names if n != "death_rate"), "")
    counted = [at for at, name in enumerate(names) if name == wanted or not wanted]

    def sums(key: str) -> dict[int, float]:
        query = f"select {key}, coalesce(sum(value), 0) from staged where measure in ? group by all"
        return dict(load.query(query, counted))

    for key in _TOTALS_SHARE:
        if None in seen[key].written:
            _judge_blanks(key, seen[key], sums(key), load)
    for key, reads in _READERS.items():
        strangers = [
            number
            for number, label in enumerate(seen[key].written)
            if label and not (labels.is_total(label) or labels.is_unknown(label) or reads(label))
        ]
        if len(strangers) == 1 and wanted:
            _judge_stranger(key, seen[key], strangers[0], sums(key))
    if {"1", "2", "3"} <= set(seen["sex"].written) and wanted:
        _check_numbered_sexes(seen["sex"], sums("sex"))


def _judge_blanks(key: str, seen: Labels, sums: Mapping[int, float], load: Load) -> None:
    """Rows that leave `key` empty are either its totals, or those for which it is unknown."""
    blanks: Sequence[int] = [at for at, label in enumerate(seen.written) if label is None]
    share = sum(sums.get(at, 0) for at in blanks) / (sum(sums.values()) or 1)
    table, line, heading = seen.places[blanks[0]]
    is_total = (
        sums.keys().isdisjoint(blanks) or not any(sums.values()) or share > _TOTALS_SHARE[key]
    )
    if is_total:
        total = ("Total", *(None for _ in COMPANIONS.get(key, ())))
        number = seen.number(total, table, line, heading)
        load.query(f"update staged set {key} = ? where {key} in ?", number, blanks)
    if share:
        reading = "totals" if is_total else f"of unknown {key}"
        message = f"Rows with {heading!r} empty, as on line {line}, are read as {reading}."
        table.note("empty_labels", message, "warning")


def _judge_stranger(key: str, seen: Labels, number: int, sums: Mapping[int, float]) -> None:
    """The one label that is no age, sex or year is their total, if it equals their sum."""
    written = seen.written
    parts = [
        amount for at, amount in sums.items() if at != number and not labels.is_total(written[at])
    ]
    lowest, highest = (share * sum(parts) for share in _TOTAL_OVER_PARTS)
    if len(parts) > 1 and 0 < lowest <= sums.get(number, 0) <= highest:
        table = seen.places[number][0]
        message = (
            f"{table.file.quote(written[number])} equals the sum over the {key}, and is its total."
        )
        table.note("total_rows", message)
        seen.rename(number, next(word for word in ("Total", "all", "sum") if word not in written))
    elif (
        key == "age"
        and parts
        and not sums.get(number)
        and not re.search(r"\d", str(written[number]))
    ):
        seen.rename(number, "age unknown")  # it counts nobody


def _check_numbered_sexes(seen: Labels, sums: Mapping[int, float]) -> None:
    """Some offices number both sexes together as 1, and not as 3."""
    first, second, third = (sums.get(seen.written.index(code), 0) for code in "123")
    if first and abs(first - second - third) < 0.01 * first and third > 0.1 * first:
        raise seen.places[0][0].error(
            "the sex 1 equals the sum of 2 and 3, so it is both. Say which of those is which.",
            config={"codes": {"sex": {1: "total", 2: "<male or female>", 3: "<female or male>"}}},
        )
