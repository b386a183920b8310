"""The Python API as a notebook uses it."""

import shutil

import duckdb
import pandas as pd
import polars as pl
import pytest

import mortalis
from facts.replay import from_files
from mortalis.frames import docstrings, functions
from mortalis.udfs.registry import option_defaults, registry


@pytest.fixture(scope="module")
def counts():
    return mortalis.demo_counts().query("year > 2008")


def test_a_function_gives_what_its_macro_does_in_any_row_order(counts, udfs):
    udfs.register("counts", counts)
    for name in ("life_table", "longevity", "aging_fits", "forecast_life_expectancy"):
        found = getattr(mortalis, name)(counts.sample(frac=1, random_state=0))
        expected = udfs.sql(f"from {name}(counts)").df()
        frames = (frame.dropna(axis=1, how="all") for frame in (found, expected))
        pd.testing.assert_frame_equal(*frames, rtol=1e-9)


def test_headings_and_labels_may_be_those_of_a_file():
    tidy = {"population": ["A"] * 4, "sex": ["female"] * 4, "age": [0, 1, 5, 85]}
    tidy |= {"deaths": [5, 1, 400, 300], "exposure": [1000, 4000, 80000, 2000]}
    expected = mortalis.life_table(tidy)
    messy = pd.DataFrame(tidy).set_axis(["Country", "Sex", "Age group", "Dx", "Ex"], axis=1)
    messy = messy.assign(Sex="F", **{"Age group": [0, "1-4", "5-84", "85+"]})
    for data in (messy, messy.set_index("Age group"), messy.rename(columns={"Ex": "population"})):
        pd.testing.assert_frame_equal(mortalis.life_table(data), expected, check_like=True)
    bins = pd.cut(tidy["age"], [0, 1, 5, 85, float("inf")], right=False)
    for data in (pd.DataFrame(tidy).assign(age=bins), pd.DataFrame(tidy).to_dict("records")):
        pd.testing.assert_frame_equal(mortalis.life_table(data), expected)
    lazy = pl.DataFrame(tidy).with_columns(pl.col("sex").cast(pl.Categorical)).lazy()
    assert mortalis.life_table(lazy)["ex"].to_list() == expected["ex"].tolist()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            {"age": ["0", "young"], "deaths": [1, 2], "exposure": [9, 9]},
            "'young' in the column 'age'",
        ),
        ({"age": [0, 1], "deaths": ["few", "2"], "exposure": [9, 9]}, "'deaths' must hold numbers"),
        ({"age": [2.5, 7.5], "deaths": [1, 2], "exposure": [9, 9]}, "whole numbers, not 2.5"),
        ("counts.csv", "mortalis.read"),
        (pl.Series([1]), "not a table"),
    ],
)
def test_bad_data_raise_our_own_error(data, message):
    with pytest.raises(mortalis.MortalisError, match=message):
        mortalis.longevity(data)


def test_a_series_with_no_result_is_a_warning_with_the_reason(counts):
    with pytest.warns(mortalis.MortalisWarning, match="Simulandia, female, ensemble: .* years"):
        assert mortalis.forecast_life_expectancy(counts.query("year > 2020")).empty
    with pytest.warns(mortalis.MortalisWarning, match="no rows"):
        assert mortalis.life_table(counts.query("year < 0")).empty


def test_a_forecast_is_fitted_once_and_has_every_table(counts, tmp_path):
    options = {"models": "lee_carter", "horizon": 5, "paths": 50}
    forecast = mortalis.fit_forecast(counts, **options)
    expected = mortalis.forecast_life_expectancy(counts, **options)
    pd.testing.assert_frame_equal(forecast.life_expectancy, expected)
    last = expected.query("year == 2028 and age == 0")
    assert forecast.summary()["life_expectancy"].tolist() == last["life_expectancy"].tolist()
    plot = forecast.plot(age=65)
    women = [point for point in plot.spec["data"]["values"] if point["label"] == "female"]
    assert [point["x"] for point in women] == [*range(2009, 2024), *range(2023, 2029)]
    assert (
        women[-1]["y"] == expected.query("sex == 'female' and age == 65").iloc[-1].life_expectancy
    )
    plot.save(tmp_path / "plot.svg")
    assert "Life expectancy at age 65" in (tmp_path / "plot.svg").read_text()


def test_a_plot_leaves_out_the_past_of_a_series_with_no_forecast(counts):
    short = counts.query("sex == 'female' or year > 2020").assign(population=578)
    with pytest.warns(mortalis.MortalisWarning):
        plot = mortalis.fit_forecast(short, models="lee_carter", horizon=2, paths=50).plot()
    past = [point["x"] for point in plot.spec["data"]["values"] if not point["is_dashed"]]
    assert past == list(range(2009, 2024))


