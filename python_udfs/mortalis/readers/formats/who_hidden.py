"""Gives ages to the deaths that WHO's rows hide, where a country allows no cell under 3 deaths.

A cause's total still holds them, and so does each age of the row of all causes. They are shared
among the cause's blank ages so that both sums hold, by iterative proportional fitting.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from mortalis.readers.base import Load
from mortalis.readers.io.tables import Table

_ROUNDS = 500
_LEAST_SHARE = 1e-4  # of an age's deaths, for a cause whose letter shows none there

# Only the causes of ICD-10's detailed lists are disjoint, and so leave a remainder of all causes.
_SHOWN = """
    select population, sex, year, coalesce(cause[1], ''), age, sum(value)
    from raw.counts
    where file_id = ? and age is not null and coalesce(cause_list, 'icd10') = 'icd10'
    group by all
    having sum(value) is not null
"""


class Hidden(NamedTuple):
    """Rows of causes, their hidden deaths, and the width of each blank age: -1 open, 0 shown."""

    keys: pa.Table
    deaths: np.ndarray
    blank_widths: np.ndarray


def place_hidden(table: Table, parts: Sequence[Hidden], starts: np.ndarray, load: Load) -> None:
    """Emits the hidden deaths. Those of a year with no ages for all causes are of unknown age."""
    keys = pa.concat_tables(part.keys for part in parts)
    deaths = np.concatenate([part.deaths for part in parts])
    widths = np.concatenate([part.blank_widths for part in parts])
    shown: dict[tuple[str, str, int], dict[str, np.ndarray]] = {}
    for population, sex, year, letter, age, value in load.query(_SHOWN, table.file.id):
        by_letter = shown.setdefault((population, sex, year), {})
        by_letter.setdefault(letter, np.zeros(len(starts)))[np.searchsorted(starts, age)] = value
    strata: dict[tuple[str, str, int], list[int]] = {}
    for at, row in enumerate(keys.to_pylist()):
        strata.setdefault((row["population"], row["sex"], row["year"]), []).append(at)
    placed, is_ageless = np.zeros(widths.shape), np.zeros(len(deaths), bool)
    for stratum, rows in strata.items():
        by_letter = shown.get(stratum, {})
        if "" not in by_letter:
            is_ageless[rows] = True
        elif keys["cause_list"][rows[0]].as_py() == "icd10":
            letters = [cause[0] for cause in keys["cause"].take(rows).to_pylist()]
            placed[rows] = _shared(deaths[rows], widths[rows] != 0, letters, by_letter)
    at_row, at_age = np.nonzero(placed)
    width = widths[at_row, at_age]
    cells = keys.take(at_row).append_column("age", pa.array(starts[at_age]))
    cells = cells.append_column("age_width", pa.array(width, mask=width < 0))
    load.emit(table, "who", cells.append_column("value", pa.array(placed[at_row, at_age])))
    load.emit(table, "who", keys.filter(is_ageless).append_column("value", [deaths[is_ageless]]))
    left = deaths[~is_ageless].sum() - placed.sum()
    if left > 0.5:
        table.file.ledger.pass_over("deaths", left, "part", "Hidden ages, which all causes hold")
    table.note(
        "hidden_ages",
        f"{deaths.sum():,.0f} deaths have a cause but no age. All causes together are as given; "
        "by cause, the ages of those deaths are estimated.",
        "warning",
    )


def _shared(
    deaths: np.ndarray,
    is_blank: np.ndarray,
    letters: Sequence[str],
    shown: dict[str, np.ndarray],
) -> np.ndarray:
    """Each row's deaths by age, starting from the ages at which its code's letter is common."""
    total = shown[""]
    room = np.maximum(2 * total - sum(shown.values()), 0)
    shares = [shown.get(letter, 0) / np.maximum(total, 1) + _LEAST_SHARE for letter in letters]
    # The last row takes the deaths of causes whose totals are hidden too.
    cells = np.vstack([is_blank * np.array(shares), np.ones(len(total))])
    wanted = np.append(deaths, max(room.sum() - deaths.sum(), 0))
    tiny = np.finfo(float).tiny ** 0.5
    for _ in range(_ROUNDS):
        cells *= (wanted / np.maximum(cells.sum(axis=1), tiny))[:, None]
        cells *= room / np.maximum(cells.sum(axis=0), tiny)
    return cells[:-1]
