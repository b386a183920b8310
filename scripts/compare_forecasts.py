"""Scores the ensemble and its rivals on real populations, and draws its coverage.

python scripts/compare_forecasts.py REFERENCE_FOLDER

Each country is scored with constants learnt without it. Exits with 1 if a target is missed.
"""

import functools
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
from coverage_picture import draw
from forecast_cases import HORIZON, Case, read_cases
from learn_ensemble import learn, paces_of, runs_of, typical_slope

from mortalis.methods.forecasting.evaluation import backtest
from mortalis.methods.forecasting.interface import Settings

PICTURE = Path(__file__).parents[1] / "docs/validation" / "ensemble_coverage.svg"
# The R package demography's life table, which the peers' scores use.
SETTINGS = Settings(horizon=HORIZON, infant_rule="coale_demeny", within_interval="demography")
SCORES = {
    "mean_absolute_error": "error",
    "coverage_80": "cover 80",
    "coverage_95": "cover 95",
    "interval_score": "score 95",
}
BLIND = "ensemble, slope to 1980"
PEERS = ("lc_svd", "lee_miller_sim", "bms_sim", "fdm", "poisson_lc", "rwd_by_age")


def scored(case: Case, label: str, model: str, settings: Settings) -> Iterator[pd.DataFrame]:
    """The scores of one model, for each series, origin, year and age band."""
    for origin in case.origins:
        for key, trial in backtest.trials(model, case.series, origin, settings):
            if key.is_cause != case.by_cause:
                continue
            if not isinstance(trial, backtest.Trial):
                sys.exit(f"{label} has no forecast of {key} from {origin}: {trial.reason}")
            for scores in backtest.scores(trial):
                values = np.broadcast_arrays(*vars(scores).values())
                frame = pd.DataFrame(dict(zip(vars(scores), map(np.ravel, values), strict=True)))
                yield frame.assign(
                    panel=case.panel, model=label, country=case.country, horizon=frame.year - origin
                )


def all_scores(cases: Sequence[Case]) -> pd.DataFrame:
    runs, paces = list(runs_of(cases)), list(paces_of(cases))
    without = functools.cache(functools.partial(learn, runs, paces))
    national = [case for case in cases if case.panel in ("peers", "second")]
    early_paces = list(paces_of(national, Settings(last_year=1980)))
    frames: list[pd.DataFrame] = []
    for case in cases:
        variants = {"ensemble": without(case.country)}
        if case.panel in ("peers", "second"):
            slope = typical_slope([pace for pace in early_paces if pace.country != case.country])
            blind = replace(variants["ensemble"].all_causes, typical_slope=slope)
            variants[BLIND] = replace(variants["ensemble"], all_causes=blind)
        for label, constants in variants.items():
            options = {"ensemble": {"constants": asdict(constants)}}
            frames += scored(case, label, "ensemble", replace(SETTINGS, options=options))
        for model in ("lee_carter", "random_walk"):
            frames += scored(case, model, model, SETTINGS)
    return pd.concat(frames).query("cells > 0")


def averaged(scores: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Means in which every outcome counts once."""
    weighted = scores[list(SCORES)].mul(scores.cells, axis=0).rename(columns=SCORES)
    groups = [scores[key] for key in keys]
    return weighted.groupby(groups).sum().div(scores.cells.groupby(groups).sum(), axis=0)


def summary(scores: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Scores of log rates, with those of life expectancy beside them."""
    whole = scores.query("age_band == 'all'")
    rates = averaged(whole.query("measure == 'log_rate'"), *keys)
    lives = averaged(whole.query("measure == 'life_expectancy'"), *keys)
    return rates.join(lives.drop(columns="cover 80").add_prefix("e0 "))


def published_peers(reference: Path) -> pd.DataFrame:
    table = pd.read_csv(reference / "reference/peers/11_backtest/scores_overall.csv")
    names = ["rate_mae", "rate_cover80", "rate_cover95", "rate_score95"]
    names += ["e0_mae", "e0_cover95", "e0_score95"]
    return table.query("panel == 'main'").set_index("method").loc[list(PEERS), names]


def missed_targets(table: pd.DataFrame) -> Iterator[str]:
    found = table.to_dict("index")
    walk = found["second", "random_walk"]
    targets = {
        ("peers", "error"): (0, 0.18),
        ("peers", "cover 80"): (0.75, 0.85),
        ("peers", "cover 95"): (0.92, 0.98),
        ("peers", "score 95"): (0, 1.15),
        ("peers", "e0 error"): (0, 0.8),
        ("peers", "e0 cover 95"): (0.9, 1),
        ("peers", "e0 score 95"): (0, 5),
        ("second", "error"): (0, 0.87 * walk["error"]),
        ("second", "cover 95"): (0.91, 1),
        ("second", "score 95"): (0, 0.8 * walk["score 95"]),
        ("second", "e0 cover 95"): (0.85, 1),
    }
    for panel in table.index.unique("panel").drop(["peers", "second"]):
        targets[panel, "cover 95"] = 0.9, 0.98
        targets[panel, "score 95"] = 0, found[panel, "lee_carter"]["score 95"]
    for (panel, score), (least, most) in targets.items():
        if not least <= (value := found[panel, "ensemble"][score]) <= most:
            yield f"{panel}, {score}: {value:.3f} is not within {least:.3f} to {most:.3f}"


def main(reference: Path) -> None:
    scores = all_scores(read_cases(reference))
    table = summary(scores, "panel", "model")
    by_country = summary(scores.query("model == 'ensemble'"), "panel", "country")
    for part in (published_peers(reference), table, by_country):
        print(part.to_string(float_format="{:.3f}".format, na_rep=""), end="\n\n")

    national = scores.query("panel in ('peers', 'second') and measure == 'log_rate'")
    coverage = averaged(national, "model", "age_band", "horizon")["cover 95"].unstack()
    bands, models = list(backtest.AGE_BANDS), ("ensemble", "lee_carter")
    PICTURE.write_text(draw({m: pd.DataFrame(coverage.loc[m].loc[bands]) for m in models}))
    if missed := list(missed_targets(table)):
        sys.exit("Missed targets:\n" + "\n".join(missed))
    print("Every target is met.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
