"""Drives the report in headless Chromium."""

import functools
import io
import json
import os
import shutil
from urllib.parse import urlencode

import duckdb
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from mortalis.cli import main

COUNTRY = {
    *("life_expectancy", "death_rates", "survival", "life_table", "gain_by_age", "causes"),
    *("gain_by_cause", "cause_deleted", "cause_forecast", "improvement", "excess", "aging"),
    *("deaths", "quality", "coverage"),
}

# Changes selectors one after another, with no drawing in between.
SELECT = """labels => Object.entries(labels).forEach(([id, label]) => {
    const select = document.getElementById(id);
    if (!select.checkVisibility()) throw Error(`${id} is hidden`);
    select.value = [...select.options].find((option) => option.text === label).value;
    select.dispatchEvent(new Event("change", { bubbles: true }));
})"""


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def report_of(file_of, tmp_path_factory):
    """The address of a warehouse's report, which is written once."""

    @functools.cache
    def write(warehouse):
        file = tmp_path_factory.mktemp("report") / "report.html"
        assert main(["report", "--db", str(warehouse), "-o", str(file)]) == 0
        return file.as_uri()

    return lambda connection: write(file_of(connection))


@pytest.fixture
def view(browser, report_of):
    """Opens a warehouse's report at a choice; the test fails on any console error or request."""
    page, faults = browser.new_page(offline=True), []
    page.on("console", lambda m: m.type == "error" and faults.append(m.text))
    page.on("pageerror", lambda error: faults.append(error))

    def show(connection, **choice):
        address = report_of(connection)
        page.on("request", lambda r: r.url != address and faults.append(r.url))
        page.goto(f"{address}#{urlencode(choice)}")
        return page

    yield show
    page.close()
    assert faults == []


def choose(page, **labels):
    """Sets selectors by their labels, and gives the charts that are then shown."""
    page.wait_for_selector("main[aria-busy=false]")
    page.evaluate(SELECT, labels)
    page.wait_for_selector("main[aria-busy=false]")
    assert page.locator(".fault").all_text_contents() == []
    return set(page.eval_on_selector_all("section", "cards => cards.map(card => card.id)"))


def plotted(page, chart):
    """The rows that Vega drew in a chart. As one text they cross far faster than as objects."""
    rows = f"document.querySelector('#{chart} .figure').view.data('source_0')"
    return json.loads(page.evaluate(f"JSON.stringify({rows})"))


def assert_plots(page, chart, label, connection, query, keep=lambda row: True):
    """The line of that label has the x and y of the query, to the digits that are packed."""
    rows = [row for row in plotted(page, chart) if row["label"] == label and keep(row)]
    expected = dict(connection.sql(query).fetchall())
    assert len(expected) > 3
    assert {row["x"]: row["y"] for row in rows} == pytest.approx(expected, rel=1e-3)


def assert_bars(page, chart, connection, query):
    """The bars or dots have the labels and values of the query."""
    found = {row["label"]: row["value"] for row in plotted(page, chart)}
    assert found and found == pytest.approx(dict(connection.sql(query).fetchall()), rel=1e-3)


def test_each_chart_shows_the_warehouses_figures(view, demo):
    page, own = view(demo), "population = 'Simulandia' and sex = 'total'"
    assert choose(page) == COUNTRY
    assert "simulated" in page.inner_text("#origin")
    rates = f"select age, 1000 * mx from life_tables where {own} and year = 2023 and age <= 100"
    assert_plots(page, "death_rates", "2023", demo, f"{rates} and mx > 0")
    deaths = "select year, sum(deaths) from fct_mortality where population = 'Simulandia'"
    assert_plots(page, "deaths", "", demo, f"{deaths} group by year")
    query = f"""
        select year, 100 * share_of_deaths from forecast_cause_shares
        where {own} and cause = 'neoplasms' and model = 'ensemble'
    """
    assert_plots(page, "cause_forecast", "Neoplasms", demo, query, lambda row: row["x"] > 2023)
    query = f"""
        select age, 100 * model_lar from aging_rates
        where {own} and cause = 'all' and year = 2023 and age <= 100
    """
    assert_plots(page, "aging", "2023", demo, query, lambda row: "is_point" not in row)
    query = f"""
        select horizon, 100 * weighted_avg(coverage_95, cells) from backtest_scores
        where {own} and (cause, model, measure, age_band) = ('all', 'ensemble', 'log_rate', 'all')
        group by horizon
    """
    assert_plots(page, "coverage", "Ensemble", demo, query)
    query = f"select year::text, 100 * relative_excess from excess_deaths where {own}"
    assert_bars(page, "excess", demo, query)
    query = f"""
        select label, years_gained from cause_deleted_life_expectancy
        join dim_cause using (cause_scheme, cause) where {own} and year = 2023
    """
    assert_bars(page, "cause_deleted", demo, query)
    query = """
        select label, sum(contribution) from life_expectancy_decomposition
        join dim_cause using (cause_scheme, cause)
        where (comparison, to_population, to_sex) = ('whole_period', 'Simulandia', 'total')
            and cause != 'all'
        group by label
    """
    assert_bars(page, "gain_by_cause", demo, query)
    [(left,)] = demo.sql(
        f"select ex from life_tables where {own} and year = 2023 and age = 1"
    ).fetchall()
    assert page.inner_text("#life_table tr:nth-child(2) td:last-child") == f"{left:.1f}"
    assert "jumped in 2020" in page.inner_text("#improvement h3")  # the simulated pandemic
    notes = page.text_content("#quality .figure")
    assert "passing shocks" in notes and "(status" not in notes and "interval of b" not in notes


