"""Drives the report in headless Chromium."""

import io
import os
import shutil

import duckdb
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from mortalis.cli import main

COUNTRY = {
    *("life_expectancy", "death_rates", "survival", "life_table", "gain_by_age", "causes"),
    *("gain_by_cause", "cause_deleted", "cause_forecast", "improvement", "excess", "aging"),
    *("quality", "coverage"),
}
# The rows that Vega drew in a chart.
PLOTTED = "id => document.querySelector(`#${id} .figure`).view.data('source_0')"


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def view(browser, file_of, tmp_path):
    """Opens a warehouse's report; the test fails on any console error or request."""
    page, faults, file = browser.new_page(offline=True), [], tmp_path / "report.html"
    page.on("console", lambda m: m.type == "error" and faults.append(m.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda r: r.url != file.as_uri() and faults.append(r.url))

    def show(connection):
        assert main(["report", "--db", str(file_of(connection)), "-o", str(file)]) == 0
        page.goto(file.as_uri())
        return page

    yield show
    page.close()
    assert faults == []


def choose(page, **labels):
    """Sets selectors by their labels, and gives the charts that are then shown."""
    for selector, label in labels.items():
        page.wait_for_selector("main[aria-busy=false]")
        page.select_option(f"#{selector}", label=label)
    page.wait_for_selector("main[aria-busy=false]")
    assert page.locator(".fault").all_text_contents() == []
    return set(page.eval_on_selector_all("section", "cards => cards.map(card => card.id)"))


def assert_plots(page, chart, label, connection, query, keep=lambda row: True):
    """The line of that label has the x and y of the query, to the digits that are packed."""
    rows = [row for row in page.evaluate(PLOTTED, chart) if row["label"] == label and keep(row)]
    expected = dict(connection.sql(query).fetchall())
    assert len(expected) > 3
    assert {row["x"]: row["y"] for row in rows} == pytest.approx(expected, rel=1e-3)


def test_each_control_shows_the_warehouses_figures(view, demo):
    page, simulandia = view(demo), "population = 'Simulandia'"
    assert choose(page) == COUNTRY
    assert "simulated" in page.inner_text("#origin")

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
    bars = page.evaluate(PLOTTED, "gain_by_age")
    assert sum(bar["value"] for bar in bars) == pytest.approx(gain, abs=1e-3)

    headline = page.inner_text("#life_expectancy h3")
    page.reload()  # the choice is in the address
    choose(page)
    assert page.inner_text("#life_expectancy h3") == headline
    assert page.input_value("#cause") == "eight:neoplasms"


def test_subgroups_share_an_axis_and_no_unreliable_figure_is_drawn(view, demo):
    page = view(demo)
    assert {"gradient", "gap"} <= choose(
        page, population="Registria (simulated)", compare="Subgroups"
    )
    page.get_by_label("Affluence 2", exact=True).uncheck()
    choose(page)
    points = page.evaluate(PLOTTED, "life_expectancy")
    assert {point["label"] for point in points} == {f"Affluence {n}" for n in (1, *range(3, 11))}
    assert 20 < min(point["y"] for point in points) < max(point["y"] for point in points) < 50
    assert "best off could expect" in page.inner_text("#gradient h3")
    choose(page, compare="Nothing", subgroup="Affluence 10")
    assert {p["label"] for p in page.evaluate(PLOTTED, "life_expectancy")} == {"Affluence 10"}


def test_populations_that_start_at_different_ages_are_compared_fairly(view, demo):
    page = view(demo)
    assert "gap" in choose(page, compare="Populations")  # which only the other one has
    assert "no reliable figure at birth for Registria" in page.inner_text("#life_expectancy")
    starts = {}
    for row in page.evaluate(PLOTTED, "survival"):
        starts.setdefault(row["label"], (row["x"], row["y"]))
    assert list(starts.values()) == [(51, 100)] * 2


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
    assert page.locator("section").count() == len(before) and page.evaluate(PLOTTED, "death_rates")


def test_a_shock_shows_in_its_own_year_and_empty_charts_are_left_out(view, norway):
    page = view(norway)
    assert choose(page) == {name for name in COUNTRY if "cause" not in name}
    cells = [cell for cell in page.evaluate(PLOTTED, "improvement") if cell["first_age"] == 25]
    change = {cell["year"]: cell["value"] for cell in cells}
    assert change[1918] > 50 and abs(change[1914]) < 10
