"""A multinomial model from a file of counts to the published tables and the summary."""

import json

import duckdb
import pandas as pd

from forecasts.forecast_inputs import simulated


def test_a_run_that_has_not_converged_is_published_and_announced(in_process, tmp_path):
    series = [(population, cause) for population in ("North", "South") for cause in ("a", "b")]
    frames = [
        simulated(seed, years=range(2000, 2015), ages=range(50, 95, 10)).assign(
            population=population, sex="female", cause=cause
        )
        for seed, (population, cause) in enumerate(series)
    ]
    pd.concat(frames).astype({"age_width": "Int64"}).to_csv(tmp_path / "counts.csv", index=False)
    settings = {
        "forecast_models": ["multinomial_m5"],
        "coherent_over": "population",
        "multinomial_uncertainty": "metropolis",
        "forecast_options": {"multinomial_m5": {"draws": 50}},
        "forecast_paths": 20,
    }
    tables = "multinomial_diagnostics forecast_fits forecast_life_expectancy"
    arguments = ["counts.csv", "--select", tables, "--vars", json.dumps(settings)]
    result = in_process("build", *arguments, cwd=tmp_path)

    assert result.returncode == 0, result.stdout + result.stderr
    assert "multinomial_m5 did not converge" in result.stdout
    assert "R-hat is" in result.stderr
    with duckdb.connect(tmp_path / "mortalis.duckdb", read_only=True) as warehouse:
        query = "select population, cause, draws, status from multinomial_diagnostics"
        assert warehouse.sql(query).fetchall() == [(*key, 200, "unconverged") for key in series]
        query = "select count(distinct (population, year)) from forecast_life_expectancy"
        assert warehouse.sql(query).fetchall() == [(2 * 30,)]
