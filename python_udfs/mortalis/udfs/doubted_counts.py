"""The counts of one series that a fit must not believe."""

import numpy as np

from mortalis.methods.arrays import Floats
from mortalis.methods.remembering import remembered
from mortalis.methods.screening import Finding, Screening, miscounted, screen
from mortalis.udfs.batch import Arrays
from mortalis.udfs.registry import columns
from mortalis.udfs.regrouping import is_among
from mortalis.udfs.schedules import reason_told, sexes

# What the warehouse knows of a row's year beyond its counts, such as a fault in one of its parts.
KNOWN = columns(has_counts=bool, counts_status=str, counts_reason=str, sex=str)

_screen = remembered(screen)  # each cause of a series asks about the same deaths


@remembered
def _miscounted(sex: str | None, *counts: Floats) -> Screening:
    return miscounted(_screen(*counts), sex)


def doubted(cells: Arrays, all_cause_deaths: Floats) -> Screening:
    """What screening finds in the rows, and any other year that `counts_status` doubts.

    The nominal counts of published rates cannot tell a fault from chance, and are not screened.
    """
    year = np.where(np.isnan(cells["year"]), 0, cells["year"])
    deaths = np.where(cells["has_counts"] == 0, np.nan, all_cause_deaths)
    counts = year, cells["age"], cells["age_width"], deaths, cells["exposure"]
    own = _screen(*counts).findings
    is_whole = "cause" not in cells or is_among(cells["cause"], None, "all").all()
    if len(year) and is_whole:  # causes may be only some
        own += _miscounted(sexes(cells["sex"][:1])[0], *counts).findings
    status, reason = cells["counts_status"], cells["counts_reason"]
    if not (is_told := ~is_among(status, None, "", "ok")).any():
        return Screening(own)
    is_told &= ~np.isin(year, [found.year for found in own])
    rows = np.flatnonzero(is_told)[np.unique(year[is_told], return_index=True)[1]]
    told = (Finding(status[at], year[at], reason_told(status[at], reason[at])) for at in rows)
    return Screening((*own, *told))
