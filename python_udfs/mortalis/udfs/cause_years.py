"""Splits the rows of whole series into age schedules: one for each cause and year."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.udfs.batch import Arrays, Batch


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
    cause = batch["cause"]
    scheme = 2 * _codes(batch["cause_scheme"]) + (cause == "all")
    pool = _numbered(batch.group, scheme, np.nan_to_num(batch["year"]))
    schedule = _numbered(pool, _codes(cause))
    order = np.lexsort((batch["age"], schedule))
    order = order[batch["age"][order] >= 0]
    columns = {name: values[order] for name, values in batch.columns.items()}
    first = np.flatnonzero(np.diff(schedule[order], prepend=-1))
    offsets = np.append(first, len(order))

    cell = _numbered(pool[order], columns["age"])
    all_deaths = np.bincount(cell, np.nan_to_num(columns["deaths"]))[cell]
    is_known = (columns["exposure"] > 0) & (columns["deaths"] >= 0)
    columns["rate"] = np.where(is_known, columns["deaths"] / columns["exposure"], np.nan)
    columns["all_cause_rate"] = np.where(is_known, all_deaths / columns["exposure"], np.nan)
    columns["pool"] = pool[order]
    columns["age_width"] = age_widths(columns, last=offsets[1:] - 1)
    return CauseYears(Batch(columns, offsets), batch.group[order][first])


def age_widths(schedules: Arrays, last: Ints) -> Floats:
    """The given widths, else the distances to the next age. A schedule's `last` row is open.

    In single ages with no widths it is closed, unless its exposure jumps as a pooled one's does.
    """
    given, exposure = schedules["age_width"], schedules["exposure"]
    steps = np.diff(schedules["age"], append=np.nan)
    steps[last] = np.nan
    before = np.maximum(last - 1, 0)
    is_closed = (
        np.isnan(given[before]) & (steps[before] == 1) & (exposure[last] <= 1.1 * exposure[before])
    )
    steps[last[is_closed]] = 1
    return np.where(given > 0, given, steps)


def _codes(labels: Texts) -> Ints:
    coded = pa.array(labels, pa.string()).dictionary_encode(null_encoding="encode")
    return coded.indices.to_numpy().astype(np.int64)


def _numbered(*keys: Floats | Ints) -> Ints:
    """The rank of each row's combination of `keys`."""
    order = np.lexsort(keys[::-1])
    changes = np.any([np.diff(key[order], prepend=np.nan) != 0 for key in keys], axis=0)
    numbers = np.empty(len(order), dtype=np.int64)
    numbers[order] = np.cumsum(changes) - 1
    return numbers