def test_a_forecast_takes_keys_of_ones_own(counts):
    women = counts.query("sex == 'female'")
    funds = pd.concat([women.assign(fund=1), women.assign(fund=2, deaths=2 * women.deaths)])
    options = {"models": "lee_carter", "horizon": 2, "paths": 50}
    forecast = mortalis.fit_forecast(funds, keys=["fund"], **options)
    alone = mortalis.fit_forecast(funds.query("fund == 2"), **options)
    summary = forecast.summary().set_index("fund")["life_expectancy"]
    assert summary[1] > summary[2] == pytest.approx(alone.summary()["life_expectancy"].item())
    drawn = [
        point["y"] for point in forecast.plot().spec["data"]["values"] if point["label"] == "2"
    ]
    assert drawn == pytest.approx([point["y"] for point in alone.plot().spec["data"]["values"]])


def test_a_guessed_name_points_to_the_function(monkeypatch):
    monkeypatch.delitem(vars(mortalis), "build", raising=False)  # the package, once imported
    for guess, function in {"build": "build_warehouse", "forecast": "fit_forecast"}.items():
        with pytest.raises(AttributeError, match=function):
            getattr(mortalis, guess)


def test_a_report_stands_beside_its_warehouse(hostile, file_of, tmp_path):
    written = mortalis.write_report(shutil.copy(file_of(hostile), tmp_path / "own.duckdb"))
    assert written == tmp_path / "own.html" and "Mortality report" in written.read_text("utf-8")


def test_help_explains_every_option_and_its_example_runs(counts, monkeypatch):
    monkeypatch.setitem(vars(mortalis), "demo_counts", lambda: counts.query("age >= 60"))
    for function in registry().values():
        assert [o for o in option_defaults(function) if not docstrings.meaning(function, o)] == []
        table = next(iter(function.results))
        lines = docstrings.example(function, table)
        assert lines[-1] in functions()[table].__doc__
        names = {"mortalis": mortalis}
        exec("\n".join([*lines[:-1], f"result = {lines[-1]}"]), names)
        assert len(names["result"]), table


def test_read_gives_the_facts_and_a_mistake_raises(regions):
    found = mortalis.read(regions, open_age=90)
    given = pd.read_csv(regions)
    assert (found["deaths"].sum(), found["age"].max()) == (given["deaths"].sum(), 90)
    with pytest.raises(mortalis.MortalisError, match=r"^Unknown setting 'open_ag'"):
        mortalis.read(regions, open_ag=90)


@pytest.mark.parametrize("name", ["mortalis", "memory", "intermediate", 'a "b".c'])
def test_connecting_after_a_rebuild_gives_the_new_data(name, regional, hostile, file_of, tmp_path):
    target = shutil.copy(file_of(hostile), tmp_path / f"{name}.duckdb")
    query = "select count(distinct population) from longevity(fct_mortality)"
    with duckdb.connect(target, read_only=True):
        assert mortalis.connect(target).sql(query).fetchall() == [(1,)]
        shutil.copy(file_of(regional), tmp_path / "new").replace(target)
        assert mortalis.connect(target).sql(query).fetchall() == [(4,)]
        with pytest.raises(mortalis.MortalisError, match="Close that connection first"):
            mortalis.connect(target, read_only=False)


@pytest.mark.parametrize("columns", [["qx", "ex"], ["lx", "ex"], ["qx"], ["q"], ["l", "ex"]])
def test_a_published_life_table_gives_itself_back(counts, columns):
    table = mortalis.life_table(counts.query("year == 2019"))
    again = mortalis.life_table(table.assign(q=table.qx, l=table.lx)[["sex", "age", *columns]])
    at_birth = (frame.query("age == 0")["ex"].tolist() for frame in (again, table))
    assert next(at_birth) == pytest.approx(next(at_birth), abs=1e-3)


def test_rates_alone_are_forecast_as_a_build_forecasts_them(counts, tmp_path):
    women = counts.query("sex == 'female'")
    rates = women.assign(mx=women.deaths / women.exposure)[["sex", "year", "age", "mx"]].dropna()
    rates = rates.query("age <= 100").assign(population="A")  # a series' name seeds its paths
    labelled = rates.assign(age=rates.age.astype(str).replace("100", "100+"))
    labelled.to_csv(tmp_path / "rates.csv", index=False)
    options = {"forecast_models": ["lee_carter"], "forecast_horizon": 5}
    built = from_files(tmp_path / "rates.csv", models=["forecast_rates"], **options)
    found = mortalis.forecast_rates(rates, models=["lee_carter"], horizon=5)
    found = found.sort_values(["year", "age"])
    expected = built.sql("from forecast_rates where sex = 'female' order by year, age").df()
    for column in ("death_rate", "upper_95"):
        assert found[column].tolist() == pytest.approx(expected[column].tolist(), rel=1e-5)


def test_a_year_is_judged_by_its_whole_series(counts, udfs):
    udfs.register(
        "spoilt", counts.assign(deaths=counts.deaths.where(counts.year < 2023, counts.deaths // 2))
    )
    found = mortalis.longevity(udfs.table("spoilt"))
    assert found["status"].tolist() == udfs.sql("from longevity(spoilt)").df()["status"].tolist()
    assert set(found.query("status != 'ok'")["year"]) == {2023}
