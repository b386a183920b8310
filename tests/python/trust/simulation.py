"""A simulated country whose true death rates are known, and ways of spoiling its counts."""

import functools

import numpy as np
import pandas as pd

YEARS = np.arange(1990, 2020)
LAST = YEARS[-1]
FIVE_YEARS = np.array([0, 1, *range(5, 101, 5)])
AGES = np.arange(121)
_BIRTHS = 60_000


def true_rates(year):
    """Rates by single age: logistic aging and infant mortality, falling by up to 2.5% a year.

    `year` broadcasts against the ages.
    """
    time = np.asarray(year, float) - LAST
    odds = 0.045 * np.exp(0.115 * (AGES + 0.5 - 80))
    level = odds / (1 + odds) + 0.0003 + 0.004 * np.exp(-2.0 * AGES)
    return level * np.exp(-np.interp(AGES, [0, 70, 105], [0.025, 0.018, 0]) * time)


def true_expectancy(year, age=0):
    """Life expectancy by direct summation, with no help from the package."""
    rates = true_rates(np.asarray(year)[..., None])[..., age:]
    survivors = np.exp(rates - rates.cumsum(axis=-1))
    return (survivors * -np.expm1(-rates) / rates).sum(axis=-1)


@functools.cache
def _endured():
    """The hazard that those of each year and age have lived through."""
    return np.tril(true_rates(YEARS[:, None, None] - AGES[:, None] + AGES), -1).sum(axis=-1)


def country(seed=1, births=_BIRTHS):
    """Counts by year and single age. Each cohort has lived through the rates of its own past."""
    random = np.random.default_rng(seed)
    rates = true_rates(YEARS[:, None]) * np.exp(random.normal(0, 0.008, (len(YEARS), 1)))
    exposure = births * np.exp(-_endured() - rates / 2)
    year, age = np.meshgrid(YEARS, AGES, indexing="ij")
    columns = {"year": year, "age": age, "deaths": random.poisson(rates * exposure) * 1.0}
    return pd.DataFrame({k: v.ravel() for k, v in (columns | {"exposure": exposure}).items()})


def grouped(counts, starts=FIVE_YEARS):
    """`counts` in the age groups that begin at `starts`, the last of them open."""
    starts = np.asarray(starts)
    start = starts[np.searchsorted(starts, counts.age, side="right") - 1]
    summed = counts.assign(age=start).groupby(["year", "age"], as_index=False)
    summed = summed[["deaths", "exposure"]].sum()
    return summed.assign(age_width=summed.age.map(dict(zip(starts, np.diff(starts), strict=False))))


def scaled(counts, where, deaths=1.0, exposure=1.0):
    """`counts` with the deaths and exposure of the rows `where` multiplied."""
    chosen = counts.eval(where)
    return counts.assign(
        deaths=counts.deaths.mask(chosen, (counts.deaths * deaths).round()),
        exposure=counts.exposure.mask(chosen, counts.exposure * exposure),
    )


def coded(counts, where, deaths):
    return counts.assign(deaths=counts.deaths.mask(counts.eval(where), deaths))


def swapped(counts, where):
    chosen = counts.eval(where)
    return counts.assign(
        deaths=counts.deaths.mask(chosen, counts.exposure),
        exposure=counts.exposure.mask(chosen, counts.deaths),
    )


def slipped(counts, where):
    """`counts` with the deaths of the next age group in the rows `where`."""
    older = counts.groupby("year").deaths.shift(-1, fill_value=0)
    return counts.assign(deaths=counts.deaths.mask(counts.eval(where), older))


