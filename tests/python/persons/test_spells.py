"""Spells, split by age and calendar year."""

import calendar
import datetime
import random
from collections import Counter

import pytest

from facts import replay
from mortalis import readers
from mortalis.errors import MortalisError
from persons.files import cells, counted, findings, totals, write

DAY = datetime.timedelta(1)


@pytest.fixture(scope="module")
def spells():
    rng, rows = random.Random(1), []
    for _ in range(60):
        birth = datetime.date(1940, 1, 1) + rng.randrange(800) * DAY
        entry = datetime.date(1999, 6, 1) + rng.randrange(600) * DAY
        rows.append((birth, entry, entry + rng.randrange(1, 1200) * DAY, rng.random() < 0.5))
    leap_day, birthday = datetime.date(1940, 2, 29), datetime.date(2001, 3, 1)
    return [
        *rows,
        (leap_day, datetime.date(2000, 1, 1), datetime.date(2002, 1, 1), True),
        (birthday.replace(year=1940), datetime.date(2000, 1, 1), birthday, True),
    ]


def day_by_day(spells):
    def cell(birth, day):
        birthday = (birth.month, birth.day)
        if birthday == (2, 29) and not calendar.isleap(day.year):
            birthday = (2, 28)
        return "total", "all", day.year, day.year - birth.year - ((day.month, day.day) < birthday)

    deaths, lived = Counter(), Counter()
    for birth, entry, exit, died in spells:
        deaths[cell(birth, exit)] += died
        for day in (entry + count * DAY for count in range((exit - entry).days)):
            lived[cell(birth, day)] += 1 / (365 + calendar.isleap(day.year))
    return {key: pytest.approx((deaths[key], lived[key]), abs=1e-8) for key in lived}


def spelt(spells, style):
    names = ("birth", "entry", "exit")
    return [
        {"id": id, "died": died} | {n: f"{day:{style}}" for n, day in zip(names, days, strict=True)}
        for id, (*days, died) in enumerate(spells)
    ]


@pytest.fixture(scope="module")
def in_iso_dates(spells, tmp_path_factory):
    return counted(write(tmp_path_factory.mktemp("iso") / "s.csv", spelt(spells, "%Y-%m-%d")))


def test_dates_are_split_as_a_count_of_days_is(in_iso_dates, spells):
    assert cells(in_iso_dates) == day_by_day(spells)


@pytest.mark.parametrize(
    "style",
    [
        *("%Y/%m/%d 00:00:00", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"),
        *("%Y%m%d", "%d%m%Y", "%d%b%Y", "%B %d, %Y"),
    ],
)
def test_every_spelling_gives_the_same_spells(tmp_path, database, in_iso_dates, spells, style):
    readers.load(database, [write(tmp_path / "s.csv", spelt(spells, style))], {})
    query = "from scratch.persons.spells order by person"
    assert database.execute(query).fetchall() == in_iso_dates.execute(query).fetchall()


def spell(**changes):
    return {"id": 1, "birth": 1940.25, "entry": 60, "exit": 61.5, "died": 1, **changes}


def test_ages_and_decimal_years_agree(tmp_path):
    expected = {
        ("total", "all", 2000, 60): (0, 0.75),
        ("total", "all", 2001, 60): (0, 0.25),
        ("total", "all", 2001, 61): (1, 0.5),
    }
    for row in (spell(), spell(entry=2000.25, exit=2001.75)):
        assert cells(counted(write(tmp_path / "s.csv", [row]))) == expected


def test_a_death_at_an_exact_age_falls_where_the_exposure_is(tmp_path):
    found = cells(counted(write(tmp_path / "s.csv", [spell(exit=61)])))
    assert found["total", "all", 2001, 60] == (1, 0.25)


def test_time_counts_once_and_stops_at_death(tmp_path):
    rows = [spell(exit=62, died=0), spell(entry=61, exit=63), spell(entry=64, exit=65)]
    found = counted(write(tmp_path / "s.csv", rows))
    assert totals(found) == [1, 3]
    assert findings(found).keys() == {"overlapping_spells", "spells_after_death"}


def test_day_and_month_are_never_guessed(tmp_path):
    path = write(tmp_path / "s.csv", [spell(birth="01/01/1940", entry="01/07/2001", exit=62)])
    with pytest.raises(MortalisError, match="date_order"):
        counted(path)
    found = cells(counted(path, files={"s.csv": {"date_order": "dmy"}}))
    assert found["total", "all", 2001, 61] == pytest.approx((1, 184 / 365))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"birth": "12/31/1940"}, "line 3: the value in column 'birth' is no whole date"),
        ({"birth": "31/12/40"}, "line 3: .* four digits"),
        ({"birth": "31/02/1940"}, "line 3: .* no whole date"),
        ({"exit": 59}, "line 3: the exit or death is before the entry"),
        ({"exit": None, "died": 0}, "line 3: the exit is missing(?s:.*)study_end"),
        ({"died": 2}, "line 3: .* neither 1 nor 0"),
    ],
)
def test_a_faulty_spell_is_refused(tmp_path, database, change, message):
    rows = [spell(birth="31/12/1940"), spell(id=2, **change), spell(id=3, birth="30/12/1940")]
    with pytest.raises(MortalisError, match=message):
        readers.load(database, [write(tmp_path / "s.csv", rows)], {})


def test_real_spells_give_their_published_totals_and_life_tables(reference):
    files = {
        "denmark_DMlate.csv": {"columns": {"entry": "dodm"}},
        "denmark_thorotrast.csv": {
            "columns": {"entry": "injecdat", "died": "exitstat", "subgroup": "contrast"},
            "codes": {"died": {"1.0": 1, "2.0": 0, "3.0": 0}},
        },
    }
    found = replay.from_files(reference / "data/person_level", models=("life_tables",), files=files)
    totals = "select population, sum(deaths), sum(exposure) from fct_mortality group by 1"
    totals = {name: figures for name, *figures in found.execute(totals).fetchall()}
    assert totals["sundsvall_oldmort"] == pytest.approx([1971, 37824.2], abs=0.05)
    assert totals["scania"] == pytest.approx([1086, 26978.5], abs=0.05)
    assert totals["denmark_DMlate"][0] == 2503
    assert totals["denmark_thorotrast"][0] == 1966
    classes = found.execute(
        """select distinct subgroup from life_tables
        where population = 'sundsvall_oldmort' and age = 60 and ex between 10 and 20"""
    ).fetchall()
    assert {("farmer",), ("lower",), ("middle",)} <= set(classes)
