"""Inputs with a known truth, and HMD's text files as data frames."""

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def query(udfs):
    """`query(sql, name=frame)` runs SQL, with the UDFs, on those data frames."""

    def run(sql, **frames):
        for name, frame in frames.items():
            udfs.register(name, frame)
        return udfs.execute(sql).df()

    return run


@pytest.fixture(scope="session")
def stationary():
    """`stationary(starts, births, end)` gives the expected counts under a known hazard."""

    def counts(starts=range(111), births=100_000, end=None):
        age = np.arange(140)
        odds = 0.05 * np.exp(0.115 * (age + 0.5 - 80))
        mx = odds / (1 + odds) + 0.0004 * (age < 80)
        survivors = births * np.cumprod([1, *((2 - mx) / (2 + mx))[:-1]])
        exposure = (survivors / (1 + mx / 2))[:end]
        starts = np.array(starts)
        return pd.DataFrame(
            {
                "age": starts,
                "age_width": pd.array(np.diff([*starts, end or np.nan]), "Int64"),
                "deaths": np.add.reduceat(mx[:end] * exposure, starts),
                "exposure": np.add.reduceat(exposure, starts),
            }
        )

    return counts


@pytest.fixture(scope="session")
def hmd(reference):
    """`hmd(folder, name)` reads one HMD file."""

    def read(folder, name):
        path = reference / "data/hmd" / folder / f"{name}.txt.gz"
        table = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".", dtype={"Age": str})
        table = table.drop(columns=["Lx", "Tx"], errors="ignore").rename(columns=str.lower)
        return table.assign(age=table.age.str.extract(r"(\d+)")[0].astype(int))

    return read


@pytest.fixture(scope="session")
def hmd_counts(hmd):
    """`hmd_counts(folder)` gives year, age, sex, deaths and exposure."""

    def read(folder, shape="1x1"):
        deaths, exposure = (
            hmd(folder, f"{file}_{shape}").melt(["year", "age"], var_name="sex", value_name=name)
            for file, name in (("Deaths", "deaths"), ("Exposures", "exposure"))
        )
        return deaths.merge(exposure)

    return read
