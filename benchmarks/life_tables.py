"""Life tables and segmented regression, beside R's packages."""

from collections.abc import Iterator

import duckdb
import numpy as np
import pandas as pd

from benchmarks.harness import PEERS, Result, calibrated, in_r, timed
from mortalis.methods.life_tables.life_table import DEMOGRAPHY, life_table
from mortalis.methods.life_tables.period_table import Protocol, period_tables
from mortalis.methods.trends.segmented import broken_lines
from mortalis.udfs import sql

TABLES = "57 life tables, FRA male 1950-2006, 0-100+"
COPIES = 20


def run() -> Iterator[Result]:
    yield from _life_tables()
    yield from _segments()


def _life_tables() -> Iterator[Result]:
    counts = pd.read_csv(PEERS / "data/deaths_exposures.csv")
    counts = counts.query("population == 'FRA' and sex == 'male'")
    counts = counts.groupby(["year", counts.age.clip(upper=100)])[["deaths", "exposure"]].sum()
    deaths, exposure = (counts[name].unstack().to_numpy() for name in counts)
    age, sex = np.arange(101.0), np.full(len(deaths), "male", object)

    expected = pd.read_csv(PEERS / "01_life_tables/expected.csv")
    expected = expected.query("slice == 'FRA_male_1950_single100' and method == 'demography'")
    ours = life_table(deaths / exposure, age, "male", DEMOGRAPHY)
    np.testing.assert_allclose(ours.ex[0], expected.ex, rtol=0, atol=1e-9)

    peer = calibrated("demography", TABLES)
    seconds = timed(lambda: life_table(deaths / exposure, age, "male", DEMOGRAPHY))
    yield Result(TABLES, seconds, peer, "the same tables")
    seconds = timed(lambda: period_tables(deaths, exposure, age, sex, Protocol()))
    yield Result(f"{TABLES}, HMD protocol", seconds, peer, "adds smoothing and standard errors")

    with duckdb.connect(config={"threads": 1}) as connection:
        sql.register(connection)
        connection.register("counts", counts.reset_index())
        connection.execute(f"create table copies as from counts, range({COPIES}) as t (population)")
        query = "create or replace table result as from life_table(copies)"
        seconds = timed(lambda: connection.execute(query)) / COPIES
    note = f"adds screening, grouping and writing; in a batch of {COPIES} such"
    yield Result(f"{TABLES}, from SQL", seconds, peer, note)


def _segments() -> Iterator[Result]:
    series = pd.read_csv(PEERS / "07_segmented/input.csv")
    series = series.query("population == 'JPN' and sex == 'female'")
    year, value = series.year.to_numpy(float), series.e0.to_numpy()
    expected = pd.read_csv(PEERS / "07_segmented/expected_summary.csv")
    best = expected.query("slice == 'JPN_female'").rss_search
    np.testing.assert_allclose([fit.rss for fit in broken_lines(year, value, 3)[1:]], best, 1e-6)
    task = "Segmented regression, 3 breaks, JPN female"
    seconds = timed(lambda: broken_lines(year, value, 3))
    note = "ours is the global optimum, with those of 0 to 2 breaks"
    peer = calibrated("segmented", "3 breaks, one seed, JPN_female")
    if ran := in_r(
        "segmented", series, "segmented(lm(e0 ~ year, data), npsi = 3)", "deviance(fit)"
    ):
        peer, rss = ran
        np.testing.assert_array_less(best.iloc[-1], rss * (1 + 1e-6))
    yield Result(task, seconds, peer, note)
