"""Builds every table from good and from spoilt simulated counts, and finds what is ok and wrong.

Each spoiling is a population of its own, beside the clean one that it was made from. A row that is
`ok` must stay near the clean row with the same key. Every published table with a status takes
part, with every column of type double that `_NOT_ESTIMATES` does not name.
"""

import functools
import re

import numpy as np
import pandas as pd

from facts import replay
from mortalis import catalogue
from trust.simulation import FAULTS, FIVE_YEARS, country, grouped, scaled

SETTINGS = {"forecast_horizon": 20, "forecast_paths": 100, "backtest_origins": [2009]}

# Columns that follow the size of the data or the fit, not the truth.
_NOT_ESTIMATES = re.compile(
    r"(_se|_sd|_p|std_error|p_value|deaths|exposure|likelihood|aic|bic|deviance|residual|years_lost"
    r"|years_lost_before_75|lambda\w*|dimension|dispersion|statistic|chi_squared?|^direct_\w+"
    r"|^residual_\w+|lar_distance|explained_variance|population_share|share_beyond_horizon)$"
)
# Tables on a model's own scale, which changes with the ages and years fitted.
_OF_THE_FIT = ("forecast_parameters", "forecast_indices", "forecast_residuals", "index_models")
_YEARS_OF_LIFE = re.compile(
    r"life_expectancy(_65)?$|^(ex|observed|forecast|best_practice|years_behind)$"
)
_COVERAGE = re.compile(r"coverage(_\d+)?$")
_BOUND = re.compile(r"(lower|upper)_\d+$")
# Scores of forecasts, which rest on a few years' luck.
_SCORE = re.compile(r"(error|score\w*|width\w*)$")
# Figures near zero, with the difference that is of no account.
_NEGLIGIBLE = {
    "bias": 0.1,
    "mean_squared_error": 0.1,
    "improvement_rate": 0.005,
    "gamma": 0.25,
    "c": 0.003,
    "slowing_at_90": 0.03,
}
_NEGLIGIBLE_YEARS = 0.25
_MOST_YEARS = 1.0
_MOST_YEARS_OF_COHORT = 2.5  # a newborn cohort is forecast a century ahead
_MOST_COVERAGE = 0.25
# As shares of the clean value, or of the column's usual size if that is larger.
_MOST_SHARE = 0.25
_MOST_SHARE_OF_SCORE = 1.25
_MOST_SHARE_OF_BOUND = 2.0
_MOST_SHARE_IF_THIN = 3.0
_WIDEST_BOUNDS = {"life_expectancy": 15, "cohort_life_expectancy": 20}
_MOST_YEARS_IF_THIN = 5.0  # where no interval is given
_OLDEST_COMPARED = 100  # the clean counts say nothing of single ages above it


def _thinned(counts, share):
    deaths = np.random.default_rng(2).binomial(counts.deaths.astype(int), share)
    return counts.assign(deaths=deaths * 1.0, exposure=counts.exposure * share)


def _by_cause(counts):
    cancer = 0.05 + 0.35 * np.exp(-(((counts.age - 62) / 22) ** 2))
    heart = 0.05 + 0.4 * (counts.age / 100) ** 2 * (1 - 0.01 * (counts.year - 1990))
    shares = {"cancer": cancer, "heart": heart, "rest": 1 - cancer - heart}
    return pd.concat(
        (counts.assign(cause=c, deaths=counts.deaths * share) for c, share in shares.items()),
        ignore_index=True,
    )


def _by_subgroup(counts):
    risks = {"q1": 1.3, "q2": 1.0, "q3": 0.8}
    return pd.concat(
        (counts.assign(subgroup=q, deaths=counts.deaths * risk) for q, risk in risks.items()),
        ignore_index=True,
    )


def _relabelled(counts, column, one, other):
    """`counts` with two labels swapped in the last year."""
    swapped = counts[column].replace({one: other, other: one})
    return counts.assign(**{column: swapped.where(counts.year == 2019, counts[column])})


def _recoded(causes, where):
    """`causes` with most of the deaths from cancer put among the rest."""
    moved = 0.9 * causes.deaths.where(causes.eval(f"cause == 'cancer' and {where}"), 0)
    received = moved.groupby([causes.year, causes.age]).transform("sum") * (causes.cause == "rest")
    return causes.assign(deaths=causes.deaths - moved + received)


