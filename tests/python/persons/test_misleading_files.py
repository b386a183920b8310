"""Files that would publish a person, or give a wrong number, if they were taken at their word."""

import re

import duckdb
import numpy as np
import pandas as pd
import pytest

from mortalis import readers
from mortalis.errors import MortalisError
from mortalis.readers.summary import inspect
from persons.files import counted, notes, totals

N = np.arange(120)
DEAD = N % 3 == 0
NAMES = [f"QX{chr(65 + n // 26)}{chr(65 + n % 26)}" for n in N]
AMOUNTS = 55_200.25 + N
PLANTED = re.compile(r"7710\d{4}|QX[A-Z]{2}|55,?[23]\d\d|1931|4321")
FUND = pd.DataFrame(
    {
        "member_id": 77_100_000 + N,
        "birth": pd.date_range("1931-01-13", periods=len(N)).astype(str),
        "entry": pd.date_range("2010-01-13", periods=len(N)).astype(str),
        "exit": "2015-06-30",
        "died": DEAD.astype(int),
    }
)
YEARS = pd.concat(
    pd.DataFrame({"ref": NAMES, "year": year, "age": year - 1940 + N % 7, "exposure": 1}).assign(
        deaths=(DEAD & (year == 2012)).astype(int)
    )
    for year in (2010, 2011, 2012)
)
REGISTER = YEARS.drop(columns="exposure").rename(columns={"ref": "person_id", "deaths": "died"})
DEATHS = pd.DataFrame({"person_id": NAMES, "death_date": "2012-05-05", "place": "home"})[DEAD]
SHORT = pd.DataFrame({"id": 4321 + N, "name": NAMES, "birth": 1931.5, "exit": 2015, "age": 70})
FAMILIES = YEARS.drop(columns="ref").assign(
    x=np.tile(77_100_000 + N // 4, 3), age=YEARS.year - 1940 + np.tile(N % 17, 3), exposure=365
)
WIDE = pd.DataFrame(
    {"x": NAMES, "age": 70 + N % 7}
    | {f"deaths_{year}": (DEAD & (year % 4 == N % 4)).astype(int) for year in range(2010, 2014)}
)


def loaded(folder, frame, header=True, **options):
    frame.to_csv(folder / "f.csv", index=False, header=header)
    connection = duckdb.connect(config={"threads": 1})
    readers.load(connection, [folder / "f.csv"], {"files": {"f.csv": options}})
    return connection


def by(role):
    return {"columns": {role: "x"}}


REFUSED = {
    "no header": (FUND.assign(x=NAMES), {"header": False}, "first row is data"),
    "no header, a role": (FUND.assign(x=NAMES), {"header": False, **by("birth")}, "row is data"),
    "no header, a format": (FUND, {"header": False, "format": "counts"}, "row is data"),
    "no header, short ids": (SHORT, {"header": False, **by("birth")}, "first row is data"),
    "no header, no id first": (
        SHORT.assign(ref=[None, *"a" * 119]).iloc[:, ::-1],
        {"header": False, **by("birth")},
        "has a row of headings",
    ),
    "no deaths' roles": (FUND[["member_id", "died"]], {"format": "death_records"}, "lacks"),
    "families": (FAMILIES, {}, "exposure in years"),
    "families as counts": (FAMILIES, {"format": "counts", **by("subgroup")}, "person or family"),
    "a column a year": (WIDE, {}, "a row for each person_id and year"),
    "wide, as counts": (WIDE, {"format": "counts", **by("subgroup")}, "person or family"),
    "unknown headings": (FUND.set_axis(list("pqrst"), axis=1), {}, "birth: <column>"),
    "some ids": (FUND.assign(x=np.where(N < 80, "staff", NAMES)), by("subgroup"), "like an id"),
    "some amounts": (
        FUND.assign(x=[f"{amount:,}" for amount in np.where(N < 60, AMOUNTS[N // 2], 9000)]),
        by("subgroup"),
        "or an amount",
    ),
    "names as causes": (FUND.assign(x=NAMES), by("cause"), "free text"),
    "a name as a sex": (FUND.assign(sex=[NAMES[0], *"F" * 119]), {}, "line 2.* is no sex"),
    "cleared amounts": (FUND.assign(x=AMOUNTS * ~DEAD), by("amount"), "cleared at death"),
    "cleared weights": (FUND.assign(x=AMOUNTS * ~DEAD), by("weight"), "cleared at death"),
    "days": (YEARS.assign(exposure=365), {}, "exposure in years"),
    "days, one age": (YEARS[-120:].assign(exposure=365, age=70), {}, "exposure in years"),
    "money at risk": (
        YEARS.assign(exposure=np.tile(AMOUNTS, 3), deaths=np.tile(AMOUNTS, 3) * YEARS.deaths),
        {},
        "exposure in years",
    ),
    "unnamed ids": (YEARS.drop(columns="exposure"), {}, "person_id: ref"),
    "ever died": (REGISTER.assign(died=np.tile(DEAD, 3)), {}, "marks 40 people"),
    "1 is alive": (REGISTER.assign(died=1 - REGISTER.died), {}, "marks 120 people"),
    "an unused option": (DEATHS.assign(age=70), {"study_end": "2012-01-01"}, "does not apply"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_the_error_names_the_cause_and_no_person(tmp_path, case):
    frame, options, message = REFUSED[case]
    with pytest.raises(MortalisError, match=message) as error:
        loaded(tmp_path, frame, **options)
    assert not PLANTED.search(str(error.value))


def test_a_joined_file_of_deaths_passes_over_no_role(tmp_path):
    REGISTER.drop(columns="died").to_csv(tmp_path / "r.csv", index=False)
    DEATHS.to_csv(tmp_path / "d.csv", index=False)
    config = {"d.csv": {"columns": {"subgroup": "place"}}}
    with pytest.raises(MortalisError, match="'subgroup', which a joined file of deaths"):
        readers.load(duckdb.connect(), [tmp_path], {"files": config})


@pytest.mark.parametrize("ages", [1, 9])
def test_certificates_with_a_count_of_one_are_added_up(tmp_path, ages):
    rows = pd.DataFrame({"certificate": NAMES, "year": 2010, "age": N % ages, "deaths": 1})
    found = loaded(tmp_path, rows).execute("select subgroup, sum(value) from raw.counts group by 1")
    assert found.fetchall() == [("all", len(N))]


def test_sparse_counts_of_areas_are_no_people(tmp_path):
    rows = pd.DataFrame({"area": np.repeat(NAMES[:12], 10), "year": 2010, "age": N % 10})
    found = loaded(tmp_path, rows.assign(deaths=DEAD.astype(int), exposure=80))
    assert found.execute("select count(distinct subgroup) from raw.counts").fetchall() == [(12,)]


def test_an_outcome_is_not_guessed_to_be_the_subgroup(tmp_path):
    assert "subgroup" not in notes(loaded(tmp_path, FUND.assign(x=np.where(DEAD, "shut", "open"))))
    assert "subgroup" in notes(loaded(tmp_path, FUND.assign(x=np.where(N % 2, "north", "south"))))


def test_a_year_of_exit_holds_its_deaths(tmp_path):
    years = FUND.drop(columns=["entry", "exit"]).assign(entry_year=2010, exit_year=2015)
    found = loaded(tmp_path, years).execute(
        "select distinct entry, exit from scratch.persons.spells"
    )
    assert found.fetchall() == [(2010.5, 2015.5)]
    assert "the year before" in notes(loaded(tmp_path, FUND.assign(exit=2015)))["whole_year_times"]


@pytest.mark.parametrize("heading", ["member_id", "id", "ref"])
def test_repeated_person_years_are_reported(tmp_path, heading):
    twice = pd.concat([YEARS, YEARS[:7]]).rename(columns={"ref": heading})
    assert "one year: 7." in notes(loaded(tmp_path, twice))["repeated_ids"]


def test_doubled_spells_count_once_under_any_heading(tmp_path):
    twice = pd.concat([FUND, FUND[:30]]).rename(columns={"member_id": "ref"})
    twice.insert(0, "employer", 100 + np.arange(150) % 20)
    twice.to_csv(tmp_path / "f.csv", index=False)
    found = counted(tmp_path / "f.csv")
    years = (pd.to_datetime(FUND.exit) - pd.to_datetime(FUND.entry)).dt.days.sum() / 365.25
    assert totals(found) == [DEAD.sum(), pytest.approx(years, rel=1e-3)]
    assert "'ref'" in notes(found)["guessed_ids"]


def test_doubled_spells_with_no_ids_are_reported(tmp_path):
    once = FUND.drop(columns="member_id").assign(exit=[f"2015-06-{1 + n % 29:02}" for n in N])
    assert "repeated_rows" not in notes(loaded(tmp_path, once))
    assert "repeated_rows" not in notes(loaded(tmp_path, once.assign(birth=1930.5 + N % 2)))
    assert "another: 40," in notes(loaded(tmp_path, pd.concat([once, once])))["repeated_rows"]


def test_french_headings_are_known(tmp_path):
    headings = ["Matricule", "Date de naissance", "Date d'entrée", "Date de sortie", "Décès"]
    assert "40 deaths" in notes(loaded(tmp_path, FUND.set_axis(headings, axis=1)))["follow_up"]


def test_dates_as_headings_are_no_row(tmp_path):
    rows = "".join(f"{age},{20_000 + age},{21_000 + age}\n" for age in range(30))
    (tmp_path / "population.csv").write_text(f",31.12.2019,31.12.2020\n{rows}")
    assert [file.format for file in inspect([tmp_path], {})] == ["counts"]
