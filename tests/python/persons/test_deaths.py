"""Files with one row for each death."""

import datetime

import pytest

from facts import replay
from mortalis import readers
from mortalis.errors import MortalisError
from persons.files import notes, write


def totals(connection, keys):
    query = (
        f"select {keys}, sum(value) from raw.counts where cause is null and value > 0 group by all"
    )
    return {row[:-1]: row[-1] for row in connection.execute(query).fetchall()}


def test_sim_file_gives_its_published_figures(database, reference):
    readers.load(database, [reference / "data/datasus/sim_deaths_minas_gerais_2000.csv.gz"], {})
    assert totals(database, "year") == {(2000,): 96161}
    assert totals(database, "sex") == {("male",): 54824, ("female",): 41269, ("unknown",): 68}
    assert totals(database, "age >= 100")[None,] == 83 + 1  # one has the code 000
    assert totals(database, "age >= 100")[True,] == 90
    share = "select sum(value) filter (cause like 'R%') / 96161 from raw.counts"
    assert database.execute(share).fetchall()[0][0] == pytest.approx(0.14, abs=0.005)


def test_sim_ages_survive_lost_zeros_and_stillbirths_are_left_out(tmp_path, database):
    rows = [
        {"TIPOBITO": kind, "DTOBITO": "2012000", "IDADE": age, "SEXO": 2, "CAUSABAS": "P07"}
        for kind, age in [(2, 5), (2, 311), (2, 400), (2, 426), (2, 501), (2, 999), (1, None)]
    ]
    readers.load(database, [write(tmp_path / "do.csv", rows)], {})
    assert totals(database, "year, age") == {
        (2000, 0): 3,
        (2000, 26): 1,
        (2000, 101): 1,
        (2000, None): 1,
    }


def test_age_comes_from_dates_and_turns_on_the_birthday(tmp_path, database):
    rows = [
        {"date_of_birth": "1940-03-01", "date_of_death": day, "sex": "F"}
        for day in ("2001-02-28", "2001-03-01", "2001-03-01")
    ]
    readers.load(database, [write(tmp_path / "d.csv", rows)], {})
    assert totals(database, "year, age") == {(2001, 60): 1, (2001, 61): 2}


def test_deaths_meet_a_population_file_on_its_ages(tmp_path):
    deaths = [(3, "X59"), (71, "I21.9"), (71, "I21.9"), (72.5, "C34"), ("90+", "I64")]
    write(
        tmp_path / "certificates.csv",
        [{"year": 2020, "sex": "M", "age": age, "cause": cause} for age, cause in deaths],
    )
    write(
        tmp_path / "exposure.csv",
        [
            {"year": 2020, "sex": "M", "age": age, "exposure": 100}
            for age in ("0-39", "40-69", "70-84", "85+")
        ],
    )
    found = replay.from_files(tmp_path)
    rates = found.execute("select age, death_rate from fct_mortality order by age").fetchall()
    assert rates == [(0, 0.01), (40, 0), (70, 0.03), (85, 0.01)]
    ischaemic = "select sum(deaths) from fct_cause_mortality where cause = 'ischaemic'"
    assert found.execute(ischaemic).fetchall() == [(2,)]


def test_counts_under_an_unknown_heading_are_not_taken_for_records(tmp_path):
    rows = [{"id": n, "year": 2020, "age": n, "cause": "I21", "antal": 5} for n in range(5)]
    (summary,) = readers.inspect([write(tmp_path / "deaths.csv", rows)], {})
    assert summary.format != "death_records"


def test_each_file_keeps_its_own_population(tmp_path, database):
    for name in ("deaths_Denmark", "north_2020", "north_2021"):
        write(tmp_path / f"{name}.csv", [{"date_of_death": "2020-05-17", "age": len(name)}])
    write(tmp_path / "north_2022.csv", [{"date_of_death": "2020-05-18", "age": 3}])
    readers.load(database, [tmp_path], {"files": {"north_2020.csv": {"constants": {"sex": "F"}}}})
    assert totals(database, "population") == {("DNK",): 1, ("north",): 3}


def test_sim_codes_for_an_unknown_age_and_for_covid(tmp_path, database):
    rows = [
        {"DTOBITO": f"0103{year}", "IDADE": age, "SEXO": 1, "CAUSABAS": "B342"}
        for year, age in [(2019, "000"), (2020, "460")]
    ]
    readers.load(database, [write(tmp_path / "do.csv", rows)], {})
    assert totals(database, "age") == {(None,): 1, (60,): 1}
    causes = "select year, cause from raw.counts where cause is not null and value > 0 order by 1"
    assert database.execute(causes).fetchall() == [(2019, "B342"), (2020, "U07.1")]


def daily(first, last):
    start, end = (datetime.date.fromisoformat(day) for day in (first, last))
    days = (start + datetime.timedelta(count) for count in range((end - start).days + 1))
    return [{"date_of_death": day, "age": 80} for day in days]


@pytest.mark.parametrize(
    ("first", "last", "years"),
    [
        ("2018-01-01", "2020-12-20", [2018, 2019, 2020]),
        ("2018-01-01", "2020-09-30", [2018, 2019]),
        ("2018-07-01", "2020-01-02", [2019]),
    ],
)
def test_a_part_of_a_year_is_left_out(tmp_path, database, first, last, years):
    readers.load(database, [write(tmp_path / "d.csv", daily(first, last))], {})
    assert sorted(year for (year,) in totals(database, "year")) == years
    assert ("unfinished_year" in notes(database)) == (len(years) < 3)


def test_half_a_year_alone_is_refused_unless_it_is_called_whole(tmp_path, database):
    path = write(tmp_path / "d.csv", daily("2020-01-01", "2020-06-30"))
    with pytest.raises(MortalisError, match="whole_years"):
        readers.load(database, [path], {})
    readers.load(database, [path], {"files": {"d.csv": {"whole_years": True}}})
    assert totals(database, "year") == {(2020,): 182}


def test_a_yearly_stock_is_not_taken_for_deaths(tmp_path, database):
    rows = [{"person_id": n, "year": y, "age": y - 1940} for y in (2000, 2001) for n in range(300)]
    with pytest.raises(MortalisError, match="ids recur"):
        readers.load(database, [write(tmp_path / "people.csv", rows)], {})
