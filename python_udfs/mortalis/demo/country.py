"""Simulandia, a simulated country of five million: deaths and exposures, and ICD-coded causes."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mortalis.methods.arrays import Floats, Ints

NAME = "Simulandia"
SEXES = ("female", "male")
YEARS = np.arange(1970, 2024)
AGES = np.arange(111)

_GROUPS = np.array([0, 1, *range(5, 100, 5)])
_REVISIONS = np.select([YEARS < 1979, YEARS < 1999], [8, 9], 10)
_PANDEMIC = 0.11 * (YEARS == 2020) + 0.08 * (YEARS == 2021)  # extra deaths at old ages


class Cause(NamedTuple):
    """A cause's codes in ICD-8, 9 and 10, its weight at `_KNOTS`, and the weight's trend."""

    codes: tuple[str, str, str]
    weights: tuple[float, ...]
    trend: float


_KNOTS = (0, 5, 22, 45, 65, 80, 100)
_PNEUMONIA = Cause(("486", "486", "J18.9"), (4, 4, 1, 1.5, 3, 7, 13), -0.002)
_CAUSES = (
    Cause(("038.9", "038.9", "A41.9"), (3, 5, 1, 1, 1, 1, 1), 0.010),
    Cause(("162.1", "162.9", "C34.9"), (0, 0, 0.2, 7, 11, 5, 0.7), 0.012),
    Cause(("153.8", "153.9", "C18.9"), (0.3, 20, 9, 23, 22, 13, 5), 0.010),
    Cause(("250.9", "250.0", "E14.9"), (1, 3, 1, 2, 2.5, 2.5, 1.5), 0.010),
    Cause(("290.0", "290.0", "F03"), (0, 0, 0, 0.1, 0.5, 3, 7), 0.040),
    Cause(("410.9", "410", "I21.9"), (0, 0, 1, 15, 28, 29, 25), -0.022),
    Cause(("436.9", "436", "I64"), (0.2, 1, 2, 5, 8, 14, 14), -0.015),
    Cause(("427.0", "428.0", "I50.0"), (1, 3, 3, 4, 6, 10, 18), 0.0),
    _PNEUMONIA,
    Cause(("491", "496", "J44.9"), (0.2, 1, 1, 1.5, 4, 4, 2), 0.010),
    Cause(("571.9", "571.5", "K74.6"), (1, 2, 1, 7, 4, 3.5, 3), 0.002),
    Cause(("777", "765.1", "P07.3"), (80, 0, 0, 0, 0, 0, 0), 0.0),
    Cause(("796.9", "799.9", "R99"), (7, 4, 4, 3, 1.5, 2, 8), 0.0),
    Cause(("E819", "E819.9", "V89.2"), (2, 42, 45, 12, 3, 3, 3), -0.015),
    Cause(("E953", "E953.0", "X70"), (0, 0.5, 25, 12, 2, 0.5, 0.1), 0.0),
)


def write_country(folder: Path, seed: int) -> None:
    """Writes deaths and exposures in HMD's layout, and deaths by cause in the counts layout."""
    random = np.random.default_rng(seed)
    excess = _PANDEMIC[:, None] * np.clip((AGES - 20) / 50, 0, 1)
    deaths, exposure = _population(_hazard(random) * (1 + excess), random)
    _write_hmd(folder / "Deaths_1x1.txt", "Deaths", deaths)
    _write_hmd(folder / "Exposures_1x1.txt", "Exposure to risk", exposure)
    by_cause = np.add.reduceat(random.multinomial(deaths, _shares(excess)), _GROUPS, axis=2)
    _write_causes(folder / "deaths_by_cause.csv", by_cause)


