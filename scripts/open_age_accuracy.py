"""What a low open age costs: `python -m scripts.open_age_accuracy COUNTS.csv`.

The file has population, sex, year, age, deaths and exposure by single ages, the last of them open.
With a column `cause`, it compares the gains from deleting each cause instead of life expectancies.
"""

import sys

import numpy as np
import pandas as pd

import mortalis

OPEN_AGES = (95, 85, 80, 75)


def grouped(counts: pd.DataFrame, open_age: int) -> pd.DataFrame:
    """`counts` in the groups 0, 1-4, 5-9 and so on, up to an open one."""
    starts = np.array([0, 1, *range(5, open_age + 1, 5)])
    age = starts[np.searchsorted(starts, counts.age, side="right") - 1]
    keys = [name for name in ("population", "sex", "year", "cause", "age") if name in counts]
    summed = counts.assign(age=age).groupby(keys, as_index=False)[["deaths", "exposure"]].sum()
    widths = dict(zip(starts, np.diff(starts), strict=False))
    return summed.assign(age_width=summed.age.map(widths).astype("Int64"))


def results(counts: pd.DataFrame, smoothing: str) -> pd.Series:
    """Life expectancies, or the gains of a file with causes."""
    keys = ["population", "sex", "year"]
    if "cause" in counts:
        gains = mortalis.cause_deleted(counts, old_age_smoothing=smoothing)
        return gains.set_index([*keys, "cause"]).years_gained
    return mortalis.longevity(counts, old_age_smoothing=smoothing).set_index(keys).life_expectancy


if __name__ == "__main__":
    given = pd.read_csv(sys.argv[1])
    truth = results(given, "kannisto")
    unit = "a share of the gain" if "cause" in given else "years"
    print(f"Excess over the file's own ages, as {unit}")
    for open_age in OPEN_AGES:
        for smoothing in ("kannisto", "none"):
            error = results(grouped(given, open_age), smoothing) - truth
            error /= truth if "cause" in given else 1
            print(f"{open_age}+ {smoothing:9} mean {error.mean():5.2f}", end=" ")
            print(f"largest {error.abs().max():.3f} of {error.count()}")
