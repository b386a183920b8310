"""The list of statuses, how doubts add up in Python and in SQL, and what is humanly possible."""

import itertools
import re
from types import SimpleNamespace

import duckdb
import jinja2
import numpy as np
import pytest

from mortalis import catalogue
from mortalis.methods import verdict
from mortalis.methods.statuses import STATUSES
from mortalis.methods.verdict import Verdict, combined, judged
from mortalis.settings import PROJECT
from scripts import statuses

AHEAD = np.arange(1, 31)


def test_the_macro_and_the_manual_are_written_from_the_list():
    for path, text in statuses.files().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m scripts.statuses"


def test_every_status_that_is_raised_is_on_the_list():
    code = "".join(p.read_text("utf-8") for p in (PROJECT / "python_udfs").rglob("*.py"))
    raised = set(re.findall(r'(?:Withheld|Unfit|Verdict|Finding)\(\s*"(\w+)"', code))
    assert len(raised) > 20
    assert raised - STATUSES.keys() == set()


def test_data_quality_gathers_every_table_with_a_status():
    tables = {
        model["name"]
        for models in catalogue.tables().values()
        for model in models
        if any(column["name"] == "status" for column in model["columns"])
    }
    query = (PROJECT / "models/meta/data_quality.sql").read_text(encoding="utf-8")
    assert set(re.findall(r"^    '(\w+)': '", query, re.MULTILINE)) == tables


def test_a_mild_status_hides_no_graver_one_and_no_reason():
    found = [Verdict("held", "Held."), Verdict("ok", "Noted."), Verdict("implausible", "Absurd.")]
    for order in itertools.permutations(found):
        assert combined(*order) == Verdict("implausible", "Absurd. Held. Noted.")
    assert not combined(*found).is_reliable
    assert combined() == Verdict("ok", None)
    assert Verdict("ok", "Noted.").inherited("Men") == Verdict("ok", None)


def test_arrays_and_sql_take_the_same_gravest_status():
    first, second = np.array(list(itertools.product(STATUSES, repeat=2)), object).T
    ours = judged([(first, first != "ok", "A."), (second, second != "ok", "B.")])
    macros = jinja2.Environment().from_string(
        "".join((PROJECT / f"macros/{name}.sql").read_text() for name in ("statuses", "verdicts"))
    )
    package = SimpleNamespace()
    vars(package).update(vars(macros.make_module({"mortalis": package})))
    query = f"select {package.verdict(package.doubt_of('a'), package.doubt_of('b'))} from pairs"
    with duckdb.connect() as connection:
        connection.execute(
            """create table pairs as select
            {'status': unnest(?), 'reason': 'A.'} as a,
            {'status': unnest(?), 'reason': 'B.'} as b""",
            [list(first), list(second)],
        )
        status, reason, is_reliable = zip(*connection.execute(query).fetchall(), strict=True)
    assert list(status) == list(ours.status)
    assert list(is_reliable) == list(ours.is_reliable)
    assert [sorted(text or "") for text in reason] == [sorted(text or "") for text in ours.reason]


@pytest.mark.parametrize(
    ("start", "yearly_gain", "status"),
    [(88, 0.25, "ok"), (45, 0.5, "ok"), (30_015, 0, "implausible"), (3, 0, "implausible"),
     (85, 0.8, "implausible"), (80, -0.2, "implausible"), (np.nan, 0, "diverged")],
)  # fmt: skip
def test_a_forecast_must_be_humanly_possible(start, yearly_gain, status):
    expectancy = (start + yearly_gain * AHEAD)[None]
    assert verdict.of_forecast(expectancy, [0], AHEAD).status == status


@pytest.mark.parametrize(
    ("lower", "upper", "status"),
    [
        (78, 90, "ok"),
        (2.1, 90, "imprecise"),
        (80, 3071, "implausible"),
        (np.nan, 90, "implausible"),
    ],
)
def test_bounds_must_be_possible(lower, upper, status):
    bounds = (np.array([value], float) for value in (85, lower, upper))
    assert verdict.of_bounds(*bounds, 0, [30]).status == status


def test_a_forecast_must_start_among_recent_years_or_their_errors():
    assert verdict.of_step([81.0, 81.2, 77.5], 81.4).status == "ok"
    assert verdict.of_step([82.0, 82.2], 77.4).status == "implausible"
    assert verdict.of_step([82.0, 82.2], 77.4, std_error=1).status == "ok"


def test_rates_must_be_possible_but_a_cause_may_be_rare():
    age = np.array([0, 40, 90])
    assert verdict.of_rates(np.array([0.3, 0.05, 0.4]), age).status == "ok"
    assert verdict.of_rates(np.array([0.003, 0.9, 0.2]), age).status == "implausible"
    assert verdict.of_rates(np.array([0.003, 0.001, 1e-4]), age).status == "implausible"
    assert verdict.of_rates(np.array([0.003, 0.001, 1e-4]), age, is_cause=True).status == "ok"