def test_each_control_shows_the_warehouses_figures(view, demo):
    page, simulandia = view(demo), "population = 'Simulandia'"
    choose(page, sex="Women", age="65", model="Lee-Carter", **{"from": "1990"})
    women = f"{simulandia} and sex = 'female' and age = 65"
    query = f"""
        select year, ex from life_tables where {women} and year >= 1990 union all
        select year, life_expectancy from forecast_life_expectancy
        where {women} and model = 'lee_carter'
    """
    assert_plots(page, "life_expectancy", "Simulandia", demo, query)

    choose(page, compare="Sexes", year="2000", cause="Neoplasms", period="1980–1990")
    men = f"{simulandia} and sex = 'male'"
    query = f"select age, lx / 1000 from life_tables where {men} and year = 2000 and age < 90"
    assert_plots(page, "survival", "Men", demo, query, lambda row: row["x"] < 90)
    query = f"""
        select year, rate_per_100k from standardised_rates
        where {men} and cause = 'neoplasms' and standard = 'european_2013' and age_range = 'all'
            and year between 1990 and 2000
    """
    assert_plots(page, "causes", "Men", demo, query)
    [(gain,)] = demo.sql(f"""
        select sum(contribution) from life_expectancy_decomposition
        where comparison = 'decade' and to_{simulandia} and to_sex = 'female' and to_year = 1990
            and cause = 'neoplasms'
    """).fetchall()
    bars = plotted(page, "gain_by_age")
    assert sum(bar["value"] for bar in bars) == pytest.approx(gain, abs=1e-3)

    headline = page.inner_text("#life_expectancy h3")
    page.reload()  # the choice is in the address
    choose(page)
    assert page.inner_text("#life_expectancy h3") == headline
    assert page.input_value("#cause") == "eight:neoplasms"


def test_subgroups_share_an_axis_and_no_unreliable_figure_is_drawn(view, demo):
    page = view(demo, compare="subgroup")
    assert {"gradient", "gap"} <= choose(page, population="Registria (simulated)")
    page.get_by_label("Affluence 2", exact=True).uncheck()
    choose(page)
    points = plotted(page, "life_expectancy")
    assert {point["label"] for point in points} == {f"Affluence {n}" for n in (1, *range(3, 11))}
    assert 20 < min(point["y"] for point in points) < max(point["y"] for point in points) < 50
    assert "best off could expect" in page.inner_text("#gradient h3")
    assert "fell by about" in page.inner_text("#improvement h3")  # a flat map is not drawn
    query = "select year, gap from inequality_indices where sex = 'total' and is_reliable"
    assert_plots(page, "gap", "", demo, query)
    query = """
        select life_expectancy from longevity
        where sex = 'total' and year = 2023 and subgroup similar to 'affluence_[0-9]+'
        order by subgroup
    """
    dots = [dot["value"] for dot in plotted(page, "gradient")]
    assert dots == pytest.approx(demo.sql(query).df()["life_expectancy"].tolist(), rel=1e-3)
    choose(page, compare="Nothing", subgroup="Affluence 10")
    assert {p["label"] for p in plotted(page, "life_expectancy")} == {"Affluence 10"}


