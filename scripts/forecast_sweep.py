"""Runs forecast models over real data, and prints the most extreme values that are marked ok.

    PYTHONPATH=tests/python python -m scripts.forecast_sweep FILE ... [--models a,b] [--vars YAML]

The files are those of one build, such as a panel of countries or a file of causes with its
population. Every model runs unless some are named. The project's own SQL builds the tables, and
its data tests are run on them. The exit code is 1 if a test or a series fails.
"""

import argparse
import sys
import time
from pathlib import Path

import duckdb
import yaml

from facts.replay import from_files
from mortalis.methods.forecasting.models import catalogue

SERIES = "population, sex, subgroup, model"
BY_CAUSE = f"{SERIES}, cause"
# For each table: what names a row, and the figures whose extremes are shown.
FIGURES = {
    "forecast_fits": (BY_CAUSE, ["explained_variance", "deviance / cells"]),
    "forecast_rates": (
        f"{BY_CAUSE}, year, age",
        [
            "death_rate",
            "upper_95",
            "improvement_rate",
            "unreconciled_rate",
            "death_rate / unreconciled_rate",
        ],
    ),
    "forecast_life_expectancy": (
        f"{SERIES}, year, age",
        [f"if(age = 0, {name}, null)" for name in ("life_expectancy", "lower_95", "upper_95")]
        + ["if(age = 85, upper_95, null)", "if(age >= 100, upper_95, null)"],
    ),
    "forecast_cohorts": (
        f"{SERIES}, year, age",
        ["age + upper_95", "if(age = 65, annuity, null)", "annuity_995 / annuity"],
    ),
    "forecast_cause_shares": (f"{BY_CAUSE}, year", ["share_of_deaths", "life_expectancy_gain"]),
    "forecast_indices": (f"{BY_CAUSE}, index_name, year", ["estimate"]),
    "forecast_parameters": (f"{BY_CAUSE}, parameter", ["estimate"]),
    "forecast_residuals": (f"{BY_CAUSE}, year, age", ["residual"]),
    "forecast_bounds": (f"{BY_CAUSE}, year, age", ["upper"]),
}
TESTS = ("forecast_sums_hold", "forecast_bounds_are_ordered")
_PLOTTED = 12


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--models", default=",".join(catalogue()))
    parser.add_argument("--vars", type=yaml.safe_load, default={})
    parser.add_argument("--plot", type=Path, help="draws a sample of series; needs matplotlib")
    parser.add_argument("--keep", type=Path, help="a folder to write the tables to, as Parquet")
    asked = parser.parse_args()

    start, given = time.process_time(), {"forecast_models": asked.models.split(",")} | asked.vars
    connection = from_files(*asked.files, models=(*FIGURES, *TESTS), **given)
    print(f"Built in {time.process_time() - start:.0f} s of CPU.")
    failures = show_statuses(connection)
    show_extremes(connection)
    for test in TESTS:
        faults = connection.table(test).fetchall()
        print(f"{test}: {len(faults)} faults", *faults[:3], sep="\n  ")
        failures += len(faults)
    if asked.plot:
        plot(connection, asked.plot)
    if asked.keep:
        asked.keep.mkdir(exist_ok=True)
        for table in FIGURES:
            connection.table(table).write_parquet(str(asked.keep / f"{table}.parquet"))
    return int(failures > 0)


def show_statuses(connection: duckdb.DuckDBPyConnection) -> int:
    """Prints each model's statuses with an example, and returns how many series failed."""
    found = connection.sql(
        """select model, status, count(*),
            min(concat_ws(', ', population, sex, subgroup, cause) || ': ' || left(reason, 130))
        from forecast_fits group by all order by all"""
    ).fetchall()
    for model, status, count, example in found:
        print(f"{model:23} {status:16} {count:4}  {example if status != 'ok' else ''}")
    return sum(count for _, status, count, _ in found if status in ("failed", "impossible"))


def show_extremes(connection: duckdb.DuckDBPyConnection) -> None:
    for table, (key, figures) in FIGURES.items():
        print(table)
        for figure in figures:
            place = f"concat_ws(' ', {key})"
            [(low, at_low, high, at_high)] = connection.sql(
                f"""select min(value), arg_min({place}, value), max(value), arg_max({place}, value)
                from (select *, {figure} as value from {table} where status = 'ok')"""
            ).fetchall()
            if low is not None:
                print(f"  {figure:36} {low:10.4g} ({at_low})  {high:10.4g} ({at_high})")


def plot(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Each model's ok forecast and 95% bounds, for a sample of series."""
    from matplotlib.figure import Figure

    rows = connection.sql(
        f"""select concat_ws(' ', population, sex, subgroup) as series, model, year,
            life_expectancy, lower_95, upper_95
        from forecast_life_expectancy where status = 'ok'
        qualify age = min(age) over (partition by population)
            and dense_rank() over (order by md5(series)) <= {_PLOTTED}
        order by all"""
    ).df()
    figure = Figure(figsize=(16, 10), layout="tight")
    colours = {model: f"C{number % 10}" for number, model in enumerate(rows.model.unique())}
    for number, (series, own) in enumerate(rows.groupby("series"), start=1):
        axes = figure.add_subplot(3, 4, number, title=series)
        for model, line in own.groupby("model"):
            axes.plot(line.year, line.life_expectancy, colours[model], label=model)
            axes.plot(line.year, line[["lower_95", "upper_95"]], colours[model], linewidth=0.4)
        if number == 1:
            axes.legend(fontsize=7)
    figure.savefig(path, dpi=80)


if __name__ == "__main__":
    sys.exit(main())
