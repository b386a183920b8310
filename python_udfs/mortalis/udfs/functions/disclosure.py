"""Protection of small cells."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods.disclosure import pool_ages
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf


@dataclass(frozen=True)
class Threshold:
    min_cell_deaths: float = 0


@udf(
    required=columns(age=int),
    optional=columns(deaths=float, year=int, sex=str, subgroup=str),
    returns=columns(sex=str, subgroup=str, year=int, age=int, band=int),
    keys=("population",),
    chunk_rows=500_000,
)
def safe_age_bands(batch: Batch, options: Threshold) -> Iterator[Rows]:
    """Bands of ages in which every sex, subgroup and year has `min_cell_deaths` deaths or more.

    Each row gets its `band`, named by its first age. The band is NULL in a series and year that is
    too thin to publish.
    """
    for group, data in batch.groups():
        keys = {name: data[name] for name in ("sex", "subgroup", "year")}
        codes = [np.unique(values.astype(str), return_inverse=True)[1] for values in keys.values()]
        _, schedule = np.unique(codes, axis=1, return_inverse=True)
        ages, column = np.unique(data["age"], return_inverse=True)
        deaths = np.full((schedule.max() + 1, len(ages)), np.nan)
        deaths[schedule, column] = 0
        np.add.at(deaths, (schedule, column), np.nan_to_num(data["deaths"]))
        band, is_safe = pool_ages(deaths, options.min_cell_deaths)
        first_age = np.where(is_safe[schedule], ages[band[column]], np.nan)
        yield rows(group, keys, age=data["age"], band=first_age)
