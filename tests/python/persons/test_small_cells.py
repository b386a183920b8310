"""Under min_cell_deaths no small count is published, and none can be worked out."""

import itertools
import json
import re
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from aging import simulated
from facts import replay
from mortalis import report as report_module
from mortalis.methods.disclosure import pool_ages, with_following_years
from mortalis.methods.life_tables.life_table import life_expectancy
from mortalis.settings import PROJECT
from persons.files import write

FEWEST = 5
GATES = {
    *("int_protected_mortality", "int_protected_causes", "int_input_quality"),
    *("int_nominal_years", "int_lone_causes"),  # which only name series
    "int_cause_doubts",  # which says that over a fifth of five deaths or more are ill-defined
}
# The published tables that read the input by another way than the gates. Each must keep small
# counts out by itself, so each is compared below. The report reads only published tables.
BESIDE_THE_GATES = {
    *("affluence_profiles", "amount_weighted_rates", "cause_breaks", "dim_cause"),
    *("dim_population", "ill_defined_shares", "source_files", "source_reconciliation"),
    "actual_vs_expected_by_amount",
}


@settings(derandomize=True, deadline=None, max_examples=200)
@given(arrays(float, (4, 9), elements=st.sampled_from([np.nan, 0, 0, 1, 2.5, 4, 30])))
def test_every_band_that_may_be_published_is_large_enough(deaths):
    band, is_safe = pool_ages(deaths, FEWEST)
    assert (np.diff(band) >= 0).all()
    for schedule in deaths[is_safe]:
        for start in set(band[np.isfinite(schedule)]):
            assert np.nansum(schedule[band == start]) >= FEWEST
    assert is_safe[np.nansum(deaths, axis=1) >= max(FEWEST, np.nansum(deaths, axis=1).max())].all()


def test_a_thin_schedule_is_withheld_and_does_not_coarsen_the_others():
    deaths = np.array([[2, 3, 40, 50, 1], [9, 9, 30, 60, 9], [0, 1, 2, 3, 0]], float)
    band, is_safe = pool_ages(deaths, FEWEST)
    assert band.tolist() == [0, 0, 2, 3, 3]
    assert is_safe.tolist() == [True, True, False]


def withheld_years(udfs, deaths, joiners=0):
    """Of a group of 200 people with these yearly deaths."""
    people = 200 + np.cumsum([0, *(joiners - np.array(deaths[:-1]))])
    cells = {"year": range(len(deaths)), "age": 70, "deaths": deaths}
    udfs.register("cells", pd.DataFrame(cells | {"exposure": people - np.array(deaths) / 2}))
    bands = udfs.sql(f"from safe_age_bands(cells, min_cell_deaths := {FEWEST})").df()
    return sorted(bands.year[bands.band.isna()])


def test_the_years_beside_a_withheld_one_do_not_give_it_away(udfs):
    assert withheld_years(udfs, [12, 11, 2, 13, 12, 9]) == [2, 3]
    assert withheld_years(udfs, [12, 11, 2, 5, 12, 9]) == [2, 3, 4]
    assert withheld_years(udfs, [2, 3, 12, 9, 9, 1]) == [0, 1, 2, 5]
    assert withheld_years(udfs, [12, 11, 2, 13, 12, 9], joiners=20) == [2]


def test_no_withheld_year_of_a_closed_group_is_fixed_by_its_neighbours():
    """A reader sees the shown years, and can work out the deaths in each run between them."""
    alike = defaultdict(list)
    for middle in (m for m in itertools.product(range(21), repeat=3) if sum(m) <= 20):
        deaths = np.array([9, *middle, 20, 20])
        is_shown = with_following_years(deaths >= FEWEST, deaths, FEWEST)
        if is_shown[-2]:  # else the run has a year that is not varied here
            alike[tuple(np.where(is_shown, np.cumsum(deaths), -1)), *deaths[is_shown]].append(
                middle
            )
    for candidates in alike.values():
        for values in map(set, zip(*candidates, strict=True)):
            assert len(values) > 1 or min(values) >= FEWEST


def test_no_hidden_cause_is_fixed_by_what_is_shown():
    """Every way to split up to 16 deaths among three causes is protected. A reader who knows the
    rule, and sees one result, must be left with several values for each small count."""
    splits = [s for s in itertools.product(range(17), repeat=3) if FEWEST <= sum(s) <= 16]
    counts = []
    for year, split in enumerate(splits, 1000):
        cell = {"year": year, "age": 0}
        counts += [cell | {"measure": "exposure", "value": 1000}, cell | {"value": sum(split)}]
        counts += [
            cell | {"cause_list": "label", "cause": cause, "value": deaths}
            for cause, deaths in zip("abc", split, strict=True)
        ]
    found = replay.from_counts(counts, models=("fct_cause_mortality",), min_cell_deaths=FEWEST)
    shown = "select year, list((cause, deaths) order by cause) from fct_cause_mortality group by 1"
    alike = defaultdict(list)
    for year, result in found.execute(shown).fetchall():
        assert sum(deaths for _, deaths in result) == sum(splits[year - 1000])
        assert not any(0 < deaths < FEWEST for _, deaths in result)
        alike[tuple(result)].append(splits[year - 1000])
    assert sum(map(len, alike.values())) == len(splits)
    for candidates in alike.values():
        for values in map(set, zip(*candidates, strict=True)):
            assert len(values) > 1 or not 0 < min(values) < FEWEST


