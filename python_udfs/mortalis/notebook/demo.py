"""Simulated counts to try the functions on."""

import tempfile
from pathlib import Path

import pandas as pd

from mortalis.demo.country import NAME, SEXES, write_country


def demo_counts(seed: int = 1) -> pd.DataFrame:
    """Simulated deaths and exposures of the demo's country, by sex, year and single age.

    Arguments:
        seed: starts the simulation; the demo's is 1.

    Example:
        >>> mortalis.life_table(mortalis.demo_counts().query("year == 2019"))
    """
    with tempfile.TemporaryDirectory(prefix="mortalis-") as folder:
        write_country(Path(folder), seed)
        deaths, exposure = (
            pd.read_csv(Path(folder, f"{name}_1x1.txt"), sep=r"\s+", skiprows=1)
            .rename(columns=str.lower)
            .melt(["year", "age"], list(SEXES), "sex")
            for name in ("Deaths", "Exposures")
        )
    return pd.DataFrame(
        {
            "population": NAME,
            "sex": deaths["sex"],
            "year": deaths["year"],
            "age": deaths["age"].str.rstrip("+").astype(int),
            "age_width": pd.Series(1, deaths.index, "Int64").mask(deaths["age"].str.endswith("+")),
            "deaths": deaths["value"],
            "exposure": exposure["value"],
        }
    )
