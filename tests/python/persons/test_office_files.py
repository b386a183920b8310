"""Registers as offices hold them give the counts of one plain file."""

import numpy as np
import pandas as pd
import pytest

from mortalis import readers
from mortalis.errors import MortalisError
from persons.files import cells, counted, notes, totals

PLAIN = [
    "person_id",
    "year",
    "sex",
    "age",
    "marital_status",
    "spouse_id",
    "income",
    "wealth",
    "died",
]


@pytest.fixture(scope="module")
def people():
    """Simulated couples from 2000 to 2004. Some leave in 2001, and some of those return in 2003."""
    rng, rows = np.random.default_rng(0), []
    for person in range(400):
        couple = person // 2
        born, death = 1930 + couple % 4, 2000 + rng.geometric(0.12) - 1
        away = [2002, 2003] if couple % 10 == 0 else [2002, 2003, 2004] * (couple % 10 == 1)
        death = 2010 if away else death
        for year in set(range(2000, min(death, 2004) + 1)) - set(away):
            rows.append(
                {
                    "person_id": 7_300_000_000 + person,
                    "year": year,
                    "sex": ["female", "male"][person % 2],
                    "age": year - born - 1,
                    "birth_date": f"{born}-05-17",
                    "marital_status": "married" if couple % 3 else "single",
                    "spouse_id": 7_300_000_000 + (person ^ 1) if couple % 3 else None,
                    "household_id": couple if couple % 3 else 1000 + person,
                    "income": rng.integers(1, 900) * 100,
                    "wealth": rng.integers(-100, 900) * 1000,
                    "education": ["low", "high"][couple % 2],
                    "died": int(year == death),
                    "death_date": f"{death}-11-23" if death <= 2004 else None,
                    "couple": couple,
                }
            )
    return pd.DataFrame(rows).astype({"spouse_id": "Int64"})


def count(folder, files=None, settings=None, **tables):
    folder = folder / "in"
    folder.mkdir(parents=True)
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return counted(folder, files=files or {}, **(settings or {}))


@pytest.fixture(scope="module")
def expected(people, tmp_path_factory):
    return cells(count(tmp_path_factory.mktemp("plain"), register=people[PLAIN]))


def split(people):
    each = people.drop_duplicates("person_id")
    leavers, returners = each[each.couple % 10 <= 1], each[each.couple % 10 == 0]
    return {
        "persons": each[["person_id", "sex", "birth_date"]],
        "incomes": people[["person_id", "year", "income", "wealth", "marital_status", "spouse_id"]],
        "deaths": each.dropna(subset="death_date")[["person_id", "death_date"]].assign(cause="I21"),
        "migration": pd.concat(
            [
                leavers[["person_id"]].assign(date="2001-09-13", direction="out"),
                returners[["person_id"]].assign(date="2003-04-13", direction="in"),
            ]
        ),
    }


def test_split_files_give_the_joined_ones_cells(tmp_path, people, expected):
    tables = split(people)
    # Tax is paid for the year of return too, which began abroad.
    returned = tables["incomes"][(people.couple % 10 == 0) & (people.year == 2004)]
    tables["incomes"] = pd.concat([tables["incomes"], returned.assign(year=2003)])
    emigrant = people.person_id[people.couple == 1].iloc[0]
    abroad = pd.DataFrame([{"person_id": emigrant, "death_date": "2001-12-24", "cause": "I21"}])
    found = count(tmp_path, **tables | {"deaths": pd.concat([tables["deaths"], abroad])})
    assert cells(found) == expected
    left_out = f"{len(returned)} person-years begun abroad, and 1 deaths abroad"
    assert left_out in notes(found)["years_abroad"]
    causes = "select sum(value) from int_person_counts where cause = 'I21'"
    assert found.execute(causes).fetchall() == [(totals(found)[0],)]


def test_a_stock_its_amounts_and_full_death_records_are_joined(tmp_path, people, expected):
    dead = people[people.died == 1]
    found = count(
        tmp_path,
        stock=people[["person_id", "year", "sex", "age", "marital_status", "spouse_id"]],
        income=people[["person_id", "year", "income"]],
        wealth=people[["person_id", "year", "wealth"]],
        certificates=dead[["person_id", "death_date", "sex", "age"]],
    )
    assert cells(found) == expected
    assert found.execute("from raw.counts").fetchall() == []


def test_residents_with_no_row_of_income_stay_at_risk(tmp_path, people, expected):
    tables = split(people)
    tables["incomes"] = tables["incomes"][(people.died == 0) | (people.year == 2000)]
    found = count(tmp_path, **tables)
    assert totals(found) == [sum(values) for values in zip(*expected.values(), strict=True)]
    assert "years_added" in notes(found)


@pytest.mark.parametrize(
    ("name", "spoil", "message"),
    [
        ("deaths", lambda t: t.assign(person_id=t.person_id + 1000), "none of its ids"),
        ("persons", lambda t: pd.concat([t, t[:2].assign(sex="male")]), "1 of its rows repeat"),
        ("persons", lambda t: t[1:], "line 2: the age on 1 January is missing"),
        ("migration", lambda t: t.assign(direction="up"), "neither out nor in"),
    ],
)
def test_files_that_do_not_fit_together_are_refused(tmp_path, people, name, spoil, message):
    tables = split(people)
    with pytest.raises(MortalisError, match=message) as error:
        count(tmp_path, **tables | {name: spoil(tables[name])})
    assert "73000" not in str(error.value)