def _hazard(random: np.random.Generator) -> Floats:
    """By sex, year and age: childhood, an accident hump and a gamma-Gompertz rise, all falling."""
    male = np.array([0, 1])[:, None, None]
    time = (YEARS - YEARS[0])[:, None]
    walk = np.cumsum(random.normal(0, 0.008, time.shape), axis=0)
    winters = random.normal(0, 0.012, time.shape)
    gain = (0.017 - 0.008 * male) * time + 0.013 * male * np.maximum(time - 20, 0) + walk
    level, slope = (0.0165 + 0.0135 * male) * np.exp(winters - gain), 0.112 - 0.016 * male
    slope = slope + 0.016 * gain
    growth = np.exp(slope * (AGES + 0.5 - 65))
    senescent = level * growth / (1 + 0.12 * level / slope * (growth - 1))
    childhood = (0.013 * (AGES == 0) + 0.001 * np.exp(-AGES / 3.5)) * (1 + 0.25 * male)
    hump = (0.0002 + 0.0008 * male) * np.exp(-(np.log((AGES + 0.5) / 23) ** 2) / 0.15)
    adult = (0.0002 + 0.0006 * np.clip((AGES - 20) / 30, 0, 1)) * (1 + 0.3 * male)
    return senescent + childhood * np.exp(-0.037 * time) + (hump + adult) * np.exp(-0.02 * time)


def _population(hazard: Floats, random: np.random.Generator) -> tuple[Ints, Floats]:
    """Deaths and person-years of a closed population that lives under `hazard`."""
    survival = np.exp(hazard[:, 0] / 2 - np.cumsum(hazard[:, 0], axis=1))
    alive = 36_000 * survival * np.exp(-0.006 * AGES)
    exposure = np.empty_like(hazard)
    for year in range(len(YEARS)):
        exposure[:, year] = alive
        older = alive * np.exp(-(hazard[:, year] + np.roll(hazard[:, year], -1, axis=1)) / 2)
        births = np.array([[32_000], [33_600]]) * (1 + 0.08 * np.cos(year / 4.5))
        alive = np.hstack([births, older[:, :-1]])
    exposure = exposure.round(2)
    return random.poisson(exposure * hazard), exposure


def _shares(excess: Floats) -> Floats:
    """Each cause's share of deaths by year and age, with COVID-19 last."""
    weights = np.stack(
        [
            np.interp(AGES, _KNOTS, cause.weights) * np.exp(cause.trend * (YEARS - 1990))[:, None]
            for cause in _CAUSES
        ],
        axis=-1,
    )
    weights[_REVISIONS == 10, :, _CAUSES.index(_PNEUMONIA)] *= 0.65  # a break in the coding
    usual = weights / weights.sum(axis=-1, keepdims=True)
    return np.concatenate([usual, excess[..., None]], axis=-1) / (1 + excess[..., None])


def _write_hmd(path: Path, measure: str, values: Floats | Ints) -> None:
    lines = [
        f"{NAME}, {measure} (period 1x1), \tSimulated data, not a real population\n",
        f"{'Year':>6}{'Age':>12}{'Female':>16}{'Male':>16}{'Total':>16}",
    ]
    for row, age in np.ndindex(values.shape[1:]):
        female, male = values[:, row, age]
        label = f"{age}+" if age == AGES[-1] else age
        lines.append(f"{YEARS[row]:>6}{label:>12}{female:16.2f}{male:16.2f}{female + male:16.2f}")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _write_causes(path: Path, deaths: Ints) -> None:
    ends = [f"-{end - 1}" if end > 1 else "" for end in _GROUPS[1:]] + ["+"]
    codes = [cause.codes for cause in _CAUSES] + [("", "", "U07.1")]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["population", "sex", "year", "age", "icd_revision", "cause", "deaths"])
        for sex, row, group, cause in np.argwhere(deaths):
            revision, age = _REVISIONS[row], f"{_GROUPS[group]}{ends[group]}"
            code, count = codes[cause][revision - 8], deaths[sex, row, group, cause]
            writer.writerow([NAME, SEXES[sex], YEARS[row], age, revision, code, count])
