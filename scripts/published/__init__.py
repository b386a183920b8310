"""Recomputes the figures printed in Ribeiro (2015): `python -m scripts.published`."""

from pathlib import Path

import duckdb
import pandas as pd

from scripts.published import aging, life_tables

INPUTS = (
    "who/nordic_1960_2015",
    "who/mort_pop.zip",
    "hmd/ESP_2022-02-23",
    "hmd/FRATNP_2022-08-12",
    "hmd/JPN_2022-01-09",
    "hmd/NOR_2021-04-15",
    "hmd/PRT_2022-08-11",
    "hmd/SWE_2022-05-12",
)
TABLES = "fct_mortality fct_cause_mortality longevity frozen_life_expectancy"


def compare(reference: Path, warehouse: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    """Every printed figure beside ours. The warehouse holds `TABLES`, built from `INPUTS`."""
    both = pd.concat(part.compare(reference, warehouse) for part in (life_tables, aging))
    return both.assign(difference=both.ours - both.printed).reset_index(drop=True)


def summarise(both: pd.DataFrame) -> pd.DataFrame:
    """For each kind of figure, how many could be recomputed, and how far ours lie from them."""
    return (
        both.assign(distance=both.difference.abs())
        .groupby("figure", sort=False)
        .agg(
            printed=("figure", "size"),
            recomputed=("difference", "count"),
            median_distance=("distance", "median"),
            lowest_difference=("difference", "min"),
            highest_difference=("difference", "max"),
        )
    )
