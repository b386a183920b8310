"""A pension fund's files: open exits, amounts, and columns that disagree."""

import numpy as np
import pytest

from facts import replay
from mortalis import readers
from mortalis.errors import MortalisError
from persons.files import cells, counted, notes, totals, write


def member(number, **changes):
    dates = {"birth": "1940-01-01", "entry": "2010-01-01", "exit": "2012-01-01"}
    return {"member_id": number, **dates, "died": 0, **changes}


def fund(tmp_path, rows, settings=None, **options):
    return counted(write(tmp_path / "f.csv", rows), files={"f.csv": options}, **(settings or {}))


def test_the_end_of_the_study_ends_only_the_spells_that_reach_it(tmp_path):
    rows = [
        member(1, exit=None),
        member(2, exit="9999-12-31"),
        member(3, exit="2011-01-01", died=1),
        member(4, exit="2015-01-01", died=1),
        member(5, entry="2014-01-01", exit=None),
    ]
    found = fund(tmp_path, rows, study_end="2013-01-01")
    assert totals(found) == pytest.approx([1, 3 + 3 + 1 + 3], abs=0.002)
    assert "left out: 1." in notes(found)["study_end"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"constants": {"exit": "2019-12-31"}}, "would replace the dates(?s:.*)study_end"),
        ({"constants": {"died": 0}}, "would replace the values in column 'died'"),
        ({"constants": {"colour": "red"}}, "the role 'colour'"),
        ({"columns": {"income": "pension"}}, "the role 'income'"),
        ({"stock_date": "december_31"}, "does not apply"),
    ],
)
def test_no_part_of_a_config_is_passed_over(tmp_path, database, options, message):
    path = write(tmp_path / "f.csv", [member(1, pension=900)])
    with pytest.raises(MortalisError, match=message):
        readers.load(database, [path], {"files": {"f.csv": options}})


def test_a_status_that_contradicts_the_dates_is_counted(tmp_path):
    rows = [
        member(1, date_of_death=None),
        member(2, date_of_death="2012-01-01"),
        member(3, date_of_death=None, died=1),
    ]
    with pytest.raises(MortalisError, match=r"line 3: column 'died' contradicts .* in 2 rows"):
        fund(tmp_path, rows)


def test_a_death_just_after_the_last_payment_counts_and_a_later_one_is_reported(tmp_path):
    rows = [member(n, died=1, date_of_death=f"{year}-01-20") for n, year in enumerate((2012, 2014))]
    found = fund(tmp_path, rows)
    assert totals(found) == pytest.approx([1, 4 + 19 / 366])
    assert notes(found)["death_after_exit"].count(": 1.") == 2


def test_an_insurers_headings_and_a_row_of_totals_need_no_config(tmp_path):
    rows = [
        {"Id": n, "DateOfBirth": "1940/01/13", "DateIn": "2010/01/01", "DateOut": "2011/01/01"}
        | {"subgroup": group, "Status": status}
        for n, (group, status) in enumerate([("A b", "deceased"), ("A\u00a0b", "other")])
    ]
    found = fund(tmp_path, [*rows, {"Id": "Total", "Status": 1}])
    assert totals(found) == pytest.approx([1, 2], abs=0.002)
    assert {subgroup for _, subgroup, *_ in cells(found)} == {"A b"}


def test_spells_take_births_and_deaths_from_further_files(tmp_path):
    write(tmp_path / "cover.csv", [{"member_id": n, "entry": 2010, "exit": 2012} for n in (1, 2)])
    write(tmp_path / "members.csv", [{"member_id": n, "birth": 1940.0, "sex": "F"} for n in (1, 2)])
    write(tmp_path / "deaths.csv", [{"member_id": 2, "date_of_death": 2010.5}])
    assert cells(counted(tmp_path)) == {
        ("female", "all", 2010, 70): (1, 1.5),
        ("female", "all", 2011, 71): (0, 1),
    }


@pytest.mark.parametrize(
    ("settings", "members"),
    [({"affluence_groups": 2}, [4, 2]), ({"amount_bands": [200, 900]}, [1, 4, 1])],
)
def test_amounts_are_cut_into_bands(tmp_path, settings, members):
    amounts = [100, 200, 200, 200, 800, 900, None]
    rows = [member(n, exit="2011-01-01", pension=amount) for n, amount in enumerate(amounts)]
    found = cells(fund(tmp_path, rows, settings, columns={"amount": "pension"}))
    assert {key[1]: lived for key, (_, lived) in found.items()} == {
        **{f"affluence_0{band}": count for band, count in enumerate(members, 1)},
        "affluence_unknown": 1,
    }


@pytest.mark.parametrize("as_person_years", [False, True])
def test_weighted_rates_are_those_of_the_formula(tmp_path, as_person_years):
    rng = np.random.default_rng(1)
    pension, died = rng.lognormal(9, 1, 80).round(2), rng.random(80) < 0.3
    lived = np.where(died, rng.uniform(0.1, 0.9, 80).round(3), 1)
    rows = [
        {"member_id": n, "died": int(died[n]), "pension": pension[n]}
        | (
            {"year": 2010, "age": 70, "exposure": lived[n]}
            if as_person_years
            else {"birth": 1940.0, "entry": 2010, "exit": 2010 + lived[n]}
        )
        for n in range(80)
    ]
    # A year with one death is not shown: its weighted deaths would be that member's pension.
    lone = {"year": 2011} if as_person_years else {"entry": 2011, "exit": 2011.5}
    rows.append(rows[0] | {"member_id": 99, "died": 1} | lone)
    found = replay.from_files(
        write(tmp_path / "f.csv", rows),
        models=("amount_weighted_rates",),
        files={"f.csv": {"columns": {"weight": "pension"}}},
    )
    [row] = found.execute(
        "select death_rate, weighted_death_rate, weighted_death_rate_se from amount_weighted_rates"
    ).fetchall()
    at_risk = pension @ lived
    expected = (
        died.sum() / lived.sum(),
        pension @ died / at_risk,
        (pension**2 @ died) ** 0.5 / at_risk,
    )
    assert row == pytest.approx(expected)


def test_two_pensions_are_one_life_and_two_amounts(tmp_path):
    rows = [
        {"member_id": 1, "birth": 1940.0, "entry": entry, "exit": 2010.75, "died": 1, "pension": 8}
        for entry in (2010, 2010.5)
    ]
    found = fund(tmp_path, rows, columns={"weight": "pension"})
    sums = "select sum(columns('^(weighted_)?(deaths|exposure)$')) from int_spell_cells"
    assert found.execute(sums).fetchall() == [(1, 0.75, 16, 8)]
