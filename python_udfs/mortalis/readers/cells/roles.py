"""Tells what a column holds from its labels, where its heading is missing or is no help."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from mortalis.readers.io.grid import is_numeric
from mortalis.readers.io.tables import LAYER
from mortalis.readers.parsing import ages, labels
from mortalis.readers.parsing.causes import code_in, is_all_causes
from mortalis.readers.parsing.countries import country
from mortalis.readers.parsing.measures import is_other_figure, is_unit, measured
from mortalis.readers.parsing.periods import part_of, period_of
from mortalis.readers.parsing.vocabulary import SYNONYMS, normal
from mortalis.readers.parsing.words import names_a_cause, words

_LABELS_TRIED = 300
_MAY_BE_NUMBERS = ("year", "age", "month", "quarter", "week", "cause")
_FEW_OTHERS = 0.2  # F and M among many letters are no sexes
_CENTRAL = ("mean", "median", "central", "point_estimate", "val")
_YEARS = range(1500, 2200)
_FEWEST_BARE_AGES = 10


def share(cells: Sequence[str], test: Callable[[str], object]) -> float:
    """Of the labels that are neither totals nor unknown, those that pass the test."""
    told = [cell for cell in cells if not (labels.is_total(cell) or labels.is_unknown(cell))]
    return sum(bool(test(cell)) for cell in told) / len(told) if told else 0


def _all_but_one(cells: Sequence[str], test: Callable[[str], object], of_at_least: int) -> bool:
    """The odd one may be a total under a name of its own."""
    failed = [
        cell
        for cell in cells
        if not (test(cell) or labels.is_total(cell) or labels.is_unknown(cell))
    ]
    return share(cells, test) > 0 and len(failed) <= (len(cells) >= of_at_least)


def is_unheaded(heading: str) -> bool:
    return re.fullmatch(rf"(?i)((column|{LAYER})[ _]\d+)?", heading) is not None


def _is_named(heading: str, role: str) -> bool:
    return any(len(word) > 2 and word in SYNONYMS[role] for word in normal(heading).split("_"))


def _is_years(cells: Sequence[str], heading: str) -> bool:
    def is_year(cell: str) -> bool:
        period = period_of(cell)
        return period is not None and period.year in _YEARS

    is_of_birth = {"birth", "cohort", "born", "geburtsjahr"} & {*normal(heading).split("_")}
    return any(map(is_year, cells[:3])) and _all_but_one(cells, is_year, 3) and not is_of_birth


def _is_ages(cells: Sequence[str], heading: str) -> bool:
    cells = [str(cell) for cell in ages.without_shared_words(cells).values()]
    if not any(map(ages.age_of, cells[:9])):
        return False
    if not _all_but_one(cells, ages.age_of, 4) and share(cells, ages.age_of) < 0.9:
        return False
    found = [age for age in map(ages.age_of, cells) if age and age.width != ages.ALL]
    starts = sorted({age.start for age in found if age.start is not None})
    if _is_named(heading, "age"):
        return True
    if any(age.width != ages.BARE for age in found if age.start is not None) or not any(
        map(is_numeric, cells)
    ):
        return len(starts) > 1
    is_even = len({b - a for a, b in pairwise(starts[2:])}) == 1
    return len(starts) >= _FEWEST_BARE_AGES and is_even and starts[0] != 1 and starts[-1] >= 60


def _is_sexes(cells: Sequence[str], heading: str) -> bool:
    sexes = set(map(labels.sex_word, cells))
    if len(cells) == 1:
        return bool(labels.sexes_named(cells[0]) and sexes & {"female", "male"})
    is_pair = {"female", "male"} <= sexes or {"h", "m"} <= set(map(normal, cells))
    return is_pair and share(cells, labels.sex_word) > _FEW_OTHERS


def _is_part_of_year(unit: str) -> Callable[[Sequence[str], str], bool]:
    def test(cells: Sequence[str], heading: str) -> bool:
        is_worded = unit == "month" and len(cells) > 3 and not any(map(is_numeric, cells))
        is_marked = share(cells, lambda cell: normal(cell)[:1] == unit[0]) == 1
        is_told = is_worded or is_marked or _is_named(heading, unit)
        return is_told and share(cells, lambda cell: part_of(cell, unit)) == 1

    return test


def _is_causes(cells: Sequence[str], heading: str) -> bool:
    if all(map(is_numeric, cells)):
        return _is_named(heading, "cause")
    if any(is_all_causes(cell) and not labels.is_total(cell) for cell in cells):
        return True
    is_coded = share(cells, lambda cell: "-" in (code_in(cell, 10) or "")) > 0.5
    return is_coded or share(cells, names_a_cause) > 0.3 or _is_named(heading, "cause")


def is_measures(cells: Sequence[str], heading: str = "") -> bool:
    is_told = share(cells, lambda cell: measured(cell) or is_other_figure(cell) or is_unit(cell))
    named = {one.measure for one in map(measured, cells) if one}
    is_units = all(map(is_unit, cells)) and named <= {"death_rate"} and len(cells) > 1
    return bool(named) and not is_units and (is_told > 0.5 or len(named) > 1)


def is_units(cells: Sequence[str], heading: str = "") -> bool:
    """Top 1% and Lower Austria are groups, but beside Number or Mean, Lower bound is not."""
    others = [cell for cell in cells if not is_other_figure(cell)]
    is_estimate = len(others) == 1 < len(cells) and normal(others[0]) in _CENTRAL
    has_number = any(normal(cell) in words("number") for cell in others)
    is_stated = any(is_unit(cell) and normal(cell) not in words("number") for cell in cells)
    return is_estimate or (
        bool(others) and (is_stated or (has_number and all(map(is_unit, others))))
    )


def _is_countries(cells: Sequence[str], heading: str) -> bool:
    is_open = is_unheaded(heading) or _is_named(heading, "population")
    is_origin = {"birth", "origin", "citizenship", "nationality"} & {*normal(heading).split("_")}
    return len(cells) > 1 and share(cells, country) > 0.7 and is_open and not is_origin


# In the order in which they are tried.
TESTS: dict[str, Callable[[Sequence[str], str], bool]] = {
    "year": _is_years,
    "sex": _is_sexes,
    "age": _is_ages,
    "month": _is_part_of_year("month"),
    "quarter": _is_part_of_year("quarter"),
    "week": _is_part_of_year("week"),
    "cause": _is_causes,
    "measure": is_measures,
    "unit": is_units,
    "population": _is_countries,
}


def role_of(cells: Sequence[str], heading: str = "") -> str | None:
    """The key that a column with these distinct labels is."""
    is_plain = all(map(is_numeric, cells))
    tried = (role for role in TESTS if role in _MAY_BE_NUMBERS or not is_plain)
    return next((role for role in tried if TESTS[role](cells[:_LABELS_TRIED], heading)), None)
