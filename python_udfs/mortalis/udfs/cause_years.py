"""Splits the rows of whole series into age schedules: one for each cause and year."""

from dataclasses import dataclass

import numpy as np

from mortalis.methods import age_groups
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.numerics.sorting import as_index, numbered, sort_order, starts_run
from mortalis.udfs.batch import Arrays, Batch
from mortalis.udfs.regrouping import codes, is_among, with_widths


@dataclass(frozen=True)
class CauseYears:
    """The schedules as the groups of a batch, and the series that each belongs to.

    The batch has `age_width` filled in, and three more columns: `rate`; `all_cause_rate`, summed
    over the scheme's causes; and `pool`, which numbers each series, scheme and year.
    """

    batch: Batch
    series: Ints


def split(batch: Batch) -> CauseYears:
    """Rows need age, age_width, deaths, exposure, year, cause_scheme and cause; any may be NULL."""
    given = np.where(batch["age_width"] > 0, batch["age_width"], np.nan)
    batch = Batch(batch.columns | {"age_width": given}, batch.offsets)
    batch = with_widths(batch, "cause_scheme", "cause", "year")
    cause = batch["cause"]
    scheme = 2 * codes(batch["cause_scheme"]) + is_among(cause, "all")
    pool = numbered(batch.group, scheme, np.nan_to_num(batch["year"]))
    schedule = numbered(pool, codes(cause))
    order = sort_order(schedule, batch["age"])
    placed = as_index(batch["age"][order] >= 0)
    columns = batch.columns | {"pool": pool, "schedule": schedule, "series": batch.group}
    columns = {name: values[order][placed] for name, values in columns.items()}
    first = starts_run(columns.pop("schedule")).nonzero()[0]
    series, offsets = columns.pop("series")[first], np.append(first, len(columns["age"]))

    cell = numbered(columns["pool"], columns["age"])
    all_deaths = np.bincount(cell, np.nan_to_num(columns["deaths"]))[cell]
    is_known = (columns["exposure"] > 0) & (columns["deaths"] >= 0)
    columns["rate"] = np.where(is_known, columns["deaths"] / columns["exposure"], np.nan)
    columns["all_cause_rate"] = np.where(is_known, all_deaths / columns["exposure"], np.nan)
    return CauseYears(Batch(columns, offsets), series)


def age_widths(schedules: Arrays, last: Ints) -> Floats:
    """`age_groups.age_widths` for one series' schedules, which end at the rows `last`."""
    age, given = schedules["age"], schedules["age_width"]
    return age_groups.age_widths(
        age,
        np.where(given > 0, given, np.nan),
        np.searchsorted(last, np.arange(len(age))),
        np.zeros(len(age), int),
        schedules["exposure"],
        schedules["deaths"],
        np.full(len(age), np.nan),
    )
