"""Simulated countries and areas, whose true rates are known."""

import numpy as np
import pandas as pd

AGES = np.arange(111)
KEYS = ["population", "subgroup", "sex", "year"]


def true_rates(is_male, year):
    """Childhood, an adolescent rise and a logistic old age, all falling over time."""
    x = AGES + 0.5
    odds = np.exp(-11.4 + 0.45 * is_male + 0.108 * x)
    young = 1e-4 + 8e-4 * np.exp(-0.6 * x) + (2e-4 + 5e-4 * is_male) / (1 + np.exp(8.5 - x / 2))
    rates = np.where(AGES == 0, 0.005, odds / (1 + odds) + young)
    return rates * np.exp(-np.interp(x, [0, 70, 105], [0.022, 0.02, 0.004]) * (year - 2000))


def years_lived(rates):
    """By age, for each birth. Their sum is life expectancy."""
    return np.exp(rates - np.cumsum(rates)) * -np.expm1(-rates) / rates


def country(years, people, population="SIM", subgroup="all", log_ratio=0.0, seed=0):
    """Counts by sex, year and single age, with the columns `true_rate` and `true_e0`."""
    rng, frames = np.random.default_rng(seed), []
    for is_male, sex in enumerate(["female", "male"]):
        lived = years_lived(true_rates(is_male, 1995) * np.exp(log_ratio)) * np.exp(-0.008 * AGES)
        exposure = people / 2 * lived / lived.sum()
        rates = np.array([true_rates(is_male, year) * np.exp(log_ratio) for year in years])
        columns = {
            "year": np.repeat(years, len(AGES)),
            "age": np.tile(AGES, len(years)),
            "deaths": rng.poisson(rates * exposure).ravel().astype(float),
            "exposure": np.tile(exposure, len(years)),
            "true_rate": rates.ravel(),
            "true_e0": np.repeat([years_lived(one).sum() for one in rates], len(AGES)),
        }
        frames.append(pd.DataFrame(columns).assign(sex=sex))
    counts = pd.concat(frames, ignore_index=True).assign(population=population, subgroup=subgroup)
    return counts.assign(age_width=pd.Series(1, counts.index, "Int64").mask(counts.age == 110))


def grouped(counts, top, starts=None):
    """The same in age groups: by default 0, 1-4, 5-9 and so on, up to `top` and over."""
    starts = np.array([*(starts or [0, 1, *range(5, top, 5)]), top])
    cells = counts.assign(
        age=starts[np.digitize(counts.age, starts) - 1], due=counts.true_rate * counts.exposure
    )
    sums = cells.groupby([*KEYS, "true_e0", "age"])[["deaths", "exposure", "due"]].sum()
    sums = sums.assign(true_rate=sums.pop("due") / sums.exposure).reset_index()
    widths = dict(zip(starts[:-1], np.diff(starts), strict=True))
    return sums.assign(age_width=sums.age.map(widths).astype("Int64"))


def areas(sizes, years, seed=0):
    """Areas in five-year groups, whose rates differ by a level and by a tilt over age."""
    rng = np.random.default_rng(seed)
    fade = np.interp(AGES, [0, 50, 100], [0.8, 1.2, 0.2])
    frames = [
        country(
            years,
            people,
            f"area_{number:04d}",
            log_ratio=(0.2 * rng.normal() + 0.12 * rng.normal() * (AGES - 60) / 40) * fade,
            seed=rng,
        ).assign(people=people)
        for number, people in enumerate(sizes)
    ]
    counts = pd.concat(frames)
    return grouped(counts, 90).merge(counts[["population", "people"]].drop_duplicates())


def written(counts, folder, name="simulated.csv"):
    """The path of a file that holds these counts, without their truth."""
    wanted = [*KEYS, "cause", "age", "age_width", "deaths", "exposure", "death_rate"]
    counts.filter(wanted).to_csv(folder / name, index=False)
    return folder / name
