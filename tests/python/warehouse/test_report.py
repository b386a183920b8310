"""Drives the report in headless Chromium."""

import os
import shutil

import duckdb
import pytest
from playwright.sync_api import sync_playwright

from mortalis.cli import main

COUNTRY = {
    *("life_expectancy", "coverage", "improvement", "causes"),
    *("gain_by_age", "gain_by_cause", "aging", "quality"),
}
# For each section, the marks drawn from data, the painted pixels, or the findings listed.
DRAWN = """() => Object.fromEntries([...document.querySelectorAll('section')].map(section => {
    const canvas = section.querySelector('canvas');
    const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
    const marks = [...section.querySelectorAll('.role-mark path, li')]
        .map(mark => mark.getAttribute('d') + mark.getAttribute('transform'));
    return [section.id, canvas ? [...new Set(new Uint32Array(pixels.buffer))].slice(20) : marks];
}))"""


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


def drawn(page, **labels):
    for selector, label in labels.items():
        page.wait_for_selector("main[aria-busy=false]")
        page.select_option(f"#{selector}", label=label)
    page.wait_for_selector("main[aria-busy=false]")
    return page.evaluate(DRAWN)


def test_every_chart_is_drawn_and_follows_the_selectors(view, demo):
    page = view(demo)
    both = drawn(page, population="Simulandia")
    assert set(both) == COUNTRY and all(both.values())
    assert "simulated" in page.inner_text("#origin")

    women = drawn(page, sex="Women")
    assert {name for name in both if women[name] != both[name]} == COUNTRY - {"quality"}
    cancer = drawn(page, cause="Neoplasms")
    assert cancer["improvement"] != women["improvement"] and cancer["aging"] != women["aging"]
    assert cancer["life_expectancy"] == women["life_expectancy"]

    register = drawn(page, population="Registria (simulated)")
    poorest = drawn(page, subgroup="Affluence 1")
    assert len(register["gradient"]) >= 20
    assert poorest["life_expectancy"] != register["life_expectancy"]


def test_labels_stay_text_and_the_sql_shown_runs(view, hostile, labels, file_of):
    page = view(hostile)
    page.set_viewport_size({"width": 380, "height": 800})
    assert all(drawn(page, subgroup="O'Brien", cause="=1+1").values())
    assert labels["population"] in page.inner_text("#life_expectancy .caption")
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    with duckdb.connect(file_of(hostile), read_only=True) as plain:
        queries = page.locator("pre").all_text_contents()
        assert len(queries) > 5 and all(len(plain.sql(query)) for query in queries)


def test_sections_with_no_data_are_left_out(view, norway):
    assert set(drawn(view(norway))) == COUNTRY - {"causes", "gain_by_cause"}