def test_populations_that_start_at_different_ages_are_compared_fairly(view, demo):
    page = view(demo, compare="population", cause="eight:neoplasms")
    assert "gap" in choose(page)  # which only the other one has
    assert "no reliable figure at birth for Registria" in page.inner_text("#life_expectancy")
    starts = {}
    for row in plotted(page, "survival"):
        starts.setdefault(row["label"], (row["x"], row["y"]))
    assert list(starts.values()) == [(51, 100)] * 2
    labels = {row["label"] for row in plotted(page, "causes")}
    assert labels == {"Simulandia, ages 0+", "Registria (simulated), ages 51+"}


def test_populations_and_scenarios_are_compared_and_charts_download(view, regional):
    page = view(regional)
    choose(page, compare="Populations", scenario="stall")
    query = """
        select year, life_expectancy from forecast_life_expectancy
        where population = 'Region 3' and sex = 'total' and age = 50 and model = 'stall'
    """
    assert_plots(
        page, "life_expectancy", "Region 3: stall", regional, query, lambda r: r["x"] > 2019
    )

    def download(form):
        with page.expect_download() as started:
            page.get_by_label(f"Download Life expectancy as {form}").press("Enter")
        return started.value.path().read_bytes()

    table = pd.read_csv(io.BytesIO(download("CSV")))
    assert set(table["series"]) == {f"Region {n}" for n in range(1, 5)}
    assert download("PNG").startswith(b"\x89PNG")
    assert b"Source: regions.csv" in download("SVG")
    page.get_by_role("link", name="Backtests").press("Enter")
    assert page.evaluate("[document.activeElement.id, scrollY > 0]") == ["coverage", True]


def test_labels_stay_text_and_the_sql_shown_runs(view, hostile, labels, file_of):
    page = view(hostile)
    page.set_viewport_size({"width": 380, "height": 800})
    assert "causes" in choose(page, subgroup="O'Brien", cause="=1+1", compare="Subgroups")
    assert labels["population"] in page.inner_text("#life_expectancy .caption")
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    with page.expect_download() as started:
        page.get_by_label("Download Without a cause as CSV").click()
    assert '"\'=1+1"' in started.value.path().read_text()
    with duckdb.connect(file_of(hostile), read_only=True) as plain:
        queries = page.locator("pre").all_text_contents()
        assert len(queries) > 5 and all(len(plain.sql(query)) for query in queries)


def test_deaths_alone_are_drawn_under_labels_that_javascript_knows(
    view, hostile, file_of, tmp_path
):
    with duckdb.connect(shutil.copy(file_of(hostile), tmp_path / "deaths.duckdb")) as own:
        for table in ("longevity", "life_tables", "standardised_rates"):
            own.execute(f"delete from {table}")
        own.execute("delete from fct_mortality where year = 2005 and subgroup = 'O''Brien'")
        own.execute("update dim_cause set label = if(cause = '=1+1', 'constructor', 'toString')")
        query = "select year, sum(deaths) from fct_mortality where year != 2005 group by year"
        expected = dict(own.sql(query).fetchall())
    with duckdb.connect(tmp_path / "deaths.duckdb", read_only=True) as own:
        page = view(own)
    assert {"deaths", "causes", "cause_deleted"} <= choose(page)
    assert {row["x"]: row["y"] for row in plotted(page, "deaths")} == expected
    assert {row["label"] for row in plotted(page, "causes")} == {"constructor", "toString"}


def test_one_failing_chart_leaves_the_others(view, regional):
    page = view(regional)
    before = choose(page)
    page.evaluate("""() => {
        const embed = vegaEmbed;
        vegaEmbed = (figure, ...rest) =>
            figure.closest('#survival') ? Promise.reject(Error('planted')) : embed(figure, ...rest);
    }""")
    page.select_option("#sex", label="Men")
    page.wait_for_selector("main[aria-busy=false]")
    assert page.locator(".fault").all_text_contents() == ["This chart could not be drawn: planted"]
    assert page.locator("section").count() == len(before) and plotted(page, "death_rates")


def test_a_shock_shows_in_its_own_year_and_empty_charts_are_left_out(view, norway):
    page = view(norway)
    assert choose(page) == {name for name in COUNTRY if "cause" not in name}
    cells = [cell for cell in plotted(page, "improvement") if cell["first_age"] == 25]
    change = {cell["year"]: cell["value"] for cell in cells}
    assert change[1918] > 50 and abs(change[1914]) < 10
    assert "jumped in 1918" in page.inner_text("#improvement h3")
    assert "from 1950" in page.inner_text("#excess h3")  # which does not search the years before
