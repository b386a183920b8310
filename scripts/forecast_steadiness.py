"""Measures three things that should hardly move a forecast, on real populations.

python scripts/forecast_steadiness.py REFERENCE_FOLDER

They are the seed, an open age group from 85, and one more year of data.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from mortalis.methods.forecasting import pipeline
from mortalis.methods.forecasting.evaluation.trial import Trial
from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.summaries.annuities import cohorts
from mortalis.methods.forecasting.summaries.result import Forecast

MODELS = ("ensemble", "lee_carter", "lee_miller", "poisson_lee_carter", "cbd", "random_walk")
SERIES = (("JPN", "female"), ("SWE", "male"), ("USA", "male"))
AGES, SEEDS = (0, 20, 40, 65, 85), 8
ORIGINS, FAR_YEAR = range(2016, 2025), 2050
NOTABLE_SURPRISE = 0.2  # years of life expectancy


def forecasts(
    counts: pd.DataFrame, model: str, settings: ForecastSettings, for_cohorts: bool = False
) -> dict[Key, Forecast]:
    series = {}
    for key, rows in counts.astype({"year": float, "age": float}).groupby(["population", "sex"]):
        widths = np.where(rows.age == rows.age.max(), np.nan, 1)
        own = {name: rows[name].to_numpy() for name in ("year", "age", "deaths", "exposure")}
        series[Key(*map(str, key))] = Counts(**own, age_width=widths)
    outcomes = pipeline.forecast(model, series, settings, for_cohorts)
    return {key: found for key, found in outcomes if isinstance(found, Forecast)}


def over_seeds(counts: pd.DataFrame) -> Iterator[dict[str, object]]:
    """The range of annuity_995 over the seeds, as a share of its distance from the annuity."""
    for population, sex in SERIES:
        own = counts[(counts.population == population) & (counts.sex == sex)]
        for model in MODELS:
            loadings = []
            for seed in range(SEEDS):
                (found,) = forecasts(own, model, ForecastSettings(seed=seed), True).values()
                values = cohorts(found, 0.02)
                at = (values.year == found.schedule.years[0]) & np.isin(values.age, AGES)
                loadings.append((values.annuity_995 - values.annuity)[at])
            ranges = np.ptp(loadings, axis=0) / np.mean(loadings, axis=0)
            for age, share in zip(values.age[at], ranges, strict=True):
                yield {"model": model, "age": age, "range": share}


def from_85(counts: pd.DataFrame) -> Iterator[dict[str, float]]:
    """Forecasts carried to 120 from data open at 85, beside those from single ages."""
    cells = ["population", "sex", "year", "age"]
    coarse = counts.assign(age=counts.age.clip(upper=85)).groupby(cells, as_index=False).sum()
    settings = ForecastSettings(last_year=2019, top_age=120, paths=4)
    whole, pooled = (forecasts(own, "ensemble", settings) for own in (counts, coarse))
    for key, found in pooled.items():
        ratio = found.schedule.rates[85:100] / whole[key].schedule.rates[85:100]
        gap = found.life_expectancy[0, -1] - whole[key].life_expectancy[0, -1]
        yield {"rates at 85-99, as a ratio": ratio.mean(), "e0 in 30 years, less": gap}


def by_one_more_year(counts: pd.DataFrame) -> Iterator[dict[str, object]]:
    """How much better than forecast a year's e0 was, and how far it moved that of the far year."""
    before: dict[Key, Forecast] = {}
    last_years = counts.groupby("population").year.transform("max")
    for year in ORIGINS:
        settings = ForecastSettings(last_year=year, horizon=FAR_YEAR - year, paths=4)
        now = forecasts(counts[last_years >= year], "ensemble", settings)
        for key in sorted(now.keys() & before.keys()):
            seen = now[key].schedule.projection.surface
            trial = Trial(before[key], seen.in_years(seen.years == year))
            surprise = trial.first_life_expectancy[0] - before[key].life_expectancy[0, 0]
            move = now[key].life_expectancy[0, -1] - before[key].life_expectancy[0, -1]
            yield {"series": key[:2], "year": year, "surprise": surprise, "move": move}
        before = now


def main(reference: Path) -> None:
    counts = pd.read_csv(reference / "panel/counts.csv.gz")
    ranges = pd.DataFrame(over_seeds(counts)).groupby(["model", "age"])["range"].max().unstack()
    print(ranges.round(3), pd.DataFrame(from_85(counts)).describe().round(3), sep="\n\n")
    moves = pd.DataFrame(by_one_more_year(counts))
    notable = moves[moves.surprise.abs() > NOTABLE_SURPRISE]
    contrary = notable[notable.surprise * notable.move < 0]
    print(moves.move.abs().describe().round(2))
    print(f"Of {len(notable)} notable surprises, these moved {FAR_YEAR} the other way:")
    print(contrary.round(2).to_string(index=False))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
