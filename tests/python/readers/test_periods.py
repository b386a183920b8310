"""Parts of years, runs of years, and the dates of head counts."""

import datetime

import numpy as np
import pytest

from mortalis.errors import MortalisError
from mortalis.readers.formats.life_tables.blocks import keys_in
from mortalis.readers.parsing.periods import period_of, periods, stock_named
from readers.simulated import deaths, people, table, total

MONDAYS = [datetime.date(2019, 1, 7) + datetime.timedelta(7 * week) for week in range(60)]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["2020M03", "2020-03", "2020.03", "March 2020", "2020 März", "03/2020"], ("month", 3)),
        (["2020Q3", "2020-Q3", "Q3 2020", "2020K3", "2020 3e kwartaal"], ("quarter", 3)),
        (["2020W05", "2020-W5", "2020 week 5", "2020SM05", "2020U05"], ("week", 5)),
        (["2020", "2020 (provisional)", "2020JJ00", "2020*", "2020/21"], (None, 0)),
    ],
)
def test_labels_of_time(written, meant):
    assert {period_of(label)[:4] for label in written} == {(2020, 1, *meant)}


def test_the_other_labels_settle_a_run_of_years():
    assert periods(["2015-2020"])["2015-2020"][:2] == (2015, 6)
    assert periods(["2010-2015", "2015-2020"])["2015-2020"][:2] == (2015, 5)
    assert periods(["2009-11", "2010-12", "2011-13"])["2010-12"][:2] == (2010, 3)
    assert periods(["2010-11", "2010-12"])["2010-12"].unit == "month"


@pytest.mark.parametrize(
    ("text", "stock"),
    [
        ("Population on 1 January", "january_1"),
        ("Popolazione al 1° gennaio", "january_1"),
        ("Bevölkerung am 31.12.", "december_31"),
        ("Population, December 31", "december_31"),
        ("Year-end population", "december_31"),
        ("Mean year ended 31 December", "mid_year"),
        ("Population (Annual-Dec)", None),
        ("Last updated: 1 January 2024", None),
    ],
)
def test_the_date_in_a_title(text, stock):
    assert stock_named(text) == stock


@pytest.mark.parametrize(
    ("header", "times", "parts"),
    [
        ("year,month", [f"{2019 + m // 12},{m % 12 + 1}" for m in range(17)], 12),
        ("period", [f"{2019 + q // 4}Q{q % 4 + 1}" for q in range(7)], 4),
        ("date", MONDAYS, 52),
    ],
    ids=["months", "quarters", "weeks"],
)
def test_deaths_are_added_people_averaged_and_an_unfinished_year_left_out(
    read, header, times, parts
):
    rows = [lambda age, time=time: (time, age, deaths(age), people(age)) for time in times]
    found = read(table(f"{header},age,deaths,population", rows))
    assert found.rows("year", "measure = 'deaths'") == [2019]
    assert found.total() == parts * total(deaths)
    assert found.total("mid_year", "year = 2019") == total(people)
    assert found.ledger()["unfinished_year"] == (len(times) - parts) * total(deaths)
    assert "2020" in found.notes("unfinished_year")
    assert not found.unexplained()


@pytest.mark.parametrize("label", ["2020 (partial)", "2020 YTD", "Jan-Jun 2020"])
def test_a_year_that_is_labelled_unfinished_is_left_out(read, label):
    found = read(f"year,age,deaths\n2019 (provisional),0+,9\n{label},0+,4\n")
    assert found.deaths("year") == [(2019, 9)]
    assert found.ledger() == {"held": 13, "unfinished_year": 4}


def test_the_total_of_a_few_months_is_unfinished_too(read):
    months = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"
    text = f"Year,Age,Total,{months}\n2019,0+,600{',50' * 12}\n2020,0+,100,50,50{',' * 10}\n"
    assert read(text, name="deaths.csv").deaths("year") == [(2019, 600)]


