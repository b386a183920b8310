"""Splits the groups of a batch into age schedules, and gives their rows widths."""

import numpy as np
import pyarrow as pa

from mortalis.methods.age_groups import age_widths
from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.udfs.batch import Batch


def codes(labels: Texts | Floats | Ints) -> Ints:
    """Each label's place among the sorted labels; NULL comes first."""
    if (labels[:1] == labels[-1:]).all() and (labels == labels[:1]).all():
        return np.zeros(len(labels), np.int64)
    if labels.dtype != object:
        return np.unique(np.nan_to_num(labels, nan=-np.inf), return_inverse=True)[1]
    coded = pa.array(labels, pa.string()).dictionary_encode(null_encoding="encode")
    names = [(name is not None, name) for name in coded.dictionary.to_pylist()]
    place = np.argsort(sorted(range(len(names)), key=names.__getitem__))
    return place[coded.indices.to_numpy()]


def numbered(*keys: Floats | Ints) -> Ints:
    """The rank of each row's combination of `keys`."""
    order = np.lexsort(keys[::-1])
    changes = np.any([np.diff(key[order], prepend=np.nan) != 0 for key in keys], axis=0)
    numbers = np.empty(len(order), dtype=np.int64)
    numbers[order] = np.cumsum(changes) - 1
    return numbers


def split(batch: Batch, *names: str) -> tuple[Batch, Ints]:
    """A group for each value of the columns `names` in each group, and the group each came from."""
    part = numbered(batch.group, *(codes(batch[name]) for name in names))
    order = np.argsort(part, kind="stable")
    starts = np.flatnonzero(np.diff(part[order], prepend=-1))
    ordered = {name: values[order] for name, values in batch.columns.items()}
    return Batch(ordered, np.append(starts, len(order))), batch.group[order][starts]


def with_widths(batch: Batch, *schedule: str) -> Batch:
    """`batch` with `age_width` filled in by `age_groups.age_widths`, and its rows where they were.

    The columns `schedule`, such as year and cause, tell a group's age schedules apart. A top age
    with no width is judged once for the whole group.
    """
    if np.isfinite(batch["age_width"]).all():
        return batch
    group = batch.group
    number = numbered(group, *(codes(batch[name]) for name in schedule))
    order = np.lexsort((batch["age"], number))
    unknown = np.full(len(order), np.nan)
    evidence = (batch.columns.get(n, unknown)[order] for n in ("exposure", "deaths", "death_rate"))
    widths = np.empty(len(order))
    widths[order] = age_widths(
        batch["age"][order], batch["age_width"][order], number[order], group[order], *evidence
    )
    return Batch(batch.columns | {"age_width": widths}, batch.offsets)
