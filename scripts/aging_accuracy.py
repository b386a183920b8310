"""Measures what age groups and smoothing cost in accuracy: `python -m scripts.aging_accuracy`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import mortalis
from benchmarks.harness import PEERS
from mortalis.methods import open_age
from mortalis.methods.arrays import Floats, Ints
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.methods.numerics.tensor_splines import Axis, TensorSplines
from mortalis.methods.smoothing.psplines import smooth
from mortalis.methods.smoothing.ungrouping import ungroup

YEAR = ["population", "sex", "year"]
RUNS = 10


def grouping_bias(counts: pd.DataFrame) -> pd.DataFrame:
    """Aging fits to five-year groups less those to single ages, by open age."""

    def fits(table: pd.DataFrame, width: int, top: int) -> pd.DataFrame:
        ages = (table.age // width * width).clip(upper=top)
        cells = table.groupby([*YEAR, ages])[["deaths", "exposure"]].sum().reset_index()
        cells["age_width"] = np.where(cells.age < top, width, np.nan)
        return mortalis.aging_fits(cells).set_index(YEAR)

    single, found = fits(counts, 1, 110), {}
    for top in (85, 90, 95):
        grouped, names = (
            fits(counts, 5, top).reindex(single.index),
            ["b", "gamma", "deceleration_age"],
        )
        is_ok = grouped.status == "ok"
        bounds = grouped.deceleration_age_lower_95 - 1, grouped.deceleration_age_upper_95 + 1
        is_held = single.deceleration_age.between(*bounds)
        is_given = is_ok & grouped.deceleration_age.notna() & single.deceleration_age.notna()
        found[top] = {
            **(grouped[names] - single[names]).mean(),
            "ok": is_ok.mean(),
            "held_if_ok": is_held[is_given].mean(),
        }
    return pd.DataFrame(found).T


def ungrouping_error(counts: pd.DataFrame) -> pd.DataFrame:
    """Life expectancy from five-year groups, as given and ungrouped, less that of single ages."""
    deaths, exposure = counts[["deaths", "exposure"]].to_numpy().T.reshape(2, -1, 111)

    def at_birth(cells: list[Floats], starts: Ints) -> Floats:
        pooled = np.add.reduceat(cells, starts, axis=2)
        return life_expectancy(pooled[0] / pooled[1], starts.astype(float))

    true, errors = at_birth([deaths, exposure], np.arange(101)), {}
    for top in (75, 85, 95):
        edges = np.array([0, 1, *range(5, top + 1, 5), 111])
        groups = np.add.reduceat([deaths, exposure], edges[:-1], axis=2)
        people = ungroup(groups[1], edges)
        split = [ungroup(groups[0], edges, people), people]
        spread = open_age.spread(groups[0], groups[1], edges[:-1])
        if open_age.applies(edges[:-1]):
            split[0][:, top:], split[1][:, top:] = spread.deaths, spread.exposure
        errors[top, "grouped"] = at_birth([deaths, exposure], edges[:-1]) - true
        errors[top, "ungrouped"] = at_birth(split, np.arange(101)) - true
    table = pd.DataFrame(errors)
    return pd.DataFrame({"mean": table.mean(), "largest": table.abs().max()})


def smoothing_coverage(counts: pd.DataFrame) -> pd.DataFrame:
    """The share of cells whose 95% interval holds the rate that the deaths were simulated from."""
    rng, shares = np.random.default_rng(0), []
    for name, model, truth, exposure in _surfaces(counts):
        for _ in range(RUNS):
            deaths = rng.poisson(truth * exposure).astype(float)
            rates, fit = smooth(model, deaths, exposure)
            kinds = {
                "usual": smooth(model, deaths, exposure, (fit.lambda_age, fit.lambda_year))[0],
                "bic": rates,
                "aic": smooth(model, deaths, exposure, criterion="aic")[0],
            }
            held = {
                k: np.mean((r.lower_95 < truth) & (truth < r.upper_95)) for k, r in kinds.items()
            }
            shares.append({"surface": name, **held})
    return pd.DataFrame(shares).groupby("surface", sort=False).mean()


def _surfaces(counts: pd.DataFrame) -> Iterator[tuple[str, TensorSplines, Floats, Floats]]:
    year, age = np.arange(30.0), np.arange(40.0, 90)
    model, exposure = TensorSplines(Axis.along(year), Axis.along(age)), np.full((30, 50), 3e4)
    yield "plane", model, np.exp(-10 + 0.09 * age - year[:, None] / 50), exposure
    waves = 0.1 * np.sin(age / 8) - year[:, None] ** 1.3 / 150
    yield "waves", model, np.exp(-10 + 0.09 * age + waves), exposure

    men = counts.query("population == 'JPN' and sex == 'male' and year >= 1980 and age < 100")
    deaths, exposure = men[["deaths", "exposure"]].to_numpy().T.reshape(2, 30, 100)
    model = TensorSplines(Axis.along(year), Axis.of_ages(np.arange(100) + 0.5))
    truth = smooth(model, deaths, exposure)[0].death_rate
    for divisor in (1, 20, 300):
        yield f"Japanese men / {divisor}", model, truth, exposure / divisor


def main() -> None:
    counts = pd.read_csv(PEERS / "data/deaths_exposures.csv").sort_values([*YEAR, "age"])
    counts = counts.query("population in ('FRA', 'JPN', 'SWE')")
    for measure, rows in (
        (grouping_bias, counts.query("year >= 1970")),
        (ungrouping_error, counts),
        (smoothing_coverage, counts),
    ):
        print(measure.__doc__, measure(rows).round(3), "", sep="\n")


if __name__ == "__main__":
    main()