def test_a_month_with_no_row_in_a_small_population_had_no_deaths(read):
    rows = "".join(f"2019,{month},80+,1\n" for month in (1, 2, 5, 9, 12))
    assert read("year,month,age,deaths\n" + rows).total() == 5


def test_monthly_head_counts_under_the_heading_exposure_are_refused(read):
    rows = [lambda a, m=m: (2019, m, a, deaths(a) / 12, people(a)) for m in range(1, 13)]
    text = table("year,month,age,deaths,exposure", rows)
    with pytest.raises(MortalisError, match="mid_year: exposure"):
        read(text)
    assert read(text, columns={"mid_year": "exposure"}).total("mid_year") == total(people)


@pytest.mark.parametrize(("years", "measure"), [(1, "mid_year"), (5, "exposure")])
def test_a_period_is_its_middle_year_with_the_mean_or_the_sum_of_its_people(read, years, measure):
    row = [lambda age: ("2015-2019", age, 5 * deaths(age), years * people(age))]
    found = read(table("year,age,deaths,population", row))
    assert set(found.rows("year, period_years, measure")) == {
        (2017, 5, "deaths"),
        (2017, 5, measure),
    }
    assert not found.unexplained()


def test_a_period_beside_its_years_is_their_total(read):
    found = read("year,age,deaths\n2018,0+,4\n2019,0+,5\n2018-2019,0+,9\n")
    assert found.deaths("year") == [(2018, 4), (2019, 5)]


@pytest.mark.parametrize(
    ("top", "measure"),
    [
        ("age,2018-12-31,2019-12-31", "december_31"),
        ("age,01.01.2018,01.01.2019", "january_1"),
        ("age,2018Q1,2019Q1", "january_1"),
        ("Population at the end of the year\nage,2018,2019", "december_31"),
        ("age,2018,2019", "mid_year"),
    ],
)
def test_a_population_takes_its_date_from_its_heading_or_title(read, top, measure):
    found = read({"pop.csv": f"{top}\n0+,90,95\n", "deaths.csv": "year,age,n\n2019,0+,1\n"})
    assert found.rows("year, measure", "measure != 'deaths'") == [(2018, measure), (2019, measure)]
    assert bool(found.notes("population_date")) == (measure == "mid_year")


@pytest.mark.parametrize("measure", ["january_1", "mid_year", "december_31"])
def test_deaths_show_the_day_of_a_population_that_has_no_date(read, measure):
    random = np.random.default_rng(1)
    rates = 0.01 * np.exp(0.1 * np.arange(36))
    alive, rows = 1e5 * np.exp(-np.cumsum(rates)), {"deaths": [], "pop": []}
    for year in range(1950, 2000):
        dying = alive * -np.expm1(-rates * random.uniform(0.93, 1.07))
        left = np.concatenate([[1e5], (alive - dying)[:-1]])
        left[-1] += (alive - dying)[-1]
        counted = {"january_1": alive, "mid_year": (alive + left) / 2, "december_31": left}
        by_age = (dying + np.concatenate([[0], dying[:-1]])) / 2
        by_age[-1] += dying[-1] / 2
        for name, counts in {"deaths": by_age, "pop": counted[measure]}.items():
            rows[name] += [
                f"{year},{65 + at}{'+' * (at == 35)},{n:.0f}" for at, n in enumerate(counts)
            ]
        alive = left
    found = read({f"{name}.csv": "\n".join(["year,age,n", *own]) for name, own in rows.items()})
    assert set(found.rows("measure")) == {"deaths", measure}
    assert not found.unexplained()


@pytest.mark.parametrize(
    ("title", "period"),
    [("Life table 2018-20", "2018-2020"), ("1868_71_men", "1868-1871"), ("Of 2001-03-15", "2001")],
)
def test_a_life_tables_title_may_shorten_its_period(title, period):
    assert keys_in(title)["year"] == period
