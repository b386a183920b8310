"""Registers, from the file to the counts."""

import random

import pandas as pd
import pytest

from facts import replay
from mortalis import readers
from mortalis.errors import MortalisError
from persons import plain_affluence
from persons.files import COUNTS, cells, counted, findings, totals, write

CPI = {2000: 100, 2001: 100, 2002: 125, 2003: 200, 2004: 250, 2005: 400}


def random_register(seed, people=400):
    """Few ages and few amounts, so that cells are shared and ties are common."""
    rng, rows = random.Random(seed), []
    for person in range(1, people + 1):
        born, sex = 2000 - rng.choice([49, 63, 64, 66, 70, 93]), rng.choice(["female", "male"])
        for year in range(rng.choice([2000, 2000, 2000, 2002]), 2006):
            is_married = rng.random() < 0.6
            row = {
                "person_id": person,
                "year": year,
                "sex": sex,
                "age": year - born,
                "marital_status": "married" if is_married else "single",
                "spouse_id": person + (1 if person % 2 else -1) if is_married else None,
                "income": rng.choice([None, 0, 0, 600, 1200, 2400, 6000]),
                "wealth": rng.choice([None, -6000, 0, 0, 18000, 90000]),
                "died": int(rng.random() < 0.08),
            }
            rows += [row] * rng.choices([0, 1, 2], [5, 93, 2])[0]
            if row["died"] and rng.random() < 0.9:
                break
    return rows


def prices(folder, cpi=CPI):
    return write(folder / "cpi.csv", [{"year": year, "cpi": cpi[year]} for year in cpi])


@pytest.fixture(scope="module")
def rows():
    return random_register(0)


@pytest.fixture(scope="module")
def expected(rows):
    return plain_affluence.counts(rows, CPI)


@pytest.mark.parametrize(
    ("seed", "settings", "options"),
    [
        (1, {}, {}),
        (2, {"missing_amounts": "positive_mean"}, {"positive": True}),
        (3, {"income_weight": 2.5, "affluence_groups": 3}, {"weight": 2.5, "groups": 3}),
        (
            4,
            {"affluence_freeze_age": 65, "affluence_ages": [68, 94]},
            {"freeze": 65, "ages": (68, 94)},
        ),
    ],
)
def test_sql_agrees_with_the_plain_method(tmp_path, seed, settings, options):
    rows = random_register(seed)
    found = counted(write(tmp_path / "r.csv", rows), prices(tmp_path), **settings)
    assert cells(found) == plain_affluence.counts(rows, CPI, **options)


def test_row_order_and_threads_change_nothing(tmp_path, rows):
    results = []
    for threads in (1, 4):
        shuffled = random.Random(threads).sample(rows, len(rows))
        frame = pd.DataFrame(shuffled)
        frame.to_parquet(tmp_path / "r.parquet", row_group_size=100)
        found = replay.from_files(tmp_path / "r.parquet", prices(tmp_path), models=())
        found.execute(f"set threads = {threads}")
        replay.replay(found, (*COUNTS, "affluence_profiles"))
        tables = (f"from {name} order by all" for name in (*COUNTS, "affluence_profiles"))
        results.append([found.execute(query).fetchall() for query in tables])
    assert results[0] == results[1]


def as_parquet(folder, frame):
    frame.to_parquet(folder / "r [1].parquet")


def as_workbook(folder, frame):
    frame.rename(columns=str.upper).to_excel(folder / "r.xlsx", index=False, startrow=2)


def as_danish_text(folder, frame):
    frame = frame.assign(sex=frame.sex.map({"female": "K", "male": "M"}))
    frame.to_csv(folder / "r.csv.gz", sep=";", decimal=",", index=False, encoding="utf-16")


def as_yearly_files(folder, frame):
    for year, part in frame.groupby("year"):
        if year % 2:
            part.to_parquet(folder / f"register_{year}.parquet")
        else:
            part.drop(columns="year").to_csv(folder / f"register_{year}.csv", na_rep="NA")


def with_dates(folder, frame):
    deaths = frame[frame.died == 1].groupby("person_id").year.min()
    frame.assign(
        birth_date="25/07/" + (frame.year - frame.age - 1).astype(str),
        death_date=frame.person_id.map("01/02/" + deaths.astype(str)),
    ).drop(columns=["age", "died"]).to_csv(folder / "r.csv", index=False)


