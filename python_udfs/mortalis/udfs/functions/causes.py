"""Lists of causes, and their breaks between ICD revisions."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods.disjoint_causes import disjoint_set
from mortalis.methods.trends.revision_breaks import Break, fit_break
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import SERIES, NoOptions, columns, udf


@udf(
    required=columns(cell=int, cause=str, deaths=float, all_deaths=float),
    returns=columns(cause=str, is_counted=bool),
    keys=("population",),
)
def disjoint_causes(batch: Batch, options: NoOptions) -> Iterator[Rows]:
    """Tells which causes of a nested list add up to all causes, from the counts alone.

    Give a row for each `cause` in each `cell` (a number for a year, sex and age), with the cell's
    `all_deaths`. A cause that is not counted repeats deaths of those that are.
    """
    for group, data in batch.groups():
        cells, cell = np.unique(data["cell"], return_inverse=True)
        causes, cause = np.unique(data["cause"].astype(str), return_inverse=True)
        deaths, all_deaths = np.zeros((len(cells), len(causes))), np.zeros(len(cells))
        np.add.at(deaths, (cell, cause), np.nan_to_num(data["deaths"]))
        all_deaths[cell] = np.nan_to_num(data["all_deaths"])
        yield rows(group, cause=causes, is_counted=disjoint_set(deaths, all_deaths))


@dataclass(frozen=True)
class BreakOptions:
    """`fewest_deaths`: no break is fitted if a year has fewer."""

    fewest_deaths: float = 5


@udf(
    required=columns(year=int, change_year=int, deaths=float, expected_deaths=float),
    returns=columns(Break),
    keys=(*SERIES, "change_year"),
)
def revision_break(batch: Batch, options: BreakOptions) -> Iterator[Rows]:
    """The jump in a cause's deaths at a change of coding, against its trend on both sides.

    Give a row for each `year` near `change_year`, the first year of the new coding, with the
    `expected_deaths` that the population's size and ages alone would give.
    """
    for group, data in batch.groups():
        years_since = data["year"] - data["change_year"]
        yield rows(
            [group],
            fit_break(years_since, data["deaths"], data["expected_deaths"], options.fewest_deaths),
        )
