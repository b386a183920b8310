"""Scores three treatments of a shock on the pandemics before 2020.

python scripts/compare_shocks.py REFERENCE_FOLDER

Each forecast starts in the pandemic's worst year, where that is found to be a shock.
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from forecast_cases import as_series

from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.inputs.preparation import prepare
from mortalis.methods.forecasting.inputs.surface import Counts, Key
from mortalis.methods.forecasting.interface import ForecastSettings
from mortalis.methods.forecasting.models import configured
from mortalis.methods.forecasting.shock_years import detection

LONG_SERIES = "DNK_2022", "ESP_2022", "FRATNP_2022", "GBRTENW_2022", "NOR_2021", "SWE_2022"
SETTINGS = ForecastSettings(first_year=1880, horizon=5, paths=300)


def read_hmd(folder: Path) -> pd.DataFrame:
    deaths, exposure = (
        pd.read_csv(next(folder.glob(f"{name}_1x1*")), sep=r"\s+", skiprows=2, na_values=".")
        .rename(columns=str.lower)
        .melt(["year", "age"], ["female", "male"], "sex")
        for name in ("Deaths", "Exposures")
    )
    age = deaths.age.str.rstrip("+").astype(int).clip(upper=95)
    table = deaths.assign(
        population=folder.name, age=age, deaths=deaths.value, exposure=exposure.value
    )
    return table.groupby(["population", "sex", "year", "age"], as_index=False).sum()


def scored(series: Mapping[Key, Counts], origin: int) -> Iterator[dict[str, Any]]:
    seen = replace(SETTINGS, last_year=origin)
    shocks = detection.of_population(prepare(series, *configured("ensemble", seen), seen)[0], None)
    if origin not in shocks:
        return
    as_data = replace(SETTINGS, shock_years=[])
    left_out = replace(as_data, options={"ensemble": {"excluded_years": shocks}})
    for name, settings in {"fades": SETTINGS, "left out": left_out, "as data": as_data}.items():
        for key, trial in backtest.trials("ensemble", series, origin, settings):
            if not isinstance(trial, backtest.Trial):
                print(f"{key.population}, {key.sex}, {origin}, {name}: {trial.reason}")
                continue
            found = backtest.life_expectancy_scores(trial)
            yield {
                "origin": origin,
                "shock": name,
                "e0 error": np.mean(found.mean_absolute_error),
                "e0 cover 95": np.mean(found.coverage_95),
                "e0 score": np.mean(found.interval_score),
            }


def main(reference: Path) -> None:
    folders = [next(reference.glob(f"data/hmd/{name}*")) for name in LONG_SERIES]
    runs = [(read_hmd(folder), 1918) for folder in folders]
    panel = pd.read_csv(reference / "panel/counts.csv.gz").query("year < 1975")
    for _, table in panel.groupby("population"):
        runs += [(table, origin) for origin in (1957, 1969) if table.year.min() < origin - 5]
    rows = [row for table, origin in runs for row in scored(as_series(table), origin)]
    groups = pd.DataFrame(rows).groupby(["origin", "shock"])
    print(groups.mean().assign(series=groups.size()).round(2).to_string())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