@pytest.mark.parametrize(
    "save", [as_parquet, as_workbook, as_danish_text, as_yearly_files, with_dates]
)
def test_every_container_gives_the_same_counts(tmp_path, rows, expected, save):
    save(tmp_path, pd.DataFrame(rows))
    prices(tmp_path)
    found = counted(tmp_path)
    assert cells(found) == expected
    assert found.execute("select count(distinct population) from int_person_counts").fetchall() == [
        (1,)
    ]


def test_causes_add_up_in_totals_though_nobody_died_in_some_groups(tmp_path, rows, expected):
    coded = [row | {"cause": "I21.9" if row["died"] else None} for row in rows]
    path = write(tmp_path / "r.csv", coded)
    found = replay.from_files(path, prices(tmp_path), models=("int_cause_series",))
    total = """select sum(deaths) from int_cause_series
        where (sex, subgroup, cause) = ('total', 'all', 'ischaemic')"""
    assert found.execute(total).fetchall() == [(sum(deaths for deaths, _ in expected.values()),)]


def person(name, year, **changes):
    plain = {"sex": "F", "age": year - 1940, "marital_status": "single", "spouse_id": None}
    amounts = {"income": 7654321, "wealth": 0, "died": 0}
    return {"person_id": name, "year": year, **plain, **amounts, **changes}


def test_faults_are_counted_under_their_rules(tmp_path):
    rows = [
        *(person("twice", year) for year in (2000, 2001, 2001)),
        *(person("ghost", year, died=int(year > 2000)) for year in (2000, 2001, 2002)),
        *(person("ageless", year, age=60) for year in (2000, 2001)),
        *(person("changed", year, sex="FM"[year % 2]) for year in (2000, 2001)),
        *(person("alone", year, spouse_id="nobody") for year in (2000, 2001)),
        person("newcomer", 2002),
    ]
    found = counted(write(tmp_path / "r.csv", rows))
    messages = findings(found)
    assert "no_price_index" in messages
    for check in (
        *("duplicate_person_years", "rows_after_death", "age_not_advancing"),
        *("changed_sex", "unknown_spouse", "no_affluence_index"),
    ):
        assert ": 1. " in messages[check]
    assert totals(found) == [1, 5.5]


@pytest.mark.parametrize("delimiter", [",", ";"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"person_id": None}, "line 4: column 'person_id' is empty"),
        ({"year": 20}, "line 4: the year"),
        ({"age": 7654321}, "line 4: the age"),
        ({"income": "SECRET 7654321"}, "line 4: .*'income'"),
        ({"wealth": 7654321e7}, "line 4: an amount"),
        ({"died": "SECRET"}, "line 4: the value in column 'died'"),
        ({"died": None}, "line 4: the value in column 'died'"),
        ({"sex": "SECRET-7654321"}, "line 4: the value in column 'sex'"),
    ],
)
def test_a_faulty_cell_is_named_by_its_line_and_never_quoted(
    tmp_path, database, change, message, delimiter
):
    rows = [person("SECRET", 2000), person("SECRET", 2001), person("SECRET", 2002) | change]
    with pytest.raises(MortalisError, match=message) as error:
        readers.load(database, [write(tmp_path / "r.csv", rows, delimiter=delimiter)], {})
    assert "SECRET" not in str(error.value) and "7654321" not in str(error.value)


def test_conflicting_duplicates_are_refused(tmp_path):
    rows = [person("SECRET", 2000), person("SECRET", 2001), person("SECRET", 2001, income=1)]
    with pytest.raises(MortalisError, match="rows that differ for one person in 2001") as error:
        counted(write(tmp_path / "r.csv", rows))
    assert "SECRET" not in str(error.value)


def test_a_price_index_must_cover_the_register(tmp_path):
    register = write(tmp_path / "r.csv", [person(1, year) for year in (2000, 2001, 2002)])
    with pytest.raises(MortalisError, match="lacks 2001"):
        counted(register, prices(tmp_path, {2000: 100, 2002: 104}))


def test_a_missing_column_is_named(tmp_path):
    rows = [{k: v for k, v in person(1, 2000).items() if k != "age"}]
    with pytest.raises(MortalisError, match="no column age or birth"):
        counted(write(tmp_path / "r.csv", rows))
