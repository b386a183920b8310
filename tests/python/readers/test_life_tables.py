"""Published life tables, simulated from a Gompertz-Makeham law with a known life expectancy."""

import numpy as np
import pytest

from mortalis.errors import MortalisError
from mortalis.methods.life_tables.life_table import life_table
from readers.test_agencies import csv
from readers.test_publishers import workbook

SINGLE, ABRIDGED = np.arange(101), np.array([0, 1, *range(5, 101, 5)])


def truth(ages, level=1.0):
    """The functions, by integrating the survival curve."""
    fine = np.arange(0, 140, 0.01)
    alive = 1e5 * np.exp(-level * (5e-4 * fine + 2e-4 * np.expm1(0.1 * fine)))
    above = np.cumsum(alive[::-1])[::-1] * 0.01 - alive * 0.005
    lx, tx = alive[ages * 100], above[ages * 100]
    dx, lived = lx - np.append(lx[1:], 0), tx - np.append(tx[1:], 0)
    functions = {"mx": dx / lived, "qx": dx / lx, "lx": lx, "dx": dx, "Lx": lived, "Tx": tx}
    return functions | {"ex": tx / lx}


def expectancy(found, where="true"):
    assert found.rows("source, measure") == [("life_table", "death_rate")]
    ages, widths, rates = zip(*found.rows("age, age_width, value", where), strict=True)
    return life_table(rates, ages, last_width=widths[-1] or np.nan).ex[0]


def columns(named):
    return csv(named, *zip(*named.values(), strict=True))


@pytest.mark.parametrize("ages", [SINGLE, ABRIDGED], ids=["single", "abridged"])
@pytest.mark.parametrize("given", ["qx", "lx", "lx dx Lx", "qx ex", "mx ex", "lx Tx", "mx qx dx"])
def test_any_of_m_q_and_l_gives_the_life_expectancy(read, ages, given):
    true = truth(ages)
    found = read(
        columns({"age": ages} | {name: true[name] for name in given.split()}), "lt_2019.csv"
    )
    assert expectancy(found) == pytest.approx(true["ex"][0], abs=0.03)


def test_words_units_and_deaths_of_the_table_itself(read):
    true = truth(SINGLE[:86])
    named = {
        "Jahr": [2019] * 86,
        "Alter": SINGLE[:86],
        "Sterbewahrscheinlichkeit": 1000 * true["qx"],
    }
    named |= {"Gestorbene": true["dx"], "Lebenserwartung": true["ex"]}
    found = read(columns(named))
    assert expectancy(found) == pytest.approx(true["ex"][0], abs=0.01)
    assert "per 1,000" in found.notes("rate_unit")


def test_tables_side_by_side_on_a_sheet_for_each_year(read):
    levels = {"Males": 1.5, "Females": 1.0}
    true = {sex: truth(SINGLE, level) for sex, level in levels.items()}
    rows = [["Males", *[None] * 4, "Females"], ["age", "qx", "lx", "ex", None] * 2]
    for age in SINGLE:
        halves = (
            [age, *(own[name][age] for name in ("qx", "lx", "ex")), None] for own in true.values()
        )
        rows.append([cell for half in halves for cell in half])
    found = read(
        workbook(*([[f"Life tables, {year}"], [], *rows] for year in (2018, 2019))), "t.xlsx"
    )
    assert found.rows("year") == [2018, 2019]
    for sex, own in true.items():
        chosen = f"year = 2019 and sex = '{sex.lower()[:-1]}'"
        assert expectancy(found, chosen) == pytest.approx(own["ex"][0], abs=0.01)


@pytest.mark.parametrize("has_years_across", [False, True])
def test_a_column_that_names_the_functions(read, has_years_across):
    true = {2018: truth(SINGLE, 1.2), 2019: truth(SINGLE)}
    names = {"Margin of error of the death probability (m.e.(qx))": "Lx"}
    names |= {"Death probability between age x and x+1 (qx)": "qx", "Life expectancy (ex)": "ex"}
    cells = [(name, age, key) for name, key in names.items() for age in SINGLE]
    if has_years_across:
        rows = [[name, age, *(own[key][age] for own in true.values())] for name, age, key in cells]
        text = csv(["Element", "Age", *true], *rows)
    else:
        rows = [
            [year, name, age, true[year][key][age]] for name, age, key in cells for year in true
        ]
        text = csv(["REF_DATE", "Element", "Age", "VALUE"], *rows)
    found = read(text)
    for year, own in true.items():
        assert expectancy(found, f"year = {year}") == pytest.approx(own["ex"][0], abs=0.01)


