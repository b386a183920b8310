"""What the life-table UDFs share: age grids checked, and groups split by one more column."""

import numpy as np

from mortalis.errors import MortalisError
from mortalis.methods.arrays import Floats, Ints, Texts
from mortalis.udfs.batch import Batch


def require(batch: Batch, function: str, *choices: tuple[str, ...]) -> None:
    """Refuses a batch that has numbers in none of these sets of columns."""
    if len(batch["age"]) and all(
        any(np.isnan(batch[name]).all() for name in names) for names in choices
    ):
        wanted = ", or ".join(" and ".join(map(repr, names)) for names in choices)
        raise MortalisError(f"{function} found no numbers to work on. Give it {wanted}.")


def grid_fault(age: Floats, width: Floats) -> str | None:
    """Why sorted ages, with such widths as are given, are not one contiguous grid; else None."""
    steps = np.diff(age)
    if np.isnan(age).any() or age[0] < 0:
        return "An age is missing or negative."
    if (steps == 0).any():
        return (
            f"Age {age[:-1][steps == 0][0]:.0f} has several rows; sum them, or name the columns "
            "that tell them apart in keys."
        )
    if (broken := np.abs(width[:-1] - steps) > 0).any():
        return f"The interval from age {age[:-1][broken][0]:.0f} does not end where the next starts."
    if width[-1] <= 0:
        return f"The interval from age {age[-1]:.0f} has no width."
    return None


def codes(labels: Texts) -> Ints:
    """Each label's place in the sorted labels; NULL comes first."""
    names = sorted(set(labels), key=lambda label: (label is not None, label))
    place = {name: index for index, name in enumerate(names)}
    return np.fromiter(map(place.__getitem__, labels), int, len(labels))


def split(batch: Batch, column: str) -> tuple[Batch, Ints]:
    """A group for each value of the text `column` in each group, and the group each came from."""
    group, code = batch.group, codes(batch[column])
    order = np.lexsort((code, group))
    starts = np.flatnonzero(np.diff(code[order], prepend=-1) | np.diff(group, prepend=-1))
    columns = {name: values[order] for name, values in batch.columns.items()}
    return Batch(columns, np.append(starts, len(order))), group[starts]
