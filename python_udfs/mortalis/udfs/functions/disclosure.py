"""Protection of small cells."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mortalis.methods.disclosure import is_closed, pool_ages, with_following_years
from mortalis.udfs.batch import Batch, Rows, rows
from mortalis.udfs.registry import columns, udf


@dataclass(frozen=True)
class Threshold:
    min_cell_deaths: float = 0


@udf(
    required=columns(age=int),
    optional=columns(deaths=float, exposure=float, year=int, sex=str, subgroup=str),
    returns=columns(sex=str, subgroup=str, year=int, age=int, band=int),
    keys=("population",),
    chunk_rows=500_000,
)
def safe_age_bands(batch: Batch, options: Threshold) -> Iterator[Rows]:
    """Bands of ages in which every sex, subgroup and year has `min_cell_deaths` deaths or more.

    Each row gets its `band`, named by its first age. The band is NULL in a series and year that is
    too thin to publish. Where `exposure` shows that nobody joins or leaves a series, it is NULL in
    the next year too, which would give the withheld deaths away.
    """
    for group, data in batch.groups():
        keys = {name: data[name] for name in ("sex", "subgroup", "year")}
        labels = data["sex"].astype(str), data["subgroup"].astype(str), data["year"]
        codes = [np.unique(values, return_inverse=True)[1] for values in labels]
        names, first, schedule = np.unique(codes, axis=1, return_index=True, return_inverse=True)
        ages, column = np.unique(data["age"], return_inverse=True)
        deaths = np.full((schedule.max() + 1, len(ages)), np.nan)
        deaths[schedule, column] = 0
        np.add.at(deaths, (schedule, column), np.nan_to_num(data["deaths"]))
        band, is_safe = pool_ages(deaths, options.min_cell_deaths)
        exposure = np.zeros(deaths.shape)
        np.add.at(exposure, (schedule, column), np.nan_to_num(data["exposure"]))
        series = np.flatnonzero(np.diff(names[:-1], axis=1).any(axis=0)) + 1
        for own in np.split(np.arange(len(first)), series):
            counts, fewest = np.nan_to_num(deaths[own]), options.min_cell_deaths
            years = data["year"][first[own]]
            if not is_safe[own].all() and is_closed(years, counts, exposure[own], fewest):
                is_safe[own] = with_following_years(is_safe[own], counts.sum(axis=1), fewest)
        first_age = np.where(is_safe[schedule], ages[band[column]], np.nan)
        yield rows(group, keys, age=data["age"], band=first_age)