# Faults of some years: how each is made, and the years whose life tables it spoils.
FAULTS = {
    "last year empty": (lambda c: scaled(c, "year == 2019", 0), [2019]),
    "a middle year empty": (lambda c: scaled(c, "year == 2005", 0), [2005]),
    "last year of ten months": (lambda c: scaled(c, "year == 2019", 10 / 12), [2019]),
    "last two years late": (
        lambda c: scaled(scaled(c, "year == 2018", 0.7), "year == 2019", 0.3),
        [2018, 2019],
    ),
    "first year half counted": (lambda c: scaled(c, "year == 1990", 0.5), [1990]),
    "a middle year half counted": (lambda c: scaled(c, "year == 2012", 0.5), [2012]),
    "last year counted twice": (lambda c: scaled(c, "year == 2019", 2), [2019]),
    "last exposure in thousands": (lambda c: scaled(c, "year == 2019", 1, 0.001), [2019]),
    "last exposure doubled": (lambda c: scaled(c, "year == 2019", 1, 2), [2019]),
    "one exposure halved": (lambda c: scaled(c, "year == 2010", 1, 0.5), [2010]),
    "a code for a count": (lambda c: coded(c, "year == 2019 and age == 5", 9999), [2019]),
    "a count above exposure": (lambda c: coded(c, "year == 2016 and age == 30", 1e6), [2016]),
    "a slipped digit": (lambda c: scaled(c, "year == 2019 and age == 60", 10), [2019]),
    "a band's exposure slips": (lambda c: scaled(c, "year == 2018 and age == 70", 1, 10), [2018]),
    "a band collapses": (lambda c: scaled(c, "year == 2019 and age == 75", 0.3), [2019]),
    "bands turn to zeros": (
        lambda c: scaled(c, "year >= 2016 and 60 <= age < 70", 0),
        [2016, 2017, 2018, 2019],
    ),
    "a band vanishes": (lambda c: c.query("year < 2018 or age != 40"), [2018, 2019]),
    "the old vanish": (lambda c: c.query("year < 2019 or age < 80"), [2019]),
    "infants suppressed": (lambda c: coded(c, "year == 2019 and age < 5", np.nan), [2019]),
    "last two years counted twice": (lambda c: scaled(c, "year >= 2018", 2), [2018, 2019]),
    "last year counted thrice": (lambda c: scaled(c, "year == 2019", 3), [2019]),
    "a region's deaths lost": (lambda c: scaled(c, "year >= 2014", 0.6), [*range(2014, 2020)]),
    "registration improves": (lambda c: scaled(c, "year < 1998", 0.5), [*range(1990, 1998)]),
    "exposure turns to thousands": (
        lambda c: scaled(c, "year >= 2015", 1, 0.001),
        [*range(2015, 2020)],
    ),
    "last exposure short": (lambda c: scaled(c, "year == 2019", 1, 0.85), [2019]),
    "deaths and exposure swapped": (lambda c: swapped(c, "year == 2019"), [2019]),
    "deaths a row too high": (lambda c: slipped(c, "year == 2019"), [2019]),
    "codes in two bands": (lambda c: coded(c, "year == 2019 and age in (5, 10)", 9999), [2019]),
    "codes for years": (
        lambda c: coded(c, "year >= 2016 and age in (5, 10)", 999),
        [*range(2016, 2020)],
    ),
    "a digit slips for years": (
        lambda c: scaled(c, "year >= 2016 and age == 40", 10),
        [*range(2016, 2020)],
    ),
    "an old band counted twice": (lambda c: scaled(c, "year == 2019 and age == 80", 2), [2019]),
    "infants uncounted": (lambda c: scaled(c, "year == 2019 and age == 0", 0), [2019]),
    "last year mistyped": (lambda c: c.replace({"year": {2019: 2091}}), [2091]),
    "a middle year mistyped": (lambda c: c.replace({"year": {2005: 2050}}), [2050]),
    "first year mistyped": (lambda c: c.replace({"year": {1990: 1909}}), [1909]),
    "the oldest are counted anew": (
        lambda c: scaled(c, "year >= 2012 and age >= 90", 1, 1.5),
        [*range(2012, 2020)],
    ),
    "two old bands lose deaths": (
        lambda c: scaled(c, "year >= 2000 and 75 <= age < 85", 0.7),
        [*range(2000, 2020)],
    ),
    "a band counted twice for years": (
        lambda c: scaled(c, "year >= 2015 and age == 50", 2),
        [*range(2015, 2020)],
    ),
}

# What really happens, and so must stay data.
DISASTERS = {
    "pandemic": lambda c: scaled(c, "year in (2017, 2018) and age >= 50", 1.35),
    "pandemic in the last year": lambda c: scaled(c, "year == 2019 and age >= 40", 1.6),
    "war": lambda c: scaled(
        scaled(c, "2013 <= year <= 2017 and 15 <= age < 45", 4),
        "2013 <= year <= 2017 and 20 <= age < 35",
        4,
    ),
    "famine": lambda c: scaled(scaled(c, "year == 2000", 1.8), "year == 2000 and age < 60", 2),
    "lasting fall": lambda c: scaled(c, "year >= 2005", 0.8),
    "new territory": lambda c: scaled(c, "year >= 2005", 1.5, 1.5),
    "half a year of both counts": lambda c: scaled(c, "year == 2019", 0.5, 0.5),
}
