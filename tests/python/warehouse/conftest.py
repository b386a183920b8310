"""A warehouse whose labels are hostile to SQL, Jinja, HTML, shells and spreadsheets."""

import csv

import filelock
import numpy as np
import pandas as pd
import pytest

LABELS = {
    "population": "</script><img src=x onerror=console.error(1)>",
    "subgroup": ["O'Brien", "{{ x }}"],
    "cause": ["=1+1", '{=A1} "$(id)"'],
}


@pytest.fixture(scope="session")
def labels():
    return LABELS


@pytest.fixture(scope="session")
def hostile_counts(shared_folder):
    """Simulated counts under those labels, in a file with an awkward name."""
    path = shared_folder / "it's {{ y }} [1].csv"
    random = np.random.default_rng(0)
    rows = [
        (LABELS["population"], subgroup, cause, year, f"{age}+" if age == 90 else age, deaths, 2e5)
        for subgroup in LABELS["subgroup"]
        for cause in LABELS["cause"]
        for year in range(2000, 2020)
        for age in range(50, 95, 5)
        for deaths in [random.poisson(400 * np.exp(0.09 * (age - 50) - 0.02 * (year - 2000)))]
    ]
    with filelock.FileLock(shared_folder / "hostile.lock"):
        if not path.exists():
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([[*LABELS, "year", "age", "deaths", "exposure"], *rows])
    return path


@pytest.fixture(scope="session")
def hostile(build, hostile_counts):
    return build(hostile_counts)


@pytest.fixture(scope="session")
def assert_same():
    """Compares a query's rows in two warehouses. BLAS rounds by a series' place in its batch."""

    def compare(one, other, query):
        frames = (connection.sql(query).df() for connection in (one, other))
        pd.testing.assert_frame_equal(*frames, rtol=1e-9, atol=1e-12, obj=query)

    return compare