def spoilings(seed=1):
    """Each population's name, with the name of its clean form and its counts."""
    single = country(seed)
    clean, to_85 = grouped(single), FIVE_YEARS[FIVE_YEARS <= 85]
    found = {name: ("clean", spoil(clean)) for name, (spoil, _) in FAULTS.items()}
    small = _thinned(clean, 0.005)
    forms = {
        "clean": clean,
        "open at 85": grouped(single, to_85),
        "open at 75": grouped(single, to_85[:-2]),
        "open at 65": grouped(single, to_85[:-4]),
        "ten-year groups": grouped(single, [0, 1, *range(5, 90, 10)]),
        "closed at 95": clean.query("age < 95"),
        "grid changes": pd.concat(
            [grouped(single.query("year < 2005"), to_85), clean.query("year >= 2005")]
        ),
        "years missing": clean.query("not 2010 <= year <= 2014"),
        "a band always absent": clean.query("age != 40"),
        "exposure always in thousands": scaled(clean, "year > 0", 1, 0.001),
        "exposure always in tens": scaled(clean, "year > 0", 1, 0.1),
        "a quarter of deaths registered": scaled(clean, "year > 0", 0.25),
        "half of deaths registered": scaled(clean, "year > 0", 0.5),
        "a closed top called open": grouped(single.query("age < 85"), to_85[:-1]),
        "the open group loses deaths": scaled(
            grouped(single, to_85), "year >= 2010 and age == 85", 0.7
        ),
        "the dead stay on the register": scaled(grouped(single, to_85), "age == 85", 1, 4),
        "children never counted": scaled(clean, "age < 15", 0),
        "thin: 50,000 people": _thinned(clean, 0.01),
        "thin: 5,000 people": _thinned(clean, 0.001),
        "thin: rounded to fives": small.assign(deaths=5 * (small.deaths / 5).round()),
        "thin: small counts zeroed": small.assign(deaths=small.deaths * (small.deaths >= 5)),
    }
    found |= {name: ("clean", counts) for name, counts in forms.items()}

    causes = _by_cause(clean)
    low_open = _by_cause(single).groupby("cause")[["year", "age", "deaths", "exposure"]]
    found |= {
        "causes": ("causes", causes),
        "causes open at 85": ("causes", low_open.apply(grouped, to_85).reset_index("cause")),
        "causes unfinished": ("causes", scaled(causes, "year == 2019", 0.6)),
        "a cause uncounted": ("causes", scaled(causes, "year == 2019 and cause == 'heart'", 0)),
        "a cause uncounted among the old": (
            "causes",
            scaled(causes, "year == 2019 and cause == 'cancer' and age >= 70", 0),
        ),
        "causes swapped": ("causes", _relabelled(causes, "cause", "cancer", "heart")),
        "a cause recoded": ("causes", _recoded(causes, "year >= 2018")),
        "a cause recoded for a year": ("causes", _recoded(causes, "year == 2010")),
    }
    groups = _by_subgroup(clean)
    return found | {
        "groups": ("groups", groups),
        "a group unfinished": ("groups", scaled(groups, "year == 2019 and subgroup == 'q1'", 0.6)),
        "groups swapped": ("groups", _relabelled(groups, "subgroup", "q1", "q3")),
        "a group vanishes": ("groups", groups.query("year < 2018 or subgroup != 'q1'")),
        "a group lacks the old": ("groups", groups.query("age < 70 or subgroup != 'q3'")),
        "a group in thousands": ("groups", scaled(groups, "subgroup == 'q2'", 1, 0.001)),
        "a group half registered": ("groups", scaled(groups, "subgroup == 'q3'", 0.5)),
    }


@functools.cache
def tables():
    """The published tables that have a status."""
    return {
        name: model
        for name, model in catalogue.by_name().items()
        if "status" in (column["name"] for column in model["columns"]) and "." not in name
    }


