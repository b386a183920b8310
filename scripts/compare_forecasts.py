"""Scores the ensemble and its rivals on real populations, and draws its coverage.

python scripts/compare_forecasts.py REFERENCE_FOLDER

Each country is scored with constants learnt without it. Exits with 1 if a target is missed.
"""

import functools
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
from coverage_picture import draw
from forecast_cases import HORIZON, LAST_YEAR, Case, read_cases
from learn_ensemble import Evidence, evidence_of, for_all_causes, for_one_cause

from mortalis.methods.forecasting.ensemble.constants import ConstantSet
from mortalis.methods.forecasting.ensemble.learnt import LEARNT
from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.interface import ForecastSettings

PICTURE = Path(__file__).parents[1] / "docs/validation" / "ensemble_coverage.svg"
FOLDS = 5  # countries are left out a fifth at a time
SETTINGS = ForecastSettings(horizon=HORIZON, paths=300)
# The R package demography's life table, which the peers' scores use.
AS_PEERS = replace(SETTINGS, infant_rule="coale_demeny", within_interval="demography")
PEERS = ("lc_svd", "lee_miller_sim", "bms_sim", "fdm", "poisson_lc", "rwd_by_age")
RIVALS = ("lee_miller", "lee_carter", "random_walk")
CALM_ORIGINS, PANDEMIC_ORIGINS = range(1980, 2011, 5), range(2020, 2024)
BLIND, PANDEMIC = "countries, no hindsight", "countries, from 2020"
SCORES = {
    "mean_absolute_error": "error",
    "bias": "bias",
    "coverage_80": "cover 80",
    "coverage_95": "cover 95",
    "interval_score": "score",
}
# What release 0.1.0 scored on the same runs, with its built-in constants.
RELEASED = {
    ("countries", "error"): 0.1649,
    ("countries", "55-89 error"): 0.0891,
    ("countries", "e0 error"): 0.8976,
    (PANDEMIC, "e0 score"): 7.11,
    (PANDEMIC, "score"): 1.127,
}
TARGETS = {
    ("countries", "error"): (0, 0.96 * RELEASED["countries", "error"]),
    ("countries", "55-89 error"): (0, 0.9 * RELEASED["countries", "55-89 error"]),
    ("countries", "e0 error"): (0, 0.88 * RELEASED["countries", "e0 error"]),
    ("countries", "e0 bias"): (-0.25, 0.25),
    ("countries", "cover 95"): (0.93, 0.97),
    ("countries", "infants cover 95"): (0.92, 1),
    (BLIND, "e65 cover 95"): (0.93, 1),
    (BLIND, "far e0 cover 95"): (0.9, 1),
    (PANDEMIC, "e0 error"): (0, 0.5),
    (PANDEMIC, "e0 cover 95"): (0.88, 1),
    (PANDEMIC, "e0 score"): (0, RELEASED[PANDEMIC, "e0 score"]),
    (PANDEMIC, "score"): (0, RELEASED[PANDEMIC, "score"]),
    ("peers", "error"): (0, 0.18),
    ("peers", "cover 80"): (0.75, 0.85),
    ("peers", "cover 95"): (0.92, 0.98),
    ("peers", "score"): (0, 1.15),
    ("peers", "e0 error"): (0, 0.8),
    ("peers", "e0 cover 95"): (0.9, 1),
    ("peers", "e0 score"): (0, 5),
}


def trials_of(cases: Sequence[Case]) -> Iterator[Case]:
    """Each case as it is scored; a country three times over."""
    for case in cases:
        calm = case.until(LAST_YEAR)
        if case.panel != "countries":
            yield calm
            continue
        yield replace(calm, origins=list(CALM_ORIGINS))
        yield replace(calm, origins=list(CALM_ORIGINS), panel=BLIND)
        origins = [year for year in PANDEMIC_ORIGINS if year < case.last_year]
        yield replace(case, origins=origins, panel=PANDEMIC)


def learner(cases: Sequence[Case], evidence: Evidence) -> Callable[[Case, int], ConstantSet]:
    """The constants for a case and origin: never from its country, and if blind, not from later."""
    countries = sorted({case.country for case in cases})

    @functools.cache
    def learnt(fold: int, last_year: int) -> ConstantSet:
        seen = evidence.without(countries[fold::FOLDS]).until(last_year)
        return replace(LEARNT, all_causes=for_all_causes(seen))

    @functools.cache
    def with_causes(country: str) -> ConstantSet:
        whole = learnt(countries.index(country) % FOLDS, LAST_YEAR)
        return replace(whole, one_cause=for_one_cause(evidence.without([country])))

    def constants(case: Case, origin: int) -> ConstantSet:
        if case.by_cause:
            return with_causes(case.country)
        last_year = origin if case.panel == BLIND else LAST_YEAR
        return learnt(countries.index(case.country) % FOLDS, last_year)

    return constants