def test_stocks_on_31_december_are_at_risk_in_the_next_year(tmp_path, people):
    stayers = people[people.couple % 10 > 1].assign(marital_status="single", spouse_id=None)
    stocks = stayers[stayers.died == 0][[*PLAIN[:-1], "death_date"]].assign(age=lambda t: t.age + 1)
    with pytest.raises(MortalisError, match="stock_date: december_31"):
        count(tmp_path / "a", register=stocks)
    found = count(tmp_path / "b", {"*": {"stock_date": "december_31"}}, register=stocks)
    assert cells(found) == cells(count(tmp_path / "c", register=stayers[PLAIN]))


def test_a_last_year_whose_deaths_stop_early_is_left_out(tmp_path, people):
    dated = people[[*PLAIN[:-1], "death_date"]].replace("2004-11-23", "2004-02-13")
    found = count(tmp_path, register=dated)
    assert {year for _, _, year, _ in cells(found)} == {2001, 2002, 2003}
    assert "2004" in notes(found)["unfinished_year"]


def test_a_household_shares_wealth_as_spouses_do(tmp_path, people, expected):
    columns = [name.replace("spouse", "household") for name in PLAIN]
    assert cells(count(tmp_path, register=people[columns])) == expected


def test_numbered_marital_states_are_told_by_the_spouse(tmp_path, people):
    coded = people[PLAIN].replace({"marital_status": {"single": 1, "married": 2}})
    share = "select sum(married_sum) / sum(people) from int_affluence_cells"
    [(found,)] = count(tmp_path, register=coded).execute(share).fetchall()
    assert found == pytest.approx((people[people.year > 2000].marital_status == "married").mean())


def test_one_amount_ranks_alone(tmp_path, people):
    found = count(tmp_path / "a", register=people[PLAIN].assign(wealth=None))
    assert "ranked by income" in notes(found)["one_amount"]
    assert cells(found) == cells(count(tmp_path / "b", register=people[PLAIN].assign(wealth=5)))


def test_a_register_with_no_amounts_is_counted_by_its_groups(tmp_path, people):
    found = count(tmp_path, register=people[[*PLAIN[:4], "education", "died"]])
    groups = people.groupby(["sex", "education", "year", "age"]).died
    assert cells(found) == {key: (d.sum(), len(d) - d.sum() / 2) for key, d in groups}


def test_a_mover_keeps_the_index_but_a_reused_id_is_another_person(tmp_path, people, expected):
    def unknown(found):
        return sum(own[1] for key, own in found.items() if key[1] == "affluence_unknown")

    has_moved = (people.couple % 7 == 0) & (people.year > 2002)
    moved = people[PLAIN].assign(population=np.where(has_moved, "North", "South"))
    assert unknown(cells(count(tmp_path / "a", register=moved))) == unknown(expected)
    twice = pd.concat([people[PLAIN].assign(population=name) for name in ("North", "South")])
    doubled = {key: (2 * deaths, 2 * lived) for key, (deaths, lived) in expected.items()}
    assert cells(count(tmp_path / "b", register=twice)) == doubled


def test_groups_are_merged_for_one_sex(tmp_path, people):
    settings = {"affluence_groups": 3, "affluence_merged_groups": {"male": [[1, 2]]}}
    found = {key[:2] for key in cells(count(tmp_path, settings=settings, register=people[PLAIN]))}
    assert {("male", "affluence_01_02"), ("female", "affluence_01")} <= found
    assert not {("male", "affluence_01"), ("female", "affluence_01_02")} & found


def rows_read(database, path, **options):
    readers.load(database, [path], {"files": {path.name: options}})
    columns = "person, year, sex::varchar, age, spouse, income, wealth, death_year"
    return database.execute(
        f"select {columns} from scratch.persons.register order by all"
    ).fetchall()


@pytest.mark.parametrize("extension", ["dta", "sav", "xpt", "rds", "rda", "txt"])
def test_statistical_and_fixed_width_files_read_as_csv_does(
    tmp_path, database, people, extension, monkeypatch
):
    monkeypatch.setattr("mortalis.readers.persons.statistical._CHUNK_ROWS", 1000)
    frame = people[[*PLAIN[:-1], "death_date"]].drop(columns="marital_status")
    frame.to_csv(tmp_path / "r.csv", index=False)
    path, options = tmp_path / f"r.{extension}", {}
    frame = frame.astype({"person_id": float, "spouse_id": float})
    if extension == "txt":
        texts = frame.astype(object).fillna("").map(lambda cell: f"{cell:>14}")
        path.write_text("".join(f"{''.join(row)}\n" for row in texts.to_numpy()))
        options["fixed_width"] = {n: [14 * at + 1, 14 * at + 14] for at, n in enumerate(frame)}
    elif extension in ("rds", "rda"):
        days = frame.death_date.astype(object).where(frame.death_date.notna(), None)
        frame = frame.assign(
            sex=pd.Categorical(frame.sex, pd.Index(["male", "female"], object)), death_date=days
        )
        content = frame if extension == "rds" else {"register": frame, "seed": np.array([1.0])}
        getattr(pytest.importorskip("rdata"), f"write_{extension}")(path, content)
    else:
        days = [None if pd.isna(day) else pd.Timestamp(day).date() for day in frame.death_date]
        frame = frame.assign(death_date=days)
        labels = {} if extension == "xpt" else {"variable_value_labels": {"sex": {0: "F", 1: "M"}}}
        frame = frame.assign(sex=(frame.sex == "male").astype(int)) if labels else frame
        writer = "write_xport" if extension == "xpt" else f"write_{extension}"
        getattr(pytest.importorskip("pyreadstat"), writer)(frame, str(path), **labels)
    assert rows_read(database, path, **options) == rows_read(database, tmp_path / "r.csv")
    if extension != "txt":
        path.write_bytes(path.read_bytes()[:300])
        with pytest.raises(MortalisError, match="truncated"):
            rows_read(database, path)
