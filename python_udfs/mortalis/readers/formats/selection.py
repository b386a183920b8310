"""Picks and renames the rows of a publisher's long table, and accounts for those left out."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from mortalis.readers.io.tables import Table
from mortalis.readers.ledger import Reason

_LABELS_SHOWN = 8


def distinct(table: Table, columns: Iterable[str]) -> dict[str, list[str]]:
    """The labels of each column, in the order in which they first stand."""
    found: dict[str, dict[str, None]] = {name: {} for name in columns}
    for batch in table.batches():
        for name, labels in found.items():
            labels.update(dict.fromkeys(batch[name].drop_null().unique().to_pylist()))
    return {name: list(labels) for name, labels in found.items()}


def among(cells: Any, labels: Collection[str]) -> Any:
    return pc.is_in(cells, pa.array(list(labels), pa.string()))


def where(cells: Any, test: Callable[[str], Any]) -> Any:
    """Marks the cells that pass `test`, which sees each label once."""
    return among(cells, list(filter(test, cells.drop_null().unique().to_pylist())))


def relabelled(cells: Any, rename: Callable[[str], str | None]) -> Any:
    written = cells.drop_null().unique()
    meant = pa.array(map(rename, written.to_pylist()), pa.string())
    return meant.take(pc.index_in(cells, written))


def without(
    table: Table,
    batch: pa.Table,
    unwanted: Any,
    measures: Mapping[str, str],
    reason: Reason,
    detail: str,
    unit: float = 1,
) -> pa.Table:
    """`batch` less its `unwanted` rows, whose numbers are entered in the file's ledger.

    `measures` gives the measure of each column of numbers, and `unit` what a 1 there stands for.
    """
    unwanted = pc.fill_null(unwanted, False)
    if not pc.any(unwanted).as_py():
        return batch
    for column, measure in measures.items():
        cells = pc.replace_substring_regex(batch[column].filter(unwanted), "[, ]([0-9]{3})", r"\1")
        numbers = cells.filter(pc.match_substring_regex(cells, r"^[0-9]{1,15}(\.[0-9]+)?$"))
        amount = pc.sum(numbers.cast(pa.float64()), min_count=0).as_py()
        table.file.ledger.pass_over(measure, amount * unit, reason, detail)
    return batch.filter(pc.invert(unwanted))


def listed(labels: Iterable[str]) -> str:
    """The first few labels, for a message."""
    shown = [label[:60] for label in labels]
    return ", ".join(shown[:_LABELS_SHOWN]) + (" and others" if shown[_LABELS_SHOWN:] else "")