def scored(
    case: Case, model: str, constants: Callable[[Case, int], ConstantSet]
) -> Iterator[pd.DataFrame]:
    """The scores of one model, for each series, origin, year and age band."""
    for origin in case.origins:
        settings = AS_PEERS if case.panel == "peers" else SETTINGS
        horizon = min(30 if case.panel == BLIND else HORIZON, case.last_year - origin)
        options = {"constants": asdict(constants(case, origin))} if model == "ensemble" else {}
        settings = replace(settings, horizon=horizon, options={model: options})
        for key, trial in backtest.trials(model, case.series, origin, settings):
            if key.is_cause != case.by_cause:
                continue
            if not isinstance(trial, backtest.Trial):
                sys.exit(f"{model} has no forecast of {key} from {origin}: {trial.reason}")
            found = backtest.scores(trial)
            if case.panel.startswith("countries"):
                found.append(backtest.rate_scores(trial, {"55-89": (55, 90)}))
                found.append(backtest.life_expectancy_scores(trial, 65))
            for scores in found:
                names = ["measure", "age_band", "year", "cells", *SCORES]
                values = np.broadcast_arrays(*(getattr(scores, name) for name in names))
                columns = dict(zip(names, map(np.ravel, values), strict=True))
                run = {"panel": case.panel, "model": model, "country": case.country}
                yield pd.DataFrame(columns | run | {"horizon": columns["year"] - origin})


def all_scores(cases: Sequence[Case]) -> pd.DataFrame:
    constants, frames = learner(cases, evidence_of(cases)), []
    for case in trials_of(cases):
        for model in ("ensemble", *(() if case.panel == BLIND else RIVALS)):
            frames += scored(case, model, constants)
    return pd.concat(frames).query("cells > 0")


def averaged(scores: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Means in which every outcome counts once."""
    weighted = scores[list(SCORES)].mul(scores.cells, axis=0).rename(columns=SCORES)
    groups = [scores[key] for key in keys]
    return weighted.groupby(groups).sum().div(scores.cells.groupby(groups).sum(), axis=0)


def summary(scores: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Scores of log rates, with those of some ages and of life expectancy beside them."""
    rates, lives = (scores[scores.measure == name] for name in ("log_rate", "life_expectancy"))
    far = lives[(lives.horizon > HORIZON) & (lives.age_band == "all")]
    parts = [
        ("", rates, "all", ["error", "cover 80", "cover 95", "score"]),
        ("55-89 ", rates, "55-89", ["error"]),
        ("infants ", rates, "0", ["cover 95"]),
        ("e0 ", lives, "all", ["error", "bias", "cover 95", "score"]),
        ("e65 ", lives, "65+", ["error", "cover 95"]),
    ]
    tables = [
        averaged(rows[(rows.age_band == band) & (rows.horizon <= HORIZON)], *keys)[
            columns
        ].add_prefix(prefix)
        for prefix, rows, band, columns in parts
    ]
    return pd.concat([*tables, averaged(far, *keys)[["cover 95"]].add_prefix("far e0 ")], axis=1)


def published_peers(reference: Path) -> pd.DataFrame:
    table = pd.read_csv(reference / "reference/peers/11_backtest/scores_overall.csv")
    names = ["rate_mae", "rate_cover80", "rate_cover95", "rate_score95"]
    names += ["e0_mae", "e0_cover95", "e0_score95"]
    return table.query("panel == 'main'").set_index("method").loc[list(PEERS), names]


def missed_targets(table: pd.DataFrame) -> Iterator[str]:
    found, targets = table.to_dict("index"), dict(TARGETS)
    for panel in table.index.unique("panel"):
        if "decile" in panel or "cause" in panel:
            targets[panel, "cover 95"] = 0.9, 0.98
            targets[panel, "score"] = 0, found[panel, "lee_carter"]["score"]
    for (panel, score), (least, most) in targets.items():
        if not least <= (value := found[panel, "ensemble"][score]) <= most:
            yield f"{panel}, {score}: {value:.4f} is not within {least:.3f} to {most:.3f}"


def main(reference: Path) -> None:
    scores = all_scores(read_cases(reference))
    table = summary(scores, "panel", "model")
    countries = scores[scores.panel == "countries"]
    by_country = summary(countries[countries.model == "ensemble"], "country")
    for part in (published_peers(reference), table, by_country):
        print(part.to_string(float_format="{:.3f}".format, na_rep=""), end="\n\n")

    rates = countries[countries.measure == "log_rate"]
    coverage = averaged(rates, "model", "age_band", "horizon")["cover 95"].unstack()
    bands, models = list(backtest.AGE_BANDS), ("ensemble", "lee_miller")
    PICTURE.write_text(draw({m: pd.DataFrame(coverage.loc[m].loc[bands]) for m in models}))
    if missed := list(missed_targets(table)):
        sys.exit("Missed targets:\n" + "\n".join(missed))
    print("Every target is met.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