def both_expectancies(found):
    return [expectancy(found, f"sex = '{sex}'") for sex in ("male", "female")]


MEN, WOMEN = truth(SINGLE, 1.5), truth(SINGLE)
BOTH = pytest.approx([MEN["ex"][0], WOMEN["ex"][0]], abs=0.01)


def test_sexes_some_rows_above_the_symbols_and_a_period_in_the_title(read):
    rows = [["Sterbetafel 2017-2019"], ["Alter", "Männer", None, "Frauen"]]
    rows += [[None, "Sterbe-\nwahrschein-lichkeit", "Fernere Jahre"], ["x", *["q(x)", "e(x)"] * 2]]
    rows += [[x, *(own[name][x] for own in (MEN, WOMEN) for name in ("qx", "ex"))] for x in SINGLE]
    found = read(workbook(rows), "t.xlsx")
    assert found.rows("year, subgroup") == [(2018, "all")]
    assert both_expectancies(found) == BOTH


def test_tables_one_below_another(read):
    rows = [["Life table, 2019"]]
    for sex, own in (("Men", MEN), ("Women", WOMEN)):
        rows += [[sex], ["age", "qx", "ex"], *([x, own["qx"][x], own["ex"][x]] for x in SINGLE), []]
    assert both_expectancies(read(workbook(rows), "t.xlsx")) == BOTH


def test_probabilities_that_only_the_title_names_are_no_deaths(read):
    rows = [[x, 1000 * MEN["qx"][x], 1000 * WOMEN["qx"][x]] for x in SINGLE]
    text = csv(["Death probabilities per 1,000, 2019"], ["Age", "Men", "Women"], *rows)
    to_100 = [(own["Tx"][0] - own["Tx"][100]) / 1e5 for own in (MEN, WOMEN)]  # q = 1 gives no rate
    assert both_expectancies(read(text)) == pytest.approx(to_100, abs=0.01)


def test_a_table_is_held_against_its_own_life_expectancy(read):
    lx = np.append(1e5, np.sqrt(WOMEN["lx"][:-1] * WOMEN["lx"][1:]))  # on each 1 January
    found = read(columns({"age": SINGLE, "lx": lx, "ex": WOMEN["ex"]}), "lt_2019.csv")
    assert expectancy(found) == pytest.approx(WOMEN["ex"][0], abs=0.03)
    assert found.notes("age_definition")
    found = read(columns({"age": SINGLE, "qx": MEN["qx"], "ex": WOMEN["ex"]}), "lt_2019.csv")
    assert f"states {WOMEN['ex'][0]:.2f}" in found.notes("life_table_mismatch")


def test_future_years_are_left_out(read):
    found = read("year,age,qx,ex\n" + "".join(f"{y},0,0.01,80\n{y},1,1,80\n" for y in (2000, 2099)))
    assert found.rows("year") == [2000]
    assert found.notes("projections")


@pytest.mark.parametrize("exposure", ["Ex", "exposure", "population"])
def test_counts_with_a_column_of_q_stay_counts(read, exposure):
    found = read(f"year,age,Dx,{exposure},qx\n2000,0,5,1000,0.005\n2000,1+,90,9000,1\n")
    assert found.deaths("age") == [(0, 5), (1, 90)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Cohort life table of 1950\nage,qx,lx\n0,0.1,1000\n1,1,900\n", "cohort life table"),
        ("year,age,qx\n2000,0,0.1\n2000,1,0.2\n2000,0,0.3\n2000,1,0.4\n", "no column tells them"),
        ("year,age,qx\n2000,0,0.1\n2000,1-4,0.2\n2000,10-14,0.3\n", "overlap or have gaps"),
    ],
    ids=range(3),
)
def test_what_is_no_period_life_table_is_refused(read, text, message):
    with pytest.raises(MortalisError, match=message):
        read(text)
