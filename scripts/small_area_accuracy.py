"""Scores small_area_longevity against a known truth: `python -m scripts.small_area_accuracy DB`.

The areas are the reference folder's simulated ones, and then ones thinned from the subgroups of the
warehouse DB, whose own life expectancies are the truth.
"""

import contextlib
import runpy
import sys
import tempfile

import duckdb
import numpy as np
import pandas as pd
from scipy.special import softmax

import mortalis
from benchmarks.harness import REFERENCE

SIZES = (5_000,) * 4 + (10_000,) * 4 + (50_000,) * 2  # people in the areas thinned from a subgroup


def simulated() -> pd.DataFrame:
    """Counts of 200 simulated areas, with their `people` and their true life expectancy, `e0`."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        runpy.run_path(str(REFERENCE / "cases/persons/make_areas.py"))
        counts, truth = pd.read_csv("in/areas/areas.csv"), pd.read_csv("in/areas_truth.csv")
    return counts.assign(age=counts.age.str.extract(r"(\d+)")[0].astype(int)).merge(truth)


def thinned(warehouse: str) -> pd.DataFrame:
    """The same for areas drawn from the rates of real subgroups."""
    with duckdb.connect(warehouse, read_only=True) as connection:
        counts = connection.sql("from fct_mortality where exposure > 0 order by all").df()
    year = ["sex", "subgroup", "year"]
    truth = mortalis.longevity(counts).rename(columns={"life_expectancy": "e0"})[[*year, "e0"]]
    counts, rng = counts.merge(truth), np.random.default_rng(0)
    share = 0.5 / counts.groupby(year).exposure.transform("sum")
    return pd.concat(
        counts.assign(
            population=counts.subgroup + f"_{number}",
            subgroup="all",
            people=people,
            source=counts.subgroup,
            true_rate=counts.deaths / counts.exposure,
            deaths=rng.poisson(counts.deaths * share * people),
            exposure=counts.exposure * share * people,
        )
        for number, people in enumerate(SIZES)
    )


def scores(counts: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """By size of area, and for the tenth of areas that lie furthest from the mean."""
    found = mortalis.small_area_longevity(counts.assign(alone=counts.year), keys=keys)
    found = found.merge(counts[["population", "sex", "year", "people", "e0"]].drop_duplicates())
    peers = found.groupby(["sex", "year"]).e0
    is_extreme = (found.e0 - peers.transform("mean")).abs().rank(pct=True) > 0.9
    ranked = found[found["rank"].notna()]
    true_rank = ranked.groupby(["sex", "year"]).e0.rank(ascending=False)
    rows = pd.DataFrame(
        {
            "bias": found.life_expectancy - found.e0,
            "rmse": (found.life_expectancy - found.e0) ** 2,
            "direct_rmse": (found.direct_life_expectancy - found.e0) ** 2,
            "held": found.e0.between(found.lower_95, found.upper_95),
            "rank_held": true_rank.between(ranked.rank_lower_95, ranked.rank_upper_95),
            "ok": found.status == "ok",
        }
    ).astype(float)
    table = rows.groupby(found.people.astype(object)).mean()
    table.loc["all"], table.loc["extreme"] = rows.mean(), rows[is_extreme].mean()
    return table.assign(rmse=np.sqrt(table.rmse), direct_rmse=np.sqrt(table.direct_rmse))


def least_errors(counts: pd.DataFrame) -> pd.Series:
    """By size, the error from one year's deaths if each area is known to have one of the true
    schedules. This posterior mean has the least squared error that any method can expect."""
    errors = []
    for _, year in counts.groupby(["sex", "year"]):
        deaths, exposure = (
            year.pivot(index="population", columns="age", values=name).to_numpy()
            for name in ("deaths", "exposure")
        )
        rates = year.pivot_table("true_rate", "source", "age").to_numpy().clip(1e-6)
        chances = softmax(deaths @ np.log(rates).T - exposure @ rates.T, axis=1)
        areas = year.groupby("population")[["people", "e0"]].first()
        estimate = chances @ year.groupby("source").e0.first().to_numpy()
        errors.append(areas.assign(square=(estimate - areas.e0) ** 2))
    return np.sqrt(pd.concat(errors).groupby("people").square.mean())


def main() -> None:
    real = thinned(sys.argv[1])
    print("Thinned, the least possible error", least_errors(real).round(3), "", sep="\n")
    for name, counts in (("Simulated", simulated()), ("Thinned", real)):
        for years, keys in (("all years together", ["sex"]), ("each year alone", ["sex", "alone"])):
            print(f"{name}, {years}", scores(counts, keys).round(3), "", sep="\n")


if __name__ == "__main__":
    main()