def build(populations, folder, **settings):
    """A connection with every table built, from one file for each population."""
    for number, (name, (_, counts)) in enumerate(populations.items()):
        counts = counts.assign(population=name).astype({"age_width": "Int64"})
        counts.to_csv(folder / f"{number}.csv", index=False)
    models = [*tables(), "data_quality"]
    return replay.from_files(folder, models=models, **SETTINGS | settings)


def ok_and_wrong(connection, table, populations):
    """The `ok` rows of a table that are far from their clean rows, with the column that is."""
    if table in _OF_THE_FIT:
        return pd.DataFrame()
    shown = "* exclude (status, reason, is_reliable)"
    rows = connection.execute(f"select {shown} from {table} where status = 'ok'").df()
    rows = rows.rename(columns={"from_population": "population"})
    key = [k for k in tables()[table]["constraints"][0]["columns"] if "population" not in k]
    span = ["year", "age_width", "age_end", "first_age", "frozen_at_year"]
    span += ["cells"] if table == "backtest_coverage" else []  # scored on the same years
    span += ["first_year", "last_year"] if table == "life_expectancy_segments" else []
    key += [k for k in span if k in rows and k not in key]
    if "backtest" in table:  # forecasts do miss thin counts by more
        rows = rows[~rows.population.str.startswith("thin")]
    if "age" in key:
        rows = rows[~(rows.age > _OLDEST_COMPARED)]
    clean = rows[rows.population.isin([base for base, _ in populations.values()])]
    rows["base"] = rows.population.map({name: base for name, (base, _) in populations.items()})
    pairs = rows.merge(
        clean.rename(columns={"population": "base"}), on=["base", *key], suffixes=("", "_clean")
    )
    wrong = []
    for column in tables()[table]["columns"]:
        name = column["name"]
        if column["data_type"] != "double" or name in key or _NOT_ESTIMATES.search(name):
            continue
        if not (is_wrong := _is_wrong(pairs, name)).any():
            continue
        wrong.append(
            pairs.loc[is_wrong, ["population", *key]].assign(
                column=name, value=pairs[name], clean=pairs[f"{name}_clean"]
            )
        )
    return pd.concat(wrong).dropna(subset="population") if wrong else pd.DataFrame()


def _is_wrong(pairs, name):
    value, clean = pairs[name], pairs[f"{name}_clean"]
    is_thin = pairs.population.str.startswith("thin")
    error = (value - clean).abs()
    size = np.maximum(clean.abs(), clean.abs().quantile(0.75))
    if _BOUND.search(name):
        for estimate, widest in _WIDEST_BOUNDS.items():
            if estimate in pairs and name.startswith(("lower", "upper")):
                return (value - pairs[estimate]).abs() > widest
        return ~is_thin & (error > _MOST_SHARE_OF_BOUND * size)
    if _YEARS_OF_LIFE.search(name):
        margin = pairs.upper_95 - pairs.lower_95 if "upper_95" in pairs else _MOST_YEARS_IF_THIN
        most = _MOST_YEARS_OF_COHORT if name.startswith("cohort") else _MOST_YEARS
        return error > most + np.where(is_thin, margin, 0)
    if _COVERAGE.search(name):
        # The few cells of one year and band fall inside or outside their bounds together.
        return (error > _MOST_COVERAGE) & ("age_band" not in pairs or "origin" not in pairs)
    share = _MOST_SHARE_OF_SCORE if _SCORE.search(name) else _MOST_SHARE
    margin = 3 * pairs[f"{name}_se"].fillna(0) if f"{name}_se" in pairs else 0
    most = np.where(is_thin, _MOST_SHARE_IF_THIN, share) * size + margin
    if name == "improvement_rate":  # the young have too few deaths to tell a pace closer
        most = np.maximum(most, _NEGLIGIBLE[name] * np.where(pairs.age < 40, 2, 1))
    if name.startswith("interval_score") and "age_band" in pairs and "year" in pairs:
        most = np.where(pairs.cells == 1, np.inf, most)  # one cell's turns on the paths drawn
    if name == "bias" and "measure" in pairs:
        most = np.maximum(most, _NEGLIGIBLE_YEARS * (pairs.measure == "life_expectancy"))
    return error > np.maximum(most, _NEGLIGIBLE.get(name, 0))
