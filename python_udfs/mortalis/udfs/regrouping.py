"""Splits the groups of a batch into age schedules, and gives their rows widths."""

import numpy as np

from mortalis.methods.age_groups import age_widths
from mortalis.methods.arrays import Flags, Floats, Ints, Texts
from mortalis.methods.numerics.sorting import distinct, numbered, sort_order, starts_run
from mortalis.udfs.batch import Batch


def encoded(labels: Texts) -> tuple[list[str | None], Ints]:
    """The distinct labels in order, NULL first, and each label's place among them."""
    if len(labels) and labels.strides == (0,):  # one label, broadcast
        return [labels[0]], np.zeros(len(labels), np.int64)
    # Neighbours mostly hold the very same object, and addresses are far quicker to compare.
    starts = starts_run(np.frombuffer(labels.tobytes(), np.intp)).nonzero()[0]
    runs = labels[starts].tolist()
    if len(runs) == 1:
        return runs, np.zeros(len(labels), np.int64)
    names = sorted(set(runs), key=lambda name: (name is not None, name))
    place = {name: at for at, name in enumerate(names)}
    places = np.fromiter(map(place.__getitem__, runs), np.int64, len(runs))
    return names, places.repeat(np.concatenate([starts[1:], [len(labels)]]) - starts)


def codes(labels: Texts | Floats | Ints) -> Ints:
    """Each label's place among the sorted labels; NULL comes first."""
    if labels.dtype == object:
        return encoded(labels.view(object))[1]
    return distinct(np.where(np.isnan(labels), -np.inf, labels))[1]


def is_among(labels: Texts, *names: str | None) -> Flags:
    """Which labels are one of `names`."""
    found, places = encoded(labels)
    is_named = np.array([label in names for label in found], bool)
    return is_named.repeat(len(labels)) if len(found) == 1 else is_named.take(places)


def split(batch: Batch, *names: str) -> tuple[Batch, Ints]:
    """A group for each value of the columns `names` in each group, and the group each came from."""
    keys = batch.group, *(codes(batch[name]) for name in names)
    order = sort_order(*keys)
    starts = starts_run(*(key[order] for key in keys)).nonzero()[0]
    ordered = {name: values[order] for name, values in batch.columns.items()}
    return Batch(ordered, np.append(starts, len(keys[0]))), keys[0][order][starts]


def with_widths(batch: Batch, *schedule: str) -> Batch:
    """`batch` with `age_width` filled in by `age_groups.age_widths`, and its rows where they were.

    The columns `schedule`, such as year and cause, tell a group's age schedules apart. A top age
    with no width is judged once for the whole group.
    """
    if np.isfinite(batch["age_width"]).all():
        return batch
    group = batch.group
    number = numbered(group, *(codes(batch[name]) for name in schedule))
    order = sort_order(number, batch["age"])
    unknown = np.full(len(group), np.nan)
    evidence = (batch.columns.get(n, unknown)[order] for n in ("exposure", "deaths", "death_rate"))
    widths = np.empty(len(group))
    widths[order] = age_widths(
        batch["age"][order], batch["age_width"][order], number[order], group[order], *evidence
    )
    return Batch(batch.columns | {"age_width": widths}, batch.offsets)