def release(folder, hidden):
    """Awkward files in which only `hidden`, from 1 to 3, changes what protection hides."""
    folder.mkdir()
    ages = ["20-29", "30-39", "40-49", "50+"]

    def table(name, rows):
        keys = ("sex", "age", "cause", "deaths", "exposure")
        cells = [{"population": name, "year": 2020} | dict(zip(keys, r, strict=True)) for r in rows]
        write(folder / f"{name}.csv", cells)

    usual = [("male", age, cause, 40, 4000) for age in ages[1:] for cause in ("I21.9", "C34.9")]
    rare = [("male", ages[0], f"A8{hidden}.0", hidden, 4000), ("male", ages[0], "I21.9", 20, 4000)]
    table("codes", [*rare, ("male", ages[0], "C34.9", 20 - hidden, 4000), *usual])
    parts = [(sex, age, "all", 300 - hidden, 40000) for sex in ("female", "male") for age in ages]
    sums = [("total", age, "all", 600, 80000) for age in ages]
    table("totals", parts + sums)
    old = [("male", age, "all", 8 - hidden * (age == 94), 40) for age in range(90, 95)]
    table("oldest", [*old, *(("male", 95 + n, "all", hidden * (n == hidden), 0) for n in range(5))])
    groups = "A" * 40 + "B" * 40 + "C" * hidden
    deaths = [
        {"person_id": n, "year": 2020, "age": 70, "subgroup": g} for n, g in enumerate(groups)
    ]
    write(folder / "records.csv", deaths)
    return folder


def test_inputs_that_differ_in_hidden_counts_publish_the_same(tmp_path):
    tables = (*replay.FACTS, *sorted(BESIDE_THE_GATES & models().keys()))
    published = []
    for hidden in (1, 3):
        (tmp_path / str(hidden)).mkdir()
        folder = release(tmp_path / str(hidden) / "in", hidden)
        found = replay.from_files(folder, models=tables, min_cell_deaths=FEWEST)
        published.append({t: found.execute(f"from {t} order by all").fetchall() for t in tables})
    assert published[0] == published[1]
    checks = {row[1] for row in published[0]["int_input_quality"]}
    assert {"zero_exposure", "small_cells_withheld", "small_causes_hidden"} <= checks


def models():
    return {path.stem: path.read_text("utf-8") for path in (PROJECT / "models").rglob("*.sql")}


def test_every_other_table_is_made_from_what_is_protected():
    texts = models()

    def reads_input(name):
        needs = set(re.findall(r"ref\('(\w+)'\)", texts.get(name, ""))) - GATES - BESIDE_THE_GATES
        return name.startswith("stg_") or any(map(reads_input, needs))

    published = (name for name in texts if not name.startswith(("int_", "stg_", "read_")))
    assert set(filter(reads_input, published)) <= BESIDE_THE_GATES

    report = " ".join(
        path.read_text("utf-8") for path in Path(report_module.__file__).parent.rglob("*.sql")
    )
    assert "longevity" in report and not re.search(r"\b(int_|stg_|raw\.|scratch\.)", report)


def test_a_new_message_is_withheld_and_a_small_cell_is_caught():
    counts = [{"value": 9.4}, {"measure": "exposure", "value": 100}]
    counts.append({"population": "B", "cause_list": "label", "cause": "falls", "value": 3})
    note = {"file_id": 1, "severity": "warning", "check_name": "new", "message": "3 died at 104."}
    found = replay.from_counts(counts, tables={"notes": [note]}, min_cell_deaths=FEWEST)
    [(file, message)] = found.execute(
        "select file, message from int_input_quality where check_name = 'new'"
    ).fetchall()
    assert file == "1.csv" and not re.search(r"\d", message)
    assert found.execute("select deaths from fct_mortality").fetchall() == [(9,)]
    lone = "select population from int_input_quality where message like 'Causes that come%'"
    assert found.execute(lone).fetchall() == [("B",)]

    statement, _ = replay._compiled(
        "no_small_cell_is_published", json.dumps({"min_cell_deaths": FEWEST})
    )
    for deaths, caught in ((FEWEST, 0), (FEWEST - 1, 1), (0, 1)):
        found.execute(f"update fct_mortality set deaths = {deaths}; {statement}")
        assert len(found.execute("from no_small_cell_is_published").fetchall()) == caught


def test_pooling_the_young_ages_moves_life_expectancy_by_under_a_fifth_of_a_year():
    counts = simulated.country([2015], 1e5).query("sex == 'female'")
    deaths, exposure = (counts.true_rate * counts.exposure).to_numpy(), counts.exposure.to_numpy()

    def expectancy(starts):
        rates = np.add.reduceat(deaths, starts) / np.add.reduceat(exposure, starts)
        return life_expectancy(rates, starts, "female")

    fine = expectancy(np.array([0, 1, *range(5, 100, 5)]))
    for first in (20, 35, 50):
        assert abs(expectancy(np.array([0, *range(first, 100, 5)])) - fine) < 0.2
